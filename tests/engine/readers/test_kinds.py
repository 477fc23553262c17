import gzip
import io
from datetime import date
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

import engine
from engine.errors import InputError
from engine.readers import kinds
from engine.readers.choices import ChoiceNeeded
from engine.readers.fit import Fit, Reader, Strength
from engine.readers.kinds import recognise

SAMPLES = Path(engine.__file__).parent / "readers" / "samples"
YEAR = date.today().year


def yearly(header, first, rows):
    return "\n".join([header, *(f"{YEAR + first + at},{row}" for at, row in enumerate(rows))]).encode()


def workbook(rows):
    """A cell is a value, or a formula with its saved result."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                if isinstance(cell, tuple):
                    sheet.write_formula(down, across, cell[0], None, cell[1])
                else:
                    sheet.write(down, across, cell)
    return file.getvalue()


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        ("model.xlsx", "model"),
        ("filings.json", "filings"),
        ("forecast.csv", "forecast"),
        ("dividends.csv", "dividends"),
        ("watchlist.csv", "watchlist"),
        ("valuation.json", "saved"),
    ],
)
def test_each_sample_is_read_as_its_kind(name, kind):
    found = recognise((SAMPLES / name).read_bytes())
    assert (found.kind, found.remark) == (kind, "")
    assert not isinstance(found.outcome, InputError)


BROKER = "Date,Symbol,Price,Dividend\n" + "".join(
    f"{YEAR - back}-{month:02}-15,{ticker},40,0.3\n"
    for back in (2, 1)
    for month in (3, 6, 9, 12)
    for ticker in ("QRV", "TLW")
)
LOOK_ALIKES = {
    "past dividends": (yearly("Year,Dividend", -5, [1, 1.1, 1.2, 1.3, 1.4]), "dividends"),
    "the next one declared": (yearly("Year,Dividend", -3, [1, 1.1, 1.2, 1.3, 1.4]), "dividends"),
    "dividends to come": (yearly("Year,Dividend", 1, [1, 1.1, 1.2]), "forecast"),
    "from this year": (yearly("Year,DPS", 0, [1, 1.1, 1.2, 1.3]), "forecast"),
    "counted years": (b"Year,Dividend\n1,1.0\n2,1.1\n3,1.2", "forecast"),
    "a plan with dividends": (yearly("Year,FCF,Dividend", -3, ["90,1"] * 7), "forecast"),
    "a plan with other names": (yearly("Year,Sales,Spare money", 1, ["90,9"] * 3), "forecast"),
    "bare figures": (b"120\t135\t150", "forecast"),
    "unnamed payments": (
        b"Date,Amount\n2020-03-15,0.3\n2020-06-15,0.3\n2020-09-15,0.3\n2020-12-15,0.3",
        "dividends",
    ),
    "a list with ex-dates": (
        b"Ticker,Price,Ex-Date,Dividend\nQRV,40,2020-03-15,1.4\nTLW,25,2020-04-01,0.5\nNVK,80,2020-02-11,2",
        "watchlist",
    ),
    "a numbered list": (
        b"No,Ticker,Price,Dividend,FCF\n1,QRV,40,1,90\n2,TLW,25,2,70\n3,NVK,8,1,5",
        "watchlist",
    ),
    "a list of one": (b"Ticker,Price,Ex-Date,Dividend\nQRV,40,2020-03-15,1.4", "watchlist"),
    "payments with prices": (BROKER.encode(), "dividends"),
}


@pytest.mark.parametrize(("data", "kind"), LOOK_ALIKES.values(), ids=LOOK_ALIKES)
def test_look_alikes_are_told_apart(data, kind):
    assert recognise(data).kind == kind


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (yearly("Year,Dividend", -5, [1] * 10), "a dividend history or a forecast"),
        (yearly("Year,FCF,Dividend", -6, ["90,1"] * 5), "a dividend history or a forecast"),
        (b"Colour,Size\nred,large\nblue,small", "Nothing in the file says"),
    ],
)
def test_it_asks_where_the_file_does_not_tell(data, words):
    found = recognise(data)
    assert found.kind is None
    assert isinstance(found.outcome, ChoiceNeeded)
    assert words in str(found.outcome)


def test_a_workbook_that_is_no_model_says_why_and_gives_its_forecast():
    found = recognise(workbook([["Year", 1, 2, 3], ["FCF", 90, 96, 104]]))
    assert (found.kind, found.outcome.flows) == ("forecast", [90, 96, 104])
    assert "no formulas" in found.remark


FLOWS = [["Year", 1, 2, 3], ["FCF", 90, 96, 104]]


def refuse_models(monkeypatch, message):
    def refuse(source):
        raise InputError(message)

    monkeypatch.setattr("engine.readers.model.fit.read_model", refuse)


def test_a_valuation_that_cannot_be_followed_does_not_become_a_forecast():
    found = recognise(workbook([*FLOWS, ["Present value", ("=NPV(#REF!,B2:D2)", "#REF!")]]))
    assert (found.kind, type(found.outcome)) == (None, ChoiceNeeded)
    assert "a forecast or a DCF model" in str(found.outcome)
    assert found.remark.startswith("Not read as a DCF model.")
    assert found.remark in str(found.outcome)


def test_a_valuation_that_could_be_nothing_else_gets_the_model_readers_refusal():
    found = recognise(workbook([["Terminal value", 1500], ["Present value", 900]]))
    assert (found.kind, found.remark) == ("model", "")
    assert "no formulas" in str(found.outcome)


@pytest.mark.parametrize(
    "rows", [FLOWS, [["Ticker", "Price", "Dividend"], ["QRV", 40, 1.4]], [["Notes"]], []]
)
def test_damage_that_only_the_model_reader_sees_is_never_lost(rows, monkeypatch):
    refuse_models(monkeypatch, "Its formulas are damaged.")
    found = recognise(workbook(rows))
    assert "Its formulas are damaged." in (found.remark or str(found.outcome))


def test_a_reader_is_added_by_listing_it(monkeypatch):
    def fit(file):
        return Fit(Strength.NAMED if b"Coupon" in file.data else Strength.NONE)

    monkeypatch.setattr(
        kinds, "READERS", (*kinds.READERS, Reader("bonds", "bond list", fit, io.BytesIO.read))
    )
    assert recognise(b"Bond,Coupon\nQRV,4") == ("bonds", b"Bond,Coupon\nQRV,4", "")
    assert "a bond list or a watchlist" in str(recognise(b"Ticker,Price,Yield,Coupon\nQRV,99,4%,4").outcome)


def test_a_list_in_a_workbook_needs_no_excuse():
    found = recognise(workbook([["Ticker", "Price", "Dividend"], ["QRV", 40, 1.4], ["TLW", 25, 0.5]]))
    assert (found.kind, found.remark) == ("watchlist", "")


def test_a_list_with_gordons_formula_in_each_row_is_not_taken_for_one_model():
    rows = [
        [f"T{n}", 40, n / 2, 0.08, 0.03, (f"=C{n}*(1+E{n})/(D{n}-E{n})", n / 2 * 1.03 / 0.05)]
        for n in range(2, 8)
    ]
    found = recognise(workbook([["Ticker", "Price", "Dividend", "r", "g", "Value"], *rows]))
    assert found.kind == "watchlist" or "a watchlist or a DCF model" in str(found.outcome)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_saved_file_is_known_however_an_editor_stored_it(encoding):
    found = recognise((SAMPLES / "valuation.json").read_text("utf-8").encode(encoding))
    assert [each.name for each in found.outcome.assumptions.scenarios] == ["Bear", "Base", "Bull"]


def test_company_facts_may_be_compressed():
    found = recognise(gzip.compress((SAMPLES / "filings.json").read_bytes()))
    assert found.kind == "filings"
    assert not isinstance(found.outcome, InputError)


@pytest.mark.parametrize(
    ("data", "kind", "words"),
    [
        (b"", None, "empty"),
        (b"PK\x03\x04 not a workbook", None, "damaged"),
        (b"\x1f\x8b not gzip", None, "damaged"),
        (gzip.compress(b"Year,FCF\n1,90\n2,96"), None, "Unpack it"),
        (b'[{"ticker": "QRV"}]', None, "neither a saved valuation"),
        ((SAMPLES / "valuation.json").read_bytes()[:-20], "saved", "not complete JSON"),
    ],
    ids=range(6),
)
def test_a_refusal_names_its_cause(data, kind, words):
    found = recognise(data)
    assert found.kind == kind
    assert words in str(found.outcome)


CELLS = st.sampled_from(
    [
        "",
        "Year",
        "Date",
        "Ticker",
        "Price",
        "Dividend",
        "FCF",
        "QRV",
        "2020",
        "2091",
        "2020-03-15",
        "1",
        "2",
        "3%",
    ]
)


@given(st.lists(st.lists(CELLS, max_size=5), max_size=6) | st.binary(max_size=40))
def test_any_file_gets_a_result_or_a_message(content):
    found = recognise(content if isinstance(content, bytes) else "\n".join(map(",".join, content)).encode())
    assert str(found.outcome) if isinstance(found.outcome, InputError) else found.kind and found.outcome.used


def test_the_reported_exports_are_recognised(exports):
    by_letter = {"d": "dividends", "f": "forecast", "w": "watchlist"}
    files = sorted(exports.glob("[dfw]_*"))
    assert len(files) >= 26
    assert {f.name: recognise(f.read_bytes()).kind for f in files} == {
        f.name: by_letter[f.name[0]] for f in files
    }


def test_real_files_are_recognised(real_data):
    expected = {
        "user-files/damodaran_AMZN_forecast_wide.csv": "forecast",
        "user-files/yahoo_AAPL_annual_cash_flow_wide.csv": "forecast",
        "user-files/nasdaq_AAPL_dividend_history.csv": "dividends",
        "user-files/yfinance_RELX_history_pence_vs_pounds.csv": "dividends",
        "user-files/finviz_screener.csv": "watchlist",
        "user-files/watchlist_dividend_aristocrats.csv": "watchlist",
        "filings/CIK0000080424.json.gz": "filings",
        "models/ddm_intel.xlsx": "model",
        "models/cst_merger.xlsx": "model",
        "models/not-models/watchlist.xlsx": "watchlist",
        "models/not-models/trade_calculator.xlsx": None,
    }
    assert {name: recognise((real_data / name).read_bytes()).kind for name in expected} == expected
    industries = recognise((real_data / "damodaran" / "2026-01" / "wacc.xls").read_bytes())
    assert "Sector benchmarks" in str(industries.outcome)


def test_a_statement_with_prices_is_no_watchlist_though_it_raises_a_question():
    rows = [f"{year}-05-14,Dividend,QRV,1.0,{year - 1990},0" for year in range(2020, 2025)]
    found = recognise("\n".join(["Trade Date,Type,Symbol,Share Price,Net Amount,Fees", *rows]).encode())
    assert (found.kind, found.outcome.choices[0].option) == ("dividends", "shares")


def test_an_empty_file_is_not_presumed_to_be_a_table():
    assert str(recognise(b"").outcome) == "The file is empty. Save or download it again, or choose another."
