"""The inputs of the live grids, and their axes, which stay centred on those inputs."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.analysis.axes import AMOUNTS, STEP_FIELDS, axis, heatmap_pair, is_rate, step_field
from engine.analysis.grids import implied
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed, need
from engine.inputs.declaration import FIELDS, FLOW_TOTAL
from engine.inputs.fields import tidy
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.moving import title
from engine.valuation.values import model_in_force
from engine.workbook.forecasts.kind import Solution
from engine.workbook.guards import NO_RESULT, check_name, checked, input_name, only_if
from engine.workbook.shape import forecast_years, solution
from engine.workbook.styles import NumberKind


class AxisCells(NamedTuple):
    title: str
    kind: NumberKind
    cells: Sequence[str | float]  # Formulas, or numbers fixed at export.


def live_cases(a: Assumptions) -> list[Assumptions]:
    """Each model with a pair that formulas can follow: r, and the terminal value's input or high growth."""
    across = "high_growth" if a.across == "high_growth" else "terminal"
    return [
        changed(a, model="gordon", show="value", down="r", across="terminal"),
        changed(a, model="two_stage", show="value", down="r", across=across),
    ]


def column_input(a: Assumptions) -> str:
    return heatmap_pair(a)[1]


def has_live_implied_grid(a: Assumptions) -> bool:
    return implied(a).input != "g" or solution(a) is not Solution.FIXED


def live_steps(a: Assumptions) -> set[str]:
    """The settings that hold the steps of the live grids' columns."""
    steps = {step_field(case, column_input(case)) for case in live_cases(a)}
    return steps | {STEP_FIELDS[TARGET_INPUTS[a.target]]} if has_live_implied_grid(a) else steps


def axis_kind(name: str) -> NumberKind:
    if is_rate(name):
        return "typed_percent"
    return "times" if name == "multiple" else "money"


def live_axis(a: Assumptions, name: str) -> AxisCells:
    size = need(a, "grid_size")
    offsets = range(-(size // 2), size - size // 2)
    if name in AMOUNTS:
        formulas = [_scaled(a, name, offset) for offset in offsets]
    else:
        step = _step(a, name)
        formulas = [_stepped(name, step, offset) for offset in offsets]
    return AxisCells(title(a, name), axis_kind(name), formulas)


def _step(a: Assumptions, name: str) -> str:
    """The name of its cell, or the step itself where the input has no setting of its own."""
    if (setting := step_field(a, name)) in STEP_FIELDS.values():
        return setting
    found = if_possible(axis, a, name)
    return str(tidy(found.values[1] - found.values[0]) if found else FIELDS[name].swing)


def _stepped(name: str, step: str, offset: int) -> str:
    centre = input_name(name)
    if not offset:
        return checked(centre, f"{step}>0")
    return checked(f"ROUND({centre}{offset:+}*{step},14)")  # Rounded, so that a rate of zero is exactly zero.


def _scaled(a: Assumptions, name: str, offset: int) -> str:
    scale = f"(1{offset:+}*price_step)"
    if name == FLOW_TOTAL:
        return checked(f"SUM(flows)*{scale}", "SUM(flows)<>0") if forecast_years(a) else NO_RESULT
    if name != "price":
        return checked(f"{name}*{scale}")
    own = f"{model_in_force(a)}_per_share"
    around_own_value = only_if(f"{own}*{scale}", check_name("price_step"), f"{own}>0")
    return f"IF(ISBLANK(price),{around_own_value},{checked(f'price*{scale}')})"
