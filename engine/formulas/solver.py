"""Finding the input at which a model gives a target value."""

import dataclasses
import inspect
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from engine.display import exact, money, percent
from engine.errors import ValuationError, if_possible
from engine.formulas.discounting import Valuation
from engine.formulas.guard import MAX_YEARS, MIN_SPREAD, Guard, Numbers, quietly
from engine.formulas.implied import implied_growth, implied_return
from engine.formulas.models import gordon, h_model
from engine.formulas.terminal import ExitMultiple, Perpetuity, ValueDriver

_TINY = 1e-9
_MAX_HIGH_GROWTH = 10.0
_AMOUNTS = {"d0", "d1", "payout", "stable_payout", "multiple", "metric", "nopat"}
_WORDS = {
    "r": "discount rate",
    "stable_r": "stable discount rate",
    "g": "terminal growth",
    "high_growth": "high growth",
}
_RATE_WORDS = _WORDS | {"margin": "operating margin", "target_margin": "target margin"}
_HALVINGS = 40  # Enough to place the edge of the valid range within a trillionth of the scan's step.
# Where to look for a crossing, as shares of the range: dense at both ends, where the poles lie.
_SCAN = (1 - np.cos(np.linspace(0, np.pi, 33))) / 2


class Search(NamedTuple):
    name: str
    low: Numbers
    high: Numbers


@quietly
def solve(model: Callable[..., Valuation], *, unknown: str, value: Numbers, **known: Any) -> Numbers:
    """The `unknown` input at which `model` gives `value`, with the `known` inputs held fixed.

    For `dcf`, the unknown may be a field of the terminal value, such as "g" or "multiple"; the figure
    given for that field is ignored. No solution, or more than one, is an error (NaN in an array).

    >>> from engine import two_stage
    >>> r = solve(two_stage, unknown="r", value=1257.64, d0=53.96, high_growth=0.0695, years=5, g=0.0329)
    >>> round(r, 4)
    0.0849
    """
    terminal = known.get("terminal")
    in_terminal = isinstance(terminal, Perpetuity | ExitMultiple | ValueDriver) and hasattr(terminal, unknown)
    if unknown in known:
        raise ValuationError(f"{unknown} is the unknown, so leave it out of the known inputs.")
    try:
        inspect.signature(model).bind(**known, **({} if in_terminal else {unknown: None}))
    except TypeError as error:
        raise ValuationError(f"These inputs do not fit the model: {error}.") from None
    if model is gordon and unknown in ("g", "r"):
        return (implied_growth if unknown == "g" else implied_return)(value=value, **known)

    def value_at(guess: Numbers) -> Numbers:
        if in_terminal:
            changed = dataclasses.replace(known["terminal"], **{unknown: guess})
            return model(**known | {"terminal": changed}).value
        return model(**known, **{unknown: guess}).value

    if unknown == "fade_years" and model is h_model:
        return find_input(value_at, value, Search(unknown, 0.0, MAX_YEARS))
    return find_input(value_at, value, _search_for(unknown, known))


def rate_search(unknown: str, *, floor: Numbers = None, ceiling: Numbers = None) -> Search:
    """The valid range of a rate. `floor` is the g that a discount rate must exceed; `ceiling` caps g."""
    if unknown == "high_growth":
        return Search(unknown, -1 + _TINY, _MAX_HIGH_GROWTH)
    if unknown == "g":
        return Search(unknown, -1 + _TINY, ceiling - MIN_SPREAD)
    return Search(unknown, _TINY if floor is None else np.maximum(floor + MIN_SPREAD, _TINY), 1.0)


def _search_for(unknown: str, known: dict[str, Any]) -> Search:
    def given(name: str) -> Numbers:
        found = known.get(name, getattr(known.get("terminal"), name, None))
        return None if found is None else Guard().number(found, name)

    if unknown in _AMOUNTS:
        return Search(unknown, 1e-18, 1e18)
    if unknown == "g":
        ceiling = given("r") if given("stable_r") is None else given("stable_r")
        if given("ronic") is not None:
            ceiling = np.minimum(ceiling, given("ronic"))
        return rate_search(unknown, ceiling=Guard().number(ceiling, "The discount rate r"))
    if unknown == "ronic":
        return Search(unknown, np.maximum(given("g"), 0) + _TINY, 1e6)
    if unknown in _WORDS:
        capitalises = unknown == "stable_r" or given("stable_r") is None
        return rate_search(unknown, floor=given("g") if capitalises else None)
    raise ValuationError(f"Cannot solve for {unknown}. Choose a rate or an amount.")


