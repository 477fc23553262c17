"""Readings that add up, and that an author may or may not have meant. Values are worked out here."""

import datetime as dt
from pathlib import Path

import pytest

from engine import evaluate, read_model
from engine.readers.choices import ChoiceNeeded
from engine.readers.model.results import NoValuation
from tests.engine.readers.model.finding.patterns import START, VALUE

pytestmark = pytest.mark.usefixtures("in_process")
FILES = Path(__file__).parents[1] / "checks"


def present(times=(1, 2, 3, 4), terminal=130 * 1.02 / 0.08):
    flows = (100, 110, 120, 130 + terminal)
    return sum(flow / 1.1**time for flow, time in zip(flows, times, strict=True))


@pytest.fixture
def read(from_rows, saved):
    return lambda rows, **options: read_model(saved(from_rows(START + rows)), **options)


@pytest.mark.parametrize(
    ("name", "faults"),
    [
        ("m_tv_on_first_year", [("tv_on_wrong_year", "DCF!B8")]),
        (
            "m_flows_summed_tv_on_first_year",
            [("flows_undiscounted", "DCF!B11"), ("tv_on_wrong_year", "DCF!B8")],
        ),
    ],
)
def test_a_terminal_value_on_the_first_year_is_moved_to_the_last(name, faults):
    model = read_model(FILES / f"{name}.xlsx")
    assert [(fault.code, fault.cell) for fault in model.faults] == faults
    assert evaluate(model.assumptions).per_share == pytest.approx(157.68, abs=0.005)


def test_a_misspelt_terminal_value_is_not_taken_for_the_result():
    file = FILES / "m_misspelt_tv_taken_for_the_value.xlsx"
    with pytest.raises(ChoiceNeeded, match="terminal value, in DCF!B9, but no formula adds it"):
        read_model(file)
    assert "no formula adds it" in read_model(file, cell="B9").warnings[0]


def test_nor_is_one_with_no_label_that_ends_a_summed_forecast(from_rows, saved):
    rows = START.replace("Terminal value", "Slutvärde") + "PV of flows | =SUM(B7:E7)"
    with pytest.raises(ChoiceNeeded, match="no formula adds it"):
        read_model(saved(from_rows(rows)))


def test_a_gordon_model_on_a_history_of_dividends_is_whole(from_rows, saved):
    rows = "r | 0.1\nGrowth | 0.02\nYear | 2023 | 2024 | 2025\nDividend | 1.8 | 1.9 | 2\n"
    model = read_model(saved(from_rows(rows + "Average | =AVERAGE(B4:D4)\nValue | =D4*(1+B2)/(B1-B2)")))
    assert (model.value, model.faults, model.warnings) == (pytest.approx(25.5), [], [])


SOUND = {
    "a subtotal beside the whole": "DCF value of the flows | =NPV(B1,B7:E7)\n" + VALUE,
    "the terminal value's share": "PV | =B8/(1+B1)^4\nEnterprise value | =NPV(B1,B7:E7)+B9\nShare | =B9/B10",
    "an early flow grown on": "Base | =E7/(1+B2)^3\nValue | =NPV(B1,B7:E7)+B9*(1+B2)^4/(B1-B2)/(1+B1)^4",
    "two stages": "PV" + "".join(f" | ={c}7/(1+B1)^{c}6" for c in "BCDE") + "\nEarly | =SUM(B9:C9)\n"
    "Late | =SUM(D9:E9)+B8/(1+B1)^4\nEnterprise value | =B10+B11",
    "a present value in today's column": "Period | 0 | 1 | 2 | 3 | 4\nFlow | 90 | =B7 | =C7 | =D7 | =E7\nPV"
    + "".join(f" | ={c}10/(1+B1)^{c}9" for c in "BCDEF")
    + "\nEnterprise value | =SUM(C11:F11)+B8/(1+B1)^4",
}


@pytest.mark.parametrize("name", SOUND)
def test_a_sound_model_raises_no_alarm(read, name):
    model = read(SOUND[name])
    assert (model.value, model.faults, model.warnings) == (pytest.approx(present()), [], [])


def test_a_terminal_value_on_an_average_flow_is_no_fault(read):
    model = read("Value | =NPV(B1,B7:E7)+AVERAGE(B7:E7)*(1+B2)/(B1-B2)/(1+B1)^4")
    assert not model.faults
    assert evaluate(model.assumptions).value == pytest.approx(present(terminal=115 * 1.02 / 0.08))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("Value | =SUMPRODUCT(B7:E7/(1+B1)^(B6:E6+1))+B8/(1+B1)^5", "discounted for 2 years, and nothing"),
        ("Value | =B7/(1+B1)+D7/(1+B1)^3+E7/(1+B1)^4+B8/(1+B1)^4", "between years 1 and 3"),
        ("Value | =NPV(B1,B7:E7)+(E7*1+B2/(B1-B2))/(1+B1)^4", "far from the last flow"),
        ("Exit multiple | 9\nTerminal value | =B9*E7\nEnterprise value | =NPV(B1,B7:E7)", "terminal value"),
    ],
)
def test_what_cannot_be_named_is_asked_about_and_stays_a_warning(read, rows, words):
    with pytest.raises(ChoiceNeeded, match=words):
        read(rows)
    assert words in " ".join(read(rows, cell=f"B{9 + rows.count(chr(10))}").warnings)


