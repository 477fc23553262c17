"""The grids behind the heatmaps: one figure over two inputs, centred on the user's own."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine import display
from engine.errors import if_possible
from engine.formulas.guard import Numbers, has_finite_value, quietly
from engine.inputs.assumptions import Assumptions, label, need, optional
from engine.valuation.break_evens import TARGET_INPUTS, growth_implied_by_target
from engine.valuation.equity import headline_label, market_price, upside
from engine.valuation.values import capitalising_rate, headline_value, staged_valuation, uses_growth

Measure = Literal["value", "upside", "terminal_share", "implied_growth"]
THIN_SPREAD = 0.02


@dataclass(frozen=True)
class Axis:
    name: str
    title: str
    values: Numbers
    labels: Sequence[str]
    own: int  # Where the user's own input is.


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

    def notes(self) -> Numbers:
        """Why each impossible cell has no value, and which values rest on a thin spread."""
        rates, impossible = self.rows.values[:, None], np.isnan(self.cells)
        return np.select(
            [
                impossible & ((rates <= 0) | (rates > 1)),
                impossible & ~has_finite_value(self.spreads),
                impossible,
                is_thin(self.spreads),
            ],
            [
                "No value: r must be above 0% and at most 100%",
                "No finite value: g is not below the discount rate",
                "No result for these inputs",
                "Fragile: g is within 2 points of the discount rate",
            ],
            "",
        )

    @quietly
    def shades(self) -> Numbers:
        """Each cell's distance from the pivot, from -1 to 1.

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
        return np.clip(distance / max(sizes[int(0.9 * (sizes.size - 1))], 1e-9), -1, 1)


def is_thin(spread: Numbers) -> Numbers:
    return np.round(spread, 12) < THIN_SPREAD  # 0.06 - 0.04 is 0.0199999… in binary.


def views(a: Assumptions, model: str) -> list[str]:
    """The measures that a model's heatmap can show."""
    return [
        "value",
        *(["upside"] if market_price(a) else []),
        *(["terminal_share"] if model == "two_stage" else []),
    ]


@quietly
def value_grid(a: Assumptions, model: str, rows: Axis | None = None) -> Grid:
    """Value, upside or terminal share over r and the model's other main input."""
    rows = rows or axis(a, "r")
    if model == "two_stage" and a.across == "high_growth" and a.forecast == "growth":
        columns = axis(a, "high_growth")
    else:
        columns = axis(a, "g" if uses_growth(a, model) else "multiple")
    vary = {"r": rows.values[:, None], columns.name: columns.values[None, :]}

    price = market_price(a)
    measure: Measure
    if a.show == "terminal_share" and a.show in views(a, model):
        valuation = staged_valuation(a, **vary)
        cells = np.where(valuation.value > 0, valuation.terminal_share, np.nan)
        measure, title, pivot = "terminal_share", "Terminal share", None
    elif a.show == "upside" and price:
        measure, title, pivot = "upside", "Upside", 0.0
        cells = upside(headline_value(a, model, **vary), price)
    else:
        measure, title, pivot = "value", headline_label(a), price
        cells = headline_value(a, model, **vary)

    has_boundary = pivot is not None
    pivot_name = "the price"
    if not has_boundary:
        own = float(cells[rows.own, columns.own])
        pivot, pivot_name = (own, "your case") if np.isfinite(own) else (None, "the median")
    spreads: Numbers = np.inf
    if uses_growth(a, model):
        spreads = capitalising_rate(a, model, **vary) - vary.get("g", a.g)
    spreads = np.broadcast_to(spreads, cells.shape)
    return Grid(rows, columns, cells, measure, title, pivot, pivot_name, has_boundary, spreads)


def implied_growth_grid(a: Assumptions) -> Grid:
    """Implied growth over r and the target. With no price, the prices centre on the user's own value."""
    name = TARGET_INPUTS[a.target]
    level = optional(a, name)
    if level is None and name == "price":
        own_value = headline_value(a, "two_stage" if a.forecast == "own" else "gordon")
        level = own_value if own_value > 0 else None
    columns, rows = axis(a, name, level), axis(a, "r")
    levels = np.where(columns.values > 0, columns.values, np.nan)
    cells = growth_implied_by_target(a, level=levels[None, :], r=rows.values[:, None])
    g = if_possible(need, a, "g")
    pivot_name = "the median" if g is None else "your g"
    no_spreads = np.full(cells.shape, np.inf)
    return Grid(
        rows, columns, cells, "implied_growth", "Implied growth", g, pivot_name, g is not None, no_spreads
    )


def axis(a: Assumptions, name: str, centre: float | None = None) -> Axis:
    centre = need(a, name) if centre is None else centre
    size = need(a, "grid_size")
    offsets = np.arange(size) - size // 2
    if name in ("price", "target_value"):
        values = centre * (1 + offsets * need(a, "price_step"))
    else:
        step = need(a, {"r": "r_step", "multiple": "multiple_step"}.get(name, "g_step"))
        values = np.round(centre + offsets * step, 14) + 0.0
    values[size // 2] = centre
    return Axis(name, label(a, name), values, _labels(name, values), size // 2)


def _labels(name: str, values: Numbers) -> list[str]:
    """The fewest decimals that tell the values apart, so that the axis reads evenly."""
    if name in ("price", "target_value"):
        return [display.short_money(value, below=1e5) for value in values]
    shown, suffix = (values, "×") if name == "multiple" else (values * 100, "%")
    decimals = 1 if np.abs(np.round(shown, 1) - shown).max() < 1e-9 else 2
    while decimals < 8 and len(set(display.rounded(shown, decimals))) < len(shown):
        decimals += 1
    return [f"{value:,.{decimals}f}{suffix}" for value in display.rounded(shown, decimals)]


def growth_curve(a: Assumptions) -> tuple[Numbers, Numbers]:
    """The Gordon value against g alone, up to just short of the pole at r."""
    r, g = need(a, "r"), need(a, "g")
    spread = r - g if has_finite_value(r - g) else 0.04
    widest = max(spread + 0.03, 0.06)
    growth = r - np.geomspace(widest, min(spread / 4, 0.01), 80)
    return growth, headline_value(a, "gordon", g=growth)
