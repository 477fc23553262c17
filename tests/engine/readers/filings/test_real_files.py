"""The 29 saved responses against their model-labelled answers, and the same files as they stood earlier."""

import gzip
import io
import json
from datetime import date

import pytest

from engine import Assumptions, InputError, read_filings
from engine.readers.filings.proposal import fit
from engine.readers.filings.reviewed import Reviewed
from engine.valuation.values import headline_value

FIGURES = ("dividend", "eps", "revenue", "operating_cash_flow", "capex", "shares", "debt", "cash")


@pytest.fixture(scope="module")
def answers(real_data):
    rows = json.loads((real_data / "filings" / "answers.json").read_text())
    return {
        row["ticker"]: row | {"path": real_data / f"filings/CIK{row['cik']:010d}.json.gz"} for row in rows
    }


@pytest.fixture(scope="module")
def read(answers):
    return {ticker: read_filings(row["path"], today=date(2026, 8, 1)) for ticker, row in answers.items()}


def test_no_figure_is_wrong_and_few_are_empty(answers, read):
    wrong, empty, known = [], [], 0
    for ticker, row in answers.items():
        filings = read[ticker]
        assert str(filings.year_end) == row.get("year_end", str(filings.year_end))
        assert filings.currency == row.get("currency", "USD")
        for name in (name for name in FIGURES if name in row):
            found, expected = getattr(filings, name), row[name]
            if (ticker, name) == ("BKNG", "eps"):
                expected /= 25  # The answer is as filed, before a split.
            known += expected is not None
            tolerance = 0.05 if name in ("shares", "debt", "cash") else 0.005
            if found is None:
                assert filings.figures[name].note
                empty += [(ticker, name)] * (expected is not None)
            elif expected is None or found != pytest.approx(expected, rel=tolerance):
                wrong.append((ticker, name, found, expected))
            else:
                assert (
                    filings.figures[name]
                    .parts[0]
                    .url.startswith(f"https://www.sec.gov/Archives/edgar/data/{row['cik']}/")
                )
    assert wrong == []
    assert len(empty) <= known / 10 and known > 150


@pytest.mark.parametrize(
    ("ticker", "measure", "year", "as_first_filed", "splits"),
    [
        ("AAPL", "eps", 2015, 9.22, 4),
        ("AAPL", "dividend", 2016, 2.18, 4),
        ("NVDA", "eps", 2018, 4.82, 40),
        ("NVDA", "dividend", 2022, 0.16, 10),
        ("TSLA", "eps", 2016, -4.68, 15),
        ("WMT", "dividend", 2020, 2.12, 3),
        ("NEE", "dividend", 2016, 3.48, 4),
        ("PG", "dividend", 2017, 2.70, 1),
        ("JNJ", "revenue", 2022, 79_990e6, 1),
        ("BLK", "revenue", 2022, 17_873e6, 1),
    ],
)
def test_the_history_is_on_todays_basis(read, ticker, measure, year, as_first_filed, splits):
    assert read[ticker].history.loc[year, measure] == pytest.approx(as_first_filed / splits, rel=0.005)


def test_special_dividends_are_flagged_and_no_others(read):
    flagged = {ticker: sorted(each.special_years) for ticker, each in read.items() if each.special_years}
    assert flagged == {"COST": [2015, 2017, 2024], "EOG": [2021, 2022, 2023]}
    assert 10 not in read["COST"].growth["dividend"]


def test_a_year_with_three_declared_quarters_is_no_base_for_growth(read):
    assert set(read["SBUX"].growth["dividend"]) == {3, 10}


def test_the_basis_fits_the_business(read):
    bases = {ticker: fit(Reviewed(filings)).basis.key for ticker, filings in read.items()}
    assert {ticker: basis for ticker, basis in bases.items() if basis != "cash_flow"} == {
        **dict.fromkeys(("RY", "MUFG", "BRK-B"), "book"),
        # A property trust, and payers whose free cash flow is unknown or negative.
        **dict.fromkeys(("PLD", "NEE", "BABA", "ORCL"), "dividends"),
    }


def test_nine_in_ten_us_companies_get_a_value_that_survives_its_link(read, harder):
    companies = [*read.values(), *map(harder, ("DIS", "LLY", "SLB", "VRTX"))]
    proposed = [each.assumptions for each in companies if not each.is_foreign]
    for a in filter(None, proposed):
        assert Assumptions.from_query(a.to_query()) == a
        assert (a.r, a.g, a.price) == (0.08, 0.03, None) and headline_value(a) > 0
        assert 0 <= a.high_growth <= 0.15
    assert proposed.count(None) <= len(proposed) / 10


def test_microsofts_last_twelve_months(read):
    trailing = read["MSFT"].trailing
    assert trailing.period_end == date(2025, 12, 31)
    assert (trailing.revenue, trailing.operating_cash_flow) == (305_453e6, 160_506e6)
    one_report = {
        part.accession for name in ("debt", "cash", "shares") for part in trailing.figures[name].parts
    }
    assert len(one_report) == 1


