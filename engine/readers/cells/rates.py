"""Whether a column of rates is in percent or in fractions."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.display import exact
from engine.readers.cells.numbers import Floats, Numbers
from engine.readers.cells.text import listed, quoted
from engine.readers.choices import Choice, Reading

_UNITS = {"percent": "Percent: 3 is 3%", "fraction": "Fraction: 0.03 is 3%"}
# One wild value in a long list is a fault of its row, not a second convention.
_TOLERATED_SHARE = 0.05


class RateColumn(NamedTuple):
    """`option` is the keyword for its unit, and `highest_usual` the largest believable median."""

    title: str
    option: str
    highest_usual: float
    from_workbook: bool


def as_fractions(
    numbers: Numbers, rates: RateColumn, tickers: Sequence[str], reading: Reading, implied: Floats | None
) -> Floats:
    """`implied` is the same rate found another way."""
    column, option, highest_usual, from_workbook = rates
    signed = numbers.in_percent
    bare = ~signed & (np.abs(numbers.values) > 0)
    if not bare.any():
        return numbers.values / 100
    sizes = np.abs(numbers.values[bare])
    proposal = None if implied is None else _unit_by_comparison(sizes, implied[bare])
    if proposal is None:
        # A workbook stores a cell that shows 3% as 0.03, whatever its header says.
        says_percent = "%" in column or bool(signed.any())
        proposal = _unit_by_size(sizes, highest_usual, says_percent, from_workbook)
    unit = reading.decide(
        Choice(option, f"Unit of {quoted(column)}", _UNITS, proposal),
        f"Column {quoted(column)} could be in percent or in fractions: it has values such as "
        f"{exact(float(sizes[0]), 4)}. Choose its unit.",
    )
    reading.notes.append(f"Column {quoted(column)} was read as {_UNITS[unit].lower()}.")
    in_percent = signed | (unit == "percent")
    # Either side of this size, a bare rate is believable in one unit only.
    large = bare & (np.abs(numbers.values) > highest_usual)
    mixed = np.mean(sizes >= 1) > _TOLERATED_SHARE and large.sum() < len(sizes)
    odd = large if unit == "fraction" else bare & ~large
    named = listed([tickers[at] for at in np.flatnonzero(odd).tolist()])
    if unit == "fraction" and mixed:
        in_percent |= large
        reading.doubt(option, f"Column {quoted(column)} has mixed units. It was read as percent for {named}.")
    elif odd.any() and (sizes.max() >= 1 or unit == "fraction"):
        reading.notes.append(f"Column {quoted(column)} may have mixed units. Check it for {named}.")
    return np.where(in_percent, numbers.values / 100, numbers.values)


def _unit_by_comparison(sizes: Floats, implied: Floats) -> str | None:
    known = implied > 0
    if not known.any():
        return None
    ratio = float(np.median(sizes[known] / implied[known]))
    return "fraction" if 0.5 < ratio < 2 else "percent" if 50 < ratio < 200 else None


def _unit_by_size(sizes: Floats, highest_usual: float, says_percent: bool, from_workbook: bool) -> str | None:
    if np.median(sizes) <= highest_usual:
        contradicted = np.mean(sizes >= 1) > _TOLERATED_SHARE or (says_percent and not from_workbook)
        return None if contradicted else "fraction"
    return "percent" if says_percent or sizes.max() >= 1 else None
