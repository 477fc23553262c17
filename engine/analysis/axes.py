"""The two inputs of a heatmap, and the levels that each one takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine import display
from engine.errors import ValuationError
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import DEFAULTS, Assumptions, need, optional
from engine.inputs.declaration import FIELDS, FLOW_TOTAL
from engine.valuation.equity import amount_label
from engine.valuation.forecasts import forecast_kind
from engine.valuation.moving import level, moved, title
from engine.valuation.values import headline_value, terminal, valuation, value_inputs

AMOUNTS = ("price", "target_value", FLOW_TOTAL)  # Their steps are shares of the centre.
STEP_FIELDS = {"r": "r_step", "g": "g_step", "multiple": "multiple_step"} | dict.fromkeys(
    AMOUNTS, "price_step"
)
_ROUND_STEPS = (1, 2, 2.5, 5, 10)
_AMOUNT_STEP = 0.05  # The share of an amount that its round step is nearest to.


@dataclass(frozen=True)
class Axis:
    name: str
    title: str
    values: Numbers
    labels: Sequence[str]
    own: float  # Where the user's own input is, in cells. After a drag it may lie between two.


def axis_name(name: str) -> str:
    """Yearly flows move together, by their sum."""
    return FLOW_TOTAL if name == "flows" else name


def axis_inputs(a: Assumptions) -> list[str]:
    """The rates, amounts and multiples that the value rests on."""
    return [name for name in map(axis_name, value_inputs(a)) if name in FIELDS["down"].choices]


def heatmap_pair(a: Assumptions) -> tuple[str, str]:
    """The inputs of the rows and the columns. A choice that this value does not rest on gives way."""
    usual = axis_name(next(iter(terminal(a).INPUTS), forecast_kind(a).MAIN_INPUT))
    if (a.down, a.across) == (DEFAULTS.down, DEFAULTS.across):
        return a.down, usual
    possible = axis_inputs(a)
    down = a.down if a.down in possible else "r"
    across = a.across if a.across in possible else usual
    if across == down:
        across = "r" if down == usual else usual
    return down, across


def with_pair(down: str, across: str) -> dict[str, object]:
    """The settings for a heatmap over these two inputs, each at its usual step."""
    return {"down": down, "across": across, "down_step": None, "across_step": None}


def step_field(a: Assumptions, name: str) -> str:
    """The setting that holds an input's step."""
    # Links with r down and a dividend's high growth across keep that step in g_step.
    if name == "high_growth" and a.down == "r" and forecast_kind(a).STARTS_FROM_ONE_FLOW:
        return "g_step"
    return STEP_FIELDS.get(name, "down_step" if name == a.down else "across_step")


def over(a: Assumptions, rows: Axis, columns: Axis) -> Assumptions:
    return moved(a, **{rows.name: rows.values[:, None], columns.name: columns.values[None, :]})


def axis(a: Assumptions, name: str, centre: Assumptions | None = None, parts: int = 1) -> Axis:
    """`parts` divides each step, for the points between the cells."""
    middle, size, width = _level(centre or a, name), need(a, "grid_size"), step(centre or a, name)
    offsets = np.arange((size - 1) * parts + 1) / parts - size // 2
    if name in AMOUNTS:
        values, width = middle * (1 + offsets * width), middle * width
    else:
        values = np.round(middle + offsets * width, 14) + 0.0
    values[size // 2 * parts] = middle
    own = round((size // 2 + (_level(a, name) - middle) / width) * parts, 6) if centre else size // 2 * parts
    return Axis(name, _title(a, name), values, _labels(name, values), own)


def is_rate(name: str) -> bool:
    return name in FIELDS and FIELDS[name].kind == "rate"


def step(a: Assumptions, name: str) -> float:
    setting = step_field(a, name)
    if setting in STEP_FIELDS.values():
        return float(need(a, setting))
    if name in (a.down, a.across) and (typed := optional(a, setting)):
        return float(typed / 100 if is_rate(name) else typed)
    # An amount of zero, such as no debt, takes its scale from the value.
    return FIELDS[name].swing or round_step(_AMOUNT_STEP * abs(need(a, name) or valuation(a).value or 1))


def round_step(size: float) -> float:
    """The nearest of 1, 2, 2.5 and 5, times a power of ten.

    >>> round_step(28739), round_step(0.075)
    (25000.0, 0.1)
    """
    power = 10.0 ** math.floor(math.log10(size))
    return power * min(_ROUND_STEPS, key=lambda each: abs(math.log(each * power / size)))


def _title(a: Assumptions, name: str) -> str:
    is_amount = name not in AMOUNTS and FIELDS[name].unit == "amount"
    return amount_label(a, title(a, name)) if is_amount else title(a, name)


def _level(a: Assumptions, name: str) -> float:
    """With no price, the prices centre on the user's own value."""
    if name != "price" or optional(a, name) is not None:
        return float(level(a, name))
    if (value := headline_value(a)) <= 0:
        raise ValuationError("There is no price, and no positive value to stand in for it. Enter a price.")
    return float(value)


def _labels(name: str, values: Numbers) -> list[str]:
    """The fewest decimals that tell the values apart, so that the axis reads evenly."""
    if name in AMOUNTS:
        return [display.short_money(value, below=1e5) for value in values]
    shown, suffix = (values * 100, "%") if is_rate(name) else (values, "×" if name == "multiple" else "")
    fewest = 1 if suffix else 0
    decimals = fewest if np.abs(np.round(shown, fewest) - shown).max() < 1e-9 else 2
    while decimals < 8 and len(set(display.rounded(shown, decimals))) < len(shown):
        decimals += 1
    return [f"{value:,.{decimals}f}{suffix}" for value in display.rounded(shown, decimals)]
