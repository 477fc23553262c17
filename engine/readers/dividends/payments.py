"""The dated amounts in a dividend file, before any judgement of them."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import pairwise
from statistics import median
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.readers.cells.columns import Columns
from engine.readers.cells.numbers import looks_numeric, read_numbers, rough_number
from engine.readers.cells.periods import PART_OF_YEAR
from engine.readers.cells.roles import PER_LOT, SHARES
from engine.readers.cells.text import cell_at, folded, is_summary, listed, quoted, text_of
from engine.readers.choices import Reading
from engine.readers.dividends.cells import (
    days_of,
    faults_in_amounts,
    faults_in_dates,
    in_one_unit,
    labelled_special,
    skip_faulty,
)
from engine.readers.dividends.columns import AMOUNT, PRICE, dividend_columns
from engine.readers.dividends.groups import one_history
from engine.readers.dividends.holdings import shares_behind
from engine.readers.dividends.rows import COUNTED, NOT_CASH, kinds_of_row
from engine.readers.dividends.stated_splits import StatedSplit, read_splits, splits_listed_apart
from engine.readers.dividends.words import NOTHING_PAID, SPLIT
from engine.readers.table import Sheet

_PERIOD = re.compile(rf"(?<![a-z])(?:{PART_OF_YEAR})(?![a-z])|^\d\d?$")


@dataclass
class Payment:
    """`amount` is NaN where the cell is empty. `year` is set to the year that the payment counts in.

    `record` is its place among the table's records, and `kind` what the file calls it.
    """

    day: date
    amount: float
    status: str = COUNTED
    special: bool = False
    price: float = math.nan
    year: int = 0
    record: int = 0
    kind: str = ""


@dataclass(frozen=True)
class Ledger:
    """Payments, oldest first. `end` is the file's last date, with or without a payment."""

    payments: list[Payment]
    end: date
    by_year: bool
    in_subunits: bool
    per_share: bool
    splits: list[StatedSplit]
    says_adjusted: bool
    columns: Columns
    used: str


def adjust_for_split(payments: Sequence[Payment], day: date, ratio: float) -> None:
    for payment in payments:
        payment.amount /= ratio if payment.day < day else 1


def read_ledger(sheet: Sheet, reading: Reading) -> Ledger:
    columns, when, name = dividend_columns(sheet, reading)
    statuses, kinds = kinds_of_row(columns, (when, name), reading)
    paying = [
        at
        for at, (cell, day) in enumerate(zip(columns.cells(name), columns.cells(when), strict=True))
        if statuses[at] == COUNTED and cell not in ("", "0", "0.0", 0) and day != "" and not is_summary(day)
        if looks_numeric(cell)
    ]
    kept = one_history(columns, when, name, paying, reading)
    columns, statuses, kinds = columns.only(kept), [statuses[at] for at in kept], [kinds[at] for at in kept]

    days, by_year, estimates = days_of(columns, when, sheet, reading)
    cells = [_stated_amount(cell, kind) for cell, kind in zip(columns.cells(name), kinds, strict=True)]
    amounts, prices = read_numbers([cells, columns.cells(columns.find(PRICE))], sheet, reading)
    splits = read_splits(columns, days, name, kinds)
    for at in np.flatnonzero(amounts.unreadable).tolist():
        if SPLIT.search(folded(text_of(cells[at]))):
            statuses[at] = NOT_CASH
    for at in np.flatnonzero(amounts.values < 0).tolist():
        if "reinvest" in folded(" ".join(map(text_of, columns.rows[at]))):
            statuses[at] = NOT_CASH
    counted = [at for at, day in enumerate(days) if day and statuses[at] == COUNTED]
    exempt = estimates | {at for at, status in enumerate(statuses) if status != COUNTED}
    faults = faults_in_dates(columns, when, days, amounts, exempt, reading)
    faults |= faults_in_amounts(columns, cells, amounts, counted)
    skip_faulty(faults, columns, reading)
    # A payment without an amount keeps its year from passing for complete.
    amounts.values[list(faults)] = math.nan
    paid = [at for at in counted if amounts.values[at] > 0]
    if not paid:
        negative = " Amounts paid must be positive." if (amounts.values < 0).any() else ""
        reading.ask(
            reading.choices[AMOUNT.option],
            f"Column {quoted(name)} holds no cash dividend.{negative} Choose another column or file.",
        )
    amounts, in_subunits = in_one_unit(columns, name, amounts, paid, reading)
    shares = shares_behind(columns, name, amounts, paid, (days, statuses, kinds), sheet, reading)
    values = (amounts.values if shares is None else amounts.values / shares).tolist()
    # In a statement, the price beside a dividend is seldom the share's.
    price = [math.nan] * len(days) if columns.find(SHARES) else prices.values.tolist()

    # In a table of prices most days have no dividend, and an empty cell or a zero says just that.
    sparse = len(paid) * 2 < len(counted) and not by_year
    special = labelled_special(columns, [at for at in counted if values[at] != 0])
    payments = [
        Payment(day, values[at], statuses[at], at in special, price[at], record=at, kind=kinds[at])
        for at, day in enumerate(days)
        if day
        and (by_year or values[at] != 0 or statuses[at] != COUNTED)
        and not (math.isnan(values[at]) and statuses[at] == COUNTED and (sparse or at in splits))
    ]
    if not by_year:
        zeros = [at for at in counted if values[at] == 0 and at not in splits]
        payments += _passed_payments(columns, days, paid, zeros, priced=bool((prices.values > 0).any()))
    payments.sort(key=lambda payment: payment.day)
    _note_left_out(payments, reading)
    return Ledger(
        payments=_add_up_years(payments, columns, name) if by_year else payments,
        end=max(filter(None, days)),
        by_year=by_year,
        in_subunits=in_subunits,
        per_share=shares is not None,
        splits=[*splits.values(), *splits_listed_apart(columns, sheet)],
        # "Stock Splits" is Yahoo's header, and Yahoo adjusts.
        says_adjusted="adj" in name.lower() or "Stock Splits" in columns.names,
        columns=columns,
        used=sheet.describe(f"dates from {quoted(when)} and dividends from {quoted(name)}"),
    )


