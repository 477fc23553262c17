"""Which rows are dividends, and which are tax, trades or totals."""

import re
from collections.abc import Callable, Sequence
from typing import Any

from engine.readers.cells.columns import Columns
from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.numbers import is_label
from engine.readers.cells.roles import names_companies
from engine.readers.cells.text import folded, is_summary, key_of, listed, quoted
from engine.readers.choices import Choice, Reading
from engine.readers.dividends import words
from engine.readers.dividends.columns import KIND, STATED_RATE

COUNTED = "counted"
TAX = "left out: tax or fee"
NOT_CASH = "left out: not a cash dividend"
TRADE = "left out: not a dividend"
OTHER = "left out: not named as a dividend"
ESTIMATE = "left out: an estimate"
TOTAL = "left out: a total"

_UNKNOWN, _PAID = "unknown", "dividend"
_COLUMNS_SEARCHED = 40


def kinds_of_row(columns: Columns, used: Sequence[str], reading: Reading) -> tuple[list[str], list[str]]:
    """The status of each row, and the words that say what kind of row it is."""
    texts = {
        name: for_each(columns.cells(name), lambda cell: folded(cell[:300]) if is_label(cell) else "")
        for name in columns.names[:_COLUMNS_SEARCHED]
        if name not in (*used, STATED_RATE)
        and columns.share(name, lambda cell: is_label(cell) and not looks_like_date(cell))
    }
    kinds = {name: for_each(cells, _kind) for name, cells in texts.items()}

    for name in list(texts):
        # DIV is a ticker too, and a company may be called Best Buy. A Code of DIV and TAX names no company.
        distinct = set(kinds[name]) - {""}
        named = names_companies(columns.headings[name].title) and distinct != {_PAID, TAX}
        if named or all(kind.startswith("left out") for kind in kinds[name]):
            del texts[name], kinds[name]

    def telling(name: str) -> tuple[bool, bool, bool, float]:
        known = [kind for kind in kinds[name] if kind not in ("", _UNKNOWN)]
        titled = columns.headings[name].rank(KIND) is not None
        return titled or 3 * len(known) > len(columns.rows), _PAID in known, titled, len(set(known))

    # One column decides: beside "Cash Dividend", a description may well say BEST BUY.
    best = max(texts, key=telling, default="")
    if not best or not telling(best)[0]:
        best = ""
    labels = texts.get(best, [""] * len(columns.rows))
    found = kinds.get(best, labels)
    unknown = sorted({label for label, kind in zip(labels, found, strict=True) if kind == _UNKNOWN})
    strict = bool(unknown) and _PAID in found and _leave_out_unknown(unknown, best, reading)
    statuses = [
        kind if kind.startswith("left out") else OTHER if strict and kind == _UNKNOWN else COUNTED
        for kind in found
    ]
    if any(label.startswith("gross") for label in labels):
        statuses = [
            TOTAL if re.match(r"net\b", text) else s for text, s in zip(labels, statuses, strict=True)
        ]
    for name, each in kinds.items():
        # Any column can mark an estimate, or a tax in a few words, unless it says that of every row.
        longest = 4 if each.count(TAX) > 2 else 2
        marked = [
            kind if kind == ESTIMATE or (kind == TAX and len(text.split()) <= longest) else ""
            for kind, text in zip(each, texts[name], strict=True)
        ]
        if not all(mark for mark, status in zip(marked, statuses, strict=True) if status == COUNTED):
            statuses = [mark or status for mark, status in zip(marked, statuses, strict=True)]
    return statuses, labels


def for_each(cells: Sequence[Any], function: Callable[[Any], str]) -> list[str]:
    results = {cell: function(cell) for cell in set(cells)}
    return [results[cell] for cell in cells]


def _kind(text: str) -> str:
    if not text:
        return ""
    if words.ESTIMATE.fullmatch(text):
        return ESTIMATE
    tests = (
        (words.TAX, TAX),
        (words.NOT_CASH, NOT_CASH),
        (words.MENTIONS_DIVIDEND, _PAID),
        (words.TRADE, TRADE),
    )
    for pattern, kind in tests:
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
