"""Calculate formulas with formualizer, and pickle their values.

This runs as a script in a confined process. Standard input holds a pickled request, then the workbook.
"""

import math
import pickle
import sys
from typing import Any

import formualizer

_COLUMNS = 16_384
_ERRORS = {"Div": "#DIV/0!", "Ref": "#REF!", "Value": "#VALUE!", "Num": "#NUM!", "Na": "#N/A"}
# Excel stops a circular reference at 0.001, which is too coarse where the cells in it are percentages.
_CONVERGED = 1e-10


def calculate(request: dict[str, Any], data: bytes) -> dict[str, list[float | str | None]]:
    """The values of the places in `request["wanted"]`, by sheet.

    If there are `request["targets"]`, only they are calculated, with the cells that they depend on. The cells
    in `request["values"]` and `request["formulas"]` are first given what these hold.
    """
    config = formualizer.EvaluationConfig()
    config.enable_parallel = False  # Each thread would reserve a part of the memory that is allowed.
    config.cycle_policy = "iterate"
    config.iterate_max_change = _CONVERGED
    config.date_system = request["date_system"]
    book = formualizer.Workbook.from_bytes(data, config=formualizer.WorkbookConfig(eval_config=config))
    book.set_temporal_egress("serial")
    for (sheet, place), value in request["values"].items():
        book.set_value(*_cell(sheet, place), _as_literal(value))
    for (sheet, place), formula in request["formulas"].items():
        book.set_formula(*_cell(sheet, place), "=" + formula)
    if targets := request["targets"]:
        book.evaluate_cells([_cell(sheet, place) for sheet in targets for place in targets[sheet]])
    else:
        book.evaluate_all()
    return {
        sheet: [_plain(book.get_value(*_cell(sheet, place))) for place in places]
        for sheet, places in request["wanted"].items()
    }


def _cell(sheet: str, place: int) -> tuple[str, int, int]:
    return sheet, place // _COLUMNS + 1, place % _COLUMNS + 1


def _as_literal(value: float | str) -> Any:
    is_error = isinstance(value, float) and math.isnan(value)
    return formualizer.LiteralValue.error("Value", None) if is_error else value


def _plain(value: Any) -> float | str | None:
    """None where Excel may know better than the library, as with a function that it lacks."""
    if isinstance(value, dict):
        return _ERRORS.get(value.get("kind", ""))
    if isinstance(value, int | float):
        return float(value)
    return value if isinstance(value, str) else None


if __name__ == "__main__":
    pickle.dump(calculate(pickle.load(sys.stdin.buffer), sys.stdin.buffer.read()), sys.stdout.buffer)
