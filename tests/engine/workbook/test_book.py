"""What the file holds, read without a spreadsheet program."""

import datetime as dt
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.analysis.findings.review import review
from engine.analysis.peers import built_in, find
from engine.analysis.scenarios import keep, weighted_value
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS, Scenario
from engine.inputs.examples import DEFAULT_EXAMPLE, EXAMPLES
from engine.inputs.fields import clean_text
from engine.tables.peers import credit
from engine.workbook.book import to_excel

SMALL = changed(DEFAULT_EXAMPLE, grid_size=3, sector=None)
VALUE_CO = EXAMPLES["ValueCo"].assumptions
AMAZON = changed(EXAMPLES["Amazon, from revenue"].assumptions, grid_size=3)
ADDRESS = "https://example.org/two_stage"
EXCEL_2010_FUNCTIONS = {
    *("AND", "COUNT", "DATE", "EDATE", "IF", "IFERROR", "INDEX", "INT"),
    *("ISBLANK", "ISNUMBER", "OR", "ROUND", "SUM", "SUMPRODUCT"),
    *("ABS", "COUNTA", "MAX", "MIN", "SERIESSUM", "SIGN"),
}
LITERAL = re.compile(r'"(?:[^"]|"")*"')


def cells(values):
    return [
        cell for sheet in values.layout for row in sheet.iter_rows() for cell in row if cell.value is not None
    ]


def formulas(values):
    return [cell.value for cell in cells(values) if cell.data_type == "f"]


def words(values, sheet):
    return [cell for row in values.sheets[sheet] for cell in row]


def assert_excel_can_read(values):
    names, mentioned = set(values.layout.defined_names), set()
    for formula in formulas(values):
        assert len(formula) <= 8192  # An array formula is an object with no length, so it fails here too.
        assert all(len(text) <= 257 for text in LITERAL.findall(formula))
        bare = re.sub(r"'[^']*'!", "", LITERAL.sub("", formula))
        assert set(re.findall(r"([A-Z]+)\(", bare)) <= EXCEL_2010_FUNCTIONS
        mentioned |= set(re.findall(r"[a-z][a-z_]*", bare))
    assert mentioned <= names


def anything_typed(name, field):
    if field.item:
        return st.lists(anything_typed(name, field.item), max_size=4).map(tuple)
    typed = {
        "rate": st.floats(-0.05, 0.2) | st.floats(-1e15, 1e15),
        "number": st.floats(0.1, 100) | st.floats(-1e20, 1e20),
        "whole": st.integers(-1, 5) if name == "grid_size" else st.integers(-1, 6) | st.just(101),
        "text": st.text(max_size=5).map(clean_text),
        "choice": st.sampled_from(list(field.choices) or [None]),
        "flag": st.booleans(),
        "date": st.dates(dt.date(2026, 1, 1), dt.date(2027, 6, 1)),
    }[field.kind]
    return typed | st.none() if field.kind in ("rate", "number", "whole", "date") else typed


single = st.fixed_dictionaries(
    {}, optional={name: anything_typed(name, f) for name, f in FIELDS.items()}
).map(lambda values: changed(SMALL, **values))
scenario = st.builds(Scenario, st.just("Bear"), single, st.sampled_from([None, 0.3, 2.0]))


@settings(max_examples=25)
@given(single, st.lists(scenario, max_size=2))
def test_any_assumptions_give_a_workbook(exported, a, scenarios):
    assert_excel_can_read(exported(changed(a, scenarios=tuple(scenarios))))


@pytest.mark.slow
def test_the_largest_workbook_stays_within_excels_limits(exported):
    largest = changed(
        VALUE_CO, flows=(100.0,) * 100, grid_size=41, terminal="growth", target="price", price=9.0
    )
    assert_excel_can_read(exported(largest))


@pytest.mark.slow
def test_the_longest_fade_stays_within_excels_limits(exported):
    blend = {"terminal": "blend", "multiple": 9.0, "metric": 5.0, "terminal_flow": 4.0, "mid_year": True}
    assert_excel_can_read(exported(changed(SMALL, years=0, fade_years=100, **blend)))


def test_every_name_is_a_cell(exported):
    for name in exported(SMALL).layout.defined_names.values():
        assert list(name.destinations), name.name


def test_previews_show_the_published_figures(exported):
    values = exported(VALUE_CO)
    assert values["two_stage_value"] == pytest.approx(6008.6, abs=0.05)
    assert values["implied_growth"] == pytest.approx(0.026, abs=0.0005)


@pytest.mark.parametrize(
    "a",
    [
        SMALL,
        changed(VALUE_CO, rate_method="wacc", terminal="driver", grid_size=3),
        changed(VALUE_CO, terminal="blend", rates=(0.1,), flow_dates=(dt.date(2027, 1, 1),), grid_size=3),
        changed(VALUE_CO, basis="share", terminal="none", grid_size=3),
        changed(AMAZON, target="terminal_value", target_value=2e6),
        changed(AMAZON, terminal="multiple", rate_method="wacc", down="debt", across="margin"),
    ],
)
def test_blue_cells_are_exactly_the_inputs_that_formulas_read(exported, a):
    values = exported(a)
    read = set(re.findall(r"\w+", " ".join(f for f in formulas(values) if not f.startswith("=IF(ISNUMBER("))))
    read.remove("min_spread")
    for _, value, _, name, *_ in values.layout["Assumptions"].iter_rows(min_row=5):
        is_blue = value.font.color is not None and value.font.color.rgb == "FF0000FF"
        assert is_blue == (name.value in read and value.data_type != "f"), name.value


