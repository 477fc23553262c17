import statistics

import pandas as pd
import pytest

from engine.errors import InputError
from engine.sectors.industries import read_industries
from engine.sectors.names import REGIONS, SECTORS
from engine.sectors.summary import FIGURES, sector_benchmarks, summarise, write_summary


@pytest.mark.usefixtures("quick_parser")
def test_medians_quartiles_and_counts_skip_what_is_missing(look_alikes):
    industries = {
        "Space Tourism": {"pe": "NA"},
        "Power": {"pe": 10, "firms": 500},
        "Utility (General)": {"pe": 20},
        "Utility (Water)": {"pe": 60},
        "Green & Renewable Energy": {"pe": "NA"},
    }
    summary = summarise(read_industries(look_alikes(industries)))
    utilities, other = summary.to_dict("records")
    expected = {"sector": "Utilities", "industries": 4, "firms": 530, "risk_free": 0.04, "premium": 0.05}
    expected |= {"pe": 20, "pe_q1": 15, "pe_q3": 40, "pe_n": 3, "edition": "2031-01-05"}
    assert {name: utilities[name] for name in expected} == expected
    assert (other["sector"], other["pe_n"]) == ("Other", 0)
    assert pd.isna(other["pe"])
    assert summary.dtypes.equals(sector_benchmarks().dtypes)


def test_the_built_in_table_is_complete_and_ordered():
    table = sector_benchmarks()
    assert table[["region", "sector"]].values.tolist() == [[r, s] for r in REGIONS for s in SECTORS]
    assert table.notna().all().all()
    assert table.industries.sum() == 743
    for figure in FIGURES:
        assert table[figure].between(table[f"{figure}_q1"], table[f"{figure}_q3"]).all()


def test_a_caller_cannot_change_the_built_in_table():
    table = sector_benchmarks()
    table.loc[0, "beta"] = 99
    assert sector_benchmarks().loc[0, "beta"] != 99


def test_the_built_in_table_matches_the_standard_library(published):
    for row in sector_benchmarks().to_dict("records"):
        peers = published[(published.region == row["region"]) & (published.sector == row["sector"])]
        values = peers.cost_of_equity.dropna().tolist()
        stored = [row["cost_of_equity_q1"], row["cost_of_equity"], row["cost_of_equity_q3"]]
        assert stored == pytest.approx(statistics.quantiles(values, method="inclusive"), abs=1e-6)


def test_summarising_the_workbooks_gives_the_built_in_table(published):
    pd.testing.assert_frame_equal(summarise(published), sector_benchmarks(), check_exact=True)


@pytest.mark.filterwarnings("ignore:These workbooks are missing")
def test_an_output_that_cannot_be_written_is_an_input_error(look_alikes, tmp_path):
    (tmp_path / "wacc.xls").write_bytes(look_alikes(only=["wacc"])["wacc.xls"])
    with pytest.raises(InputError, match="cannot be written"):
        write_summary(tmp_path, tmp_path / "absent" / "summary.csv")
