"""The labels of a forecast's years, and the line of a table that holds them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from typing import Any, Literal

from engine.readers.cells.dates import looks_like_date, parse_date
from engine.readers.cells.numbers import is_label
from engine.readers.cells.text import cell_at, filled, folded, grouped, key_of, text_of

Status = Literal["unmarked", "actual", "estimate"]

MAX_YEARS = 100
# The quarter, half or month that a figure belongs to.
PART_OF_YEAR = (
    r"[qh][1-4]|[1-4][qh]|[1-4](?:st|nd|rd|th)|first|second|third|fourth|interim|final|year-?end|"
    "jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|sep(?:t|tember)?|"
    "oct(?:ober)?|nov(?:ember)?|dec(?:ember)?|acconto|saldo|acompte|solde|complementario|"
    "(?:zwischen|schluss)(?:dividende)?|中間|期末|中期|末期"
)
_CALENDAR = range(1900, 2201)
_LONGEST_LABEL = 40
_ACTUAL = "a|act|actuals?|hist|historic|historicals?|history|reported|audited|restated|ist|reel|real|実績?"
_ESTIMATE = (
    "[efpb]|est|estimates?|estimated|expected|fcst|fcast|fct|fc|forecasts?|forecasted|proj|projected|"
    "projections?|plan|budget|bud|consensus|prognose|prev|prevision|予想?|预测"
)
_OUTSIDE = re.compile(
    r"(?<![a-z])(?:base|ttm|ltm|ntm|ytd|trailing|current|today|terminal|term|tv|ty|perpetuity|perpetual|"
    r"normali[sz]ed|steady|continuing|residual|thereafter|beyond|onwards?|entry|exit|restwert|"
    r"ewige)(?![a-z])|"
    r"\d ?(?:\+|ff\.?)$"
)
_YEAR_WORD = "years?|yr|period|jahr|annee|an|ano|anno|exercice|ejercicio|jaar|ar|rok|год"
# Words that say no more than that the label is a fiscal or a calendar year's.
_FISCAL = re.compile(
    r"(?<![a-z])(?:fye?|cy|ye|gj|fiscal|financial|calendar|(?:12|twelve) months|5[23] weeks)(?![a-z])|"
    r"年度|年(?!\d)|\u0433\.?$"
)
_FILLER = re.compile(r"(?<![a-z])end(?:ed|ing)?(?![a-z])|(?<=\d\d\d\d)\W*\(\d\)$|[*期]")
_STATUS_LAST = re.compile(rf"(.*?[\d月)])[-_ (]*(?:({_ACTUAL})|({_ESTIMATE}))[.) ]*")
_STATUS_FIRST = re.compile(rf"\(?(?:({_ACTUAL})|({_ESTIMATE}))[-.:) ]*(?![a-z])(.*)")
_COUNTED = re.compile(
    rf"(?:(?:{_YEAR_WORD}|[ytn])[ ._=]*)?\+? ?(\d{{1,3}})(?:[.,]0+|(?:st|nd|rd|th|\.) (?:{_YEAR_WORD}))?"
)
_YEAR = re.compile(
    rf"(?:(?:{_YEAR_WORD})[-_ ]*(?:\d\d?\W+(?=\d{{4}}))?)?(?:(\d{{4}})(?:[.,]0+|y)?\)?|'?(\d\d))"
)
_SPLIT_YEAR = re.compile(r"(\d{4}|\d\d) ?[-/–] ?(?:\d\d)?(\d\d)")
_MONTH = "(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_MONTH_AND_YEAR = re.compile(rf"{_MONTH}[-'./ ]*(\d\d)")
_MONTH_NUMBER_AND_YEAR = re.compile(r"(?:0?[1-9]|1[0-2])[-/.]((?:19|20)\d\d)")
_YEAR_AND_MONTH = re.compile(r"(?<![\d.,/-])((?:19|20)\d\d)[-/.m年]?(0[1-9]|1[0-2]|\d(?=月))月?(?![\d./-])")
_QUARTER_OR_HALF = re.compile(r"(?i)(?<![a-z])(?:[qh][1-4]|[1-4][qh]|interim|final)(?![a-z])[-_/ ]*")
_AXIS_TITLE = re.compile(f"(?:fiscal|calendar|forecast)?(?:{_YEAR_WORD}|fy|date|t|年度?)(?:end(?:ing|ed)?)?")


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

    @property
    def is_past(self) -> bool:
        return self.is_calendar and self.number < date.today().year and self.status != "estimate"


@dataclass(frozen=True)
class Axis:
    """A row or column of year labels. `outside` are the places of its base, trailing and terminal labels."""

    cells: Sequence[Any]
    periods: list[Period]
    outside: list[int]
    explicit: bool

    @property
    def is_calendar(self) -> bool:
        return self.periods[0].is_calendar

    @property
    def has_several_years(self) -> bool:
        return any(period.number != self.periods[0].number for period in self.periods)

    @property
    def positions(self) -> set[int]:
        return {period.position for period in self.periods}

    def counts_up(self, length: int) -> bool:
        """Whether there are so many years, each one after the last."""
        return [period.number - self.periods[0].number for period in self.periods] == list(range(length))

    @property
    def is_history(self) -> bool:
        last = max(self.periods, key=lambda period: period.number)
        return last.is_past or last.status == "actual"

    @property
    def years_ahead(self) -> int:
        """Years counted from 1 can only be a forecast's."""
        ahead = (
            p
            for p in self.periods
            if not p.is_calendar or p.status == "estimate" or p.number > date.today().year
        )
        return len({period.number for period in ahead})

    @property
    def is_doubtful(self) -> bool:
        """Whether the labels are bare numbers, count from later than 1, or mostly come again."""
        numbered = not self.is_calendar and (not self.explicit or min(p.number for p in self.periods) > 1)
        return numbered or 2 * len({period.number for period in self.periods}) <= len(self.periods)

    @property
    def strength(self) -> tuple[bool, bool, bool, int]:
        """A lone year in a title, and a column that merely numbers the rows, lose to real years."""
        years = len({period.number for period in self.periods})
        return years > 1, self.is_calendar, self.explicit, years


