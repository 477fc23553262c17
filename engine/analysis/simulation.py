"""The value's distribution when r, g and the flow or high growth are uncertain."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from engine.analysis.grids import spread
from engine.errors import ValuationError
from engine.formulas.guard import Numbers, has_finite_value, quietly
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.equity import market_price
from engine.valuation.flows import next_flow
from engine.valuation.forecasts import forecast_kind
from engine.valuation.moving import moved, shifted
from engine.valuation.values import (
    capitalises_a_flow,
    capitalising_rate,
    growth_ceiling,
    headline_value,
    rests_on_one_flow,
    terminal,
    uses_growth,
)

DRAWS = 100_000
_BLOCK = 10_000  # Small enough to stay in the processor's cache.
_RANGE_IN_SIGMAS = NormalDist().inv_cdf(0.95)  # A stated range holds nine draws in ten.


@dataclass(frozen=True)
class Simulation:
    values: Numbers  # Sorted. A draw with no value is infinite, so it ranks above or below all others.
    share_at_pole: float
    share_lowest: float  # Past the point where nothing is left to value, such as g at the return on capital.
    chance_above_price: float | None

    def percentile(self, percent: float) -> float:
        return float(self.values[round(percent / 100 * (len(self.values) - 1))])

    def histogram(self, bins: int = 50) -> tuple[Numbers, Numbers]:
        """Bin edges and each bin's share of the draws, without the far tails."""
        finite = self.values[np.isfinite(self.values)]
        low, middle, high = (finite[int(share * (len(finite) - 1))] for share in (0.002, 0.5, 0.99))
        high = min(high, middle + 5 * (middle - low))
        margin = 0 if high > low else max(abs(low) * 0.01, 1e-9)
        edges = np.linspace(low - margin, high + margin, bins + 1)
        return edges, np.diff(np.searchsorted(finite, edges)) / len(self.values)


def uncertain_inputs(a: Assumptions) -> dict[str, str]:
    """The inputs that are drawn, each with the field that holds its range."""
    of_the_terminal: dict[str, str] = {
        name: f"{name}_range" for name in terminal(a).INPUTS if name in ("g", "multiple")
    }
    of_the_flows = {"flow": "flow_range"} if rests_on_one_flow(a) else forecast_kind(a).uncertain(a)
    return {"r": "r_range", **of_the_terminal, **of_the_flows}


@quietly
def simulate(a: Assumptions) -> Simulation:
    """Draw each input from a normal distribution centred on its value."""
    headline_value(a)  # Without a value at the centre, say why rather than report its tails.
    sigma = {name: need(a, width) / _RANGE_IN_SIGMAS for name, width in uncertain_inputs(a).items()}
    generator = np.random.Generator(np.random.PCG64(need(a, "seed")))

    values = np.empty(DRAWS)
    for start in range(0, DRAWS, _BLOCK):
        # Each draw is paired with its mirror image, which steadies the median and halves the work.
        half = generator.standard_normal((len(sigma), _BLOCK // 2))
        shocks = dict(zip(sigma, np.concatenate([half, -half], axis=1), strict=True))
        if "g" in shocks:
            correlation = need(a, "correlation")
            shocks["g"] = correlation * shocks["r"] + (1 - correlation**2) ** 0.5 * shocks["g"]
        there = moved(a, **{name: shifted(a, name, sigma[name] * shock) for name, shock in shocks.items()})
        block = headline_value(there)
        if (impossible := np.isnan(block)).any():
            block[impossible] = np.where(_is_unbounded(there), np.inf, -np.inf)[impossible]
        values[start : start + _BLOCK] = block

    values.sort()
    lowest, below_pole = np.searchsorted(values, -np.inf, side="right"), np.searchsorted(values, np.inf)
    if lowest == below_pole:
        raise ValuationError("No draw has a value. Narrow the ranges.")
    price = market_price(a)
    chance = None if price is None else 1 - int(np.searchsorted(values, price, side="right")) / DRAWS
    return Simulation(values, int(DRAWS - below_pole) / DRAWS, int(lowest) / DRAWS, chance)


def _is_unbounded(draws: Assumptions) -> Numbers:
    """Whether a draw lost its value on the way up. Any other lost it on the way down."""
    rate = capitalising_rate(draws)  # NaN beyond its bounds.
    no_rate = np.isnan(rate) | np.isnan(need(draws, "r"))
    at_pole = ~has_finite_value(spread(draws)) & ~np.isnan(need(draws, "g")) if uses_growth(draws) else False
    at_pole = at_pole & (growth_ceiling(draws) >= rate)  # Otherwise growth uses up all profit first.
    works_out_next_year = not (rests_on_one_flow(draws) or forecast_kind(draws).GROWS_THE_LAST_FLOW)
    if works_out_next_year and capitalises_a_flow(draws) and draws.terminal_flow is None:
        at_pole = at_pole & (next_flow(draws) > 0)
    r: Numbers = draws.r
    return np.where(no_rate, r < 0.5, at_pole)
