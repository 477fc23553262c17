"""Why the engine has no result, in its own words."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from engine.errors import ValuationError
from engine.formulas.guard import Numbers, quietly

_OUT_OF_REACH = "The result is too large or too small to compute."
_AFTER_AN_EDIT = "Check the inputs on Assumptions, and that g is below the rate."


class Outcome(NamedTuple):
    value: float | None
    reason: str = ""


@quietly
def why_not(calculate: Callable[..., object], *args: Any) -> str:
    """The engine's objection to a calculation, or "" where it has none."""
    try:
        calculate(*args)
    except (ValuationError, ArithmeticError) as error:
        return _in_words(error)
    return ""


@quietly
def attempt(calculate: Callable[..., Numbers], *args: Any) -> Outcome:
    """A figure that is fixed at export, or why there is none."""
    try:
        value = float(calculate(*args))
    except (ValuationError, ArithmeticError) as error:
        return Outcome(None, _in_words(error))
    return Outcome(value) if math.isfinite(value) else Outcome(None, _OUT_OF_REACH)


def _in_words(error: Exception) -> str:
    return str(error) if isinstance(error, ValuationError) else _OUT_OF_REACH


def explanation(reason: str) -> str:
    """The engine's reason quotes the exported inputs, and says so, since they may have been edited."""
    return f"When exported: {reason}" if reason else _AFTER_AN_EDIT
