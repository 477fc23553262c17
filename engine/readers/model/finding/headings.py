"""What the headings over the flows say about their years."""

import re

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import direction, npv_of
from engine.readers.model.finding.labels import SERIAL_DATES
from engine.readers.model.spreadsheet.book import Cell, Step, Value
from engine.readers.model.spreadsheet.nodes import close

_YEAR_ZERO = re.compile(r"\W*(year|yr|y|t|period|fy)?\W*0\W*|.*\b(base|initial)\b.*", re.IGNORECASE)
_YEAR_ONE = re.compile(r"\W*(year|yr|y|t|period|fy)?\W*1\W*", re.IGNORECASE)
_NUMBERED = re.compile(r"\W*(?:year|yr|y|t|period|fy)?\W*(\d)\W*", re.IGNORECASE)
_ACTUAL = re.compile(r".*\d ?\(?a\)?|\W*actuals?\W*", re.IGNORECASE)
_ESTIMATE = re.compile(r".*\d ?\(?[efp]\)?|\W*(forecast|project|estimat).*", re.IGNORECASE)


def starts_at_year_zero(dcf: Dcf) -> bool:
    """Whether the headings mark the first flow as today's or last year's, and the second as to come."""
    headings = _first_three_headings(dcf)
    if any(_names_year_zero(one, two) for one, two, _ in headings):
        return True
    counts_from_zero = any(one in (0, None) and (two, three) == (1, 2) for one, two, three in headings)
    return counts_from_zero and not _zero_is_a_forecast_year(dcf, headings)


def is_headed_actual(dcf: Dcf, flow: Cell, step: Step) -> bool:
    """Whether it stands under a heading such as "2025A"."""
    return _is_headed(dcf, flow, step, _ACTUAL)


def is_headed_estimate(dcf: Dcf, flow: Cell, step: Step) -> bool:
    """Whether it stands under a heading such as "2027E"."""
    return _is_headed(dcf, flow, step, _ESTIMATE)


def _is_headed(dcf: Dcf, flow: Cell, step: Step, pattern: re.Pattern[str]) -> bool:
    return any(
        isinstance(each, str) and pattern.fullmatch(each) for [each] in dcf.labels.headings([flow], step)
    )


def are_headed_one_and_two(dcf: Dcf, flow: Cell, step: Step) -> bool:
    """Whether this flow and the next are numbered as years 1 and 2, and no other line numbers the next 1."""
    lines = dcf.labels.headings([flow, flow.moved(step)], step)
    numbers = [[_year_number(each) for each in line] for line in lines]
    return [1, 2] in numbers and not any(second == 1 and first != 1 for first, second in numbers)


def _year_number(heading: Value) -> float | None:
    if isinstance(heading, str):
        return int(found[1]) if (found := _NUMBERED.fullmatch(heading)) else None
    return heading


def _first_three_headings(dcf: Dcf) -> list[list[Value]]:
    step, (first, second) = direction(dcf.flows), dcf.flows[:2]
    if not (step and first.cell and second.cell):
        return []
    lines = zip(dcf.workbook.origins(first.cell), dcf.workbook.origins(second.cell), strict=False)
    return [each for one, two in lines for each in dcf.labels.headings([one, two, two.moved(step)], step)]


def _names_year_zero(one: Value, two: Value) -> bool:
    """As "Year 0, Year 1" and "2025A, 2026E" do."""
    if not isinstance(one, str) or _YEAR_ZERO.fullmatch(str(two)) or _ACTUAL.fullmatch(str(two)):
        return False
    if _YEAR_ZERO.fullmatch(one) and (two == 1 or _YEAR_ONE.fullmatch(str(two)) or "base" in one.lower()):
        return True
    return bool(_ACTUAL.fullmatch(one) and (_ESTIMATE.fullmatch(str(two)) or isinstance(two, float)))


def _zero_is_a_forecast_year(dcf: Dcf, headings: list[list[Value]]) -> bool:
    """Some templates count their forecast from zero. Then the terminal value or other headings say so."""
    outside_npv = [each for each in dcf.terminals if npv_of(dcf.flows[0]) not in each.term.path]
    if outside_npv and (spare_years := len(dcf.flows) - outside_npv[0].time) < 1.5:
        return not close(spare_years, 1)
    return any(
        (one, two) == (1, 2) or _ESTIMATE.fullmatch(str(one)) or _are_year_ends(one, two)
        for one, two, _ in headings
    )


def _are_year_ends(one: Value, two: Value) -> bool:
    if not (isinstance(one, float) and isinstance(two, float)):
        return False
    return one > SERIAL_DATES.start and two - one in (365, 366)
