"""The dated amounts in a dividend file, before any judgement of them."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.readers.cells import cell_at, is_summary, listed, numbered_rows, quoted, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.columns import NO_COLUMN, Columns, Role, find_columns, has_headers
from engine.readers.dates import looks_like_date, parse_dates
from engine.readers.numbers import Numbers, looks_numeric, read_numbers
from engine.readers.table import Sheet

_DIVIDEND = "(?:dividends?|dividende|dividendo|divs?|dps|distributions?)"
_DATE = Role(
    "date",
    (
        "ex(?:eff|div|dividend)?(?:date|day|tag|datum)?|(?:dividend)?exdate|xddate",
        "date|datetime|timestamp|datum|fecha|data",
        "record(?:date)?|pay(?:ment|able)?date|datepaid|payable|zahltag",
        "(?:fiscal|calendar)?year|fy|jahr|annee",
    ),
    "date_column",
)
_AMOUNT = Role(
    "dividend",
    (
        f"(?:split)?adj(?:usted)?(?:{_DIVIDEND}|amount)",
        f"(?:cash|gross|total|annual|regular|ordinary)?{_DIVIDEND}(?:cash|amount|paid|rate)?(?:(?:per)?share)?",
        "(?:cash|gross|payout|payment)?amount(?:pershare)?|pershare|betrag|montant|importe",
    ),
    "amount_column",
)
_PRICE = Role("price", ("close|(?:share|stock|closing|close)?price|kurs", "adjclose"))
_TICKER = Role("ticker", ("ticker|symbol",))
_CURRENCY = Role("currency", ("currency|ccy|wahrung",))
_KIND = Role("kind", ("(?:dividend|distribution|payment|action|event)?(?:type|kind)|action|event|art",))

_SPECIAL = re.compile(
    r"(?i)(?<!non-)(?<!no )\b(?:special|extra|extraordinary|one[- ]?(?:off|time)|supplementa(?:l|ry)|bonus|"
    r"exceptionnel|exceptional|sonder\w*)\b"
)
_YES = re.compile(r"(?i)^(?:yes|y|true|x|1|special)$")
_NOT_CASH = re.compile(r"(?i)\bsplit|^stock(?: dividend)?$|spin[- ]?off|\brights\b|cancel")
_YEAR = re.compile(r"(?i)(?:fy ?)?((?:19|20)\d\d)(?:[.,]0+)? ?([aef])?")
_SUBUNITS = {"p", "gbx", "c", "¢", "zac"}
_SAME_CURRENCY = {"usd": "$", "us$": "$", "eur": "€", "gbp": "£", "gbx": "p", "¢": "c"}
_ROWS_SAMPLED, _COLUMNS_SAMPLED = 50, 100

COUNTED = "counted"


@dataclass
class Payment:
    """`amount` is NaN where the cell is empty. `year` is set to the year that the payment counts in."""

    day: date
    amount: float
    status: str = COUNTED
    special: bool = False
    price: float = math.nan
    year: int = 0


@dataclass(frozen=True)
class Ledger:
    """Payments, oldest first. `end` is the file's last date, with or without a payment."""

    payments: list[Payment]
    end: date
    by_year: bool
    in_subunits: bool
    used: str


def has_dividend_headers(sheet: Sheet) -> bool:
    return has_headers(sheet, (_DATE, _AMOUNT))


def read_ledger(sheet: Sheet, reading: Reading) -> Ledger:
    columns = _one_company(find_columns(sheet, (_DATE, _AMOUNT, _PRICE, _TICKER, _KIND)), reading)
    date_name, amount_name = _choose_columns(columns, reading)
    date_cells, amount_cells = columns.cells(date_name), columns.cells(amount_name)
    years = [_YEAR.fullmatch(text_of(cell)) for cell in date_cells]
    by_year = sum(map(bool, years)) * 2 > len(years)
    days = [_year_end(year) for year in years] if by_year else parse_dates(date_cells, sheet, reading)
    dated = [at for at, day in enumerate(days) if day]
    if not dated:
        raise InputError(
            f"Column {quoted(date_name)} holds no dates: it starts with {quoted(date_cells[0])}. "
            "Write dates like 2024-01-31."
        )
    amounts, prices = read_numbers([amount_cells, columns.cells(columns.find(_PRICE))], sheet, reading)
    estimates = {at for at, year in enumerate(years) if year and by_year and not days[at]}
    _check_undated_rows(columns, days, date_cells, amounts, estimates, reading)
    in_subunits = _check_currency(columns, amounts, dated) or bool(
        re.search(r"(?i)\(p\)|\b(?:pence|cents|gbx)\b", amount_name)
    )
    kinds = columns.cells(columns.find(_KIND))
    # In a table of prices most days have no dividend, and an empty cell says just that.
    sparse = np.count_nonzero(amounts.values[dated] > 0) * 2 < len(dated) and not by_year
    labelled = _labelled_special(columns, [at for at in dated if amounts.values[at] != 0])
    payments = []
    for at, (day, amount) in enumerate(zip(days, amounts.values.tolist(), strict=True)):
        if day is None:
            continue
        if _NOT_CASH.search(text_of(kinds[at])):
            payments.append(Payment(day, amount, "left out: not a cash dividend"))
            continue
        _check_amount(columns, at, amount_cells[at], amounts)
        if amount > 0 or by_year or (math.isnan(amount) and not sparse):
            payments.append(Payment(day, amount, special=at in labelled, price=float(prices.values[at])))
    if not any(payment.amount > 0 and payment.status == COUNTED for payment in payments):
        raise InputError(f"Column {quoted(amount_name)} holds no cash dividend. Choose a file that has some.")
    payments.sort(key=lambda payment: payment.day)
    used = sheet.describe(f"dates from {quoted(date_name)} and dividends from {quoted(amount_name)}")
    return Ledger(payments, max(filter(None, days)), by_year, in_subunits, used)


