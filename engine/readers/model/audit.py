"""One candidate, from its cells to a checked model: assemble, check, and propose the corrected inputs."""

import math
from dataclasses import dataclass

from engine.display import money
from engine.readers.model.cells_read import cells_read
from engine.readers.model.checks.listing import CHECKS
from engine.readers.model.company import is_a_share
from engine.readers.model.finding.assembly import assemble
from engine.readers.model.finding.chain import follow
from engine.readers.model.finding.dcf import ROUNDING, Dcf
from engine.readers.model.finding.misreadings import refuse_misreadings, refuse_unfilled
from engine.readers.model.finding.terms import Term, timed_terms
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.proposal import propose
from engine.readers.model.results import Model
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import close


@dataclass(frozen=True)
class Audit:
    model: Model
    dcf: Dcf


def audit(
    workbook: TracedWorkbook, cells: dict[Cell, list[Term]], per_share_cell: Cell | None = None
) -> Audit:
    """Raises Unreadable unless the cells hold a valuation that adds up to their saved values."""
    refuse_unfilled(workbook.graph, [term for terms in cells.values() for term in timed_terms(terms)])
    dcf = assemble(workbook, follow(workbook, cells, per_share_cell))
    refuse_misreadings(dcf)
    value = dcf.graph.node(dcf.value_cell).number if dcf.value_cell else dcf.value
    per_share = dcf.graph.node(dcf.chain.last.cell).number if dcf.chain.shares or is_a_share(dcf) else None
    _note_difference(dcf, value)
    while len(dcf.flows) > 1 and not dcf.flows[0].amount and not dcf.flows[0].time:
        del dcf.flows[0]  # The zero that gives XNPV() its valuation date.
    for each in CHECKS:
        each.check(dcf)
    assumptions = propose(dcf)
    used = f"Read the valuation in {dcf.book.address(dcf.home)}."
    model = Model(
        _finite(value),
        _finite(per_share),
        assumptions,
        dcf.faults,
        dcf.notes,
        cells_read(dcf),
        used,
        warnings=dcf.warnings,
    )
    return Audit(model, dcf)


def _note_difference(dcf: Dcf, saved: float) -> None:
    if not dcf.value_cell or close(saved, dcf.value, ROUNDING):
        return
    where, terms = dcf.book.address(dcf.value_cell), dcf.workbook.expansion.of_cell(dcf.value_cell)
    if close(sum(term.value for term in terms), dcf.value):
        dcf.notes.append(f"The workbook rounds on the way to {where}. Unrounded, it is {money(dcf.value)}.")
    else:
        dcf.notes.append(
            f"{where} includes part of the bridge to equity. Before that, the value is {money(dcf.value)}."
        )


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None
