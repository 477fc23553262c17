"""Discount factors that are typed numbers, and so carry no rate in any formula."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from engine.readers.model.finding.labels import FACTOR, Labels
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Book, Cell, Step
from engine.readers.model.spreadsheet.confined_parser import COLUMNS

_MOST_RUNS = 2000


class TypedFactor(NamedTuple):
    rate: float
    time: float


def runs(book: Book, labels: Labels, number: int) -> dict[Cell, TypedFactor]:
    """Runs of typed numbers on a sheet that fall like 1 / (1 + r)^t, or rise like its inverse."""
    sheet = book.sheets[number]
    found: dict[Cell, TypedFactor] = {}
    places, values = np.asarray(sheet.number_places), np.asarray(sheet.numbers)
    usable = (values > 0.66) & (values < 1.5) & (values != 1) & ~np.isin(places, sheet.formula_places)
    for step in (ACROSS, DOWN):
        starts, stride = places[usable], step[0] * COLUMNS + step[1]
        second, third = (values[np.searchsorted(places, starts + n * stride) % len(places)] for n in (1, 2))
        with np.errstate(all="ignore"):
            ratio = second / values[usable]
            steady = (abs(third / second - ratio) < 0.02) & (abs(ratio - 1) > 0.015) & (abs(ratio - 1) < 0.4)
        for place in starts[steady][:_MOST_RUNS].tolist():
            if (first := Cell(number, *divmod(place, COLUMNS))) not in found:
                found |= _run(book, labels, first, step)
    return found


def _typed(book: Book, cell: Cell) -> float:
    return 0 if book.formula(cell) else max(book.number(cell) or 0, 0)


def _run(book: Book, labels: Labels, first: Cell, step: Step) -> dict[Cell, TypedFactor]:
    run: list[float] = []
    while len(run) < 200 and (value := _typed(book, first.moved(step, len(run)))) > 0:
        if len(run) > 1 and value != run[-1] and abs(value / run[-1] - run[1] / run[0]) > 0.04:
            break
        run.append(value)
    # A terminal value's column may repeat the last factor.
    repeats = len(run) > 3 and run[-1] == run[-2]
    run = run[: len(run) - repeats]
    if len(run) < 3 or run[-1] == run[0]:
        return {}
    ratio = (run[-1] / run[0]) ** (1 / (len(run) - 1))
    start = math.log(run[0]) / math.log(ratio)
    regular = min((0.5, 1.0), key=lambda time: abs(time - start))
    named = FACTOR.search(labels.before(first, step))
    if abs(start - regular) < 0.12:
        start, ratio = regular, run[-1] ** (1 / (regular + len(run) - 1))
    elif not (named and 0 < start < 1):
        return {}
    if not named and any(abs(value - ratio ** (start + at)) > 0.008 for at, value in enumerate(run)):
        return {}
    rate = max(ratio, 1 / ratio) - 1
    return {
        first.moved(step, at): TypedFactor(rate, start + min(at, len(run) - 1))
        for at in range(len(run) + repeats)
    }


def typed_over(book: Book, cells: Iterable[Cell], years: Callable[[Cell], float]) -> dict[Cell, TypedFactor]:
    """Typed numbers in a line of calculated factors. `years` is a calculated factor's time, or zero."""
    found: dict[Cell, TypedFactor] = {}
    for cell in cells:
        for step, way in ((step, way) for step in (ACROSS, DOWN) for way in (1, -1)):
            beside, own = cell.moved(step, way), book.number(cell) or 0
            value = _typed(book, beside)
            if not (own > 0 and 0.6 < value / own < 1.6 and (value < 1) == (own < 1) and value != 1):
                continue
            in_line = (cell.moved(step, way * times) for times in (-1, 2))
            if years(cell) and (time := years(cell) + way) > 0 and any(map(years, in_line)):
                found[beside] = TypedFactor(max(value, 1 / value) ** (1 / time) - 1, time)
    return found
