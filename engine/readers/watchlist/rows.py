"""Which rows of a watchlist are companies."""

import re
from dataclasses import replace

from engine.errors import InputError
from engine.readers.cells.columns import NO_COLUMN, Columns
from engine.readers.cells.numbers import looks_numeric
from engine.readers.cells.roles import NAME
from engine.readers.cells.text import has_summary_word, is_missing, is_summary, text_of
from engine.readers.choices import Reading

_TICKER_SHAPE = re.compile(r"[\w.:/^=&-]{1,20}(?: \w{1,3}(?: Equity)?)?")
# Stricter, to tell tickers from the words and counts of a summary below them.
_EXCHANGE_CODE = re.compile(r"(?!\d{1,3}$)[A-Z\d][A-Z\d.:/^=&*-]*[a-z]?(?:[ .][A-Z]{1,3}(?: Equity)?)?|0\d+")
# What a table of peers ends with. LOW and low are tickers.
_STATISTIC = re.compile(
    r"High(?:est)?|Low(?:est)?|Portfolio|(?i:sub-?total .*|\w+ (?:percentile|quartile)|"
    r"\d+ (?:stocks|companies|holdings|positions))"
)


def rejoin_names(columns: Columns, price_name: str, reading: Reading) -> Columns:
    """Mend `Becton, Dickinson` without quotation marks, but only where that turns the price into a number."""
    name = columns.find(NAME)
    if name == NO_COLUMN:
        return columns
    name_at, price_at = columns.names.index(name), columns.names.index(price_name)
    rows, mended = list(columns.rows), []
    for index, row in enumerate(rows):
        extra = len(row) - len(columns.names)
        if extra <= 0 or price_at <= name_at or not looks_numeric(row[price_at + extra]):
            continue
        pieces = row[name_at : name_at + extra + 1]
        if not any(looks_numeric(cell) or is_missing(cell) for cell in (*pieces, row[price_at])):
            rows[index] = [*row[:name_at], ", ".join(pieces), *row[name_at + extra + 1 :]]
            mended.append(index)
    if mended:
        reading.notes.append(f"A comma was read as part of the company's name in {columns.where(*mended)}.")
    return replace(columns, rows=rows)


def companies_only(columns: Columns, ticker_name: str, reading: Reading) -> Columns:
    """Drop summaries, section titles and footnotes. A ticker alone is still a company."""
    tickers, names = ([text_of(cell) for cell in columns.cells(n)] for n in (ticker_name, columns.find(NAME)))
    coded = [_EXCHANGE_CODE.fullmatch(ticker) is not None for ticker in tickers]
    last = max((at for at, code in enumerate(coded) if code and not _is_total(tickers[at])), default=-1)
    by_code = 2 * sum(coded) > last + 1 > 0
    mostly_named = 2 * names.count("") < len(names)
    kept: list[int] = []
    dropped: list[int] = []
    in_summary = False
    for at, (row, ticker, name) in enumerate(zip(columns.rows, tickers, names, strict=True)):
        label = ticker or text_of(next(cell for cell in row if cell != ""))
        # Among tickers, a word in their place is a sector or the like.
        odd = by_code and not coded[at] and not (ticker.islower() and " " not in ticker)
        sector = ticker.istitle() and len(ticker) > 5 and mostly_named and not name
        total = _is_total(label) or (odd and (has_summary_word(label) or _is_total(name) or sector))
        # What follows a gap is a summary if it starts with a total, or if no ticker is to come.
        below = by_code and at > last
        if at and columns.indices[at] > columns.indices[at - 1] + 1:
            in_summary = total or below
        in_summary |= total and below
        short_code = (coded[at] or ticker.islower()) and len(ticker.split(".")[0]) <= 6
        company = _TICKER_SHAPE.fullmatch(ticker) or any(map(looks_numeric, row))
        (kept if company and not total and (short_code or not in_summary) else dropped).append(at)
    if not kept:
        raise InputError("No row holds a company. Put a ticker and a price in each row under the header.")
    if dropped:
        reading.notes.append(f"Not companies, so left out: {columns.where(*dropped)}.")
    return columns.only(kept)


def _is_total(label: str) -> bool:
    """SUM and MAX are tickers, and Total Energies is a company."""
    if _STATISTIC.fullmatch(label):
        return True
    if label in ("SUM", "AVG", "MIN", "MAX") or not has_summary_word(label):
        return False
    words = label.split()
    return is_summary(words[-1]) or (is_summary(label) and words[1].lower() in ("for", "of", "all", "-"))
