"""What the headings over the flows say about their years."""

import re

from engine.readers.model.finding.dates import SERIAL_DATES
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import direction, npv_of
from engine.readers.model.spreadsheet.book import Value
from engine.readers.model.spreadsheet.nodes import close

_YEAR_ZERO = re.compile(r"\W*(year|yr|y|t|period|fy)?\W*0\W*|.*\b(base|initial)\b.*", re.IGNORECASE)
_YEAR_ONE = re.compile(r"\W*(year|yr|y|t|period|fy)?\W*1\W*", re.IGNORECASE)
ACTUAL = re.compile(r".*\d ?\(?a\)?|\W*actuals?\W*", re.IGNORECASE)
ESTIMATE = re.compile(r".*\d ?\(?[efp]\)?|\W*(forecast|project|estimat).*", re.IGNORECASE)


def starts_at_year_zero(dcf: Dcf) -> bool:
    """Whether the headings mark the first flow as today's or last year's, and the second as to come."""
    headings = _first_three_headings(dcf)
    if any(_names_year_zero(one, two) for one, two, _ in headings):
        return True
    counts_from_zero = any(one in (0, None) and (two, three) == (1, 2) for one, two, three in headings)
    return counts_from_zero and not _zero_is_a_forecast_year(dcf, headings)


def _first_three_headings(dcf: Dcf) -> list[list[Value]]:
    step, (first, second) = direction(dcf.flows), dcf.flows[:2]
    if not (step and first.cell and second.cell):
        return []
    lines = zip(dcf.workbook.origins(first.cell), dcf.workbook.origins(second.cell), strict=False)
    return [each for one, two in lines for each in dcf.labels.headings([one, two, two.moved(step)], step)]


def _names_year_zero(one: Value, two: Value) -> bool:
    """As "Year 0, Year 1" and "2025A, 2026E" do."""
    if not isinstance(one, str) or _YEAR_ZERO.fullmatch(str(two)) or ACTUAL.fullmatch(str(two)):
        return False
    if _YEAR_ZERO.fullmatch(one) and (two == 1 or _YEAR_ONE.fullmatch(str(two)) or "base" in one.lower()):
        return True
    return bool(ACTUAL.fullmatch(one) and (ESTIMATE.fullmatch(str(two)) or isinstance(two, float)))


def _zero_is_a_forecast_year(dcf: Dcf, headings: list[list[Value]]) -> bool:
    """Some templates count their forecast from zero. Then the terminal value or other headings say so."""
    outside_npv = [each for each in dcf.terminals if npv_of(dcf.flows[0]) not in each.term.path]
    if outside_npv and (spare_years := len(dcf.flows) - outside_npv[0].time) < 1.5:
        return not close(spare_years, 1)
    return any(
        (one, two) == (1, 2) or ESTIMATE.fullmatch(str(one)) or _are_year_ends(one, two)
        for one, two, _ in headings
    )


def _are_year_ends(one: Value, two: Value) -> bool:
    if not (isinstance(one, float) and isinstance(two, float)):
        return False
    return one > SERIAL_DATES.start and two - one in (365, 366)
