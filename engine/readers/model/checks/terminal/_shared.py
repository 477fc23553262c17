"""What several checks of the terminal value's timing need."""

from engine.display import exact
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS, direction, is_mid_year
from engine.readers.model.finding.terminals import PerpetuityValue, TerminalValue
from engine.readers.model.finding.terms import Discount
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node, close, raised
from engine.readers.model.spreadsheet.rewrite import ITSELF

HALF_A_YEAR = 0.51  # With room for a leap day.


def by_time(dcf: Dcf) -> list[list[TerminalValue]]:
    """The terminal values after a forecast. The halves of a blend share a formula, and so one fault."""
    groups: list[list[TerminalValue]] = []
    for terminal in dcf.terminals if dcf.flows else []:
        if groups and close(groups[-1][0].time, terminal.time):
            groups[-1].append(terminal)
        else:
            groups.append([terminal])
    return groups


def years_late(dcf: Dcf, terminal: TerminalValue) -> float:
    """How much longer it is discounted than the last flow."""
    return terminal.time - dcf.flows[-1].time


def to_year_end(dcf: Dcf) -> float:
    """The time from the last flow to the end of its year."""
    return 0.5 if is_mid_year(dcf.flows) else 0.0


def is_on_time(dcf: Dcf, terminal: TerminalValue) -> bool:
    return -LEAP_DAYS < years_late(dcf, terminal) < 1 - LEAP_DAYS


def is_a_year_late(dcf: Dcf, terminal: TerminalValue) -> bool:
    return 1 - LEAP_DAYS <= years_late(dcf, terminal) < 1 + to_year_end(dcf) + LEAP_DAYS


def stands_on_last_flow(dcf: Dcf, terminal: TerminalValue) -> bool:
    """Whether it is grown from the last flow, or the line of flows ends there or with a terminal year."""
    last, step = dcf.flows[-1], direction(dcf.flows)
    if not step or not last.cell:
        return False
    if isinstance(terminal, PerpetuityValue) and close(terminal.next_flow, last.amount * (1 + terminal.g)):
        return True
    return not dcf.book.number(last.cell.moved(step, 2)) and len(dcf.flows) > 2


def weight_at(dcf: Dcf, time: float) -> float:
    """The last flow's discount factor, carried on to this time."""
    last, discounts = dcf.flows[-1], _last_discounts(dcf)
    rate = dcf.rate if dcf.has_one_rate or not discounts else discounts[-1].rate
    return last.weight * raised(1 + rate.number, last.time - time)


def move(dcf: Dcf, terminals: list[TerminalValue], time: float) -> None:
    for terminal in terminals:
        terminal.time, terminal.weight = time, weight_at(dcf, time)


def discounting(dcf: Dcf, cell: Cell, time: float) -> str:
    """What to write after an amount, to discount it as the last flow is."""
    discounts = [] if dcf.has_one_rate else _last_discounts(dcf)
    if discounts and (factor := discounts[0].factor) and factor.cell:
        return ("*" if factor.number < 1 else "/") + dcf.write(factor, cell)
    if len(discounts) == 1:
        return f"/(1+{dcf.write(discounts[0].rate, cell)})^{exact(time)}"
    return "/" + dcf.compounded(cell, time)


def main_discount(terminal: TerminalValue) -> Discount:
    return max(terminal.term.discounts, key=lambda each: each.time)


def rediscounted(dcf: Dcf, terminal: TerminalValue, more_years: float) -> tuple[Cell, str]:
    """The formula that discounts the terminal value, at r and for so many more years."""
    discount = main_discount(terminal)
    joined = discount.joined or terminal.term.path[-1]
    cell = dcf.cell_of(terminal.term.path, joined)
    if not discount.factor or any(joined in term.marks for term in dcf.flow_terms):
        return cell, ""
    own = [each for each in terminal.term.discounts if each.joined is discount.joined]
    years = sum(each.time for each in own) + more_years
    if not dcf.has_one_rate and not close(years, dcf.flows[-1].time):
        return cell, ""
    dropped: dict[Node, str | None] = {each.factor: None for each in own if each.factor}
    return cell, dcf.rewritten(cell, dropped | {joined: ITSELF + discounting(dcf, cell, years)})


def _last_discounts(dcf: Dcf) -> list[Discount]:
    return [each for term in dcf.flows[-1].terms[:1] for each in term.discounts]