def find_axis(line: Sequence[Any]) -> Axis | None:
    periods, outside = [], []
    for position, (cell, year) in enumerate(zip(line, years_of(line), strict=True)):
        if year:
            periods.append(Period(position, text_of(cell), *year))
        elif isinstance(cell, str) and len(cell) <= _LONGEST_LABEL and _OUTSIDE.search(cell.lower()):
            outside.append(position)
    if not periods:
        return None
    periods = _of_one_kind(periods)
    titled = any(map(names_years, line))
    worded = not any(re.fullmatch(r"[\d.,]+", period.label) for period in periods)
    mostly_years = len(periods) * 2 > filled(line[periods[0].position : periods[-1].position])
    in_sequence = mostly_years and all(map(_in_sequence, _runs(periods)))
    if in_sequence or (titled and _in_order(periods)) or (worded and len(periods) > 1):
        return Axis(line, periods, outside, explicit=titled or worded)
    return None


def _of_one_kind(periods: list[Period]) -> list[Period]:
    """The calendar years or the counted ones, whichever are more."""
    calendar = [period for period in periods if period.is_calendar]
    return calendar if len(calendar) * 2 >= len(periods) else [p for p in periods if not p.is_calendar]


def names_years(cell: Any) -> bool:
    return isinstance(cell, str) and cell != "" and _AXIS_TITLE.fullmatch(key_of(cell)) is not None


def years_of(cells: Sequence[Any]) -> list[tuple[int, Status] | None]:
    """The year that each cell labels. 2008-09 is September 2008 beside 2007-09, and else ends in 2009."""
    texts = [folded(text_of(cell)[: _LONGEST_LABEL + 1]).replace("’", "'") for cell in cells]
    pairs = [match for text in texts if (match := _YEAR_AND_MONTH.search(text))]
    months = any((int(pair[1]) + 1) % 100 != int(pair[2]) for pair in pairs)
    if len(pairs) > 1 and len({int(pair[2]) for pair in pairs}) == 1:
        texts = [_YEAR_AND_MONTH.sub(r"\1", text) for text in texts]
    return [
        _year_of(text, months) if 0 < len(text) <= _LONGEST_LABEL and not _OUTSIDE.search(text) else None
        for text in texts
    ]


def fiscal_years(cells: Sequence[Any]) -> list[tuple[int, Status] | None]:
    """The year of each label such as 2024, FY24 or Q1 2024. A date is no such label."""
    texts = [
        "" if len(text := text_of(cell)) > 4 and looks_like_date(cell) and not _is_split_year(text) else text
        for cell in cells
    ]
    years = years_of([_QUARTER_OR_HALF.sub(" ", text).strip() for text in texts])
    return [year if year and year[0] > 1000 else None for year in years]


