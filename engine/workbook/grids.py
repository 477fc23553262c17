"""The grid sheets. A live cell is an ordinary formula on its row's and its column's axis."""

from functools import partial

import numpy as np

from engine.analysis.axes import heatmap_pair
from engine.analysis.grids import Grid, implied, implied_grid, value_grid
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed, need
from engine.inputs.declaration import FLOW_TOTAL
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.equity import headline_label, is_per_share
from engine.valuation.values import (
    MODELS,
    grows_in_stages,
    has_leftover_flow,
    model_in_force,
    rests_on_one_flow,
    valuation,
)
from engine.workbook import discounting, formulas, targets
from engine.workbook.axes import (
    AxisCells,
    axis_kind,
    column_input,
    has_live_implied_grid,
    live_axis,
    live_cases,
)
from engine.workbook.forecasts.kind import Solution
from engine.workbook.formulas import Case, Formula
from engine.workbook.grid_layout import CellContent, GridCells, write_grid
from engine.workbook.guards import NO_RESULT
from engine.workbook.reasons import explanation, why_not
from engine.workbook.rows import amount_unit
from engine.workbook.search import search_around, search_own_case
from engine.workbook.shape import forecast_years, solution
from engine.workbook.styles import NumberKind
from engine.workbook.terminals import terminal_value
from engine.workbook.workings import Workings, write_workings
from engine.workbook.writers import BookWriter, SheetWriter

_LIVE = "The axes follow the inputs, and the boxed cell is your case."
_FIXED = "Fixed at export: nothing on this sheet follows the inputs. The boxed cell was your case."


def write_grids(book: BookWriter, a: Assumptions) -> None:
    if reason := why_not(need, a, "grid_size"):
        book.sheet("Grids", f"n/a. {reason} Then export again.")
        if solution(a) is Solution.SEARCH:
            search_own_case(book, a)
        return
    cases = live_cases(a)
    for case in cases:
        _write_chosen_heatmap(book, a, case)
    # The grids come before their workings in the workbook, but are built from them.
    sheets = [book.sheet(f"{MODELS[model_in_force(case)]} grid", _live_caption(case)) for case in cases]
    implied_sheet = book.sheet(f"Implied {_implied_figure(a)} grid", _implied_caption(a))
    workings = write_workings(book, a, [case for case in cases if not rests_on_one_flow(case)])
    for case, sheet in zip(cases, sheets, strict=True):
        write_grid(sheet, f"{model_in_force(case)}_grid", _value_cells(case, workings))
    _write_implied_grid(book, implied_sheet, a, workings)


def _write_chosen_heatmap(book: BookWriter, a: Assumptions, live: Assumptions) -> None:
    """The pair that a page shows for this model, where the live grid has another."""
    model = model_in_force(live)
    chosen = changed(a, model=model, show="value")
    is_shown = model in ("two_stage", model_in_force(a))  # The Gordon page itself keeps r × g.
    if is_shown and heatmap_pair(chosen) != heatmap_pair(live):
        sheet = book.sheet(f"{MODELS[model]} heatmap", f"{_value_title(chosen)} {_FIXED}")
        if grid := if_possible(value_grid, chosen):
            write_grid(sheet, f"{model}_heatmap", _fixed_cells(grid, "money"))
        else:
            sheet.paragraph(explanation(why_not(value_grid, chosen)))


def _write_implied_grid(book: BookWriter, sheet: SheetWriter, a: Assumptions, workings: Workings) -> None:
    is_growth, grid = implied(a).input == "g", if_possible(implied_grid, a)
    kind: NumberKind = "percent" if is_growth else "times"
    reason = why_not(valuation, a) if grid else why_not(implied_grid, a)
    if has_live_implied_grid(a):
        rows, columns = live_axis(a, "r"), live_axis(a, TARGET_INPUTS[a.target])
        cells = GridCells(rows, columns, _implied_content(book, a, workings), kind)
    elif grid:
        cells = _fixed_cells(grid, kind)
    else:
        sheet.paragraph(explanation(reason))
        return
    low_is_blue = grid is None or bool(
        np.mean(grid.direction) <= 0
    )  # As most of the heatmap's cells have it.
    write_grid(
        sheet, f"implied_{_implied_figure(a)}_grid", cells._replace(reason=reason, low_is_blue=low_is_blue)
    )


