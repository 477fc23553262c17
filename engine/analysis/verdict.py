"""The valuation in a few sentences: what the price needs, and what matters most."""

import math
from collections.abc import Callable
from typing import NamedTuple

from engine import display
from engine.analysis import sensitivity
from engine.analysis.base_rates import OutsideView, cautions, outside_view
from engine.errors import if_possible
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions, usable
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import break_even, solvable_inputs
from engine.valuation.equity import headline_format, market_price, price_format
from engine.valuation.moving import moved
from engine.valuation.values import grows_in_stages


class Markup(NamedTuple):
    """How the reader's medium keeps a user's text plain, and marks a figure as strong."""

    escape: Callable[[str], str] = str
    strong: str = ""


def has_growth_years(a: Assumptions) -> bool:
    return grows_in_stages(a) and bool(a.years or a.fade_years)


def has_priced_growth(a: Assumptions) -> bool:
    return has_growth_years(a) and market_price(a) is not None


def priced_growth(a: Assumptions) -> Numbers:
    """The high growth at which the value equals the price."""
    return break_even(a, "high_growth")


def priced_view(a: Assumptions) -> OutsideView | None:
    growth = if_possible(priced_growth, a) if has_priced_growth(a) else None
    return None if growth is None else outside_view(moved(a, high_growth=growth))


def past_measure(a: Assumptions) -> str:
    return FIELDS["past_measure"].show(a.past_measure)


def price_assumes(a: Assumptions, markup: Markup) -> str:
    """The high growth that the price needs, beside what this company and others have done."""
    growth = if_possible(priced_growth, a) if has_priced_growth(a) else None
    if growth is None:
        return ""
    needs = f"The price of {_money(a, a.price, markup)} needs high growth of "
    needs += _strong(display.percent(growth), markup)
    if (past := usable(a, "past_growth")) is not None and (years := usable(a, "past_years")):
        span = display.count(years, "year")
        needs += f", against {display.percent(past, 1)} a year in {past_measure(a)} over the past {span}"
    view = outside_view(moved(a, high_growth=growth))
    if view is None:
        return f"{needs}."
    return " ".join([f"{needs}. That is {view.growth_in_words}.", view.share_in_words, *cautions(a)])


def paragraphs(a: Assumptions, markup: Markup) -> list[str]:
    """What the price needs, and what matters most."""
    first = price_assumes(a, markup)
    clauses = list(filter(None, [_other_break_evens(a, markup, bool(first)), _matters_most(a, markup)]))
    second = "; ".join(clauses) + "." if clauses else ""
    start = len(markup.strong) if second.startswith(markup.strong) else 0
    return list(
        filter(None, [first, second[:start] + second[start : start + 1].upper() + second[start + 1 :]])
    )


def _other_break_evens(a: Assumptions, markup: Markup, follows_high_growth: bool) -> str:
    if market_price(a) is None:
        return ""
    needs = [
        f"an exit multiple of {_strong(display.times(point), markup)}"
        if name == "multiple"
        else f"{name} of {_strong(display.percent(point), markup)}"
        for name in [name for name in solvable_inputs(a) if name in ("g", "multiple", "r")][-2:]
        if (point := if_possible(break_even, a, name)) is not None
    ]
    if follows_high_growth:
        return f"the price is also met by {' or '.join(needs)}" if needs else ""
    met = f"needs {' or '.join(needs)}" if needs else "is out of reach of any single rate"
    return f"the price of {_money(a, a.price, markup)} {met}"


def _matters_most(a: Assumptions, markup: Markup) -> str:
    foremost = sensitivity.foremost(sensitivity.tornado(a))
    if not foremost:
        return ""
    top = foremost[0]
    names = " and ".join(_strong(display.in_a_sentence(swing.input), markup) for swing in foremost)
    verdict = f"what matters most is {names}" if len(foremost) == 1 else f"{names} tie as what matters most"
    reach = "no limit" if math.isinf(top.high) else _money(a, top.high, markup, is_value=True)
    return f"{verdict}: {top.step} gives {_money(a, top.low, markup, is_value=True)} to {reach}"


def _strong(text: str, markup: Markup) -> str:
    return f"{markup.strong}{text}{markup.strong}"


def _money(a: Assumptions, amount: float | None, markup: Markup, is_value: bool = False) -> str:
    return markup.escape((headline_format(a) if is_value else price_format(a))(amount))
