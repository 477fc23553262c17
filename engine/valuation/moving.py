"""The one way to move an input, together with all that depends on it.

Grids, solvers, tornadoes and simulations value what `moved` gives, and every "use this" action keeps what
`adopted` gives. So a figure shown for a change is the figure after it.
"""

import math
from typing import Any

import numpy as np

from engine.display import in_a_sentence
from engine.errors import ValuationError, if_possible
from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard, Numbers, quietly
from engine.inputs.assumptions import Assumptions, changed, label, need, usable
from engine.inputs.declaration import FIELDS, FLOW_TOTAL
from engine.inputs.fields import tidy
from engine.valuation.forecasts import forecast_kind
from engine.valuation.forecasts.kind import Changes
from engine.valuation.values import (
    forecast,
    has_forecast,
    model_in_force,
    stable_rate_name,
)


def level(a: Assumptions, name: str) -> Any:
    """Where something that can be moved stands now."""
    if name != FLOW_TOTAL:
        return need(a, name)
    if total := math.fsum(need(a, "flows")):
        return total
    raise ValuationError("The flows add up to zero, so they cannot be scaled. Check the forecast.")


def title(a: Assumptions, name: str) -> str:
    return FIELDS["down"].choices[name] if name == FLOW_TOTAL else label(a, name)


def is_scaled(name: str) -> bool:
    """An amount moves by a share of itself. Rates, years and multiples move by a difference."""
    return not FIELDS[name].swing


def shifted(a: Assumptions, name: str, shift: Numbers) -> Any:
    """An input's level after a shift, to be given to `moved`."""
    now = need(a, name)
    if FIELDS[name].item:
        return tuple(each * (1 + shift) for each in now)
    return now * (1 + shift) if is_scaled(name) else now + shift


def moved(a: Assumptions, **targets: Numbers) -> Assumptions:
    """The assumptions at new levels, which may be arrays. The model stays, and no target follows another.

    >>> there = moved(Assumptions.from_query("r=8&stable_r=9"), r=0.10)
    >>> round(there.stable_r, 4)
    0.11
    """
    return changed(a, **_changes(a, targets), model=model_in_force(a))


def adopted(a: Assumptions, **targets: float) -> Assumptions:
    """`moved`, in figures fit to keep. A built r that stays where it is stays built."""
    changes = {name: value for name, value in _changes(a, targets).items() if value != getattr(a, name)}
    kept = changed(a, **{name: _tidied(name, value) for name, value in changes.items()})
    if "r" in targets and "r" not in changes and kept.r != a.r:  # One of its parts has moved.
        kept = changed(kept, r=a.r)
    return kept if model_in_force(kept) == model_in_force(a) else changed(kept, model=model_in_force(a))


def typed(a: Assumptions, **changes: Any) -> Assumptions:
    """These fields alone. A forecast typed back to its default figures is still the user's own."""
    after = changed(a, **changes)
    drops_forecast = after.model is None and has_forecast(a) and not has_forecast(after)
    return changed(after, model="two_stage") if drops_forecast else after


def what_followed(before: Assumptions, after: Assumptions, *targets: str) -> str:
    """Sentences on what changed besides the targets, if anything did."""
    sentences = []
    for name, field in FIELDS.items():
        old, new = getattr(before, name), getattr(after, name)
        if name in targets or (name == "flows" and FLOW_TOTAL in targets) or old == new or name == "model":
            continue
        if name == "rate_method":
            sentences.append("r is now typed instead of built.")
        elif field.item:
            sentences.append(f"The {label(after, name).lower()} moved too.")
        else:
            old, new = (field.show(float(f"{each:.6g}")) for each in (old, new))
            sentences.append(f"The {in_a_sentence(label(after, name))} moved too, from {old} to {new}.")
    return " ".join(sentences)


@quietly
def _changes(a: Assumptions, targets: dict[str, Numbers]) -> dict[str, Any]:
    changes = dict(targets)
    if FLOW_TOTAL in changes:
        scale = changes.pop(FLOW_TOTAL) / level(a, FLOW_TOTAL)
        scale = np.where(scale > 0, scale, np.nan)[()]  # At zero or less, the forecast's shape would be lost.
        changes["flows"] = tuple(flow * scale for flow in a.flows)
    followers = _with_the_rate(a, changes["r"]) if "r" in changes and a.r is not None else {}
    followers |= if_possible(_with_the_forecast, a, changes) or {}
    return followers | changes


def _with_the_rate(a: Assumptions, r: Numbers) -> dict[str, Any]:
    """Every other discount rate keeps its distance from r."""
    shift, name = r - a.r, stable_rate_name(a)
    followers = {} if getattr(a, name) is None else {name: getattr(a, name) + shift}
    if a.rates and FIELDS["rates"].used_when(a):
        followers["rates"] = tuple(None if rate is None else rate + shift for rate in a.rates)
    return followers


def _with_the_forecast(a: Assumptions, changes: Changes) -> dict[str, Any]:
    """The typed figures of the forecast's end keep their ratios to its last profit and flow."""
    kind = forecast_kind(a)
    shaping = {name: changes[name] for name in ("g", *kind.INPUTS) if name in changes}
    shaping.pop(kind.STABLE_RATE, None)
    figures = {name: value for name in ("metric", "nopat", "terminal_flow") if (value := usable(a, name))}
    if not shaping or (not figures and shaping.keys().isdisjoint(kind.LEADING_INPUTS)):
        return {}

    def after(these: Changes) -> Forecast:
        return forecast(Guard(), changed(a, **these, model=model_in_force(a)))

    following = kind.following(a, shaping, after)
    followers = dict(following.inputs)
    for name, value in figures.items():
        ratio = following.flow if name == "terminal_flow" else following.profit
        if np.ndim(ratio) or not math.isclose(ratio, 1, rel_tol=1e-13):
            followers[name] = value * ratio
    return followers


def _tidied(name: str, value: Any) -> Any:
    field = FIELDS[name]

    def one(number: Any) -> Any:
        if number is None or field.kind == "whole":
            return number
        return tidy(round(float(number), 14) + 0.0 if (field.item or field).kind == "rate" else number)

    return tuple(map(one, value)) if field.item else one(value)
