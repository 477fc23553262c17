"""The three grid sheets. Every cell is an ordinary formula on its row's and its column's axis."""

from collections.abc import Callable
from functools import partial

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from engine.analysis.grids import Grid, implied_grid, value_grid
from engine.errors import ValuationError
from engine.formulas.guard import quietly
from engine.inputs.assumptions import Assumptions, changed, label, need
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.equity import headline_label, is_per_share
from engine.valuation.values import by_model, uses_growth
from engine.workbook import formulas
from engine.workbook.axes import live_axis
from engine.workbook.cached import attempt
from engine.workbook.formulas import Formula
from engine.workbook.guards import quoted
from engine.workbook.lines import amount_unit, explanation
from engine.workbook.sheet import Book, Sheet
from engine.workbook.styles import COLOUR_SCALE, NumberKind
from engine.workbook.workings import Workings, write_workings

# The formula of the cell in a row and a column, given the references of their axis cells.
CellFormula = Callable[[int, int, str, str], str]
_FOLLOWS = "The axes follow the inputs, and the boxed cell is your case."


def write_grids(book: Book, a: Assumptions) -> None:
    if reason := attempt(lambda: need(a, "grid_size")).reason:
        book.sheet("Grids", f"n/a. {reason} Then export again.")
        return
    values = f"{headline_label(a)} today" + (f", in {unit}" if (unit := _headline_unit(a)) else "")
    target = TARGET_INPUTS[a.target]
    stand_in = " With no price, the prices centre on your own value." if target == "price" else ""
    moves = " A stable rate moves as far as r." if a.forecast == "growth" else ""
    gordon = book.sheet("Gordon grid", f"{values}. {_FOLLOWS}")
    staged = book.sheet("Two-stage grid", f"{values}. {_FOLLOWS}{moves}")
    implied = book.sheet("Implied growth grid", f"The growth that each target implies. {_FOLLOWS}{stand_in}")
    workings = write_workings(book, a)

    plain = changed(a, show="value", across="terminal")
    across = "g" if uses_growth(by_model(a, "two_stage")) else "multiple"
    write = partial(_write_grid, a)
    write(
        gordon, "gordon_grid", "g", partial(_gordon_cell, a), partial(value_grid, by_model(plain, "gordon"))
    )
    staged_cell, implied_cell = partial(_staged_cell, a, workings), partial(_implied_cell, a, workings)
    write(staged, "two_stage_grid", across, staged_cell, partial(value_grid, by_model(plain, "two_stage")))
    write(implied, "implied_growth_grid", target, implied_cell, partial(implied_grid, a), "percent")


def _headline_unit(a: Assumptions) -> str:
    return a.currency if is_per_share(a) else amount_unit(a).removesuffix(a.units).strip()


def _headline(a: Assumptions, value: str, requires: tuple[str, ...]) -> str:
    return Formula(formulas.per_share(a, value) if is_per_share(a) else value, requires).text()


def _gordon_cell(a: Assumptions, row: int, column: int, r: str, g: str) -> str:
    value = formulas.gordon(a, r, g)
    return _headline(a, f"{value.expression}/{formulas.compounding(r)}", value.requires)


def _staged_cell(a: Assumptions, workings: Workings, row: int, column: int, r: str, across: str) -> str:
    at_rate, at_growth = workings.rates[row], workings.growths[column]
    final = formulas.final_flow(a, at_growth.last_flow, across)
    terminal = formulas.terminal_value(a, f"({final.expression})", at_rate.terminal_rate, across, across)
    forecast = formulas.forecast_value(a, at_growth.flows, at_rate.factors)
    factor = formulas.terminal_factor(a, at_rate.year_end_factor, at_rate.terminal_rate)
    return _headline(a, f"{forecast}+{terminal.expression}*{factor}", terminal.requires)


def _implied_cell(a: Assumptions, workings: Workings, row: int, column: int, r: str, level: str) -> str:
    at_rate = workings.rates[row]
    forecast = formulas.forecast_value(a, "forecast_flows", at_rate.factors)
    value = formulas.target_amount(a, level, r, forecast, at_rate.year_end_factor)
    return formulas.implied_growth(a, value, r, at_rate.terminal_rate).text(f"{level}>0")


@quietly
def _write_grid(
    a: Assumptions,
    sheet: Sheet,
    name: str,
    across: str,
    cell_formula: CellFormula,
    calculate: Callable[[], Grid],
    kind: NumberKind = "money",
) -> None:
    rows, columns = live_axis(a, "r"), live_axis(a, across)
    size, reason = len(rows.values), ""
    try:
        cells = calculate().cells
    except (ValuationError, ArithmeticError) as error:
        cells, reason = np.full((size, size), np.nan), str(error)

    sheet.text(0, f"r down, {label(a, across).lower()} across", "header")
    for at in range(size):
        sheet.formula(at + 1, columns.formulas[at], columns.values[at], columns.kind, "axis")
    sheet.define(f"{name}_columns", 1, columns=size)
    head = sheet.row
    sheet.freeze(1)

    for row in range(size):
        sheet.row = head + 1 + row
        sheet.formula(0, rows.formulas[row], rows.values[row], rows.kind, "axis")
        r = xl_rowcol_to_cell(sheet.row, 0, col_abs=True)
        for column in range(size):
            formula = cell_formula(row, column, r, xl_rowcol_to_cell(head, column + 1, row_abs=True))
            style = "own_case" if row == column == size // 2 else "formula"
            sheet.formula(column + 1, formula, cells[row, column], kind, style)
    sheet.define(f"{name}_rows", 0, first_row=head + 1)
    sheet.define(name, 1, first_row=head + 1, columns=size)
    sheet.worksheet.conditional_format(head + 1, 1, sheet.row, size, dict(COLOUR_SCALE))

    sheet.row += 2
    usual = "Orange is low and blue is high. A cell reads n/a where there is no result, as when g reaches r."
    excuse = explanation(reason)
    note = f"IF(COUNT({name})>0,{quoted(usual)},{quoted(excuse)})"
    sheet.paragraph(usual if np.isfinite(cells).any() else excuse, formula=note)
