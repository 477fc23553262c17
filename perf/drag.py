"""From a pointer move until the figure and the marker have changed, with and without a slow network."""

import asyncio
import math
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from statistics import quantiles

from playwright.sync_api import Browser, sync_playwright

from engine.inputs.examples import EXAMPLES
from perf.harness import PAGES, launch, report, serve

MOVES, FRAME, ROUND_TRIP = 300, 17.0, 0.15

# From the time stamp that the browser gave a move. It hands moves to the page once a frame, so both times
# include a wait of up to one frame.
_TIME_THE_MOVES = """() => {
  window.times = [];
  const state = () => [document.querySelector(".tv-figure")?.textContent,
    document.querySelector(".tv-marker")?.style.transform];
  let before = state();
  addEventListener("pointermove", ({timeStamp}) => requestAnimationFrame(() => {
    const channel = new MessageChannel(), now = state(), changed = performance.now() - timeStamp;
    const hasChanged = now.every((each, at) => each != before[at]);
    before = now;
    channel.port1.onmessage = () => hasChanged && window.times.push([changed, performance.now() - timeStamp]);
    channel.port2.postMessage(0);  // It arrives once the frame has been drawn.
  }), true);
}"""


@contextmanager
def slowed(port: int) -> Iterator[str]:
    """A relay on loopback that holds each packet back for half the round trip."""
    loop = asyncio.new_event_loop()

    async def carry(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        while data := await reader.read(2**16):
            loop.call_later(ROUND_TRIP / 2, writer.write, data)
        loop.call_later(ROUND_TRIP / 2, writer.close)

    async def connect(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        from_server, to_server = await asyncio.open_connection("127.0.0.1", port)
        await asyncio.gather(carry(reader, to_server), carry(from_server, writer), return_exceptions=True)

    relay = loop.run_until_complete(asyncio.start_server(connect, "127.0.0.1", 0))
    threading.Thread(target=loop.run_forever, daemon=True).start()
    try:
        yield f"http://127.0.0.1:{relay.sockets[0].getsockname()[1]}"
    finally:
        loop.call_soon_threadsafe(relay.close)


def drag(browser: Browser, url: str) -> list[float]:
    """The 95th percentiles until changed, and until drawn."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.goto(url)
    for selector in ("input[aria-valuetext]", ".tiles_marks path", "[data-test-script-state=notRunning]"):
        page.wait_for_selector(selector)
    page.wait_for_timeout(1000)
    page.evaluate(_TIME_THE_MOVES)
    box = page.locator(".tiles_marks").bounding_box()
    assert box
    for step in range(MOVES):
        across, down = 0.3 + 0.2 * math.cos(step / 4), 0.7 + 0.2 * math.sin(step / 4)
        page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])
        if not step:
            page.mouse.down()
    times: list[list[float]] = page.evaluate("window.times")
    page.close()
    if len(times) < MOVES / 2:
        raise RuntimeError(f"Only {len(times)} of {MOVES} moves changed the figure and the marker.")
    return [quantiles(each, n=20)[-1] for each in zip(*times, strict=True)]


if __name__ == "__main__":
    revenue = EXAMPLES["Amazon, from revenue"].assumptions.to_query()
    paths = [*PAGES[:4], "gordon?r=8&price=55&grid_size=41&r_step=0.1&g_step=0.1"]
    paths.append(f"?down=high_growth&across=margin&price=120&{revenue}")
    with serve() as server, slowed(server.port) as slow, sync_playwright() as playwright:
        chromium = launch(playwright)
        for path in paths:
            for network, address in (("", server.url), (" +150 ms", slow)):
                changed, drawn = drag(chromium, f"{address}/{path}")
                report(f"/{path[:30]}{network}", f"{changed:.1f} ms", "one frame", changed / FRAME, most=1)
                print(f"    until drawn: {drawn:.1f} ms")
