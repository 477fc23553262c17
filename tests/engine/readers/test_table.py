"""What all three readers share: encodings, separators, numbers, choices and limits."""

import io
import zipfile
from datetime import date

import pytest

from engine.errors import InputError
from engine.readers.choices import ChoiceNeeded
from engine.readers.forecast.read import read_forecast
from engine.readers.watchlist.read import read_watchlist
from engine.sources.workbook_process import by_calamine, by_xlrd
from engine.sources.workbooks import MAX_BYTES, MAX_ROWS, MAX_UNPACKED_BYTES, read_bytes, workbook_sheets

LIST = "My list\n\n TICKER ;Name;price;Dividend\r\nNESN;Nestlé;1.234,50 €;3,05\r\n;;;\r\n"


def flows(*cells, **options):
    text = "Year\tFCF\n" + "".join(f"{year}\t{cell}\n" for year, cell in enumerate(cells, 1))
    return read_forecast(io.BytesIO(text.encode()), **options).flows


def with_member(file, name, change):
    changed = io.BytesIO()
    with zipfile.ZipFile(file) as old, zipfile.ZipFile(changed, "w", zipfile.ZIP_DEFLATED) as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return changed.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t", "|"])
def test_encodings_and_separators(encoding, separator):
    table = read_watchlist(io.BytesIO(LIST.replace(";", separator).encode(encoding))).table
    assert table.iloc[:, :4].to_numpy().tolist() == [["NESN", "Nestlé", 1234.5, 3.05]]


def test_a_cyrillic_code_page():
    name = "Публичное акционерное общество Северная звезда"
    result = read_watchlist(io.BytesIO(f"Ticker;Name;Price;Dividend\nA;{name};50;1".encode("cp1251")))
    assert result.table.name[0] == name
    assert "UTF-8" in result.notes[0]


@pytest.mark.parametrize(
    "cell",
    [
        "-1,234.5",
        "(1,234.50)",
        "$(1,234.5)",
        "-$1234.5",
        "−1 234,5",
        "1.234,5-",
        "CHF -1'234.5",
        "-1.2345E+03",
    ],
)
def test_number_spellings(cell):
    assert flows(cell, "7") == [-1234.5, 7]


@pytest.mark.parametrize("cell", ["1.5m", "1,23,4", "(5", "--5", "inf", "1e999", "12 34", "1_000"])
def test_what_is_not_a_number(cell):
    with pytest.raises(InputError, match="no amount"):
        flows(cell, "7")


def test_the_column_decides_an_ambiguous_number():
    assert flows("1,234", "5.5") == [1234, 5.5]
    assert flows("1,234", "5,5") == [1.234, 5.5]
    assert flows("1,234", "0,987") == [1.234, 0.987]
    with pytest.raises(ChoiceNeeded, match='"1,234"'):
        flows("1,234", "1,500")
    assert flows("1,234", "1,500", decimal=".") == [1234, 1500]


def test_a_stray_quotation_mark_does_not_swallow_rows():
    with pytest.raises(InputError, match="Row 2 has a quotation mark"):
        read_watchlist(io.BytesIO(b'Ticker,Price,Dividend\n"A,1,1\nB,2,2\n"C",3,3\n'))


@pytest.mark.parametrize("options", [{"sheet": "Old"}, {"price_column": "Old"}, {"decimal": ["x"]}])
def test_a_stale_choice_is_an_input_error(options):
    with pytest.raises(InputError):
        read_watchlist(io.BytesIO(LIST.encode()), **options)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (b"%PDF-1.7 and so on", "neither text nor"),
        (b"<html><table>", "web page"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"\xd0\xcf\x11\xe0 broken", "damaged"),
        (b"Ticker,Price,Dividend\n", "no rows"),
    ],
)
def test_other_files_are_named(data, cause):
    with pytest.raises(InputError, match=cause):
        read_watchlist(io.BytesIO(data))


def test_sources_that_cannot_be_read(tmp_path):
    for source in (tmp_path / "absent.csv", tmp_path, io.StringIO("text")):
        with pytest.raises(InputError):
            read_bytes(source)


def test_xls(real_data):
    sheets = workbook_sheets(read_bytes(real_data / "damodaran" / "2026-01" / "wacc.xls"))
    assert any(row[:2] == ["Utility (Water)", 14] for _, rows in sheets for row in rows)


def test_the_second_xls_library_gives_the_same_cells(real_data):
    data = read_bytes(real_data / "damodaran" / "2026-01" / "divfund.xls")
    first, second = ([(name, rows()) for name, _, _, rows in by(data)] for by in (by_calamine, by_xlrd))

    def cells(sheets):
        return [
            (name, str(cell)[:10] if isinstance(cell, date) else cell)
            for name, rows in sheets
            for row in rows
            for cell in row
            if cell != ""
        ]

    assert len(cells(first)) > 500
    assert cells(second) == cells(first)


def test_size_and_row_limits():
    with pytest.raises(InputError, match="20 MB"):
        read_bytes(io.BytesIO(bytes(MAX_BYTES + 1)))
    with pytest.raises(InputError, match="200,000 rows"):
        read_watchlist(io.BytesIO(b"Ticker,Price,Dividend\n" + b"A,5,1\n" * (MAX_ROWS + 1)))


@pytest.mark.parametrize("corner", [b"XFD1048576", b"ZZ100000", b"B300000"])
def test_a_small_workbook_that_claims_a_huge_sheet(workbook, corner):
    file = workbook(Data=[[1], [2, 3]])
    data = with_member(file, "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b'"B2"', b'"%s"' % corner))
    with pytest.raises(InputError, match="too large"):
        workbook_sheets(data)


def test_a_zip_bomb(workbook):
    file = workbook(Data=[[1]])
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("padding", "w") as member,
    ):
        for _ in range(100):
            member.write(bytes(MAX_UNPACKED_BYTES // 100))
    with pytest.raises(InputError, match="200 MB"):
        workbook_sheets(file.getvalue())


@pytest.mark.parametrize("text", ["1,2\n" * 200_200, "1," * 17_000 + "1"], ids=["rows", "columns"])
def test_text_beyond_the_limits_is_refused(text):
    with pytest.raises(InputError, match="too large"):
        read_forecast(io.BytesIO(text.encode()))
