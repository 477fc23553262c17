import re

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

from engine.inputs.examples import EXAMPLES
from perf.harness import PAGES, serve

LINK = "?r=12&g=2.5&d0=5"


@pytest.mark.parametrize(
    ("page", "label", "figure"),
    [
        ("", "Value per share", "$53.95"),
        ("gordon", "Value per share", "$53.95"),
        ("two_stage", "Value per share", "$53.95"),
        (
            "implied_growth",
            "Implied growth",
            "1.39%",
        ),  # What is left of the price is 9.561 × F5.
        ("sector_benchmarks", "Value per share", "$53.95"),
    ],
)
def test_the_first_request_to_a_fresh_server_may_be_a_deep_link(visit, page, label, figure):
    with serve() as fresh:
        tab = visit(f"{fresh.url}/{page}{LINK}&high_growth=2.5&price=50")
        expect(tab.figure(label)).to_have_text(figure)
        expect(tab.field("Discount rate r")).to_have_value("12")
        expect(tab.chart).to_be_visible()


def test_an_edit_redraws_in_place_and_follows_the_visitor(visit, server):
    tab = visit(f"{server.url}/gordon{LINK}")
    expect(tab.chart).to_contain_text("53.95")
    tab.settle()
    drawn, place = tab.chart.element_handle(), tab.chart.bounding_box()

    tab.type("Discount rate r", "10.5")
    expect(tab.figure("Value per share")).to_have_text("$64.06")  # 5.125 / 0.08
    expect(tab.chart).to_contain_text("8.5%")
    assert drawn.evaluate("svg => svg.isConnected")
    assert tab.chart.bounding_box() == place

    tab.field("Market price").fill("48.125")  # No Enter.
    tab.page.get_by_role("link", name="Overview").click(delay=80)
    tab.shows("price $48.13")
    for page, heading in (("Gordon growth", "Gordon growth"), ("Overview", "Terminal Value")):
        tab.click(page, "link")
        expect(tab.page.get_by_role("heading", level=1)).to_have_text(heading)
        expect(tab.figure("Value per share")).to_have_text("$64.06")
        expect(tab.field("Growth g")).to_have_value("2.5")
        expect(tab.page.get_by_role("textbox", name="Currency")).to_have_value("$")
    tab.page.reload()
    expect(tab.figure("Value per share")).to_have_text("$64.06")
    expect(tab.field("Market price")).to_have_value("48.125")

    tab.click("Copy link")
    tab.page.get_by_test_id("stCode").hover()
    tab.click("Copy to clipboard")
    colleague = visit(tab.page.evaluate("navigator.clipboard.readText()"))
    expect(colleague.figure("Value per share")).to_have_text("$64.06")
    colleague.shows("price $48.13")


def test_a_tap_on_a_page_link_keeps_what_was_being_typed_and_changes_the_page(visit, server):
    tab = visit(f"{server.url}/?r=8&g=3&d1=3", has_touch=True)
    expect(tab.page.get_by_role("slider").first).to_be_visible()
    tab.field("Dividend").fill("4")
    tab.page.get_by_role("link", name="Two-stage").tap()
    expect(tab.page.get_by_role("heading", level=1)).to_have_text("Two-stage")
    expect(tab.figure("Value per share")).to_have_text("$80.00")
    expect(tab.field("Growth g")).to_have_value("3")


def test_downloads_hold_a_value_typed_without_enter(visit, server):
    tab = visit(f"{server.url}/gordon{LINK}")
    expect(tab.chart).to_be_visible()
    tab.field("Discount rate r").fill("10.5")
    assert pd.read_csv(tab.download("Heatmap (CSV)")).loc[4, "Growth g 2.5%"] == pytest.approx(64.0625)
    table = pd.read_csv(tab.download("Heatmap as a list (CSV)"))
    assert table.loc[40, "Value per share"] == pytest.approx(64.0625)
    with tab.download("Excel workbook").open("rb") as file:
        book = openpyxl.load_workbook(file, data_only=True)
    [(sheet, cell)] = book.defined_names["gordon_value"].destinations
    assert book[sheet][cell].value == pytest.approx(64.0625)


def test_clicking_a_cell_adopts_it_and_back_undoes_that(visit, server):
    tab = visit(f"{server.url}/gordon{LINK}")
    for _ in range(2):
        expect(tab.figure("Value per share")).to_have_text("$53.95")
        expect(tab.page.get_by_role("slider").first).to_have_attribute("aria-valuetext", "12.0%: $53.95")
        expect(tab.chart).to_contain_text("14.0%")
        tab.settle()
        tab.chart.get_by_text("95.00").click(force=True)  # r 10%, g 4.5%
        expect(tab.figure("Value per share")).to_have_text("$95.00")
        expect(tab.field("Growth g")).to_have_value("4.5")
        expect(tab.page).to_have_url(re.compile("r=10&g=4.5"))
        tab.page.go_back()


def test_a_clicked_cell_is_the_value_after_and_the_stable_rate_is_said_to_move(visit, server):
    tab = visit(f"{server.url}/two_stage?{EXAMPLES['Coca-Cola 2011'].assumptions.to_query()}")
    expect(tab.page.get_by_role("slider").first).to_be_visible()
    tab.chart.get_by_text("56.56").click(force=True)
    tab.shows("The stable rate moved too, from 9% to 10%")
    expect(tab.figure("Value per share")).to_have_text("$56.56")
    expect(tab.field("Stable rate")).to_have_value("10")


