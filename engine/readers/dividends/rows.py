"""Which rows are dividends, and which are tax, trades or totals."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from engine.readers.cells.columns import Columns
from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.numbers import is_label
from engine.readers.cells.roles import names_companies
from engine.readers.cells.text import folded, is_summary, key_of, listed, quoted
from engine.readers.choices import Choice, Reading
from engine.readers.dividends import words
from engine.readers.dividends.columns import KIND

COUNTED = "counted"
TAX = "left out: tax or fee"
NOT_CASH = "left out: not a cash dividend"
TRADE = "left out: not a dividend"
OTHER = "left out: not named as a dividend"
ESTIMATE = "left out: an estimate"
TOTAL = "left out: a total"
_LEFT_OUT = {TAX, NOT_CASH, TRADE, OTHER, ESTIMATE, TOTAL}
_UNKNOWN, _PAID = "unknown", "dividend"
# The first that fits decides, since "Dividend tax" is a tax.
_KINDS = {words.TAX: TAX, words.NOT_CASH: NOT_CASH, words.MENTIONS_DIVIDEND: _PAID, words.TRADE: TRADE}


class _TextColumn(NamedTuple):
    """A column's cells in lower case, and the kind of row that each of them names."""

    name: str
    texts: list[str]
    kinds: list[str]


def kinds_of_row(columns: Columns, used: Sequence[str], reading: Reading) -> tuple[list[str], list[str]]:
    """The status of each row, and the words that say what kind of row it is."""
    text_columns = list(_text_columns(columns, used))
    name, texts, kinds = _deciding_column(columns, text_columns)
    statuses = [kind if kind in _LEFT_OUT else COUNTED for kind in kinds]
    unknown = {text for text, kind in zip(texts, kinds, strict=True) if kind == _UNKNOWN}
    if unknown and _PAID in kinds and _leave_out_unknown(sorted(unknown), name, reading):
        statuses = [OTHER if text in unknown else s for text, s in zip(texts, statuses, strict=True)]
    if any(text.startswith("gross") for text in texts):
        statuses = [TOTAL if re.match(r"net\b", text) else s for text, s in zip(texts, statuses, strict=True)]
    for column in text_columns:
        statuses = _with_marks(column, statuses)
    return statuses, texts


def _text_columns(columns: Columns, used: Sequence[str]) -> Iterator[_TextColumn]:
    for name in columns.leading:
        if name in used or not columns.share(name, lambda cell: is_label(cell) and not looks_like_date(cell)):
            continue
        texts = columns.labels(name, lambda cell: folded(cell[:300]) if is_label(cell) else "")
        kind_of = {text: _kind(text) for text in set(texts)}
        kinds = set(kind_of.values())
        # DIV is a ticker too, and a company may be called Best Buy. A Code of DIV and TAX names no company.
        is_company = names_companies(columns.headings[name].title) and kinds - {""} != {_PAID, TAX}
        if not is_company and not kinds <= _LEFT_OUT:
            yield _TextColumn(name, texts, [kind_of[text] for text in texts])


def _deciding_column(columns: Columns, text_columns: list[_TextColumn]) -> _TextColumn:
    """One column decides: beside "Cash Dividend", a description may well say BEST BUY."""
    merits = {}
    for at, column in enumerate(text_columns):
        known = [kind for kind in column.kinds if kind not in ("", _UNKNOWN)]
        titled = columns.headings[column.name].rank(KIND) is not None
        if titled or 3 * len(known) > len(columns.rows):
            merits[at] = _PAID in known, titled, len(set(known))
    blank = [""] * len(columns.rows)
    return text_columns[max(merits, key=merits.__getitem__)] if merits else _TextColumn("", blank, blank)


def _with_marks(column: _TextColumn, statuses: list[str]) -> list[str]:
    """Any column can mark an estimate, or a tax in a few words, unless it says that of every row."""
    most_words = 4 if column.kinds.count(TAX) > 2 else 2
    marked = [
        kind if kind == ESTIMATE or (kind == TAX and len(text.split()) <= most_words) else status
        for kind, text, status in zip(column.kinds, column.texts, statuses, strict=True)
    ]
    return marked if COUNTED in marked else statuses


def _kind(text: str) -> str:
    if not text:
        return ""
    if words.ESTIMATE.fullmatch(text):
        return ESTIMATE
    for pattern, kind in _KINDS.items():
        if pattern.search(text):
            return kind
    if is_summary(text) or text in ("full year", "fy"):
        return TOTAL
    return COUNTED if words.SPECIAL.search(text) or not distinctive(text) else _UNKNOWN


def _leave_out_unknown(labels: list[str], column: str, reading: Reading) -> bool:
    values = {False: "Leave out", True: "Count as dividends"}
    counted = reading.decide(Choice("other_rows", "Rows of other kinds", values, False))
    if not counted:
        found = listed([quoted(label) for label in labels])
        reading.doubt("other_rows", f"Not named as dividends in {quoted(column)}, so left out: {found}.")
    return not counted


def distinctive(text: str) -> str:
    """What is left of a text without its figures and the usual words for a payment."""
    return " ".join(
        word
        for word in re.findall(r"[^\W_]+", text[:300])
        if not re.search(r"\d", word)
        and not words.ORDINARY.fullmatch(plain := folded(word))
        and not words.MENTIONS_DIVIDEND.search(plain)
        and key_of(word)
    )
