"""Histories that share a table: several companies, accounts or currencies."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any, Literal

from engine.readers.cells.columns import Columns
from engine.readers.cells.dates import looks_like_date, parse_date
from engine.readers.cells.numbers import is_label, looks_numeric
from engine.readers.cells.roles import CURRENCY, NAME, TICKER, names_companies
from engine.readers.cells.text import filled, is_missing, listed, quoted, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.columns import DATE, STATED_RATE, fiscal_years
from engine.readers.dividends.rows import distinctive, for_each

Meaning = Literal["company", "currency", "unknown"]

_ALL = ""
_COLUMNS_SEARCHED = 40
_ISIN = re.compile(r"(?:^([A-Z\d. ]{1,12}?) ?\()?\b([A-Z]{2}[A-Z\d]{9}\d)\b")
_CODE = re.compile(r"[A-Z\d][A-Z\d.:_-]{0,15}")
_CODE_WITH_DIGITS = re.compile(r"(?!(?:19|20)\d\d$)\d{4,}(?:\.[A-Z]+)?|[A-Z]{3,}\d+(?:\.[A-Z]+)?")


def one_history(
    columns: Columns, when: str, amount: str, paying: Sequence[int], reading: Reading
) -> list[int]:
    """The records to keep. Asks where a column divides those in `paying` into histories of their own."""
    kept = list(range(len(columns.rows)))
    options = ["ticker", "group"]
    for meaning, source, labels in _dividers(columns, (when, amount, STATED_RATE), paying):
        groups = defaultdict(list)
        for at in paying:
            if labels[at]:
                groups[labels[at]].append(at)
        if not groups or not options:
            continue
        if len(groups) == 1 and not (meaning == "company" and reading.given["ticker"] in groups):
            options = options[-1:] if meaning == "company" else options
            continue
        coded = all(map(_CODE.fullmatch, groups))
        lettered = coded and not any(re.search(r"\d", label) for label in groups)
        labelled = sum(map(len, groups.values()))
        # Notes fill few rows, and references differ in every row.
        divides = 5 * labelled >= 4 * len(paying) and (labelled >= 1.5 * len(groups) or lettered)
        overlap = (divides or meaning == "company") and _overlap(list(groups.values()), columns.cells(when))
        if meaning == "unknown" and not (overlap or (divides and lettered)):
            continue
        values = {label: label for label in groups}
        if meaning == "currency":
            option, title, what = options.pop(), "Currency", "are in several currencies"
        elif meaning == "company" or (coded and "ticker" in options):
            option, title, what = options.pop(0), "Company", "are those of several companies"
        else:
            option, title = options.pop(0), "Rows to read"
            what = f"may be those of several companies or accounts, going by {source}"
        if len(groups) > 1 and (meaning == "unknown" or (meaning == "company" and not overlap)):
            values[_ALL] = "All together: they are one company's"
        chosen = reading.decide(
            Choice(option, title, values, None, prominent=True),
            f"The dividends {what}: {listed(list(groups))}. Choose one.",
        )
        if chosen != _ALL:
            kept, paying = [at for at in kept if labels[at] == chosen], groups[chosen]
    return kept


def _dividers(
    columns: Columns, used: Sequence[str], paying: Sequence[int]
) -> Iterator[tuple[Meaning, str, list[str]]]:
    """Each way to label the records, the surest first: what it means, where it is from, and the labels."""
    naming = [
        name for name in columns.names[:_COLUMNS_SEARCHED] if names_companies(columns.headings[name].title)
    ]
    company = next((name for name in (columns.find(TICKER), *naming) if columns.share(name, bool)), "")
    currency = columns.find(CURRENCY)
    meanings: tuple[tuple[Meaning, str], ...] = (("company", company), ("currency", currency))
    for meaning, name in meanings:
        if name and name not in used:
            labels = for_each(columns.cells(name), _as_written)
            stated = [label for label in labels if label]
            # A report names each company once, in its first row.
            once = len(stated) == len(set(stated))
            yield meaning, quoted(name), _filled_down(labels, "") if once else labels
    # One company's name is spelt in many ways over the years.
    skipped = {*used, currency, *([company, *naming, *columns.candidates(NAME)] if company else ())}
    for name in columns.names[:_COLUMNS_SEARCHED]:
        if name in skipped or columns.headings[name].rank(DATE) is not None:
            continue
        cells = columns.cells(name)
        sample = {cells[at] for at in paying[:: len(paying) // 200 + 1]}
        figures = any(looks_numeric(c) and not _CODE_WITH_DIGITS.fullmatch(text_of(c)) for c in sample)
        if re.search(r"\b(?:id|key)$", columns.headings[name].title.words):
            yield "unknown", quoted(name), for_each(cells, text_of)
        elif not figures and any(map(_label, sample)):
            # MAR is a ticker here, since some other label is no month.
            labels = for_each(cells, lambda c: c if is_label(c) and _CODE.fullmatch(c) else _label(c))
            yield "unknown", quoted(name), labels
    lone = [next(cell for cell in row if cell != "") if filled(row) == 1 else "" for row in columns.rows]
    headings = [cell if cell and is_label(cell) and not looks_like_date(cell) else "" for cell in lone]
    if any(map(distinctive, headings)):
        first = columns.captions.strip() or "the first rows"
        yield "unknown", "their headings", _filled_down(headings, first)


def _as_written(cell: Any) -> str:
    return "" if cell in ("-", "--") else text_of(cell).replace("GBp", "GBX").upper()


def _label(cell: Any) -> str:
    text = text_of(cell)
    if isin := _ISIN.search(text):
        return isin[1] or isin[2]
    if _CODE_WITH_DIGITS.fullmatch(text):
        return text
    return "" if is_missing(cell) or looks_like_date(cell) else distinctive(text)


def _filled_down(labels: Sequence[str], first: str) -> list[str]:
    return [first := label or first for label in labels]


def _overlap(groups: Sequence[Sequence[int]], dates: Sequence[Any]) -> bool:
    """Whether two groups run side by side, rather than one after the other."""

    def year_of(cell: Any) -> int:
        day = parse_date(cell, day_first=True) or parse_date(cell, day_first=False)
        return day.year if day else (fiscal_years([cell])[0] or (0,))[0]

    years = [{year_of(dates[at]) for at in group[:: len(group) // 400 + 1]} for group in groups[:20]]
    return any(
        len(one & other) >= min(2, len(one), len(other))
        for at, one in enumerate(years)
        for other in years[:at]
    )
