import pytest
from playwright.sync_api import expect, sync_playwright

from perf.harness import find_chromium, launch, serve

expect.set_options(timeout=45_000)


class Tab:
    """A browser tab, used as a visitor would."""

    def __init__(self, page):
        self.page = page
        self.chart = page.locator("[data-testid=stVegaLiteChart] svg.marks")

    def figure(self, label):
        metric = self.page.get_by_test_id("stMetric").filter(has=self.page.get_by_text(label, exact=True))
        return metric.get_by_test_id("stMetricValue")

    def field(self, label):
        return self.page.get_by_role("spinbutton", name=label)

    def type(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def click(self, name, role="button"):
        self.page.get_by_role(role, name=name).first.click()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).click()
        self.page.get_by_role("option", name=option, exact=True).click()

    def upload(self, path):
        self.page.locator("input[type=file]").set_input_files(path)

    def download(self, name, menu="Download"):
        if menu:
            self.page.get_by_test_id("stPopoverButton").filter(has_text=menu).first.click()
            self.settle()  # Until the menu is drawn anew, its buttons point at files that have been replaced.
        with self.page.expect_download() as started:
            self.click(name)
        self.page.keyboard.press("Escape")
        self.settle()
        return started.value.path()

    def shows(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def until(self, act, happened):
        """Repeat an act that a chart drops while it is still being drawn."""
        for attempts_left in range(30, -1, -1):
            act()
            try:
                return expect(happened).to_be_visible(timeout=1500)
            except AssertionError:
                if not attempts_left:
                    raise
        return None

    def settle(self):
        self.page.wait_for_timeout(300)
        self.page.wait_for_selector("[data-test-script-state=notRunning]")


@pytest.fixture(scope="module")
def browser(missing_tool):
    with sync_playwright() as playwright:
        if not find_chromium(playwright):
            missing_tool("Chromium is missing: install it, or run `.venv/bin/playwright install chromium`")
        yield launch(playwright)


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    with serve(settings={"TERMINAL_VALUE_CACHE": str(tmp_path_factory.mktemp("cache"))}) as running:
        yield running


@pytest.fixture
def visit(browser):
    """Open an address in a new browser. Script errors and requests to other hosts fail the test."""
    contexts, faults = [], []

    def note_foreign(request):
        if request.url.startswith("http") and not request.url.startswith("http://127.0.0.1:"):
            faults.append(request.url)

    def open_tab(url, width=1440, height=1000, before=None, **device):
        contexts.append(browser.new_context(viewport={"width": width, "height": height}, **device))
        contexts[-1].grant_permissions(["clipboard-read", "clipboard-write"])
        page = contexts[-1].new_page()
        page.set_default_timeout(60_000)
        page.on("pageerror", faults.append)
        page.on("request", note_foreign)
        if before:
            before(page)
        page.goto(url)
        return Tab(page)

    yield open_tab
    for context in contexts:
        context.close()
    assert faults == []
