"""Workbooks that a script wrote, with no saved values."""

import io
import re

import pytest
import xlsxwriter

from engine import InputError, read_model
from engine.readers.model.spreadsheet import calculation
from engine.readers.model.spreadsheet.book import open_book
from engine.readers.model.spreadsheet.calculation import calculate_missing


def calculated(file):
    """A function from an address to its value, the note, and the book."""
    book = open_book(file.getvalue())
    note = calculate_missing(book, file.getvalue(), first=re.compile(r"\^"))
    return lambda address: book.value(book.area(address, 0).first), note, book


def written(fill, **options):
    """XlsxWriter saves zero for each formula, unless it is given a value."""
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True, **options}) as made:
        fill(made, made.add_worksheet("Main"))
    return file


def test_numbers_text_dates_and_errors_are_calculated(workbook):
    row = [4, "=A1^2+Other!A1", '="Year "&A1', "=DATE(1900,3,1)", "=A1>1", "=A1/0"]
    value, note, book = calculated(workbook(Main=[row], Other=[["=1+2"]]))
    assert [value(f"{column}1") for column in "BCDE"] == [19, "Year 4", 61, 1]
    assert book.error(book.area("F1", 0).first) == "#DIV/0!"
    assert note == "The workbook has no saved values, so they were calculated here."


def test_zeros_arrays_tables_and_1904_dates_are_calculated():
    def fill(_, sheet):
        sheet.add_table("A1:A3", {"name": "Orders", "columns": [{"header": "Price"}], "data": [[3], [4]]})
        sheet.write_array_formula("B2:B3", "{=A2:A3*2}")
        sheet.write_row("C1", ["=SUM(Orders[Price])", "=B3+1", "=DATE(1904,1,11)"])

    value, _, _ = calculated(written(fill, date_1904=True))
    assert [value(cell) for cell in ("B2", "B3", "C1", "D1", "E1")] == [6, 8, 7, 9, 10]


def test_a_circular_reference_converges(workbook):
    value, _, _ = calculated(workbook(Main=[["=1+A1/2"]]))
    assert value("A1") == pytest.approx(2, abs=1e-8)


def test_a_saved_value_stands_even_where_its_formula_gives_another():
    def fill(_, sheet):
        sheet.write_formula("A1", "=1+1", None, 5)
        sheet.write_formula("B1", "=A1*10", None, "")

    value, note, _ = calculated(written(fill))
    assert (value("A1"), value("B1")) == (5, 50)
    assert note.startswith("Some formulas had no saved values")


def test_a_workbook_with_its_values_is_not_calculated(samples, monkeypatch):
    monkeypatch.delattr(calculation, "run_isolated")
    assert calculated(io.BytesIO((samples / "model.xlsx").read_bytes()))[1] == ""


def test_an_unknown_function_leaves_its_dependents_without_a_value(workbook):
    value, note, _ = calculated(workbook(Main=[["=2*3", "=BDP(A1)", "=B1+1"]]))
    assert [value(f"{column}1") for column in "ABC"] == [6, None, None]
    assert "could not be calculated, such as the one in Main!B1" in note


def test_of_a_large_workbook_only_what_the_first_sheets_need_is_calculated(monkeypatch):
    def fill(made, sheet):
        sheet.write_row("A1", ["=Bulk!B1^2", "=A1+1"])
        made.add_worksheet("Bulk").write_row("A1", ["=1+1", "=A1+1", "=B1+1"])
        made.add_worksheet("Small").write_row("A1", ["=7*1"])

    monkeypatch.setattr(calculation, "_MOST_FORMULAS", 5)
    monkeypatch.setattr(calculation, "_MOST_OF_A_LARGE_BOOK", 2)
    value, note, _ = calculated(written(fill))
    assert [value(cell) for cell in ("B1", "Bulk!B1", "Bulk!C1", "Small!A1")] == [10, 3, None, None]
    assert "on 2 of its sheets only the cells that the others use" in note


def test_a_calculation_that_fails_says_what_to_do(workbook, monkeypatch, tmp_path):
    monkeypatch.setattr(calculation, "_SCRIPT", script := tmp_path / "failing.py")
    script.write_text("raise MemoryError")
    with pytest.raises(InputError, match=r"no results to follow.*could not be calculated here\. Open the"):
        read_model(workbook(Main=[["=1+1"]]))