@quietly
def find_input(value_at: Callable[[Numbers], Numbers], target: Numbers, search: Search) -> Numbers:
    """Scan the range for the one place where `value_at` crosses `target`, then close in on it."""
    guard = Guard()
    target = guard.number(target, "The target value")
    middle = (search.low + search.high) / 2
    sample: Numbers = if_possible(value_at, middle)  # Only scalars raise, and None has their shape.
    shape = np.broadcast_shapes(np.shape(sample), guard.shape)

    steps = _SCAN.reshape(-1, *[1] * len(shape))
    guesses = np.clip(search.low + (search.high - search.low) * steps, search.low, search.high)
    values = np.broadcast_to(value_at(guesses), (len(_SCAN), *shape))
    guesses = np.broadcast_to(guesses, values.shape)
    if not np.isfinite(values).any():
        value_at(middle)  # With scalars, this raises for a bad known input.
    crossings = _crossings(values, target)
    if _may_cross_at_an_edge(values, crossings):
        guesses = np.clip(guesses, *(_edge(value_at, guesses[::way], values[::way]) for way in (1, -1)))
        values = np.broadcast_to(value_at(guesses), values.shape)
        crossings = _crossings(values, target)
    first = np.expand_dims(crossings.argmax(axis=0), 0)
    low, high = (np.take_along_axis(guesses, at, axis=0)[0] for at in (first, first + 1))
    unique = crossings.sum(axis=0) == 1

    if shape:
        return np.where(unique, _close_in_together(lambda x: value_at(x) - target, low, high), np.nan)
    guard.require(unique, lambda: _why_unsolved(search, target, values, int(crossings.sum())))
    guard.result(target)

    from scipy.optimize import brentq

    return float(brentq(lambda x: value_at(x) - target, low, high, xtol=1e-16, maxiter=500))


def _crossings(values: Numbers, target: Numbers) -> Numbers:
    """Whether the target lies between each value and the next."""
    above = values > target
    crossings = (above[1:] != above[:-1]) & np.isfinite(values[1:] + values[:-1])
    # A target that lies exactly at the end of the range is met without being crossed.
    crossings[0] |= values[0] == target
    crossings[-1] |= values[-1] == target
    return crossings


def _may_cross_at_an_edge(values: Numbers, crossings: Numbers) -> bool:
    """Values may end inside the range, as at a margin too low for a positive flow."""
    has_value = np.isfinite(values)
    ends_early = has_value.any(axis=0) & ~(has_value[0] & has_value[-1])
    return bool((ends_early & ~crossings.any(axis=0)).any())


def _edge(value_at: Callable[[Numbers], Numbers], guesses: Numbers, values: Numbers) -> Numbers:
    """The first level that has a value, found by halving the step that leads to the first such guess."""
    first = np.isfinite(values).argmax(axis=0, keepdims=True)
    inside, outside = (np.take_along_axis(guesses, at, axis=0) for at in (first, np.maximum(first - 1, 0)))
    for _ in range(_HALVINGS if first.any() else 0):
        middle = (inside + outside) / 2
        has_value = np.isfinite(value_at(middle))
        inside, outside = np.where(has_value, middle, inside), np.where(has_value, outside, middle)
    return inside


def _close_in_together(gap: Callable[[Numbers], Numbers], low: Numbers, high: Numbers) -> Numbers:
    from scipy.optimize.elementwise import find_root

    guesses = np.array(low)

    # SciPy passes only the cells that are still open, while the model expects them all.
    def open_gaps(guess: Numbers, cells: Numbers) -> Numbers:
        cells = cells.astype(int)
        guesses.flat[cells] = guess
        return gap(guesses).flat[cells]

    found: Any = find_root(open_gaps, (low.ravel(), high.ravel()), args=(np.arange(low.size),))
    return np.where(found.success, found.x, np.nan).reshape(low.shape)


def _why_unsolved(search: Search, target: float, values: Numbers, crossings: int) -> str:
    name = _RATE_WORDS.get(search.name, search.name)
    lowest, highest = np.nanmin(values), np.nanmax(values)
    if np.isclose(lowest, highest, rtol=1e-9, atol=0):
        return f"The value does not depend on the {name} here, so there is nothing to solve. Choose another."
    if crossings:
        why = (
            "growth adds value in some years and costs it in others"
            if search.name in ("g", "high_growth")
            else "the flows change sign"
        )
        return (
            f"More than one {name} gives a value of {money(target)}, because {why}. "
            "Read the rates off a grid instead."
        )
    show = percent if search.name in _RATE_WORDS else exact
    limit = f"below {money(lowest)}" if target < lowest else f"above {money(highest)}"
    return (
        f"No {name} from {show(search.low)} to {show(search.high)} gives a value of {money(target)}: "
        f"the value never goes {limit}. Check the target and its units, or solve for another input."
    )
