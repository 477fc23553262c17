"""What is fixed when a workbook is exported, and so decides its rows and formulas."""

from engine.formulas.guard import MAX_YEARS
from engine.inputs.assumptions import Assumptions, usable
from engine.inputs.declaration import FIELDS
from engine.valuation.values import grows_in_stages, rests_on_one_flow


def possible_years(a: Assumptions) -> int | None:
    """The number of forecast years, or None where no edit in the workbook could give a forecast."""
    if a.forecast == "own":
        return len(a.flows) if max(1, len(a.rates), len(a.flow_dates)) <= len(a.flows) <= MAX_YEARS else None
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
    return any(fade_step(a, year) for year in each_year(a))


def has_single_flow(a: Assumptions) -> bool:
    return FIELDS["flow"].used_when(a)


def has_yearly_rates(a: Assumptions) -> bool:
    return a.forecast == "own" and bool(a.rates) and bool(forecast_years(a))


def has_terminal_flow(a: Assumptions) -> bool:
    """Whether there is a cell for it. A grown forecast has one only if it was given."""
    is_read = a.terminal != "driver" or not has_single_flow(a)
    return is_read and (a.forecast == "own" or a.terminal_flow is not None)


def starts_with_next_flow(a: Assumptions) -> bool:
    """Whether the perpetuity's first flow is D1 itself, which g does not grow."""
    has_no_years = rests_on_one_flow(a) or (a.forecast == "growth" and not forecast_years(a))
    return has_no_years and a.flow_is == "d1"


def needs_search(a: Assumptions) -> bool:
    """A fade carries g into the flows. A metric follows them, so a multiple keeps its closed form."""
    return grows_in_stages(a) and has_fade(a) and a.target != "multiple"
