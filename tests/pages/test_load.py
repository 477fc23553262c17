import io
import subprocess
import sys
from pathlib import Path

import pytest
import xlsxwriter

from dashboard import failures
from dashboard.loading.file_kinds import KINDS
from engine.readers import kinds

ROOT = Path(__file__).parents[2]
RAISED = "Date,Dividend\n" + "".join(
    f"{year}-{month:02}-15,{amount}\n"
    for year, amounts in {
        2021: [0.25] * 4,
        2022: [0.3] * 4,
        2023: [0.4] * 4,
        2024: [0.4, 0.4, 0.5, 0.5],
    }.items()
    for month, amount in zip((3, 6, 9, 11), amounts, strict=True)
)
UNLABELLED = "x,A,B,C\nSales,10,20,30\nSpare money,5,5,5\nStaff,1,2,4"


def drop(shown, text, name="file.csv"):
    shown.app.file_uploader[0].set_value((name, text.encode(), "text/plain"))
    return shown.run()


def labelled(elements, label):
    return next(each for each in elements if each.label.startswith(label))


def choose(shown, label, value):
    labelled([*shown.app.main.selectbox, *shown.app.main.get("button_group")], label).set_value(value)
    return shown.run()


def valuation(shown):
    return shown.app.session_state["visit"].assumptions


def visit(shown, name):
    shown.app.switch_page(f"pages/{name}.py")
    return shown.run()


@pytest.mark.parametrize("kind", KINDS)
def test_a_sample_is_recognised_and_changes_nothing(page, kind):
    shown = page("load", "r=9&g=2&d0=4", {"section See the file, and correct how it is read": True})
    before = valuation(shown)
    shown.click(KINDS[kind].title)
    assert labelled(shown.app.main.selectbox, "Read as").value == kind
    assert not shown.app.error
    assert valuation(shown) == before


def test_every_reader_has_its_place_on_the_page():
    assert set(KINDS) == {reader.kind for reader in kinds.READERS}


def test_the_page_names_the_command_for_a_confidential_workbook(page):
    assert "terminal-value audit FILE" in page("load").text("caption")


def test_a_valuation_that_cannot_be_read_is_asked_about_and_can_still_give_its_flows(page):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for at, row in enumerate([["Year", 1, 2, 3], ["FCF", 90, 96, 104], ["Terminal value", "", "", 1500]]):
            sheet.write_row(at, 0, row)
    shown = page("load")
    shown.app.file_uploader[0].set_value(("dcf.xlsx", file.getvalue(), "application/octet-stream"))
    assert "no formulas" in shown.run().text("warning")
    assert not shown.app.main.info
    assert list(choose(shown, "Read as", "forecast").app.main.dataframe[0].value["Flow"]) == [90, 96, 104]


def test_a_forecast_replaces_the_old_one_with_its_rates_and_dates(page):
    old = "forecast=own&flows=1,2&rates=30,30&flow_dates=2030-06-01,2031-06-01&valuation_date=2030-01-01"
    shown = drop(page("load", f"r=10&g=0&name=Quorva&{old}"), "Year,FCF\n1,50\n2,50\n3,50")
    shown.click("Use these flows")
    assert shown.figures["Enterprise value"] == "$500.00 million"
    assert valuation(shown).name == "Quorva"
    assert '"Yearly rates", "Dates of the flows"' in shown.text("success")


def test_flows_to_equity_come_with_a_warning_and_dividends_stay_per_share(page):
    shown = drop(page("load", "r=10&g=0&basis=firm&d0=9"), "Year,FCFE\n1,50\n2,50")
    assert "after debt" in shown.text("warning")
    drop(shown, "Year,Dividend\n1,5\n2,5").click("Use these flows")
    assert shown.figures["Value per share"] == "$50.00"


def test_the_annualised_dividend_stands_beside_the_trailing_one_and_can_replace_a_firm(page):
    shown = drop(page("load", "r=10&g=0&basis=firm&debt=9&shares=3&forecast=own&flows=50,60"), RAISED)
    assert (shown.figures["D0"], shown.figures["Annualised"]) == ("$1.80", "$2.00")
    choose(shown, "Dividend to use", True).click("Use this dividend")
    assert shown.figures["Value per share"] == "$20.00"
    assert "now of a share" in shown.text("success")
    assert "in place of the forecast" in shown.text("success")


def test_a_level_dividend_is_shown_once(page):
    assert "Annualised" not in drop(page("load"), RAISED.replace("0.5", "0.4")).figures


def test_past_growth_becomes_high_growth_and_never_g(page):
    shown = choose(drop(page("load", "r=10&g=2&d0=1&model=gordon"), RAISED), "Past growth as", 3)
    shown.click("Use this dividend")
    grown = [1.8 * 1.8 ** (year / 3) / 1.1**year for year in range(1, 6)]
    assert shown.figures["Value per share"] == f"${sum(grown) + grown[-1] * 1.02 / 0.08:.2f}"
    assert valuation(shown).g == 0.02


