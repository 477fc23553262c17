"""Every valuation in a workbook."""

from collections import defaultdict
from dataclasses import dataclass, field

from engine.errors import InputError
from engine.readers.model.audit import Audit, audit
from engine.readers.model.finding.claims import terms_of
from engine.readers.model.finding.error_values import error_cause
from engine.readers.model.finding.misreadings import Unfilled
from engine.readers.model.finding.terms import Term, timed_terms
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node

_SMALLEST_GRID = 4  # Three valuations side by side are cases. More are a sensitivity table.
_MOST_AUDITS = 80  # Keeps a workbook full of valuations quick to read.


@dataclass(eq=False)
class Candidate:
    """The cells that hold one set of discounted terms: a value, its equity, a share's value, their echoes."""

    marks: frozenset[Node]
    cells: dict[Cell, list[Term]]
    wholes: list["Candidate"] = field(default_factory=list)  # Those of which it is a part.
    in_grid: bool = False
    audit: Audit | None = None
    why_not: str = ""  # Why it has no audit.
    is_unfilled: bool = False

    @property
    def core(self) -> Cell:
        """The cell that first brings the terms together."""
        return min(self.cells, key=lambda cell: max(len(term.path) for term in self.cells[cell]))

    @property
    def timed(self) -> list[Term]:
        return timed_terms(self.cells[self.core])

    @property
    def capitalises(self) -> bool:
        return any(term.spread for term in self.timed)

    @property
    def is_complete(self) -> bool:
        return bool(self.audit and self.audit.dcf.flows and self.audit.dcf.terminals)


class Valuations:
    def __init__(self, workbook: TracedWorkbook) -> None:
        self.workbook = workbook
        self.broken: dict[Cell, str] = {}  # Cells downstream of some discounting that could not be followed.
        self.candidates = self._grouped_cells()
        _link_parts_to_wholes(self.candidates)
        self._audit_the_likeliest()

    def read(self, candidate: Candidate) -> Audit | None:
        if not candidate.audit and not candidate.why_not:
            try:
                candidate.audit = audit(self.workbook, candidate.cells)
            except Unreadable as why:
                candidate.why_not = error_cause(self.workbook, candidate.core) or str(why)
                candidate.is_unfilled = isinstance(why, Unfilled)
            except (ArithmeticError, LookupError, ValueError, RecursionError):
                # Any arithmetic can be a candidate, and one that is nonsense must not hide the others.
                candidate.why_not = "its form is not understood"
        return candidate.audit

    def read_per_share(self, candidate: Candidate, cell: Cell) -> Audit:
        """A readable candidate again, down to the one of its values per share that is in this cell."""
        assert candidate.audit
        try:
            return audit(self.workbook, candidate.cells, cell)
        except Unreadable as why:
            address = self.workbook.book.address(cell)
            raise InputError(f"{address} cannot be read, because {why}. Choose another cell.") from why

    def _grouped_cells(self) -> list[Candidate]:
        workbook = self.workbook
        groups: dict[frozenset[Node], dict[Cell, list[Term]]] = defaultdict(dict)
        for cell in workbook.live:
            try:
                terms = terms_of(workbook, cell)
            except Unreadable as why:
                self.broken[cell] = str(why)
                continue
            if marks := frozenset().union(*(term.marks for term in terms)):
                groups[marks][cell] = terms
        self.broken |= {
            cell: why for cell, why in workbook.graph.unexplained.items() if cell in workbook.live
        }
        return sorted((Candidate(*each) for each in groups.items()), key=lambda each: each.core)

    def _audit_the_likeliest(self) -> None:
        likely = [each for each in self.candidates if each.capitalises or len(each.timed) > 1]
        likely.sort(
            key=lambda each: (each.in_grid, bool(each.wholes), not each.capitalises, -len(each.timed))
        )
        likely = likely[:_MOST_AUDITS]
        for candidate in likely:
            if not (candidate.in_grid and any(each.is_complete and not each.in_grid for each in likely)):
                self.read(candidate)


def _link_parts_to_wholes(candidates: list[Candidate]) -> None:
    """The sum of the discounted flows is a part of the enterprise value, but not of a sensitivity table."""
    holders: dict[Node, set[Candidate]] = defaultdict(set)
    for candidate in candidates:
        for mark in candidate.marks:
            holders[mark].add(candidate)
    for candidate in candidates:
        rarest = sorted((holders[mark] for mark in candidate.marks), key=len)[:3]
        candidate.wholes = [each for each in set.intersection(*rarest) if candidate.marks < each.marks]
    _mark_grids(
        [each for each in candidates if not each.wholes and (each.capitalises or len(each.timed) > 2)]
    )
    for candidate in candidates:
        candidate.wholes = [each for each in candidate.wholes if not each.in_grid]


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
