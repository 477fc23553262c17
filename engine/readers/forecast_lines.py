"""A forecast sheet as named lines of figures, whether its years run across or down."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import zip_longest
from typing import Any

from engine.readers.cells import cell_at, column_letter, filled, is_missing, key_of, text_of
from engine.readers.numbers import looks_numeric
from engine.readers.periods import Axis, find_axis, with_markers
from engine.readers.table import Sheet

_TO_WHOM = "(?:to(?:the)?(?:firm|equity))?"
_FREE_CASH_FLOW = f"(?:(?:un)?levered)?(?:(?:free|freier)cashflows?|[ul]?fcf[fe]?){_TO_WHOM}"
_EXPECTED = "(?:projected|forecast|expected|estimated|annual|total)?"
# Patterns for `key_of` a line's title, the best first.
_FLOW_NAMES = (
    re.compile(f"{_EXPECTED}(?:{_FREE_CASH_FLOW}){{1,2}}(?:pershare)?"),
    re.compile(f"{_EXPECTED}(?:(?:net)?cashflows?{_TO_WHOM}|cf|flows?|ownerearnings)"),
    re.compile(f"{_EXPECTED}(?:dividends?(?:pershare)?|dps|dividende){{1,2}}"),
)
_YEAR_LIKE = re.compile(r"(?i)(?<!\d)(?<!\d\d\d[.,])20\d\d(?!\d)|y ?'?\d\d|\d\d[ae]\b|[a-z]{3}-\d\d")
# Year labels start near the top left, and there are at most a hundred of them.
_ROWS_SEARCHED, _COLUMNS_SEARCHED = 500, 300


@dataclass(frozen=True)
class Line:
    """A row or a column of figures. A bare one, as pasted from a spreadsheet, has no axis."""

    title: str
    place: str
    cells: Sequence[Any]
    axis: Axis | None

    @cached_property
    def rank(self) -> int | None:
        """How well the title names a cash flow, 0 being best."""
        return _rank(self.title)


def find_lines(sheet: Sheet) -> list[Line]:
    rows = [row[:_COLUMNS_SEARCHED] if len(row) > _COLUMNS_SEARCHED else row for row in sheet.rows]
    top = rows[:_ROWS_SEARCHED]
    columns = list(zip_longest(*top, fillvalue=""))
    across, down = _best_axis(top), _best_axis(columns)
    if down and not (across and across[1].strength >= down[1].strength):
        axis, lines = down[1], _lines_along(columns, *down, down=True)
    elif across:
        axis, lines = across[1], _lines_along(rows, *across, down=False)
    else:
        return _bare_line(sheet.rows, columns)
    # Alone, 2 3 3 4 are cash flows, while 1 2 3 4 and 2027 2028 are a header that has lost its figures.
    steps = [period.number - axis.periods[0].number for period in axis.periods]
    is_header = axis.explicit or steps == list(range(filled(axis.cells)))
    return lines if lines or is_header else _bare_line(sheet.rows, columns)


def _rank(title: str) -> int | None:
    key = key_of(title)
    return next((rank for rank, name in enumerate(_FLOW_NAMES) if name.fullmatch(key)), None)


def _names_a_flow(axis: Axis) -> bool:
    """Whether the line could be cash flows that merely look like years."""
    return not axis.explicit and any(isinstance(cell, str) and _rank(cell) is not None for cell in axis.cells)


def _best_axis(lines: Sequence[Sequence[Any]]) -> tuple[int, Axis] | None:
    axes: list[tuple[int, Axis]] = []
    for index, line in enumerate(lines):
        axis = find_axis(line)
        # "Cash flow" can also be the title in the corner of the first header.
        if axis and (not _names_a_flow(axis) or (axis.periods[0].is_calendar and not axes)):
            axes.append((index, axis))
    calendars = (found for found in axes if found[1].periods[0].is_calendar and len(found[1].periods) > 1)
    return next(calendars, None) or max(axes, key=lambda found: found[1].strength, default=None)


def _lines_along(lines: Sequence[Sequence[Any]], start: int, axis: Axis, *, down: bool) -> list[Line]:
    def marked(index: int, found: Axis) -> Axis:
        return with_markers(found, [*lines[max(index - 1, 0) : index], *lines[index + 1 : index + 2]])

    axis = marked(start, axis)
    with_figures, without = [], []
    for index in range(0 if down else start, len(lines)):
        cells = lines[index]
        if index == start or not filled(cells):
            continue
        if index > start and (later := _later_axis(cells)):
            axis = marked(index, later)
            continue
        line = Line(
            _title(cells, axis), f"column {column_letter(index)}" if down else f"row {index + 1}", cells, axis
        )
        if any(looks_numeric(cell_at(cells, period.position)) for period in axis.periods):
            with_figures.append(line)
        elif line.rank is not None:
            without.append(line)
    # An empty "Free cash flow" is a heading if another line has its figures. If not, it must be reported.
    if not without:
        return with_figures
    best = min((rank for line in with_figures if (rank := line.rank) is not None), default=len(_FLOW_NAMES))
    return with_figures + [line for line in without if (line.rank or 0) < best]


def _later_axis(cells: Sequence[Any]) -> Axis | None:
    """A further block of a model can have its own years."""
    if len(_YEAR_LIKE.findall("\t".join(map(text_of, cells)))) < 2:
        return None
    axis = find_axis(cells)
    is_header = axis and axis.periods[0].is_calendar and len(axis.periods) > 1 and not _names_a_flow(axis)
    return axis if is_header else None


def _title(cells: Sequence[Any], axis: Axis) -> str:
    """The nearest text before the figures, or else after them; a cash flow's name wins."""
    before, after = cells[: axis.periods[0].position], cells[axis.periods[-1].position + 1 :]
    for side in (reversed(before), after):
        texts = [
            " ".join(cell.split())
            for cell in side
            if isinstance(cell, str) and not is_missing(cell) and not looks_numeric(cell) and key_of(cell)
        ]
        if texts:
            return (
                texts[1]
                if texts[1:] and _rank(texts[0]) is None and _rank(texts[1]) is not None
                else texts[0]
            )
    return ""


def _bare_line(rows: Sequence[Sequence[Any]], columns: Sequence[Sequence[Any]]) -> list[Line]:
    wide = [index for index, row in enumerate(rows) if filled(row) > 1]
    used_columns = [index for index, column in enumerate(columns) if filled(column)]
    if len(wide) == 1 and not any(looks_numeric(c) for row in rows if filled(row) == 1 for c in row):
        cells, place = list(rows[wide[0]]), f"row {wide[0] + 1}"
    elif not wide and len(used_columns) == 1:
        cells = [cell_at(row, used_columns[0]) for row in rows]
        place = f"column {column_letter(used_columns[0])}"
    else:
        return []
    if sum(map(looks_numeric, cells)) < 2:
        return []
    occupied = [index for index, cell in enumerate(cells) if cell != ""]
    first = cells[occupied[0]]
    titled = isinstance(first, str) and not is_missing(first) and not re.match(r"\W*\d", first)
    start = occupied[1] if titled and not looks_numeric(first) else occupied[0]
    return [Line(first if start != occupied[0] else "", place, cells[start : occupied[-1] + 1], None)]
