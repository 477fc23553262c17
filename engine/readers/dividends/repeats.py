"""Rows that are no payment of their own: repeats, parts of one payment, corrections and unlabelled tax."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise

from engine.readers.cells.text import listed
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.payments import Payment
from engine.readers.dividends.rhythm import YEAR
from engine.readers.dividends.rows import COUNTED, TAX

_REPEAT = "left out: repeats another row"
_LONGEST_ECHO, _LONGEST_CORRECTION, _SAME_SEASON = 20, 60, 45
_HIGHEST_TAX = 0.5
_ALIKE = math.log(1.2)


def settle_negatives(payments: Sequence[Payment], notes: list[str]) -> list[Payment]:
    """Match each negative amount with the payment that it reverses or taxes. Returns those left over."""
    positive = [p for p in payments if p.status == COUNTED and p.amount > 0]
    days = [payment.day.toordinal() for payment in positive]
    unexplained, reversed_days, taxed = [], [], []
    for negative in (p for p in payments if p.status == COUNTED and p.amount < 0):
        day = negative.day.toordinal()
        near = positive[bisect_left(days, day - _LONGEST_CORRECTION) : bisect_right(days, day + 3)][-50:]
        near = [p for p in reversed(near) if p.status == COUNTED]
        if twin := next((p for p in near if math.isclose(p.amount, -negative.amount)), None):
            twin.status = negative.status = "left out: reversed"
            reversed_days.append(twin.day)
        elif any(
            (negative.day - p.day).days <= 5 and -negative.amount < _HIGHEST_TAX * p.amount for p in near
        ):
            negative.status = TAX
            taxed.append(negative.day)
        else:
            unexplained.append(negative)
    if reversed_days:
        notes.append(f"Payments that a negative row reverses were left out: {listed(reversed_days)}.")
    if taxed:
        notes.append(f"Negative amounts beside a payment were left out as tax: {listed(taxed)}.")
    return unexplained


def settle_repeats(payments: list[Payment], reading: Reading) -> None:
    """Rows within days of each other are one payment: listed twice, or in parts that add up to the usual."""
    seen, exact = set(), []
    for payment in payments:
        identity = (payment.day, repr(payment.amount), payment.special)
        if payment.status == COUNTED and identity in seen:
            exact.append(payment)
        elif payment.status == COUNTED:
            seen.add(identity)
    copies = set(map(id, exact))
    regular = [p for p in payments if p.status == COUNTED and not p.special and p.amount > 0]
    clusters = _clusters([payment for payment in regular if id(payment) not in copies])
    lone = [cluster[0] for cluster in clusters if len(cluster) == 1]
    days = [payment.day.toordinal() for payment in lone]
    echoes, parted = [], []
    unexplained: list[list[Payment]] = []
    for cluster in (cluster for cluster in clusters if len(cluster) > 1):
        peers = _peers(lone, days, cluster[0].day.toordinal())
        amounts = [payment.amount for payment in cluster]
        best = min(cluster, key=lambda p: sum(_apart(p.amount, peer) for peer in peers))
        whole = min((_apart(math.fsum(amounts), peer) for peer in peers), default=math.inf)
        single = min((_apart(best.amount, peer) for peer in peers), default=math.inf)
        if whole < min(single, _ALIKE):
            parted.append(cluster)
        elif _apart(max(amounts), min(amounts)) < _ALIKE and (peers or max(amounts) == min(amounts)):
            echoes += [payment for payment in cluster if payment is not best]
        elif not peers and cluster[0].day == cluster[-1].day:
            labelled = len({payment.kind for payment in cluster}) == len(cluster)
            (parted if labelled else unexplained).append(cluster)
    if exact or echoes or unexplained:
        values = {False: "Count one of them", True: "Add them up"}
        day = (unexplained or clusters or [exact])[-1][0].day
        if reading.decide(
            Choice(
                "repeats", "Rows for the same payment", values, None if unexplained else False, prominent=True
            ),
            f"Several rows have the date {day}, and nothing tells them apart. They may be parts of one "
            "payment, or a dividend and its tax. Choose whether to add them up or to count the largest.",
        ):
            parted, exact, echoes = [cluster for cluster in _clusters(regular) if len(cluster) > 1], [], []
        else:
            echoes += [p for cluster in unexplained for p in sorted(cluster, key=lambda p: p.amount)[:-1]]
        for payment in (*exact, *echoes):
            payment.status = _REPEAT
    if exact:
        found = listed([payment.day for payment in exact])
        reading.notes.append(f"Rows that repeat a date and an amount were counted once: {found}.")
    if echoes:
        found = listed([payment.day for payment in echoes])
        reading.notes.append(f"Left out as a second row for the same payment: {found}.")
    for first, *others in parted:
        first.amount += math.fsum(payment.amount for payment in others)
        for payment in others:
            payment.status = "added to the row before"
    if parted:
        found = listed([cluster[0].day for cluster in parted])
        reading.notes.append(
            f"Several rows were added up as parts of one payment: {found}. Check that they are."
        )


def _clusters(payments: Sequence[Payment]) -> list[list[Payment]]:
    waits = sorted(wait for a, b in pairwise(payments) if (wait := (b.day - a.day).days))
    if not waits:
        return [list(payments)] if payments else []
    # Even if every payment is listed twice, the longer waits are real. The nearby ones show a monthly payer.
    usual = waits[len(waits) * 3 // 4]
    clusters = [[payments[0]]]
    for at, payment in enumerate(payments[1:], 1):
        nearby = max((b.day - a.day).days for a, b in pairwise(payments[max(at - 3, 0) : at + 3]))
        if (payment.day - clusters[-1][0].day).days > min(_LONGEST_ECHO, usual / 4, nearby / 4):
            clusters.append([])
        clusters[-1].append(payment)
    return clusters


def _peers(lone: Sequence[Payment], days: Sequence[int], day: int) -> list[float]:
    """The amounts that a payment on `day` should resemble: its neighbours, or those of its season."""

    def around(centre: int, reach: int) -> list[float]:
        return [
            p.amount for p in lone[bisect_left(days, centre - reach) : bisect_right(days, centre + reach)]
        ]

    neighbours = around(day, 110)
    seasonal = around(day - YEAR, _SAME_SEASON) + around(day + YEAR, _SAME_SEASON)
    level = len(neighbours) > 1 and _apart(max(neighbours), min(neighbours)) < _ALIKE
    return (
        neighbours
        if level and all(_apart(s, neighbours[0]) < 2 * _ALIKE for s in seasonal)
        else seasonal or neighbours
    )


def _apart(one: float, other: float) -> float:
    return abs(math.log(one) - math.log(other))
