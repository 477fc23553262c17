"""What a kind of forecast gives the workbook, and the parts that several kinds share."""

from collections.abc import Callable
from enum import Enum, auto
from typing import NamedTuple, Protocol

from engine.inputs.assumptions import Assumptions, label
from engine.workbook import stages
from engine.workbook.formulas import Case, Formula
from engine.workbook.guards import checked
from engine.workbook.rows import Row, amount_unit
from engine.workbook.styles import NumberKind

FLOWS = "forecast_flows"
CellOf = Callable[[str, int], str]  # From a column's name and a year to that cell.


class Column(NamedTuple):
    title: str
    name: str
    kind: NumberKind
    formula: Callable[[int], str]  # Of a year.
    follows_growth: bool = False  # A grid over growth then needs its own copy of the column.


class Solution(Enum):
    """How the workbook comes by implied growth."""

    CLOSED_FORM = auto()  # For a next flow of final_flow × (1 + g), where g touches no earlier flow.
    SEARCH = auto()  # On the Growth search sheet.
    FIXED = auto()  # The engine's figure at export.


class ForecastFormulas(Protocol):
    INPUTS: tuple[str, ...]  # Its rows on Assumptions.
    DESCRIBED: dict[str, str]  # The rates that the engine's description quotes, each with its formula.
    SCALE: str  # The column whose last year gives `Case.scale` where growth moves.

    def years(self, a: Assumptions) -> int | None:
        """The number of years, or None where no edit in the workbook could give a forecast."""

    def conditions(self, a: Assumptions) -> list[str]:
        """What its inputs have to pass, as formulas."""

    def columns(self, a: Assumptions, at: Case, cell: CellOf) -> list[Column]:
        """The schedule at that case's growth. It ends with `flow_column`."""

    def rows(self, a: Assumptions) -> list[Row]:
        """Its figures on the Two-stage sheet, with `final_flow_row` among them."""

    def next_flow(self, a: Assumptions, at: Case) -> Formula:
        """The first flow after the forecast."""

    def next_profit(self, a: Assumptions, at: Case) -> Formula:
        """That year's profit after tax, before reinvestment."""

    def following(self, a: Assumptions, at: Case, figure: str) -> str:
        """A typed figure of the last year or the next, as it follows a forecast that has moved."""

    def solution(self, a: Assumptions) -> Solution:
        """How implied growth is found."""


def growth_column(a: Assumptions, at: Case) -> Column:
    def growth(year: int) -> str:
        return stages.faded(a, year, at.high_growth, at.g)

    return Column("Growth", "forecast_growth", "percent", growth, follows_growth=True)


def flow_column(a: Assumptions, formula: Callable[[int], str]) -> Column:
    return Column(label(a, "flow"), FLOWS, "money", formula, follows_growth=True)


def final_flow_row(a: Assumptions, formula: str, note: str = "The last year's whole flow.") -> Row:
    return Row("Final flow", "final_flow", checked(formula, "forecast_ok"), unit=amount_unit(a), note=note)


def typed_profit(a: Assumptions, at: Case) -> Formula:
    return Formula(at.scaled("nopat"))


def in_proportion(a: Assumptions, at: Case, figure: str) -> str:
    return at.scaled(figure)
