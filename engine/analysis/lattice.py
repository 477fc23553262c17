"""A page's figures at every point that a drag can reach, so that the browser only has to look them up."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.analysis.axes import Axis, axis, over
from engine.analysis.grids import spread, why_no_value
from engine.analysis.headlines import Headline
from engine.errors import if_possible
from engine.formulas.guard import Numbers, quietly
from engine.inputs.assumptions import Assumptions, need
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.values import MODELS, by_model

_MOST_POINTS = 51  # A side.
_PARTS = (10, 5, 2, 1)  # Each keeps decimal steps decimal.


class Lattice(NamedTuple):
    rows: Axis
    columns: Axis
    parts: int  # Every so-many-th point is a cell's centre.
    texts: list[list[str]]  # For each figure, row after row.
    reasons: dict[str, list[int]]  # Why there is no value, and at which points.


@quietly
def lattice(
    a: Assumptions,
    pair: tuple[str, str],
    figures_of: Callable[[Assumptions], Sequence[Headline]],
    mapped: int,
) -> Lattice:
    """Over two inputs, around `a`. The figure at `mapped` is the heatmap's, which needs a value."""
    parts = next(each for each in _PARTS if (need(a, "grid_size") - 1) * each < _MOST_POINTS)
    rows, columns = (axis(a, name, parts=parts) for name in pair)
    there, shape = over(a, rows, columns), (len(rows.values), len(columns.values))

    def numbers(figure: Headline) -> Numbers:
        return np.broadcast_to(np.asarray(if_possible(figure.calculate, there), dtype=float), shape).ravel()

    figures = figures_of(a)
    found = [numbers(figure) for figure in figures]
    reasons = {}
    impossible = ~np.isfinite(found[mapped])
    if np.isfinite(found[0]).any():  # Otherwise the headline lacks an input that no drag can give it.
        impossible |= ~np.isfinite(found[0])
    if impossible.any():
        spreads = np.full(shape, np.inf)
        for model in () if columns.name in TARGET_INPUTS.values() else MODELS:
            if (room := if_possible(spread, by_model(there, model))) is not None:
                spreads = np.fmin(spreads, room)
        why = why_no_value(there.r, spreads).ravel()
        reasons = {
            str(each): np.flatnonzero(impossible & (why == each)).tolist() for each in set(why[impossible])
        }
    texts = [figure.format.each(each) for figure, each in zip(figures, found, strict=True)]
    return Lattice(rows, columns, parts, texts, reasons)
