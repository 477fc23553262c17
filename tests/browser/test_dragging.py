"""Dragging by mouse, touch and keyboard: the figures follow at once, and are the figures after release."""

import re
from urllib.parse import parse_qsl, urlsplit

import pandas as pd
import pytest
from playwright.sync_api import expect

from engine.inputs.examples import EXAMPLES

KO = EXAMPLES["Coca-Cola 2011"].assumptions.to_query() + "&price=60"
VALUECO = EXAMPLES["ValueCo"].assumptions.to_query() + "&price=55"
AMAZON = EXAMPLES["Amazon, from revenue"].assumptions.to_query() + "&price=120"
PLAIN = "r=8&g=3&d1=3&price=55"
JOURNEYS = {
    "overview of a firm with an exit multiple": f"?{VALUECO}",
    "gordon": f"gordon?{PLAIN}",
    "two-stage with a stable rate": f"two_stage?{KO}",
    "implied growth with a fade": f"implied_growth?{KO}",
    "r by the stable rate": f"two_stage?{KO}&across=stable_r",
}
MORE_JOURNEYS = {
    "41 by 41": f"gordon?{PLAIN}&grid_size=41&r_step=0.1&g_step=0.1",
    "beside the chosen model": f"gordon?{VALUECO}",
    "by high growth, with a built r": "two_stage?rate_method=capm&across=high_growth&high_growth=9",
    "implied by an exit multiple": f"implied_growth?{VALUECO}",
    "no terminal value": "?forecast=own&flows=5,6,7&terminal=none",
    "growth by margin": f"?{AMAZON}&down=high_growth&across=margin",
    "the high growth that a price needs": f"implied_growth?{AMAZON.replace('driver', 'growth')}",
    "no price yet": "implied_growth?r=8",
}


class Hand:
    """A tab whose messages to the server are counted, and can be held back."""

    def __init__(self, visit, url, **device):
        self.sent, self.held_back = 0, None
        self.tab = visit(url, before=lambda page: page.route_web_socket("**/stream", self._relay), **device)
        self.page, self.sliders = self.tab.page, self.tab.page.get_by_role("slider")
        self.ready()

    def _relay(self, browser):
        self.server = browser.connect_to_server()

        def forward(message):
            self.sent += 1
            self.server.send(message) if self.held_back is None else self.held_back.append(message)

        browser.on_message(forward)

    def let_through(self):
        waiting, self.held_back = self.held_back, None
        for message in waiting:
            self.server.send(message)

    def ready(self):
        expect(self.sliders.first).to_have_attribute("aria-valuetext", re.compile("%"))
        expect(self.page.locator(".tiles_marks path").first).to_be_visible()
        expect(self.page.locator("body[data-dragging]")).to_have_count(0)
        self.tab.settle()

    @property
    def figures(self):
        return [
            text.strip()
            for text in self.page.locator(".st-key-headline [data-testid=stMetricValue]").all_inner_texts()
        ]

    @property
    def link(self):
        return dict(parse_qsl(urlsplit(self.page.url).query))

    def spot(self, across, down, of=None):
        box = (of or self.page.locator(".tiles_marks")).bounding_box()
        return box["x"] + across * box["width"], box["y"] + down * box["height"]

    def drag(self, start, end):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)

    def touch(self, *path):
        self.finger = self.page.context.new_cdp_session(self.page)
        for at, (x, y) in enumerate(path):
            kind = "touchMove" if at else "touchStart"
            self.finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [{"x": x, "y": y}]})
        self.page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")

    def lift(self):
        self.finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def check(self, move, release):
        """Nothing is sent during `move`, one message at `release`, and the figures then stay as they were."""
        before, sent, address = self.figures, self.sent, self.page.url
        move()
        expect(self.page.locator(".tv-marker")).to_be_visible()
        expect(self.page.locator(".st-key-words")).to_have_css("opacity", "0.3")
        under_the_hand = self.figures
        assert under_the_hand != before
        assert self.sent == sent
        release()
        expect(self.page).not_to_have_url(address)
        self.ready()
        expect(self.page.locator(".tv-figure")).to_have_count(0)
        assert (self.figures, self.sent) == (under_the_hand, sent + 1)
        return before


def along(start, end, steps=6):
    return [
        tuple(a + (b - a) * step / steps for a, b in zip(start, end, strict=True))
        for step in range(steps + 1)
    ]


@pytest.mark.parametrize("path", (JOURNEYS | MORE_JOURNEYS).values(), ids=JOURNEYS | MORE_JOURNEYS)
def test_by_mouse_and_back_undoes_it_in_one_step(visit, server, path):
    hand = Hand(visit, f"{server.url}/{path}")
    before = hand.check(lambda: hand.drag(hand.spot(0.5, 0.5), hand.spot(0.31, 0.74)), hand.page.mouse.up)
    assert float(hand.tab.field("Discount rate r").input_value()) == float(hand.link["r"])
    assert float(hand.link["high_growth"]) > 12 or "down" not in hand.link
    after = hand.figures
    assert Hand(visit, hand.page.url).figures == after
    hand.page.go_back()
    expect(hand.page.locator(".st-key-headline [data-testid=stMetricValue]")).to_have_text(before)


