"""A forecast sheet as named lines of figures, in any number of tables whose years run across or down."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import zip_longest
from typing import Any

from engine.readers.cells import cell_at, column_letter, filled, is_missing, key_of, sample_of, text_of
from engine.readers.numbers import is_label, looks_numeric
from engine.readers.periods import Axis, find_axis, names_years, tables_of, with_markers
from engine.readers.ranges import areas_of
from engine.readers.roles import DIVIDEND, PER_SHARE, Role, title_of
from engine.readers.table import Sheet

Cells = Sequence[Any]

_TO_WHOM = "(?:(?:to|for)(?:the)?(?:firm|equity))?"
_FREE = (
    "(?:free|freie[rn]?)cashflows?|[ul]?fcf[fe]?|flux(?:de)?tresorerie(?:disponibles?|libres?)|cashflowlibre|"
    "flu[jx]os?decai?[jx]al[i](?:b|v)res?|flussodicassa(?:libero|disponibile)|vrijekasstroom|frittkassaflode|"
    "(?:企业|股权)?自由现金流量?|フリーキャッシュフロー|잉여현금흐름|свободныиденежныипоток"
)
_EXPECTED = "(?:projected|forecast(?:ed)?|expected|estimated|annual|total)?"
_FREE_CASH_FLOW = f"{_EXPECTED}(?:(?:(?:un)?levered)?(?:{_FREE}){_TO_WHOM}){{1,2}}"
_NO_FLOW = (
    "%|pv|npv|present|discount(?:ed|ing)?|disc|barwert|diskontierter?|actualises?|descontados?|growth|"
    "margins?|"
    "yield|yoy|cagr|change|cumulative|cum|sum|terminal|tv|ratio|conversion|multiple|cover(?:age)?|"
    "payout|price|"
    "ev|value|sales|revenues?|income|debt|ebitda|capex|factor|rate|return|average|wachstum|marge|margen|x"
)
# A forecast of the first serves better than one of the second, and so on.
_FLOWS = (
    Role(
        "free cash flow",
        (_FREE_CASH_FLOW, f"{_FREE_CASH_FLOW}{PER_SHARE}"),
        loosely="free cash ?flows?|[ul]?fcf[fe]?",
        never=_NO_FLOW,
    ),
    Role(
        "cash flow",
        (f"{_EXPECTED}(?:(?:net|unlevered)?cashflows?{_TO_WHOM}|cf|flows?|ownerearnings)",),
        never=_NO_FLOW,
    ),
    Role("dividend", (f"{_EXPECTED}(?:{DIVIDEND}{PER_SHARE}?){{1,2}}",), never=_NO_FLOW),
)
_MENTIONS_A_FLOW = re.compile(r"(?i)fl[ou]|cf|div|dps|distr|earn|kas|aussch|ut[db]|udb|osin|dyw|[^\x00-\x7f]")
_YEAR_LIKE = re.compile(
    r"(?i)(?<!\d)(?<!\d\d\d[.,])20\d\d(?!\d)|y ?'?\d\d|\d\d ?[aef]y?\b|[a-z]{3}[-' ]+\d\d\b"
)
# Year labels start near the top left, and there are at most a hundred of them.
_ROWS_SEARCHED, _COLUMNS_SEARCHED = 500, 300


@dataclass(frozen=True)
class Line:
    """A row or a column of figures. A bare one, as pasted from a spreadsheet, has no axis.

    `span` is the part of `cells` that lies in its table, and `caption` the name of that table.
    """

    title: str
    place: str
    cells: Cells
    axis: Axis | None
    caption: str = ""
    span: slice = field(default_factory=lambda: slice(None))

    @property
    def figures(self) -> list[Any]:
        return [cell_at(self.cells, p.position) for p in self.axis.periods] if self.axis else list(self.cells)

    @property
    def sample(self) -> str:
        return f"{self.caption}: " * bool(self.caption) + sample_of(self.figures)

    @property
    def is_loose(self) -> bool:
        rank = _rank(self.title)
        return rank is not None and _FLOWS[rank[0]].is_loose(rank[1])

    @cached_property
    def merit(self) -> float:
        """0 unless the title names a cash flow. Then what the line holds counts for more than the name."""
        if (rank := _rank(self.title)) is None:
            return 0
        kind, closeness = rank
        amounts = not any(text_of(cell).endswith("%") for cell in self.figures)
        ahead = self.axis is None or not self.axis.is_history
        # An aside such as (base case) makes a line neither better nor worse.
        name: float = 9 - 3 * kind - int(closeness)
        name -= (sum(map(looks_numeric, self.figures)) < 2) / 2
        return 40 * amounts + 20 * (_FLOWS[kind].label != "dividend") + 10 * ahead + name


def is_nameless(title: str) -> bool:
    return key_of(title) in ("", "value", "amount", "forecast")


def find_lines(sheet: Sheet) -> list[Line]:
    rows = [row[:_COLUMNS_SEARCHED] if len(row) > _COLUMNS_SEARCHED else row for row in sheet.rows]
    top = rows[:_ROWS_SEARCHED]
    columns = list(zip_longest(*top, fillvalue=""))
    found = [(*best, lines is columns) for lines in (top, columns) if (best := _best_axis(lines)) is not None]
    found.sort(key=lambda each: each[1].strength, reverse=True)
    readings = (
        _lines_along(columns if down else rows, start, axis, down=down) for start, axis, down in found
    )
    lines = next(readings, [])
    # The weaker direction serves only if it alone has a cash flow.
    if not _has_cash_flows(lines) and _has_cash_flows(other := next(readings, [])):
        lines = other
    if lines:
        return lines
    if found and not sheet.pointed:
        # Alone, 2 3 3 4 are cash flows, while 1 2 3 4 and 2027 2028 are a header that has lost its figures.
        axis = found[0][1]
        steps = [period.number - axis.periods[0].number for period in axis.periods]
        if axis.explicit or steps == list(range(filled(axis.cells))):
            return []
    return _pointed_lines(sheet) if sheet.pointed else _bare_line(sheet.rows, columns)


def _has_cash_flows(lines: list[Line]) -> bool:
    return any(line.merit and sum(map(looks_numeric, line.figures)) > 1 for line in lines)


def _rank(title: str) -> tuple[int, float] | None:
    """The kind of flow that the title names, and how closely."""
    if not _MENTIONS_A_FLOW.search(title):
        return None
    parsed = title_of(title)
    ranks = ((kind, role.rank(parsed)) for kind, role in enumerate(_FLOWS))
    return next(((kind, rank) for kind, rank in ranks if rank is not None), None)


def _names_a_flow(axis: Axis) -> bool:
    """Whether the line could be cash flows that merely look like years."""
    return not axis.explicit and any(isinstance(cell, str) and _rank(cell) for cell in axis.cells)


def _best_axis(lines: Sequence[Cells]) -> tuple[int, Axis] | None:
    axes: list[tuple[int, Axis]] = []
    for index, line in enumerate(lines):
        axis = find_axis(line)
        # "Cash flow" can also be the title in the corner of the first header.
        if axis and (not _names_a_flow(axis) or (axis.periods[0].is_calendar and not axes)):
            if axis.periods[0].is_calendar and axis.strength[0]:
                # A table of counted years may stand above, with its own cash flows.
                above = [
                    each for each in axes if each[0] < index - 2 and each[1].explicit and each[1].strength[0]
                ]
                return above[0] if above and not filled(lines[index - 1]) else (index, axis)
            axes.append((index, axis))
    return max(axes, key=lambda found: found[1].strength, default=None)


def _lines_along(lines: Sequence[Cells], start: int, axis: Axis, *, down: bool) -> list[Line]:
    found = []
    for header, years, members in _blocks(lines, start, axis, down=down):
        tables = tables_of(years, [lines[index] for index in members[:50]])
        ends = [0, *(table.periods[-1].position + 1 for table in tables[:-1]), None]
        for table, since, until in zip(tables, ends, ends[1:], strict=False):
            span, first = slice(since, until), table.periods[0].position
            caption = _caption(lines, header, table, span, down=down)
            captioned = _rank(caption) is not None
            kinds = Counter(cell for index in members[:500] for cell in set(lines[index][:first]))
            where = f", from row {first + 1}" if down else f", from column {column_letter(first)}"
            for index in members:
                cells = lines[index]
                title = _title(cells, table, kinds, down=down)
                place = f"column {column_letter(index)}" if down else f"row {index + 1}"
                if captioned and is_nameless(title):
                    title = caption
                found.append(Line(title, place + where * (len(tables) > 1), cells, table, caption, span))
    with_figures = [any(map(looks_numeric, line.figures)) for line in found]
    # An empty "Free cash flow" is a heading if another line has its figures. If not, it must be reported.
    best = max((line.merit for line, full in zip(found, with_figures, strict=True) if full), default=0)
    return [line for line, full in zip(found, with_figures, strict=True) if full or line.merit >= best + 2.5]


def _blocks(
    lines: Sequence[Cells], start: int, axis: Axis, *, down: bool
) -> Iterator[tuple[int, Axis, list[int]]]:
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
    if axis is None or not axis.strength[0] or _names_a_flow(axis):
        return None
    if axis.periods[0].is_calendar:
        # Dates under one year's column each are a line of the table, such as the day on which a flow falls.
        return None if {p.position for p in axis.periods} & set(current.outside) and not after_gap else axis
    if not current.periods[0].is_calendar:
        steps = [period.number - axis.periods[0].number for period in axis.periods]
        return axis if after_gap and (axis.explicit or steps == list(range(max(len(steps), 3)))) else None
    # Under forecast years, 1 2 3 are the periods of discounting.
    within = {p.position for p in axis.periods} <= {p.position for p in current.periods}
    return axis if after_gap and axis.explicit and (current.is_history or not within) else None


def _caption(lines: Sequence[Cells], header: int, axis: Axis, span: slice, *, down: bool) -> str:
    """A table's name, such as Base: beside its first year where they run down, in its corner, or above."""
    first = axis.periods[0].position
    beside = [cell_at(line, first) for line in lines[:header]] if down else []
    corner = lines[header][span.start : first][-3:]
    above = lines[header - 1][span] if header and filled(lines[header - 1][span]) == 1 else []
    texts = [cell for cell in (*beside, *above, *corner) if is_label(cell) and not names_years(cell)]
    return " ".join(texts[0].split())[:40] if texts else ""


