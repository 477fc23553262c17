"""The Grid workings sheet: the forecast's discount factors at each r, and its flows at each growth rate.

A grid cell is then one SUMPRODUCT, as short for a hundred years as for one.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.analysis.grids import column_input
from engine.inputs.assumptions import Assumptions
from engine.workbook import formulas
from engine.workbook.axes import live_axis
from engine.workbook.formulas import OWN, Case, G, in_year
from engine.workbook.guards import checked, only_if
from engine.workbook.shape import each_year, forecast_years, has_fade, has_yearly_rates
from engine.workbook.styles import NumberKind
from engine.workbook.writers import BookWriter, SheetWriter


class Workings(NamedTuple):
    rows: list[Case]  # One for each r.
    columns: list[Case]  # One for each column of the Two-stage grid. Only their flows differ.


class _Cell(NamedTuple):
    label: str
    formula: str
    kind: NumberKind


def write_workings(book: BookWriter, a: Assumptions) -> Workings:
    """`a` has the Two-stage model in force."""
    sheet = book.sheet("Grid workings", "What the grids are built from. There is nothing to type here.")
    sheet.worksheet.freeze_panes(0, 1)
    years, top, across = forecast_years(a), sheet.row, column_input(a)
    size = _write_block(sheet, a, "r", partial(_rate_cells, a))

    def down(column: int, first: int, last: int | None = None) -> str:
        return sheet.address(top + first, column, top + (last or first), column)

    each = range(1, size + 1)
    rows = [Case(down(at, 0), down(at, 1), down(at, 2, years + 1), down(at, years + 2)) for at in each]
    if not (has_fade(a) if across == "g" else across == "high_growth" and years):
        return Workings(rows, [OWN] * size)

    top = sheet.row
    _write_block(sheet, a, across, partial(_flow_cells, a, across))
    finals = {at: f"({formulas.final_flow(a, down(at, years))})" for at in each}
    return Workings(rows, [Case(flows=down(at, 1, years), final_flow=finals[at]) for at in each])


def _write_block(
    sheet: SheetWriter,
    a: Assumptions,
    name: str,
    cells: Callable[[Callable[[int], str]], list[_Cell]],
) -> int:
    """One column of cells under each value of an axis. Returns the number of columns."""
    axis, top = live_axis(a, name), sheet.row
    sheet.text(0, axis.title, "section")

    def reference(column: int, rows_down: int) -> str:
        return str(xl_rowcol_to_cell(top + rows_down, column))

    for column, formula in enumerate(axis.formulas, 1):
        sheet.row = top
        sheet.formula(column, formula, axis.kind, "axis")
        for cell in cells(partial(reference, column)):
            sheet.row += 1
            sheet.text(0, cell.label)
            sheet.formula(column, cell.formula, cell.kind)
    sheet.row += 2
    return len(axis.formulas)


def _rate_cells(a: Assumptions, down: Callable[[int], str]) -> list[_Cell]:
    years, head, stable = forecast_years(a), down(0), down(1)
    requires = [*formulas.timing_requires(a), *formulas.within("r", head), f"ISNUMBER({stable})"]
    if has_yearly_rates(a):
        for end in ("MIN", "MAX"):
            requires += formulas.within("r", formulas.following_r(f"{end}(forecast_rates)", head))

    def rate(year: int) -> str:
        if has_yearly_rates(a):
            return formulas.following_r(in_year("forecast_rates", year), head)
        return formulas.faded(a, year, head, stable)

    formula = formulas.following_r(OWN.terminal_rate, head)
    cells = [_Cell("Rate after the forecast", checked(formula, *formulas.within("r", formula)), "percent")]
    for year in each_year(a):
        formula = only_if(
            formulas.discount_factor(a, year, down(year), rate), *(requires if year == 1 else ())
        )
        cells.append(_Cell(f"Discount factor, year {year}", formula, "factor"))
    formula = only_if(formulas.year_end_factor(a, years, down(years + 1), rate), *(() if years else requires))
    return [*cells, _Cell("Discount factor at the last year end", formula, "factor")]


def _flow_cells(a: Assumptions, name: str, down: Callable[[int], str]) -> list[_Cell]:
    head = down(0)
    requires = ("forecast_ok", f"ISNUMBER({head})", *formulas.within(name, head))
    cells = []
    for year in each_year(a):
        growth = formulas.faded(a, year, *(("high_growth", head) if name == "g" else (head, G)))
        formula = formulas.grown_flow(a, year, down(year - 1), growth, partial(in_year, "forecast_payouts"))
        cells.append(_Cell(f"Flow, year {year}", only_if(formula, *(requires if year == 1 else ())), "money"))
    return cells