@pytest.mark.parametrize("path", JOURNEYS.values(), ids=JOURNEYS)
def test_by_slider_and_keyboard(visit, server, path):
    hand = Hand(visit, f"{server.url}/{path}")
    rows, columns = hand.sliders.all()
    hand.check(lambda: hand.drag(hand.spot(0.5, 0.5, rows), hand.spot(0.8, 0.5, rows)), hand.page.mouse.up)
    columns.focus()
    keys = hand.page.keyboard
    for _ in range(2):  # The second press finds the focus where it was.
        hand.check(lambda: [keys.down("ArrowLeft") for _ in range(3)], lambda: keys.up("ArrowLeft"))


@pytest.mark.parametrize("path", JOURNEYS.values(), ids=JOURNEYS)
def test_by_touch(visit, server, path):
    hand = Hand(visit, f"{server.url}/{path}", width=390, height=750, has_touch=True, is_mobile=True)
    rows = hand.sliders.first
    hand.check(lambda: hand.touch(*along(hand.spot(0.5, 0.5, rows), hand.spot(0.8, 0.5, rows))), hand.lift)

    figures, sent, (x, y) = hand.figures, hand.sent, hand.spot(0.5, 0.2)
    hand.touch(*along((x, y), (x, y - 150)))
    hand.lift()
    hand.page.wait_for_function("document.querySelector('[data-testid=stMain]').scrollTop > 50")
    assert (hand.figures, hand.sent) == (figures, sent)


def test_a_tap_adopts_the_cell(visit, server):
    hand = Hand(visit, f"{server.url}/gordon?{PLAIN}", width=390, height=750, has_touch=True, is_mobile=True)
    hand.page.touchscreen.tap(*hand.spot(0.2, 0.2))
    expect(hand.page).to_have_url(re.compile("r=6.5&g=1.5"))


def test_the_figure_under_the_pointer_is_right_and_the_download_is_the_grid_on_screen(visit, server):
    hand = Hand(visit, f"{server.url}/?{PLAIN}")
    hand.check(lambda: hand.drag(hand.spot(0.5, 0.5), hand.spot(3.1 / 9, 6.3 / 9)), hand.page.mouse.up)
    assert (hand.link["r"], hand.link["g"], hand.figures) == ("8.9", "2.3", ["$45.45", "-17.4%"])  # 3 / 0.066
    expect(hand.sliders.first).to_have_accessible_name("Discount rate r")
    expect(hand.sliders.last).to_have_attribute("aria-valuetext", "2.3%: $45.45")
    table = pd.read_csv(hand.tab.download("Heatmap (CSV)"), index_col=0)
    assert table.loc[0.08, "Growth g 3.0%"] == pytest.approx(60)


def test_at_its_edge_the_heatmap_centres_anew(visit, server):
    hand = Hand(visit, f"{server.url}/?{PLAIN}")
    hand.check(lambda: hand.drag(hand.spot(0.5, 0.5), hand.spot(0.5, 1.2)), hand.page.mouse.up)
    expect(hand.tab.chart).to_contain_text("12.0%")
    assert hand.link["r"] == "10"


def test_past_the_pole_the_figure_says_why_and_release_loses_nothing(visit, server):
    hand = Hand(visit, f"{server.url}/gordon?r=6&g=4&d1=3")
    figures, sent = hand.figures, hand.sent
    hand.drag(hand.spot(0.5, 0.5), hand.spot(0.95, 0.05))
    assert hand.figures[0] == "No value"
    expect(hand.page.locator(".st-key-headline")).to_contain_text("g is not below the discount rate")
    hand.page.mouse.up()
    hand.tab.shows("Nothing was changed")
    assert (hand.figures, hand.sent) == (figures, sent)


def test_a_drag_leads_out_of_a_valuation_with_no_value(visit, server):
    hand = Hand(visit, f"{server.url}/gordon?r=5&g=5&d1=3")
    hand.check(lambda: hand.drag(hand.spot(0.5, 0.5), hand.spot(2.5 / 9, 6.5 / 9)), hand.page.mouse.up)
    assert hand.figures[0] == "$150.00"


