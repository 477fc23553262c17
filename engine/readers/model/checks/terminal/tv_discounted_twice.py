"""The terminal value is discounted twice, or is built on the last flow's present value and discounted again.

Wrong: terminal = pv4*(1+g)/(r-g)
Right: terminal = flow4*(1+g)/(r-g)
"""

from typing import NamedTuple

from engine.readers.model.checks.terminal._shared import HALF_A_YEAR, by_time, is_on_time, move, years_late
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.terms import Term
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node


class _Discounting(NamedTuple):
    joined: Node
    factor: Node
    time: float


def check(dcf: Dcf) -> None:
    for terminals in by_time(dcf):
        terminal, last = terminals[0], dcf.flows[-1].time
        steps = [each for each in _discountings(terminal.term) if each.time > last - HALF_A_YEAR]
        while len(steps) > 1 and last > 1:
            if is_on_time(dcf, terminal) or years_late(dcf, terminal) <= last - HALF_A_YEAR:
                break
            extra, cell, message, fix = _extra_step(dcf, terminal.term, steps)
            steps.remove(extra)
            move(dcf, terminals, terminal.time - extra.time)
            dcf.fault("tv_discounted_twice", cell, message, fix)


def _discountings(term: Term) -> list[_Discounting]:
    """One for each factor that discounts the term, innermost first."""
    times: dict[tuple[Node, Node], float] = {}
    for each in term.discounts:
        if each.joined and each.factor:
            times[each.joined, each.factor] = times.get((each.joined, each.factor), 0) + each.time
    return [_Discounting(joined, factor, time) for (joined, factor), time in times.items()]


def _extra_step(dcf: Dcf, term: Term, steps: list[_Discounting]) -> tuple[_Discounting, Cell, str, str]:
    """The step that is one too many, with its cell, the message and the formula to suggest."""
    last, first = dcf.flows[-1], steps[0]
    of_flows = {mark for each in dcf.flow_terms for mark in each.marks}
    if term.spread and last.cell and first.joined in of_flows and first.joined in term.path:
        below = term.path[term.path.index(term.spread.joined) :]
        present_value = next((node for node in below if node in last.terms[0].path), first.joined)
        cell = dcf.cell_of(term.path, present_value)
        message = (
            "The terminal value is built on the present value of the last flow, and then discounted again."
        )
        return first, cell, message, dcf.rewritten(cell, {present_value: dcf.reference(last.cell, cell)})
    own = [step for step in steps if step.joined not in of_flows]
    extra = max(reversed(own or steps), key=lambda step: step.time)
    cell = dcf.cell_of(term.path, extra.joined)
    message = "The terminal value is already a present value here, and is discounted a second time."
    return extra, cell, message, dcf.rewritten(cell, {extra.factor: None}) if own else ""
