"""Which year each regular payment counts in, and which years are complete."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from engine.readers.cells.text import grouped
from engine.readers.dividends.payments import Payment
from engine.readers.dividends.rhythm import JITTER, LONGEST_WAIT, YEAR, frequencies, is_unbroken

# In units of one year with the wrong number of payments.
_COST_OF_MOVE, _COST_OF_HIDDEN_HOLE = 0.02, 1.5
_LONGEST_SLIP, _SLIP_IN_PERIODS = 60, 0.6  # In days, and in waits between payments: the shorter applies.


class YearCount(NamedTuple):
    paid: int
    due: int
    complete: bool


def assign_years(payments: Sequence[Payment]) -> dict[int, YearCount]:
    """Set each payment's year, moving one over a year end where that makes the years whole."""
    days = sorted({payment.day for payment in payments})
    due = _frequencies_by_year(days)
    year_of = _years_after_slips(days, due)
    for payment in payments:
        payment.year = year_of[payment.day]
    years = grouped(year_of, year_of.__getitem__)
    complete = [year for year in years if len(days) > 1 and _is_complete(year, years[year], due[year], days)]
    return {year: YearCount(len(years[year]), max(due[year]), year in complete) for year in years}


def _frequencies_by_year(days: Sequence[date]) -> dict[int, list[int]]:
    """The frequencies of the waits that touch each year, in order, with a year's margin at each end."""
    found: dict[int, list[int]] = defaultdict(list)
    waits = frequencies([day.toordinal() for day in days])
    for (earlier, later), frequency in zip(pairwise(days), waits, strict=True):
        if (later - earlier).days <= LONGEST_WAIT:
            for year in range(earlier.year, later.year + 1):
                found[year].append(frequency)
    known = found[min(found)][:1] if found else [1]
    due = {}
    for year in range(days[0].year - 1, days[-1].year + 2):
        due[year] = found.get(year, known)
        known = due[year][-1:]
    return due


def _is_complete(year: int, paid: Sequence[date], due: Sequence[int], days: Sequence[date]) -> bool:
    if len(paid) >= max(due):
        return True
    if len(paid) < min(due):
        return False
    # The frequency changed, so no count is due: the year is whole unless the history stops inside it.
    starts_late = paid[0] == days[0] and (paid[0] - timedelta(YEAR / due[0])).year == year
    ends_early = paid[-1] == days[-1] and (paid[-1] + timedelta(YEAR / due[-1] - JITTER)).year == year
    return not starts_late and not ends_early


def _years_after_slips(days: Sequence[date], due: dict[int, list[int]]) -> dict[date, int]:
    """Place each year end before or after the payment nearest to it, so that the fewest years are wrong."""
    ordinals = [day.toordinal() for day in days]
    years = range(days[0].year, days[-1].year + 1)
    # A cut is the index of the first payment after a year end. Each maps to the cheapest way there.
    paths: dict[int, tuple[float, tuple[int, ...]]] = {0: (0.0, ())}
    for year, cuts in zip(years, _possible_cuts(days, ordinals, due), strict=True):
        earlier, paths = paths, {}
        for cut in cuts:
            move = 0 if cut == cuts[0] else _COST_OF_MOVE
            paths[cut] = min(
                (cost + _cost(ordinals, start, cut, due[year]) + move, (*before, cut))
                for start, (cost, before) in earlier.items()
            )
    _, best = min(paths.values())
    bounds = pairwise((0, *best, len(days)))
    return {day: years[0] + offset for offset, (start, end) in enumerate(bounds) for day in days[start:end]}


def _possible_cuts(
    days: Sequence[date], ordinals: list[int], due: dict[int, list[int]]
) -> Iterator[list[int]]:
    """For each year, where it ends: first by the calendar, and then with a payment moved either way."""
    since_new_year = [(day - date(day.year, 1, 1)).days for day in days]
    until_new_year = [(date(day.year, 12, 31) - day).days for day in days]
    earliest, latest = min(since_new_year), min(until_new_year)
    for year in range(days[0].year, days[-1].year + 1):
        cut = bisect_right(days, date(year, 12, 31))
        cuts, slip = [cut], min(_LONGEST_SLIP, _SLIP_IN_PERIODS * YEAR / max(due[year]))
        # Moving a payment across a hole would hide the hole.
        if is_unbroken(ordinals[cut - 1 : cut + 1], min(due[year])):
            # A payment has slipped only if in some year its like falls on the other side of the year end.
            if cut < len(days) and days[cut].year == year + 1 and since_new_year[cut] + latest <= slip:
                cuts.append(cut + 1)
            if days[cut - 1].year == year and until_new_year[cut - 1] + earliest <= slip:
                cuts.append(cut - 1)
        yield cuts


def _cost(days: Sequence[int], start: int, end: int, due: Sequence[int]) -> float:
    count = end - start
    at_an_end = start == 0 or end == len(days)
    if count < 0:
        return float("inf")
    if at_an_end and count < min(due):
        return 0
    if not min(due) <= count <= max(due):
        return 1
    return 0 if is_unbroken(days[start:end], min(due)) else _COST_OF_HIDDEN_HOLE
