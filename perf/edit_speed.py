"""A committed edit of r, and a cold start, in Chromium against an earlier release."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from perf.harness import PAGES, ROOT, Server, launch, report, serve

RELEASE = "8aacd5a"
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

_TIME_THE_NEXT_RELEASE = """() => {
  const marker = () => document.querySelector(".own_point_marks").innerHTML;
  const before = marker();
  window.redrawn = new Promise(done => addEventListener("keyup", () => {
    const start = performance.now();
    const look = () => !document.body.hasAttribute("data-dragging") && marker() != before
      ? done(performance.now() - start) : requestAnimationFrame(look);
    requestAnimationFrame(look);
  }, {once: true, capture: true}));
}"""


def edit(page: Page, server: Server, r: float) -> tuple[float, float]:
    """Milliseconds until redrawn, and milliseconds of server CPU."""
    field = page.get_by_role("spinbutton", name="Discount rate r")
    field.fill(f"{r:.2f}")
    page.evaluate(_TIME_THE_NEXT_EDIT, CHART)
    cpu_before = _cpu_seconds(server.process.pid)
    field.press("Enter")
    return _when_redrawn(page, server, cpu_before)


def _when_redrawn(page: Page, server: Server, cpu_before: float) -> tuple[float, float]:
    milliseconds = float(page.evaluate("window.redrawn"))
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(100)
    return milliseconds, (_cpu_seconds(server.process.pid) - cpu_before) * 1e3


def _cpu_seconds(pid: int) -> float:
    if sys.platform == "linux":
        # The process's own CPU clock. psutil counts in 10 ms ticks, a large part of an edit.
        return time.clock_gettime(~pid << 3 | 2)
    return float(sum(psutil.Process(pid).cpu_times()[:2]))


def release_slider(page: Page, server: Server, key: str) -> tuple[float, float]:
    """The same for a drag, from its release until all that was dimmed has caught up."""
    page.get_by_role("slider").first.focus()
    page.keyboard.down(key)
    page.evaluate(_TIME_THE_NEXT_RELEASE)
    cpu_before = _cpu_seconds(server.process.pid)
    page.keyboard.up(key)
    return _when_redrawn(page, server, cpu_before)


def edits(browser: Browser, release: Path) -> None:
    with serve() as now, serve(folder=release) as before:
        for name in PAGES:
            new, old = (browser.new_page(viewport={"width": 1440, "height": 900}) for _ in range(2))
            for page, server in ((new, now), (old, before)):
                page.goto(f"{server.url}/{name}")
                page.wait_for_selector(CHART)
            # The releases take turns, so that both meet the same conditions.
            rounds = []
            for step in range(WARM_UP + EDITS):
                r = 8.5 + 0.05 * step
                dragged = release_slider(new, now, "ArrowRight") if name != "sector_benchmarks" else (0, 0)
                rounds.append((edit(old, before, r), edit(new, now, r), dragged))
            (old_wait, old_cpu), *ours = (
                zip(*each, strict=True) for each in zip(*rounds[WARM_UP:], strict=True)
            )
            for how, (wait, cpu) in zip(("typed", "dragged"), ours, strict=True):
                if any(wait):
                    _report(f"/{name}, {how}: until redrawn", median(wait), median(old_wait))
                    _report(f"/{name}, {how}: server CPU", sum(cpu) / EDITS, sum(old_cpu) / EDITS)
            new.close()
            old.close()


def cold_start(browser: Browser, folder: Path) -> float:
    page = browser.new_page()
    start = time.perf_counter()
    with serve(folder=folder) as server:
        page.goto(server.url)
        for selector in ("[data-testid=stMetricValue]", CHART):
            page.wait_for_function("selector => !!document.querySelector(selector)", arg=selector)
        elapsed = time.perf_counter() - start
    page.close()
    return elapsed * 1e3


def _report(work: str, ours: float, earlier: float) -> None:
    report(work, f"{ours:.1f} ms", f"{earlier:.1f} ms", ours / earlier, most=1.1)


if __name__ == "__main__":
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as unpacked:
        archive = subprocess.run(["git", "archive", RELEASE], cwd=ROOT, check=True, capture_output=True)
        subprocess.run(["tar", "x"], cwd=unpacked, check=True, input=archive.stdout)
        chromium = launch(playwright)
        edits(chromium, Path(unpacked))
        starts = [[cold_start(chromium, each) for each in (ROOT, Path(unpacked))] for _ in range(STARTS)]
        _report("Server start until the first result", *map(median, zip(*starts, strict=True)))
