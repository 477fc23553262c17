"""The value's distribution when r, g and the flow or high growth are uncertain."""

from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from engine.errors import ValuationError
from engine.formulas.guard import Numbers, has_finite_value
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.equity import market_price
from engine.valuation.values import capitalising_rate, headline_value, uses_growth

DRAWS = 100_000
_BLOCK = 10_000  # Small enough to stay in the processor's cache.
_RANGE_IN_SIGMAS = NormalDist().inv_cdf(0.95)  # A stated range holds nine draws in ten.


@dataclass(frozen=True)
class Simulation:
    values: Numbers  # Sorted. A draw at the pole is infinite: it ranks above every finite value.
    share_at_pole: float
    share_dropped: float  # Impossible for another reason, such as a negative rate.
    chance_above_price: float | None

    def percentile(self, percent: float) -> float:
        return float(self.values[round(percent / 100 * (len(self.values) - 1))])

    def histogram(self, bins: int = 50) -> tuple[Numbers, Numbers]:
        """Bin edges and each bin's share of the draws, without the far tails."""
        finite = self.values[: np.searchsorted(self.values, np.inf)]
        low, middle, high = (finite[int(share * (len(finite) - 1))] for share in (0.002, 0.5, 0.99))
        high = min(high, middle + 5 * (middle - low))
        margin = 0 if high > low else max(abs(low) * 0.01, 1e-9)
        edges = np.linspace(low - margin, high + margin, bins + 1)
        return edges, np.diff(np.searchsorted(finite, edges)) / len(self.values)


def uncertain_inputs(a: Assumptions, model: str) -> tuple[str, str, str]:
    """The three inputs that are drawn. Each has its range in the field `<name>_range`."""
    grown = model == "two_stage" and a.forecast == "growth"
    return "r", "g" if uses_growth(a, model) else "multiple", "high_growth" if grown else "flow"


def simulate(a: Assumptions, model: str) -> Simulation:
    """Draw each input from a normal distribution centred on its value."""
    headline_value(a, model)  # Without a value at the centre, say why rather than report its tails.
    names = _, second, third = uncertain_inputs(a, model)
    sigma = {name: need(a, f"{name}_range") / _RANGE_IN_SIGMAS for name in names}
    correlation = need(a, "correlation") if second == "g" else 0.0
    generator = np.random.Generator(np.random.PCG64(need(a, "seed")))

    values = np.empty(DRAWS)
    for start in range(0, DRAWS, _BLOCK):
        # Each draw is paired with its mirror image, which steadies the median and halves the work.
        half = generator.standard_normal((3, _BLOCK // 2))
        r_shock, own_shock, third_shock = np.concatenate([half, -half], axis=1)
        second_shock = correlation * r_shock + (1 - correlation**2) ** 0.5 * own_shock
        vary = {
            "r": need(a, "r") + sigma["r"] * r_shock,
            second: need(a, second) + sigma[second] * second_shock,
            **_third_input(a, model, third, sigma[third] * third_shock),
        }
        block = headline_value(a, model, **vary)
        if second == "g":
            block[~has_finite_value(capitalising_rate(a, model, **vary) - vary["g"])] = np.inf
        values[start : start + _BLOCK] = block

    values.sort()
    finite, possible = (int(np.searchsorted(values, np.inf, side=side)) for side in ("left", "right"))
    if not finite:
        raise ValuationError("No draw has a value. Narrow the ranges.")
    values, price = values[:possible], market_price(a)
    chance = None if price is None else 1 - int(np.searchsorted(values, price, side="right")) / possible
    return Simulation(values, (possible - finite) / DRAWS, 1 - possible / DRAWS, chance)


def _third_input(a: Assumptions, model: str, name: str, shock: Numbers) -> dict[str, Numbers]:
    if name == "high_growth":
        return {name: need(a, name) + shock}
    scale = 1 + shock
    if model == "gordon":
        return {"flow": need(a, "flow") * scale}
    # The terminal figures rise and fall with the flows that they belong to.
    terminal = {"multiple": ["metric"], "driver": ["nopat"]}.get(a.terminal, [])
    flows = [flow * scale for flow in need(a, "flows")]
    return {"flows": flows, **{each: need(a, each) * scale for each in terminal}}
