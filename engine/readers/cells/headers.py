"""Where the tables of records stand on a sheet: under which headers, and whether down or across."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import islice, pairwise, zip_longest
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.readers.cells.columns import COLUMNS_SEARCHED, Columns, Heading
from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.numbers import looks_numeric, rough_number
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

Score = Callable[[Columns], float]

_ROWS_SEARCHED, _HEADERS_SEARCHED, _MOST_TABLES = 100, 300, 40
_CAPTION_REACH = 5  # A caption stands within so many rows of the header, and columns of the left edge.
_PLAIN_FIGURE = re.compile(r"[-+($€£]*\d[-\d.,/:]*%?")


class WantedTable(NamedTuple):
    """The table that a reader looks for: the roles that its header names, and a score for a candidate."""

    roles: Sequence[Role]
    score: Score

    def score_of(self, sheet: Sheet) -> float:
        """That of the sheet's best table. A score below 1 only hints at a table, and counts as none."""
        return max((own for own, _ in _scored_tables(sheet, *self).values() if own >= 1), default=0)

    def choose(self, sheet: Sheet, reading: Reading) -> Columns:
        """The caller's table, or else the one with the highest score, or else that with the best header."""
        if not _top_rows(sheet.rows):
            first = quoted(next(cell for row in sheet.rows for cell in row if cell != ""))
            cure = (
                f"Point at the {self.roles[0].label} and the {self.roles[1].label} together."
                if sheet.pointed
                else "Separate its columns with commas, semicolons or tabs."
            )
            raise InputError(f"The table has only one column, starting with {first}. {cure}")
        tables = _scored_tables(sheet, *self)
        if not tables:
            raise InputError("The table has a header but no rows. Choose a file with data under the header.")
        name = next(iter(tables))
        if len(tables) > 1 or reading.given["table"] is not None:
            labels = {name: f"{name}: {sample_of(table.names)}" for name, (_, table) in tables.items()}
            scores = [own for own, _ in tables.values()]
            name = choose_best(Choice("table", "Table", labels, None), scores, reading)
        columns = tables[name][1]
        if len(columns.rows) > MAX_ROWS:
            raise InputError(f"The table has more than the limit of {MAX_ROWS:,} rows. Remove some of them.")
        return columns


def _scored_tables(sheet: Sheet, roles: Sequence[Role], score: Score) -> dict[str, tuple[float, Columns]]:
    tables = {f"from row {start + 1}": (score(table), table) for start, table in _tables(sheet, roles)}
    best = max((own for own, _ in tables.values()), default=0)
    if best >= 1:
        return tables
    corner = (row[:COLUMNS_SEARCHED] for row in sheet.rows[:COLUMNS_SEARCHED])
    turned = Sheet([list(column) for column in zip_longest(*corner, fillvalue="")])
    across = {
        f"from column {column_letter(start)}": (own, replace(table, turned=True))
        for start, table in _tables(turned, roles)
        if (own := score(table)) > best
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
    over, under = _other_header_rows(rows, start, kept) if header else ([], [])
    if over or under:
        kept = [at for at in kept if rows[at] not in (over, under)]
    width = len(header) or max(len(rows[at]) for at in kept[: 1 if sheet.may_overflow else _ROWS_SEARCHED])
    headings = [_heading(at, header, over, under) for at in range(width)]
    return Columns(
        _by_name(headings),
        [rows[at] for at in kept],
        kept,
        has_header=bool(header),
        may_overflow=sheet.may_overflow,
        captions=_captions(rows, start),
    )


def _heading(position: int, *rows: Sequence[Any]) -> Heading:
    return Heading(*(" ".join(text_of(cell_at(row, position)).split()) for row in rows))


def _by_name(headings: list[Heading]) -> dict[str, Heading]:
    places = [f"column {column_letter(at)}" for at in range(len(headings))]
    return dict(zip(unique_names([each.text for each in headings], places), headings, strict=True))


def _captions(rows: Rows, start: int) -> str:
    above = rows[max(start - _CAPTION_REACH, 0) : start]
    return " ".join(text_of(cell) for row in above for cell in row[:_CAPTION_REACH])


def _other_header_rows(rows: Rows, start: int, records: list[int]) -> tuple[list[Any], list[Any]]:
    """The rows just over and under the header, each only if it is a part of the header."""
    over = rows[start - 1] if start else []
    under = rows[records[0]] if records and _continues_header([rows[at] for at in records[:9]]) else []
    return over if filled(over) > 1 and not _has_figures(over) else [], under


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
    if len(top) > 1 and _is_index(rows[top[0]]):
        return top[1:]
    # pandas writes a series under a header whose first cell is empty.
    above = rows[top[0] - 1] if top and top[0] else []
    return [top[0] - 1, *top] if len(above) == 2 and above[0] == "" != above[1] else top


def _is_index(row: Sequence[Any]) -> bool:
    """Whether the cells only count from 0 or 1, as those that pandas and R write before a table do."""
    numbers = [rough_number(cell) for cell in row[:COLUMNS_SEARCHED] if looks_numeric(cell)]
    # A title may stand over an index, but "Year 1 2 3" is a header: beside words it must count from 0.
    starts = (0, 1) if len(numbers) == filled(row) else (0,)
    return len(numbers) > 2 and any(numbers == list(range(start, start + len(numbers))) for start in starts)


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
    is_header = scores[start] > 0 and start == best == top[0]
    return start, is_header and not _words_come_again(rows[start], [rows[at] for at in top[1:]])


def _words_come_again(row: Sequence[Any], below: Rows) -> bool:
    """A word that comes again below, such as Dividend, is a value and no title."""
    words = {cell for cell in row if isinstance(cell, str) and not _has_figures([cell])} - {""}
    return not all(map(words.isdisjoint, below))


def _other_headers(rows: Rows, first: int, roles: Sequence[Role]) -> Iterator[int]:
    """Rows of words over figures that name two roles, or that follow a gap."""
    named: dict[tuple[Any, ...], int] = {}
    for at, (row, below) in enumerate(pairwise(rows)):
        if first - 2 <= at <= first + 1 or not _is_words_over_figures(row, below):
            continue
        if tuple(row) not in named and len(named) < _HEADERS_SEARCHED:
            named[tuple(row)] = _roles_named(row, roles)
        evidence = named.get(tuple(row), 0)
        if at > first and filled(rows[at - 1]) < 2:
            # A company without figures can follow a gap too, but its words stand over words.
            evidence += sum(
                cell != "" and _has_figures([under]) for cell, under in zip(row, below, strict=False)
            )
        if evidence > 1:
            yield at


def _is_words_over_figures(row: Sequence[Any], below: Sequence[Any]) -> bool:
    is_words = filled(row) > 1 and not _has_figures(row)
    return is_words and _has_figures(below) and not any(cell and is_missing(cell) for cell in row)
