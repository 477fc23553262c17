"""Every valuation in a workbook, and which of them is the workbook's own."""

import re
from collections import defaultdict
from dataclasses import dataclass, field

from engine.readers.model.audit import Audit, audit
from engine.readers.model.finding import labels
from engine.readers.model.finding.chain import settled
from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, close

_SMALLEST_GRID = 4
_MOST_AUDITS = 80
_BASE_CASE = re.compile(
    r"\bbase\b(?!.?year)|\bneutral\b|\bcentral\b|most likely|\bnormal\b|基准|中性", re.IGNORECASE
)
_OTHER_CASE = re.compile(
    r"\bbear|\bbull|\bworst|\bbest|pessimis|optimis|downside case|upside case|sensitiv", re.IGNORECASE
)


@dataclass(eq=False)
class Candidate:
    """The cells that hold one set of discounted terms: a value, its equity, a share's value, their echoes."""

    marks: frozenset[Node]
    cells: dict[Cell, list[Term]]
    wholes: list["Candidate"] = field(default_factory=list)  # Those of which it is a part.
    in_grid: bool = False
    found: Audit | None = None
    why_not: str = ""

    @property
    def core(self) -> Cell:
        return min(self.cells, key=lambda cell: max(len(term.path) for term in self.cells[cell]))

    @property
    def timed(self) -> list[Term]:
        return [term for term in self.cells[self.core] if term.is_timed]

    @property
    def capitalises(self) -> bool:
        return any(term.spread for term in self.timed)

    @property
    def is_complete(self) -> bool:
        return bool(self.found and self.found.ledger.flows and self.found.ledger.terminals)


@dataclass
class Search:
    w: Workbook
    candidates: list[Candidate]
    broken: dict[Cell, str]  # Cells downstream of some discounting that could not be followed.

    def read(self, candidate: Candidate) -> Audit | None:
        if not candidate.found and not candidate.why_not:
            try:
                candidate.found = audit(self.w, candidate.cells)
            except Unreadable as why:
                candidate.why_not = str(why)
            except (ArithmeticError, LookupError, ValueError, RecursionError):
                # Any arithmetic can be a candidate, and one that is nonsense must not hide the others.
                candidate.why_not = "its form is not understood"
        return candidate.found


def search(w: Workbook) -> Search:
    groups: dict[frozenset[Node], dict[Cell, list[Term]]] = defaultdict(dict)
    broken = {}
    for cell in w.live:
        try:
            terms = settled(w, cell)
        except Unreadable as why:
            broken[cell] = str(why)
            continue
        if marks := frozenset().union(*(term.marks for term in terms)):
            groups[marks][cell] = terms
    broken |= {cell: why for cell, why in w.graph.unexplained.items() if cell in w.live}
    candidates = sorted((Candidate(*each) for each in groups.items()), key=lambda each: each.core)
    holders: dict[Node, set[Candidate]] = defaultdict(set)
    for candidate in candidates:
        for mark in candidate.marks:
            holders[mark].add(candidate)
    for candidate in candidates:
        wholes = set.intersection(*sorted((holders[mark] for mark in candidate.marks), key=len)[:3])
        candidate.wholes = [each for each in wholes if candidate.marks < each.marks]
    _mark_grids(
        [each for each in candidates if not each.wholes and (each.capitalises or len(each.timed) > 2)]
    )
    for candidate in candidates:
        candidate.wholes = [each for each in candidate.wholes if not each.in_grid]

    found = Search(w, candidates, broken)
    likely = [each for each in candidates if each.capitalises or len(each.timed) > 1]
    likely.sort(key=lambda each: (each.in_grid, bool(each.wholes), not each.capitalises, -len(each.timed)))
    for candidate in likely[:_MOST_AUDITS]:
        if not (
            candidate.in_grid and any(each.is_complete and not each.in_grid for each in likely[:_MOST_AUDITS])
        ):
            found.read(candidate)
    return found


def _mark_grids(candidates: list[Candidate]) -> None:
    """A sensitivity table repeats a valuation in a block of neighbouring cells."""
    waiting = {each.core: each for each in candidates}
    while waiting:
        block = [waiting.popitem()]
        for cell, candidate in block:
            for beside in (cell.moved(step, way) for step in (ACROSS, DOWN) for way in (1, -1)):
                if beside in waiting and len(waiting[beside].timed) == len(candidate.timed):
                    block.append((beside, waiting.pop(beside)))
        for _, candidate in block:
            candidate.in_grid = len(block) >= _SMALLEST_GRID


