"""The tables of a forecast sheet, however many, and whether their years run across or down."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from engine.readers.cells.columns import COLUMNS_SEARCHED
from engine.readers.cells.numbers import is_label, looks_numeric
from engine.readers.cells.periods import Axis, find_axis, names_years, tables_of, with_markers
from engine.readers.cells.text import cell_at, filled, place_of, text_of
from engine.readers.forecast import flow_line
from engine.readers.forecast.flow_line import FLOWS, ROWS_SEARCHED, Cells, FlowLine, is_nameless, rank_of
from engine.readers.table import Sheet

Lines = Sequence[Cells]  # The rows of a sheet, or its columns where the years run down.
_YEAR_LIKE = re.compile(
    r"(?i)(?<!\d)(?<!\d\d\d[.,])20\d\d(?!\d)|y ?'?\d\d|\d\d ?[aef]y?\b|[a-z]{3}[-' ]+\d\d\b"
)


def find_lines(sheet: Sheet) -> list[FlowLine]:
    rows = [row[:COLUMNS_SEARCHED] if len(row) > COLUMNS_SEARCHED else row for row in sheet.rows]
    top = rows[:ROWS_SEARCHED]
    columns = list(zip_longest(*top, fillvalue=""))
    found = [(*best, lines is columns) for lines in (top, columns) if (best := _best_axis(lines)) is not None]
    found.sort(key=lambda each: each[1].strength, reverse=True)
    readings = (_lines_along(columns if down else rows, start, axis, down) for start, axis, down in found)
    lines = next(readings, [])
    # The weaker direction serves only if it alone has a cash flow.
    if not _has_cash_flows(lines) and _has_cash_flows(other := next(readings, [])):
        lines = other
    if sheet.pointed:
        return lines or flow_line.pointed_lines(sheet)
    # Alone, 2 3 3 4 are cash flows, while 1 2 3 4 and 2027 2028 are a header that has lost its figures.
    is_header = any(axis.explicit or axis.counts_up(filled(axis.cells)) for _, axis, _ in found[:1])
    return lines if lines or is_header else flow_line.bare_line(sheet.rows, columns)


def _has_cash_flows(lines: list[FlowLine]) -> bool:
    return any(line.merit and sum(map(looks_numeric, line.figures)) > 1 for line in lines)


def _names_a_flow(axis: Axis) -> bool:
    """Whether the line could be cash flows that merely look like years."""
    return not axis.explicit and any(isinstance(cell, str) and rank_of(cell) for cell in axis.cells)


def _best_axis(lines: Lines) -> tuple[int, Axis] | None:
    axes: list[tuple[int, Axis]] = []
    for index, line in enumerate(lines):
        axis = find_axis(line)
        # "Cash flow" can also be the title in the corner of the first header.
        if axis and (not _names_a_flow(axis) or (axis.is_calendar and not axes)):
            if axis.is_calendar and axis.has_several_years:
                # A table of counted years may stand above, with its own cash flows.
                above = [(at, a) for at, a in axes if at < index - 2 and a.explicit and a.has_several_years]
                return above[0] if above and not filled(lines[index - 1]) else (index, axis)
            axes.append((index, axis))
    return max(axes, key=lambda found: found[1].strength, default=None)


def _lines_along(lines: Lines, start: int, axis: Axis, down: bool) -> list[FlowLine]:
    found = [line for block in _blocks(lines, start, axis, down) for line in _lines_of(lines, *block, down)]
    with_figures = [any(map(looks_numeric, line.figures)) for line in found]
    # An empty "Free cash flow" is a heading if another line has its figures. If not, it must be reported.
    best = max((line.merit for line, full in zip(found, with_figures, strict=True) if full), default=0)
    return [line for line, full in zip(found, with_figures, strict=True) if full or line.merit >= best + 2]


def _lines_of(lines: Lines, header: int, years: Axis, members: list[int], down: bool) -> Iterator[FlowLine]:
    """The lines under one header, once for each table that the header spans."""
    tables = tables_of(years, [lines[index] for index in members[:50]])
    ends = [0, *(table.periods[-1].position + 1 for table in tables[:-1]), None]
    interleaved = any(end and end > t.periods[0].position for t, end in zip(tables, ends, strict=False))
    for table, since, until in zip(tables, ends, ends[1:], strict=False):
        first = table.periods[0].position
        span = slice(first, first) if interleaved else slice(since, until)
        caption = _caption(lines, header, table, span, down)
        where = f", from {place_of(first, down=not down)}" if len(tables) > 1 else ""
        for index, title in zip(members, _titles(lines, members, table, caption, down), strict=True):
            yield FlowLine(title, place_of(index, down=down) + where, lines[index], table, caption, span)


def _titles(lines: Lines, members: list[int], table: Axis, caption: str, down: bool) -> Iterator[str]:
    first, is_captioned = table.periods[0].position, rank_of(caption) is not None
    counts = Counter(cell for index in members[:500] for cell in set(lines[index][:first]))
    cells: Cells = ()
    for index in members:
        cells = _under_merged_title(lines[index], cells if filled(lines[index - 1]) else (), first)
        title = _title(cells, table, counts, down)
        yield caption if is_captioned and is_nameless(title) else title


def _blocks(lines: Lines, start: int, axis: Axis, down: bool) -> Iterator[tuple[int, Axis, list[int]]]:
    """Each header's index, its years, and the indices of the lines that belong to it."""

    def marked(index: int, found: Axis) -> Axis:
        return with_markers(found, [*lines[max(index - 1, 0) : index], *lines[index + 1 : index + 2]])

    header, axis = start, marked(start, axis)
    members = [index for index in range(start if down else 0) if filled(lines[index])]
    for index in range(start + 1, len(lines)):
        if not filled(lines[index]):
            continue
        later = _later_axis(lines[index], axis, after_gap=filled(lines[index - 1]) < 2)
        if later is None:
            members.append(index)
        elif index - header <= 2 and not any(member > header for member in members):
            # A header of two rows, such as years over dates: what the first says of a column still holds.
            statuses = {period.position: period.status for period in axis.periods}
            periods = [
                replace(p, status=statuses.get(p.position, p.status)) if p.status == "unmarked" else p
                for p in later.periods
                if p.position not in axis.outside
            ]
            if len(periods) == len(later.periods):
                axis = marked(index, replace(later, periods=periods, outside=axis.outside + later.outside))
        else:
            yield header, axis, members
            header, axis, members = index, marked(index, later), []
    yield header, axis, members


