"""The dated amounts in a dividend file, before any judgement of them."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from statistics import median

from engine.errors import InputError
from engine.readers.cells.columns import Columns
from engine.readers.cells.numbers import rough_number
from engine.readers.cells.periods import PART_OF_YEAR
from engine.readers.cells.roles import NAME, SHARES, names_companies
from engine.readers.cells.text import folded, grouped, text_of
from engine.readers.choices import Reading
from engine.readers.dividends.records import Records
from engine.readers.dividends.rows import COUNTED
from engine.readers.dividends.words import SPECIAL

_PART = re.compile(rf"(?<![a-z])(?:{PART_OF_YEAR})(?![a-z])|^\d\d?$")
_YES = re.compile(r"^(?:yes|y|true|x|1|special)$")
# Zeros that bring the wait between rows under this share of that between payments are mere days or months.
_LEAST_SPACING = 0.75


@dataclass(eq=False)
class Payment:
    """`amount` is NaN where the cell is empty. `record` is its row, and `year` the year that it counts in."""

    day: date
    amount: float
    record: int
    status: str = COUNTED
    special: bool = False
    price: float = math.nan
    year: int = 0
    kind: str = ""

    @property
    def is_regular(self) -> bool:
        return self.status == COUNTED and not self.special


def counted(payments: Sequence[Payment]) -> list[Payment]:
    return [payment for payment in payments if payment.status == COUNTED]


def regular_paid(payments: Sequence[Payment]) -> list[Payment]:
    return [payment for payment in payments if payment.is_regular and payment.amount > 0]


def total(payments: Sequence[Payment]) -> float:
    return math.fsum(payment.amount for payment in payments)


def days_and_amounts(payments: Sequence[Payment]) -> tuple[list[int], list[float]]:
    return [payment.day.toordinal() for payment in payments], [payment.amount for payment in payments]


def one_a_day(payments: Sequence[Payment]) -> list[Payment]:
    """One payment a day: a dividend can be listed in parts that are taxed differently."""
    return [replace(parts[0], amount=total(parts)) for parts in grouped(payments, lambda p: p.day).values()]


def list_payments(
    records: Records, amounts: list[float], split_rows: set[int], reading: Reading
) -> list[Payment]:
    """The payments, oldest first. `amounts` are those of the records for one share."""
    columns = records.found.columns
    # In a statement, the price beside a dividend is seldom the share's.
    prices = [math.nan] * len(amounts) if columns.find(SHARES) else records.prices.values.tolist()
    zeros, blanks = _without_payment(records, amounts, split_rows)
    special = _labelled_special(columns, [at for at in records.counted if amounts[at] != 0])
    payments = [
        Payment(day, amounts[at], at, records.statuses[at], at in special, prices[at], kind=records.kinds[at])
        for at, day in enumerate(records.days)
        if day and at not in zeros and at not in blanks
    ]
    payments = sorted(payments + _passed_payments(records, zeros - split_rows), key=lambda p: p.day)
    _note_left_out(payments, reading)
    return _add_up_years(payments, records) if records.by_year else payments


def _without_payment(records: Records, amounts: list[float], splits: set[int]) -> tuple[set[int], set[int]]:
    """Rows with a zero, and rows whose empty cell says no more, as on most days in a table of prices."""
    rows = records.counted
    sparse = len(records.paid) * 2 < len(rows) and not records.by_year
    zeros = set() if records.by_year else {at for at in rows if amounts[at] == 0}
    return zeros, {at for at in rows if math.isnan(amounts[at]) and (sparse or at in splits)}


def _note_left_out(payments: Sequence[Payment], reading: Reading) -> None:
    reasons = Counter(p.status.removeprefix("left out: ") for p in payments if p.status != COUNTED)
    found = [f"{reason} ({count:,})" for reason, count in reasons.items()]
    reading.note_each("Rows left out for what they say they are", found)


def _labelled_special(columns: Columns, paying: Sequence[int]) -> set[int]:
    special: set[int] = set()
    for name, heading in list(columns.headings.items())[:100]:
        if names_companies(heading.title):  # A company may be called Extra Space Storage.
            continue
        key = heading.title.key
        label = _YES if re.fullmatch("(?:is)?special(?:dividend)?", key) else SPECIAL
        texts = {at: folded(text_of(columns.cells(name)[at])) for at in paying}
        # SC is the code for a special cash dividend.
        marked = {at for at, text in texts.items() if label.search(text) or (text == "sc" and "type" in key)}
        if len(marked) < len(paying) or heading.rank(NAME) is None:
            special |= marked
    return special


def _passed_payments(records: Records, zeros: set[int]) -> list[Payment]:
    """The zeros that stand where a payment was due. Other zeros are only days without one."""
    columns, days = records.found.columns, records.days
    paydays = sorted({day for at in records.paid if (day := days[at])})
    # A fund that pays out capital gains writes a zero dividend beside them.
    for name in (name for name in columns.leading if "gain" in name.lower()):
        zeros = {at for at in zeros if not rough_number(columns.cells(name)[at])}
    passed = {day: at for at in sorted(zeros) if (day := days[at]) and paydays[0] < day <= date.today()}
    due = _days_due(sorted(passed), paydays, priced=bool((records.prices.values > 0).any()))
    return [Payment(day, 0.0, passed[day]) for day in due]


def _days_due(days: list[date], paydays: list[date], *, priced: bool) -> list[date]:
    if len(paydays) < 2 or not days:
        return []
    wait = median((b - a).days for a, b in pairwise(paydays))
    if median((b - a).days for a, b in pairwise(sorted({*paydays, *days}))) < _LEAST_SPACING * wait:
        return []
    due = [day for day in days if all(abs((day - paid).days) > wait / 2 for paid in paydays[-400:])]
    # The last row of a table of prices is a period that has only begun.
    return due[:-1] if priced and sum(day > paydays[-1] for day in due) == 1 else due


def _add_up_years(payments: list[Payment], records: Records) -> list[Payment]:
    """One payment a year, where rows give its quarters. A first or last year short of some has no amount."""
    years = list(grouped([p for p in payments if p.is_regular], lambda p: p.day).values())
    if any(len({_part_of_year(records, p.record) for p in parts}) < len(parts) for parts in years):
        raise InputError("A year stands in several rows. Give each payment its date, or one total a year.")
    totals = [replace(parts[0], amount=total(parts)) for parts in years]
    for end, neighbour in ((0, 1), (-1, -2)):
        if len(years) > 1 and len(years[end]) < len(years[neighbour]):
            totals[end].amount = math.nan
    return sorted(totals + [p for p in payments if not p.is_regular], key=lambda p: p.day)


def _part_of_year(records: Records, at: int) -> tuple[str, ...]:
    columns, _, amount = records.found
    texts = (text_of(columns.cells(name)[at]) for name in columns.leading if name != amount)
    return tuple(text for text in texts if _PART.search(folded(text)))
