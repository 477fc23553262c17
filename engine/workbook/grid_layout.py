"""How a grid stands on its sheet, whether its cells are formulas or numbers fixed at export."""

from collections.abc import Callable
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.workbook.axes import AxisCells
from engine.workbook.guards import quoted
from engine.workbook.reasons import explanation
from engine.workbook.styles import NumberKind, colour_scale
from engine.workbook.writers import SheetWriter

# A cell's formula or number, from its row, its column and the references of their axis cells.
CellContent = Callable[[int, int, str, str], str | float]


class GridCells(NamedTuple):
    rows: AxisCells
    columns: AxisCells
    content: CellContent
    kind: NumberKind = "money"
    reason: str = ""  # Why the engine had no such grid at export.
    low_is_blue: bool = False  # Blue always stands for a company that is worth more.


def write_grid(sheet: SheetWriter, name: str, grid: GridCells) -> None:
    rows, columns, size, head = grid.rows, grid.columns, len(grid.rows.cells), sheet.row
    sheet.text(0, f"{rows.title} down, {_in_a_sentence(columns.title)} across", "header")
    for at in range(size):
        sheet.figure(at + 1, columns.cells[at], columns.kind, "axis")
    sheet.define(f"{name}_columns", 1, columns=size)
    sheet.freeze(1)

    for row in range(size):
        sheet.row = head + 1 + row
        sheet.figure(0, rows.cells[row], rows.kind, "axis")
        down = xl_rowcol_to_cell(sheet.row, 0, col_abs=True)
        for column in range(size):
            content = grid.content(row, column, down, xl_rowcol_to_cell(head, column + 1, row_abs=True))
            style = _style(is_live=isinstance(content, str), is_own_case=row == column == size // 2)
            sheet.figure(column + 1, content, grid.kind, style)
    sheet.define(f"{name}_rows", 0, first_row=head + 1)
    sheet.define(name, 1, first_row=head + 1, columns=size)
    sheet.worksheet.conditional_format(head + 1, 1, sheet.row, size, colour_scale(grid.low_is_blue))

    sheet.row += 2
    colours = "Blue is low and orange is high." if grid.low_is_blue else "Orange is low and blue is high."
    usual = f"{colours} A cell reads n/a where there is no result, as when g reaches r."
    sheet.live_paragraph(f"IF(COUNT({name})>0,{quoted(usual)},{quoted(explanation(grid.reason))})")


def _style(*, is_live: bool, is_own_case: bool) -> str:
    if is_own_case:
        return "own_case" if is_live else "fixed_own_case"
    return "formula" if is_live else "fixed"


def _in_a_sentence(title: str) -> str:
    return title[0].lower() + title[1:]
