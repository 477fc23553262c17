"""Odd and damaged files, and formulas of any shape."""

import contextlib
import datetime as dt
import io
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from engine import InputError, read_model
from engine.readers.model.results import NoValuation
from engine.readers.model.spreadsheet import book, confined_parser

SHEET = "xl/worksheets/sheet1.xml"


@pytest.fixture(scope="module")
def sample(samples):
    return (samples / "model.xlsx").read_bytes()


def altered(data, *changes, part=SHEET):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for before, after in changes if name == part else ():
                assert before in text
                text = text.replace(before, after)
            new.writestr(name, text)
    return file


@pytest.mark.usefixtures("in_process")
def test_a_shared_formula_is_filled_across(sample):
    changes = [("<f>B14*B15</f>", '<f t="shared" ref="B16:G16" si="0">B14*B15</f>')]
    changes += [(f"<f>{at}14*{at}15</f>", '<f t="shared" si="0"/>') for at in "CDEFG"]
    assert read_model(altered(sample, *changes)) == read_model(io.BytesIO(sample))


@pytest.mark.usefixtures("in_process")
def test_a_value_that_its_formula_does_not_give_is_not_believed(sample):
    with pytest.raises(
        InputError, match="B18 cannot be read, because its saved value is not what its formula"
    ):
        read_model(altered(sample, ("SUM(B16:G16)", "SUM(B16:G16)*2")))


@pytest.mark.usefixtures("in_process")
def test_a_link_to_another_workbook_keeps_its_saved_value(sample):
    linked = altered(sample, ("<f>B12*(1-$B$5)-B13</f>", "<f>[1]Other!A1</f>"))
    assert read_model(linked).assumptions == read_model(io.BytesIO(sample)).assumptions


@pytest.mark.usefixtures("in_process")
def test_the_copy_of_another_workbooks_cell_is_used(sample):
    office = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    listed = '</sheets><externalReferences><externalReference r:id="link"/></externalReferences>'
    related = f'<Relationship Id="link" Type="{office}/externalLink" Target="link.xml"/></Relationships>'
    joined = altered(sample, ("B18-B7-B6", "B18-[1]Balance!A1-B6"))
    joined = altered(joined.getvalue(), ("</sheets>", listed), part="xl/workbook.xml")
    joined = altered(joined.getvalue(), ("</Relationships>", related), part="xl/_rels/workbook.xml.rels")
    with zipfile.ZipFile(joined, "a") as archive:
        archive.writestr(
            "xl/link.xml",
            '<externalLink xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><externalBook>'
            '<sheetNames><sheetName val="Balance"/></sheetNames><sheetDataSet><sheetData sheetId="0">'
            '<row r="1"><cell r="A1"><v>620</v></cell></row></sheetData></sheetDataSet></externalBook>'
            "</externalLink>",
        )
    model, plain = read_model(joined), read_model(io.BytesIO(sample))
    assert (model.per_share, model.assumptions.other_claims) == (plain.per_share, 620)


@pytest.mark.usefixtures("in_process")
def test_a_table_is_read_by_its_column_names():
    present = [flow / 1.1**year for year, flow in enumerate((100, 110, 120), 1)]
    value = sum(present) + 120 * 1.02 / 0.08 / 1.1**3
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as made:
        summary, sheet = made.add_worksheet("DCF"), made.add_worksheet("Years")
        columns = [{"header": title} for title in ("Year", "Free cash flow", "PV")]
        sheet.add_table(
            "A1:C4", {"name": "Flows", "columns": columns, "data": [[1, 100], [2, 110], [3, 120]]}
        )
        for row, each in enumerate(present, 1):
            formula = "=Flows[[#This Row],[Free cash flow]]/(1+DCF!$A$1)^Flows[[#This Row],[Year]]"
            sheet.write_formula(row, 2, formula, None, each)
        summary.write_column("A1", [0.1, 0.02])
        summary.write_formula("A3", "=SUM(Flows[PV])+Years!B4*(1+A2)/(A1-A2)/(1+A1)^3", None, value)
    model = read_model(file)
    assert (model.value, model.assumptions.flows, model.faults) == (pytest.approx(value), (100, 110, 120), [])


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(
    ("name", "value"), [("table_with_alt_text", 1863.54), ("february_year_end", 1785.94)]
)
def test_a_sound_workbook_of_an_odd_kind_is_read(name, value):
    model = read_model(Path(__file__).with_name(f"m_{name}.xlsx"))
    assert (round(model.value, 2), model.faults) == (value, [])


