"""The Grid workings sheet: the forecast's discount factors at each r, and its flows at each growth rate.

A grid cell is then one SUMPRODUCT, as short for a hundred years as for one.
"""

from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.inputs.assumptions import Assumptions
from engine.workbook import discounting, formulas, stages
from engine.workbook.axes import column_input, live_axis
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.forecasts.kind import FLOWS
from engine.workbook.formulas import OWN, Case, in_year
from engine.workbook.guards import checked, only_if
from engine.workbook.shape import each_year, forecast_years, has_yearly_rates
from engine.workbook.styles import NumberKind
from engine.workbook.writers import BookWriter, SheetWriter


class Workings(NamedTuple):
    rows: list[Case]  # One for each r.
    columns: dict[str, list[Case]]  # For an input that moves the flows, one for each of its values.

    def case(self, row: int, across: str, column: int) -> Case:
        flows = self.columns[across][column] if across in self.columns else OWN
        return self.rows[row]._replace(flows=flows.flows, scale=flows.scale)


class _Stack:
    """The cells under one value of an axis, written downwards from it."""

    def __init__(self, sheet: SheetWriter, top: int, column: int) -> None:
        self._sheet, self._top, self._column = sheet, top, column
        self.depth = 0  # How far below the axis the last cell is.

    def add(self, label: str, formula: str, kind: NumberKind) -> None:
        self.depth += 1
        self._sheet.row = self._top + self.depth
        self._sheet.text(0, label)
        self._sheet.formula(self._column, formula, kind)

    def cell(self, depth: int) -> str:
        return str(xl_rowcol_to_cell(self._top + depth, self._column))

    def address(self, depth: int, cells: int = 1) -> str:
        """As the grids refer to it."""
        first = self._top + depth
        return self._sheet.address(first, self._column, first + cells - 1, self._column)


def write_workings(book: BookWriter, a: Assumptions, cases: list[Assumptions]) -> Workings:
    """`cases` are those of the live grids that rest on the forecast."""
    sheet = book.sheet("Grid workings", "What the grids are built from. There is nothing to type here.")
    sheet.worksheet.freeze_panes(0, 1)
    rows = [_write_factors(a, stack) for stack in _write_axis(sheet, a, "r")]
    moves_the_flows = {"g": stages.has_fade(a), "high_growth": forecast_years(a) > 0}
    columns = {}
    for across, case in {column_input(case): case for case in cases}.items():
        if moves_the_flows.get(across):
            sheet.row += 2
            columns[across] = [_write_flows(a, across, stack) for stack in _write_axis(sheet, case, across)]
    return Workings(rows, columns)


def _write_axis(sheet: SheetWriter, a: Assumptions, name: str) -> list[_Stack]:
    axis = live_axis(a, name)
    sheet.text(0, axis.title, "section")
    for column, formula in enumerate(axis.cells, 1):
        sheet.figure(column, formula, axis.kind, "axis")
    return [_Stack(sheet, sheet.row, column) for column in range(1, len(axis.cells) + 1)]


def _write_factors(a: Assumptions, stack: _Stack) -> Case:
    years, r, stable = forecast_years(a), stack.cell(0), stack.cell(1)
    requires = [*discounting.timing_requires(a), *formulas.within("r", r), f"ISNUMBER({stable})"]
    if has_yearly_rates(a):
        for end in ("MIN", "MAX"):
            requires += formulas.within("r", formulas.following_r(f"{end}(forecast_rates)", r))

    def rate(year: int) -> str:
        if has_yearly_rates(a):
            return formulas.following_r(in_year("forecast_rates", year), r)
        return stages.faded(a, year, r, stable)

    after = formulas.following_r(OWN.terminal_rate, r)
    stack.add("Rate after the forecast", checked(after, *formulas.within("r", after)), "percent")
    for year in each_year(a):
        factor = discounting.discount_factor(a, year, stack.cell(stack.depth), rate)
        stack.add(
            f"Discount factor, year {year}", only_if(factor, *(requires if year == 1 else ())), "factor"
        )
    factor = discounting.year_end_factor(a, years, stack.cell(stack.depth), rate)
    stack.add("Discount factor at the last year end", only_if(factor, *(() if years else requires)), "factor")
    return Case(
        r=stack.address(0),
        terminal_rate=stack.address(1),
        factors=stack.address(2, years),
        year_end_factor=stack.address(stack.depth),
    )


def _write_flows(a: Assumptions, across: str, stack: _Stack) -> Case:
    """The columns of Forecast that follow growth, one under the other, at this value of the axis."""
    kind, years, level = forecast_formulas(a), forecast_years(a), stack.cell(0)
    requires = ("forecast_ok", f"ISNUMBER({level})", *formulas.within(across, level))
    above: dict[str, int] = {}  # The depth just above each column's first year.

    def cell(name: str, year: int) -> str:
        return stack.cell(above[name] + year) if name in above else in_year(name, year)

    for column in kind.columns(a, OWN.moved(across, level), cell):
        if column.follows_growth:
            above[column.name] = stack.depth
            for year in each_year(a):
                formula = only_if(column.formula(year), *(requires if year == 1 else ()))
                stack.add(f"{column.title}, year {year}", formula, column.kind)
    scale = f"{cell(kind.SCALE, years)}/{in_year(kind.SCALE, years)}"
    stack.add("Last year, as a share of your case", only_if(scale), "percent")
    return Case(flows=stack.address(above[FLOWS] + 1, years), scale=stack.address(stack.depth))
