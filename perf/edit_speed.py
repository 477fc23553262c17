"""An edit of r and a cold start in Chromium, against the simplest Streamlit pages."""

import sys
import time
from statistics import median

import psutil
from playwright.sync_api import Browser, Page, sync_playwright

from perf.harness import PAGES, Server, launch, report, serve

WARM_UP, EDITS, STARTS = 10, 30, 5
CHART = "[data-testid=stVegaLiteChart] svg"

# Resolves at the first frame in which the figures and the chart both differ from before the key press.
_TIME_THE_NEXT_EDIT = """chart => {
  const read = selector => [...document.querySelectorAll(selector)].map(e => e.textContent).join();
  const watched = ["[data-testid=stMetricValue]", ...(chart ? [chart] : [])];
  const before = watched.map(read);
  window.redrawn = new Promise(done => addEventListener("keydown", () => {
    const start = performance.now();
    const look = () => watched.every((selector, i) => read(selector) && read(selector) != before[i])
      ? done(performance.now() - start) : requestAnimationFrame(look);
    requestAnimationFrame(look);
  }, {once: true, capture: true}));
}"""


def edit(page: Page, server: Server, r: float, chart: str | None) -> tuple[float, float]:
    """Milliseconds until redrawn, and milliseconds of server CPU."""
    field = page.get_by_role("spinbutton", name="Discount rate r")
    field.fill(f"{r:.2f}")
    page.evaluate(_TIME_THE_NEXT_EDIT, chart)
    cpu_before = _cpu_seconds(server.process.pid)
    field.press("Enter")
    milliseconds = float(page.evaluate("window.redrawn"))
    page.wait_for_selector("[data-test-script-state=notRunning]")
    page.wait_for_timeout(100)
    return milliseconds, (_cpu_seconds(server.process.pid) - cpu_before) * 1e3


def _cpu_seconds(pid: int) -> float:
    if sys.platform == "linux":
        # The process's own CPU clock. psutil counts in 10 ms ticks, longer than the simplest page's edit.
        return time.clock_gettime(~pid << 3 | 2)
    return float(sum(psutil.Process(pid).cpu_times()[:2]))


def edits(browser: Browser) -> None:
    with (
        serve() as ours,
        serve("perf/baselines/one_metric.py") as simplest,
        serve("perf/baselines/one_heatmap.py") as floor,
    ):
        baseline = browser.new_page(viewport={"width": 1440, "height": 900})
        baseline.goto(simplest.url)
        for title, server, path in (
            *((f"/{name}", ours, name) for name in PAGES),
            ("bare heatmap", floor, ""),
        ):
            page = browser.new_page(viewport={"width": 1440, "height": 900})
            page.goto(f"{server.url}/{path}")
            page.wait_for_selector(CHART)
            rates = [8.5 + 0.05 * step for step in range(WARM_UP + EDITS)]
            # The two pages take turns, so that both meet the same conditions.
            pairs = [(*edit(page, server, r, CHART), *edit(baseline, simplest, r, None)) for r in rates]
            wait, cpu, base_wait, base_cpu = zip(*pairs[WARM_UP:], strict=True)
            _report(f"Edit until redrawn, {title}", median(wait), median(base_wait), 2.5)
            _report(f"Server CPU for an edit, {title}", sum(cpu) / EDITS, sum(base_cpu) / EDITS, 5)
            page.close()


def cold_start(browser: Browser, script: str) -> float:
    page = browser.new_page()
    start = time.perf_counter()
    with serve(script) as server:
        page.goto(server.url)
        for selector in ("[data-testid=stMetricValue]", CHART):
            page.wait_for_function("selector => !!document.querySelector(selector)", arg=selector)
        elapsed = time.perf_counter() - start
    page.close()
    return elapsed * 1e3


def _report(work: str, ours: float, baseline: float, most: float) -> None:
    report(work, f"{ours:.1f} ms", f"{baseline:.1f} ms", ours / baseline, most=most)


if __name__ == "__main__":
    with sync_playwright() as playwright:
        chromium = launch(playwright)
        edits(chromium)
        scripts = ("app.py", "perf/baselines/one_chart.py")
        starts = [[cold_start(chromium, script) for script in scripts] for _ in range(STARTS)]
        our_start, simplest_start = map(median, zip(*starts, strict=True))
        _report("Server start until the first result", our_start, simplest_start, 1.5)
