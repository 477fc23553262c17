"""What the value depends on: each input moved by a step, and each method's range."""

import math
from typing import Any, NamedTuple

import numpy as np

from engine import display
from engine.analysis.axes import axis_inputs, axis_name
from engine.analysis.grids import spread
from engine.errors import if_possible
from engine.formulas.guard import has_finite_value
from engine.inputs.assumptions import Assumptions, changed, label, need
from engine.inputs.declaration import FIELDS
from engine.valuation.forecasts import forecast_kind
from engine.valuation.moving import is_scaled, moved, shifted
from engine.valuation.values import (
    BRIDGE,
    MODELS,
    by_model,
    headline_value,
    model_in_force,
    rests_on_one_flow,
    uses_growth,
    uses_multiple,
    value_inputs,
    what_it_assumes,
)

R_RANGE, G_RANGE, MULTIPLE_RANGE = 0.01, 0.005, 1.0
RANGE_NOTE = (
    f"Each bar moves r by ±{display.points(R_RANGE)} and g by ±{display.points(G_RANGE)}"
    f" (an exit multiple by ±{display.exact(MULTIPLE_RANGE)}×)."
)
_AMOUNT_STEP = 0.1  # A share of the amount.


class Swing(NamedTuple):
    input: str
    step: str
    down: float  # The value with the input lowered: infinite at the pole, NaN if otherwise impossible.
    up: float
    low: float
    high: float
    name: str


class Range(NamedTuple):
    method: str
    assumes: str
    low: float
    value: float
    high: float  # Infinite where the range reaches the pole.


def tornado(a: Assumptions) -> list[Swing]:
    """Each input that moves the value, with the largest effect first."""
    base = headline_value(a)
    swings = []
    for name in sorted(value_inputs(a), key=lambda name: (is_scaled(name), name in BRIDGE)):
        step = FIELDS[name].swing or _AMOUNT_STEP
        down, up = (_value_with(a, name, shifted(a, name, shift)) for shift in (-step, step))
        reached = [base, *(value for value in (down, up) if not math.isnan(value))]
        low, high = min(reached), max(reached)
        if high - low > abs(base) * 1e-12:
            swings.append(Swing(label(a, name), _step_words(name), down, up, low, high, name))
    return sorted(swings, key=lambda swing: float(f"{swing.low - swing.high:.9g}"))


def foremost(swings: list[Swing]) -> list[Swing]:
    """The largest swing, and those that tie with it."""
    return [swing for swing in swings if math.isclose(swing.high - swing.low, swings[0].high - swings[0].low)]


def heatmap_inputs(a: Assumptions) -> list[str]:
    """The inputs that move the value and can be an axis, with the largest effect first."""
    return [axis_name(swing.name) for swing in tornado(a) if axis_name(swing.name) in axis_inputs(a)]


def football_field(a: Assumptions) -> list[Range]:
    """The range of value by each method whose inputs are there, the chosen one first."""
    methods = {}
    if forecast_kind(a).STARTS_FROM_ONE_FLOW or rests_on_one_flow(a):
        methods[MODELS["gordon"]] = by_model(a, "gordon")
    for terminal, words in FIELDS["terminal"].choices.items():
        if terminal in ("growth", "multiple", a.terminal):
            # Only the method that the Two-stage page shows may go by its name.
            name = MODELS["two_stage"] if terminal == a.terminal == "growth" else words
            methods[name] = changed(a, terminal=terminal, model="two_stage")

    def is_other(case: Assumptions) -> bool:
        return (case.model, case.terminal) != (model_in_force(a), a.terminal)

    ordered = sorted(methods.items(), key=lambda method: is_other(method[1]))
    return [found for method in ordered if (found := if_possible(_range, *method))]


def _range(name: str, a: Assumptions) -> Range:
    value, signs = headline_value(a), np.array([-1.0, 0.0, 1.0])
    levels = {"r": need(a, "r") + R_RANGE * signs[:, None]}
    for other, width, is_used in (
        ("g", G_RANGE, uses_growth(a)),
        ("multiple", MULTIPLE_RANGE, uses_multiple(a)),
    ):
        if is_used:
            levels[other] = need(a, other) + width * signs
    there = moved(a, **levels)
    values, at_pole = headline_value(there), not np.all(has_finite_value(spread(there)))
    high = math.inf if at_pole else float(np.nanmax(values))
    return Range(name, what_it_assumes(a), float(np.nanmin(values)), value, high)


def _value_with(a: Assumptions, name: str, level: Any) -> float:
    there = moved(a, **{name: level})
    if (value := if_possible(headline_value, there)) is not None:
        return float(value)
    room = if_possible(spread, there)
    return math.inf if room is not None and not has_finite_value(room) else math.nan


def _step_words(name: str) -> str:
    if is_scaled(name):
        return f"±{display.rate(_AMOUNT_STEP)}"
    if FIELDS[name].kind == "rate":
        return f"±{display.points(FIELDS[name].swing)}"
    return "±1×" if name == "multiple" else "±1 year"
