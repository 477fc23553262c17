"""Parse the workbook on standard input and pickle its sheets to standard output.

This runs as a script in a process of its own. calamine allocates every cell between a sheet's corners
before its size can be asked, and aborts the whole process when that fails.
"""

import io
import pickle
import sys
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

# A name, a height, a width, and the way to the rows, which is taken only if the size allows.
Sheet = tuple[str, int, int, Callable[[], Any]]
_LAST_DATE = 2_958_465


def parse(data: bytes, max_rows: int, max_cells: int) -> list[tuple[str, Any]] | str:
    """The visible worksheets, or a word for why they are refused."""
    try:
        return within_limits(by_calamine(data), max_rows, max_cells)
    except PasswordError:
        return "password"
    except CalamineError:
        if data.startswith(b"PK"):
            raise
    # Some data sites write XLS files that bend the format. Excel opens them, and so does xlrd.
    return within_limits(by_xlrd(data), max_rows, max_cells)


def within_limits(sheets: Iterator[Sheet], max_rows: int, max_cells: int) -> list[tuple[str, Any]] | str:
    parsed = []
    cells = 0
    for name, height, width, rows in sheets:
        cells += height * width
        if height > max_rows or cells > max_cells:
            return "size"
        parsed.append((name, rows()))
    return parsed


def by_calamine(data: bytes) -> Iterator[Sheet]:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
            sheet = workbook.get_sheet_by_index(index)
            if sheet.end is not None:
                rows = partial(sheet.to_python, skip_empty_area=False)
                yield about.name, sheet.end[0] + 1, sheet.end[1] + 1, rows


def by_xlrd(data: bytes) -> Iterator[Sheet]:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, logfile=io.StringIO(), ignore_workbook_corruption=True)

    def value(cell: Any) -> Any:
        if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < _LAST_DATE:
            return xlrd.xldate_as_datetime(cell.value, book.datemode)
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return bool(cell.value)
        # An error's value is its code: #DIV/0! would be 7.
        return "" if cell.ctype == xlrd.XL_CELL_ERROR else cell.value

    def rows(sheet: Any) -> list[list[Any]]:
        return [[value(cell) for cell in row] for row in sheet.get_rows()]

    for sheet in book.sheets():
        if sheet.visibility == 0 and sheet.nrows:
            yield sheet.name, sheet.nrows, sheet.ncols, partial(rows, sheet)


if __name__ == "__main__":
    row_limit, cell_limit = map(int, sys.argv[1:])
    pickle.dump(parse(sys.stdin.buffer.read(), row_limit, cell_limit), sys.stdout.buffer)
