"""A dividend history: totals for complete years, D0 and past growth."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from itertools import pairwise, takewhile

import pandas as pd

from engine.display import exact, percent
from engine.errors import InputError
from engine.readers.cells.text import grouped, listed, quoted
from engine.readers.choices import Choice, Reading
from engine.readers.dividends import figures, rhythm, stated_splits
from engine.readers.dividends.columns import TABLE, choose_columns
from engine.readers.dividends.holdings import shares_behind
from engine.readers.dividends.payments import Payment, counted, list_payments, one_a_day, regular_paid, total
from engine.readers.dividends.records import Records, put_in_one_unit, read_records
from engine.readers.dividends.repeats import settle_rows
from engine.readers.dividends.rows import COUNTED
from engine.readers.dividends.specials import offer_specials
from engine.readers.dividends.splits import offer_splits
from engine.readers.dividends.years import YearCount, assign_years
from engine.readers.table import Sheet, read_table
from engine.sources.workbooks import Source

_HIGHEST_YIELD = 0.3  # No lasting yield is higher, so the dividends are then in another unit than the price.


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
    return read_table(source, locals(), TABLE.score_of, _parse)


def _parse(sheet: Sheet, reading: Reading) -> DividendHistory:
    records = read_records(choose_columns(sheet, reading), sheet, reading)
    payments, per_share = _corrected_payments(records, sheet, reading)
    specials = offer_specials(payments, reading)
    if not regular_paid(payments):
        raise InputError("Every dividend in the file is special. Choose a file with regular dividends.")
    splits = offer_splits(payments, reading)  # Those that are possible, and not confirmed.
    regular, notes = [payment for payment in payments if payment.is_regular], reading.notes

    totals, unpaid = _yearly_totals(regular, specials, records.by_year, reading)
    figures.note_cuts(totals, {split.day.year for split in splits}, notes)
    daily = _finished_payments(regular, records.by_year)
    frequency = _frequency(daily, notes)
    d0, basis = _d0(records, daily, specials, frequency, notes) if daily and per_share else figures.NO_D0
    is_dated = d0 and not records.by_year
    annualised = figures.annualised_dividend(daily, frequency, basis, notes) if is_dated else None
    if "trailing" in basis and splits and (daily[-1].day - splits[-1].day).days < rhythm.CLEARLY_UNDER_A_YEAR:
        notes.append("D0 may add payments from before and after the possible split. Check it before use.")
    how_often = rhythm.FREQUENCY_NAMES[frequency] if len(daily) > 1 else "unknown"
    _, when, amount = records.found
    return DividendHistory(
        annual=pd.Series(totals, pd.Index(totals, dtype="int64", name="year"), dtype=float, name="dividend"),
        payments=_as_table(payments),
        frequency="yearly totals" if records.by_year else how_often,
        d0=d0,
        d0_basis=basis,
        growth=figures.past_growth(totals, unpaid, notes),
        notes=notes,
        used=sheet.describe(f"dates from {quoted(when)} and dividends from {quoted(amount)}"),
        choices=tuple(reading.choices.values()),
        annualised=annualised,
    )


def _corrected_payments(records: Records, sheet: Sheet, reading: Reading) -> tuple[list[Payment], bool]:
    """The payments in one unit and on one share basis, each once, and whether they are one share's."""
    splits = stated_splits.splits_in_rows(records)
    in_subunits = put_in_one_unit(records, reading)
    shares = shares_behind(records, sheet, reading)
    amounts = records.amounts.values if shares is None else records.amounts.values / shares
    payments = list_payments(records, amounts.tolist(), set(splits), reading)
    settle_rows(payments, records, reading)
    _offer_pence(payments, in_subunits, reading)
    apart = stated_splits.splits_listed_apart(records.found.columns, sheet)
    stated_splits.apply_stated_splits([*splits.values(), *apart], payments, records, reading)
    return payments, shares is not None


def _offer_pence(payments: list[Payment], in_subunits: bool, reading: Reading) -> None:
    paid = [payment for payment in counted(payments) if payment.amount > 0]
    doubt = "The dividends are marked as pence or cents." if in_subunits else ""
    if last := next((payment for payment in reversed(paid) if payment.price > 0), None):
        year = total([p for p in paid if 0 <= (last.day - p.day).days < rhythm.YEAR - 2 * rhythm.JITTER])
        if year > _HIGHEST_YIELD * last.price:
            doubt = (
                f"A year's dividends are a yield of {percent(year / last.price, 0)} on the price of "
                f"{exact(last.price, 6)}. They look like pence beside prices in pounds."
            )
    values = {False: "As in the file", True: "Pence to pounds: divide by 100"}
    if reading.decide(Choice("pence", "Unit of the dividends", values, False, prominent=bool(doubt))):
        for payment in payments:
            payment.amount /= 100
        reading.notes.append("The dividends were divided by 100, from pence to pounds.")
    elif doubt:
        reading.notes.append(f"{doubt} Convert them unless your share price is in the same unit.")


