import datetime as dt
import json
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Assumptions, InputError, review
from engine.inputs.assumptions import DEFAULTS, changed
from engine.inputs.declaration import FIELDS, Scenario
from engine.inputs.examples import DEFAULT_EXAMPLE
from engine.inputs.fields import clean_text, from_percent
from engine.inputs.links import PARAMETERS, read_link
from engine.inputs.saved_file import from_json, to_json


def anything_typed(field):
    if field.item:
        return st.lists(anything_typed(field.item), min_size=2, max_size=5).map(tuple)
    numbers = st.floats(-1e15, 1e15)
    filled = {
        "rate": st.integers(-(10**12), 10**12).map(lambda n: from_percent(n / 10**9)),
        "number": numbers,
        "whole": st.integers(-5, 200),
        "text": st.text(max_size=5).map(clean_text),
        "choice": st.sampled_from(list(field.choices) or [None]),
        "flag": st.booleans(),
        "date": st.dates(dt.date(2000, 1, 1), dt.date(2100, 1, 1)),
    }[field.kind]
    return filled | st.none() if field.kind in ("rate", "number", "whole", "date") else filled


single = st.fixed_dictionaries({}, optional={name: anything_typed(f) for name, f in FIELDS.items()}).map(
    lambda values: Assumptions(**values)
)
scenario = st.builds(
    Scenario, st.sampled_from(["Bear", "a&b=c?", "=1+1"]), single, st.sampled_from([None, 0.3])
)
whole = st.builds(lambda a, kept: changed(a, scenarios=tuple(kept)), single, st.lists(scenario, max_size=2))


@given(whole)
def test_whatever_was_typed_survives_a_link_and_a_file(a):
    assert read_link(parse_qsl(a.to_query(), keep_blank_values=True), Assumptions) == (a, {})
    assert from_json(to_json(a)) == a


@given(single)
def test_review_never_fails(a):
    assert all(finding.message[-1] in ".?" for finding in review(a))


@given(
    st.dictionaries(
        st.sampled_from(sorted(PARAMETERS | {"s1", "s1_p"})), st.text("0123456789.,-e%=&ra", max_size=6)
    )
)
def test_any_link_gives_assumptions_or_an_input_error(parameters):
    try:
        a = Assumptions.from_query(parameters)
    except InputError as error:
        assert "link" in str(error) or "Scenario" in str(error)
    else:
        assert Assumptions.from_query(a.to_query()).r == a.r


def test_the_documented_link():
    query = "v=1&r=8&g=3&d0=2&price=55&high_growth=9&years=5&fade_years=0"
    a = Assumptions.from_query(f"https://example.org/two_stage?{query}&utm_source=mail#top")
    assert (a.r, a.g, a.d0, a.d1, a.price, a.high_growth, a.years) == (0.08, 0.03, 2, None, 55, 0.09, 5)
    assert a.to_query() == query


def test_only_the_bare_address_opens_the_example():
    assert Assumptions.from_query("") == Assumptions.from_query("utm_source=x") == DEFAULT_EXAMPLE
    assert DEFAULT_EXAMPLE.price == 55
    assert Assumptions.from_query("r=8").price is None


@pytest.mark.parametrize(
    ("query", "named"),
    [
        ("r=abc", "r=abc"),
        ("r=500", "500%"),
        ("r=nan", "r=nan"),
        ("r=8,5", "r=8,5"),
        ("r=", "empty"),
        ("d0=-1", "d0"),
        ("price=0", "price"),
        ("years=2.5", "whole"),
        ("d0=1&d1=2", "both d0 and d1"),
        ("r=8&r=9", "twice"),
        ("v=2&r=8", "newer release"),
        ("basis=bank", "share, firm"),
        ("forecast=own&flows=1,,3", "Year 2"),
        ("s1=r%3Dabc&s1_name=Bear", "Bear"),
    ],
)
def test_a_damaged_link_names_the_value(query, named):
    with pytest.raises(InputError, match=named):
        Assumptions.from_query(query)


def test_no_default_stands_in_for_an_unreadable_number():
    a, unreadable = read_link([("r", "abc"), ("g", "2.5"), ("d0", "5")], Assumptions)
    assert (a.r, a.g, a.d0, list(unreadable)) == (None, 0.025, 5, ["r"])


def test_own_flows_carry_a_single_flow_only_where_a_released_link_gave_one():
    new, released = (Assumptions.from_query(f"forecast=own&flows=1,2{more}") for more in ("", "&d1=3"))
    assert (new.flow, released.d1) == (None, 3)
    assert ("d1" in new.to_query(), "d1=3" in released.to_query()) == (False, True)
    assert Assumptions(forecast="own", flows=(1, 2)) == new


def test_a_built_rate_travels_as_its_parts():
    query = (
        "rate_method=wacc&risk_free=2.5&beta=1.43&premium=7&extra_premium=1.1&cost_of_debt=6.5&debt_weight=30"
    )
    a = Assumptions.from_query(query)
    assert a.r == 0.109895  # ValueCo.
    assert Assumptions.from_query(a.to_query()) == a
    assert changed(a, r=0.09).r == 0.09


def test_format_1_keeps_its_names_choices_and_defaults():
    """Stored links rely on this record. Add to it; never change it."""
    record = json.loads(Path(__file__).with_name("link_format_1.json").read_text())
    for name, (default, *choices) in record.items():
        assert FIELDS[name].write(getattr(DEFAULTS, name)) == default
        assert set(choices) <= set(FIELDS[name].choices)
    assert set(FIELDS) == set(record)


SAVED = {
    "format": "terminal-value",
    "version": 1,
    "assumptions": {"r": "9", "g": "2", "d0": "4", "high_growth": "6", "years": "5", "fade_years": "0"},
    "scenarios": [],
}


def test_a_version_1_file_opens():
    stored = SAVED | {
        "scenarios": [{"name": "Bear", "probability": "25", "assumptions": SAVED["assumptions"]}]
    }
    a = from_json(json.dumps(stored).encode("utf-8-sig"))
    assert (a.r, a.d0, a.scenarios[0].name, a.scenarios[0].probability) == (0.09, 4, "Bear", 0.25)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (json.dumps(SAVED)[:-9], "damaged"),
        ("[" * 100_000, "damaged"),
        ("[1]", "not a file saved"),
        (json.dumps(SAVED | {"version": 2}), "newer release"),
        (json.dumps(SAVED | {"assumptions": {}}), "r is missing"),
        (json.dumps(SAVED | {"assumptions": SAVED["assumptions"] | {"g": "x"}}), "g cannot be read"),
        (json.dumps(SAVED | {"scenarios": [3]}), "damaged"),
    ],
    ids=range(7),
)
def test_a_damaged_or_newer_file_is_refused(data, words):
    with pytest.raises(InputError, match=words):
        from_json(data.encode())
