"""A list of companies, each with a price and a dividend or a yield."""

import re
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np
import pandas as pd

from engine.display import fixed, percent
from engine.readers.cells.columns import Columns
from engine.readers.cells.numbers import Floats, Mask, Numbers, read_numbers
from engine.readers.cells.rates import RateColumn, as_fractions
from engine.readers.cells.roles import CURRENCY, NAME, TICKER, Role, lot_size
from engine.readers.cells.text import listed, quoted, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.table import Sheet, read_table
from engine.readers.watchlist.columns import BETA, D0, FIGURES, PRICE, TABLE, YIELD, G, R, choose_columns
from engine.readers.watchlist.rows import companies_only, rejoin_names
from engine.sources.workbooks import Source

Names = dict[Role, str]
Figures = dict[Role, Numbers]

# The keyword for each rate's unit, and the highest median that a list can have.
_RATES = {YIELD: ("yield_unit", 0.15), R: ("r_unit", 0.3), G: ("g_unit", 0.15)}
_LOWEST_YIELD, _HIGHEST_YIELD = 0.002, 0.3  # Beyond these, the dividend and the price differ in unit.
# A trailing dividend and a forward yield differ by less, as a rule; a quarterly dividend by a factor of 4.
_DISAGREEMENT, _UNIT_MISMATCH = 1.8, 20
_OVERFLOW = "The row has more cells than the header. Put quotation marks around text with a comma."
_PAYMENTS_A_YEAR = {r"quarter|\bqtr|\bqtly": 4, "monthly|per month": 12, "semi|half": 2}


@dataclass(frozen=True)
class Watchlist:
    """`table` has ticker, name, price, d0, beta, r, g and reason, which is "" where a row can be valued."""

    table: pd.DataFrame
    notes: list[str]
    used: str
    choices: tuple[Choice, ...]


def read_watchlist(
    source: Source,
    *,
    sheet: str | None = None,
    cells: str | None = None,
    table: str | None = None,
    ticker_column: str | None = None,
    price_column: str | None = None,
    dividend_column: str | None = None,
    yield_column: str | None = None,
    beta_column: str | None = None,
    r_column: str | None = None,
    g_column: str | None = None,
    decimal: str | None = None,
    yield_unit: str | None = None,
    r_unit: str | None = None,
    g_unit: str | None = None,
) -> Watchlist:
    """Read a watchlist from CSV, TSV, XLSX or XLS. Rates come back as fractions.

    A column is named by its header, or "" for none. A unit is "percent" or "fraction", and `cells` a range
    such as "B3:F9". What is left as None is detected, or asked for by raising `ChoiceNeeded`.
    """
    return read_table(source, locals(), TABLE.score_of, _parse)


def _parse(sheet: Sheet, reading: Reading) -> Watchlist:
    columns = TABLE.choose(sheet, reading)
    names = choose_columns(columns, reading)
    columns = companies_only(rejoin_names(columns, names[PRICE], reading), names[TICKER], reading)
    # Cells that have been pushed out of their columns must not be shown as figures.
    aligned = replace(columns, rows=[[] if columns.overflows(row) else row for row in columns.rows])
    parsed = read_numbers([aligned.cells(names[role]) for role in FIGURES], sheet, reading)
    numbers = dict(zip(FIGURES, parsed, strict=True))
    tickers = columns.labels(names[TICKER], text_of)

    def fractions(role: Role, implied: Floats | None = None) -> Floats:
        title = columns.whole_title(names[role]) or names[role]
        rates = RateColumn(title, *_RATES[role], from_workbook=not sheet.separator)
        return as_fractions(numbers[role], rates, tickers, reading, implied)

    price, beta = numbers[PRICE].values, numbers[BETA].values
    dividend = _yearly_dividend(numbers, columns, names, reading)
    reading.note_each("A beta of zero or less counts as missing", list(compress(tickers, beta <= 0)))
    stated_yield = fractions(YIELD, _ratio(dividend, price))
    from_yield = np.isnan(dividend) & ~numbers[D0].unreadable & (price > 0) & ~np.isnan(stated_yield)
    table = pd.DataFrame(
        {
            "ticker": tickers,
            "name": [" ".join(text_of(cell).split()) for cell in columns.cells(columns.find(NAME))],
            "price": price,
            "d0": np.where(from_yield, price * stated_yield, dividend),
            "beta": np.where(beta > 0, beta, np.nan),
            "r": fractions(R),
            "g": fractions(G),
        }
    )
    mismatch = _compare_with_yield(tickers, _ratio(dividend, price), stated_yield, reading)
    table["reason"] = _reasons(table, columns, names, numbers, mismatch)
    _add_notes(table, from_yield, reading)
    *parts, last = (f"the {role.label} from {quoted(name)}" for role, name in names.items() if name)
    used = sheet.describe(f"{', '.join(parts)} and {last}")
    return Watchlist(table, reading.notes, used, tuple(reading.choices.values()))


