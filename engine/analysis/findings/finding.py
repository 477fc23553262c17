"""A finding, and the phrases that findings share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.valuation.equity import headline_format
from engine.valuation.moving import moved
from engine.valuation.values import MODELS, headline_value, model_in_force


@dataclass(frozen=True)
class Finding:
    code: str
    severity: Literal["warning", "note"]
    message: str
    correction: Mapping[str, float] = field(default_factory=dict, compare=False)


def money(a: Assumptions, value: float) -> str:
    """A headline value, or the price beside it."""
    return headline_format(a)(value)


def value_at(a: Assumptions, yardstick: str, **levels: float) -> str:
    """The close of a sentence: the value if an input stood at its yardstick."""
    there, here = if_possible(headline_value, moved(a, **levels)), if_possible(headline_value, a)
    if there is None:
        return "."
    instead = "" if here is None else f" instead of {money(a, here)}"
    return f"; at {yardstick} the {MODELS[model_in_force(a)]} value is {money(a, there)}{instead}."
