"""When the flows of a forecast arrive."""

from itertools import pairwise

from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, need
from engine.inputs.declaration import is_dated

DAYS_IN_A_YEAR = 365  # As in Excel's XNPV, leap years included.


def is_mid_year(a: Assumptions) -> bool:
    return a.mid_year and not is_dated(a)


def periods(a: Assumptions) -> list[float]:
    """How long the first periods last, in years. All later ones are whole years."""
    if not is_dated(a):
        return [stub(a)]
    dates = need(a, "flow_dates")
    if len(dates) != len(a.flows):
        raise ValuationError(
            f"There are {len(dates)} dates for {len(a.flows)} flows. Give each flow a date, or none of them."
        )
    if a.valuation_date is None:
        raise ValuationError("Dated flows need a valuation date. Enter one under Timing.")
    days = [(end - start).days for start, end in pairwise([a.valuation_date, *dates])]
    for year, span in enumerate(days, 1):
        if span < 0:
            before = "the valuation date" if year == 1 else f"that of year {year - 1}"
            raise ValuationError(
                f"The date of year {year} ({dates[year - 1]}) is before {before}. Put the dates in order."
            )
    return [span / DAYS_IN_A_YEAR for span in days]


def stub(a: Assumptions) -> float:
    """The share of the first fiscal year that is still to come, counted in days."""
    start, end = a.valuation_date, a.year_end
    if is_dated(a) or (start is None and end is None):
        return 1.0
    if start is None or end is None:
        raise ValuationError(
            "A stub needs both a valuation date and a fiscal year end. Give both, or neither."
        )
    leap_day = (end.month, end.day) == (2, 29)
    year_before = end.replace(year=end.year - 1, day=28 if leap_day else end.day)
    if not year_before <= start < end:
        raise ValuationError(
            f"The fiscal year end ({end}) must fall in the twelve months after the valuation date ({start}). "
            "Give the end of the first forecast year."
        )
    return (end - start).days / (end - year_before).days