def _yearly_dividend(numbers: Figures, columns: Columns, names: Names, reading: Reading) -> Floats:
    """The dividend for a year, in the unit of the price, going by what the headers and the cells state."""
    dividend = np.where(numbers[D0].in_percent, np.nan, numbers[D0].values)
    title, price_title = columns.whole_title(names[D0]), columns.whole_title(names[PRICE])
    if lot := lot_size(title):
        reading.notes.append(f"{quoted(title)} was divided by {lot} to make one share's dividend.")
        dividend = dividend / lot
    for words, payments in _PAYMENTS_A_YEAR.items():
        if re.search(words, title.lower()) and not re.search("annuali[sz]ed", title.lower()):
            reading.notes.append(f"{quoted(title)} was multiplied by {payments} to make a year's dividend.")
            dividend = dividend * payments
            break
    own, of_price = numbers[D0].in_subunits(title), numbers[PRICE].in_subunits(price_title)
    if currency := columns.find(CURRENCY):
        of_price[[cell in ("GBp", "GBX", "GBx", "ZAc", "ZAC", "ILA") for cell in columns.cells(currency)]] = 1
    # Where only one of the two states its unit, the other has the unit that gives a believable yield.
    yields = _ratio(dividend, numbers[PRICE].values)
    too_high, too_low = yields > _HIGHEST_YIELD, yields < _LOWEST_YIELD
    for marked, other, odd in ((own, of_price, too_high), (of_price, own, too_low)):
        open_rows = (marked == 1) & np.isnan(other) & (yields > 0)
        other[open_rows] = 2 * odd[open_rows].sum() <= open_rows.sum()
    shift = np.where(yields > 0, np.nan_to_num(of_price - own), 0)
    if shift.any():
        reading.notes.append(
            f"Dividend and price differ in unit, as pence and pounds do, in {np.count_nonzero(shift):,} of "
            f"{len(shift):,} rows. The dividend was converted to the unit of the price."
        )
    return np.where(shift < 0, dividend / 100, dividend * 100**shift)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    with np.errstate(all="ignore"):
        return np.where((top > 0) & (bottom > 0), top / bottom, np.nan)


def _compare_with_yield(tickers: list[str], implied: Floats, stated: Floats, reading: Reading) -> Mask:
    """Ask if the columns disagree as a whole, note rows that differ, and return those a unit apart."""
    factor = np.maximum(_ratio(implied, stated), _ratio(stated, implied))
    compared = factor[~np.isnan(factor)]
    if len(compared) and np.median(compared) > _DISAGREEMENT and reading.given[D0.option] is None:
        reading.ask_again(
            D0.option,
            f"Dividend over price and the stated yield differ {fixed(np.median(compared), 1)}-fold: "
            "the dividend may be one payment of several, or in another unit. "
            "Choose None to use the yield, or confirm the column.",
        )
    if differing := listed(list(compress(tickers, (factor > _DISAGREEMENT) & (factor <= _UNIT_MISMATCH)))):
        advice = "The dividend was used: check it for a special payment or a cut."
        reading.notes.append(f"The dividend is far from the stated yield for {differing}. {advice}")
    return factor > _UNIT_MISMATCH


def _reasons(
    table: pd.DataFrame, columns: Columns, names: Names, numbers: Figures, mismatch: Mask
) -> list[str]:
    """Why each row cannot be valued: the first of these rules that it breaks."""
    price, d0 = table["price"].to_numpy(), table["d0"].to_numpy()
    yields = _ratio(d0, price)
    reasons = dict.fromkeys(compress(range(len(table)), map(columns.overflows, columns.rows)), _OVERFLOW)
    for role in FIGURES:
        faulty = numbers[role].unreadable | (numbers[role].in_percent & (role in (PRICE, D0, BETA)))
        # The yield is not needed where there is a dividend.
        for at in np.flatnonzero(faulty & (np.isnan(d0) | (role != YIELD))).tolist():
            cell = quoted(columns.cells(names[role])[at])
            reasons.setdefault(at, f"The {role.label} {cell} is not a plain number.")
    for broken, reason in (
        (table["ticker"].eq("").to_numpy(), "No ticker."),
        (np.isnan(price), "No price."),
        (price <= 0, "The price is not above zero."),
        (np.isnan(d0), "No dividend or yield."),
        ((d0 == 0) & (numbers[YIELD].values > 0), "The dividend is 0, yet there is a yield. Check both."),
        (d0 == 0, "Pays no dividend."),
        (d0 < 0, "The dividend is negative."),
        (mismatch, "The dividend and the yield disagree. Check their units."),
        (yields > _HIGHEST_YIELD, "A yield of {} cannot last. Check for pence or a special dividend."),
    ):
        for at in np.flatnonzero(broken).tolist():
            reasons.setdefault(at, reason.format(percent(yields[at], 0)))
    return [reasons.get(at, "") for at in range(len(table))]


def _add_notes(table: pd.DataFrame, from_yield: Mask, reading: Reading) -> None:
    if from_yield.any():
        reading.notes.append(f"D0 is price times yield in {from_yield.sum():,} of {len(table):,} rows.")
    tickers = table["ticker"]
    reading.note_each("Listed more than once", list(tickers[tickers.duplicated() & tickers.ne("")].unique()))
    if unvalued := int(table["reason"].ne("").sum()):
        reading.notes.append(f"{unvalued:,} of {len(table):,} rows cannot be valued. Each gives its reason.")
