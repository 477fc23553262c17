"""Dates as people and programs write them. Day or month first is decided once for a file."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, timedelta
from itertools import chain
from typing import Any

from engine.errors import InputError
from engine.readers.cells.text import folded, quoted, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.table import Sheet

EARLIEST_YEAR, LATEST_YEAR = 1800, 2200
_EXCEL_EPOCH = date(1899, 12, 30)
_UNIX_EPOCH = date(1970, 1, 1)
_SERIALS = range(10_000, 80_000)
_LONGEST = 60
_ROWS_SEARCHED_FOR_AN_ORDER = 500
# The time and offset are dropped: a dividend belongs to the day of its own exchange, not of UTC.
_TIME = r"(?:(?:t|,? +)\d\d?:\d\d.*|z| as of .*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}}) ?[-/.年] ?(\d\d?)(?: ?[-/.月] ?(\d\d?)[.日]?)?{_TIME}")
_YEAR_LAST = re.compile(rf"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{{4}}|\d\d){_TIME}")
_WITH_WORDS = re.compile(rf"([-a-z\d/.,' ]+?){_TIME}")
# English, German, French, Spanish, Italian and Dutch.
_MONTHS = re.compile(
    r"(?<![a-z])(?:(jan|ene|gen)|(feb|fev)|(mar|mrz|mrt|maa)|(apr|avr|abr)|(may|mai|mag|mei)|(jun|juin|giu)|"
    r"(jul|juil|lug)|(aug|aou|ago)|(sep|set)|(oct|okt|ott)|(nov)|(dec|dez|dic))"
)


def parse_date(cell: Any, *, day_first: bool) -> date | None:
    if isinstance(cell, date):
        found = date(cell.year, cell.month, cell.day)
    else:
        try:
            found = _from_text(_folded(cell), day_first)
        except ValueError:
            return None
    return found if EARLIEST_YEAR <= found.year <= LATEST_YEAR else None


def looks_like_date(cell: Any) -> bool:
    return any(parse_date(cell, day_first=order) for order in (True, False))


def is_day_zero(cell: Any) -> bool:
    """Whether this is how a program writes a date of zero, which stands for none."""
    return parse_date(cell, day_first=True) in (_UNIX_EPOCH, _EXCEL_EPOCH, date(1900, 1, 1))


def parse_dates(cells: Sequence[Any], sheet: Sheet, reading: Reading) -> list[date | None]:
    proofs, doubtful = _orders(cells)
    if len(proofs) == 2:
        raise InputError(
            f"The dates mix day first ({quoted(proofs[True])}) with month first ({quoted(proofs[False])}). "
            "Write them all one way."
        )
    day_first = _day_comes_first(proofs, doubtful, sheet, reading) if doubtful else True in proofs
    days = [parse_date(cell, day_first=day_first) for cell in cells]
    return days if doubtful else _unswapped(cells, days, proofs, reading)


def _folded(cell: Any) -> str:
    return folded(text_of(cell)[:_LONGEST])


def _from_text(text: str, day_first: bool) -> date:
    if match := _YEAR_FIRST.fullmatch(text):
        return date(int(match[1]), int(match[2]), int(match[3] or 1))
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if day_first else (match[3], match[1])
        return date(_full_year(match[4]), int(month), int(day))
    if match := re.fullmatch(r"(\d+)(?:[.,]\d+)?", text):
        return _from_number(int(match[1]))
    if (match := _WITH_WORDS.fullmatch(text)) and (name := _MONTHS.search(text)) and name.lastindex:
        return _from_month_name(name.lastindex, re.findall(r"\d+", match[1]))
    raise ValueError(text)


def _from_month_name(month: int, figures: list[str]) -> date:
    """`figures` are the day and the year in either order, or the year alone."""
    if figures and len(figures[0]) == 4:
        figures = figures[::-1]
    if len(figures) == 2 and len(figures[0]) <= 2 and len(figures[1]) in (2, 4):
        return date(_full_year(figures[1]), month, int(figures[0]))
    if len(figures) == 1 and len(figures[0]) == 4:
        return date(int(figures[0]), month, 1)
    raise ValueError(figures)


def _from_number(number: int) -> date:
    """An Excel serial number, 20240131, or Unix time in seconds or milliseconds."""
    if number in _SERIALS:
        return _EXCEL_EPOCH + timedelta(days=number)
    if 10**7 <= number < 10**8:
        return date(number // 10_000, number // 100 % 100, number % 100)
    for per_second in (1, 1000):
        if 10**8 <= number // per_second < 4 * 10**9:
            return _UNIX_EPOCH + timedelta(seconds=number // per_second)
    raise ValueError(number)


def _full_year(digits: str) -> int:
    if len(digits) == 4:
        return int(digits)
    year = 2000 + int(digits)
    return year if year <= date.today().year + 10 else year - 100


def _orders(cells: Iterable[Any]) -> tuple[dict[bool, str], str | None]:
    """A cell that proves each order, and the first cell whose date depends on the order."""
    proofs: dict[bool, str] = {}
    doubtful = None
    for cell in cells:
        if isinstance(cell, str) and (match := _YEAR_LAST.fullmatch(_folded(cell))):
            first, second = int(match[1]), int(match[3])
            if (first > 12) != (second > 12):
                proofs.setdefault(first > 12, cell)
            elif first != second:
                doubtful = doubtful or cell
    return proofs, doubtful


def _day_comes_first(proofs: dict[bool, str], doubtful: str, sheet: Sheet, reading: Reading) -> bool:
    if not proofs:
        proofs, _ = _orders(chain.from_iterable(sheet.rows[:_ROWS_SEARCHED_FOR_AN_ORDER]))
    # No country writes the month first with dots.
    proposal = next(iter(proofs)) if len(proofs) == 1 else True if "." in doubtful[:3] else None
    day_first: bool = reading.decide(
        Choice("day_first", "Dates", {True: "Day first: 31/01", False: "Month first: 01/31"}, proposal),
        f"The date {quoted(doubtful)} could have the day or the month first. Choose the order.",
    )
    return day_first


def _unswapped(
    cells: Sequence[Any], days: list[date | None], proofs: dict[bool, str], reading: Reading
) -> list[date | None]:
    """Excel opens foreign dates by swapping day and month where it can, and leaves the rest as text."""
    converted = {at: day for at, day in enumerate(days) if day and isinstance(cells[at], date)}
    if not converted or any(day.day > 12 for day in converted.values()):
        return days
    swapped = {at: date(day.year, day.day, day.month) for at, day in converted.items()}
    months, other_months = ({(day.year, day.month) for day in each.values()} for each in (converted, swapped))
    # A year's payments fall in different months, not on different days of one month.
    evident = len(other_months) >= 2 * len(months) + 2
    if not evident and not proofs:
        return days
    values = {False: "As in the cells", True: "Swap day and month in the date cells"}
    if not reading.decide(
        Choice("swap_dates", "Dates", values, evident or None, prominent=True),
        f"Some dates are text, such as {quoted(next(iter(proofs.values()), ''))}, and the spreadsheet has "
        "probably swapped day and month in the others. Choose, or use the original CSV file.",
    ):
        return days
    reading.notes.append("The spreadsheet had swapped day and month in the dates. They were swapped back.")
    return [swapped.get(at, day) for at, day in enumerate(days)]