@pytest.fixture(scope="module")
def harder(real_data):
    return lambda name: read_filings(real_data / "filings" / "harder" / f"{name}.json.gz")


@pytest.mark.parametrize(
    ("name", "figure", "outcome"),
    [
        ("rebuilt_HAL", "shares", "read"),
        ("LLY", "shares", "read"),
        ("rebuilt_HOLX", "capex", "read"),
        ("rebuilt_CAT", "debt", "read"),
        ("rebuilt_PFE", "cash", "read"),
        ("VRTX", "debt", "read"),
        ("DIS", "dividend", "read"),
        ("rebuilt_TRV", "equity", "read"),
        ("SLB", "debt", "assumed"),
        ("rebuilt_KLAC", "cash", "assumed"),
        ("rebuilt_ETR", "capex", "assumed"),
        ("SONY", "dividend", "empty"),
        *((f"rebuilt_{ticker}", "debt", "empty") for ticker in ("PHM", "PCAR", "LEN", "NVR")),
    ],
)
def test_a_harder_figure_is_right_or_empty_with_a_reason(real_data, harder, name, figure, outcome):
    answers = json.loads((real_data / "filings" / "harder" / "answers.json").read_text())
    right = next(row["right"] for row in answers if row["file"] == f"{name}.json.gz")
    found = harder(name).figures[figure]
    if outcome == "read":
        assert found.value == pytest.approx(right, rel=0.005)
    else:
        assert found.value is None and found.note
        # Entergy's answer holds 271 million of nuclear fuel, which is not in the file.
        assert found.proposed == (pytest.approx(right, rel=0.06) if outcome == "assumed" else None)


def test_ordinary_filers_are_neither_refused_nor_mistaken(harder):
    assert harder("TD").business == "bank"
    assert harder("LPA").operating_cash_flow == 19_391_563
    with pytest.raises(InputError, match=r"new holding company.*old company's CIK"):
        harder("XOM")


def test_a_banks_preferred_stock_is_not_its_common_equity(harder):
    assert harder("rebuilt_JPM").figures["equity"].value == 327_878e6 - 27_700e6
    untagged = harder("rebuilt_PNC").figures["equity"]
    assert (untagged.value, untagged.proposed) == (None, pytest.approx(51_105e6 - 417e6 / 0.06))


def test_cut_back_to_earlier_years_the_figures_keep_the_accounting_identities(answers):
    readings = 0
    for ticker, row in answers.items():
        document = json.loads(gzip.decompress(row["path"].read_bytes()))
        for day in ("2023-09-01", "2020-12-01", "2018-05-01"):
            rows = {}
            for tags in document["facts"].values():
                for tag, content in tags.items():
                    for unit, facts in content["units"].items():
                        facts[:] = rows[tag, unit] = [fact for fact in facts if fact["filed"] <= day]
            try:
                filings = read_filings(io.BytesIO(json.dumps(document).encode()))
            except InputError as error:
                assert "no annual report" in str(error)
                continue
            readings += 1
            check_identities(filings, rows, f"{ticker} at {day}")
    assert readings > 70


def check_identities(filings, rows, where):
    def filed(*tags):
        facts = (fact for tag in tags for fact in rows.get((tag, filings.currency), ()))
        ending = (fact for fact in facts if fact["end"] == str(filings.year_end))
        whole = (
            f
            for f in ending
            if (filings.year_end - date.fromisoformat(f.get("start", "1900-01-01"))).days > 349
        )
        return next((fact["val"] for fact in whole), None)

    income = filed("NetIncomeLoss", "ProfitLossAttributableToOwnersOfParent", "ProfitLoss")
    paid = filed("PaymentsOfDividendsCommonStock", "PaymentsOfDividends", "PaymentsOfOrdinaryDividends")
    # Today's count is up to two years later than the year's average. A missed split is far outside this.
    if filings.shares and filings.eps and income:
        assert 0.75 < filings.eps * filings.shares / income < 1.3, where
    if filings.shares and filings.dividend and paid:
        assert 0.7 < filings.dividend * filings.shares / paid < 1.35, where
    if filings.debt and (liabilities := filed("Liabilities")):
        assert filings.debt <= liabilities, where
    if filings.debt and (long_term := filed("LongTermDebtNoncurrent")):
        assert filings.debt >= long_term, where
    if filings.cash and (current := filed("AssetsCurrent", "CurrentAssets")):
        assert (filed("CashAndCashEquivalentsAtCarryingValue") or 0) <= filings.cash <= current, where
    if (latest := filings.trailing).period_end != filings.year_end and latest.debt:
        long_term = rows.get(("LongTermDebtNoncurrent", filings.currency), ())
        assert all(latest.debt >= f["val"] for f in long_term if f["end"] == str(latest.period_end)), where
    if filings.revenue and (profit := filed("GrossProfit", "OperatingIncomeLoss")):
        assert filings.revenue > profit, where
