"""Discount factors that are typed numbers, and so carry no rate in any formula."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from engine.readers.model.finding.labels import FACTOR, Labels
from engine.readers.model.finding.rates import could_be_a_year_apart
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Book, Cell, Step
from engine.readers.model.spreadsheet.confined_parser import COLUMNS

_MOST_RUNS = 2000  # Keeps a sheet full of ratios quick to search.
_LONGEST_RUN = 200
_SHORTEST_RUN = 3
_FIRST_FACTORS = (0.66, 1.5)  # A year at 50%, as a factor and as a divisor.
_RATES = (0.015, 0.4)  # A run that moves less each year may be anything, such as an exchange rate.
# How far rounding to two decimals can move these:
_EARLY_STEP_ERROR = 0.02  # the ratio of neighbours among the first three factors,
_LATE_STEP_ERROR = 0.04  # that among the later, smaller ones,
_START_ERROR = 0.12  # the time of the first, in years,
_FACTOR_ERROR = 0.008  # and a factor, against the curve through the last.


class TypedFactor(NamedTuple):
    rate: float
    time: float


def runs(book: Book, labels: Labels, number: int) -> dict[Cell, TypedFactor]:
    """Runs of typed numbers on a sheet that fall like 1 / (1 + r)^t, or rise like its inverse."""
    sheet = book.sheets[number]
    found: dict[Cell, TypedFactor] = {}
    places, values = np.asarray(sheet.number_places), np.asarray(sheet.numbers)
    is_typed = ~np.isin(places, sheet.formula_places)
    usable = (values > _FIRST_FACTORS[0]) & (values < _FIRST_FACTORS[1]) & (values != 1) & is_typed
    for step in (ACROSS, DOWN):
        starts, stride = places[usable], step[0] * COLUMNS + step[1]
        second, third = (values[np.searchsorted(places, starts + n * stride) % len(places)] for n in (1, 2))
        with np.errstate(all="ignore"):
            ratio = second / values[usable]
            rate = abs(ratio - 1)
            steady = (
                (abs(third / second - ratio) < _EARLY_STEP_ERROR) & (rate > _RATES[0]) & (rate < _RATES[1])
            )
        for place in starts[steady][:_MOST_RUNS].tolist():
            if (first := Cell(number, *divmod(place, COLUMNS))) not in found:
                found |= _run(book, labels, first, step)
    return found


def _typed(book: Book, cell: Cell) -> float:
    return 0 if book.formula(cell) else max(book.number(cell) or 0, 0)


def _steady_numbers(book: Book, first: Cell, step: Step) -> list[float]:
    run: list[float] = []
    while len(run) < _LONGEST_RUN and (value := _typed(book, first.moved(step, len(run)))) > 0:
        if len(run) > 1 and value != run[-1] and abs(value / run[-1] - run[1] / run[0]) > _LATE_STEP_ERROR:
            break
        run.append(value)
    return run


def _run(book: Book, labels: Labels, first: Cell, step: Step) -> dict[Cell, TypedFactor]:
    numbers = _steady_numbers(book, first, step)
    # A terminal value's column may repeat the last factor.
    run = numbers[:-1] if len(numbers) > _SHORTEST_RUN and numbers[-1] == numbers[-2] else numbers
    if len(run) < _SHORTEST_RUN or run[-1] == run[0]:
        return {}
    ratio = (run[-1] / run[0]) ** (1 / (len(run) - 1))
    start = math.log(run[0]) / math.log(ratio)
    regular = min((0.5, 1.0), key=lambda time: abs(time - start))
    named = FACTOR.search(labels.before(first, step))
    if abs(start - regular) < _START_ERROR:
        start, ratio = regular, run[-1] ** (1 / (regular + len(run) - 1))
    elif not (named and 0 < start < 1):
        return {}
    if not named and any(abs(value - ratio ** (start + at)) > _FACTOR_ERROR for at, value in enumerate(run)):
        return {}
    rate = max(ratio, 1 / ratio) - 1
    return {
        first.moved(step, at): TypedFactor(rate, start + min(at, len(run) - 1)) for at in range(len(numbers))
    }


def typed_over(book: Book, cells: Iterable[Cell], years: Callable[[Cell], float]) -> dict[Cell, TypedFactor]:
    """Typed numbers in a line of calculated factors. `years` is a calculated factor's time, or zero."""
    found: dict[Cell, TypedFactor] = {}
    for cell in cells:
        for step, way in ((step, way) for step in (ACROSS, DOWN) for way in (1, -1)):
            beside, own = cell.moved(step, way), book.number(cell) or 0
            value = _typed(book, beside)
            if not (
                own > 0 and could_be_a_year_apart(value, own) and (value < 1) == (own < 1) and value != 1
            ):
                continue
            in_line = (cell.moved(step, way * times) for times in (-1, 2))
            if years(cell) and (time := years(cell) + way) > 0 and any(map(years, in_line)):
                found[beside] = TypedFactor(max(value, 1 / value) ** (1 / time) - 1, time)
    return found
