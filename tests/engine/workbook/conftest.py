import csv
import io
import shutil
import subprocess

import openpyxl
import pytest
from openpyxl.utils import range_boundaries
from python_calamine import CalamineWorkbook

from engine.workbook.book import to_excel

NAMES = {"r": "discount_rate", "g": "terminal_growth"}
# Every sheet, unrounded, as UTF-8. LibreOffice writes this in half the time of a workbook.
AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,false,false,false,false,-1"


class Values:
    """The values stored in a file, by sheet or by name. `layout` is the same workbook with its formulas."""

    def __init__(self, sheets, layout):
        self.sheets, self.layout = sheets, layout

    def cell(self, sheet, row, column):
        rows = self.sheets[sheet]
        return rows[row - 1][column - 1] if row <= len(rows) and column <= len(rows[0]) else ""

    def block(self, name):
        ((sheet, cells),) = self.layout.defined_names[name].destinations
        left, top, right, bottom = range_boundaries(cells)
        return [[self.cell(sheet, y, x) for x in range(left, right + 1)] for y in range(top, bottom + 1)]

    def __getitem__(self, name):
        return self.block(name)[0][0]


def read_csv(path):
    def value(text):
        try:
            return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        except ValueError:
            return text

    with path.open(encoding="utf-8", newline="") as file:
        return [[value(text) for text in row] for row in csv.reader(file)]


def type_into(book, edits):
    for name, value in edits.items():
        ((sheet, cells),) = book.defined_names[NAMES.get(name, name)].destinations
        left, top, _, _ = range_boundaries(cells)
        for row, each in enumerate(value if isinstance(value, tuple) else [value], top):
            book[sheet].cell(row, left).value = each


@pytest.fixture(scope="session")
def exported():
    """The values cached in the workbook of some assumptions."""

    def export(a, layout=None, **options):
        content = to_excel(a, **options)
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
        return Values(sheets, layout or openpyxl.load_workbook(io.BytesIO(content)))

    return export


@pytest.fixture(scope="session")
def recalculate(missing_tool, tmp_path_factory):
    """Export each case, type its edits into the file, and have LibreOffice calculate them all.

    openpyxl saves formulas without their cached values, so every result is LibreOffice's own.
    """
    soffice = shutil.which("soffice")
    if not soffice:
        missing_tool("LibreOffice is not installed: apt install libreoffice-calc, or see libreoffice.org")
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def run(cases):
        folder = tmp_path_factory.mktemp("workbooks")
        books = {}
        for number, (key, (a, edits)) in enumerate(cases.items()):
            book = openpyxl.load_workbook(io.BytesIO(to_excel(a)))
            type_into(book, edits)
            book.save(folder / f"{number}.xlsx")
            books[key] = book
        command = [soffice, f"-env:UserInstallation={profile}", "--headless", "--convert-to", AS_CSV]
        subprocess.run(
            [*command, *folder.iterdir()], cwd=folder, check=True, capture_output=True, timeout=600
        )
        return {
            key: Values({name: read_csv(folder / f"{number}-{name}.csv") for name in book.sheetnames}, book)
            for number, (key, book) in enumerate(books.items())
        }

    return run


@pytest.fixture(scope="session")
def differences():
    """The formula cells in which two copies of a workbook differ. Notes are prose, and are left out."""

    def compare(found, expected):
        for sheet in found.layout:
            for row in sheet.iter_rows():
                for cell in row:
                    if cell.data_type == "f" and not cell.alignment.wrap_text:
                        place = sheet.title, cell.row, cell.column
                        one, other = found.cell(*place), expected.cell(*place)
                        if one != (
                            other if isinstance(other, str) else pytest.approx(other, rel=1e-9, abs=1e-11)
                        ):
                            yield sheet.title, cell.coordinate, one, other

    return lambda found, expected: list(compare(found, expected))
