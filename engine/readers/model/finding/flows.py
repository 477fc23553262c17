"""The yearly flows among a valuation's terms, and where they lie on the sheet."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.spreadsheet.book import Cell, Step
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import close


@dataclass
class Flow:
    """It adds `amount` × `weight` to the value. The audit mends the figures in place."""

    amount: float
    time: float
    weight: float
    cell: Cell | None = None
    terms: list[Term] = field(default_factory=list)
    typed_in: Cell | None = None  # Where its factor or its present value is a typed number.


def step_between(one: Cell, other: Cell) -> Step | None:
    step = other.row - one.row, other.column - one.column
    return step if one.sheet == other.sheet and 0 in step and 0 < abs(sum(step)) <= 3 else None


def in_line(one: Cell, other: Cell) -> bool:
    return one.sheet == other.sheet and (one.row == other.row or one.column == other.column)


def direction(flows: list[Flow]) -> Step | None:
    """The way that the years run."""
    cells = [flow.cell for flow in flows if flow.cell]
    steps = Counter(step for one, other in pairwise(cells) if (step := step_between(one, other)))
    return steps.most_common(1)[0][0] if steps else None


def gather(w: Workbook, terms: list[Term]) -> list[Flow]:
    """One flow for each date, in order. Cells of one line that share a date stay apart, as a mistake."""
    leads = [next(iter(w.graph.cells(term.lead)), None) for term in terms]
    if len(set(leads)) == 1 and len({term.time for term in terms}) > 1:
        leads = [None] * len(terms)  # Every year is grown from one cell, inside its discounting formula.
    elif leads and (last := leads[-1]):
        # Where the last flow was taken out of a row of totals, the others are shown in its own row.
        beside = [[c for c in w.graph.cells(term.lead) if in_line(c, last)] for term in terms]
        leads = [cells[0] for cells in beside] if all(beside) else leads
    _refuse_repeats(w, terms)
    flows = [
        Flow(term.amount, term.time, term.weight, lead, [term], _typed_in(term))
        for term, lead in zip(terms, leads, strict=True)
    ]
    by_cell = _merged(flows, lambda flow: (flow.cell, round(flow.time, 6), round(flow.weight, 9)))
    cells = sorted(flow.cell for flow in by_cell if flow.cell)
    steps = {step_between(one, other) for one, other in pairwise(cells)}
    times = [flow.time for flow in by_cell]
    if (
        len(cells) == len(by_cell) > 2
        and len(steps) == 1
        and None not in steps
        and len(set(times)) < len(times)
    ):
        return sorted(by_cell, key=lambda flow: flow.cell or cells[0])
    return sorted(
        _merged(by_cell, lambda flow: (round(flow.time, 6), round(flow.weight, 9))), key=lambda f: f.time
    )


def _refuse_repeats(w: Workbook, terms: list[Term]) -> None:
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
            where = f", from {w.book.address(users[0])} onwards" if users else ""
            raise Unreadable(f"it counts the flow in {w.book.address(cell)} {len(found)} times{where}")


def _typed_in(term: Term) -> Cell | None:
    return next((each.typed_in for each in term.discounts if each.typed_in), None)


def _merged(flows: list[Flow], key: Callable[[Flow], object]) -> list[Flow]:
    found: dict[object, Flow] = {}
    for flow in sorted(flows, key=lambda each: -abs(each.amount)):
        if (first := found.setdefault(key(flow), flow)) is not flow:
            first.amount += flow.amount
            first.terms += flow.terms
    return list(found.values())


def places(w: Workbook, term: Term) -> list[Cell]:
    """Every cell that the term passes through or repeats."""
    return [*term.cells, *w.graph.cells(term.lead)]


def beyond(w: Workbook, near: Flow, far: Flow, years: int = 1) -> list[Cell]:
    """The cells that continue each line from `far` through `near`, which are `years` apart."""
    if not (near.terms and far.terms):
        return []
    found = []
    for cell in places(w, near.terms[0]):
        for other in places(w, far.terms[0]):
            if (step := step_between(other, cell)) and not sum(step) % years:
                found.append(cell.moved((step[0] // years, step[1] // years)))
    return found