def test_a_terminal_value_that_ignores_the_stub_is_a_fault(read):
    model = read("Time | 0.25 | 1.25 | 2.25 | 3.25\nValue | =SUMPRODUCT(B7:E7/(1+B1)^B9:E9)+B8/(1+B1)^4")
    assert [fault.code for fault in model.faults] == ["tv_wrong_period"]
    assert evaluate(model.assumptions).value == pytest.approx(present((0.25, 1.25, 2.25, 3.25)), rel=2e-4)


def test_a_negative_perpetuity_is_a_fault_with_no_correction(from_rows, saved):
    [fault] = read_model(saved(from_rows(START.replace("130", "-130") + VALUE))).faults
    assert (fault.code, fault.fix, fault.effect) == ("negative_terminal_value", "", None)


def test_a_fault_in_the_other_valuation_is_a_warning(read):
    other = "Exit multiple | 9\nBy multiple | =NPV(B1,B7:E7,B11*E7)"
    model = read(VALUE + "Per share | =(B9-B3+B4)/B5\n" + other)
    assert not model.faults
    assert "in DCF!B12, has a fault" in model.warnings[0]


def test_a_terminal_value_that_is_left_out_is_found_beside_a_sound_exit_multiple(read):
    sound = "PV of flows | =NPV(B1,B7:E7)\nExit multiple | 9\nEnterprise value | =B9+B10*E7/(1+B1)^4\n"
    model = read(sound)
    assert (model.faults, model.warnings) == ([], [])  # The perpetuity is a cross-check.
    faulty = sound + "Enterprise value by growth | =B9"
    assert "in DCF!B12, has a fault" in read(faulty).warnings[0]
    [fault] = read(faulty, cell="B12").faults
    assert (fault.code, fault.cell, fault.fix) == ("tv_omitted", "DCF!B12", "=B9+B8/(1+$B$1)^4")


THREE_PER_SHARE = (
    VALUE + "Net debt | 250 | 200 | 150\nPer share" + "".join(f" | =(B9-{c}10)/B5" for c in "BCD")
)


def test_the_summary_picks_among_values_per_share(read):
    assert read(THREE_PER_SHARE + "\nTarget | =C11").per_share == pytest.approx((present() - 200) / 20)


def test_without_a_summary_the_user_picks(read):
    with pytest.raises(ChoiceNeeded, match="several values per share") as asked:
        read(THREE_PER_SHARE)
    assert list(asked.value.choices[0].values) == ["DCF!B9", "DCF!B11", "DCF!C11", "DCF!D11"]
    model = read(THREE_PER_SHARE, cell="DCF!D11")
    assert (model.per_share, evaluate(model.assumptions).per_share) == pytest.approx(
        [(present() - 150) / 20] * 2
    )
    assert model.choices[0].selected == "DCF!D11"


@pytest.mark.parametrize("period", ["=({}9-DATE(2025,6,30))/365", "=YEARFRAC(DATE(2025,6,30),{}9,3)"])
def test_a_valuation_date_inside_a_formula_is_kept(read, period):
    ends = [dt.date(year, 12, 31) for year in range(2025, 2029)]
    rows = "Date | " + " | ".join(str((end - dt.date(1899, 12, 30)).days) for end in ends)
    rows += "\nPeriod | " + " | ".join(map(period.format, "BCDE"))
    a = read(rows + "\nValue | =SUMPRODUCT(B7:E7/(1+B1)^B10:E10)+B8/(1+B1)^E10").assumptions
    assert (a.valuation_date, list(a.flow_dates)) == (dt.date(2025, 6, 30), ends)


def test_a_date_is_neither_debt_nor_a_price(from_rows, saved):
    book = from_rows(
        START.replace("Debt | 300", "Note | 1").replace("100 | 110 | 120 | 130", "1e4 | 1e4 | 1e4 | 1e4")
        + VALUE
        + "Per share | =B9/B5"
    )
    book.active.append(["Current share price as of", dt.date(2025, 6, 30)])
    book.active.append(["Net debt", dt.date(2023, 12, 31), 9000])
    book.active.append(["Net debt", dt.date(2024, 12, 31), 8000])
    model = read_model(saved(book))
    assert (model.assumptions.debt, model.assumptions.price) == (8000, None)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("| 110 |", "| =1/B20 |", "#DIV/0!. The error starts in DCF!C7, which divides by zero"),
        ("WACC | 0.1", "WACC | =1/B20", "starts in DCF!B1"),
        ("100 | 110 | 120 | 130", " | ".join(["=IFERROR(1/B20,0)"] * 4), "empty template"),
    ],
)
def test_a_refusal_names_its_cause(from_rows, saved, old, new, words):
    with pytest.raises((ChoiceNeeded, NoValuation), match=words):
        read_model(saved(from_rows(START.replace(old, new) + VALUE + "Tax | =1/4")))


@pytest.mark.parametrize("title", ["EUR m", "USD mn", "in Mio. €"])
def test_a_title_gives_the_units(read, title):
    assert read(VALUE + title).assumptions.units == "millions"


def test_the_verdict_claims_only_what_the_workbook_has(read):
    def checked(rows):
        return read(rows).checked.partition("Not checked")[0]

    assert "debt" not in checked(VALUE)
    assert "debt" in checked(VALUE + "Per share | =(B9-B3+B4)/B5")
