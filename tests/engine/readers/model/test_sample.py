"""The sample model."""

import pytest

from engine import evaluate, read_model
from engine.readers.samples.make_model import write_sample
from engine.tables.model import faults_table
from engine.tables.table import to_csv


def test_the_sample_has_its_two_faults(samples):
    model = read_model(samples / "model.xlsx")
    assert [(fault.code, fault.cell, fault.formula, fault.fix) for fault in model.faults] == [
        ("tv_discounted_n_plus_1", "DCF!G16", "=G14*G15", "=G14/(1+$B$3)^5"),
        ("cash_subtracted", "DCF!B19", "=B18-B7-B6", "=B18-B7+B6"),
    ]
    flows = (119.5, 130, 142.5, 152.75, 160 + 160 * 1.025 / 0.065)
    value = sum(flow / 1.09**year for year, flow in enumerate(flows, 1))
    assert evaluate(model.assumptions).per_share == pytest.approx((value + 180 - 620) / 50)
    assert (model.assumptions.price, model.assumptions.units, model.assumptions.currency) == (
        31,
        "millions",
        "$",
    )


@pytest.mark.usefixtures("in_process")
def test_the_script_makes_the_sample(samples, tmp_path):
    write_sample(tmp_path / "model.xlsx")
    assert read_model(tmp_path / "model.xlsx") == read_model(samples / "model.xlsx")


@pytest.mark.usefixtures("in_process")
def test_formulas_in_the_download_are_text(samples):
    model = read_model(samples / "model.xlsx")
    content = to_csv(faults_table(model), model.assumptions).decode()
    assert ",'=G14*G15," in content
    assert ",=" not in content
