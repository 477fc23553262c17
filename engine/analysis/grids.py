"""The grids behind the heatmaps: one figure over two inputs, around the user's own."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from engine import display
from engine.analysis.axes import Axis, axis, heatmap_pair, over
from engine.errors import if_possible
from engine.formulas.guard import Numbers, has_finite_value, quietly
from engine.inputs.assumptions import Assumptions, changed, need
from engine.valuation.break_evens import TARGET_INPUTS, as_perpetuity, break_even, growth_implied_by_target
from engine.valuation.equity import headline_label, market_price, upside
from engine.valuation.moving import moved
from engine.valuation.values import (
    by_model,
    capitalising_rate,
    headline_value,
    rests_on_one_flow,
    uses_growth,
    uses_multiple,
    valuation,
)

Measure = Literal["value", "upside", "terminal_share", "implied_growth", "implied_multiple"]
THIN_SPREAD = 0.02
_SMALL_STEP = 1e-4
_FORMATS = {
    "value": display.Format("money", below=1e5),
    "upside": display.Format("percent", 1, signed=True),
    "terminal_share": display.Format("percent", 1),
    "implied_growth": display.Format("percent"),
    "implied_multiple": display.Format("times", 1),
}


@dataclass(frozen=True)
class Grid:
    rows: Axis
    columns: Axis
    cells: Numbers
    measure: Measure
    title: str
    pivot: float | None  # Where the colours diverge.
    pivot_name: str
    has_boundary: bool  # Whether crossing the pivot means crossing the market price.
    spreads: Numbers  # r - g in each cell; infinite where there is no perpetuity.
    rates: Numbers  # r in each cell.
    direction: Numbers = 1  # -1 where a figure above the pivot means that the company is worth less.

    @property
    def pair(self) -> tuple[str, str]:
        return self.rows.name, self.columns.name

    def by(self, model: str) -> "Grid":
        """Named after its model, where that is not the chosen one."""
        return replace(self, title=f"{self.title} by {model}")

    def labels(self) -> list[str]:
        """The cells as text, row after row."""
        return _FORMATS[self.measure].each(self.cells.ravel())

    def notes(self) -> Numbers:
        """Why each impossible cell has no value, and which values rest on a thin spread."""
        thin = np.where(is_thin(self.spreads), "Fragile: g is within 2 points of the discount rate", "")
        return np.where(np.isnan(self.cells), why_no_value(self.rates, self.spreads), thin)

    @quietly
    def shades(self) -> Numbers:
        """Each cell's distance from the pivot, from -1 to 1. Above zero means worth more.

        The farthest tenth of the cells share the darkest shade, so the pole cannot wash out the rest.
        """
        possible = np.isfinite(self.cells)
        if not possible.any():
            return self.cells
        pivot = np.median(self.cells[possible]) if self.pivot is None else self.pivot
        shift = {"value": 0.0, "upside": 1.0}.get(self.measure)
        if shift is not None and min(self.cells[possible].min(), pivot) + shift > 0:
            distance = np.log((self.cells + shift) / (pivot + shift))
        else:
            distance = self.cells - pivot
        sizes = np.sort(np.abs(distance[possible]))
        return np.clip(self.direction * distance / max(sizes[int(0.9 * (sizes.size - 1))], 1e-9), -1, 1)


def is_thin(spread: Numbers) -> Numbers:
    return np.round(spread, 12) < THIN_SPREAD  # 0.06 - 0.04 is 0.0199999… in binary.


def why_no_value(r: Numbers, spreads: Numbers) -> Numbers:
    return np.select(
        np.broadcast_arrays((r <= 0) | (r > 1), ~has_finite_value(spreads)),
        [
            "No value: r must be above 0% and at most 100%",
            "No finite value: g is not below the discount rate",
        ],
        "No result for these inputs",
    )


def spread(a: Assumptions) -> Numbers:
    """The capitalising rate less g; infinite where there is no perpetuity."""
    return capitalising_rate(a) - need(a, "g") if uses_growth(a) else np.inf


def views(a: Assumptions) -> list[str]:
    """The measures that a model's heatmap can show."""
    return [
        "value",
        *(["upside"] if market_price(a) else []),
        *([] if rests_on_one_flow(a) else ["terminal_share"]),
    ]


