"""What is in sight without scrolling, and whether everyone can use it."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from engine.inputs.examples import EXAMPLES
from perf.harness import PAGES

LINKS = {
    "bare": "",
    "firm": "?" + EXAMPLES["ValueCo"].assumptions.to_query() + "&price=55",
    "warnings": "?r=6&g=5.5&d0=2&price=50&high_growth=12&fade_years=5&eps=3",
}


def bottom(locator):
    expect(locator).to_be_visible()
    box = locator.bounding_box()
    return box["y"] + box["height"]


@pytest.mark.parametrize("link", LINKS.values(), ids=LINKS)
def test_the_answer_is_on_the_first_screen_of_a_laptop_and_a_phone(visit, server, link):
    for page in PAGES[:4]:
        tab = visit(f"{server.url}/{page}{link}", width=390, height=750)
        expect(tab.chart).to_be_visible()
        assert bottom(tab.page.get_by_role("slider").last) <= 750
        first_link = tab.page.get_by_role("link", name="Overview").bounding_box()
        arrows = tab.page.get_by_test_id("stExpandSidebarButton").bounding_box()
        assert first_link["y"] >= 0
        assert first_link["x"] >= arrows["x"] + arrows["width"]
        tab.page.get_by_role("link", name="Overview").click(trial=True)
        tab.page.close()

        tab = visit(f"{server.url}/{page}{link}", width=1366, height=680)
        expect(tab.page.get_by_role("slider").last).to_be_visible()
        assert max(map(bottom, tab.chart.locator(".role-axis-title").all() or [tab.chart])) <= 680
        tab.page.close()


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("page", [*PAGES, "load"])
def test_axe_finds_no_serious_violation(visit, server, page, theme):
    tab = visit(f"{server.url}/{page}{LINKS['warnings'] * (page == 'two_stage')}", color_scheme=theme)
    expect(tab.page.get_by_role("heading", level=1)).to_be_visible()
    if page != "load":
        expect(tab.chart).to_be_visible()
    tab.settle()
    violations = Axe().run(tab.page).response["violations"]
    serious = [each for each in violations if each["impact"] in ("serious", "critical")]
    assert [
        (each["id"], node["html"][:200], node["failureSummary"]) for each in serious for node in each["nodes"]
    ] == []


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_a_chart_is_saved_as_a_picture(visit, server, theme):
    tab = visit(server.url, color_scheme=theme)
    expect(tab.chart).to_contain_text("60.00")
    tab.chart.hover()
    assert tab.download("Download as PNG", menu=None).read_bytes().startswith(b"\x89PNG")


def test_a_page_reached_from_far_down_another_opens_on_its_headline(visit, server):
    tab = visit(f"{server.url}/load", width=390, height=750)
    tab.click("Company facts")
    tab.click("Use these figures")
    expect(tab.chart).to_be_visible()
    expect(tab.figure("Value per share")).to_be_in_viewport()
