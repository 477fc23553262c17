"""The three grid sheets. Every cell is an ordinary formula on its row's and its column's axis."""

from collections.abc import Callable
from functools import partial

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.analysis.grids import column_input, implied, implied_grid, value_grid
from engine.inputs.assumptions import Assumptions, changed, need
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.equity import headline_label, is_per_share
from engine.valuation.moving import FLOW_TOTAL
from engine.valuation.values import (
    MODELS,
    by_model,
    grows_in_stages,
    has_leftover_flow,
    model_in_force,
    rests_on_one_flow,
    valuation,
)
from engine.workbook import discounting, formulas, targets
from engine.workbook.axes import live_axis
from engine.workbook.forecasts.kind import Solution
from engine.workbook.formulas import Case, Formula
from engine.workbook.guards import NO_RESULT, quoted
from engine.workbook.reasons import explanation, why_not
from engine.workbook.rows import amount_unit
from engine.workbook.search import search_around, search_own_case
from engine.workbook.shape import forecast_years, solution
from engine.workbook.styles import COLOUR_SCALE, NumberKind
from engine.workbook.terminals import terminal_value
from engine.workbook.workings import Workings, write_workings
from engine.workbook.writers import BookWriter, SheetWriter

# The formula of the cell in a row and a column, given the references of their axis cells.
CellFormula = Callable[[int, int, str, str], str]
_FOLLOWS = "The axes follow the inputs, and the boxed cell is your case."


def write_grids(book: BookWriter, a: Assumptions) -> None:
    if reason := why_not(need, a, "grid_size"):
        book.sheet("Grids", f"n/a. {reason} Then export again.")
        if solution(a) is Solution.SEARCH:
            search_own_case(book, a)
        return
    cases = [changed(a, model=model, show="value") for model in MODELS]
    sheets = [book.sheet(f"{MODELS[model_in_force(case)]} grid", _value_caption(case)) for case in cases]
    is_growth = implied(a).input == "g"
    figure = "implied_growth" if is_growth else "implied_multiple"
    implied_sheet = book.sheet(f"{figure.replace('_', ' ').capitalize()} grid", _implied_caption(a))
    staged = by_model(a, "two_stage")
    workings = write_workings(book, staged, column_input(staged))

    for case, sheet in zip(cases, sheets, strict=True):
        cell, name = partial(_value_cell, case, workings), f"{model_in_force(case)}_grid"
        _write_grid(
            case, sheet, name, column_input(case), cell, why_not(value_grid, case) or why_not(valuation, case)
        )

    implied_cell: CellFormula = partial(_implied_cell, a, workings)
    if solution(a) is Solution.SEARCH:
        search = search_own_case(book, a)
        if is_growth:
            implied_cell = partial(_searched_cell, search_around(search, workings.rows))
    kind: NumberKind = "percent" if is_growth else "times"
    target = TARGET_INPUTS[a.target]
    reason = why_not(implied_grid, a) or why_not(valuation, a)
    _write_grid(a, implied_sheet, f"{figure}_grid", target, implied_cell, reason, kind)


def _value_caption(a: Assumptions) -> str:
    unit = a.currency if is_per_share(a) else amount_unit(a).removesuffix(a.units).strip()
    caption = f"{headline_label(a)} today{f', in {unit}' if unit else ''}. {_FOLLOWS}"
    if not rests_on_one_flow(a):
        caption += " Every other discount rate moves as far as r."
    elif has_leftover_flow(a):
        caption += " It rests on the single flow, not on your forecast."
    if grows_in_stages(a):
        caption += " Figures of the last year move with the forecast."
    return caption


def _implied_caption(a: Assumptions) -> str:
    stand_in = " With no price, the prices centre on your own value." * (a.target == "price")
    return f"{implied(a).title}, by {MODELS[model_in_force(a)]}, for each target. {_FOLLOWS}{stand_in}"


def _value_cell(a: Assumptions, workings: Workings, row: int, column: int, r: str, across: str) -> str:
    if rests_on_one_flow(a):
        value, requires = formulas.gordon(a, r, across)
        value += "/" + formulas.compounding(r)
    else:
        moved = workings.columns[column]
        value, requires = _forecast_value(
            a, workings.rows[row]._replace(flows=moved.flows, scale=moved.scale), across
        )
    return Formula(formulas.per_share(a, value) if is_per_share(a) else value, requires).text()


def _forecast_value(a: Assumptions, at: Case, across: str) -> Formula:
    """The forecast and its terminal value, with the columns' input at the cell `across`."""
    name, years = column_input(a), discounting.forecast_value(a, at)
    requires = [f"ISNUMBER({cell})" for cell in (across, at.scale) if cell]
    if name == FLOW_TOTAL:
        if not forecast_years(a):
            return Formula(NO_RESULT)
        scale = f"{across}/SUM(flows)"
        years, requires = f"{years}*{scale}", [f"{scale}>0"]
    else:
        at = at._replace(**{name: across})
    after = terminal_value(a, at, at_year_end=True)
    return Formula(f"{years}+{after.expression}*{at.year_end_factor}", (*requires, *after.requires))


def _implied_cell(a: Assumptions, workings: Workings, row: int, column: int, r: str, level: str) -> str:
    at = workings.rows[row]._replace(r=r)
    amount, requires = targets.target_amount(a, level, at)
    found = (
        targets.implied_growth(a, amount, at)
        if implied(a).input == "g"
        else targets.implied_multiple(a, amount)
    )
    return found.text(*formulas.within(TARGET_INPUTS[a.target], level), *requires)


def _searched_cell(results: list[list[str]], row: int, column: int, r: str, level: str) -> str:
    return results[row][column]


def _write_grid(
    a: Assumptions,
    sheet: SheetWriter,
    name: str,
    across: str,
    cell_formula: CellFormula,
    reason: str,
    kind: NumberKind = "money",
) -> None:
    rows, columns = live_axis(a, "r"), live_axis(a, across)
    size = len(rows.formulas)
    sheet.text(0, f"r down, {columns.title.lower()} across", "header")
    for at in range(size):
        sheet.formula(at + 1, columns.formulas[at], columns.kind, "axis")
    sheet.define(f"{name}_columns", 1, columns=size)
    head = sheet.row
    sheet.freeze(1)

    for row in range(size):
        sheet.row = head + 1 + row
        sheet.formula(0, rows.formulas[row], rows.kind, "axis")
        r = xl_rowcol_to_cell(sheet.row, 0, col_abs=True)
        for column in range(size):
            formula = cell_formula(row, column, r, xl_rowcol_to_cell(head, column + 1, row_abs=True))
            style = "own_case" if row == column == size // 2 else "formula"
            sheet.formula(column + 1, formula, kind, style)
    sheet.define(f"{name}_rows", 0, first_row=head + 1)
    sheet.define(name, 1, first_row=head + 1, columns=size)
    sheet.worksheet.conditional_format(head + 1, 1, sheet.row, size, dict(COLOUR_SCALE))

    sheet.row += 2
    usual = "Orange is low and blue is high. A cell reads n/a where there is no result, as when g reaches r."
    sheet.live_paragraph(f"IF(COUNT({name})>0,{quoted(usual)},{quoted(explanation(reason))})")
