"""The Implied growth sheet: what a price, a terminal value or a multiple asks of the model in force."""

from functools import partial

from engine.analysis.grids import implied
from engine.analysis.headlines import gordon_alone
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions, label, need
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import TARGET_INPUTS, as_perpetuity, break_even, growth_implied_by_target
from engine.valuation.equity import market_value
from engine.valuation.values import (
    MODELS,
    by_model,
    model_in_force,
    rests_on_one_flow,
    terminal_method,
    uses_growth,
)
from engine.workbook import cached, formulas, targets
from engine.workbook.formulas import OWN
from engine.workbook.guards import NO_RESULT, checked, input_name
from engine.workbook.lines import Line, amount_unit, lines_sheet, write_section
from engine.workbook.search import SEARCHED_GROWTH
from engine.workbook.shape import has_single_flow, needs_search
from engine.workbook.sheet import Book


def write_implied_growth(book: Book, a: Assumptions) -> None:
    how = "Growth is found on Growth search." if needs_search(a) else "It is exact: nothing is iterated."
    caption = f"What the {_target(a)} asks of the {MODELS[model_in_force(a)]} model. {how}"
    sheet = lines_sheet(book, "Implied growth", caption)
    lead, *beside = implied_lines(a)
    name = implied(a).input
    own = Line(
        f"Your {label(a, name).lower()}", "", checked(input_name(name)), partial(need, a, name), lead.kind
    )
    lines = [*_target_lines(a), lead, own]
    if _has_implied_growth(a):
        lines.append(_gap_line(a))
    else:
        beside.append(
            Line("Implied growth", "implied_growth", NO_RESULT, partial(growth_implied_by_target, a))
        )
    write_section(sheet, "Growth" if name == "g" else "Exit multiple", [*lines, *beside])
    write_section(sheet, "Market", [_market_line(a)])


def implied_lines(a: Assumptions) -> list[Line]:
    """What the target implies, then the figures that stand beside it."""
    title, name, figure = implied(a)
    by = f"Implied by the {_target(a)}, with {MODELS[model_in_force(a)]}."
    growth = SEARCHED_GROWTH
    if not needs_search(a):
        growth = targets.implied_growth(a, "target_amount", OWN).text()

    def growth_line(words: str, note: str, *, key: bool) -> Line:
        calculate = partial(cached.from_forecast, figure if key else _as_growth, a)
        named = "implied_growth" if _has_implied_growth(a) else "growth_if_perpetual"
        return Line(words, named, growth, calculate, "percent", note=note, key=key)

    if name == "g":
        lines = [growth_line(title, by, key=True)]
    else:
        multiple = targets.implied_multiple(a, "target_amount").text()
        lines = [
            Line(title, "implied_multiple", multiple, partial(figure, a), "times", note=by, key=True),
            growth_line("As growth", "With a perpetuity in place of the sale.", key=False),
        ]
    if a.target == "price" and model_in_force(a) != "gordon" and has_single_flow(a):
        lines.append(_gordon_line(by_model(a, "gordon")))
    return lines


def _as_growth(a: Assumptions) -> Numbers:
    return break_even(as_perpetuity(a), "g")


def _target(a: Assumptions) -> str:
    return FIELDS["target"].show(a.target).lower()


def _has_implied_growth(a: Assumptions) -> bool:
    return a.target != "price" or uses_growth(a)


def _gordon_line(a: Assumptions) -> Line:
    amount = targets.target_amount(a, "price", OWN)
    return Line(
        "By Gordon alone",
        "gordon_implied_growth",
        targets.implied_growth(a, amount.expression, OWN).text(*amount.requires),
        partial(growth_implied_by_target, a),
        "percent",
        note=f"{gordon_alone(a).capitalize()}.",
    )


def _gap_line(a: Assumptions) -> Line:
    return Line(
        "Implied growth less your g",
        "growth_gap",
        checked(f"implied_growth-{formulas.G}"),
        lambda: implied_lines(a)[0].calculate() - need(a, "g"),
        "percent",
        note="Above zero, the target asks for more growth than you assume.",
    )


def _market_line(a: Assumptions) -> Line:
    return Line(
        "Market value",
        "market_value",
        formulas.market_value(a, "price").text(),
        partial(market_value, a),
        unit=amount_unit(a),
        note="Price × shares + net debt." if a.basis == "firm" else "The price.",
    )


def _target_lines(a: Assumptions) -> list[Line]:
    is_blend = terminal_method(a) == "blend" and a.target != "multiple"
    if needs_search(a) and implied(a).input == "g" and (a.target == "price" or is_blend):
        return []  # The amount would depend on the growth that it is meant to give.

    def calculate() -> Numbers:
        if a.target != "price":
            amount = need(a, TARGET_INPUTS[a.target]) * (need(a, "metric") if a.target == "multiple" else 1)
        elif rests_on_one_flow(a):
            amount = market_value(a) * (1 + need(a, "r")) ** need(a, "at_year")
        else:
            amount = (market_value(a) - cached.forecast_alone(a).pv_explicit) / cached.year_end_factor(a)
        if not is_blend:
            return amount
        weight = need(a, "blend_weight")
        return (amount - (1 - weight) * need(a, "multiple") * need(a, "metric")) / weight

    words = f"Value for the {'perpetuity' if implied(a).input == 'g' else 'sale'} to reach"
    formula = targets.target_amount(a, TARGET_INPUTS[a.target], OWN).text()
    note = "At the year where it stands."
    return [Line(words, "target_amount", formula, calculate, unit=amount_unit(a), note=note)]
