"""Which rows of a watchlist are companies."""

import re
from dataclasses import replace

from engine.errors import InputError
from engine.readers.cells.columns import Columns
from engine.readers.cells.numbers import looks_numeric
from engine.readers.cells.roles import NAME
from engine.readers.cells.text import has_summary_word, is_missing, is_summary, text_of
from engine.readers.choices import Reading

_TICKER_SHAPE = re.compile(r"[\w.:/^=&-]{1,20}(?: \w{1,3}(?: Equity)?)?")
# Stricter, to tell tickers from the words and counts of a summary below them.
_EXCHANGE_CODE = re.compile(r"(?!\d{1,3}$)[A-Z\d][A-Z\d.:/^=&*-]*[a-z]?(?:[ .][A-Z]{1,3}(?: Equity)?)?|0\d+")
_LONGEST_CODE = 6
# What a table of peers ends with. LOW and low are tickers.
_STATISTIC = re.compile(
    r"High(?:est)?|Low(?:est)?|Portfolio|(?i:sub-?total .*|\w+ (?:percentile|quartile)|"
    r"\d+ (?:stocks|companies|holdings|positions))"
)


def rejoin_names(columns: Columns, price_name: str, reading: Reading) -> Columns:
    """Join `Becton, Dickinson` without quotation marks, but only where that turns the price into a number."""
    if not (name := columns.find(NAME)):
        return columns
    name_at, price_at = columns.names.index(name), columns.names.index(price_name)
    rows, joined = list(columns.rows), []
    for index, row in enumerate(rows):
        extra = len(row) - len(columns.names)
        if extra <= 0 or price_at <= name_at or not looks_numeric(row[price_at + extra]):
            continue
        pieces = row[name_at : name_at + extra + 1]
        if not any(looks_numeric(cell) or is_missing(cell) for cell in (*pieces, row[price_at])):
            rows[index] = [*row[:name_at], ", ".join(pieces), *row[name_at + extra + 1 :]]
            joined.append(index)
    if joined:
        reading.notes.append(f"A comma was read as part of the company's name in {columns.where(*joined)}.")
    return replace(columns, rows=rows)


def companies_only(columns: Columns, ticker_name: str, reading: Reading) -> Columns:
    """Drop summaries, section titles and footnotes. A ticker alone is still a company."""
    tickers, names = (columns.labels(name, text_of) for name in (ticker_name, columns.find(NAME)))
    end, mostly_named = _end_of_codes(tickers), 2 * names.count("") < len(names)
    kept, in_summary = [], False
    for at, (row, ticker, name) in enumerate(zip(columns.rows, tickers, names, strict=True)):
        label = ticker or text_of(next(cell for cell in row if cell != ""))
        total = _is_total(label) or (end > 0 and _is_heading(ticker, name, label, mostly_named))
        in_summary = _is_in_summary(in_summary, total, columns.follows_gap(at), at >= end > 0)
        if not total and _is_company(ticker, row, in_summary):
            kept.append(at)
    if not kept:
        raise InputError("No row holds a company. Put a ticker and a price in each row under the header.")
    if dropped := sorted(set(range(len(tickers))).difference(kept)):
        reading.notes.append(f"Not companies, so left out: {columns.where(*dropped)}.")
    return columns.only(kept)


def _end_of_codes(tickers: list[str]) -> int:
    """Where the exchange codes stop, or 0 if most companies are listed without one."""
    codes = [at for at, ticker in enumerate(tickers) if _EXCHANGE_CODE.fullmatch(ticker)]
    end = next((at + 1 for at in reversed(codes) if not _is_total(tickers[at])), 0)
    return end if 2 * len(codes) > end else 0


def _is_heading(ticker: str, name: str, label: str, mostly_named: bool) -> bool:
    """Among exchange codes, a word in their place is a sector or the like."""
    is_word = not _EXCHANGE_CODE.fullmatch(ticker) and (" " in ticker or not ticker.islower())
    is_sector = ticker.istitle() and len(ticker) >= _LONGEST_CODE and mostly_named and not name
    return is_word and (has_summary_word(label) or _is_total(name) or is_sector)


def _is_in_summary(was: bool, is_total: bool, after_gap: bool, past_codes: bool) -> bool:
    """A summary starts at a total after a gap, and at either of the two once the codes have stopped."""
    return (is_total or past_codes) if after_gap else was or (is_total and past_codes)


def _is_company(ticker: str, row: list[object], in_summary: bool) -> bool:
    is_code = _EXCHANGE_CODE.fullmatch(ticker) or ticker.islower()
    if in_summary and not (is_code and len(ticker.split(".")[0]) <= _LONGEST_CODE):
        return False
    return _TICKER_SHAPE.fullmatch(ticker) is not None or any(map(looks_numeric, row))


def _is_total(label: str) -> bool:
    """SUM and MAX are tickers, and Total Energies is a company."""
    if _STATISTIC.fullmatch(label):
        return True
    if label in ("SUM", "AVG", "MIN", "MAX") or not has_summary_word(label):
        return False
    words = label.split()
    return is_summary(words[-1]) or (is_summary(label) and words[1].lower() in ("for", "of", "all", "-"))
