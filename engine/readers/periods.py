"""The labels of a forecast's years, and the line of a table that holds them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any, Literal

from engine.readers.cells import cell_at, filled, key_of, text_of
from engine.readers.dates import parse_date

Status = Literal["unmarked", "actual", "estimate"]

MAX_YEARS = 100
_CALENDAR = range(1900, 2201)
_LONGEST_LABEL = 40
_ACTUAL = "a|act|actuals?|hist|historic|historical|history|reported|ist"
_ESTIMATE = "[efpb]|est|estimates?|estimated|fcst|fc|forecasts?|proj|projected|projections?|plan|budget"
_OUTSIDE = re.compile(
    r"(?<![a-z])(?:base|ttm|ltm|ntm|ytd|trailing|current|today|terminal|term|tv|ty|perpetuity|perpetual|"
    r"normali[sz]ed|steady|continuing|residual|thereafter|beyond|onwards?)(?![a-z])|\d ?\+$"
)
_MARKED = re.compile(rf"(.*?\d)[- (]*(?:({_ACTUAL})|({_ESTIMATE}))?[.)*]*")
_COUNTED = re.compile(r"(?:(?:year|yr|y|t|period|jahr|fy)[ .+=]*)?(\d{1,3})(?:[.,]0+)?")
_YEAR = re.compile(r"(?:(?:fye?|cy|f|gj|year|fiscal(?: year)?)[ -]?)?(?:(\d{4})(?:[.,]0+)?|'?(\d\d))")
_SPLIT_YEAR = re.compile(r"(?:fy ?)?(\d{4}|\d\d) ?[-/–] ?(?:\d\d)?(\d\d)")
_MONTH_AND_YEAR = re.compile(r"(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*[-' ]+(\d\d)")
_MONTH_NUMBER_AND_YEAR = re.compile(r"(?:0?[1-9]|1[0-2])/(\d{4})")
_AXIS_TITLE = re.compile(
    "(?:fiscal|calendar|forecast)?(?:years?|yr|fy|period|date|jahr|annee|t)(?:end(?:ing|ed)?)?"
)


@dataclass(frozen=True)
class Period:
    """`number` is a calendar year, or counts years from 1."""

    position: int
    label: str
    number: int
    status: Status = "unmarked"

    @property
    def is_calendar(self) -> bool:
        return self.number in _CALENDAR


@dataclass(frozen=True)
class Axis:
    """A row or column of year labels. `outside` are the places of its base, trailing and terminal labels."""

    cells: Sequence[Any]
    periods: list[Period]
    outside: list[int]
    explicit: bool

    @property
    def strength(self) -> tuple[bool, bool, bool, int]:
        """A lone year in a title, and a column that merely numbers the rows, lose to real years."""
        return len(self.periods) > 1, self.periods[0].is_calendar, self.explicit, len(self.periods)


def find_axis(line: Sequence[Any]) -> Axis | None:
    periods, outside = [], []
    for position, cell in enumerate(line):
        if cell == "" or len(label := text_of(cell)) > _LONGEST_LABEL:
            continue
        text = unicodedata.normalize("NFKC", label).lower().replace("’", "'")
        if _OUTSIDE.search(text):
            outside.append(position)
        elif year := _year_of(text):
            periods.append(Period(position, label, *year))
    if not periods:
        return None
    calendar = [period for period in periods if period.is_calendar]
    periods = calendar if len(calendar) * 2 >= len(periods) else [p for p in periods if not p.is_calendar]
    titled = any(isinstance(cell, str) and _AXIS_TITLE.fullmatch(key_of(cell)) for cell in line)
    worded = not any(re.fullmatch(r"[\d.,]+", period.label) for period in periods)
    in_sequence = _in_sequence(periods) and len(periods) * 2 > filled(
        line[periods[0].position : periods[-1].position]
    )
    if in_sequence or (titled and _in_order(periods)) or (worded and len(periods) > 1):
        return Axis(line, periods, outside, explicit=titled or worded)
    return None


def with_markers(axis: Axis, neighbours: Sequence[Sequence[Any]]) -> Axis:
    """Apply a line beside the years that says Actual, Forecast or Terminal, often in merged cells."""
    for line in neighbours:
        words = [text_of(cell_at(line, period.position)).lower() for period in axis.periods]
        if not all(not word or _marker(word) for word in words):
            continue
        marked, outside, marker = [], list(axis.outside), None
        spans = {"actual", "estimate"} <= {_marker(word) for word in words}
        for period, word in zip(axis.periods, words, strict=True):
            marker = _marker(word) or (marker if spans and marker != "outside" else None)
            if marker == "outside":
                outside.append(period.position)
            else:
                marked.append(replace(period, status=marker) if marker else period)
        if marked:
            axis = replace(axis, periods=marked, outside=outside)
    return axis


def _marker(word: str) -> Literal["actual", "estimate", "outside"] | None:
    if re.fullmatch(_ACTUAL, word):
        return "actual"
    if re.fullmatch(f"(?:{_ESTIMATE})(?: period| years)?", word):
        return "estimate"
    return "outside" if len(word) <= _LONGEST_LABEL and _OUTSIDE.match(word) else None


def _year_of(text: str) -> tuple[int, Status] | None:
    match = _MARKED.fullmatch(text)
    if match is None:
        return None
    core = match[1]
    status: Status = "actual" if match[2] else "estimate" if match[3] else "unmarked"
    counted = _COUNTED.fullmatch(core)
    # FY27 and 27E are calendar years; 27 and Year 27 are counted.
    short_year = (
        counted and len(counted[1]) == 2 and (core[0] == "f" or (core.isdigit() and status != "unmarked"))
    )
    if counted and not short_year:
        return (int(counted[1]), status) if int(counted[1]) <= 2 * MAX_YEARS else None
    year = _calendar_year(core)
    return (year, status) if year in _CALENDAR else None


def _calendar_year(text: str) -> int:
    if match := _YEAR.fullmatch(text):
        return int(match[1]) if match[1] else _in_century(match[2])
    if (match := _SPLIT_YEAR.fullmatch(text)) and (int(match[1]) + 1) % 100 == int(match[2]):
        return int(match[1]) + 1 if len(match[1]) == 4 else _in_century(match[2])
    if match := _MONTH_AND_YEAR.fullmatch(text):
        return _in_century(match[1])
    if match := _MONTH_NUMBER_AND_YEAR.fullmatch(text):
        return int(match[1])
    # Among plain numbers only Excel's serial dates at a month's end count: the others are cash flows.
    day = parse_date(text, day_first=True) or parse_date(text, day_first=False)
    if day is None or (re.fullmatch(r"[\d]+(?:[.,]\d+)?", text) and (len(text) != 5 or day.day < 28)):
        return 0
    # A year of 52 or 53 weeks can end in the first days of January.
    return day.year - (day.month == 1 and 1 < day.day < 5)


def _in_century(digits: str) -> int:
    return int(digits) + (1900 if int(digits) >= 80 else 2000)


def _in_order(periods: list[Period]) -> bool:
    return periods[0].is_calendar or min(period.number for period in periods) <= 2


def _in_sequence(periods: list[Period]) -> bool:
    numbers = sorted(period.number for period in periods)
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    if periods[0].is_calendar and set(steps) == {2}:
        return True
    starts_well = periods[0].is_calendar or numbers[0] <= 1 or (numbers[0] == 2 and len(numbers) > 3)
    return starts_well and bool(steps) and steps.count(1) * 2 >= len(steps)
