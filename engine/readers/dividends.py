"""A dividend history: totals for complete years, D0 and past growth."""

import math
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby, pairwise

import pandas as pd

from engine.display import exact, percent
from engine.errors import InputError
from engine.readers.cells import listed
from engine.readers.choices import Choice, Reading
from engine.readers.dividend_figures import NO_D0, current_dividend, note_cuts, past_growth, year_runs
from engine.readers.dividend_years import YearCount, assign_years
from engine.readers.payments import COUNTED, Ledger, Payment, has_dividend_headers, read_ledger
from engine.readers.rhythm import FREQUENCY_NAMES, LONGEST_WAIT, YEAR, payment_frequencies
from engine.readers.specials import mark_evident_specials
from engine.readers.splits import find_splits, offer_splits
from engine.readers.table import Sheet, read_table
from engine.sources.workbooks import Source

_MOST_PAYMENTS_A_YEAR = 60
_HIGHEST_YIELD = 0.3
_SPECIAL = "left out: special dividend"


@dataclass(frozen=True)
class DividendHistory:
    """`annual` has the total of each complete year; `payments` has every date, amount and status."""

    annual: "pd.Series[float]"
    payments: pd.DataFrame
    frequency: str
    d0: float | None
    d0_basis: str
    growth: dict[int, float]
    notes: list[str]
    used: str
    choices: tuple[Choice, ...]


def read_dividends(
    source: Source,
    *,
    sheet: str | None = None,
    cells: str | None = None,
    ticker: str | None = None,
    date_column: str | None = None,
    amount_column: str | None = None,
    day_first: bool | None = None,
    decimal: str | None = None,
    specials: bool | None = None,
    splits: tuple[str, ...] | None = None,
    pence: bool | None = None,
) -> DividendHistory:
    """Read one company's dividends from CSV, TSV, XLSX or XLS.

    `specials` counts special dividends, `splits` adjusts for the suspected splits of those ISO dates, and
    `pence` divides by 100. None of the three happens unasked. Anything else left as None is detected, and
    `ChoiceNeeded` is raised where the file does not tell.
    """
    options = {
        "sheet": sheet,
        "cells": cells,
        "ticker": ticker,
        "date_column": date_column,
        "amount_column": amount_column,
        "day_first": day_first,
        "decimal": decimal,
        "specials": specials,
        "splits": splits,
        "pence": pence,
    }
    return read_table(source, options, has_dividend_headers, _parse)


def _parse(sheet: Sheet, reading: Reading) -> DividendHistory:
    ledger = read_ledger(sheet, reading)
    payments, notes = ledger.payments, reading.notes
    _leave_out_repeats(ledger, notes)
    _offer_pence(ledger, reading)
    specials = _offer_specials(payments, reading)
    regular = [payment for payment in payments if payment.status == COUNTED and not payment.special]
    if not any(payment.amount > 0 for payment in regular):
        raise InputError("Every dividend in the file is special. Choose a file with regular dividends.")
    unconfirmed = offer_splits(find_splits(_daily([p for p in regular if p.amount > 0])), payments, reading)
    counts = assign_years(regular)
    if ledger.by_year:
        counts = {year: YearCount(1, 1, year < date.today().year) for year in counts}
    totals = _yearly_totals(regular, specials, counts, notes)
    paid_years = {payment.year for payment in regular if payment.amount != 0}
    unpaid = set(range(min(counts), max(counts) + 1)) - paid_years
    if unpaid:
        notes.append(f"The history has a gap: no regular dividend in {year_runs(sorted(unpaid))}.")
    note_cuts(totals, {split.day.year for split in unconfirmed}, notes)

    # Payments without an amount still show the rhythm, but at the end they are only announcements.
    daily = _daily([p for p in regular if not ledger.by_year or counts[p.year].complete])
    while daily and math.isnan(daily[-1].amount):
        daily.pop()
    frequency = _frequency(daily, notes)
    d0, d0_basis = _d0(ledger, daily, specials, frequency, notes)
    if d0 and "trailing" in d0_basis and any((daily[-1].day - s.day).days < YEAR - 75 for s in unconfirmed):
        notes.append("D0 may add payments from before and after the possible split. Check it before use.")
    return DividendHistory(
        annual=pd.Series(
            totals, index=pd.Index(totals, dtype="int64", name="year"), dtype=float, name="dividend"
        ),
        payments=_as_table(payments),
        frequency="yearly totals"
        if ledger.by_year
        else FREQUENCY_NAMES[frequency]
        if len(daily) > 1
        else "unknown",
        d0=d0,
        d0_basis=d0_basis,
        growth=past_growth(totals, unpaid, notes),
        notes=notes,
        used=ledger.used,
        choices=tuple(reading.choices.values()),
    )


