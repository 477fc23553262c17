import io
import shutil
import subprocess

import openpyxl
import pytest

from engine.readers.model.spreadsheet import book, calculation, confined_calculator, confined_parser


@pytest.fixture(scope="session")
def recalculated(missing_tool, tmp_path_factory):
    """Have LibreOffice calculate and save openpyxl workbooks, which come without values."""
    soffice = shutil.which("soffice")
    if not soffice:
        missing_tool("LibreOffice is not installed: apt install libreoffice-calc, or see libreoffice.org")
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def run(books):
        folder = tmp_path_factory.mktemp("models")
        paths = [folder / f"{number}.xlsx" for number in range(len(books))]
        for each, path in zip(books.values(), paths, strict=True):
            each.save(path)
        command = [soffice, f"-env:UserInstallation={profile}", "--headless", "--convert-to", "xlsx"]
        for start in range(0, len(paths), 200):  # It ignores any further files.
            batch = [*command, "--outdir", folder / "saved", *paths[start : start + 200]]
            subprocess.run(batch, check=True, capture_output=True, timeout=900)
        return {key: folder / "saved" / path.name for key, path in zip(books, paths, strict=True)}

    return run


@pytest.fixture(scope="session")
def from_rows():
    """An openpyxl workbook of one sheet, "DCF", from rows written as "Label | 5 | =B1*2"."""

    def build(text):
        def cell(part):
            try:
                return float(part)
            except ValueError:
                return part.strip() or None

        made = openpyxl.Workbook()
        made.active.title = "DCF"
        for line in text.strip().splitlines():
            made.active.append([cell(part) for part in line.split("|")])
        return made

    return build


@pytest.fixture
def in_process(monkeypatch):
    """Parse and calculate here. A process for each of hundreds of files would take most of the time."""
    monkeypatch.setattr(book, "run_isolated", lambda _, data, *limits: confined_parser.parse(data, *limits))
    monkeypatch.setattr(
        calculation, "run_isolated", lambda _, data, request: confined_calculator.calculate(request, data)
    )


@pytest.fixture(scope="session")
def type_in():
    """Type a fault's suggested formulas into an openpyxl workbook."""

    def put(made, fault):
        for address, formula in [(fault.cell.partition(":")[0], fault.fix), *fault.other_fixes]:
            sheet, _, cell = address.rpartition("!")
            made[sheet.strip("'")][cell] = formula

    return put


@pytest.fixture(scope="session")
def saved():
    def save(made):
        made.save(file := io.BytesIO())
        return file

    return save
