from datetime import date

import pytest

from engine.errors import InputError
from engine.sectors.industries import load_industries, read_industries

pytestmark = pytest.mark.usefixtures("quick_parser")

STEEL = {
    "region": "US",
    "industry": "Steel",
    "sector": "Materials",
    "firms": 10,
    "beta": 1.2,
    "unlevered_beta": 0.8,
    "cost_of_equity": 0.1,
    "cost_of_debt": 0.06,
    "debt_weight": 0.4,
    "tax_rate": 0.2,
    "wacc": 0.078,
    "risk_free": 0.04,
    "premium": 0.05,
    "payout": 0.4,
    "dividend_yield": 0.02,
    "cash_yield": 0.03,
    "market_cap": 1000,
    "net_income": 50,
    "cash_returned": 30,
    "roe": 0.1,
    "roic": 0.09,
    "pe": 18,
    "expected_growth": 0.07,
    "price_to_book": 2,
    "ev_ebitda": 11,
    "edition": "2031-01-05",
}
LAST_YEAR = date(2030, 1, 5)


def blanks(frame):
    return set(frame.columns[frame.isna().any()])


def notes(frame):
    return " ".join(frame.attrs["notes"])


def test_each_figure_comes_from_its_column_and_totals_and_empty_industries_are_dropped(look_alikes):
    frame = read_industries(look_alikes({"Steel": {}, "Shoe": {"firms": 0, "beta": 0}}))
    assert frame.to_dict("records") == [STEEL]
    assert list(frame.columns) == list(STEEL)


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"pe": "NA", "roic": "#DIV/0!", "tax_rate": True}, {"pe", "roic", "tax_rate"}),
        ({"beta": -0.3}, {"beta", "unlevered_beta", "cost_of_equity", "wacc"}),
        ({"cost_of_equity": 9.5}, {"cost_of_equity"}),
        ({"ev_ebitda": -4, "pe": 0, "expected_growth": -1.5}, {"ev_ebitda", "pe", "expected_growth"}),
        ({"market_cap": 0}, {"market_cap", "debt_weight", "wacc", "cash_yield"}),
        ({"net_income": -50, "roe": -0.1, "payout": 0.003}, {"payout"}),
        ({"payout": 0.002}, {"payout"}),
        ({"net_income": "NA"}, {"net_income", "payout"}),
        ({"dividends": 1500}, {"payout", "dividend_yield"}),
        (
            {"dividends": 150, "payout": 3, "dividend_yield": 0.003, "cash_returned": 160},
            {"payout", "dividend_yield", "cash_returned", "cash_yield"},
        ),
        ({"cash_returned": 12}, {"cash_returned", "cash_yield"}),
        ({"cash_returned": 1200}, {"cash_returned", "cash_yield"}),
        ({"roe": -0.1}, {"roe"}),
        ({"roe": 0.001}, {"roe"}),
        ({"dividends": 0, "payout": 0, "dividend_yield": 0, "cash_returned": 0}, set()),
        ({"net_income": 10, "payout": 2, "roe": 0.02}, set()),
    ],
)
def test_doubtful_figures_and_no_others_are_blank(look_alikes, changes, expected):
    assert blanks(read_industries(look_alikes({"Steel": changes}))) == expected


def test_what_is_set_aside_is_counted(look_alikes):
    frame = read_industries(look_alikes({"Steel": {"payout": 0.002}, "Shoe": {"payout": 0.9}, "Power": {}}))
    assert "2 where payout is not dividends / net income" in notes(frame)


def test_a_new_industry_is_kept_under_other(look_alikes):
    frame = read_industries(look_alikes({"Space Tourism": {}}, only=["wacc"]))
    assert frame[["industry", "sector"]].values.tolist() == [["Space Tourism", "Other"]]
    assert "Space Tourism" in notes(frame)


