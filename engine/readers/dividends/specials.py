"""Special dividends: those that the file labels, and those that only their size or date gives away."""

import math
from collections.abc import Sequence
from dataclasses import replace

from engine.display import exact
from engine.readers.cells.text import listed
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.payments import Payment, counted, days_and_amounts, regular_paid
from engine.readers.dividends.rhythm import (
    CLEARLY_UNDER_A_YEAR,
    SAME_SEASON,
    YEAR,
    near,
    nearest,
    payment_frequencies,
)

_OUTSIZED = 2.5
_ODD = math.log(1.1)  # An extra payment this close in size to a regular one was paid early or late.
_MOST_EXTRAS_IN_A_ROW = 2
_COST_OF_CHANGE = 2.4  # One extra payment spoils two waits, which must not pass for a new frequency.
_SMALLER = 0.8  # Below this share of another, a payment is not level with it.
_CLEAR_OF_OTHERS = 70  # Days without another payment, either way.
_UNDER_HALF = 0.45  # Of a wait, so that the search for a payment does not reach the next.
# In periods. Two waits that together are shorter than the first are one wait, cut by an extra payment.
_TWO_SHORT_WAITS, _ONE_SHORT_WAIT = 1.45, 0.6


def offer_specials(payments: list[Payment], reading: Reading) -> list[Payment]:
    """Leave the specials out, or return them if the user puts them back."""
    # The outsized go first because they disturb the rhythm, and last because extras can hide them.
    parts = _mark_outsized(regular_paid(payments))
    for _ in range(_MOST_EXTRAS_IN_A_ROW):
        _mark_extras([payment for payment in payments if payment.is_regular])
    parts += _mark_outsized(regular_paid(payments))
    payments[:] = sorted(payments + parts, key=lambda payment: payment.day)
    specials = [payment for payment in counted(payments) if payment.special]
    for payment in specials:
        payment.status = "left out: special dividend"
    specials = [payment for payment in specials if payment.amount > 0]
    return specials if specials and _user_counts_them(specials, parts, reading) else []


def _user_counts_them(specials: list[Payment], parts: list[Payment], reading: Reading) -> bool:
    values = {False: "Leave out", True: "Count"}
    count: bool = reading.decide(Choice("specials", "Special dividends", values, False, prominent=True))
    found = [f"{exact(payment.amount, 6)} on {payment.day}" for payment in reversed(specials)]
    reading.note_each(f"Special dividends, {'counted' if count else 'left out'}", found)
    if parts and not count:
        reading.notes.append(
            f"The payment of {listed([part.day for part in parts])} is far above its neighbours. "
            "Only the usual amount was counted, as an estimate. If it was a raise, count the specials."
        )
    return count


def _mark_extras(payments: list[Payment]) -> None:
    """One payment too many for the rhythm: the extra is the one whose size fits least."""
    days, amounts = days_and_amounts(payments)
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
            return days[at + 1] - days[at - 1] < _TWO_SHORT_WAITS * period
        return abs(days[at] - days[1 if at == 0 else last - 1]) < _ONE_SHORT_WAIT * period
    # Interims and finals are unevenly spaced, so count over a year: one more than is due falls inside it.
    starts = range(max(at - frequency, 0), min(at, last - frequency) + 1)
    return any(days[start + frequency] - days[start] < CLEARLY_UNDER_A_YEAR for start in starts)


def _oddness(days: Sequence[int], amounts: Sequence[float], at: int, frequency: int) -> float:
    """How far the amount is from the nearest that it should resemble, as a log ratio."""
    if frequency >= 4:
        return nearest(amounts[at], [*amounts[max(at - 2, 0) : at], *amounts[at + 1 : at + 3]])
    adjacent = nearest(amounts[at], [*amounts[max(at - 1, 0) : at], *amounts[at + 1 : at + 2]])
    seasonal = [amounts[i] for shift in (-YEAR, YEAR) for i in near(days, days[at] + shift, SAME_SEASON)]
    alone_in_its_season = bool(seasonal) and len(near(days, days[at], _CLEAR_OF_OTHERS)) == 1
    if adjacent <= _ODD or alone_in_its_season or _next_is_smaller_than_last_year(days, amounts, at):
        return 0
    return nearest(amounts[at], seasonal) - _ODD  # A year's growth is allowed for.


def _next_is_smaller_than_last_year(days: Sequence[int], amounts: Sequence[float], at: int) -> bool:
    """A new interim dividend comes out of the final one, while a special comes on top."""
    twins = near(days, days[at + 1] - YEAR, SAME_SEASON) if at + 1 < len(days) else ()
    return bool(twins) and all(amounts[at + 1] < _SMALLER * amounts[twin] for twin in twins)


def _mark_outsized(payments: list[Payment]) -> list[Payment]:
    """Mark payments far above all within a year. Returns the special parts cut from regular ones."""
    days, amounts = days_and_amounts(payments)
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
    """They include the other finals, so a final is never compared with interims alone."""
    for reach in (YEAR + SAME_SEASON, 2 * YEAR + SAME_SEASON):
        peers = [other for other in near(days, days[at], reach) if other != at]
        if any(abs(days[other] - days[at]) >= YEAR - SAME_SEASON for other in peers):
            return peers
    return []


def _regular_part(days: Sequence[int], amounts: Sequence[float], at: int) -> float | None:
    """Some sources add a special to that day's regular dividend. Estimate the latter, if one was due."""
    for shift in (-YEAR, YEAR):
        season = near(days, days[at] + shift, SAME_SEASON)
        if not season:
            continue
        twin = min(season, key=lambda other: abs(days[other] - days[at] - shift))
        due = days[twin] - shift
        waits = [abs(days[other] - days[twin]) for other in (twin - 1, twin + 1) if 0 <= other < len(days)]
        reach = max(min(SAME_SEASON, min(waits) * _UNDER_HALF), abs(days[at] - due))
        if any(other != at for other in near(days, due, int(reach))):
            return None
        level = _SMALLER <= amounts[at - 1] / amounts[twin] <= 1 / _SMALLER
        return amounts[at - 1] if level else amounts[twin]
    return None
