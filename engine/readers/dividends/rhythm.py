"""How often a company pays, and how near its payments are to each other in time and in size."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from itertools import pairwise

YEAR = 365
# No regular payer waits longer: beyond this the history has a gap.
LONGEST_WAIT = 450
SAME_SEASON = 45  # A payment falls within so many days of the same one a year before.
JITTER, LARGEST_SHIFT = 10, 75  # Days by which a regular payment usually moves, and at most.
CLEARLY_UNDER_A_YEAR = YEAR - LARGEST_SHIFT
FREQUENCY_NAMES = {1: "annual", 2: "half-yearly", 3: "three times a year", 4: "quarterly", 12: "monthly"}
FREQUENCY_NAMES |= {52: "weekly"}
_USUAL_WAITS = {1: (290, LONGEST_WAIT), 2: (135, 235), 4: (55, 130), 12: (18, 46), 52: (4, 11)}
_LONG_QUARTER, _SHORTEST_THIRD, _YEAR_TOLERANCE = 110, 45, 40  # Days.
_UNEVEN_HALVES = range(55, 311)  # An interim and a final dividend can be three months apart, and then nine.
_LONGEST_UNBROKEN_WAITS = {1: LONGEST_WAIT, 2: 315, 3: 215, 4: 143, 12: 50, 52: 12}
# In units of one wait that does not fit. Two such waits at an end, or three inside, make a new frequency.
_COST_OF_CHANGE = 1.4
# Rarer readings cost a little even where they fit, so that the common one wins a tie.
_COST_OF_UNEVEN_HALVES, _COST_OF_THIRDS, _COST_OF_LONG_QUARTER = 0.1, 0.3, 0.45


def frequencies(days: Sequence[int], cost_of_change: float = _COST_OF_CHANGE) -> list[int]:
    """Payments a year for each wait between `days`: the reading with the fewest misfits and changes.

    >>> frequencies([0, 91, 182, 365, 456]), frequencies([0, 98, 365, 463])
    ([4, 4, 4, 4], [2, 2, 2])
    """
    totals = dict.fromkeys(FREQUENCY_NAMES, 0.0)
    origins = []
    for wait in range(len(days) - 1):
        cheapest = min(totals, key=totals.__getitem__)
        changed = totals[cheapest] + cost_of_change
        origins.append({f: f if total <= changed else cheapest for f, total in totals.items()})
        totals = {f: min(total, changed) + _misfit(days, wait, f) for f, total in totals.items()}
    frequency = min(totals, key=totals.__getitem__)
    path = []
    for origin in reversed(origins):
        path.append(frequency)
        frequency = origin[frequency]
    return path[::-1]


def payment_frequencies(days: Sequence[int], cost_of_change: float = _COST_OF_CHANGE) -> list[int]:
    """The frequency in force at each payment: that of the wait before it."""
    waits = frequencies(days, cost_of_change)
    return (waits[:1] or [1]) + waits


def is_unbroken(days: Sequence[int], frequency: int) -> bool:
    """Whether no payment is missing between `days`."""
    longest = _LONGEST_UNBROKEN_WAITS[frequency]
    return all(later - earlier <= longest for earlier, later in pairwise(days))


def near(days: Sequence[int], day: int, before: int, after: int | None = None) -> range:
    """The places of the `days` within reach of `day`. The reach is the same both ways unless it is given."""
    return range(bisect_left(days, day - before), bisect_right(days, day + (after or before)))


def apart(one: float, other: float) -> float:
    """How much two amounts differ, as a log ratio."""
    return abs(math.log(one) - math.log(other))


def nearest(amount: float, peers: Iterable[float]) -> float:
    return min((apart(amount, peer) for peer in peers if peer > 0), default=math.inf)


def _misfit(days: Sequence[int], wait: int, frequency: int) -> float:
    length = days[wait + 1] - days[wait]
    if frequency == 3:
        return _COST_OF_THIRDS if length > _SHORTEST_THIRD and _fills_a_year(days, wait, 3) else 1
    shortest, longest = _USUAL_WAITS[frequency]
    if shortest <= length <= longest:
        return _COST_OF_LONG_QUARTER if frequency == 4 and length > _LONG_QUARTER else 0
    if frequency == 2 and length in _UNEVEN_HALVES and _fills_a_year(days, wait, 2):
        return _COST_OF_UNEVEN_HALVES
    return 1


def _fills_a_year(days: Sequence[int], wait: int, count: int) -> bool:
    starts = range(max(wait - count + 1, 0), min(wait + 1, len(days) - count))
    return any(abs(days[start + count] - days[start] - YEAR) <= _YEAR_TOLERANCE for start in starts)
