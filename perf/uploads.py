"""The server's peak memory, its parsers included, while visitors upload large files at the same moment.

python -m perf.uploads starts a fresh server on loopback for each mix of files, and uploads them in Chromium.
"""

import gzip
import random
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from string import ascii_uppercase

import psutil
import xlsxwriter
from playwright.sync_api import Browser, Page, sync_playwright

from engine.sources.workbook_pool import MEGABYTE
from perf import filings, model_reader
from perf.harness import launch, report, serve

HOST_MEGABYTES = 690  # What the smallest host guarantees.
LONGEST_WAIT = 300_000  # In milliseconds.
SAMPLE_SECONDS = 0.02


def watchlist(rows: int, columns: int, digits: int) -> Iterator[list[object]]:
    draw = random.Random(1)
    yield ["Ticker", "Price", "Dividend", *(f"Code {letter}" for letter in ascii_uppercase[3:columns])]
    for row in range(rows):
        figures = (draw.randrange(10 ** (digits - 1), 10**digits) for _ in range(3, columns))
        yield [f"QX{row}", draw.randint(30, 99), 2, *figures]


def text(rows: int, columns: int, digits: int) -> Callable[[Path], None]:
    def write(path: Path) -> None:
        path.write_text("\n".join(",".join(map(str, row)) for row in watchlist(rows, columns, digits)))

    return write


def table(rows: int, columns: int) -> Callable[[Path], None]:
    def write(path: Path) -> None:
        with xlsxwriter.Workbook(path, {"constant_memory": True}) as book:
            sheet = book.add_worksheet()
            for at, row in enumerate(watchlist(rows, columns, 3)):
                sheet.write_row(at, 0, row)

    return write


def model(path: Path) -> None:
    path.write_bytes(model_reader.of_size(model_reader.schedules, model_reader.MEGABYTES[1]))


def company_facts(path: Path) -> None:
    path.write_bytes(gzip.compress(filings.padded_sample(49 * MEGABYTE)))


FILES: dict[str, Callable[[Path], None]] = {
    "most cells.csv": text(190_000, 25, 3),
    "most different cells.csv": text(195_000, 13, 7),
    "one slot.csv": text(42_000, 13, 7),
    "2,000,000 cells.xlsx": table(100_000, 20),
    "one slot.xlsx": table(30_000, 20),
    "model.xlsx": model,
    "facts.json.gz": company_facts,
}
MIXES = {
    "Four of the largest text files": ["most cells.csv", "most different cells.csv"] * 2,
    "Two of the largest workbooks, two filings": [
        "2,000,000 cells.xlsx",
        "model.xlsx",
        *["facts.json.gz"] * 2,
    ],
    "Six files that are read two at a time": ["one slot.csv", "one slot.xlsx"] * 3,
}


@contextmanager
def sampled(server: psutil.Process) -> Iterator[list[float]]:
    """The resident megabytes of the server and its parsers together, while the block lasts."""
    samples: list[float] = []
    done = threading.Event()

    def sample() -> None:
        while not done.wait(SAMPLE_SECONDS):
            with suppress(psutil.Error):  # A parser may end at any moment.
                # Until a child has started its own program, it shows the server's memory as its own.
                parsers = [each for each in server.children() if each.cmdline() != server.cmdline()]
                samples.append(sum(each.memory_info().rss for each in [server, *parsers]) / MEGABYTE)

    sampler = threading.Thread(target=sample)
    sampler.start()
    try:
        yield samples
    finally:
        done.set()
        sampler.join()


def visitor(browser: Browser, url: str) -> Page:
    """One who has seen a valuation, so that the server has loaded what that takes, and is ready to upload."""
    page = browser.new_page()
    page.set_default_timeout(LONGEST_WAIT)
    for address, ready in (("", "stMetric"), ("/load", "stFileUploader")):
        page.goto(url + address)
        page.get_by_test_id(ready).first.wait_for()
    return page


def was_read(page: Page) -> bool:
    page.get_by_role("button", name="Remove", exact=True).wait_for()
    page.wait_for_selector("[data-test-script-state=notRunning]")
    if (refusal := page.get_by_test_id("stAlertContentError")).count():
        print("    Not read:", " ".join(refusal.first.inner_text().split()[1:]), flush=True)
    return not refusal.count()


def measure(browser: Browser, name: str, paths: list[Path]) -> None:
    with serve() as server:
        pages = [visitor(browser, server.url) for _ in paths]
        start = time.perf_counter()
        with sampled(psutil.Process(server.process.pid)) as samples:
            for page, path in zip(pages, paths, strict=True):
                page.locator("input[type=file]").set_input_files(path)
            read = sum(map(was_read, pages))
        seconds = time.perf_counter() - start
        for page in pages:
            page.close()
    peak = max(samples)
    report(name, f"{peak:.0f} MB", f"{HOST_MEGABYTES} MB", peak / HOST_MEGABYTES, most=1)
    print(
        f"    {samples[0]:.0f} MB before, {samples[-1]:.0f} MB after; {read} read in {seconds:.0f} s",
        flush=True,
    )


def main(folder: Path) -> None:
    for name, write in FILES.items():
        if not (folder / name).exists():
            write(folder / name)
        print(f"{name}: {(folder / name).stat().st_size / MEGABYTE:.1f} MB", flush=True)
    with sync_playwright() as playwright, launch(playwright) as browser:
        for name, files in MIXES.items():
            measure(browser, name, [folder / file for file in files])


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        # A folder that is given keeps the files, which take a minute or two to write, for the next run.
        main(Path(sys.argv[1] if sys.argv[1:] else temporary))
