"""The yearly flows among a valuation's terms, and where they lie on the sheet."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import Cell, Step
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, close

_WIDEST_STEP = 3  # Years may stand this many columns apart, with spacers between.
LEAP_DAYS = 0.02  # Leap days and rounded stubs move a date by this much of a year.


@dataclass
class Flow:
    """It adds `amount` × `weight` to the value. The checks correct the figures in place."""

    amount: float
    time: float
    weight: float  # The discount factor.
    cell: Cell | None = None
    terms: list[Term] = field(default_factory=list)
    typed_in: Cell | None = None  # Where its factor or its present value is a typed number.


def step_between(one: Cell, other: Cell) -> Step | None:
    step = other.row - one.row, other.column - one.column
    return step if one.sheet == other.sheet and 0 in step and 0 < abs(sum(step)) <= _WIDEST_STEP else None


def in_line(one: Cell, other: Cell) -> bool:
    return one.sheet == other.sheet and (one.row == other.row or one.column == other.column)


def same_year(one: Cell, other: Cell, step: Step) -> bool:
    """Whether two cells share a column, or a row where the years run down."""
    return one.sheet == other.sheet and (one.column == other.column if step[1] else one.row == other.row)


def direction(flows: list[Flow]) -> Step | None:
    """The way that the years run."""
    cells = [flow.cell for flow in flows if flow.cell]
    steps = Counter(step for one, other in pairwise(cells) if (step := step_between(one, other)))
    return steps.most_common(1)[0][0] if steps else None


def is_mid_year(flows: list[Flow]) -> bool:
    """With or without a stub, which halves the first period instead."""
    if len(flows) == 1:
        return close(flows[0].time, 0.5)
    first, second = flows[0].time, flows[1].time
    return first < (1 + LEAP_DAYS) / 2 and abs(second - 2 * first - 0.5) < LEAP_DAYS


def npv_of(flow: Flow) -> Node | None:
    """The NPV() that discounts it."""
    return next((node for term in flow.terms[:1] for node in term.path if node.function == "NPV"), None)


def gather(workbook: TracedWorkbook, terms: list[Term]) -> list[Flow]:
    """One flow for each date, in order. Cells of one line that share a date stay apart, as a mistake."""
    _refuse_repeats(workbook, terms)
    flows = [
        Flow(term.amount, term.time, term.weight, cell, [term], typed_factor(term))
        for term, cell in zip(terms, _flow_cells(workbook, terms), strict=True)
    ]
    by_cell = _merged(flows, lambda flow: (flow.cell, _timing(flow)))
    if len({flow.time for flow in by_cell}) < len(by_cell) and _are_one_line(by_cell):
        return sorted(by_cell, key=lambda flow: flow.cell or ())
    return sorted(_merged(by_cell, _timing), key=lambda flow: flow.time)


def _flow_cells(workbook: TracedWorkbook, terms: list[Term]) -> list[Cell | None]:
    cells = [workbook.first_cell(term.lead) for term in terms]
    if len(set(cells)) == 1 and len({term.time for term in terms}) > 1:
        return [None] * len(terms)  # Every year is grown from one cell, inside its discounting formula.
    if cells and (last := cells[-1]):
        # Where the last flow was taken out of a row of totals, the others are shown in its own row.
        beside = [[c for c in workbook.graph.cells(term.lead) if in_line(c, last)] for term in terms]
        if all(beside):
            return [each[0] for each in beside]
    return cells


def _timing(flow: Flow) -> tuple[float, float]:
    return round(flow.time, 6), round(flow.weight, 9)


def _are_one_line(flows: list[Flow]) -> bool:
    cells = sorted(flow.cell for flow in flows if flow.cell)
    steps = {step_between(one, other) for one, other in pairwise(cells)}
    return len(cells) == len(flows) > 2 and len(steps) == 1 and None not in steps


def _refuse_repeats(workbook: TracedWorkbook, terms: list[Term]) -> None:
    """Halves of a blend may share a flow. Whole copies of it come from a formula that was pasted."""
    copies: dict[tuple[Cell, float], list[Term]] = {}
    for term in terms:
        if term.amount and close(term.amount, term.lead.number) and term.lead.cell:
            copies.setdefault((term.lead.cell, term.time), []).append(term)
    for (cell, _), found in copies.items():
        if len(found) > 1:
            users = sorted(
                {each for term in found for each in term.cells}
                - set.intersection(*({*t.cells} for t in found))
            )
            where = f", from {workbook.book.address(users[0])} onwards" if users else ""
            raise Unreadable(f"it counts the flow in {workbook.book.address(cell)} {len(found)} times{where}")


def typed_factor(term: Term) -> Cell | None:
    return next((each.typed_in for each in term.discounts if each.typed_in), None)


def _merged(flows: list[Flow], key: Callable[[Flow], object]) -> list[Flow]:
    found: dict[object, Flow] = {}
    for flow in sorted(flows, key=lambda each: -abs(each.amount)):
        if (first := found.setdefault(key(flow), flow)) is not flow:
            first.amount += flow.amount
            first.terms += flow.terms
    return list(found.values())


def places(workbook: TracedWorkbook, term: Term) -> list[Cell]:
    """Every cell that the term passes through or repeats."""
    return [*term.cells, *workbook.graph.cells(term.lead)]


def cells_beyond(workbook: TracedWorkbook, near: Flow, far: Flow) -> list[Cell]:
    """The next cell of each line that runs from `far` through `near`: flows, present values and so on."""
    if not (near.terms and far.terms):
        return []
    return [
        cell.moved(step)
        for cell in places(workbook, near.terms[0])
        for other in places(workbook, far.terms[0])
        if (step := step_between(other, cell))
    ]
