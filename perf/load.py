"""How many edits a second one core serves, then memory over 5,000 edits. Loopback only, and bounded."""

import asyncio
import random
import tempfile
import time
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager
from pathlib import Path
from statistics import mean, quantiles
from typing import Any

import psutil
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import ClientConnection, connect
from websockets.typing import Subprotocol

from perf.harness import PAGES, Server, behind_nginx, report, serve

PAUSE = 5.0  # Seconds between one visitor's edits.
CROWDS = (5, 10, 20, 30, 45, 60, 80, 100, 125, 150, 200, 250, 300, 400, 600, 800)
EDITS_A_CROWD, LEAST_EDITS_EACH = 100, 6
MOST_SLOWDOWN = 3  # Of the 95th percentile, against a lone visitor's.
WAVES, WAVE_VISITORS, WAVE_EDITS = 10, 10, 50
SESSION_SECONDS = 2  # How long the server keeps a departed visitor; 120 by default.


class Visitor:
    """Has a dividend of its own, and checks on every edit that the figures are its own."""

    def __init__(self, socket: ClientConnection, number: int) -> None:
        self.socket, self.page, self.dividend = socket, PAGES[number % len(PAGES)], 2 + number / 10
        self.query = f"r=8&g=3&d1={self.dividend}&price=50"
        self.r_widget = self.fragment = self.page_hash = ""
        self.chance = random.Random(number)

    async def run(self, r: float | None = None) -> float:
        message = BackMsg()
        state = message.rerun_script
        state.query_string, state.page_name, state.page_script_hash = self.query, self.page, self.page_hash
        if r is not None:
            state.fragment_id = self.fragment
            state.widget_states.widgets.add(id=self.r_widget, double_value=r)
        start = time.perf_counter()
        await self.socket.send(message.SerializeToString())
        figures = await asyncio.wait_for(self._read_figures(), 60)
        elapsed = time.perf_counter() - start
        self._check(figures, (r or 8) / 100)
        return elapsed

    async def _read_figures(self) -> list[str]:
        figures: list[str] = []
        while True:
            reply: Any = ForwardMsg.FromString(await self.socket.recv(decode=False))
            kind, element = reply.WhichOneof("type"), reply.delta.new_element
            if kind == "script_finished" and reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                return figures
            if kind == "page_info_changed":
                self.query = reply.page_info_changed.query_string
            elif kind == "navigation":
                self.page_hash = reply.navigation.page_script_hash
            elif element.HasField("exception"):
                raise RuntimeError(f"/{self.page} failed.")
            elif element.HasField("metric"):
                figures.append(element.metric.body)
            elif element.number_input.label.startswith("Discount rate r"):
                self.r_widget, self.fragment = element.number_input.id, reply.delta.fragment_id

    def _check(self, figures: list[str], r: float) -> None:
        expected = (
            (r - self.dividend / 50) * 100 if self.page == "implied_growth" else self.dividend / (r - 0.03)
        )
        figure = figures[0]
        if abs(float(figure.strip("\\$%")) - expected) > 0.00501:
            raise RuntimeError(
                f"/{self.page} shows {figure} where this visitor's inputs give {expected:.2f}."
            )


@asynccontextmanager
async def arrive(url: str, number: int) -> AsyncIterator[Visitor]:
    address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
    async with connect(
        address, subprotocols=[Subprotocol("streamlit")], max_size=None, proxy=None, open_timeout=60
    ) as socket:
        visitor = Visitor(socket, number)
        await visitor.run()
        yield visitor


async def keep_editing(visitor: Visitor, edits: int, pause: float) -> list[float]:
    """Start at a random moment, then edit about every `pause` seconds."""
    chance, times = visitor.chance, []
    await asyncio.sleep(chance.uniform(0, pause))
    for _ in range(edits):
        # Enough digits that r never repeats, since an unchanged field is no edit.
        times.append(await visitor.run(round(chance.uniform(7, 12), 8)))
        await asyncio.sleep(pause * chance.uniform(0.8, 1.2))
    return times


async def stay(url: str, number: int, edits: int, pause: float) -> list[float]:
    async with arrive(url, number) as visitor:
        return await keep_editing(visitor, edits, pause)


def _slowest_twentieth(times: list[list[float]]) -> float:
    """The 95th percentile, in milliseconds."""
    return quantiles([each for of_a_visitor in times for each in of_a_visitor], n=20)[-1] * 1e3


async def capacity(replica: Server) -> None:
    """One replica uses one core. Visitors are added until it keeps them waiting."""
    for number in range(len(PAGES)):  # The first run of a page is slower.
        await stay(replica.url, number, 3, 0)
    alone = _slowest_twentieth([await stay(replica.url, number, 30, 0.3) for number in range(len(PAGES))])
    print(f"A lone visitor: 95th percentile {alone:.0f} ms")
    visitors: list[Visitor] = []
    served = "Even the smallest crowd was kept waiting."
    async with AsyncExitStack() as stack:
        for crowd in CROWDS:
            while len(visitors) < crowd:
                visitors.append(await stack.enter_async_context(arrive(replica.url, len(visitors))))
            edits = max(EDITS_A_CROWD // crowd, LEAST_EDITS_EACH)
            times = await asyncio.gather(*(keep_editing(each, edits, PAUSE) for each in visitors))
            slowdown = _slowest_twentieth(times) / alone
            rate = crowd / (PAUSE + mean(map(mean, times)))
            megabytes = _megabytes([replica])
            print(f"{crowd} visitors, {rate:.1f} edits a second: {slowdown:.1f} times, {megabytes:.0f} MB")
            if slowdown > MOST_SLOWDOWN:
                break
            served = f"A core serves {rate:.0f} edits a second: {crowd} visitors, each every {PAUSE:g} s."
    print(served, "There was no error, and each visitor saw their own numbers.")


def _megabytes(replicas: list[Server]) -> float:
    return float(sum(psutil.Process(each.process.pid).memory_info().rss for each in replicas) / 1e6)


async def memory(url: str, replicas: list[Server]) -> None:
    for number in range(8 * len(PAGES)):  # Until each replica has most likely served each page.
        await stay(url, number, 3, 0)
    megabytes = []
    for wave in range(WAVES):
        numbers = range(wave * WAVE_VISITORS, (wave + 1) * WAVE_VISITORS)
        await asyncio.gather(*(stay(url, number, WAVE_EDITS, 0) for number in numbers))
        await asyncio.sleep(SESSION_SECONDS)
        megabytes.append(_megabytes(replicas))
    print(f"MB after each wave of {WAVE_VISITORS} visitors:", *(f"{each:.0f}" for each in megabytes))
    first, last = megabytes[0], megabytes[-1]
    work = f"Memory after {WAVES * WAVE_VISITORS * WAVE_EDITS:,} edits against {WAVE_VISITORS * WAVE_EDITS}"
    report(work, f"{last:.0f} MB", f"{first:.0f} MB", last / first, most=1.1)


if __name__ == "__main__":
    with serve() as one_replica:
        asyncio.run(capacity(one_replica))
    settings = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": str(SESSION_SECONDS)}
    with tempfile.TemporaryDirectory() as folder, behind_nginx(Path(folder), settings=settings) as site:
        asyncio.run(memory(*site))