def _stated_amount(cell: Any, kind: str) -> Any:
    """Words for no dividend are zero, and "per 10 shares" after a figure is read later."""
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return cell
    if NOTHING_PAID.fullmatch(cell.lower() or kind):
        return 0
    lot = PER_LOT.search(cell.lower())
    return cell[: lot.start()].strip(" (") if lot and lot.start() else cell


def _passed_payments(
    columns: Columns, days: Sequence[date | None], paid: Sequence[int], zeros: Sequence[int], *, priced: bool
) -> list[Payment]:
    """The zeros that stand where a payment was due. Other zeros are only days without one."""
    paydays = sorted({day for at in paid if (day := days[at])})
    others = [name for name in columns.names[:50] if "gain" in name.lower()]
    passed = {
        day: at
        for at in zeros
        if (day := days[at]) and paydays[0] < day <= date.today()
        if not any(rough_number(cell_at(columns.rows[at], columns.names.index(name))) for name in others)
    }
    if len(paydays) < 2 or not passed:
        return []
    wait, spacing = (
        median((b - a).days for a, b in pairwise(each)) for each in (paydays, sorted({*paydays, *passed}))
    )
    if spacing < 0.75 * wait:
        return []
    due = [day for day in sorted(passed) if all(abs((day - paid).days) > wait / 2 for paid in paydays[-400:])]
    # The last row of a table of prices is a period that has only begun.
    if priced and sum(day > paydays[-1] for day in due) == 1:
        due.pop()
    return [Payment(day, 0.0, record=passed[day]) for day in due]


def _add_up_years(payments: list[Payment], columns: Columns, name: str) -> list[Payment]:
    """One payment a year, where rows give its quarters. A first or last year short of some has no amount."""
    years = defaultdict(list)
    for payment in payments:
        if payment.status == COUNTED and not payment.special:
            years[payment.day].append(payment)
    position = columns.names.index(name)
    for parts in years.values():
        rows = [[text_of(c) for at, c in enumerate(columns.rows[p.record]) if at != position] for p in parts]
        periods = {tuple(text for text in row if _PERIOD.search(folded(text))) for row in rows}
        if len(periods) < len(parts):
            raise InputError(
                "A year stands in several rows. Give each payment its date, or one total a year."
            )
    counts = [len(parts) for parts in years.values()]
    totals = []
    for at, parts in enumerate(years.values()):
        neighbours = counts[1:2] if at == 0 else counts[-2:-1] if at == len(counts) - 1 else []
        short = any(count > len(parts) for count in neighbours)
        totals.append(replace(parts[0], amount=math.nan if short else math.fsum(p.amount for p in parts)))
    others = [payment for payment in payments if payment.status != COUNTED or payment.special]
    return sorted(totals + others, key=lambda payment: payment.day)


def _note_left_out(payments: Sequence[Payment], reading: Reading) -> None:
    reasons = Counter(p.status.removeprefix("left out: ") for p in payments if p.status != COUNTED)
    if reasons:
        found = listed([f"{reason} ({count:,})" for reason, count in reasons.items()])
        reading.notes.append(f"Rows left out for what they say they are: {found}.")
