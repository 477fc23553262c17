"""The Implied growth sheet: what a price, a terminal value or a multiple asks of the model in force."""

from engine.analysis.grids import implied
from engine.analysis.headlines import gordon_alone
from engine.inputs.assumptions import Assumptions, label, need
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import TARGET_INPUTS, as_perpetuity, break_even, growth_implied_by_target
from engine.valuation.equity import market_value
from engine.valuation.values import MODELS, by_model, model_in_force, uses_growth, valuation
from engine.workbook import formulas, targets
from engine.workbook.forecasts.kind import Solution
from engine.workbook.formulas import OWN
from engine.workbook.guards import NO_RESULT, checked
from engine.workbook.reasons import why_not
from engine.workbook.rows import Row, amount_unit, because, input_row, rows_sheet, write_section
from engine.workbook.search import SEARCHED_GROWTH
from engine.workbook.shape import has_single_flow, solution
from engine.workbook.terminals import terminal_formulas
from engine.workbook.writers import BookWriter


def write_implied_growth(book: BookWriter, a: Assumptions) -> None:
    how = (
        "Growth is found on Growth search."
        if solution(a) is Solution.SEARCH
        else "It is exact: nothing is iterated."
    )
    caption = f"What the {_target(a)} asks of the {MODELS[model_in_force(a)]} model. {how}"
    sheet = rows_sheet(book, "Implied growth", caption)
    lead, *beside = implied_rows(a)
    name = implied(a).input
    rows = [*_target_rows(a), lead, input_row(a, name, f"Your {label(a, name).lower()}", lead.kind)]
    if _has_implied_growth(a):
        rows.append(_gap_row(a))
    else:
        reason = why_not(growth_implied_by_target, a)
        beside.append(Row("Implied growth", "implied_growth", NO_RESULT, reason=reason))
    write_section(sheet, "Growth" if name == "g" else "Exit multiple", because(lead.reason, *rows, *beside))
    write_section(sheet, "Market", [_market_row(a)])


def implied_rows(a: Assumptions) -> list[Row]:
    """What the target implies, then the figures that stand beside it."""
    title, name, figure = implied(a)
    by = f"Implied by the {_target(a)}, with {MODELS[model_in_force(a)]}."
    # The workbook builds on its forecast, even where the engine would replace the input at fault.
    reason = why_not(figure, a) or why_not(valuation, a)
    growth_name = "implied_growth" if _has_implied_growth(a) else "growth_if_perpetual"
    growth = (
        SEARCHED_GROWTH
        if solution(a) is Solution.SEARCH
        else targets.implied_growth(a, "target_amount", OWN).text()
    )
    if name == "g":
        rows = [Row(title, growth_name, growth, "percent", note=by, key=True)]
    else:
        multiple = targets.implied_multiple(a, "target_amount").text()
        instead, no_growth = (
            "With a perpetuity in place of the sale.",
            why_not(break_even, as_perpetuity(a), "g"),
        )
        rows = [
            Row(title, "implied_multiple", multiple, "times", note=by, key=True),
            Row("As growth", growth_name, growth, "percent", note=instead, reason=no_growth),
        ]
    if a.target == "price" and model_in_force(a) != "gordon" and has_single_flow(a):
        rows.append(_gordon_row(by_model(a, "gordon")))
    return because(reason, *rows)


def _target(a: Assumptions) -> str:
    return FIELDS["target"].show(a.target).lower()


def _has_implied_growth(a: Assumptions) -> bool:
    return a.target != "price" or uses_growth(a)


def _gordon_row(a: Assumptions) -> Row:
    amount = targets.target_amount(a, "price", OWN)
    return Row(
        "By Gordon alone",
        "gordon_implied_growth",
        targets.implied_growth(a, amount.expression, OWN).text(*amount.requires),
        "percent",
        note=f"{gordon_alone(a).capitalize()}.",
        reason=why_not(growth_implied_by_target, a),
    )


def _gap_row(a: Assumptions) -> Row:
    return Row(
        "Implied growth less your g",
        "growth_gap",
        checked(f"implied_growth-{formulas.G}"),
        "percent",
        note="Above zero, the target asks for more growth than you assume.",
        reason=why_not(need, a, "g"),
    )


def _market_row(a: Assumptions) -> Row:
    return Row(
        "Market value",
        "market_value",
        formulas.market_value(a, "price").text(),
        unit=amount_unit(a),
        note="Price × shares + net debt." if a.basis == "firm" else "The price.",
        reason=why_not(market_value, a),
    )


def _target_rows(a: Assumptions) -> list[Row]:
    is_blend = bool(terminal_formulas(a).in_growth(a).weight)
    if solution(a) is Solution.SEARCH and implied(a).input == "g" and (a.target == "price" or is_blend):
        return []  # The amount would depend on the growth that it is meant to give.

    words = f"Value for the {'perpetuity' if implied(a).input == 'g' else 'sale'} to reach"
    formula = targets.target_amount(a, TARGET_INPUTS[a.target], OWN).text()
    note = "At the year where it stands."
    return [Row(words, "target_amount", formula, unit=amount_unit(a), note=note)]
