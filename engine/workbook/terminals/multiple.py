"""An exit multiple: a sale at the end of the forecast, for a multiple of that year's metric."""

from engine.inputs.assumptions import Assumptions
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.formulas import OWN, Case, Formula, within
from engine.workbook.terminals import growth
from engine.workbook.terminals.method import Part

PARTS: tuple[Part, ...] = ()

in_growth = growth.in_growth


def note(a: Assumptions) -> str:
    return "Multiple × metric, at the last year end."


def value(a: Assumptions, at: Case, at_year_end: bool) -> Formula:
    bounds = () if at.multiple == OWN.multiple else within("multiple", at.multiple)
    metric = forecast_formulas(a).following(a, at, "metric")
    return Formula(f"{at.multiple}*{metric}", bounds)