def _is_split_year(text: str) -> bool:
    return re.fullmatch(r"\d{4}[-/]\d\d", text) is not None and (int(text[:4]) + 1) % 100 == int(text[5:])


def tells_when(cell: Any) -> bool:
    """Whether the cell is a date or a year."""
    return looks_like_date(cell) or fiscal_years([cell])[0] is not None


def tables_of(axis: Axis, crossing: Sequence[Sequence[Any]]) -> list[Axis]:
    """One line can hold the years of several tables.

    They start again, or new titles stand between them, or each year comes once for each of several labels.
    """

    def has_titles(start: int, end: int) -> bool:
        return any(is_label(cell) for line in crossing for cell in line[start:end])

    runs = _runs(axis.periods, has_titles)
    if len(runs) == 1 and len({period.number for period in axis.periods}) < len(axis.periods):
        runs = next(filter(None, (_by_label(axis.periods, line) for line in crossing)), runs)
    return [replace(axis, periods=run) for run in runs]


def _by_label(periods: list[Period], line: Sequence[Any]) -> list[list[Period]]:
    """The years of each item or case that the line names. Parts of a year are neither."""
    groups = grouped(periods, lambda period: cell_at(line, period.position))
    named = all(
        is_label(label) and not re.search(rf"\b(?:{PART_OF_YEAR})\b", folded(label)) for label in groups
    )
    yearly = all(1 < len(group) == len({p.number for p in group}) for group in groups.values())
    return list(groups.values()) if named and yearly else []


def _runs(periods: list[Period], divided: Callable[[int, int], bool] | None = None) -> list[list[Period]]:
    runs = [[periods[0]]]
    for before, period in pairwise(periods):
        again = any(period.number == earlier.number for earlier in runs[-1][-MAX_YEARS:])
        if again or (divided and divided(before.position + 1, period.position)):
            runs.append([])
        runs[-1].append(period)
    return runs if all(len(run) > 1 for run in runs) else [periods]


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


def _parts_of_label(text: str) -> tuple[str, Status, bool]:
    """The year of a label such as FY27E, its status, and whether it is marked as a fiscal year."""
    core, fiscal = _FISCAL.subn(" ", _FILLER.sub(" ", text))
    core = " ".join(core.split()).strip("-_:." if fiscal else ":")
    if match := _STATUS_LAST.fullmatch(core):
        return match[1], "actual" if match[2] else "estimate", bool(fiscal)
    if match := _STATUS_FIRST.fullmatch(core):
        if match[2] in ("f", "p"):  # F2027 is a fiscal year, and P1 a period.
            return match[3], "unmarked", bool(fiscal) or match[2] == "f"
        return match[3], "actual" if match[1] else "estimate", bool(fiscal)
    return core, "unmarked", bool(fiscal)


def _year_of(text: str, months: bool) -> tuple[int, Status] | None:
    if not re.search(r"\d", text):
        return None
    core, status, fiscal = _parts_of_label(text)
    marked = fiscal or status != "unmarked"
    counted = _COUNTED.fullmatch(core)
    # FY27 and 27E are calendar years; 27, FY1 and Year 27 are counted.
    if counted and not (core.isdigit() and len(core) == 2 and marked):
        return (int(counted[1]), status) if int(counted[1]) <= 2 * MAX_YEARS else None
    year = _calendar_year(core, months)
    # Unmarked, 3/27 could be a day.
    if not year and marked and (match := re.fullmatch(r"[01]?\d/(\d\d)", core)):
        year = _in_century(match[1])
    return (year, status) if year in _CALENDAR else None


def _calendar_year(text: str, months: bool) -> int:
    if match := _YEAR.fullmatch(text):
        return int(match[1]) if match[1] else _in_century(match[2])
    if not months and (match := _SPLIT_YEAR.fullmatch(text)) and (int(match[1]) + 1) % 100 == int(match[2]):
        return int(match[1]) + 1 if len(match[1]) == 4 else _in_century(match[2])
    if match := _MONTH_AND_YEAR.fullmatch(text):
        return _in_century(match[1])
    if match := _MONTH_NUMBER_AND_YEAR.fullmatch(text):
        return int(match[1])
    # A plain number counts only as a month's end, in Excel's serial or 20271231: others are cash flows.
    day = parse_date(text, day_first=True) or parse_date(text, day_first=False)
    if day is None or (
        re.fullmatch(r"[\d]+(?:[.,]\d+)?", text) and (len(text) not in (5, 8) or day.day < 28)
    ):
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
