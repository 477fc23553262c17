"""The length and stages of the forecast, which fix the workbook's rows when it is exported."""

from engine.formulas.guard import MAX_YEARS
from engine.inputs.assumptions import Assumptions, usable


def possible_years(a: Assumptions) -> int | None:
    """The number of forecast years, or None where no edit in the workbook could give a forecast."""
    if a.forecast == "own":
        return len(a.flows) if 1 <= len(a.flows) <= MAX_YEARS else None
    years, fade_years = usable(a, "years"), usable(a, "fade_years")
    if years is None or fade_years is None or years + fade_years > MAX_YEARS:
        return None
    return int(years + fade_years)


def forecast_years(a: Assumptions) -> int:
    return possible_years(a) or 0


def each_year(a: Assumptions) -> range:
    return range(1, forecast_years(a) + 1)


def fade_step(a: Assumptions, year: int) -> int:
    """How many years into the fade a year is: 0 before it."""
    return max(year - (a.years or 0), 0) if a.forecast == "growth" else 0


def has_fade(a: Assumptions) -> bool:
    return fade_step(a, forecast_years(a)) > 0
