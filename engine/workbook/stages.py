"""High growth and the fade that follows it, for the forecasts that have them."""

from engine.formulas.guard import MAX_YEARS
from engine.inputs.assumptions import Assumptions, usable
from engine.inputs.declaration import FIELDS
from engine.workbook.formulas import G
from engine.workbook.guards import check_name

INPUTS = ("high_growth", "years", "fade_years", "stable_r")


def years(a: Assumptions) -> int | None:
    """Both stages together, or None where either count cannot be used."""
    high, fade = usable(a, "years"), usable(a, "fade_years")
    if high is None or fade is None or high + fade > MAX_YEARS:
        return None
    return int(high + fade)


def has_fade(a: Assumptions) -> bool:
    return bool(years(a) and a.fade_years)


def fade_step(a: Assumptions, year: int) -> int:
    """How many years into the fade a year is: 0 before it."""
    return max(year - (a.years or 0), 0) if FIELDS["fade_years"].used_when(a) else 0


def faded(a: Assumptions, year: int, start: str, end: str) -> str:
    step = fade_step(a, year)
    return f"({start}+({end}-{start})*{step}/{a.fade_years})" if step else start


def conditions(a: Assumptions) -> list[str]:
    return [check_name("high_growth"), *([check_name(G)] if has_fade(a) else [])]