def test_a_cell_of_the_peers_heatmap_is_the_value_after(visit, server):
    tab = visit(f"{server.url}/sector_benchmarks?r=8&g=0&d1=3&high_growth=0&stable_r=9")
    tab.click("Value at each rate", "tab")
    cell = tab.chart.filter(has_text="Your r 8.00%").locator(".mark-text.role-mark text").first
    shown = cell.text_content()
    tab.until(lambda: cell.click(force=True), tab.page.get_by_text("stable rate moved too"))
    expect(tab.figure("Value per share")).to_have_text(f"${shown}")


def test_yearly_rates_and_dates_are_typed_into_their_table(visit, server):
    link = "r=10&forecast=own&flows=11,12&terminal=none&terminal_r=9&valuation_date=2026-12-31"
    link += "&year_end=2027-12-31"
    tab = visit(f"{server.url}/two_stage?{link}", height=1400)
    grid = tab.page.get_by_test_id("stSidebar").get_by_test_id("stDataFrame").nth(1)

    def paste(x, row, text, in_link):
        expect(tab.page.get_by_role("slider").first).to_be_visible()
        tab.settle()
        grid.click(position={"x": x, "y": 35 + 28 * row + 14})
        expect(grid.locator("td[aria-selected=true]")).to_have_count(1)
        tab.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        tab.page.keyboard.press("Control+v")
        expect(tab.page).to_have_url(re.compile(in_link))

    paste(110, 1, "20", "rates=%2C20")
    expect(tab.figure("Value per share")).to_have_text("$19.09")  # 11 / 1.1 + 12 / 1.1 / 1.2
    paste(230, 0, "2026-12-31\n2027-12-31", "flow_dates=2026-12-31%2C2027-12-31")
    expect(tab.figure("Value per share")).to_have_text("$21.00")  # 11 + 12 / 1.2


def test_with_no_finite_value_the_heatmap_shows_the_rest_and_says_why(visit, server):
    tab = visit(f"{server.url}/gordon?r=5&g=5&d1=3")
    tab.shows("must be below the discount rate")
    expect(tab.chart).to_contain_text("600.00")

    def hover():
        tab.page.mouse.move(0, 0)
        tab.chart.get_by_text("n/a").first.hover(force=True)

    tab.until(hover, tab.page.get_by_text("No finite value: g is not below the discount rate"))


def test_labels_drop_out_when_they_do_not_fit(visit, server):
    tab = visit(f"{server.url}/gordon{LINK}&grid_size=41")
    expect(tab.chart).to_contain_text("Growth g")
    expect(tab.chart).not_to_contain_text("53.95")


@pytest.mark.parametrize("name", ["**x** $a$ <b>y</b>", ":smile: :red[x] www.example.com a->b"])
def test_a_name_stays_text(visit, server, name):
    tab = visit(f"{server.url}/gordon")
    tab.page.get_by_role("textbox", name="Name").fill(name)
    tab.page.keyboard.press("Enter")
    heading = tab.page.get_by_role("heading", level=1)
    expect(heading).not_to_contain_text("Mature utility")
    assert heading.inner_text().replace("\u2060", "") == f"Gordon growth: {name}"
    expect(heading.locator("a, strong, b")).to_have_count(0)


def test_typed_and_pasted_flows_are_all_kept(visit, server):
    tab = visit(f"{server.url}/two_stage?r=10&g=0&forecast=own&flows=1,1,1")
    grid = tab.page.get_by_test_id("stSidebar").get_by_test_id("stDataFrame")
    expect(tab.figure("Value per share")).to_have_text("$10.00")
    tab.settle()

    def select(row):
        grid.click(position={"x": 220, "y": 35 + 28 * row + 14})
        tab.page.wait_for_timeout(300)

    for row, text in enumerate(("7", "8")):
        select(row)
        tab.page.keyboard.press(text)
        expect(tab.page.locator("#portal textarea")).to_be_focused()
        tab.page.keyboard.press("Enter")
        expect(tab.page).to_have_url(re.compile(f"flows=7%2C{'18'[row]}%2C1"))
        tab.page.keyboard.press("Escape")
    select(2)
    tab.page.evaluate("navigator.clipboard.writeText('(42.0)\\n1,234.5\\n99')")
    tab.page.keyboard.press("Control+v")
    expect(tab.page).to_have_url(re.compile("flows=7%2C8%2C-42%2C1234.5%2C99"))
    expected = 7 / 1.1 + 8 / 1.1**2 - 42 / 1.1**3 + 1234.5 / 1.1**4 + (99 + 990) / 1.1**5
    expect(tab.figure("Value per share")).to_have_text(f"${expected:,.2f}")

    grid.click(position={"x": 15, "y": 45})
    tab.page.wait_for_timeout(300)
    tab.page.keyboard.press("Delete")
    expect(grid.locator("td")).to_have_text(["1", "8", "2", "-42", "3", "1234.5", "4", "99"])


def test_an_input_can_be_changed_by_keyboard_without_losing_focus(visit, server):
    tab = visit(f"{server.url}/gordon")
    expect(tab.chart).to_be_visible()
    tab.field("Discount rate r").focus()
    for value in ("$57.14", "$54.55"):  # 3 / 0.0525, then 3 / 0.055
        tab.page.keyboard.press("ArrowUp")
        expect(tab.figure("Value per share")).to_have_text(value)
        tab.settle()


@pytest.mark.parametrize("page", PAGES)
def test_nothing_is_clipped_on_a_phone_with_huge_values(visit, server, page):
    tab = visit(f"{server.url}/{page}?basis=firm&units=ones&d1=2e11&shares=15000&price=250", width=390)
    expect(tab.chart).to_be_visible()
    clipped = tab.page.locator("[data-testid=stMain], [data-testid=stMetric] *").evaluate_all(
        "all => all.filter(e => e.clientWidth && e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)"
    )
    assert clipped == []
