"""The wrong and the right formula that open each check, typed into one small model."""

import pkgutil
import re

import pytest

from engine import InputError, evaluate, read_model
from engine.readers.model import checks
from engine.readers.model.checks.listing import CHECKS

pytestmark = pytest.mark.usefixtures("in_process")

# The examples name these cells. In a row of years, "pv*" stands for each of pv1 to pv4.
INPUTS = {
    "r": ("WACC", "0.1"),
    "g": ("Growth", "0.02"),
    "multiple": ("Exit multiple", "8"),
    "stub": ("Stub", "0.25"),
    "debt": ("Debt", "300"),
    "cash": ("Cash", "50"),
    "shares": ("Shares", "20"),
    "minorities": ("Minority interests", "0"),
    "listed_equity": ("Total shareholders' equity", "700"),
    "listed_minorities": ("Non-controlling interests", "30"),
    "terminal": ("Terminal value", "=flow4*(1+g)/(r-g)"),
    "value": ("Enterprise value", "=SUM(present_values)+terminal/(1+r)^period4"),
    "per_share": ("Value per share", "=(value-debt+cash)/shares"),
}
ROWS = {
    "heading": ["", "Year 0", "Year 1", "Year 2", "Year 3", "Year 4"],
    "year": ["Calendar year", "2025", "2026", "2027", "2028", "2029"],
    "ebitda": ["EBITDA", "180", "200", "220", "240", "260"],
    "flow": ["Free cash flow", *(f"=ebitda{n}*0.5" for n in range(5))],
    "period": ["Period", "", "1", *(f"=period{n}+1" for n in range(1, 4))],
    "pv": ["Present value", "", *(f"=flow{n}/(1+r)^period{n}" for n in range(1, 5))],
}
PLACES = {name: f"H{row}" for row, name in enumerate(INPUTS, 11)}
PLACES |= {f"{name}{n}": f"{'BCDEF'[n]}{row}" for row, name in enumerate(ROWS, 1) for n in range(5)}
PLACES |= {"flows": "C4:F4", "present_values": "C6:F6"}
CORRECTED_BY_HAND = {"g_not_below_r", "long_stub", "negative_terminal_value"}  # The right input is unknown.
NO_FAULT = {"mixed_conventions", "far_from_last_flow", "years_without_flows"}  # They note, or warn.


def short_name(module):
    return module.__name__.rpartition(".")[2]


def model_with(example, from_rows):
    """The rows of years, then the inputs with their labels in column G."""
    lines = [" | ".join(row) for row in ROWS.values()] + ["|"] * 4
    lines += ["|" * 6 + " | ".join(each) for each in INPUTS.values()]
    book = from_rows(re.sub("=[^|\n]+", lambda formula: addressed(formula[0]), "\n".join(lines)))
    for name, formula in (change.split(" = ") for change in example.split("; ")):
        for year in "1234" if name.endswith("*") else [""]:
            each_year = re.sub(r"(flow|year|period)\*(?![\w(])", rf"\g<1>{year}", formula)
            is_number = re.fullmatch(r"-?\d+", formula)
            content = float(formula) if is_number else "=" + addressed(each_year)
            book.active[PLACES[name.replace("*", year)]] = content
    return book


def addressed(text):
    return re.sub(r"\b[a-z_]+\d?\b", lambda found: PLACES.get(found[0], found[0]), text)


@pytest.mark.parametrize("module", CHECKS, ids=short_name)
def test_a_check_finds_its_wrong_example_and_passes_its_right_one(
    module, from_rows, saved, type_in, monkeypatch
):
    examples = re.search(r"\n\nWrong: (.+)\nRight: (.+)\n", module.__doc__).groups()
    wrong_book, right_book = (model_with(example, from_rows) for example in examples)
    wrong, right = (read_model(saved(book), cell=PLACES["value"]) for book in (wrong_book, right_book))
    with monkeypatch.context() as patch:
        patch.setattr(module, "check", lambda _: None)
        assert findings(saved(wrong_book)) != findings_of(wrong), "Another check finds it."

    own_codes = {fault.code for fault in wrong.faults} - {fault.code for fault in right.faults}
    assert len(own_codes) == (short_name(module) not in NO_FAULT)
    assert not right.warnings
    if short_name(module) in NO_FAULT | CORRECTED_BY_HAND:
        return
    corrected = evaluate(wrong.assumptions).per_share
    assert corrected == pytest.approx(evaluate(right.assumptions).per_share, rel=1e-6)
    for fault in wrong.faults:
        type_in(wrong_book, fault)
    again = read_model(saved(wrong_book))
    assert (again.per_share, again.faults) == (pytest.approx(corrected, rel=2e-4), [])
    if not right.faults:
        assert corrected == pytest.approx(right.per_share, rel=2e-4)


def findings(file):
    try:
        return findings_of(read_model(file, cell=PLACES["value"]))
    except InputError:
        return None


def findings_of(model):
    return model.faults, model.warnings, model.notes


def test_every_check_is_listed():
    modules = pkgutil.walk_packages(checks.__path__, checks.__name__ + ".")
    names = {each.name for each in modules if not each.ispkg and "._" not in each.name}
    assert names - {checks.__name__ + ".listing"} == {module.__name__ for module in CHECKS}
