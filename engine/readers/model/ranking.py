"""Which of a workbook's valuations is its own."""

import re
from typing import NamedTuple

from engine.readers.model.search import Candidate, Valuations
from engine.readers.model.spreadsheet.nodes import close

_MOST_OFFERED = 20
_BASE_CASE = re.compile(
    r"\bbase\b(?!.?year)|\bneutral\b|\bcentral\b|most likely|\bnormal\b|基准|中性", re.IGNORECASE
)
_OTHER_CASE = re.compile(
    r"\bbear|\bbull|\bworst|\bbest|pessimis|optimis|downside case|upside case|sensitiv", re.IGNORECASE
)


class Drawbacks(NamedTuple):
    """What speaks against a valuation, weightiest first. The one with the least is read."""

    in_grid: bool
    no_terminal_value: bool
    no_flows: bool
    on_hidden_sheet: bool
    no_value_cell: bool
    part_of_another: bool
    no_value_per_share: bool
    no_terminal_cell: bool
    side_case: int  # 1 for a bull or a bear case, and -1 for the base case.
    no_perpetuity: bool
    no_bridge: bool
    not_quoted: bool  # By a summary.


def drawbacks(candidate: Candidate) -> Drawbacks:
    assert candidate.audit
    dcf = candidate.audit.dcf
    sheet = dcf.book.sheets[dcf.home.sheet]
    words = " ".join([sheet.name, dcf.labels.of(dcf.home), dcf.labels.title(dcf.home)])
    return Drawbacks(
        in_grid=candidate.in_grid,
        no_terminal_value=not dcf.terminals,
        no_flows=not dcf.flows,
        on_hidden_sheet=sheet.hidden,
        no_value_cell=not dcf.value_cell,
        part_of_another=any(other.audit and other.audit.dcf.value_cell for other in candidate.wholes),
        no_value_per_share=candidate.audit.model.per_share is None,
        no_terminal_cell=all(cell == dcf.home for each in dcf.terminals for cell in each.term.cells),
        side_case=bool(_OTHER_CASE.search(words)) - bool(_BASE_CASE.search(words)),
        no_perpetuity=not dcf.perpetuity,
        no_bridge=not dcf.items,
        not_quoted=not dcf.workbook.is_quoted(dcf.chain.last.cell),
    )


def ranked(found: Valuations) -> list[Candidate]:
    """The readable valuations, best first, without repeats and without the parts of a readable one."""
    whole = [each for each in found.candidates if each.audit and not _is_a_part(each)]
    if any(each.is_complete and not each.in_grid for each in whole):
        whole = [each for each in whole if each.is_complete or _is_gordon_per_share(each)]
    kept: list[Candidate] = []
    for candidate in sorted(whole, key=drawbacks):
        if not any(_same_result(candidate, other) for other in kept):
            kept.append(candidate)
    return kept[:_MOST_OFFERED]


def _is_a_part(candidate: Candidate) -> bool:
    """A complete one is a part only of the same valuation at an earlier date, or with more of its years."""
    assert candidate.audit
    dcf, wholes = candidate.audit.dcf, [each.audit.dcf for each in candidate.wholes if each.audit]
    if dcf.has_fault("tv_omitted"):
        # Another formula may add it after all, unless all of those use the other method.
        same_method = any(bool(each.perpetuity) == bool(dcf.perpetuity) for each in wholes)
        return same_method or len(wholes) < len(candidate.wholes)
    if not candidate.is_complete:
        return bool(wholes)
    return any(each.flows_as_built > dcf.flows_as_built for each in wholes)


def _is_gordon_per_share(candidate: Candidate) -> bool:
    return bool(candidate.capitalises and candidate.audit and candidate.audit.model.per_share)


def _same_result(one: Candidate, other: Candidate) -> bool:
    values = [each.audit.model.value for each in (one, other) if each.audit]
    return values[0] is not None and values[1] is not None and close(values[0], values[1], 1e-7)