def _implied_content(book: BookWriter, a: Assumptions, workings: Workings) -> CellContent:
    if solution(a) is Solution.SEARCH:
        search = search_own_case(book, a)
        if implied(a).input == "g":
            results = search_around(search, workings.rows)
            return lambda row, column, r, level: results[row][column]
    return partial(_implied_cell, a, workings)


def _fixed_cells(grid: Grid, kind: NumberKind) -> GridCells:
    rows, columns = (
        AxisCells(axis.title, axis_kind(axis.name), axis.values.tolist())
        for axis in (grid.rows, grid.columns)
    )
    return GridCells(rows, columns, lambda row, column, down, across: float(grid.cells[row, column]), kind)


def _value_cells(a: Assumptions, workings: Workings) -> GridCells:
    rows, columns = live_axis(a, "r"), live_axis(a, column_input(a))
    reason = why_not(value_grid, a) or why_not(valuation, a)
    return GridCells(rows, columns, partial(_value_cell, a, workings, column_input(a)), reason=reason)


def _value_cell(
    a: Assumptions, workings: Workings, name: str, row: int, column: int, r: str, across: str
) -> str:
    if rests_on_one_flow(a):
        value, requires = formulas.gordon(a, r, across)
        value += "/" + formulas.compounding(r)
    else:
        value, requires = _forecast_value(a, workings.case(row, name, column), name, across)
    return Formula(formulas.per_share(a, value) if is_per_share(a) else value, requires).text()


def _forecast_value(a: Assumptions, at: Case, name: str, across: str) -> Formula:
    """The forecast and its terminal value, with the input of that `name` at the cell `across`."""
    years = discounting.forecast_value(a, at)
    requires = [f"ISNUMBER({cell})" for cell in (across, at.scale) if cell]
    if name != FLOW_TOTAL:
        at = at.moved(name, across)
    elif forecast_years(a):
        scale = f"{across}/SUM(flows)"
        years, requires = f"{years}*{scale}", [f"{scale}>0"]
    else:
        return Formula(NO_RESULT)
    after = terminal_value(a, at, at_year_end=True)
    return Formula(f"{years}+{after.expression}*{at.year_end_factor}", (*requires, *after.requires))


def _implied_cell(a: Assumptions, workings: Workings, row: int, column: int, r: str, level: str) -> str:
    at = workings.rows[row].moved("r", r)
    amount, requires = targets.target_amount(a, level, at)
    if implied(a).input == "g":
        found = targets.implied_growth(a, amount, at)
    else:
        found = targets.implied_multiple(a, amount)
    return found.text(*formulas.within(TARGET_INPUTS[a.target], level), *requires)


def _value_title(a: Assumptions) -> str:
    unit = a.currency if is_per_share(a) else amount_unit(a).removesuffix(a.units).strip()
    return f"{headline_label(a)} today, in {unit}." if unit else f"{headline_label(a)} today."


def _live_caption(a: Assumptions) -> str:
    caption = f"{_value_title(a)} {_LIVE}"
    if not rests_on_one_flow(a):
        caption += " Every other discount rate moves as far as r."
    elif has_leftover_flow(a):
        caption += " It rests on the single flow, not on your forecast."
    if grows_in_stages(a):
        caption += " Figures of the last year move with the forecast."
    return caption


def _implied_figure(a: Assumptions) -> str:
    return "growth" if implied(a).input == "g" else "multiple"


def _implied_caption(a: Assumptions) -> str:
    caption = f"{implied(a).title}, by {MODELS[model_in_force(a)]}, for each target. "
    caption += _LIVE if has_live_implied_grid(a) else _FIXED
    if a.target == "price":
        caption += " With no price, the prices centre on your own value."
    return caption
