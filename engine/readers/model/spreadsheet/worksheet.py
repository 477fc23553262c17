"""One sheet's values and formulas, in sorted arrays. A cell's place is row * COLUMNS + column."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import compress
from typing import Any

import numpy as np

from engine.readers.model.spreadsheet.confined_parser import COLUMNS

Value = float | str | None

_NO_DIGITS = str.maketrans("", "", "0123456789")
_MOST_OF_ONE_SHAPE = 400  # More formulas of one shape, in the same columns, fill a table of data.


class Worksheet:
    def __init__(self, packed: dict[str, Any]) -> None:
        self.name: str = packed["name"]
        self.hidden: bool = packed["hidden"]
        self.texts: dict[int, str] = packed["texts"]
        self.errors: dict[int, str] = packed["errors"]
        self.spills: dict[int, str] = packed["spills"]  # The range that each array formula fills.
        self.number_places, self.numbers = _in_order(
            np.frombuffer(packed["number_places"], "q"), np.frombuffer(packed["numbers"], "d")
        )
        self.formula_places, self.formula_ids = _in_order(
            np.frombuffer(packed["formula_places"], "q"), np.frombuffer(packed["formula_ids"], "q")
        )
        self.date_places = np.frombuffer(packed["date_places"], "q")
        self.unsaved_places = np.frombuffer(packed["unsaved_places"], "q")
        # Cells that were filled from one formula share its text, as it reads at `written_at`.
        self.formulas: list[str] = packed["formulas"].decode().split("\0")[:-1]
        self.written_at = memoryview(packed["written_at"]).cast("q")

    def value(self, place: int) -> Value:
        number: float | None = _look_up(self.number_places, self.numbers, place)
        return self.texts.get(place) if number is None else number

    def formula_id(self, place: int) -> int | None:
        number: int | None = _look_up(self.formula_places, self.formula_ids, place)
        return number

    @property
    def unsaved(self) -> int:
        """How many formulas have no value."""
        return len(self.unsaved_places)

    @property
    def has_results(self) -> bool:
        """Whether any formula has a number other than zero."""
        return bool(np.asarray(self.numbers)[np.isin(self.number_places, self.formula_places)].any())

    def rare_formulas(self) -> Iterator[tuple[int, str]]:
        """The formulas with their numbers, without those that fill a table of data or have no value."""
        return compress(enumerate(self.formulas), self._is_rare)

    @cached_property
    def _is_rare(self) -> bytes:
        if self.unsaved == len(self.formula_places):
            return b""
        shapes = [formula.translate(_NO_DIGITS) for formula in self.formulas]
        counts: Counter[str] = Counter()
        for shape, uses in zip(shapes, np.bincount(self.formula_ids).tolist(), strict=True):
            counts[shape] += uses
        return bytes(counts[shape] <= _MOST_OF_ONE_SHAPE for shape in shapes)

    @cached_property
    def end(self) -> tuple[int, int]:
        """The last row and column that hold anything."""
        places = np.concatenate([self.number_places, np.fromiter(self.texts, np.int64), [0]])
        return int(places.max() // COLUMNS), int((places % COLUMNS).max())

    def fill(self, places: Sequence[int], values: Sequence[Value]) -> None:
        """Give these cells new values. None leaves a cell with none."""
        if values.count(None) == len(values) == self.unsaved:
            return
        numbers, empty = {}, []
        for place, value in zip(places, values, strict=True):
            self.texts.pop(place, None)
            if isinstance(value, float):
                numbers[place] = value
            elif value is None:
                empty.append(place)
            elif value.startswith("#") and value.isupper():
                self.errors[place], numbers[place] = value, math.nan
            else:
                self.texts[place] = value
        kept = ~np.isin(self.number_places, places)
        self.number_places, self.numbers = _in_order(
            np.concatenate([np.asarray(self.number_places)[kept], np.fromiter(numbers, "q")]),
            np.concatenate([np.asarray(self.numbers)[kept], np.fromiter(numbers.values(), "d")]),
        )
        self.unsaved_places = np.intersect1d(self.formula_places, np.array(empty, "q"))


def _in_order(places: Any, items: Any) -> tuple[Any, Any]:
    """As memory views, whose single items are quicker to read than an array's."""
    order = np.argsort(places, kind="stable")
    return places[order].data, items[order].data


def _look_up(places: Any, items: Any, place: int) -> Any:
    at = bisect_left(places, place)
    return items[at] if at < len(places) and places[at] == place else None