def _finished_payments(regular: list[Payment], by_year: bool) -> list[Payment]:
    # The running year's total is unfinished, but a zero there is still the file's last word.
    now = date.today().year
    finished = [p for p in regular if p.year < now or (p.year == now and p.amount == 0)]
    daily = one_a_day(finished if by_year else regular)
    # Payments without an amount still show the rhythm, but at the end they are only announcements.
    while daily and math.isnan(daily[-1].amount):
        daily.pop()
    return daily


def _yearly_totals(
    regular: list[Payment], specials: list[Payment], by_year: bool, reading: Reading
) -> tuple[dict[int, float], set[int]]:
    """The total of each complete year, and the years without a dividend."""
    counts = assign_years(regular)
    if by_year:
        counts = {year: YearCount(1, 1, year < date.today().year) for year in counts}
    blank = {payment.year for payment in regular if math.isnan(payment.amount)}
    complete = {year for year, count in counts.items() if count.complete} - blank
    for payment in (*regular, *specials):
        payment.year = payment.year or payment.day.year
        payment.status = _status_in_its_year(payment, complete)
    _note_odd_years(regular, counts, complete, blank, reading)
    unpaid = set(range(min(counts), max(counts) + 1)) - {p.year for p in regular if p.amount != 0}
    if gap := figures.year_runs(sorted(unpaid)):
        reading.notes.append(f"The history has a gap: no regular dividend in {gap}.")
    years = grouped([*regular, *specials], lambda payment: payment.year)
    return {year: total(years[year]) for year in sorted(complete)}, unpaid


def _status_in_its_year(payment: Payment, complete: set[int]) -> str:
    if math.isnan(payment.amount):
        return "left out: no amount"
    if payment.year not in complete:
        return f"left out: {payment.year} is incomplete"
    return COUNTED if payment.year == payment.day.year else f"{COUNTED} in {payment.year}"


def _note_odd_years(
    regular: list[Payment],
    counts: dict[int, YearCount],
    complete: set[int],
    blank: set[int],
    reading: Reading,
) -> None:
    slipped = [f"{p.day} in {p.year}" for p in regular if p.year != p.day.year]
    reading.note_each("Payments that slipped over a year end count in their usual year", slipped)
    short = sorted(set(counts) - complete, reverse=True)
    reading.note_each("Left out as incomplete", [_why_incomplete(y, counts[y], y in blank) for y in short])
    if crowded := figures.year_runs([y for y in sorted(complete) if counts[y].paid > counts[y].due]):
        reading.notes.append(f"More payments than usual were counted in {crowded}. Check them for a special.")


def _why_incomplete(year: int, count: YearCount, blank: bool) -> str:
    if blank:
        return f"{year} (an amount is missing)"
    return f"{year} ({count.paid} of {count.due} payments)" if count.paid < count.due else str(year)


def _frequency(daily: Sequence[Payment], notes: list[str]) -> int:
    each = rhythm.payment_frequencies([payment.day.toordinal() for payment in daily])
    changes = [
        f"from {rhythm.FREQUENCY_NAMES[old]} to {rhythm.FREQUENCY_NAMES[new]} in {daily[at + 1].day.year}"
        for at, (old, new) in enumerate(pairwise(each))
        if old != new
    ]
    if changes:
        notes.append(f"Payments changed {listed(changes)}. The total of such a year can be out of line.")
    return each[-1]


def _d0(
    records: Records, daily: list[Payment], specials: list[Payment], frequency: int, notes: list[str]
) -> tuple[float | None, str]:
    last = daily[-1]
    d0: float | None
    if last.amount == 0:
        zeros = list(takewhile(lambda payment: not payment.amount > 0, reversed(daily)))
        which = f"last {len(zeros)} payments are" if len(zeros) > 1 else "last payment is"
        since = zeros[-1].year if records.by_year else zeros[-1].day
        notes.append(f"The {which} zero, since {since}: the dividend is suspended, so there is no D0.")
        return figures.NO_D0
    if records.by_year:
        d0 = last.amount + total([payment for payment in specials if payment.day == last.day])
        basis = f"trailing: the total of {last.day.year}"
    else:
        paid, end = [p for p in daily if p.amount > 0], max(filter(None, records.days))
        d0, basis = figures.current_dividend(paid, specials, frequency, end, notes)
    if d0 and (date.today() - last.day).days > rhythm.LONGEST_WAIT:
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
