"""The Implied growth sheet: what a price, a terminal value or a multiple implies."""

from collections.abc import Callable
from dataclasses import replace

from engine.analysis.grids import implied
from engine.analysis.headlines import gordon_alone
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions, label, need
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import TARGET_INPUTS, as_perpetuity, break_even, growth_implied_by_target
from engine.valuation.equity import market_value
from engine.valuation.values import MODELS, by_model, model_in_force, uses_growth, valuation
from engine.workbook import formulas, targets
from engine.workbook.forecasts.kind import Solution
from engine.workbook.formulas import OWN
from engine.workbook.guards import NO_RESULT, checked
from engine.workbook.reasons import attempt, why_not
from engine.workbook.rows import (
    Row,
    amount_unit,
    because,
    fixed_at_export,
    input_row,
    rows_sheet,
    write_section,
)
from engine.workbook.search import SEARCHED_GROWTH
from engine.workbook.shape import has_single_flow, solution
from engine.workbook.terminals import terminal_formulas
from engine.workbook.writers import BookWriter

_HOW = {
    Solution.CLOSED_FORM: "It is exact: nothing is iterated.",
    Solution.SEARCH: "Growth is found on Growth search.",
    Solution.FIXED: "Growth is fixed at export: after an edit, change the dashboard too and export again.",
}


def write_implied_growth(book: BookWriter, a: Assumptions) -> None:
    caption = f"What the {_target(a)} implies, by the {MODELS[model_in_force(a)]} model. {_HOW[solution(a)]}"
    sheet = rows_sheet(book, "Implied growth", caption)
    lead, *beside = implied_rows(a)
    name = implied(a).input
    rows = [*_target_rows(a), lead, input_row(a, name, f"Your {label(a, name).lower()}", lead.kind)]
    if not _has_implied_growth(a):
        reason = why_not(growth_implied_by_target, a)
        beside.append(Row("Implied growth", "implied_growth", NO_RESULT, reason=reason))
    elif not lead.is_fixed:
        rows.append(_gap_row(a))
    write_section(sheet, "Growth" if name == "g" else "Exit multiple", because(lead.reason, *rows, *beside))
    write_section(sheet, "Market", [_market_row(a)])


def implied_rows(a: Assumptions) -> list[Row]:
    """What the target implies, then the figures that stand beside it."""
    title, name, figure = implied(a)
    by = f"Implied by the {_target(a)}, with {MODELS[model_in_force(a)]}."
    if name == "g":
        rows = [_growth_row(a, title, by, figure, key=True)]
    else:
        multiple = targets.implied_multiple(a, "target_amount").text()
        rows = [
            Row(title, "implied_multiple", multiple, "times", note=by, key=True, reason=why_not(figure, a)),
            _growth_row(a, "As growth", "With a perpetuity in place of the sale.", _as_growth, key=False),
        ]
    if a.target == "price" and model_in_force(a) != "gordon" and has_single_flow(a):
        rows.append(_gordon_row(by_model(a, "gordon")))
    # The workbook builds on its forecast, even where the engine would replace the input at fault.
    return because(why_not(valuation, a), *rows)


def _growth_row(
    a: Assumptions, words: str, note: str, figure: Callable[[Assumptions], Numbers], *, key: bool
) -> Row:
    name = "implied_growth" if _has_implied_growth(a) else "growth_if_perpetual"
    row = Row(words, name, "", "percent", note=note, key=key)
    if solution(a) is Solution.FIXED:
        return fixed_at_export(row, attempt(figure, a))
    if solution(a) is Solution.SEARCH:
        formula = SEARCHED_GROWTH
    else:
        formula = targets.implied_growth(a, "target_amount", OWN).text()
    return replace(row, content=formula, reason=why_not(figure, a))


def _as_growth(a: Assumptions) -> Numbers:
    return break_even(as_perpetuity(a), "g")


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
        note="Above zero, the target needs more growth than you assume.",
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


def _has_target_amount(a: Assumptions) -> bool:
    """Not where the amount would depend on the growth that it is meant to give."""
    if implied(a).input != "g" or solution(a) is Solution.CLOSED_FORM:
        return True
    is_blend = bool(terminal_formulas(a).in_growth(a).weight)
    return solution(a) is Solution.SEARCH and a.target != "price" and not is_blend


def _target_rows(a: Assumptions) -> list[Row]:
    if not _has_target_amount(a):
        return []
    words = f"Required value of the {'perpetuity' if implied(a).input == 'g' else 'sale'}"
    formula = targets.target_amount(a, TARGET_INPUTS[a.target], OWN).text()
    note = "At the year where it stands."
    return [Row(words, "target_amount", formula, unit=amount_unit(a), note=note)]
