"""The terminal value is discounted for the wrong time: most often a year too long, as an extra cell of NPV().

Wrong: value = NPV(r, flows, terminal)
Right: value = NPV(r, flows) + terminal/(1+r)^4
"""

from engine.display import exact
from engine.readers.model.checks.terminal._shared import (
    HALF_A_YEAR,
    by_time,
    is_a_year_late,
    is_on_time,
    move,
    rediscounted,
    stands_on_last_flow,
    to_year_end,
    years_late,
)
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS
from engine.readers.model.finding.terminals import ExitValue, TerminalValue
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import close

_SLACK = 0.1  # In years. So small a difference is rounding.


def check(dcf: Dcf) -> None:
    for terminals in by_time(dcf):
        terminal, was = terminals[0], terminals[0].time
        if is_on_time(dcf, terminal) and not _ignores_the_stub(dcf, terminal):
            continue
        code, right = _code_and_right_time(dcf, terminal)
        move(dcf, terminals, right)
        message = (
            f"The terminal value stands at the last of {len(dcf.flows)} flows, but is discounted for "
            f"{exact(round(was, 2))} years instead of {exact(round(right, 2))}."
        )
        cell, fix = rediscounted(dcf, terminal, right - was)
        dcf.fault(code, cell, message, fix)


def _ignores_the_stub(dcf: Dcf, terminal: TerminalValue) -> bool:
    """Whether it is discounted for a whole year a flow, although the first year is only a part of one."""
    late = years_late(dcf, terminal)
    may_be_year_end = dcf.flows[0].time < HALF_A_YEAR and late < 0.5 + _SLACK  # Of a mid-year flow's year.
    is_whole_years = close(terminal.time, len(dcf.flows)) and stands_on_last_flow(dcf, terminal)
    return is_whole_years and late > _SLACK and not may_be_year_end


def _code_and_right_time(dcf: Dcf, terminal: TerminalValue) -> tuple[str, float]:
    last, late = dcf.flows[-1].time, years_late(dcf, terminal)
    if any(abs(late - 1 - rest) < LEAP_DAYS for rest in (0, to_year_end(dcf))):
        return "tv_discounted_n_plus_1", terminal.time - 1
    if not stands_on_last_flow(dcf, terminal) and not is_a_year_late(dcf, terminal):
        raise Unreadable(
            f"its terminal value stands at year {terminal.time:.3g}, but its flows end at year {last:.3g}"
        )
    code = "tv_discounted_twice" if late > 0 and abs(late - last) < HALF_A_YEAR else "tv_wrong_period"
    return code, last + (to_year_end(dcf) if late > 0 or isinstance(terminal, ExitValue) else 0)
