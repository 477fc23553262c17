"""The user's own flow for each year."""

from functools import partial

from engine.formulas.guard import MAX_YEARS
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import is_dated
from engine.workbook.forecasts import kind
from engine.workbook.forecasts.kind import FLOWS, CellOf, Column, Solution
from engine.workbook.formulas import Case, Formula, in_year
from engine.workbook.guards import NO_RESULT, check_name
from engine.workbook.rows import Row

INPUTS: tuple[str, ...] = ("flows", "rates", "terminal_r")
DESCRIBED: dict[str, str] = {}
SCALE = FLOWS

next_profit = kind.typed_profit
following = kind.in_proportion


def years(a: Assumptions) -> int | None:
    fewest = max(1, len(a.rates), len(a.flow_dates))
    return len(a.flows) if fewest <= len(a.flows) <= MAX_YEARS else None


def conditions(a: Assumptions) -> list[str]:
    return [check_name("flows"), *([check_name("rates")] if a.rates else [])]


def columns(a: Assumptions, at: Case, cell: CellOf) -> list[Column]:
    return [kind.flow_column(a, partial(in_year, "flows"))]


def rows(a: Assumptions) -> list[Row]:
    last = years(a)
    return [kind.final_flow_row(a, in_year(FLOWS, last) if last else NO_RESULT)]


def next_flow(a: Assumptions, at: Case) -> Formula:
    """Only a positive flow of a whole year can grow for ever."""
    may_be_part_of_a_year = years(a) == 1 and not a.prorate and not is_dated(a)
    return Formula(
        f"{at.scaled('final_flow')}*(1+{at.g})",
        ("final_flow>0", *(["stub=1"] if may_be_part_of_a_year else [])),
    )


def solution(a: Assumptions) -> Solution:
    return Solution.CLOSED_FORM