def test_tables_join_by_name_whatever_the_order_or_spelling(look_alikes):
    files = look_alikes({"Heathcare Products": {}, "Steel": {}, "Shoe": {}}, only=["wacc"])
    files |= look_alikes({"Steel": {"roe": 0.3}, "Healthcare Products": {"roe": 0.2}}, only=["roe"])
    frame = read_industries(files)
    assert frame.set_index("industry").roe.dropna().to_dict() == {"Healthcare Products": 0.2, "Steel": 0.3}
    assert "Shoe in roe.xls" in notes(frame)


def test_two_industries_with_like_names_stay_apart(look_alikes):
    frame = read_industries(look_alikes({"Semiconductor": {}, "Semiconductors": {}}, only=["wacc"]))
    assert frame.industry.tolist() == ["Semiconductor", "Semiconductors"]


def test_a_renamed_column_is_blank_and_told(look_alikes):
    frame = read_industries(look_alikes(without="Cost of Capital"))
    assert blanks(frame) == {"wacc"}
    assert '"Cost of Capital" in wacc.xls' in notes(frame)


@pytest.mark.parametrize("dated", [LAST_YEAR, date(2031, 1, 5)])
def test_a_workbook_that_counts_other_firms_is_left_out_whatever_its_date(look_alikes, dated):
    frame = read_industries(look_alikes() | look_alikes({"Steel": {"firms": 12}}, only=["roe"], dated=dated))
    assert blanks(frame) == {"roe"}
    assert f"not of the 2031-01-05 edition: roe.xls (dated {dated})" in notes(frame)


def test_a_stale_date_cell_is_overruled_by_the_firm_counts(look_alikes):
    frame = read_industries(look_alikes() | look_alikes(only=["roe"], dated=LAST_YEAR))
    assert frame.to_dict("records") == [STEEL]
    assert "roe.xls (dated 2030-01-05)" in notes(frame)


def test_regions_of_two_editions_are_not_blended(look_alikes):
    frame = read_industries(
        look_alikes(only=["wacc"], dated=LAST_YEAR) | look_alikes(suffix="Japan", only=["wacc"])
    )
    assert frame[["region", "edition"]].values.tolist() == [["Japan", "2031-01-05"]]
    assert "wacc.xls (dated 2030-01-05)" in notes(frame)


def test_uploads_survive_browser_names_strangers_and_damage(look_alikes):
    data = look_alikes(suffix="emerg", only=["wacc"])["waccemerg.xls"]
    frame = read_industries({"WaccEmerg (1).xlsx": data, "photo.png": b"x", "roeemerg.xls": data[:900]})
    assert frame.region.tolist() == ["Emerging"]
    assert "photo.png" in notes(frame)
    assert "Could not read roeemerg.xls" in notes(frame)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"title": "Western Europe"}, "figures for Europe, but its name stands for US"),
        ({"dated": None}, "edition is unknown"),
        ({"industries": {}}, "0 industries"),
    ],
)
def test_an_untrustworthy_workbook_is_refused(look_alikes, options, cause):
    with pytest.raises(InputError, match=cause):
        read_industries(look_alikes(only=["wacc"], **options))


def test_nothing_usable_is_an_error(look_alikes, tmp_path):
    with pytest.raises(InputError, match="lacks the columns"):
        read_industries({"wacc.xls": look_alikes(only=["roe"])["roe.xls"]})
    with pytest.raises(InputError, match=r"wacc\.xls.*not an Excel workbook"):
        read_industries({"wacc.xls": b"<html>"})
    with pytest.raises(InputError, match="published file names"):
        load_industries(tmp_path)
    with pytest.raises(InputError, match="cannot be opened"):
        load_industries(tmp_path / "absent")


def test_an_incomplete_folder_warns_once(look_alikes, tmp_path):
    for name, data in look_alikes(only=["wacc", "roe"]).items():
        (tmp_path / name).write_bytes(data)
    with pytest.warns(UserWarning, match=r"betas\.xls.*Japan") as caught:
        frame = load_industries(tmp_path)
    assert len(caught) == 1
    assert frame.roe.tolist() == [0.1]
