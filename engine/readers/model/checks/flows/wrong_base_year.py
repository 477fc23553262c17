"""The periods are counted from the wrong year, so the forecast seems to start years from now.

Wrong: pv* = flow*/(1+r)^(year*-2001)
Right: pv* = flow*/(1+r)^(year*-2025)
"""

from itertools import pairwise

from engine.display import exact
from engine.readers.model.checks.flows._periods import moved_periods, period_of
from engine.readers.model.checks.flows._shared import following_terminals, shift
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import direction
from engine.readers.model.finding.headings import is_headed_actual
from engine.readers.model.spreadsheet.nodes import close

_CALENDAR_YEARS = range(1950, 2150)
_CLEARLY_LATE = 2  # One year that is skipped may be meant. So many, by a calendar year's formula, are not.


def check(dcf: Dcf) -> None:
    flows = dcf.flows
    if len(flows) < 3 or not all(close(later.time - flow.time, 1) for flow, later in pairwise(flows)):
        return
    was = flows[0].time
    start = 1.0 if close(was, round(was)) else 0.5
    late = round(was - start)
    if late < 1 or not close(was - start, late) or not flows[0].terms or dcf.valuation_day:
        return
    if not _follows_last_actual_year(dcf) and not (late >= _CLEARLY_LATE and _counts_calendar_years(dcf)):
        return
    terminals = following_terminals(dcf)
    fixes = moved_periods(dcf, [*dcf.flow_terms, *(each.term for each in terminals)], -late)
    if fixes:
        shift(dcf, [*flows, *terminals], -late)
        message = (
            f"The periods are counted from the wrong year: the first flow is discounted for {exact(was)} "
            f"years instead of {exact(start)}."
        )
        dcf.fault_in_cells("wrong_period", message, fixes)


def _follows_last_actual_year(dcf: Dcf) -> bool:
    step, first = direction(dcf.flows), dcf.flows[0].cell
    if not (step and first):
        return False
    return is_headed_actual(dcf, first.moved(step, -1), step) and not is_headed_actual(dcf, first, step)


def _counts_calendar_years(dcf: Dcf) -> bool:
    period = period_of(dcf.flow_terms[0])
    parts = dcf.graph.plain(period).parts if period else ()
    nested = [inner for part in parts for inner in (part, *dcf.graph.plain(part).parts)]
    return any(node.number in _CALENDAR_YEARS for node in nested)
