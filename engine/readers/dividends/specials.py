"""Special dividends that no label gives away."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import replace

from engine.readers.dividends.payments import Payment
from engine.readers.dividends.rhythm import YEAR, payment_frequencies

_OUTSIZED = 2.5
# An extra payment this close in size to a regular one is taken for one paid early or late.
_ODD = math.log(1.1)
_SAME_SEASON = 45
_NEIGHBOURHOOD = YEAR + _SAME_SEASON
_MOST_EXTRAS_IN_A_ROW = 2
# One extra payment spoils two waits, which must not pass for a new frequency.
_COST_OF_CHANGE = 2.4
_SMALLER = 0.8
_CLEAR_OF_OTHERS = 70


def mark_evident_specials(payments: list[Payment]) -> list[Payment]:
    """Mark the specials among `payments`. Returns the special parts that were cut from regular payments."""
    # The outsized go first because they disturb the rhythm, and last because extras can hide them.
    parts = _mark_outsized(_regular(payments))
    for _ in range(_MOST_EXTRAS_IN_A_ROW):
        _mark_extras([payment for payment in payments if not payment.special])
    return parts + _mark_outsized(_regular(payments))


def _regular(payments: list[Payment]) -> list[Payment]:
    return [payment for payment in payments if not payment.special and payment.amount > 0]


def _mark_extras(payments: list[Payment]) -> None:
    """One payment too many for the rhythm: the extra is the one whose size fits least."""
    days = [payment.day.toordinal() for payment in payments]
    amounts = [payment.amount for payment in payments]
    distinct = sorted(set(days))
    if len(distinct) < 3:
        return
    frequency_on = dict(zip(distinct, payment_frequencies(distinct, _COST_OF_CHANGE), strict=True))
    suspects = [
        (_oddness(days, amounts, at, frequency_on[day]), amounts[at], at)
        for at, day in enumerate(days)
        if amounts[at] > 0 and _is_crowded(days, at, frequency_on[day])
    ]
    relieved: set[int] = set()
    for oddness, _, at in sorted(suspects, reverse=True):
        if oddness > _ODD and at not in relieved:
            payments[at].special = True
            reach = 1 if frequency_on[days[at]] >= 4 else frequency_on[days[at]] + 1
            relieved.update(range(at - reach, at + reach + 1))


def _is_crowded(days: Sequence[int], at: int, frequency: int) -> bool:
    """Whether the rhythm would be whole without this payment."""
    period, last = YEAR / frequency, len(days) - 1
    if frequency >= 4:
        if 0 < at < last:
            return days[at + 1] - days[at - 1] < 1.45 * period
        return abs(days[at] - days[1 if at == 0 else last - 1]) < 0.6 * period
    # Interims and finals are unevenly spaced, so count over a year: one more than is due falls inside it.
    starts = range(max(at - frequency, 0), min(at, last - frequency) + 1)
    return any(days[start + frequency] - days[start] < YEAR - 75 for start in starts)


def _oddness(days: Sequence[int], amounts: Sequence[float], at: int, frequency: int) -> float:
    """How far the amount is from the nearest that it should resemble, as a log ratio."""
    if frequency >= 4:
        peers = [other for other in range(max(at - 2, 0), min(at + 3, len(days))) if other != at]
        return _distance(amounts, at, peers)
    adjacent = _distance(amounts, at, [other for other in (at - 1, at + 1) if 0 <= other < len(days)])
    seasonal = [other for shift in (-YEAR, YEAR) for other in _near(days, days[at] + shift, _SAME_SEASON)]
    alone_in_its_season = bool(seasonal) and len(_near(days, days[at], _CLEAR_OF_OTHERS)) == 1
    if adjacent <= _ODD or alone_in_its_season or _next_is_smaller_than_last_year(days, amounts, at):
        return 0
    # A year's growth is allowed for.
    return _distance(amounts, at, seasonal) - _ODD


def _next_is_smaller_than_last_year(days: Sequence[int], amounts: Sequence[float], at: int) -> bool:
    """A new interim dividend comes out of the final one, while a special comes on top."""
    if at + 1 == len(days):
        return False
    twins = _near(days, days[at + 1] - YEAR, _SAME_SEASON)
    return bool(twins) and all(amounts[at + 1] < _SMALLER * amounts[twin] for twin in twins)


def _distance(amounts: Sequence[float], at: int, peers: Sequence[int]) -> float:
    size = math.log(amounts[at])
    return min((abs(size - math.log(amounts[p])) for p in peers if amounts[p] > 0), default=math.inf)


def _near(days: Sequence[int], day: int, tolerance: int) -> range:
    return range(bisect_left(days, day - tolerance), bisect_right(days, day + tolerance))


def _mark_outsized(payments: list[Payment]) -> list[Payment]:
    """A payment far above all within a year of it. That year holds the other finals, so a final is safe."""
    days = [payment.day.toordinal() for payment in payments]
    amounts = [payment.amount for payment in payments]
    parts = []
    for at in range(1, len(payments)):
        if amounts[at] < _OUTSIZED * amounts[at - 1]:
            continue
        peers = _peers_of_every_season(days, at)
        if not peers or peers[0] > at or amounts[at] < _OUTSIZED * max(amounts[peer] for peer in peers):
            continue
        regular = _regular_part(days, amounts, at)
        if regular is None:
            payments[at].special = True
        else:
            parts.append(replace(payments[at], amount=amounts[at] - regular, special=True))
            payments[at].amount = regular
    return parts


def _peers_of_every_season(days: Sequence[int], at: int) -> list[int]:
    for reach in (_NEIGHBOURHOOD, _NEIGHBOURHOOD + YEAR):
        peers = [other for other in _near(days, days[at], reach) if other != at]
        if any(abs(days[other] - days[at]) >= YEAR - _SAME_SEASON for other in peers):
            return peers
    return []


def _regular_part(days: Sequence[int], amounts: Sequence[float], at: int) -> float | None:
    """Some sources add a special to that day's regular dividend. Estimate the latter, if one was due."""
    for shift in (-YEAR, YEAR):
        season = _near(days, days[at] + shift, _SAME_SEASON)
        if not season:
            continue
        twin = min(season, key=lambda other: abs(days[other] - days[at] - shift))
        due = days[twin] - shift
        waits = [abs(days[other] - days[twin]) for other in (twin - 1, twin + 1) if 0 <= other < len(days)]
        reach = max(min(_SAME_SEASON, min(waits) * 0.45), abs(days[at] - due))
        if any(other != at for other in _near(days, due, int(reach))):
            return None
        level = 0.8 <= amounts[at - 1] / amounts[twin] <= 1.25
        return amounts[at - 1] if level else amounts[twin]
    return None
