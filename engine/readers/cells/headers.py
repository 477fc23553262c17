"""Where the tables of records stand on a sheet: under which headers, and whether down or across."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, zip_longest
from typing import Any

from engine.errors import InputError
from engine.readers.cells.columns import COLUMNS_SEARCHED, Columns, Heading
from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.numbers import looks_numeric
from engine.readers.cells.roles import Role, title_of
from engine.readers.cells.text import (
    cell_at,
    column_letter,
    filled,
    is_missing,
    quoted,
    sample_of,
    text_of,
    unique_names,
)
from engine.readers.choices import Choice, Reading
from engine.readers.table import Sheet, choose_best
from engine.sources.workbooks import MAX_ROWS, Rows

Fit = Callable[[Columns], float]

_ROWS_SEARCHED, _HEADERS_SEARCHED, _MOST_TABLES = 100, 300, 40
_PLAIN_FIGURE = re.compile(r"[-+($€£]*\d[-\d.,/:]*%?")


def best_fit(sheet: Sheet, roles: Sequence[Role], fit: Fit) -> float:
    """A fit below 1 only hints at a table, and counts as none."""
    return max((score for score, _ in _scored_tables(sheet, roles, fit).values() if score >= 1), default=0)


def choose_table(sheet: Sheet, roles: Sequence[Role], fit: Fit, reading: Reading) -> Columns:
    """The caller's table, or else the one with the highest `fit`, or else the one with the best header."""
    if not _top_rows(sheet.rows):
        first = quoted(next(cell for row in sheet.rows for cell in row if cell != ""))
        cure = (
            f"Point at the {roles[0].label} and the {roles[1].label} together."
            if sheet.pointed
            else "Separate its columns with commas, semicolons or tabs."
        )
        raise InputError(f"The table has only one column, starting with {first}. {cure}")
    tables = _scored_tables(sheet, roles, fit)
    if not tables:
        raise InputError("The table has a header but no rows. Choose a file with data under the header.")
    name = next(iter(tables))
    if len(tables) > 1 or reading.given["table"] is not None:
        labels = {name: f"{name}: {sample_of(table.names)}" for name, (_, table) in tables.items()}
        scores = [score for score, _ in tables.values()]
        name = choose_best(Choice("table", "Table", labels, None), scores, reading)
    columns = tables[name][1]
    if len(columns.rows) > MAX_ROWS:
        raise InputError(f"The table has more than the limit of {MAX_ROWS:,} rows. Remove some of them.")
    return columns


def _scored_tables(sheet: Sheet, roles: Sequence[Role], fit: Fit) -> dict[str, tuple[float, Columns]]:
    tables = {f"from row {start + 1}": (fit(table), table) for start, table in _tables(sheet, roles)}
    best = max((score for score, _ in tables.values()), default=0)
    if best >= 1:
        return tables
    corner = (row[:COLUMNS_SEARCHED] for row in sheet.rows[:COLUMNS_SEARCHED])
    turned = Sheet([list(column) for column in zip_longest(*corner, fillvalue="")])
    across = {
        f"from column {column_letter(start)}": (score, replace(table, turned=True))
        for start, table in _tables(turned, roles)
        if (score := fit(table)) > best
    }
    return across or tables


def _tables(sheet: Sheet, roles: Sequence[Role]) -> Iterator[tuple[int, Columns]]:
    """Each table with the index at which it starts. It goes on where its header comes again."""
    rows = sheet.rows
    if not (top := _top_rows(rows)):
        return
    first, has_header = _locate(rows, top, roles)
    starts = sorted({first, *_other_headers(rows, first, roles)})
    spans: dict[tuple[Any, ...], list[range]] = {}
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=True):
        header = tuple(rows[start]) if has_header or start != first else ()
        spans.setdefault(header, []).append(range(start, end))
    for header, parts in islice(spans.items(), _MOST_TABLES):
        if (table := _table(sheet, list(header), parts)).rows:
            yield parts[0].start, table


