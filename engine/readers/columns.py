"""Tables with one record a row: find the header, and the column that plays each role."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from engine.errors import InputError
from engine.readers.cells import cell_at, column_letter, filled, key_of, quoted, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.dates import looks_like_date
from engine.readers.numbers import looks_numeric
from engine.readers.table import Sheet
from engine.sources.workbooks import MAX_ROWS, Rows

NO_COLUMN = ""
_ROWS_SEARCHED, _COLUMNS_SEARCHED = 100, 300


@dataclass(frozen=True)
class Role:
    """What a column is for. `names` are patterns for `key_of` its header, the best first."""

    label: str
    names: tuple[str, ...]
    option: str = ""

    def best_of(self, keys: Sequence[str]) -> int | None:
        matches = (
            at for name in self.names for at, key in enumerate(keys) if key and re.fullmatch(name, key)
        )
        return next(matches, None)


@dataclass(frozen=True)
class Columns:
    """The rows below a header, each with its number in the file. Columns are known by unique names."""

    names: list[str]
    keys: list[str]
    rows: Rows
    row_numbers: list[int]
    has_header: bool
    separator: str

    def cells(self, name: str) -> list[Any]:
        if name == NO_COLUMN:
            return [""] * len(self.rows)
        position = self.names.index(name)
        return [cell_at(row, position) for row in self.rows]

    def only(self, indices: Sequence[int]) -> "Columns":
        rows, numbers = [self.rows[at] for at in indices], [self.row_numbers[at] for at in indices]
        return replace(self, rows=rows, row_numbers=numbers)

    def find(self, role: Role) -> str:
        position = role.best_of(self.keys)
        return NO_COLUMN if position is None else self.names[position]

    def choose(self, role: Role, proposal: str, reading: Reading, *, required: bool) -> str:
        values = {name: name for name in self.names}
        if not required:
            values = {NO_COLUMN: "None"} | values
        selected = None if required and proposal == NO_COLUMN else proposal
        name: str = reading.decide(
            Choice(role.option, f"Column of the {role.label}", values, selected),
            f"No header names the {role.label}. Choose its column, or add one to the file.",
        )
        return name

    def overflows(self, row: Sequence[Any]) -> bool:
        """Whether an unquoted comma has pushed the row's cells out of their columns."""
        return self.separator == "," and filled(row[len(self.names) :]) > 0


def has_headers(sheet: Sheet, roles: Sequence[Role]) -> bool:
    return any(_roles_named(sheet.rows[index], roles) == len(roles) for index in _top_rows(sheet))


def find_columns(sheet: Sheet, roles: Sequence[Role]) -> Columns:
    header_index, start = _locate(sheet, roles)
    header = [] if header_index is None else sheet.rows[header_index]
    # A header that comes again, as on each page of a report, is no record.
    kept = [at for at in range(start, len(sheet.rows)) if filled(sheet.rows[at]) and sheet.rows[at] != header]
    if not kept:
        raise InputError("The table has a header but no rows. Choose a file with data under the header.")
    if len(kept) > MAX_ROWS:
        raise InputError(f"The table has more than the limit of {MAX_ROWS:,} rows. Remove some of them.")
    titles = [" ".join(text_of(cell).split()) for cell in header] or [""] * len(sheet.rows[start])
    return Columns(
        names=unique_names(titles, [f"column {column_letter(at)}" for at in range(len(titles))]),
        keys=[key_of(title) for title in titles],
        rows=[sheet.rows[at] for at in kept],
        row_numbers=[at + 1 for at in kept],
        has_header=bool(header),
        separator=sheet.separator,
    )


def unique_names(titles: Sequence[str], places: Sequence[str]) -> list[str]:
    """Each title, with its place where it is empty or repeated."""
    counts = Counter(titles)
    return [
        title if title and counts[title] == 1 else f"{title} ({place})" if title else place
        for title, place in zip(titles, places, strict=True)
    ]


def _top_rows(sheet: Sheet) -> list[int]:
    wide = (index for index, row in enumerate(sheet.rows) if filled(row) > 1 or _is_indexed_header(row))
    return list(islice(wide, _ROWS_SEARCHED))


def _is_indexed_header(row: Sequence[Any]) -> bool:
    """pandas writes a series under a header whose first cell is empty."""
    return len(row) == 2 and row[0] == "" and row[1] != ""


def _roles_named(row: Sequence[Any], roles: Sequence[Role]) -> int:
    keys = [key_of(cell) for cell in row[:_COLUMNS_SEARCHED] if cell != ""]
    return sum(role.best_of(keys) is not None for role in roles)


def _has_figures(row: Sequence[Any]) -> bool:
    return any(looks_numeric(cell) or looks_like_date(cell) for cell in row[:_COLUMNS_SEARCHED])


def _locate(sheet: Sheet, roles: Sequence[Role]) -> tuple[int | None, int]:
    """The index of the header, if there is one, and of the first row after it."""
    top = _top_rows(sheet)
    if not top:
        first = next(cell for row in sheet.rows for cell in row if cell != "")
        raise InputError(
            f"The file has only one column, starting with {quoted(first)}. "
            "Separate its columns with commas, semicolons or tabs."
        )
    scores = {index: _roles_named(sheet.rows[index], roles) for index in top}
    best = max(top, key=scores.__getitem__)
    if scores[best] > 1:
        return best, best + 1
    # With unknown headers, the table starts where rows of figures first follow one another.
    figures = [_has_figures(sheet.rows[index]) for index in top]
    runs = (index for index, *pair in zip(top, figures, [*figures[1:], True], strict=True) if all(pair))
    start = next(runs, None)
    if start is None:
        return best, best + 1
    above = [at for at in top if at < start and not _has_figures(sheet.rows[at])]
    if above:
        header = max(reversed(above), key=scores.__getitem__)
        return header, header + 1
    return (start, start + 1) if scores[start] and start == best == top[0] else (None, start)
