"""The values of a workbook's formulas, which are saved with them so that a preview shows numbers."""

import math
import threading
from collections.abc import Iterable

from engine.display import MISSING

Place = tuple[str, int, int]  # A sheet's name, then a row and a column counted from 0.

# The largest workbook takes about 200 MB to calculate, so the threads of a server take turns.
_ONE_AT_A_TIME = threading.Lock()


def calculate(xlsx: bytes, places: Iterable[Place]) -> dict[Place, float | str]:
    import formualizer

    settings = formualizer.EvaluationConfig()
    settings.enable_parallel = False  # The other cores serve other visitors.
    config = formualizer.WorkbookConfig(mode=formualizer.WorkbookMode.Ephemeral, eval_config=settings)
    with _ONE_AT_A_TIME:
        book = formualizer.Workbook.from_bytes(xlsx, config=config)
        book.evaluate_all()
        values = {
            (sheet, row, column): _savable(book.get_value(sheet, row + 1, column + 1))
            for sheet, row, column in places
        }
        del book  # Freed before the next thread starts.
    return values


def _savable(value: object) -> float | str:
    """A number that overflows is an error in a spreadsheet, and every formula turns that into "n/a"."""
    if isinstance(value, int | float) and math.isfinite(value):
        return float(value)
    return value if isinstance(value, str) else MISSING
