"""The axes of the grids, which stay centred on the inputs."""

from typing import NamedTuple

from engine.analysis.grids import axis
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, changed, label, need, optional
from engine.workbook.cached import attempt, value_per_share
from engine.workbook.guards import check_name, checked, input_name, only_if
from engine.workbook.styles import NumberKind


class LiveAxis(NamedTuple):
    title: str
    kind: NumberKind
    formulas: list[str]
    values: list[float | None]


def live_axis(a: Assumptions, name: str) -> LiveAxis:
    size = need(a, "grid_size")
    offsets = range(-(size // 2), size - size // 2)
    kind: NumberKind = "times" if name == "multiple" else "typed_percent"
    if name in ("price", "target_value"):
        kind, formulas = "money", [_scaled(a, name, offset) for offset in offsets]
    else:
        formulas = [_stepped(name, offset) for offset in offsets]

    def value(at: int) -> float | None:
        return attempt(lambda: axis(changed(a, price=_centre(a, name) or a.price), name).values[at]).value

    return LiveAxis(label(a, name), kind, formulas, [value(at) for at in range(size)])


def _stepped(name: str, offset: int) -> str:
    centre, step = input_name(name), f"{name}_step"
    if not offset:
        return checked(centre, check_name(step))
    return checked(f"ROUND({centre}{offset:+}*{step},14)")  # Rounded, so that a rate of zero is exactly zero.


def _scaled(a: Assumptions, name: str, offset: int) -> str:
    scale = f"(1{offset:+}*price_step)"
    if name != "price":
        return checked(f"{name}*{scale}")
    own = f"{_model(a)}_per_share"
    around_own_value = only_if(f"{own}*{scale}", check_name("price_step"), f"{own}>0")
    return f"IF(ISBLANK(price),{around_own_value},{checked(f'price*{scale}')})"


def _centre(a: Assumptions, name: str) -> float | None:
    """With no price, the prices centre on the user's own value."""
    if name != "price" or optional(a, name) is not None:
        return None
    if (value := value_per_share(a, _model(a))) <= 0:
        raise ValuationError("There is no price, and no positive value to stand in for it.")
    return value


def _model(a: Assumptions) -> str:
    return "two_stage" if a.forecast == "own" else "gordon"
