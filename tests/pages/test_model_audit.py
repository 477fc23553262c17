from dataclasses import replace
from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from engine import evaluate, read_model
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.results import Fault

SAMPLE = Path(__file__).parents[2] / "engine" / "readers" / "samples" / "model.xlsx"


@pytest.fixture
def audit(page):
    shown = page("load", "r=8&g=3&d1=3&s1=r%3D9%26d1%3D2&s1_name=Low")
    shown.app.get_by_key("sample model").click()
    return shown.run()


def test_it_leads_with_both_values_and_gives_each_fix(audit):
    assert "Your workbook says $24.91 a share. The same inputs give $34.82." in audit.text("subheader")
    assert [code.value for code in audit.app.code] == [
        "=G14*G15",
        "=G14/(1+$B$3)^5",
        "=B18-B7-B6",
        "=B18-B7+B6",
    ]
    assert "+$7.20" in audit.text("markdown")  # Twice the cash of 180, over 50 shares.


def test_one_click_opens_the_corrected_valuation_and_keeps_the_scenarios(audit):
    assert audit.app.session_state["visit"].assumptions.flow == 3
    now = audit.click("Open the corrected valuation").app.session_state["visit"].assumptions
    assert evaluate(now).per_share == pytest.approx(evaluate(read_model(SAMPLE).assumptions).per_share)
    assert [each.name for each in now.scenarios] == ["Low"]


def test_the_verdict_says_what_was_checked(audit):
    [verdict] = [each.value for each in audit.app.caption if "2 faults" in each.value]
    assert "Checked: the discounting" in verdict
    assert "how r was built" in verdict.partition("Not checked")[2]


def drawn(**changes):
    """The sample's audit with other findings."""

    def script(model):
        from dashboard.loading.model import draw

        draw(model.assumptions, model)

    return AppTest.from_function(script, args=(replace(read_model(SAMPLE), **changes),)).run(timeout=30)


def test_doubts_stand_under_the_faults_with_their_effect():
    app = drawn(doubts=[Doubt("no_tax", "DCF!F14", "The flow bears no tax.", -3.5)])
    shown = [each.value.replace("\\", "") for each in app.markdown]
    assert ["B19" in shown[2], "no tax" in shown[4], shown[5]] == [True, True, "**-$3.50**"]


def test_a_warning_takes_the_place_of_a_clean_verdict():
    assert "No fault" in drawn(faults=[]).caption[0].value
    app = drawn(faults=[], warnings=["No flow is counted between years 1 and 3"])
    assert "No fault" not in app.caption[0].value
    assert "between years 1 and 3" in app.warning[0].value


def test_a_fault_with_no_correction_is_named_beside_the_value():
    app = drawn(faults=[Fault("debt_ignored", "DCF!B20", "No debt is deducted.")])
    assert "with 1 fault left to correct" in app.subheader[0].value
