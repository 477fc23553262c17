"""Yearly flows as they are typed or pasted into the cells of a table."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from engine.display import exact
from engine.readers.cells.numbers import read_numbers
from engine.readers.choices import ChoiceNeeded, Reading
from engine.readers.table import Sheet


class TypedFlows(NamedTuple):
    flows: tuple[float | None, ...]
    note: str


def read_typed_flows(cells: Sequence[float | str | None]) -> TypedFlows:
    """Floats are cells that were not touched. An empty or unreadable cell is None, never zero.

    >>> read_typed_flows([1.5, "(42.0)", "-", "$1,234.5", None]).flows
    (1.5, -42.0, 0.0, 1234.5)
    """
    column = [cell.strip() if isinstance(cell, str) else "" if cell is None else cell for cell in cells]
    while column and column[-1] == "":
        column.pop()
    column = [0.0 if cell in ("-", "–", "—") else cell for cell in column]
    guessed = False
    try:
        [numbers] = read_numbers([column], Sheet([]), Reading({"decimal": None}))
    except ChoiceNeeded:
        [numbers] = read_numbers([column], Sheet([]), Reading({"decimal": "."}))
        guessed = True
    flows = tuple(
        float(value) if math.isfinite(value) and not in_percent else None
        for value, in_percent in zip(numbers.values, numbers.in_percent, strict=True)
    )
    return TypedFlows(flows, _note(column, flows, guessed))


def _note(cells: Sequence[float | str], flows: Sequence[float | None], guessed: bool) -> str:
    for year, (cell, flow) in enumerate(zip(cells, flows, strict=True), 1):
        if flow is None and cell != "":
            return f"Year {year} holds {cell!s:.30}, which is not an amount. Type a number."
    for cell, flow in zip(cells, flows, strict=True):
        if guessed and flow is not None and "," in str(cell):
            return f"{cell} is read as {exact(flow).replace(',', '')}. For decimals, type a point."
    return ""
