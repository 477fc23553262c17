"""Why the best valuation should not be taken without asking, and why none could be read."""

from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.ranking import drawbacks
from engine.readers.model.search import Candidate, Valuations
from engine.readers.model.spreadsheet.nodes import close

_MOST_EQUALS = 2  # Of so many equals the first is read, and the other is offered.


def reason_to_ask(found: Valuations, order: list[Candidate]) -> str:
    """Empty if the first of the `order` can be taken."""
    best = order[0]
    assert best.audit
    if best.in_grid or sum(drawbacks(each) == drawbacks(best) for each in order) > _MOST_EQUALS:
        return "The workbook holds several valuations, and none stands out."
    reaches_a_share = best.audit.model.per_share is not None
    if best.is_complete and (reaches_a_share or all(each.audit for each in best.wholes)):
        return ""
    if failure := obstacle(found, best):
        return failure + " Only a part of the valuation could be read."
    if best.is_complete:
        return ""
    others = [each for each in found.candidates if not each.marks <= best.marks and not each.in_grid]
    if best.audit.dcf.terminals:
        return _about_a_lone_perpetuity(best.audit.dcf, others)
    return _about_lone_flows(best.audit.dcf, others, reaches_a_share)


def _about_a_lone_perpetuity(dcf: Dcf, others: list[Candidate]) -> str:
    if (
        dcf.terminals[0].time
        or _use_its_rate(others, dcf)
        or labels.TERMINAL_VALUE.search(dcf.labels.of(dcf.home))
    ):
        return "The workbook has a terminal value, but no formula adds it to the discounted flows."
    return ""


def _about_lone_flows(dcf: Dcf, others: list[Candidate], reaches_a_share: bool) -> str:
    if any(each.capitalises for each in others) or _use_its_rate(others, dcf):
        return "The workbook discounts its flows, but no formula adds a terminal value to them."
    words = " ".join(dcf.labels.of(stage.cell) for stage in dcf.chain.stages)
    if not reaches_a_share and not labels.WORTH.search(words):
        return "The workbook discounts some flows, but nothing shows that they value a company."
    return ""


def _use_its_rate(others: list[Candidate], dcf: Dcf) -> bool:
    rates = (rate for each in others for term in each.timed for rate in term.rates)
    return any(close(rate.number, dcf.rate.number) for rate in rates)


def obstacle(found: Valuations, part: Candidate | None = None) -> str:
    """What stopped the reading of the largest valuation, or of the one that this is a part of."""
    book = found.workbook.book
    larger = part.wholes if part else [each for each in found.candidates if len(each.timed) > 2]
    if failed := [each for each in larger if each.why_not and not each.in_grid]:
        worst = max(failed, key=lambda each: len(each.timed))
        return f"The valuation in {book.address(worst.core)} cannot be read, because {worst.why_not}."
    users = (
        {user for cell in part.cells for user in found.workbook.dependents.of(cell)} if part else found.broken
    )
    for cell, why in found.broken.items():
        if cell in users and book.number(cell) is not None:
            return f"{book.address(cell)} cannot be read, because {why}."
    return ""