@pytest.mark.parametrize("text", ["=1+1", "{=1}", "@A1", "<r>&</r>", "http://a.b"])
def test_a_users_text_stays_text(exported, text):
    a = changed(SMALL, name=text, currency=text[:5], industry=text, filing=text, g=0.5)
    values = exported(keep(a, text))
    assert values.cell("Summary", 1, 1) == text
    assert text in words(values, "Scenarios")
    assert text in words(values, "Assumptions")
    assert not [formula for formula in formulas(values) if text in formula]
    assert not [cell for cell in cells(values) if cell.hyperlink]


def test_the_engines_reason_stands_beside_a_missing_result(exported):
    values = exported(changed(SMALL, g=0.09))
    row = next(row for row in values.sheets["Gordon"] if "gordon_value" in row)
    assert row[1] == "n/a"
    assert "Growth g (9%) must be below the discount rate (8%)" in row[4]


def test_the_link_leads_back(exported):
    links = [cell.hyperlink.target for cell in cells(exported(SMALL, address=ADDRESS)) if cell.hyperlink]
    assert links == [f"{ADDRESS}?{SMALL.to_query()}"]
    assert SMALL.to_query() in words(exported(SMALL), "Summary")


def test_a_long_link_stays_text(exported):
    a = changed(SMALL, flows=(1234.567890123,) * 200)
    values = exported(a, address=ADDRESS)
    assert f"{ADDRESS}?{a.to_query()}" in words(values, "Summary")
    assert not [cell for cell in cells(values) if cell.hyperlink]


def test_findings_and_scenarios_are_carried(exported):
    a = Assumptions.from_query("r=6&g=5.5&d0=2&price=50&grid_size=3")
    a = keep(changed(keep(a, "Bull"), g=0.02), "Bear")
    a = changed(a, g=0.055)
    values = exported(a)
    assert {finding.message for finding in review(a)} < set(words(values, "Findings"))
    assert {"Bull", "Bear", "Growth g ≠"} < set(words(values, "Scenarios"))
    assert pytest.approx(weighted_value(a)) in words(values, "Scenarios")


def test_the_sector_sheet_shows_the_chosen_sector_or_all(exported):
    peers = built_in().sectors["US"]
    assert {credit(peers), *(peer["name"] for peer in peers)} < set(words(exported(SMALL), "Sector"))

    chosen = words(exported(changed(SMALL, sector="Utilities", industry="Power")), "Sector")
    assert pytest.approx(find(peers, "Utilities")["wacc_q1"]) in chosen
    assert any("Power; the figures are those of its sector, Utilities" in str(cell) for cell in chosen)


def test_every_sheet_prints_one_page_wide(exported):
    for sheet in exported(SMALL).layout:
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
        assert (sheet.page_setup.fitToWidth or 1, sheet.page_setup.fitToHeight) == (1, 0)
        assert sheet.freeze_panes


def test_an_impossible_grid_size_leaves_the_rest(exported):
    values = exported(changed(SMALL, grid_size=None))
    assert values["gordon_value"] == pytest.approx(60)
    assert "Cells a side is empty" in values.cell("Grids", 2, 1)


def test_nothing_is_written_to_disk(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "absent"))
    assert to_excel(SMALL)


def test_a_cell_is_formatted_and_sized_for_its_value(exported):
    def value_per_share(flow):
        sheet = exported(changed(SMALL, model="gordon", flow=flow)).layout["Summary"]
        return sheet["B6"].number_format, sheet.column_dimensions["B"].width

    assert value_per_share(0.001)[0] == "#,##0.0000"
    assert value_per_share(1e16)[0] == "0.00E+00"
    pattern, width = value_per_share(4e13)
    assert pattern == "#,##0.00"
    assert width > len("800,000,000,000,000.00")


def test_a_fixed_input_refuses_an_edit_and_a_grid_is_coloured(exported):
    book = exported(SMALL).layout
    refused = {str(rule.sqref) for rule in book["Assumptions"].data_validations.dataValidation}
    fixed = {
        row[1].coordinate for row in book["Assumptions"].iter_rows() if row[4].value == "Fixed at export."
    }
    assert refused == fixed != set()
    assert [each.rules[0].type for each in book["Gordon grid"].conditional_formatting] == ["colorScale"]


def test_visitors_who_export_at_once_each_get_their_own_values(exported):
    flows = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0]
    with ThreadPoolExecutor(len(flows)) as threads:
        found = threads.map(lambda flow: exported(changed(SMALL, flow=flow))["gordon_value"], flows)
    assert list(found) == pytest.approx([flow / 0.05 for flow in flows])


def test_the_calculator_loads_only_for_an_export():
    script = "import sys, engine.workbook.book; sys.exit('formualizer' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
