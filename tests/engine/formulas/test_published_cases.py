"""Worked examples from textbooks. Each case names its source."""

import json
from pathlib import Path

import pytest

import engine

CASES = json.loads(Path(__file__).with_name("published_cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["id"])
def test_published_case(case):
    arguments = dict(case["args"])
    if "terminal" in arguments:
        [(kind, fields)] = arguments["terminal"].items()
        arguments["terminal"] = getattr(engine, kind)(**fields)
    model = [getattr(engine, arguments.pop("model"))] if "model" in arguments else []

    result = getattr(engine, case["call"])(*model, **arguments)

    for name, expected in case["expect"].items():
        assert (result if name == "result" else getattr(result, name)) == pytest.approx(expected, rel=1e-10)
