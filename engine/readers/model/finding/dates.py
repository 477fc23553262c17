"""The date from which a valuation counts time."""

import math

from engine.readers.model.finding.flows import Flow
from engine.readers.model.finding.workbook import TracedWorkbook

SERIAL_DATES = range(25_000, 80_000)  # 1968 to 2119.
_NEARBY_CELLS = 8  # How many of a period's precedents may lie on the way to its dates.


def could_be_a_date(number: float) -> bool:
    return math.isfinite(number) and int(number) in SERIAL_DATES


def valuation_day(workbook: TracedWorkbook, flows: list[Flow]) -> float | None:
    """As a serial number, if the formula of the first periods names one."""
    periods = [each.years for flow in flows[:2] for each in flow.terms[0].discounts if each.years]
    for years in periods:
        if years.function == "XNPV":
            return years.parts[0].number
        numbers = [
            workbook.book.number(cell) or 0 for cell in workbook.graph.precedents(years, _NEARBY_CELLS)
        ]
        if days := [number for number in numbers if could_be_a_date(number)]:
            return min(days)
    return None