def _table(sheet: Sheet, header: list[Any], parts: list[range]) -> Columns:
    rows, start = sheet.rows, parts[0].start
    kept = [at for part in parts for at in part if filled(rows[at]) and rows[at] != header]
    over = rows[start - 1] if header and start else []
    over = over if filled(over) > 1 and not _has_figures(over) else []
    under = rows[kept[0]] if header and kept and _continues_header([rows[at] for at in kept[:9]]) else []
    if over or under:
        kept = [at for at in kept if rows[at] not in (over, under)]
    width = len(header) or max(len(rows[at]) for at in kept[: 1 if sheet.may_overflow else _ROWS_SEARCHED])
    headings = [
        Heading(*(" ".join(text_of(cell_at(row, at)).split()) for row in (header, over, under)))
        for at in range(width)
    ]
    names = unique_names(
        [each.text for each in headings], [f"column {column_letter(at)}" for at in range(width)]
    )
    captions = " ".join(text_of(cell) for row in rows[max(start - 5, 0) : start] for cell in row[:5])
    return Columns(
        dict(zip(names, headings, strict=True)),
        [rows[at] for at in kept],
        kept,
        has_header=bool(header),
        may_overflow=sheet.may_overflow,
        captions=captions,
    )


def _continues_header(rows: Rows) -> bool:
    """Whether the first row has words, such as units, where those below have figures."""
    first, *others = rows
    return not _has_figures(first) and any(
        not is_missing(cell) and any(looks_numeric(cell_at(row, at)) for row in others)
        for at, cell in enumerate(first[:COLUMNS_SEARCHED])
        if at and filled(first[:at]) + filled(first[at + 1 :]) + (first[0] == "")
    )


def _top_rows(rows: Rows) -> list[int]:
    top = list(islice((at for at, row in enumerate(rows) if filled(row) > 1), _ROWS_SEARCHED))
    # pandas writes a series under a header whose first cell is empty.
    above = rows[top[0] - 1] if top and top[0] else []
    return [top[0] - 1, *top] if len(above) == 2 and above[0] == "" != above[1] else top


def _roles_named(row: Sequence[Any], roles: Sequence[Role]) -> int:
    words = (cell for cell in row[:COLUMNS_SEARCHED] if isinstance(cell, str) and cell)
    titles = [title_of(cell) for cell in words if not _PLAIN_FIGURE.fullmatch(cell)]
    loosely = not _has_figures(row)
    ranks = ((role, [role.rank(title) for title in titles]) for role in roles)
    return sum(any(r is not None and (loosely or not role.is_loose(r)) for r in each) for role, each in ranks)


def _has_figures(row: Sequence[Any]) -> bool:
    for cell in row:
        if not isinstance(cell, str) or _PLAIN_FIGURE.fullmatch(cell):
            return True
    return any(cell and (looks_numeric(cell) or looks_like_date(cell)) for cell in row[:COLUMNS_SEARCHED])


def _locate(rows: Rows, top: list[int], roles: Sequence[Role]) -> tuple[int, bool]:
    """Where the likeliest table starts, and whether with a header."""
    figures = {index: _has_figures(rows[index]) for index in top}
    scores = {index: _roles_named(rows[index], roles) for index in top}
    best = max(top, key=lambda index: scores[index] - figures[index] / 2)
    if scores[best] > 1:
        return best, True
    # With unknown headers, the table starts where rows of figures first follow one another.
    pairs = zip(top, [*top[1:], top[-1]], strict=True)
    start = next((index for index, following in pairs if figures[index] and figures[following]), None)
    if start is None:
        return best, True
    if above := [at for at in top if at < start and not figures[at]]:
        return max(reversed(above), key=scores.__getitem__), True
    # A word that comes again below, such as Dividend, is a value and no title.
    words = {cell for cell in rows[start] if isinstance(cell, str) and not _has_figures([cell])} - {""}
    again = any(not words.isdisjoint(rows[at]) for at in top if at > start)
    return start, bool(scores[start]) and start == best == top[0] and not again


def _other_headers(rows: Rows, first: int, roles: Sequence[Role]) -> Iterator[int]:
    """Rows of words over figures that name two roles, or that follow a gap."""
    wordy = (
        at
        for at in range(len(rows) - 1)
        if not first - 2 <= at <= first + 1
        and filled(rows[at]) > 1
        and not _has_figures(rows[at])
        and _has_figures(rows[at + 1])
        and not any(cell and is_missing(cell) for cell in rows[at])
    )
    named: dict[tuple[Any, ...], int] = {}
    for at in wordy:
        row = tuple(rows[at])
        if row not in named and len(named) < _HEADERS_SEARCHED:
            named[row] = _roles_named(row, roles)
        # A company without figures can follow a gap too, but its words stand over words.
        opens = at > first and filled(rows[at - 1]) < 2
        over_figures = (
            cell != "" and _has_figures([below]) for cell, below in zip(row, rows[at + 1], strict=False)
        )
        if named.get(row, 0) > 1 or (opens and sum(over_figures) + named.get(row, 0) > 1):
            yield at
