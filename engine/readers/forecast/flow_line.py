"""A line of figures in a forecast sheet, and how well it serves as the cash flow."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from engine.readers.cells.columns import COLUMNS_SEARCHED
from engine.readers.cells.numbers import looks_numeric, rough_number
from engine.readers.cells.periods import Axis
from engine.readers.cells.ranges import areas_of
from engine.readers.cells.roles import DIVIDEND, PER_SHARE, Role, title_of
from engine.readers.cells.text import cell_at, filled, is_missing, key_of, place_of, sample_of, text_of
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
_CASH_FLOW = f"{_EXPECTED}(?:(?:net|unlevered)?cashflows?{_TO_WHOM}|cf|flows?|ownerearnings)"
_NO_FLOW = (
    "%|pv|npv|present|discount(?:ed|ing)?|disc|barwert|diskontierter?|actualises?|descontados?|growth|x|"
    "margins?|yield|yoy|cagr|change|cumulative|cum|sum|terminal|tv|ratio|conversion|multiple|cover(?:age)?|ev|"
    "payout|price|value|sales|revenues?|income|debt|ebitda|capex|factor|rate|return|average|wachstum|margen?"
)
# A forecast of the first serves better than one of the second, and so on.
FLOWS = (
    Role(
        "free cash flow",
        (_FREE_CASH_FLOW, f"{_FREE_CASH_FLOW}{PER_SHARE}"),
        loosely="free cash ?flows?|[ul]?fcf[fe]?",
        never=_NO_FLOW,
    ),
    Role("cash flow", (_CASH_FLOW,), never=_NO_FLOW),
    Role("dividend", (f"{_EXPECTED}(?:{DIVIDEND}{PER_SHARE}?){{1,2}}",), never=_NO_FLOW),
)
_MENTIONS_A_FLOW = re.compile(r"(?i)fl[ou]|cf|div|dps|distr|earn|kas|aussch|ut[db]|udb|osin|dyw|[^\x00-\x7f]")
ROWS_SEARCHED = 500  # Year labels start near the top, and there are at most a hundred of them.


@dataclass(frozen=True)
class FlowLine:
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
        return f"{self.caption}: {sample_of(self.figures)}" if self.caption else sample_of(self.figures)

    @property
    def is_loose(self) -> bool:
        return (rank := rank_of(self.title)) is not None and FLOWS[rank[0]].is_loose(rank[1])

    @property
    def holds_amounts(self) -> bool:
        return not any(text_of(cell).endswith("%") for cell in self.figures)

    @property
    def is_dividend(self) -> bool:
        return (rank := rank_of(self.title)) is not None and FLOWS[rank[0]].label == "dividend"

    @cached_property
    def merit(self) -> float:
        """0 unless the title names a cash flow. Then each test outweighs all that follow it."""
        is_outflow = self.is_dividend and sum(map(rough_number, self.figures)) < 0  # As in a statement.
        if (rank := rank_of(self.title)) is None or is_outflow:
            return 0
        ahead = self.axis is None or not self.axis.is_history
        lone = sum(map(looks_numeric, self.figures)) < 2
        name = 9 - 3 * rank[0] - rank[1] - lone / 4
        return 40 * self.holds_amounts + 20 * (not self.is_dividend) + 10 * ahead + name


def is_nameless(title: str) -> bool:
    return key_of(title) in ("", "value", "amount", "forecast")


def rank_of(title: str) -> tuple[int, float] | None:
    """The kind of flow that the title names, and how closely."""
    if not _MENTIONS_A_FLOW.search(title):
        return None
    ranks = enumerate(role.rank(title_of(title)) for role in FLOWS)
    return next(((kind, rank) for kind, rank in ranks if rank is not None), None)


def _bare(cells: Cells, place: str) -> FlowLine:
    occupied = [index for index, cell in enumerate(cells) if cell != ""]
    first, cells = cells[occupied[0]], cells[occupied[0] : occupied[-1] + 1]
    is_figure = is_missing(first) or looks_numeric(first)
    if isinstance(first, str) and not is_figure and not re.match(r"\W*\d", first):
        start = next(at for at, cell in enumerate(cells) if at and cell != "")
        return FlowLine(first, place, cells[start:], None)
    return FlowLine("", place, cells, None)


def bare_line(rows: Sequence[Cells], columns: Sequence[Cells]) -> list[FlowLine]:
    wide = [index for index, row in enumerate(rows) if filled(row) > 1]
    used = [index for index, column in enumerate(columns) if filled(column)]
    if len(wide) == 1 and not any(looks_numeric(c) for row in rows if filled(row) == 1 for c in row):
        cells, place = list(rows[wide[0]]), place_of(wide[0], down=False)
    elif not wide and len(used) == 1:
        cells, place = [cell_at(row, used[0]) for row in rows], place_of(used[0], down=True)
    else:
        return []
    return [_bare(cells, place)] if sum(map(looks_numeric, cells)) > 1 else []


def pointed_lines(sheet: Sheet) -> list[FlowLine]:
    """Every row and column of a range without year labels. What lies between its areas is no year."""
    areas, width = areas_of(sheet.pointed), max(map(len, sheet.rows))
    down = sorted({at for rows, _ in areas for at in range(len(sheet.rows))[rows]})[:ROWS_SEARCHED]
    across = sorted({at for _, columns in areas for at in range(width)[columns]})[:COLUMNS_SEARCHED]
    grid = [[cell_at(sheet.rows[row], column) for column in across] for row in down]
    places = [place_of(at, down=False) for at in down] + [place_of(at, down=True) for at in across]
    lines = list(zip([*grid, *zip(*grid, strict=True)], places, strict=True))
    counts = [sum(map(looks_numeric, cells)) for cells, _ in lines]
    least = 2 if max(counts) > 1 else 1
    found = [_bare(*line) for line, count in zip(lines, counts, strict=True) if count >= least]
    return found[:1] if sum(counts) == 2 else found  # A single figure is both a row and a column.
