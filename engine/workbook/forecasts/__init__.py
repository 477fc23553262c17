"""Each kind of forecast as formulas: one module with all the parts of `ForecastFormulas`, listed here."""

from engine.inputs.assumptions import Assumptions
from engine.workbook.forecasts import growth, own, revenue
from engine.workbook.forecasts.kind import ForecastFormulas

FORECAST_FORMULAS: dict[str, ForecastFormulas] = {"growth": growth, "own": own, "revenue": revenue}


def forecast_formulas(a: Assumptions) -> ForecastFormulas:
    return FORECAST_FORMULAS[a.forecast]
