"""One flow that grows at a high rate for some years, and may then fade to g."""

from engine.inputs.assumptions import Assumptions, label
from engine.workbook import stages
from engine.workbook.forecasts import kind
from engine.workbook.forecasts.kind import FLOWS, CellOf, Column, Solution
from engine.workbook.formulas import Case, Formula, G, in_year
from engine.workbook.guards import check_name, only_if
from engine.workbook.rows import Row

INPUTS: tuple[str, ...] = (*stages.INPUTS, "payout", "stable_payout")
DESCRIBED = {"high_growth": "high_growth"}
SCALE = FLOWS

years = stages.years
next_profit = kind.typed_profit
following = kind.in_proportion


def conditions(a: Assumptions) -> list[str]:
    return [check_name("flow"), *stages.conditions(a), "ISNUMBER(payout_used)"]


def columns(a: Assumptions, at: Case, cell: CellOf) -> list[Column]:
    def payout(year: int) -> str:
        return stages.faded(a, year, "payout_used", "stable_payout_used")

    def flow(year: int) -> str:
        """Earnings grow, so a change of payout scales the flow."""
        grown = f"(1+{cell('forecast_growth', year)})*{cell('forecast_payouts', year)}"
        if year > 1:
            return f"{cell(FLOWS, year - 1)}*{grown}/{cell('forecast_payouts', year - 1)}"
        return "flow" if a.flow_is == "d1" else f"flow*{grown}/payout_used"

    payouts = Column("Payout", "forecast_payouts", "percent", payout)
    return [kind.growth_column(a, at), payouts, kind.flow_column(a, flow)]


def rows(a: Assumptions) -> list[Row]:
    alone, together = "OR(ISBLANK(payout),payout_ok)", "AND(payout_ok,stable_payout_ok)"
    now = only_if("IF(ISBLANK(payout),1,payout)", f"IF(ISBLANK(stable_payout),{alone},{together})")
    stable = only_if("IF(ISBLANK(stable_payout),payout_used,stable_payout)", "ISNUMBER(payout_used)")
    note = "Only a change of payout affects the value."
    return [
        Row(label(a, "payout"), "payout_used", now, "percent", note=note),
        Row(label(a, "stable_payout"), "stable_payout_used", stable, "percent"),
        kind.final_flow_row(a, _final_flow(a), "The last year's whole flow, at any stable payout."),
    ]


def next_flow(a: Assumptions, at: Case) -> Formula:
    return Formula("flow" if _is_next_flow(a) else f"{at.scaled('final_flow')}*(1+{at.g})")


def solution(a: Assumptions) -> Solution:
    """A fade carries g into the flows. The metric follows them, so a multiple keeps its closed form."""
    return Solution.SEARCH if stages.has_fade(a) and a.target != "multiple" else Solution.CLOSED_FORM


def _final_flow(a: Assumptions) -> str:
    """With no years, it is the base year's."""
    if _is_next_flow(a):
        return f"flow/(1+{G})"
    last = years(a)
    flow = in_year(FLOWS, last) if last else "flow"
    return flow if stages.has_fade(a) else f"{flow}*stable_payout_used/payout_used"


def _is_next_flow(a: Assumptions) -> bool:
    """With no forecast years, D1 is itself the first flow of the perpetuity."""
    return a.flow_is == "d1" and not years(a)
