from pathlib import Path

import pytest

from engine import evaluate, read_model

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
