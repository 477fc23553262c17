"""What the value depends on: each input moved by a step, and each method's range."""

import math
from typing import Any, NamedTuple

import numpy as np

from engine import display
from engine.errors import if_possible
from engine.formulas.guard import has_finite_value
from engine.inputs.assumptions import FIELDS, Assumptions, changed, label, need, usable
from engine.valuation.values import capitalising_rate, headline_value, uses_growth

R_RANGE, G_RANGE, MULTIPLE_RANGE = 0.01, 0.005, 1.0
RANGE_NOTE = (
    f"Each bar moves r by ±{display.points(R_RANGE)} and g by ±{display.points(G_RANGE)}"
    f" (an exit multiple by ±{display.exact(MULTIPLE_RANGE)}×)."
)
_SCALE_STEP = 0.1
_STEPS = {
    **dict.fromkeys(("r", "g", "stable_r"), 0.005),
    **dict.fromkeys(("high_growth", "ronic"), 0.02),
    **dict.fromkeys(("payout", "stable_payout"), 0.05),
    **dict.fromkeys(("years", "fade_years", "multiple"), 1),
}
_SCALED = ("flow", "flows", "metric", "nopat", "debt", "cash", "other_claims", "shares")


class Swing(NamedTuple):
    input: str
    step: str
    down: float  # The value with the input lowered: infinite at the pole, NaN if otherwise impossible.
    up: float
    low: float
    high: float


class Range(NamedTuple):
    method: str
    low: float
    value: float
    high: float  # Infinite where the range reaches the pole.


def tornado(a: Assumptions, model: str) -> list[Swing]:
    """Each input that moves the value, with the largest effect first."""
    base = headline_value(a, model)
    swings = []
    for name in (*_STEPS, *_SCALED):
        if not _moves(a, model, name):
            continue
        down, up = (_value_with(a, model, name, _moved(a, name, sign)) for sign in (-1, 1))
        reached = [base, *(value for value in (down, up) if not math.isnan(value))]
        low, high = min(reached), max(reached)
        if high - low > abs(base) * 1e-12:
            swings.append(Swing(label(a, name), _step_words(name), down, up, low, high))
    return sorted(swings, key=lambda swing: swing.low - swing.high)


def football_field(a: Assumptions) -> list[Range]:
    """The range of value by each method whose inputs are there."""
    methods = [("Gordon", a, "gordon")]
    for terminal, words in FIELDS["terminal"].choices.items():
        name = "Two-stage" if terminal == "growth" else words
        if terminal == "growth" or usable(a, "multiple" if terminal == "multiple" else "nopat"):
            methods.append(
                (name, a if terminal == a.terminal else changed(a, terminal=terminal), "two_stage")
            )
    return [found for method in methods if (found := if_possible(_range, *method))]


def _range(name: str, a: Assumptions, model: str) -> Range:
    value = headline_value(a, model)
    other, width = ("g", G_RANGE) if uses_growth(a, model) else ("multiple", MULTIPLE_RANGE)
    signs = np.array([-1.0, 0.0, 1.0])
    vary = {"r": need(a, "r") + R_RANGE * signs[:, None], other: need(a, other) + width * signs}
    values = headline_value(a, model, **vary)
    at_pole = other == "g" and not has_finite_value(capitalising_rate(a, model, **vary) - vary["g"]).all()
    return Range(name, float(np.nanmin(values)), value, math.inf if at_pole else float(np.nanmax(values)))


def _moves(a: Assumptions, model: str, name: str) -> bool:
    if model == "gordon" and name in ("r", "g", "flow"):
        return True
    if model == "gordon" and name not in ("debt", "cash", "other_claims", "shares"):
        return False
    return usable(a, name) is not None and (name != "fade_years" or bool(a.fade_years))


def _moved(a: Assumptions, name: str, sign: int) -> Any:
    value = getattr(a, name)
    if name in _STEPS:
        return value + sign * _STEPS[name]
    scale = 1 + sign * _SCALE_STEP
    return tuple(flow * scale for flow in value) if name == "flows" else value * scale


def _value_with(a: Assumptions, model: str, name: str, moved: Any) -> float:
    vary = {"r": moved} if name == "r" else {}
    case = a if vary else changed(a, **{name: moved})
    if (value := if_possible(headline_value, case, model, **vary)) is not None:
        return float(value)
    rate = if_possible(capitalising_rate, case, model, **vary)
    at_pole = uses_growth(a, model) and rate is not None and not has_finite_value(rate - case.g)
    return math.inf if at_pole else math.nan


def _step_words(name: str) -> str:
    if name in _SCALED:
        return f"±{display.rate(_SCALE_STEP)}"
    if FIELDS[name].kind == "rate":
        return f"±{display.points(_STEPS[name])}"
    return "±1×" if name == "multiple" else "±1 year"