def _later_axis(cells: Cells, current: Axis, *, after_gap: bool) -> Axis | None:
    """A further block of a model can have its own years."""
    if not after_gap and len(_YEAR_LIKE.findall("\t".join(map(text_of, cells)))) < 2:
        return None
    axis = find_axis(cells)
    if axis is None or not axis.has_several_years or _names_a_flow(axis):
        return None
    if axis.is_calendar:
        # Dates under one year's column each are a line of the table, such as the day on which a flow falls.
        is_header = after_gap or axis.positions.isdisjoint(current.outside)
    elif current.is_calendar:
        # Under forecast years, 1 2 3 are the periods of discounting.
        is_header = (
            after_gap and axis.explicit and (current.is_history or not axis.positions <= current.positions)
        )
    else:
        is_header = after_gap and (axis.explicit or axis.counts_up(max(len(axis.periods), 3)))
    return axis if is_header else None


def _caption(lines: Lines, header: int, axis: Axis, span: slice, down: bool) -> str:
    """A table's name, such as Base: beside its first year where they run down, in its corner, or above."""
    first = axis.periods[0].position
    beside = [cell_at(line, first) for line in lines[: header + 2]] if down else []
    corner = lines[header][span.start : first][-3:]
    above = lines[header - 1][span] if header and filled(lines[header - 1][span]) == 1 else []
    texts = [cell for cell in (*beside, *above, *corner) if is_label(cell) and not names_years(cell)]
    return " ".join(texts[0].split())[:40] if texts else ""


def _under_merged_title(cells: Cells, previous: Cells, first: int) -> Cells:
    """A title written once beside the labels of several lines, such as Low and Base, is that of them all."""
    start = next(at for at, cell in enumerate(cells) if cell != "")
    shares = 0 < start < first and is_label(cells[start]) and is_label(cell_at(previous, start))
    return [*previous[:start], *cells[start:]] if shares else cells


def _title(cells: Cells, axis: Axis, counts: Counter[Any], down: bool) -> str:
    """The text before the figures, or else after them: the best name of a cash flow, or else the nearest.

    Text that several lines share is a category, such as the statement that they come from.
    """
    before, after = cells[: axis.periods[0].position], cells[axis.periods[-1].position + 1 :]
    for side in (reversed(before), after):
        texts = []
        for cell in side:
            if is_label(cell):
                texts.append(cell)
            elif texts and looks_numeric(cell):
                break
        if len(texts) > 1:
            texts = sorted(texts[: 2 if down else 4], key=lambda text: _preference(text, counts[text] > 1))
        if texts:
            return " ".join(texts[0].split())
    return ""


def _preference(text: str, shared: bool) -> tuple[bool, tuple[int, float]]:
    rank = rank_of(text) or (len(FLOWS), 0)
    return shared and rank[0] > 0, rank
