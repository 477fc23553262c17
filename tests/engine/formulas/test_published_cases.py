"""Worked examples from textbooks. Each case names its source."""

import json
from decimal import ROUND_HALF_UP, Decimal
from pathlib import Path

import pytest

import engine

CASES = json.loads(Path(__file__).with_name("published_cases.json").read_text())


MISPRINTED = {"gordon-d0-coned-2011", "mid-year-exit-valueco", "value-driver-alloy-mills"}


def figures(case):
    arguments = dict(case["args"])
    if "terminal" in arguments:
        [(kind, fields)] = arguments["terminal"].items()
        arguments["terminal"] = getattr(engine, kind)(**fields)
    model = [getattr(engine, arguments.pop("model"))] if "model" in arguments else []

    result = getattr(engine, case["call"])(*model, **arguments)

    return lambda name: result if name == "result" else getattr(result, name)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_published_case(case):
    for name, expected in case["expect"].items():
        assert figures(case)(name) == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_the_source_prints_the_same_to_its_last_digit(case):
    def as_printed(name):
        printed = Decimal(str(case["printed"][name]))
        return Decimal(f"{figures(case)(name):.12g}").quantize(printed, ROUND_HALF_UP) == printed

    differing = [name for name in case["printed"] if not as_printed(name)]
    assert differing == ["value"] * (case["id"] in MISPRINTED)
    assert case.get("note") or not differing
