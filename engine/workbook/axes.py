"""The axes of the grids, which stay centred on the inputs."""

from typing import NamedTuple

from engine.analysis.grids import AMOUNTS, STEP_FIELDS
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.moving import FLOW_TOTAL, title
from engine.valuation.values import model_in_force
from engine.workbook.guards import NO_RESULT, check_name, checked, input_name, only_if
from engine.workbook.shape import forecast_years
from engine.workbook.styles import NumberKind


class LiveAxis(NamedTuple):
    title: str
    kind: NumberKind
    formulas: list[str]


def live_axis(a: Assumptions, name: str) -> LiveAxis:
    size = need(a, "grid_size")
    if name == FLOW_TOTAL and not forecast_years(a):
        return LiveAxis(title(a, name), "money", [NO_RESULT] * size)
    offsets = range(-(size // 2), size - size // 2)
    kind: NumberKind = "times" if name == "multiple" else "typed_percent"
    if name in AMOUNTS:
        kind, formulas = "money", [_scaled(a, name, offset) for offset in offsets]
    else:
        formulas = [_stepped(name, offset) for offset in offsets]
    return LiveAxis(title(a, name), kind, formulas)


def _stepped(name: str, offset: int) -> str:
    centre, step = input_name(name), STEP_FIELDS[name]
    if not offset:
        return checked(centre, check_name(step))
    return checked(f"ROUND({centre}{offset:+}*{step},14)")  # Rounded, so that a rate of zero is exactly zero.


def _scaled(a: Assumptions, name: str, offset: int) -> str:
    scale = f"(1{offset:+}*price_step)"
    if name == FLOW_TOTAL:
        return checked(f"SUM(flows)*{scale}", "SUM(flows)<>0")
    if name != "price":
        return checked(f"{name}*{scale}")
    own = f"{model_in_force(a)}_per_share"
    around_own_value = only_if(f"{own}*{scale}", check_name("price_step"), f"{own}>0")
    return f"IF(ISBLANK(price),{around_own_value},{checked(f'price*{scale}')})"
