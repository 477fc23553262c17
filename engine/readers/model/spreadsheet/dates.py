"""The date functions. A date is a number of days from the workbook's day zero, in 1900 or in 1904."""

import calendar
import datetime as dt
from collections.abc import Callable

from engine.readers.model.spreadsheet.nodes import Node, opaque, typed

# The values of YEARFRAC's third argument.
_US_30_360, _ACTUAL, _ACTUAL_360, _ACTUAL_365, _EUROPEAN_30_360 = range(5)
_OMITTED = typed(0.0)


def _day(day_zero: dt.date, node: Node) -> dt.date:
    return day_zero + dt.timedelta(int(node.number))


def _month_start(year: int, month: int) -> dt.date:
    """Month 13 is next year's January."""
    years, months = divmod(month - 1, 12)
    return dt.date(year + years, months + 1, 1)


def _month_end(day: dt.date) -> dt.date:
    return day.replace(day=calendar.monthrange(day.year, day.month)[1])


def _date(day_zero: dt.date, year: Node, month: Node, day: Node) -> Node:
    start = _month_start(int(year.number), int(month.number))
    return opaque((start - day_zero).days + int(day.number) - 1)


def _end_of_later_month(start: dt.date, months: Node) -> dt.date:
    return _month_end(_month_start(start.year, start.month + int(months.number)))


def _eomonth(day_zero: dt.date, start: Node, months: Node) -> Node:
    return opaque((_end_of_later_month(_day(day_zero, start), months) - day_zero).days)


def _edate(day_zero: dt.date, start: Node, months: Node) -> Node:
    day = _day(day_zero, start)
    end = _end_of_later_month(day, months)
    return opaque((end.replace(day=min(day.day, end.day)) - day_zero).days)


def _year_fraction(day_zero: dt.date, first: Node, last: Node, basis: Node = _OMITTED) -> Node:
    start, end = sorted((_day(day_zero, first), _day(day_zero, last)))
    convention = int(basis.number)
    if convention in (_US_30_360, _EUROPEAN_30_360):
        first_day, last_day = min(start.day, 30), min(end.day, 30)
        if convention == _US_30_360:
            first_day, last_day = _us_days(start, end)
        months = 12 * (end.year - start.year) + end.month - start.month
        return opaque((30 * months + last_day - first_day) / 360)
    year_lengths = {_ACTUAL: _actual_year(start, end), _ACTUAL_360: 360, _ACTUAL_365: 365}
    return opaque((end - start).days / year_lengths[convention])


def _us_days(start: dt.date, end: dt.date) -> tuple[int, int]:
    """The two days of the month, where every month has 30. The end's depends on the start's."""
    if start.month == 2 and start == _month_end(start):
        return 30, (30 if end.month == 2 and end == _month_end(end) else end.day)
    if start.day >= 30:
        return 30, min(end.day, 30)
    return start.day, end.day


def _actual_year(start: dt.date, end: dt.date) -> float:
    """The days in a year: the average of the years touched, unless the span is at most one year."""
    years = range(start.year, end.year + 1)
    if len(years) == 2 and (end.month, end.day) <= (start.month, start.day):
        leap_days = (dt.date(year, 2, 29) for year in years if calendar.isleap(year))
        return 366 if any(start <= day <= end for day in leap_days) else 365
    return 365 + sum(map(calendar.isleap, years)) / len(years)


# Each takes the workbook's day zero, then the formula's arguments.
OF_DATES: dict[str, Callable[..., Node]] = {
    "YEAR": lambda day_zero, date: opaque(_day(day_zero, date).year),
    "MONTH": lambda day_zero, date: opaque(_day(day_zero, date).month),
    "DAY": lambda day_zero, date: opaque(_day(day_zero, date).day),
    "DATE": _date,
    "EDATE": _edate,
    "EOMONTH": _eomonth,
    "YEARFRAC": _year_fraction,
}