@pytest.mark.usefixtures("in_process")
def test_an_extension_does_not_cancel_1904_dates(sample):
    namespace = "http://schemas.microsoft.com/office/spreadsheetml/2010/11/main"
    extension = f'<extLst><ext><x15:workbookPr xmlns:x15="{namespace}"/></ext></extLst></workbook>'
    changes = ("<workbookPr ", '<workbookPr date1904="1" '), ("</workbook>", extension)
    opened = book.open_book(altered(sample, *changes, part="xl/workbook.xml").getvalue())
    assert opened.date(366) == dt.date(1905, 1, 1)


@pytest.mark.usefixtures("in_process")
def test_a_date_is_told_by_its_format():
    dates = [14, "yyyy-mm-dd", "mmm-yy", '"FY"yy', "[$-409]d mmmm"]
    others = [0, 10, '0 "days"', "#,##0;[Red](#,##0)", r"0\y", "0.0x", "h:mm"]
    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as made:
        sheet = made.add_worksheet()
        for row, code in enumerate(dates + others):
            sheet.write(row, 0, 45000, made.add_format({"num_format": code}))
    opened = book.open_book(file.getvalue())
    assert [code for row, code in enumerate(dates + others) if opened.is_date(book.Cell(0, row, 0))] == dates


def test_declared_entities_are_refused(sample):
    with pytest.raises(InputError, match="damaged"):
        read_model(altered(sample, ("<worksheet ", '<!DOCTYPE w [<!ENTITY a "b">]><worksheet ')))


def test_a_cut_file_is_called_damaged(sample):
    with pytest.raises(InputError, match="damaged"):
        read_model(io.BytesIO(sample[:2000]))


def test_text_is_no_workbook():
    with pytest.raises(NoValuation, match=r"only from \.xlsx and \.xlsm"):
        read_model(io.BytesIO(b"Year,FCF\n1,100\n"))


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(("content", "cause"), [(5, "no formulas"), ("=A1/(A2-A3)", "no saved values")])
def test_a_workbook_without_results_says_so(workbook, content, cause):
    with pytest.raises(NoValuation, match=cause):
        read_model(workbook(DCF=[[100], [0.1], [0.02], [content]]))


PIECES = [*"+-*/^(),:%!'\"{};=<&# ", "B3", "B4", "G14", "B16:G16", "A:A", "3:3", "1", "0", "1e308", "(1+B3)"]
PIECES += [
    "NPV(",
    "XNPV(",
    "PV(",
    "SUM(",
    "IF(",
    "OFFSET(",
    "INDEX(",
    "ROUND(",
    "DCF!",
    "#REF!",
    "B18",
    "ZZZ1",
]


@given(st.sampled_from(["G14*G15", "SUM(B16:G16)", "F14*(1+B4)/(B3-B4)"]), st.lists(st.sampled_from(PIECES)))
def test_any_formula_ends_in_a_result_or_a_message(sample, formula, pieces):
    text = "".join(pieces).replace("&", "&amp;").replace("<", "&lt;")
    with pytest.MonkeyPatch.context() as patch, contextlib.suppress(InputError):
        patch.setattr(book, "run_isolated", lambda _, data, *limits: confined_parser.parse(data, *limits))
        model = read_model(altered(sample, (f">{formula}<", f">{formula}{text}<")))
        assert model.value == pytest.approx(read_model(io.BytesIO(sample)).value)
