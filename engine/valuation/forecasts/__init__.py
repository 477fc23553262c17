"""The kinds of forecast. Each is one module with all the parts of `ForecastKind`, listed here."""

from engine.inputs.assumptions import Assumptions, need
from engine.valuation.forecasts import growth, own, revenue
from engine.valuation.forecasts.kind import ForecastKind

FORECASTS: dict[str, ForecastKind] = {"growth": growth, "own": own, "revenue": revenue}


def forecast_kind(a: Assumptions) -> ForecastKind:
    return FORECASTS[need(a, "forecast")]
