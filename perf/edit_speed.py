"""A committed edit and a cold start in Chromium, against a bare Streamlit page.

Give a git revision to measure that one in the same run too.
"""

import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from perf.harness import PAGES, ROOT, Server, launch, serve

WARM_UP, EDITS, STARTS = 6, 30, 3
CHART = "[data-testid=stVegaLiteChart] svg"

# Resolves at the first frame in which the figures and the chart both differ from before the key press.
_TIME_THE_NEXT_EDIT = """chart => {
  const read = selector => [...document.querySelectorAll(selector)].map(e => e.textContent).join();
  const watched = ["[data-testid=stMetricValue]", chart];
  const before = watched.map(read);
  window.redrawn = new Promise(done => addEventListener("keydown", () => {
    const start = performance.now();
    const look = () => watched.every((selector, i) => read(selector) && read(selector) != before[i])
      ? done(performance.now() - start) : requestAnimationFrame(look);
    requestAnimationFrame(look);
  }, {once: true, capture: true}));
}"""


class Edit(NamedTuple):
    path: str
    field: str = "Discount rate r"


class App(NamedTuple):
    name: str
    script: str
    folder: Path


FLOOR = App("bare page", "perf/floor/app.py", ROOT)
CASES = [*map(Edit, PAGES), Edit("two_stage?high_growth=8", "High growth")]


def edit(page: Page, server: Server, label: str, level: float) -> tuple[float, float]:
    """Milliseconds until redrawn, and milliseconds of server CPU."""
    field = page.get_by_role("spinbutton", name=label)
    field.fill(f"{level:.2f}")
    page.evaluate(_TIME_THE_NEXT_EDIT, CHART)
    cpu_before = _cpu_seconds(server.process.pid)
    field.press("Enter")
    milliseconds = float(page.evaluate("window.redrawn"))
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(100)
    return milliseconds, (_cpu_seconds(server.process.pid) - cpu_before) * 1e3


def _cpu_seconds(pid: int) -> float:
    if sys.platform == "linux":
        # The process's own CPU clock. psutil counts in 10 ms ticks, a large part of an edit.
        return time.clock_gettime(~pid << 3 | 2)
    return float(sum(psutil.Process(pid).cpu_times()[:2]))


def compare_edits(browser: Browser, servers: dict[App, Server], case: Edit) -> None:
    cases = {app: Edit("") if app is FLOOR else case for app in servers}
    pages = {app: browser.new_page(viewport={"width": 1440, "height": 900}) for app in servers}
    for app, page in pages.items():
        page.goto(f"{servers[app].url}/{cases[app].path}")
        page.wait_for_selector(CHART)
    results: dict[App, list[tuple[float, float]]] = {app: [] for app in servers}
    for step in range(WARM_UP + EDITS):
        for app, page in pages.items():  # They take turns, so that all meet the same conditions.
            results[app].append(edit(page, servers[app], cases[app].field, 8.5 + 0.05 * step))
    for page in pages.values():
        page.close()
    for column, measure in enumerate(("until redrawn", "server CPU")):
        medians = {app: median(each[column] for each in rounds[WARM_UP:]) for app, rounds in results.items()}
        _report(f"/{case.path.partition('?')[0]}, {case.field}: {measure}", medians)


def cold_start(browser: Browser, app: App) -> float:
    page = browser.new_page()
    start = time.perf_counter()
    with serve(app.script, folder=app.folder) as server:
        page.goto(server.url)
        for selector in ("[data-testid=stMetricValue]", CHART):
            page.wait_for_function("selector => !!document.querySelector(selector)", arg=selector)
        elapsed = time.perf_counter() - start
    page.close()
    return elapsed * 1e3


def _report(work: str, times: dict[App, float]) -> None:
    parts = (f"{app.name} {each:7.1f} ms ({each / times[FLOOR]:.2f})" for app, each in times.items())
    print(f"{work:52}", "   ".join(parts), flush=True)


def _unpacked(revision: str, folder: Path) -> App:
    archive = subprocess.run(["git", "archive", revision], cwd=ROOT, check=True, capture_output=True)
    subprocess.run(["tar", "x"], cwd=folder, check=True, input=archive.stdout)
    return App(revision, "app.py", folder)


if __name__ == "__main__":
    with sync_playwright() as playwright, ExitStack() as stack:
        apps = [FLOOR, App("dashboard", "app.py", ROOT)]
        apps += [_unpacked(each, Path(stack.enter_context(TemporaryDirectory()))) for each in sys.argv[1:]]
        chromium = launch(playwright)
        running = {app: stack.enter_context(serve(app.script, folder=app.folder)) for app in apps}
        for each in CASES:
            compare_edits(chromium, running, each)
        starts = [{app: cold_start(chromium, app) for app in apps} for _ in range(STARTS)]
        _report("Server start until the first result", {app: median(s[app] for s in starts) for app in apps})
