"""Histories that share a table: several companies, accounts or currencies."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from engine.readers.cells.columns import NO_COLUMN, ROWS_SAMPLED, Columns
from engine.readers.cells.dates import looks_like_date, parse_date
from engine.readers.cells.numbers import is_label, looks_numeric
from engine.readers.cells.periods import fiscal_years
from engine.readers.cells.roles import CURRENCY, NAME, TICKER, names_companies
from engine.readers.cells.text import filled, grouped, is_missing, listed, quoted, sampled, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.columns import DATE, STATED_RATE, DividendColumns
from engine.readers.dividends.rows import distinctive

_ALL = ""
_ISIN = re.compile(r"(?:^([A-Z\d. ]{1,12}?) ?\()?\b([A-Z]{2}[A-Z\d]{9}\d)\b")
_CODE = re.compile(r"[A-Z\d][A-Z\d.:_-]{0,15}")
_CODE_WITH_DIGITS = re.compile(r"(?!(?:19|20)\d\d$)\d{4,}(?:\.[A-Z]+)?|[A-Z]{3,}\d+(?:\.[A-Z]+)?")
# Notes fill fewer of the rows than this, and references have fewer rows each.
_LEAST_SHARE_LABELLED, _LEAST_ROWS_A_GROUP = 0.8, 1.5

Groups = dict[str, list[int]]


def one_history(found: DividendColumns, paying: list[int], reading: Reading) -> list[int]:
    """The records to keep. Asks where a column divides those in `paying` into histories of their own."""
    kept = list(range(len(found.columns.rows)))
    options = ["ticker", "group"]
    for meaning, labels in _labellings(found, paying):
        groups = grouped(filter(labels.__getitem__, paying), labels.__getitem__)
        if not groups or not options:
            continue
        is_asked_for = meaning == "company" and reading.given_among("ticker", groups) in groups
        if len(groups) == 1 and not is_asked_for:
            options = ["group"] if meaning == "company" else options
        elif meaning in ("company", "currency") or _are_histories(groups, len(paying), found):
            option = options.pop() if meaning == "currency" else options.pop(0)
            if (chosen := _choose(option, meaning, groups, found, reading)) != _ALL:
                kept, paying = [at for at in kept if labels[at] == chosen], groups[chosen]
    return kept


def _are_histories(groups: Groups, payments: int, found: DividendColumns) -> bool:
    """Whether labels of unknown meaning divide the payments as tickers or accounts would."""
    labelled = sum(map(len, groups.values()))
    if labelled < _LEAST_SHARE_LABELLED * payments:
        return False
    like_tickers = all(_CODE.fullmatch(label) and not re.search(r"\d", label) for label in groups)
    return like_tickers or (labelled >= _LEAST_ROWS_A_GROUP * len(groups) and _overlap(groups, found))


def _choose(option: str, meaning: str, groups: Groups, found: DividendColumns, reading: Reading) -> Any:
    if meaning == "currency":
        title, what = "Currency", "are in several currencies"
    elif meaning == "company" or (option == "ticker" and all(map(_CODE.fullmatch, groups))):
        title, what = "Company", "are those of several companies"
    else:
        title, what = "Rows to read", f"may be those of several companies or accounts, going by {meaning}"
    values = {label: label for label in groups}
    # Names that follow one another can be those of a company that was renamed.
    if len(groups) > 1 and meaning != "currency" and not (meaning == "company" and _overlap(groups, found)):
        values[_ALL] = "All together: they are one company's"
    question = f"The dividends {what}: {listed(list(groups))}. Choose one."
    return reading.decide(Choice(option, title, values, None, prominent=True), question)


def _labellings(found: DividendColumns, paying: list[int]) -> Iterator[tuple[str, list[str]]]:
    """Each way to label the records, the surest first: by "company", by "currency", or by what is named."""
    columns, used = found.columns, {found.when, found.amount, STATED_RATE, NO_COLUMN}
    naming = [name for name in columns.leading if names_companies(columns.headings[name].title)]
    company = next((name for name in (columns.find(TICKER), *naming) if columns.share(name, bool)), NO_COLUMN)
    currency = columns.find(CURRENCY)
    for meaning, name in (("company", company), ("currency", currency)):
        if name not in used:
            yield meaning, _names_in(columns, name)
    # One company's name is spelt in many ways over the years.
    used |= {currency, company, *([*naming, *columns.candidates(NAME)] if company else ())}
    for name in columns.leading:
        if name not in used and (labels := _labels_in(columns, name, paying)):
            yield quoted(name), labels
    if headings := _headings_between_rows(columns):
        yield "their headings", headings


def _names_in(columns: Columns, name: str) -> list[str]:
    """Names that differ only in letter case are one, and spelt as the first. GBp is pence, and so no GBP."""
    written = columns.labels(name, lambda c: "" if c in ("-", "--") else text_of(c).replace("GBp", "GBX"))
    spellings = {label.casefold(): label for label in reversed(written)}
    labels = [spellings[label.casefold()] for label in written]
    stated = list(filter(None, labels))
    # A report names each company once, in its first row.
    return _filled_down(labels, "") if len(stated) == len(set(stated)) else labels


def _labels_in(columns: Columns, name: str, paying: list[int]) -> list[str]:
    """The labels in a column of unknown meaning. One of dates or figures has none."""
    if columns.headings[name].rank(DATE) is not None:
        return []
    if re.search(r"\b(?:id|key)$", columns.headings[name].title.words):
        return columns.labels(name, text_of)
    sample = {columns.cells(name)[at] for at in sampled(paying, ROWS_SAMPLED)}
    figures = any(looks_numeric(cell) and not _CODE_WITH_DIGITS.fullmatch(text_of(cell)) for cell in sample)
    if figures or not any(map(_label, sample)):
        return []
    # MAR is a ticker here, since some other label is no month.
    return columns.labels(name, lambda c: c if is_label(c) and _CODE.fullmatch(c) else _label(c))


def _headings_between_rows(columns: Columns) -> list[str]:
    lone = [next(cell for cell in row if cell != "") if filled(row) == 1 else "" for row in columns.rows]
    headings = [cell if cell and is_label(cell) and not looks_like_date(cell) else "" for cell in lone]
    first = columns.captions.strip() or "the first rows"
    return _filled_down(headings, first) if any(map(distinctive, headings)) else []


def _label(cell: Any) -> str:
    text = text_of(cell)
    if isin := _ISIN.search(text):
        return isin[1] or isin[2]
    if _CODE_WITH_DIGITS.fullmatch(text):
        return text
    return "" if is_missing(cell) or looks_like_date(cell) else distinctive(text)


def _filled_down(labels: Sequence[str], first: str) -> list[str]:
    return [first := label or first for label in labels]


def _overlap(groups: Groups, found: DividendColumns) -> bool:
    """Whether two groups run side by side, rather than one after the other."""
    dates = found.columns.cells(found.when)
    years = [{_year_of(dates[at]) for at in sampled(group, 400)} for group in list(groups.values())[:20]]
    return any(len(one & other) >= min(2, len(one), len(other)) for one, other in combinations(years, 2))


def _year_of(cell: Any) -> int:
    day = parse_date(cell, day_first=True) or parse_date(cell, day_first=False)
    return day.year if day else (fiscal_years([cell])[0] or (0,))[0]
