"""Why the best valuation should not be taken without asking, and why none could be read."""

from difflib import get_close_matches

from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.error_values import error_cause
from engine.readers.model.finding.flows import step_between
from engine.readers.model.finding.headings import is_headed_estimate
from engine.readers.model.finding.perpetuity import base_of
from engine.readers.model.ranking import drawbacks
from engine.readers.model.search import Candidate, Valuations
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell
from engine.readers.model.spreadsheet.nodes import close

_MOST_EQUALS = 2  # Of so many equals the first is read, and the other is offered.
_MISSPELT = 0.85  # How alike difflib finds "termnal" and "terminal", and not "internal".
_SHORTEST_FORECAST = 3


def reason_to_ask(found: Valuations, order: list[Candidate]) -> str:
    """Empty if the first of the `order` can be taken."""
    best = order[0]
    assert best.audit
    dcf, equals = best.audit.dcf, [each for each in order if drawbacks(each) == drawbacks(best)]
    is_singled_out = len(equals) == 1 and not drawbacks(best).not_quoted
    if len(equals) > _MOST_EQUALS or (best.in_grid and not is_singled_out):
        return "The workbook holds several valuations, and none stands out."
    if why := missing_parts(found, best):
        return why
    if dcf.chain.is_guess and len(dcf.chain.rivals) >= _MOST_EQUALS:
        return "The valuation gives several values per share, and no summary points to one."
    return " ".join(dcf.warnings)


def missing_parts(found: Valuations, best: Candidate) -> str:
    """Why the candidate may be only a part of the workbook's valuation."""
    assert best.audit
    reaches_a_share = best.audit.model.per_share is not None
    if best.is_complete and (reaches_a_share or all(each.audit for each in best.wholes)):
        return ""
    if failure := _obstacle(found, best):
        return failure + " Only a part of the valuation could be read."
    if best.is_complete:
        return ""
    others = [each for each in found.candidates if not each.marks <= best.marks and not each.in_grid]
    if best.audit.dcf.terminals:
        return _about_a_lone_perpetuity(best.audit.dcf, others)
    return _about_lone_flows(best.audit.dcf, others, reaches_a_share)


def _about_a_lone_perpetuity(dcf: Dcf, others: list[Candidate]) -> str:
    """It is the whole of a Gordon model, or the terminal value of a DCF that never adds it."""
    words = dcf.labels.of(dcf.home)
    is_named = labels.TERMINAL_VALUE.search(words) or get_close_matches(
        "terminal", words.lower().split(), 1, _MISSPELT
    )
    if dcf.terminals[0].time or _use_its_rate(others, dcf) or is_named or _ends_a_forecast(dcf):
        return (
            f"The workbook has a terminal value, in {dcf.book.address(dcf.home)}, but no formula adds it to "
            "the discounted flows."
        )
    return ""


def _ends_a_forecast(dcf: Dcf) -> bool:
    """Whether its flow ends a line that is headed as a forecast, or that a present value adds up."""
    base = base_of(dcf, dcf.perpetuity)[0] if dcf.perpetuity else None
    for cell in dcf.graph.cells(base) if base else []:
        for step in (ACROSS, DOWN):
            line = [cell.moved(step, -back) for back in reversed(range(_SHORTEST_FORECAST))]
            if all(dcf.book.number(each) for each in line) and _is_a_forecast(dcf, line):
                return True
    return False


def _is_a_forecast(dcf: Dcf, line: list[Cell]) -> bool:
    totals = set.intersection(*({*dcf.workbook.dependents.of(cell)} for cell in line))
    is_valued = any(labels.DISCOUNTED.search(dcf.labels.of(cell)) for cell in totals)
    return is_valued or is_headed_estimate(dcf, line[0], step_between(line[0], line[1]) or ACROSS)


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


def why_none_was_read(found: Valuations) -> str:
    if unfilled := [each for each in found.candidates if each.is_unfilled]:
        return (
            f"The workbook looks like an empty template: the flows behind "
            f"{found.workbook.book.address(unfilled[-1].core)} are zero, or only "
            "stand in for errors. Fill in "
            "its inputs, and save it."
        )
    if why := _obstacle(found) or _error_in_discounting(found):
        return f"{why} Correct it, or enter the inputs by hand."
    if found.workbook.cut_short:
        return (
            "The workbook has too many formulas to follow. Copy the valuation's sheets into a new workbook."
        )
    return (
        "No valuation was found: no formula with a saved result adds up "
        "discounted flows or divides by r − g. "
        "Check that the inputs are filled in."
    )


def _obstacle(found: Valuations, part: Candidate | None = None) -> str:
    """What stopped the reading of the largest valuation, or of the one that this is a part of."""
    larger = part.wholes if part else [each for each in found.candidates if len(each.timed) > 2]
    if failed := [each for each in larger if each.why_not and not each.in_grid]:
        worst = max(failed, key=lambda each: len(each.timed))
        return (
            f"The valuation in {found.workbook.book.address(worst.core)} cannot be "
            f"read, because {worst.why_not}."
        )
    return _broken_formula(found, part)


def _broken_formula(found: Valuations, part: Candidate | None) -> str:
    workbook = found.workbook
    users = {user for cell in part.cells for user in workbook.dependents.of(cell)} if part else found.broken
    for cell, why in found.broken.items():
        if cell in users and workbook.book.number(cell) is not None:
            return (
                f"{workbook.book.address(cell)} cannot be read, because {error_cause(workbook, cell) or why}."
            )
    return ""


def _error_in_discounting(found: Valuations) -> str:
    """Where r itself is an error, nothing is recognised as discounting."""
    workbook = found.workbook
    for cell in workbook.suspects:
        if labels.DISCOUNTED.search(workbook.labels.of(cell)) and (cause := error_cause(workbook, cell)):
            return f"{workbook.book.address(cell)} cannot be read, because {cause}."
    return ""
