"""Parse the workbook on standard input and pickle its sheets to standard output.

This runs as a script in a process of its own. calamine allocates every cell between a sheet's corners
before its size can be asked, and aborts the whole process when that fails.
"""

import io
import pickle
import sys
from typing import Any

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum


def parse(data: bytes, max_rows: int, max_cells: int) -> list[tuple[str, Any]] | str:
    """The visible worksheets, or a word for why they are refused."""
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    except PasswordError:
        return "password"
    sheets = []
    cells = 0
    for index, about in enumerate(workbook.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet or about.visible != SheetVisibleEnum.Visible:
            continue
        sheet = workbook.get_sheet_by_index(index)
        if sheet.end is None:
            continue
        last_row, last_column = sheet.end
        cells += (last_row + 1) * (last_column + 1)
        if last_row >= max_rows or cells > max_cells:
            return "size"
        sheets.append((about.name, sheet.to_python(skip_empty_area=False)))
    return sheets


if __name__ == "__main__":
    row_limit, cell_limit = map(int, sys.argv[1:])
    pickle.dump(parse(sys.stdin.buffer.read(), row_limit, cell_limit), sys.stdout.buffer)
