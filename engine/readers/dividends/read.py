"""A dividend history: totals for complete years, D0 and past growth."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise, takewhile

import pandas as pd

from engine.errors import InputError
from engine.readers.cells.text import listed
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.columns import fit
from engine.readers.dividends.corrections import (
    apply_stated_splits,
    offer_pence,
    offer_specials,
    one_a_day,
    settle_rows,
)
from engine.readers.dividends.figures import (
    NO_D0,
    annualised_dividend,
    current_dividend,
    note_cuts,
    past_growth,
    year_runs,
)
from engine.readers.dividends.payments import Ledger, Payment, read_ledger
from engine.readers.dividends.rhythm import FREQUENCY_NAMES, LONGEST_WAIT, YEAR, payment_frequencies
from engine.readers.dividends.rows import COUNTED
from engine.readers.dividends.splits import find_splits, offer_splits
from engine.readers.dividends.years import YearCount, assign_years
from engine.readers.table import Sheet, read_table
from engine.sources.workbooks import Source


@dataclass(frozen=True)
class DividendHistory:
    """`annual` has the total of each complete year; `payments` has every date, amount and status.

    `annualised` is the latest payment times the payments in a year, where that is not the trailing total.
    """

    annual: "pd.Series[float]"
    payments: pd.DataFrame
    frequency: str
    d0: float | None
    d0_basis: str
    growth: dict[int, float]
    notes: list[str]
    used: str
    choices: tuple[Choice, ...]
    annualised: float | None = None


def read_dividends(
    source: Source,
    *,
    sheet: str | None = None,
    cells: str | None = None,
    table: str | None = None,
    ticker: str | None = None,
    group: str | None = None,
    date_column: str | None = None,
    amount_column: str | None = None,
    day_first: bool | None = None,
    swap_dates: bool | None = None,
    decimal: str | None = None,
    specials: bool | None = None,
    splits: tuple[str, ...] | None = None,
    pence: bool | None = None,
    shares: float | str | None = None,
    adjusted: bool | None = None,
    repeats: bool | None = None,
    other_rows: bool | None = None,
    skip_faulty: bool | None = None,
) -> DividendHistory:
    """Read one company's dividends from CSV, TSV, XLSX or XLS.

    `specials` counts special dividends, `splits` adjusts for the suspected splits of those ISO dates, and
    `pence` divides by 100. None of the three happens unasked. `shares` is the number of shares that the
    amounts are for, and `cells` a range such as "B3:F9". Anything else left as None is detected, and
    `ChoiceNeeded` is raised where the file does not tell.
    """
    return read_table(source, locals(), fit, _parse)


def _parse(sheet: Sheet, reading: Reading) -> DividendHistory:
    ledger = read_ledger(sheet, reading)
    payments, notes = ledger.payments, reading.notes
    settle_rows(ledger, reading)
    offer_pence(ledger, reading)
    apply_stated_splits(ledger, reading)
    specials = offer_specials(payments, reading)
    regular = [payment for payment in payments if payment.status == COUNTED and not payment.special]
    if not any(payment.amount > 0 for payment in regular):
        raise InputError("Every dividend in the file is special. Choose a file with regular dividends.")
    unconfirmed = offer_splits(
        find_splits(one_a_day([p for p in regular if p.amount > 0])), payments, reading
    )
    counts = assign_years(regular)
    this_year = date.today().year
    if ledger.by_year:
        counts = {year: YearCount(1, 1, year < this_year) for year in counts}
    totals = _yearly_totals(regular, specials, counts, notes)
    paid_years = {payment.year for payment in regular if payment.amount != 0}
    unpaid = set(range(min(counts), max(counts) + 1)) - paid_years
    if unpaid:
        notes.append(f"The history has a gap: no regular dividend in {year_runs(sorted(unpaid))}.")
    note_cuts(totals, {split.day.year for split in unconfirmed}, notes)

    # Payments without an amount still show the rhythm, but at the end they are only announcements.
    # The running year's total is unfinished, but a zero there is still the file's last word.
    daily = one_a_day([p for p in regular if not ledger.by_year or p.year < this_year + (p.amount == 0)])
    while daily and math.isnan(daily[-1].amount):
        daily.pop()
    frequency = _frequency(daily, notes)
    d0, d0_basis = _d0(ledger, daily, specials, frequency, notes)
    annualised = annualised_dividend(daily, frequency, d0_basis, notes) if d0 and not ledger.by_year else None
    if d0 and "trailing" in d0_basis and any((daily[-1].day - s.day).days < YEAR - 75 for s in unconfirmed):
        notes.append("D0 may add payments from before and after the possible split. Check it before use.")
    rhythm = FREQUENCY_NAMES[frequency] if len(daily) > 1 else "unknown"
    return DividendHistory(
        annual=pd.Series(
            totals, index=pd.Index(totals, dtype="int64", name="year"), dtype=float, name="dividend"
        ),
        payments=_as_table(payments),
        frequency="yearly totals" if ledger.by_year else rhythm,
        d0=d0,
        d0_basis=d0_basis,
        growth=past_growth(totals, unpaid, notes),
        notes=notes,
        used=ledger.used,
        choices=tuple(reading.choices.values()),
        annualised=annualised,
    )


def _yearly_totals(
    regular: list[Payment], specials: list[Payment], counts: dict[int, YearCount], notes: list[str]
) -> dict[int, float]:
    blank = {payment.year for payment in regular if math.isnan(payment.amount)}
    complete = {year for year, count in counts.items() if count.complete} - blank
    amounts = defaultdict(list)
    for payment in (*regular, *specials):
        year = payment.year or payment.day.year
        if math.isnan(payment.amount):
            payment.status = "left out: no amount"
        elif year not in complete:
            payment.status = f"left out: {year} is incomplete"
        else:
            amounts[year].append(payment.amount)
            payment.status = COUNTED if year == payment.day.year else f"{COUNTED} in {year}"
    if slipped := [f"{p.day} in {p.year}" for p in regular if p.year != p.day.year]:
        notes.append(f"Payments that slipped over a year end count in their usual year: {listed(slipped)}.")
    if short := [
        _why_incomplete(year, counts[year], year in blank) for year in sorted(set(counts) - complete)
    ]:
        notes.append(f"Left out as incomplete: {listed(short[::-1])}.")
    if crowded := sorted(year for year in complete if counts[year].paid > counts[year].due):
        notes.append(
            f"More payments than usual were counted in {year_runs(crowded)}. Check them for a special."
        )
    return {year: math.fsum(amounts[year]) for year in sorted(amounts)}


def _why_incomplete(year: int, count: YearCount, blank: bool) -> str:
    if blank:
        return f"{year} (an amount is missing)"
    return f"{year} ({count.paid} of {count.due} payments)" if count.paid < count.due else str(year)


def _frequency(daily: Sequence[Payment], notes: list[str]) -> int:
    each = payment_frequencies([payment.day.toordinal() for payment in daily])
    changes = [
        f"from {FREQUENCY_NAMES[old]} to {FREQUENCY_NAMES[new]} in {daily[at + 1].day.year}"
        for at, (old, new) in enumerate(pairwise(each))
        if old != new
    ]
    if changes:
        notes.append(f"Payments changed {listed(changes)}. The total of such a year can be out of line.")
    return each[-1]


def _d0(
    ledger: Ledger, daily: list[Payment], specials: list[Payment], frequency: int, notes: list[str]
) -> tuple[float | None, str]:
    if not daily or not ledger.per_share:
        return NO_D0
    last = daily[-1]
    d0: float | None
    if last.amount == 0:
        zeros = list(takewhile(lambda payment: not payment.amount > 0, reversed(daily)))
        which = f"last {len(zeros)} payments are" if len(zeros) > 1 else "last payment is"
        since = zeros[-1].year if ledger.by_year else zeros[-1].day
        notes.append(f"The {which} zero, since {since}: the dividend is suspended, so there is no D0.")
        return NO_D0
    if ledger.by_year:
        total = last.amount + math.fsum(payment.amount for payment in specials if payment.day == last.day)
        d0, basis = total, f"trailing: the total of {last.day.year}"
    else:
        d0, basis = current_dividend(
            [p for p in daily if p.amount > 0], specials, frequency, ledger.end, notes
        )
    if d0 and (date.today() - last.day).days > LONGEST_WAIT:
        notes.append(f"The last dividend in the file is from {last.day:%B %Y}, so D0 may be out of date.")
    return d0, basis


def _as_table(payments: Sequence[Payment]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "date": pd.to_datetime([payment.day for payment in payments]),
            "amount": [payment.amount for payment in payments],
            "status": [payment.status for payment in payments],
        }
    )
