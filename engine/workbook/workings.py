"""The Grid workings sheet: the forecast's discount factors at each r, and its flows at each g.

A grid cell is then one SUMPRODUCT, as short for a hundred years as for one.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.inputs.assumptions import Assumptions
from engine.workbook import cached, formulas
from engine.workbook.axes import live_axis
from engine.workbook.cached import terminal_rate
from engine.workbook.forecast import in_year
from engine.workbook.guards import checked, only_if
from engine.workbook.shape import each_year, forecast_years, has_fade
from engine.workbook.sheet import Book, Sheet
from engine.workbook.styles import NumberKind


class AtRate(NamedTuple):
    """References to the workings for one row of a grid."""

    terminal_rate: str
    factors: str
    year_end_factor: str


class AtGrowth(NamedTuple):
    """References to the workings for one column of the two-stage grid."""

    flows: str
    last_flow: str


class Workings(NamedTuple):
    rates: list[AtRate]
    growths: list[AtGrowth]


class _Cell(NamedTuple):
    label: str
    formula: str
    value: float | None
    kind: NumberKind


def write_workings(book: Book, a: Assumptions) -> Workings:
    sheet = book.sheet("Grid workings", "What the grids are built from. There is nothing to type here.")
    sheet.worksheet.freeze_panes(0, 1)
    years, top = forecast_years(a), sheet.row
    size = _write_block(sheet, a, "r", _rate_cells)

    def rows(first: int, last: int, column: int) -> str:
        return sheet.address(top + first, column, top + last, column)

    columns = range(1, size + 1)
    rates = [AtRate(rows(1, 1, at), rows(2, years + 1, at), rows(years + 2, years + 2, at)) for at in columns]
    if not has_fade(a) or a.terminal == "multiple":  # Only a fade carries g into the flows.
        return Workings(rates, [AtGrowth("forecast_flows", in_year("forecast_flows", years))] * size)

    top = sheet.row
    _write_block(sheet, a, "g", _growth_cells)
    return Workings(rates, [AtGrowth(rows(1, years, at), rows(years, years, at)) for at in columns])


def _write_block(
    sheet: Sheet,
    a: Assumptions,
    name: str,
    cells: Callable[[Assumptions, float | None, Callable[[int], str]], list[_Cell]],
) -> int:
    """One column of cells under each value of an axis. Returns the number of columns."""
    axis, top = live_axis(a, name), sheet.row
    sheet.text(0, axis.title, "section")

    def reference(column: int, rows_down: int) -> str:
        return str(xl_rowcol_to_cell(top + rows_down, column))

    for column, (formula, value) in enumerate(zip(axis.formulas, axis.values, strict=True), 1):
        sheet.row = top
        sheet.formula(column, formula, value, axis.kind, "axis")
        for cell in cells(a, value, partial(reference, column)):
            sheet.row += 1
            sheet.text(0, cell.label)
            sheet.formula(column, cell.formula, cell.value, cell.kind)
    sheet.row += 2
    return len(axis.values)


def _rate_cells(a: Assumptions, r: float | None, down: Callable[[int], str]) -> list[_Cell]:
    years, head, stable = forecast_years(a), down(0), down(1)
    requires = (*formulas.timing_requires(a), *formulas.is_rate(head), *formulas.is_rate(stable))
    factors: list[float | None] = [None] * years
    moved = at_year_end = None
    if r is not None:
        factors = cached.schedule(a, "discount_factor", r=r)
        moved = cached.attempt(lambda: terminal_rate(a, r=r)).value
        at_year_end = cached.attempt(lambda: cached.year_end_factor(a, r=r)).value

    def rate(year: int) -> str:
        return formulas.faded(a, year, head, stable)

    cells = [_Cell("Rate after the forecast", checked(formulas.moved_terminal_rate(head)), moved, "percent")]
    for year, factor in zip(each_year(a), factors, strict=True):
        formula = only_if(
            formulas.discount_factor(a, year, down(year), rate), *(requires if year == 1 else ())
        )
        cells.append(_Cell(f"Discount factor, year {year}", formula, factor, "factor"))
    formula = only_if(
        formulas.year_end_factor(a, years, down(years + 1), rate), "ISNUMBER(" + stable + ")", *requires
    )
    return [*cells, _Cell("Discount factor at the last year end", formula, at_year_end, "factor")]


def _growth_cells(a: Assumptions, g: float | None, down: Callable[[int], str]) -> list[_Cell]:
    flows = [None] * forecast_years(a) if g is None else cached.schedule(cached.undated(a), "flow", g=g)
    requires = ("forecast_ok", f"ISNUMBER({down(0)})", f"{down(0)}>-1")
    cells = []
    for year, flow in zip(each_year(a), flows, strict=True):
        growth = formulas.faded(a, year, "high_growth", down(0))
        formula = formulas.grown_flow(a, year, down(year - 1), growth, partial(in_year, "forecast_payouts"))
        cells.append(
            _Cell(f"Flow, year {year}", only_if(formula, *(requires if year == 1 else ())), flow, "money")
        )
    return cells
