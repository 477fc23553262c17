import io
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter


@pytest.fixture(scope="session")
def samples():
    return Path(__file__).parents[3] / "engine" / "readers" / "samples"


@pytest.fixture(scope="session")
def exports():
    """Invented files in the shapes of real exports. Their right results are model-labelled."""
    return Path(__file__).with_name("exports")


@pytest.fixture(scope="session")
def user_files(real_data):
    return real_data / "user-files"


@pytest.fixture(scope="session")
def workbook():
    """Build an XLSX file from sheets of rows. A cell given as (number, format) gets that format."""

    def build(**sheets):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            for name, rows in sheets.items():
                sheet = book.add_worksheet(name)
                for row, cells in enumerate(rows):
                    for column, cell in enumerate(cells):
                        value, shown = (cell, "dd/mm/yyyy") if isinstance(cell, date) else (cell, "General")
                        if isinstance(cell, tuple):
                            value, shown = cell
                        sheet.write(row, column, value, book.add_format({"num_format": shown}))
        return file

    return build
