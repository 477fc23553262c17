"""For how many shares the amounts of a dividend file are: one, ten, or all that an account holds."""

import re
from collections.abc import Sequence
from datetime import date

import numpy as np

from engine.display import exact
from engine.readers.cells.columns import Columns
from engine.readers.cells.numbers import Floats, Numbers, read_numbers
from engine.readers.cells.roles import NAME, SHARES, TICKER, lot_size
from engine.readers.cells.text import folded, quoted
from engine.readers.cells.units import SCALE_WORD
from engine.readers.choices import Choice, Reading
from engine.readers.dividends import words
from engine.readers.dividends.columns import AMOUNT, is_per_share
from engine.readers.dividends.rows import NOT_CASH, TAX, TRADE
from engine.readers.table import Sheet

UNKNOWN = 0
_COLUMN, _TRADES = "column", "trades"
_ACCOUNT_COLUMN = re.compile(
    r"\b(?:fees?|commissions?|comm|balance|account|portfolio|settlement|debit|order|konto|depot|saldo|"
    r"gebuhr\w*)\b"
)
_COMPANY_TOTAL = re.compile(r"\b(?:sales|revenues?|turnover|umsatz\w*|net (?:profit|income))\b")
_SUM = re.compile(rf"\b(?:received|credit|paid in|net amount|{SCALE_WORD})\b")
_IN_DOLLARS = ("$", "us$", "usd", "€", "eur", "£", "gbp")
# Few shares pay more at a time, in dollars, euros or pounds, and few holdings less for each share.
_LARGE, _SMALL, _TINY = 10, 2, 0.005


def shares_behind(
    columns: Columns,
    name: str,
    amounts: Numbers,
    paid: Sequence[int],
    rows: tuple[Sequence[date | None], Sequence[str], Sequence[str]],
    sheet: Sheet,
    reading: Reading,
) -> Floats | None:
    """What to divide each amount by, or None if unknown. `rows` are the days, statuses and kinds."""
    days, statuses, kinds = rows
    title, ones = folded(columns.whole_title(name)), np.ones(len(columns.rows))
    lot = lot_size(title, columns.captions, *columns.rows[paid[-1]][:40])
    if not lot and is_per_share(columns, name) and reading.given["shares"] is None:
        return ones
    values: dict[object, str] = {UNKNOWN: "Not known: give growth, but no D0", 1: "One: they are for a share"}
    column = "" if columns.turned and not _SUM.search(title) else columns.find(SHARES)
    [quantities] = read_numbers([columns.cells(column)], sheet, reading)
    # Beside a reinvested dividend stand the shares that it bought.
    held = np.where([("reinvest" in kind) for kind in kinds], np.nan, quantities.values)
    counts = {_COLUMN: held, _TRADES: _held_after_trades(quantities.values, days, statuses, kinds)}
    for key, label in (
        (_TRADES, "Those that the file's trades leave"),
        (_COLUMN, f"Those in {quoted(column)}"),
    ):
        if 2 * np.count_nonzero(counts[key][paid] > 0) > len(paid):
            values = {key: label} | values
    size = float(np.median(amounts.values[paid]))
    rank = columns.headings[name].rank(AMOUNT)
    # A title such as Amount, which does not even say that it is a dividend.
    bare = columns.has_header and (rank is None or 3 <= rank < len(AMOUNT.names))
    doubt = _doubt(columns, title, size, amounts.units[paid[0]], statuses, bare=bare)
    proposal: object = None if column or doubt == "ask" else 1
    if lot:
        proposal, values = lot, {lot: f"{lot}, as the file says"} | values
    elif _COLUMN in values:
        each = np.nanmedian(amounts.values[paid] / np.where(held[paid] > 0, held[paid], np.nan))
        if each < _TINY and size < _SMALL:
            proposal, doubt = 1, "note"
        elif bare and each >= _TINY:
            proposal = _COLUMN
    prominent = proposal != 1 or bool(doubt)
    chosen = reading.decide(
        Choice("shares", "Shares that the amounts are for", values, proposal, prominent, number=True),
        f"The amounts in {quoted(name)}, such as {exact(float(amounts.values[paid[-1]]), 6)}, look like cash "
        "for a whole holding or company, and not for one share. Give the number of shares.",
    )
    if chosen in counts:
        source = quoted(column) if chosen == _COLUMN else "the file's trades"
        reading.notes.append(
            f"The amounts are for a holding, so each was divided by the shares in {source}. "
            "Check that they are before tax and in the share's currency."
        )
        return np.where(counts[chosen] > 0, counts[chosen], np.nan)
    if chosen == UNKNOWN:
        reading.notes.append(
            "The amounts are for a holding: there is no D0, and buying shares shows as growth."
        )
        return None
    if chosen != 1:
        reading.notes.append(f"The amounts are for {exact(chosen)} shares, so each was divided by that.")
    elif doubt or proposal is None:
        reading.notes.append(
            "The amounts were read as one share's. If they are for a holding, give its shares."
        )
    return ones * float(chosen)


def _doubt(
    columns: Columns, title: str, size: float, unit: str, statuses: Sequence[str], *, bare: bool
) -> str:
    """Whether amounts of this size, in this table, call for "ask", a "note" or nothing."""
    titles = " ".join(heading.title.words for heading in list(columns.headings.values())[:100])
    if _SUM.search(title) or (bare and _ACCOUNT_COLUMN.search(titles)):
        return "ask"
    if TRADE in statuses:
        return "note" if size < _SMALL else "ask"
    if size < _LARGE:
        return ""
    in_dollars = unit in _IN_DOLLARS or re.search(r"[$€£]|usd|eur|gbp", title)
    taxed = TAX in statuses or words.TAX.search(titles)
    # Beside its sales, a large figure is all that a company paid.
    if _COMPANY_TOTAL.search(titles) or (bare and (in_dollars or taxed)):
        return "ask"
    # Yen and rupees make large dividends too, but seldom in a file that names the holding in every row.
    suspect = in_dollars or taxed or bare or "total" in title or columns.find(TICKER) or columns.find(NAME)
    return "note" if suspect else ""


def _held_after_trades(
    quantities: Floats, days: Sequence[date | None], statuses: Sequence[str], kinds: Sequence[str]
) -> Floats:
    """The shares held on the morning of each row's day, if the file starts with none."""
    trades = sorted(
        (day.toordinal(), -abs(quantity) if words.SALE.search(kind) else quantity)
        for day, quantity, status, kind in zip(days, quantities.tolist(), statuses, kinds, strict=True)
        if day and not np.isnan(quantity) and (status in (TRADE, NOT_CASH) or "reinvest" in kind)
    )
    totals = np.cumsum([0, *(quantity for _, quantity in trades)], dtype=float)
    return totals[
        np.searchsorted([day for day, _ in trades], [day.toordinal() if day else 0 for day in days])
    ]