def ranked(found: Search) -> list[Candidate]:
    """The readable valuations, best first, without repeats and without the parts of a readable one."""
    readable = [each for each in found.candidates if each.found]
    whole = [each for each in readable if each.is_complete or not any(other.found for other in each.wholes)]
    whole = [each for each in whole if not any(_continues(each, other) for other in each.wholes)]
    if any(each.is_complete and not each.in_grid for each in whole):
        whole = [
            each
            for each in whole
            if each.is_complete or (each.capitalises and each.found and each.found.model.per_share)
        ]
    kept: list[Candidate] = []
    for candidate in sorted(whole, key=lambda each: rank(found.w, each)):
        if not any(_same_result(candidate, other) for other in kept):
            kept.append(candidate)
    return kept


def _continues(part: Candidate, whole: Candidate) -> bool:
    """The same valuation at an earlier date, or with more of its years."""
    return bool(part.found and whole.found and len(whole.found.ledger.flows) > len(part.found.ledger.flows))


def _same_result(one: Candidate, other: Candidate) -> bool:
    values = [each.found.model.value for each in (one, other) if each.found]
    return values[0] is not None and values[1] is not None and close(values[0], values[1], 1e-7)


def rank(w: Workbook, candidate: Candidate) -> tuple[int, ...]:
    assert candidate.found
    ledger = candidate.found.ledger
    words = " ".join(
        [w.book.sheets[ledger.home.sheet].name, w.labels.of(ledger.home), w.labels.title(ledger.home)]
    )
    own_cells = [cell for each in ledger.terminals for cell in each.term.cells if cell != ledger.home]
    return (
        candidate.in_grid,
        0 if candidate.is_complete else 1 if ledger.terminals else 2,
        w.book.sheets[ledger.home.sheet].hidden,
        not ledger.value_cell,
        any(other.found and other.found.ledger.value_cell for other in candidate.wholes),
        candidate.found.model.per_share is None,
        not own_cells,
        bool(_OTHER_CASE.search(words)) - bool(_BASE_CASE.search(words)),
        not ledger.perpetuity,
        not ledger.items,
    )


def doubt(found: Search, order: list[Candidate]) -> str:
    """Why the best candidate should not be taken without asking; empty if it should."""
    best, w = order[0], found.w
    assert best.found
    ledger = best.found.ledger
    if best.in_grid or len([each for each in order if rank(w, each) == rank(w, best)]) > 2:
        return "The workbook holds several valuations, and none stands out."
    if best.is_complete and (
        best.found.model.per_share is not None or all(each.found for each in best.wholes)
    ):
        return ""
    if failure := trouble(found, best):
        return failure + " Only a part of the valuation could be read."
    if best.is_complete:
        return ""
    others = [each for each in found.candidates if not each.marks <= best.marks and not each.in_grid]
    if ledger.terminals:
        rate = ledger.rate.number
        rivals = [
            t for each in others for t in each.timed if any(close(d.rate.number, rate) for d in t.discounts)
        ]
        if ledger.terminals[0].time or rivals or labels.TERMINAL_VALUE.search(w.labels.of(ledger.home)):
            return "The workbook has a terminal value, but no formula adds it to the discounted flows."
        return ""
    words = " ".join(w.labels.of(stage.cell) for stage in ledger.chain.stages)
    rate = ledger.rate.number
    if any(
        each.capitalises or any(close(d.rate.number, rate) for t in each.timed for d in t.discounts)
        for each in others
    ):
        return "The workbook discounts its flows, but no formula adds a terminal value to them."
    if best.found.model.per_share is None and not labels.WORTH.search(words):
        return "The workbook discounts some flows, but nothing shows that they value a company."
    return ""


def trouble(found: Search, part: Candidate | None = None) -> str:
    """What stopped the reading of the largest valuation, or of the one that this is a part of."""
    address = found.w.book.address
    failed = [
        each for each in (part.wholes if part else found.candidates) if each.why_not and not each.in_grid
    ]
    failed = [each for each in failed if part or len(each.timed) > 2]
    if failed:
        worst = max(failed, key=lambda each: len(each.timed))
        return f"The valuation in {address(worst.core)} cannot be read, because {worst.why_not}."
    users = {user for cell in part.cells for user in found.w.dependents.of(cell)} if part else found.broken
    numeric = (c for c in found.broken if c in users and found.w.book.number(c) is not None)
    if cell := next(numeric, None):
        return f"{address(cell)} cannot be read, because {found.broken[cell]}."
    return ""
