"""The engine against FinanceToolkit, after checking that both give the same values."""

import time
from collections.abc import Callable
from statistics import NormalDist, median
from typing import Any

import numpy as np
from financetoolkit.models import intrinsic_model as peer

from engine import Assumptions, solve, two_stage
from engine.analysis.simulation import DRAWS, simulate
from perf.harness import report


def compare(
    work: str, ours: Callable[[], Any], theirs: Callable[[], Any], target: float, rtol: float
) -> None:
    np.testing.assert_allclose(ours(), theirs(), rtol=rtol)
    rounds = [(_seconds(ours), _seconds(theirs)) for _ in range(9)]
    our_time, their_time = (median(times) for times in zip(*rounds, strict=True))
    report(
        work, f"{our_time * 1e3:.2f} ms", f"{their_time * 1e3:.2f} ms", their_time / our_time, least=target
    )


def _seconds(work: Callable[[], Any]) -> float:
    """The mean of as many calls as fit in a tenth of a second."""
    start, calls = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - start) < 0.1:
        work()
        calls += 1
    return elapsed / calls


def grid() -> None:
    rates, growths = np.linspace(0.07, 0.15, 41), np.linspace(0, 0.05, 41)

    def peer_value(r: float, g: float) -> Any:
        return peer.get_two_stage_dividend_discount_model(2.0, r, 0.09, g, 5).iloc[-1, 0]

    compare(
        "41 × 41 two-stage grid",
        lambda: two_stage(r=rates[:, None], g=growths, high_growth=0.09, years=5, d0=2.0).value,
        lambda: [[peer_value(r, g) for g in growths] for r in rates],
        target=300,
        rtol=1e-12,
    )


def reverse() -> None:
    generator = np.random.default_rng(1)
    prices, rates = generator.uniform(50, 150, 500), generator.uniform(0.08, 0.12, 500)
    compare(
        "500 reverse valuations",
        lambda: solve(two_stage, unknown="high_growth", value=prices, r=rates, g=0.03, years=5, d0=2.0),
        lambda: [
            peer.get_implied_growth_rate(p, 2.0, 0.03, r, 0, 0, 1, 5)
            for p, r in zip(prices, rates, strict=True)
        ],
        target=8,
        rtol=1e-8,
    )


def simulation() -> None:
    """Both sides draw, value and take three percentiles. Their draws differ, so they agree to 0.5%."""
    a = Assumptions.from_query("r=9&g=3&d0=2&high_growth=9&years=5&r_range=1&g_range=1&high_growth_range=2")
    point, percents = 0.01 / NormalDist().inv_cdf(0.95), (5, 50, 95)

    def theirs() -> Any:
        values = peer.get_monte_carlo_intrinsic_value(
            2.0, 0.09, 2 * point, 0.03, point, 0.09, point, 0, 0, 1, 5, DRAWS
        )
        return np.percentile(values, percents)

    compare(
        "100,000 simulated valuations",
        lambda: list(map(simulate(a).percentile, percents)),
        theirs,
        target=2,
        rtol=5e-3,
    )


if __name__ == "__main__":
    grid()
    reverse()
    simulation()