def _one_company(columns: Columns, reading: Reading) -> Columns:
    tickers = [text_of(cell).upper() for cell in columns.cells(columns.find(_TICKER))]
    names = {ticker: ticker for ticker in tickers if re.fullmatch(r"\S+", ticker) and not is_summary(ticker)}
    if not names or (len(names) == 1 and reading.given["ticker"] is None):
        return columns
    chosen = reading.decide(
        Choice("ticker", "Company", names, None, prominent=True),
        f"The file holds the dividends of several companies: {listed(list(names))}. Choose one.",
    )
    return columns.only([at for at, ticker in enumerate(tickers) if ticker == chosen])


def _choose_columns(columns: Columns, reading: Reading) -> tuple[str, str]:
    sample = replace(columns, rows=columns.rows[:_ROWS_SAMPLED], names=columns.names[:_COLUMNS_SAMPLED])
    date_name, amount_name = columns.find(_DATE), columns.find(_AMOUNT)
    if date_name == NO_COLUMN:
        dated = [name for name in sample.names if _mostly(sample.cells(name), dates=True)]
        date_name = dated[0] if len(dated) == 1 else NO_COLUMN
    # Under a header that is not known, the only figures could as well be prices.
    if not columns.has_header:
        figures = [name for name in sample.names if name != date_name and _mostly(sample.cells(name))]
        amount_name = figures[0] if len(figures) == 1 else NO_COLUMN
    return (
        columns.choose(_DATE, date_name, reading, required=True),
        columns.choose(_AMOUNT, amount_name, reading, required=True),
    )


def _mostly(cells: list[Any], *, dates: bool = False) -> bool:
    fitting = (
        looks_like_date(c) or _YEAR.fullmatch(text_of(c)) if dates else looks_numeric(c) for c in cells
    )
    return sum(map(bool, fitting)) * 2 > len(cells)


def _year_end(year: re.Match[str] | None) -> date | None:
    return date(int(year[1]), 12, 31) if year and year[2] in (None, "a", "A") else None


def _check_undated_rows(
    columns: Columns,
    days: list[date | None],
    cells: list[Any],
    amounts: Numbers,
    estimates: set[int],
    reading: Reading,
) -> None:
    """Totals and footers are passed over. A payment whose date cannot be read is an error."""
    dated = [at for at, day in enumerate(days) if day]
    skipped = []
    for at, day in enumerate(days):
        if day or not amounts.values[at] > 0:
            continue
        text = text_of(cells[at])
        summary = any(map(is_summary, columns.rows[at])) or text.lower().endswith("total")
        like_payment = dated[0] < at < dated[-1] or text[:1].isdigit()
        if like_payment and not summary and at not in estimates:
            found = f"{quoted(text)}, which is not a date" if text else "no date"
            raise InputError(
                f"Row {columns.row_numbers[at]} has a dividend with {found}. Write the date like 2024-01-31."
            )
        skipped.append(columns.row_numbers[at])
    if skipped:
        reading.notes.append(f"Left out as totals, estimates or undated figures: {numbered_rows(skipped)}.")


def _check_currency(columns: Columns, amounts: Numbers, dated: list[int]) -> bool:
    """Refuse a mix of currencies, and tell whether the one in use is pence or cents."""
    named = columns.cells(columns.find(_CURRENCY))
    paid = [at for at in dated if amounts.values[at] > 0 and amounts.units[at] != "%"]
    codes = [text_of(named[at]).replace("GBp", "GBX").lower() for at in paid]
    in_subunits = False
    for signs in ([amounts.units[at] for at in paid], codes):
        distinct = sorted({_SAME_CURRENCY.get(sign, sign) for sign in signs if sign})
        if len(distinct) > 1:
            raise InputError(
                f"The dividends are in several currencies or units: {listed([quoted(s) for s in distinct])}. "
                "Convert them to one."
            )
        in_subunits |= not _SUBUNITS.isdisjoint(distinct)
    return in_subunits


def _check_amount(columns: Columns, at: int, cell: Any, amounts: Numbers) -> None:
    row = f"Row {columns.row_numbers[at]}"
    if columns.overflows(columns.rows[at]):
        raise InputError(
            f"{row} has more cells than the header, probably from a comma inside a number or a text. "
            "Put quotation marks around it, or separate the cells with semicolons."
        )
    if amounts.unreadable[at] or amounts.units[at] == "%":
        raise InputError(
            f"{row} has the dividend {quoted(cell)}, which is not an amount. Type a plain number."
        )
    if amounts.values[at] < 0:
        raise InputError(
            f"{row} has the negative dividend {quoted(cell)}. Give the amount paid for one share."
        )


def _labelled_special(columns: Columns, paying: Sequence[int]) -> set[int]:
    special: set[int] = set()
    for position, key in enumerate(columns.keys):
        # A company may be called Extra Space Storage.
        if re.search("name|company|security|ticker|symbol", key):
            continue
        label = _YES if re.fullmatch("(?:is)?special(?:dividend)?", key) else _SPECIAL
        special.update(at for at in paying if label.search(text_of(cell_at(columns.rows[at], position))))
    return special
