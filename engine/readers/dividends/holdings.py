"""For how many shares the amounts of a dividend file are: one, ten, or all that an account holds."""

import re

import numpy as np

from engine.display import exact
from engine.readers.cells.numbers import Floats, read_numbers
from engine.readers.cells.roles import NAME, SHARES, TICKER, lot_size
from engine.readers.cells.text import folded, quoted
from engine.readers.cells.units import SCALE_WORD, currency_sign
from engine.readers.choices import Choice, Reading
from engine.readers.dividends import words
from engine.readers.dividends.records import Records
from engine.readers.dividends.rows import NOT_CASH, TAX, TRADE
from engine.readers.table import Sheet

_UNKNOWN, _COLUMN, _TRADES = 0, "column", "trades"
_ACCOUNT_COLUMN = re.compile(
    r"\b(?:fees?|commissions?|comm|balance|account|portfolio|settlement|debit|order|konto|depot|saldo|"
    r"gebuhr\w*)\b"
)
_SUM = re.compile(rf"\b(?:received|credit|paid in|net amount|{SCALE_WORD})\b")
# Few shares pay more at a time, in dollars, euros or pounds, and few holdings less for each share.
_LARGE, _SMALL, _TINY = 10, 2, 0.005


def shares_behind(records: Records, sheet: Sheet, reading: Reading) -> Floats | None:
    """What to divide each amount by, or None if that is unknown."""
    (columns, _, name), last = records.found, records.paid[-1]
    title, ones = folded(columns.whole_title(name)), np.ones(len(columns.rows))
    lot = lot_size(title, columns.captions, *columns.rows[last][: len(columns.leading)])
    if not lot and records.found.is_per_share and reading.given["shares"] is None:
        return ones
    column = columns.find(SHARES)
    column = "" if column == name or (columns.turned and not _SUM.search(title)) else column
    held = _holdings(records, read_numbers([columns.cells(column)], sheet, reading)[0].values)
    proposal, doubtful = _propose(records, lot, bool(column), held.get(_COLUMN))
    values = _answers(lot, list(held), column)
    chosen = reading.decide(
        Choice(
            "shares",
            "Shares that the amounts are for",
            values,
            proposal,
            proposal != 1 or doubtful,
            number=True,
        ),
        f"The amounts in {quoted(name)}, such as {exact(float(records.amounts.values[last]), 6)}, look like "
        "cash for a whole holding or company, and not for one share. Give the number of shares.",
    )
    if chosen != 1 or doubtful or proposal is None:
        reading.notes.append(_note(chosen, column))
    if chosen in held:
        return held[chosen]
    return None if chosen == _UNKNOWN else ones * float(chosen)


def _holdings(records: Records, quantities: Floats) -> dict[str, Floats]:
    """The shares held at each row, by each way to count them that serves for most payments."""
    # Beside a reinvested dividend stand the shares that it bought.
    in_column = np.where([("reinvest" in kind) for kind in records.kinds], np.nan, quantities)
    ways, paid = {_COLUMN: in_column, _TRADES: _held_after_trades(records, quantities)}, records.paid
    return {way: np.where(n > 0, n, np.nan) for way, n in ways.items() if 2 * sum(n[paid] > 0) > len(paid)}


def _held_after_trades(records: Records, quantities: Floats) -> Floats:
    """The shares held on the morning of each row's day, if the file starts with none."""
    days = [day.toordinal() if day else 0 for day in records.days]
    rows = zip(days, quantities.tolist(), records.statuses, records.kinds, strict=True)
    trades = sorted(
        (day, -abs(quantity) if words.SALE.search(kind) else quantity)
        for day, quantity, status, kind in rows
        if day and not np.isnan(quantity) and (status in (TRADE, NOT_CASH) or "reinvest" in kind)
    )
    totals = np.cumsum([0, *(quantity for _, quantity in trades)], dtype=float)
    return totals[np.searchsorted([day for day, _ in trades], days)]


def _propose(records: Records, lot: int | None, has_column: bool, held: Floats | None) -> tuple[object, bool]:
    """The likely answer, or None to ask, and whether reading the amounts as one share's needs a note."""
    amounts = records.amounts.values[records.paid]
    size = float(np.median(amounts))
    is_holding, is_suspect = _signs_of_a_holding(records, size)
    if lot:
        return lot, is_holding or is_suspect
    if held is not None:
        each = np.nanmedian(amounts / held[records.paid])
        if each < _TINY and size < _SMALL:
            return 1, True
        if records.found.is_bare and each >= _TINY:
            return _COLUMN, is_holding or is_suspect
    return None if has_column or is_holding else 1, is_suspect


def _signs_of_a_holding(records: Records, size: float) -> tuple[bool, bool]:
    """Whether amounts of this size are probably cash for many shares, and whether they possibly are."""
    (columns, _, name), bare = records.found, records.found.is_bare
    title, titles = folded(columns.whole_title(name)), columns.title_words
    if _SUM.search(title) or (bare and _ACCOUNT_COLUMN.search(titles)):
        return True, True
    if TRADE in records.statuses:
        return size >= _SMALL, True
    if size < _LARGE:
        return False, False
    unit = currency_sign(records.amounts.units[records.paid[0]])
    in_dollars = unit in ("$", "€", "£") or re.search(r"[$€£]|usd|eur|gbp", title)
    taxed = TAX in records.statuses or words.TAX.search(titles)
    if words.EARNINGS.search(titles) or (bare and (in_dollars or taxed)):
        return True, True
    # Yen and rupees make large dividends too, but seldom in a file that names the holding in every row.
    return False, any((in_dollars, taxed, bare, "total" in title, columns.find(TICKER), columns.find(NAME)))


def _answers(lot: int | None, ways: list[str], column: str) -> dict[object, str]:
    labels = {_COLUMN: f"Those in {quoted(column)}", _TRADES: "Those that the file's trades leave"}
    answers: dict[object, str] = {lot: f"{lot}, as the file says"} if lot else {}
    answers |= {way: labels[way] for way in ways}
    return answers | {_UNKNOWN: "Not known: give growth, but no D0", 1: "One: they are for a share"}


def _note(shares: float | str, column: str) -> str:
    if isinstance(shares, str):
        source = quoted(column) if shares == _COLUMN else "the file's trades"
        advice = "Check that they are before tax and in the share's currency."
        return f"The amounts are for a holding, so each was divided by the shares in {source}. {advice}"
    if shares == _UNKNOWN:
        return "The amounts are for a holding: there is no D0, and buying shares shows as growth."
    if shares == 1:
        return "The amounts were read as one share's. If they are for a holding, give its shares."
    return f"The amounts are for {exact(shares)} shares, so each was divided by that."