def _title(cells: Cells, axis: Axis, counts: Counter[Any], *, down: bool) -> str:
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
    rank = _rank(text) or (len(_FLOWS), 0)
    return shared and rank[0] > 0, rank


def _bare(cells: Cells, place: str) -> Line:
    first = cells[0]
    if isinstance(first, str) and not (
        is_missing(first) or re.match(r"\W*\d", first) or looks_numeric(first)
    ):
        start = next(at for at, cell in enumerate(cells) if at and cell != "")
        return Line(first, place, cells[start:], None)
    return Line("", place, cells, None)


def _trimmed(cells: Cells) -> Cells:
    occupied = [index for index, cell in enumerate(cells) if cell != ""]
    return cells[occupied[0] : occupied[-1] + 1]


def _bare_line(rows: Sequence[Cells], columns: Sequence[Cells]) -> list[Line]:
    wide = [index for index, row in enumerate(rows) if filled(row) > 1]
    used_columns = [index for index, column in enumerate(columns) if filled(column)]
    if len(wide) == 1 and not any(looks_numeric(c) for row in rows if filled(row) == 1 for c in row):
        cells, place = list(rows[wide[0]]), f"row {wide[0] + 1}"
    elif not wide and len(used_columns) == 1:
        cells = [cell_at(row, used_columns[0]) for row in rows]
        place = f"column {column_letter(used_columns[0])}"
    else:
        return []
    return [_bare(_trimmed(cells), place)] if sum(map(looks_numeric, cells)) > 1 else []


def _pointed_lines(sheet: Sheet) -> list[Line]:
    """Every row and column of a range without year labels. What lies between its areas is no year."""
    areas = areas_of(sheet.pointed)
    width = max(map(len, sheet.rows))
    down = sorted({at for rows, _ in areas for at in range(len(sheet.rows))[rows]})[:_ROWS_SEARCHED]
    across = sorted({at for _, columns in areas for at in range(width)[columns]})[:_COLUMNS_SEARCHED]
    grid = [[cell_at(sheet.rows[row], column) for column in across] for row in down]
    lines = [
        *zip(grid, (f"row {row + 1}" for row in down), strict=True),
        *zip(zip(*grid, strict=True), (f"column {column_letter(at)}" for at in across), strict=True),
    ]
    counts = [sum(map(looks_numeric, cells)) for cells, _ in lines]
    found = [
        _bare(_trimmed(cells), place)
        for (cells, place), count in zip(lines, counts, strict=True)
        if count >= max(min(2, max(counts)), 1)
    ]
    return found[:1] if sum(counts) == 2 else found
