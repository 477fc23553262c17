"""Rows that are no payment of their own: repeats, parts of one payment, corrections and unlabelled tax."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from engine.display import exact
from engine.readers.cells.text import grouped
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.columns import AMOUNT
from engine.readers.dividends.payments import Payment, counted, days_and_amounts, regular_paid, total
from engine.readers.dividends.records import Records, skip_faulty
from engine.readers.dividends.rhythm import SAME_SEASON, YEAR, apart, near, nearest
from engine.readers.dividends.rows import TAX

Cluster = list[Payment]  # Rows within days of each other.

# In days: from a row to its repeat, to its reversal and to its tax, and to the next quarter's payment.
_LONGEST_REPEAT, _LONGEST_REVERSAL, _LONGEST_TAX_DELAY, _NEXT_QUARTER = 20, 60, 5, 110
_BOOKED_EARLY = 3  # Days by which a negative row can come before its payment.
_HIGHEST_TAX = 0.5
_ALIKE = math.log(1.2)
_MOST_PAYMENTS_A_YEAR = 60  # Weekly, with a few to spare.


def settle_rows(payments: list[Payment], records: Records, reading: Reading) -> None:
    negatives = _settle_negatives(counted(payments), reading)
    cure = "Give the amount paid for one share."
    faults = {p.record: f"has the negative dividend {exact(p.amount, 6)}. {cure}" for p in negatives}
    skip_faulty(faults, records.found.columns, reading)
    _mark(negatives, "left out: negative")
    rows = {(p.day, repr(p.amount)) for p in payments if p.is_regular}
    for year, count in Counter(day.year for day, _ in rows).items():
        if count > _MOST_PAYMENTS_A_YEAR:
            reading.ask_again(
                AMOUNT.option,
                f"There are {count:,} payments in {year}: these are prices, or several companies' dividends. "
                "Choose a column or a file with one company's dividends.",
            )
    if not records.by_year:
        _settle_repeats(payments, reading)


def _mark(payments: Sequence[Payment], status: str) -> None:
    for payment in payments:
        payment.status = status


def _settle_negatives(rows: list[Payment], reading: Reading) -> list[Payment]:
    """Match each negative amount with the payment that it reverses or taxes. Returns those left over."""
    positive, negative = [p for p in rows if p.amount > 0], [p for p in rows if p.amount < 0]
    days, _ = days_and_amounts(positive)
    reversed_days = []
    for row in negative:
        recent = near(days, row.day.toordinal(), _LONGEST_REVERSAL, _BOOKED_EARLY)[-50:]
        paid = counted([positive[at] for at in reversed(recent)])
        if twin := next((p for p in paid if math.isclose(p.amount, -row.amount)), None):
            _mark([twin, row], "left out: reversed")
            reversed_days.append(twin.day)
        elif any(_could_be_tax(row, payment) for payment in paid):
            row.status = TAX
    reading.note_each("Payments that a negative row reverses were left out", reversed_days)
    taxed = [row.day for row in negative if row.status == TAX]
    reading.note_each("Negative amounts beside a payment were left out as tax", taxed)
    return counted(negative)


def _could_be_tax(row: Payment, payment: Payment) -> bool:
    return (row.day - payment.day).days <= _LONGEST_TAX_DELAY and -row.amount < _HIGHEST_TAX * payment.amount


def _settle_repeats(payments: list[Payment], reading: Reading) -> None:
    """Rows within days of each other are one payment: listed twice, or in parts that add up to the usual."""
    identical = grouped(counted(payments), lambda p: (p.day, repr(p.amount), p.special)).values()
    copies = [p for rows in identical for p in rows[1:]]
    in_parts, repeats, unexplained = _explain(_clusters(regular_paid([rows[0] for rows in identical])))
    if (copies or repeats or unexplained) and _user_adds_them_up(unexplained, reading):
        in_parts = [cluster for cluster in _clusters(regular_paid(payments)) if len(cluster) > 1]
    else:
        repeats += [p for cluster in unexplained for p in sorted(cluster, key=lambda p: p.amount)[:-1]]
        _mark(copies + repeats, "left out: repeats another row")
        reading.note_each("Rows that repeat a date and an amount were counted once", [p.day for p in copies])
        reading.note_each("Left out as a second row for the same payment", [p.day for p in repeats])
    _add_up(in_parts, reading)


def _explain(clusters: list[Cluster]) -> tuple[list[Cluster], list[Payment], list[Cluster]]:
    """The clusters that are one payment in parts, the rows that repeat another, and what is neither."""
    lone = days_and_amounts([cluster[0] for cluster in clusters if len(cluster) == 1])
    in_parts, repeats = [], []
    unexplained: list[Cluster] = []
    for cluster in filter(lambda cluster: len(cluster) > 1, clusters):
        peers = _peers(*lone, cluster[0].day.toordinal())
        amounts = [payment.amount for payment in cluster]
        likeliest = min(cluster, key=lambda p: sum(apart(p.amount, peer) for peer in peers))
        if nearest(total(cluster), peers) < min(nearest(likeliest.amount, peers), _ALIKE):
            in_parts.append(cluster)
        elif _are_alike(amounts) if peers else len(set(amounts)) == 1:
            repeats += [payment for payment in cluster if payment is not likeliest]
        elif not peers and cluster[0].day == cluster[-1].day:
            has_own_labels = len({payment.kind for payment in cluster}) == len(cluster)
            (in_parts if has_own_labels else unexplained).append(cluster)
    return in_parts, repeats, unexplained


def _user_adds_them_up(unexplained: list[Cluster], reading: Reading) -> bool:
    values, proposal = {False: "Count one of them", True: "Add them up"}, None if unexplained else False
    question = (
        f"Several rows have the date {unexplained and unexplained[-1][0].day}, and nothing tells them apart. "
        "They may be parts of one payment, or a dividend and its tax. "
        "Choose whether to add them up or to count the largest."
    )
    choice = Choice("repeats", "Rows for the same payment", values, proposal, prominent=True)
    return bool(reading.decide(choice, question))


def _add_up(clusters: list[Cluster], reading: Reading) -> None:
    for first, *others in clusters:
        first.amount += total(others)
        _mark(others, "added to the row before")
    days = [cluster[0].day for cluster in clusters]
    reading.note_each("Several rows were added up as parts of one payment", days, "Check that they are.")


def _clusters(payments: Sequence[Payment]) -> list[Cluster]:
    waits = sorted(wait for a, b in pairwise(payments) if (wait := (b.day - a.day).days))
    if not waits:
        return [list(payments)] if payments else []
    # Even if every payment is listed twice, the longer waits are real. The nearby ones show a monthly payer.
    usual = waits[len(waits) * 3 // 4]
    clusters = [[payments[0]]]
    for at, payment in enumerate(payments[1:], 1):
        nearby = max((b.day - a.day).days for a, b in pairwise(payments[max(at - 3, 0) : at + 3]))
        if (payment.day - clusters[-1][0].day).days > min(_LONGEST_REPEAT, usual / 4, nearby / 4):
            clusters.append([])
        clusters[-1].append(payment)
    return clusters


def _peers(days: list[int], amounts: list[float], day: int) -> list[float]:
    """The amounts that a payment on `day` should resemble: its neighbours, or those of its season."""
    neighbours = [amounts[at] for at in near(days, day, _NEXT_QUARTER)]
    seasonal = [amounts[at] for shift in (-YEAR, YEAR) for at in near(days, day + shift, SAME_SEASON)]
    level = len(neighbours) > 1 and _are_alike(neighbours)
    if level and all(apart(amount, neighbours[0]) < 2 * _ALIKE for amount in seasonal):
        return neighbours
    return seasonal or neighbours


def _are_alike(amounts: list[float]) -> bool:
    return apart(max(amounts), min(amounts)) < _ALIKE