@quietly
def value_grid(a: Assumptions, centre: Assumptions | None = None, rows: Axis | None = None) -> Grid:
    """Value, upside or terminal share over the chosen two inputs, around `centre`."""
    down, across = heatmap_pair(a)
    rows, columns = rows or axis(a, down, centre), axis(a, across, centre)
    there = over(a, rows, columns)
    price = market_price(a)
    figure: Callable[[Assumptions], Numbers]
    measure: Measure
    if a.show == "terminal_share" and a.show in views(a):
        measure, words, pivot, figure = "terminal_share", "Terminal share", None, terminal_share
    elif a.show == "upside" and price:
        measure, words, pivot, figure = "upside", "Upside", 0.0, upside_to_price
    else:
        measure, words, pivot, figure = "value", headline_label(a), price, headline_value
    cells = np.broadcast_to(figure(there), (len(rows.values), len(columns.values)))

    has_boundary, pivot_name = pivot is not None, "the price"
    if not has_boundary:
        own = if_possible(figure, a)
        is_known = own is not None and np.isfinite(own)
        pivot, pivot_name = (own, "your case") if is_known else (None, "the median")
    spreads = np.broadcast_to(spread(there), cells.shape)
    return Grid(rows, columns, cells, measure, words, pivot, pivot_name, has_boundary, spreads, there.r)


def terminal_share(a: Assumptions) -> Numbers:
    found = valuation(a)
    return np.where(found.value > 0, found.terminal_share, np.nan)[()]


def upside_to_price(a: Assumptions) -> Numbers:
    return upside(headline_value(a), market_price(a))


class Implied(NamedTuple):
    """What the target implies: growth, unless no perpetuity stands behind a price."""

    title: str
    input: str
    figure: Callable[[Assumptions], Numbers]


def implied(a: Assumptions) -> Implied:
    if a.target != "price" or uses_growth(a):
        return Implied("Implied growth", "g", growth_implied_by_target)
    if uses_multiple(a):
        return Implied("Implied exit multiple", "multiple", lambda there: break_even(there, "multiple"))
    return Implied("Growth, if flows went on", "g", lambda there: break_even(as_perpetuity(there), "g"))


@quietly
def implied_grid(a: Assumptions, centre: Assumptions | None = None) -> Grid:
    """What the target implies, over r and the target."""
    words, name, figure = implied(a)
    rows, columns = axis(a, "r", centre), axis(a, TARGET_INPUTS[a.target], centre)
    there = over(a, rows, columns)
    cells = np.broadcast_to(figure(there), (len(rows.values), len(columns.values)))
    own = if_possible(need, a, name)
    pivot_name = "the median" if own is None else f"your {name}"
    measure: Measure = "implied_growth" if name == "g" else "implied_multiple"
    no_spreads = np.full(cells.shape, np.inf)
    # Where the target needs more than the user assumes, the company is worth less than the target.
    direction = -_effect_of_growth(there, cells) if name == "g" else -1
    has_boundary = own is not None
    return Grid(
        rows, columns, cells, measure, words, own, pivot_name, has_boundary, no_spreads, there.r, direction
    )


def _effect_of_growth(a: Assumptions, g: Numbers) -> Numbers:
    """1 where more growth adds value, and -1 where it earns less than it costs."""
    lower, at_g = (valuation(changed(as_perpetuity(a), g=each)).value for each in (g - _SMALL_STEP, g))
    return np.where(at_g < lower, -1, 1)


def growth_curve(a: Assumptions) -> tuple[Numbers, Numbers]:
    """The Gordon value against g alone, up to just short of the pole at r."""
    a = by_model(a, "gordon")
    room = spread(a) if has_finite_value(spread(a)) else 0.04
    growth = capitalising_rate(a) - np.geomspace(max(room + 0.03, 0.06), min(room / 4, 0.01), 80)
    return growth, headline_value(moved(a, g=growth))
