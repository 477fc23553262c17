"""The sidebar's examples. The first is what the bare address opens."""

from typing import NamedTuple

from engine.inputs.assumptions import Assumptions


class Example(NamedTuple):
    assumptions: Assumptions
    source: str = ""


_DAMODARAN = "Damodaran, Investment Valuation, Illustration"

# fmt: off
EXAMPLES = {example.assumptions.name: example for example in (
    Example(Assumptions.from_query("")),
    Example(Assumptions(name="Textbook", flow=2.5, flow_is="d1", g=0.05, r=0.10)),
    # Five level years make the Two-stage page show the same terminal value.
    Example(Assumptions(name="End of a five-year forecast", flow=5.0, flow_is="d0", g=0.04, r=0.12,
                        at_year=5, high_growth=0.0, model="gordon")),
    Example(Assumptions(name="From the last dividend", flow=5.0, flow_is="d0", g=0.025, r=0.12)),
    Example(Assumptions(name="Con Edison 2011", flow=2.22, flow_is="d0", g=0.035, r=0.075, price=53.47,
                        sector="Utilities"),
            f"{_DAMODARAN} 13.1."),
    Example(Assumptions(name="Coca-Cola 2011", flow=2.26416, flow_is="d0", g=0.03, r=0.0845,
                        high_growth=0.091, years=5, fade_years=5, stable_r=0.09, payout=0.636,
                        stable_payout=0.8, sector="Consumer Staples"),
            f"Three stages. {_DAMODARAN} 13.8."),
    Example(Assumptions(name="ValueCo", basis="firm", g=0.03, r=0.11,
                        forecast="own", flows=(425.6, 460.7, 490.6, 517.4, 540.5), mid_year=True,
                        terminal="multiple", multiple=7.5, metric=929.2, target="multiple",
                        debt=1500.0, cash=250.0, shares=80.0),
            "Rosenbaum & Pearl, Investment Banking. Debt, cash, shares and g are illustrative."),
    Example(Assumptions(name="Amazon, from revenue", basis="firm", g=0.0408, r=0.086, forecast="revenue",
                        revenue=574785.0, margin=0.14, tax_now=0.19, sales_to_capital=1.5, high_growth=0.12,
                        years=5, fade_years=5, stable_r=0.0819, terminal="driver", ronic=0.0819,
                        debt=161574.0, cash=89734.0, shares=10492.0),
            "Damodaran's valuation template, with a margin of 14% from year 1 and no lag in reinvestment."),
)}
# fmt: on

DEFAULT_EXAMPLE = next(iter(EXAMPLES.values())).assumptions