def _leave_out_repeats(ledger: Ledger, notes: list[str]) -> None:
    seen, repeats = set(), []
    for payment in ledger.payments:
        identity = (payment.day, repr(payment.amount), payment.special, payment.status)
        if identity in seen and payment.status == COUNTED:
            payment.status = "left out: repeats another row"
            repeats.append(payment.day)
        seen.add(identity)
    if repeats:
        notes.append(f"Rows that repeat a date and an amount were counted once: {listed(repeats)}.")
    per_year = Counter(p.day.year for p in ledger.payments if p.status == COUNTED and not p.special)
    for year, count in per_year.items():
        if ledger.by_year and (count > 1 or repeats):
            raise InputError(
                "A year stands in several rows. Give each payment its date, or one total a year."
            )
        if count > _MOST_PAYMENTS_A_YEAR:
            raise InputError(
                f"There are {count:,} payments in {year}: these are prices, or several companies' dividends. "
                "Choose a column or a file with one company's dividends."
            )


def _offer_pence(ledger: Ledger, reading: Reading) -> None:
    paid = [payment for payment in ledger.payments if payment.amount > 0 and payment.status == COUNTED]
    priced = [payment for payment in paid if payment.price > 0]
    doubt = "The dividends are marked as pence or cents." if ledger.in_subunits else ""
    if priced:
        last = priced[-1]
        year = math.fsum(p.amount for p in paid if 0 <= (last.day - p.day).days < YEAR - 20)
        if year > _HIGHEST_YIELD * last.price:
            doubt = (
                f"A year's dividends are a yield of {percent(year / last.price, 0)} on the price of "
                f"{exact(last.price, 6)}. They look like pence beside prices in pounds."
            )
    values = {False: "As in the file", True: "Pence to pounds: divide by 100"}
    if reading.decide(Choice("pence", "Unit of the dividends", values, False, prominent=bool(doubt))):
        for payment in ledger.payments:
            payment.amount /= 100
        reading.notes.append("The dividends were divided by 100, from pence to pounds.")
    elif doubt:
        reading.notes.append(f"{doubt} Convert them unless your share price is in the same unit.")


def _offer_specials(payments: list[Payment], reading: Reading) -> list[Payment]:
    """Leave the specials out, or return them if the user puts them back."""
    parts = mark_evident_specials([p for p in payments if p.status == COUNTED and not p.special])
    payments.extend(parts)
    payments.sort(key=lambda payment: payment.day)
    specials = [p for p in payments if p.special and p.status == COUNTED and p.amount > 0]
    for payment in payments:
        if payment.special and payment.status == COUNTED:
            payment.status = _SPECIAL
    if not specials:
        return []
    values = {False: "Leave out", True: "Count"}
    counted = reading.decide(Choice("specials", "Special dividends", values, False, prominent=True))
    found = listed([f"{exact(payment.amount, 6)} on {payment.day}" for payment in reversed(specials)])
    reading.notes.append(f"Special dividends, {'counted' if counted else 'left out'}: {found}.")
    if parts and not counted:
        reading.notes.append(
            f"The payment of {listed([part.day for part in parts])} is far above its neighbours. "
            "Only the usual amount was counted, as an estimate. If it was a raise, count the specials."
        )
    return specials if counted else []


def _daily(payments: Sequence[Payment]) -> list[Payment]:
    """One payment a day: a dividend can be listed in parts that are taxed differently."""
    groups = (list(group) for _, group in groupby(payments, key=lambda payment: payment.day))
    return [replace(group[0], amount=math.fsum(payment.amount for payment in group)) for group in groups]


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
    if not daily:
        return NO_D0
    last = daily[-1]
    if ledger.by_year:
        total = last.amount + math.fsum(payment.amount for payment in specials if payment.day == last.day)
        d0, basis = (total, f"trailing: the total of {last.day.year}") if total else NO_D0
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
