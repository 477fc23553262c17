"""What several checks of the flows need."""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow, npv_of
from engine.readers.model.finding.terminals import TerminalValue
from engine.readers.model.finding.terms import Term, holder
from engine.readers.model.spreadsheet.book import Cell

# A terminal value that is discounted like the last flow stands on it, or half a year later.
_WITH_LAST_FLOW = (-0.01, 0.51)


def discounting_cell(term: Term) -> Cell:
    joined = next((each.joined for each in term.discounts if each.joined), term.path[-1])
    return holder(term.path, joined) or term.cells[0]


def following_terminals(dcf: Dcf) -> list[TerminalValue]:
    """Those that are discounted like the last flow, and so share a mistake in its period."""
    low, high = _WITH_LAST_FLOW
    return [each for each in dcf.terminals if low < each.time - dcf.flows[-1].time < high]


def terminals_in_npv(dcf: Dcf) -> list[TerminalValue]:
    return [each for each in dcf.terminals if npv_of(dcf.flows[-1]) in each.term.path]


def shift(dcf: Dcf, parts: list[Flow | TerminalValue], years: float) -> None:
    for each in parts:
        each.time += years
        each.weight *= dcf.factor(years)


def disagrees(typed: float, right: float) -> bool:
    """Whether a typed factor is off by more than rounding or cutting off its last digit explains."""
    decimals = len(f"{typed:.7f}".rstrip("0").partition(".")[2])
    return abs(typed - right) > max(10.0 ** -max(decimals, 2), 1e-4 * abs(right))