@pytest.mark.parametrize("first_stop", [0.7, 0.99], ids=["inside", "at the edge"])
@pytest.mark.parametrize("answered", ["during the second", "after both"])
def test_a_second_drag_may_start_before_the_first_has_come_back(visit, server, first_stop, answered):
    hand = Hand(visit, f"{server.url}/two_stage?{KO}")
    address, hand.held_back = hand.page.url, []
    hand.drag(hand.spot(0.5, 0.5), hand.spot(0.4, first_stop))
    hand.page.mouse.up()
    hand.drag(hand.spot(0.4, 0.6), hand.spot(0.2, 0.35))
    if answered == "during the second":
        hand.let_through()
        expect(hand.page).not_to_have_url(address)
        hand.tab.shows("stable rate moved too")
        hand.tab.settle()
        hand.page.mouse.move(*hand.spot(0.25, 0.3))
    under_the_hand = hand.figures
    hand.page.mouse.up()
    if answered == "after both":
        hand.page.wait_for_timeout(200)
        hand.let_through()
    hand.ready()
    assert hand.figures == under_the_hand
    assert float(hand.link["stable_r"]) - float(hand.link["r"]) == pytest.approx(0.55)


def test_a_click_sent_before_a_drag_has_come_back_does_not_undo_it(visit, server):
    hand = Hand(visit, f"{server.url}/two_stage?{KO}")
    address, hand.held_back = hand.page.url, []
    hand.drag(hand.spot(0.5, 0.5), hand.spot(0.3, 0.7))
    under_the_hand = hand.figures
    hand.page.mouse.up()
    hand.tab.click("Year by year", "tab")
    while len(hand.held_back) < 2:
        hand.page.wait_for_timeout(50)
    hand.server.send(hand.held_back.pop(0))
    expect(hand.page).not_to_have_url(address)
    hand.let_through()  # It still holds the rates from before the drag.
    expect(hand.page.get_by_test_id("stMain").get_by_test_id("stDataFrame")).to_be_visible()
    hand.tab.settle()
    assert hand.figures == under_the_hand
    assert float(hand.tab.field("Discount rate r").input_value()) == float(hand.link["r"]) != 8.45

    hand.tab.type("Discount rate r", "8.45")  # The same old figure, now meant.
    expect(hand.page).to_have_url(re.compile("r=8.45&"))


def test_a_slider_leaves_a_rate_that_was_just_typed(visit, server):
    hand = Hand(visit, f"{server.url}/?{PLAIN}")
    hand.tab.field("Discount rate r").fill("12")
    columns = hand.sliders.last
    hand.drag(hand.spot(0.5, 0.5, columns), hand.spot(0.25, 0.5, columns))
    hand.page.mouse.up()
    expect(hand.page).to_have_url(re.compile(r"r=12&g=(?!3&)"))
    hand.ready()
    assert hand.figures[0] == f"${3 / (0.12 - float(hand.link['g']) / 100):.2f}"


def test_a_drag_on_another_models_page_cannot_lose_the_headline(visit, server):
    hand = Hand(visit, f"{server.url}/gordon?r=8&g=3&d0=2&high_growth=9&stable_r=5")
    hand.drag(hand.spot(0.5, 0.5), hand.spot(0.95, 0.3))
    assert hand.figures[0] == "No value"
    hand.page.mouse.up()
    hand.tab.shows("g is not below the discount rate. Nothing was changed")


def test_dragging_survives_a_change_of_tab_and_of_page(visit, server):
    hand = Hand(visit, f"{server.url}/?{PLAIN}")
    for across, (name, role) in enumerate(
        [("Heatmap", "tab"), ("Implied growth", "link"), ("Two-stage", "link")]
    ):
        if role == "tab":
            hand.tab.click("Range of value", "tab")
            expect(hand.sliders).to_have_count(0)
        hand.tab.click(name, role)
        if role == "link":
            expect(hand.page.get_by_role("heading", level=1)).to_have_text(name)
        hand.ready()
        end = 0.2 + across / 10, 0.6 + across / 10
        hand.check(lambda end=end: hand.drag(hand.spot(0.5, 0.5), hand.spot(*end)), hand.page.mouse.up)


def test_the_page_shows_its_result_if_the_browser_code_fails_to_load(visit, server):
    breaks_modules = "URL.createObjectURL = () => 'blob:missing'"
    tab = visit(f"{server.url}/?{PLAIN}", before=lambda page: page.add_init_script(breaks_modules))
    expect(tab.chart).to_contain_text("60.00")
    tab.type("Discount rate r", "9")
    expect(tab.figure("Value per share")).to_have_text("$50.00")
    expect(tab.page.locator("input[aria-valuetext]")).to_have_count(0)


def test_a_currency_stays_text_during_a_drag(visit, server):
    hand = Hand(visit, f"{server.url}/?r=8&currency=<i>*")
    hand.check(lambda: hand.drag(hand.spot(0.5, 0.5), hand.spot(0.5, 6.5 / 9)), hand.page.mouse.up)
    assert hand.figures == ["<i>*50.00"]