def test_the_price_of_another_company_does_not_stay(page):
    assert valuation(drop(page("load"), RAISED).click("Use this dividend")).price is None
    own = "name=Quorva&price=40&d0=1"
    assert valuation(drop(page("load", own), RAISED).click("Use this dividend")).price == 40
    shown = drop(page("load", own), RAISED)
    labelled(shown.app.checkbox, "This is Quorva").uncheck()
    a = valuation(shown.click("Use this dividend"))
    assert (a.name, a.price, a.d0) == ("", None, 1.8)


def test_files_stay_across_pages_and_past_growth_stands_beside_implied_growth(page):
    shown = drop(page("load"), RAISED).click("Watchlist")
    assert visit(shown, "implied_growth").figures["Past 3-year growth"] == "21.64%"  # 1.8 ** (1 / 3) - 1
    assert visit(shown, "load").figures["Companies valued"] == "4 of 5"
    assert choose(shown, "Loaded", "dividends").figures["D0"] == "$1.80"
    assert "Companies valued" in shown.click("Remove").figures
    assert "Past 3-year growth" not in visit(shown, "implied_growth").figures


def test_correcting_the_kind_gives_back_the_file_that_it_displaced(page):
    shown = drop(drop(page("load"), RAISED), "Year,Dividend\n2020,1\n2021,2\n2022,3")
    assert shown.figures["D0"] == "$3.00"
    assert list(choose(shown, "Read as", "forecast").app.main.dataframe[0].value["Flow"]) == [1, 2, 3]
    assert choose(shown, "Loaded", "dividends").figures["D0"] == "$1.80"


def test_an_unknown_sheet_is_shown_and_its_cells_can_be_pointed_at(page):
    shown = drop(page("load", "r=10&g=0&d0=1"), UNLABELLED)
    assert "Choose what to read it as" in shown.text("warning")
    assert shown.app.main.dataframe[0].value.loc[3, "A"] == "Spare money"
    choose(shown, "Read as", "forecast")
    labelled(shown.app.text_input, "Cells").set_value("the third row")
    assert "not a range" in shown.click("Read these cells").text("error")
    assert labelled(shown.app.text_input, "Cells").value == "the third row"
    labelled(shown.app.text_input, "Cells").set_value("b3:d3")
    assert shown.click("Read these cells").click("Use these flows").figures["Value per share"] == "$50.00"


def test_a_models_value_cell_can_be_typed_and_a_wrong_one_undone(page):
    shown = page("load", "", {"section See the file, and correct how it is read": True}).click("DCF model")
    labelled(shown.app.text_input, "Value cell").set_value("A1")
    assert "cannot be read" in shown.click("Read this cell").text("warning")
    labelled(shown.app.text_input, "Value cell").set_value("B18")
    assert "DCF!B18" in shown.click("Read this cell").text("markdown")
    assert "DCF!B18" in shown.click("Undo my corrections").text("markdown")


def test_a_holdings_cash_is_divided_by_the_shares_that_are_typed(page):
    rows = "".join(f"2024-{month:02}-15,Cash Dividend,QRV,$72.00\n" for month in (2, 5, 8, 11))
    shown = drop(page("load"), "Date,Action,Symbol,Amount\n" + rows)
    assert not shown.figures
    labelled(shown.app.main.number_input, "Or type").set_value(200)
    assert shown.run().figures["D0"] == "$1.44"


def test_a_saved_file_opens_on_a_click_and_a_damaged_one_changes_nothing(page):
    saved = (ROOT / "engine" / "readers" / "samples" / "valuation.json").read_text("utf-8")
    shown = drop(page("load", "r=9&g=2&d0=4"), saved[:-20])
    assert "The file is damaged" in shown.text("error")
    assert valuation(shown).d0 == 4
    a = valuation(drop(shown, saved).click("Open this valuation"))
    assert (a.name, a.d0, len(a.scenarios)) == ("Example Brewing", 2.12, 3)


def test_a_files_name_stays_text(page):
    shown = drop(page("load"), RAISED, "![x](y) *z*.csv")
    assert any(r"!\[x\](y) \*z\*.csv" in each.value for each in shown.app.markdown)


def test_a_reader_that_fails_leaves_a_way_out(page, monkeypatch):
    shown = page("load")
    monkeypatch.setattr(kinds, "recognise", lambda data: 1 / 0)
    shown.app.file_uploader[0].set_value(("file.csv", RAISED.encode(), "text/plain"))
    shown.app.run()
    assert [each.value for each in shown.app.error] == [failures.MESSAGE]
    assert choose(shown, "Read as", "dividends").figures["D0"] == "$1.80"


def test_past_growth_imports_no_reader():
    code = "import sys, dashboard.loading.past; sys.exit('engine.readers.table' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=False).returncode == 0
