"""A workbook that this product exported: its link gives the choices, and its named cells the numbers."""

import math
import re
from typing import Any

from engine.display import money
from engine.errors import InputError, if_possible
from engine.inputs.assumptions import Assumptions, changed, label
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import FIRST_DATE, LAST_DATE, Field, tidy
from engine.inputs.links import query_pairs, read_link
from engine.readers.cells.text import listed
from engine.readers.model.results import Found, Model
from engine.readers.model.spreadsheet.book import Area, Book, Cell
from engine.valuation.equity import is_per_share
from engine.valuation.result import evaluate
from engine.valuation.values import model_in_force

_NAMES = {"r": "discount_rate", "g": "terminal_growth"}
_CHECKED = "Only the inputs were read. The formulas of an exported workbook are not checked."
_LONGEST_LIST = 1000  # A name for more cells has been redefined.
_LARGEST_SERIAL = 1e5  # Keeps any number within the calendar.
_LINK = re.compile(r"(\S*\?)?v=\d+&\S+")


def read_export(book: Book) -> Model | None:
    """None for any other workbook."""
    if not (book.area("discount_rate", 0) and book.area("discount_rate_ok", 0)):
        return None
    exported, unreadable = read_link(query_pairs(_link(book)), Assumptions)
    edits, cells = _inputs(book, exported)
    a, model = changed(exported, **edits), model_in_force(exported)
    if model_in_force(a) != model:
        a = changed(a, model=model)
    edited = listed([label(a, name) for name in edits]) if edits else "nothing"
    used = f"Read a workbook exported from this dashboard. Edited since: {edited}."
    value = _result(book, "gordon_today" if model == "gordon" else "two_stage_value")
    per_share = _result(book, f"{model}_per_share") if is_per_share(a) else None
    notes = [*unreadable.values(), *_disagreement(a, value)]
    return Model(value, per_share, a, [], notes, cells, used, checked=_CHECKED)


def _link(book: Book) -> str:
    for sheet in range(len(book.sheets)):
        for _, text in book.texts(sheet):
            if _LINK.fullmatch(text):
                return text
    raise InputError(
        "This workbook was exported from the dashboard, but the link on its Summary sheet is gone. "
        "Open the saved valuation instead, or export it again."
    )


def _inputs(book: Book, exported: Assumptions) -> tuple[dict[str, Any], list[Found]]:
    """The inputs that were edited since the export, and the cells of all that are filled in."""
    edits, cells = {}, []
    for name, field in FIELDS.items():
        if not (area := _input_cells(book, name, exported)):
            continue
        title, old = label(exported, name), getattr(exported, name)
        value = (
            _list(book, area, field.item, title, len(old))
            if field.item
            else _value(book, area.first, field, title)
        )
        is_typed_over = name == "r" and exported.rate_method != "typed"
        if is_typed_over or (field.write(value) != field.write(old) and not _same(value, old)):
            edits[name] = value
        if value not in (None, ()):
            cells.append(Found(title, book.address(*area), field.show(value)))
    return edits, cells


def _list(book: Book, area: Area, item: Field, title: str, exported_length: int) -> tuple[Any, ...]:
    values = [_value(book, cell, item, title) for cell in area.cells()]
    while not item.required and len(values) > exported_length and values[-1] is None:
        values.pop()
    return tuple(values)


def _input_cells(book: Book, name: str, a: Assumptions) -> Area | None:
    field = FIELDS[name]
    area = book.area(_NAMES.get(name, name), 0)
    if (
        not area
        or field.kind in ("choice", "flag", "text")
        or area.size > (_LONGEST_LIST if field.item else 1)
    ):
        return None
    # A result can share an input's name, and a built rate is an input only once it is typed over.
    on_inputs = area.first.sheet == getattr(book.area("discount_rate", 0), "first", area.first).sheet
    built = name == "r" and a.rate_method != "typed" and "cost_of_equity" in book.formula(area.first)
    return area if on_inputs and not built else None


def _value(book: Book, cell: Cell, field: Field, title: str) -> Any:
    value = book.value(cell)
    if value is None and book.formula(cell):
        raise InputError(
            f"{title} in {book.address(cell)} has no saved value. Open the workbook in Excel and save it."
        )
    if value in (None, ""):
        return None
    if not isinstance(value, float) or not math.isfinite(value):
        raise InputError(
            f"{title} in {book.address(cell)} is not a number. Type one there, and save the workbook."
        )
    if field.kind == "date":
        if not (0 < value < _LARGEST_SERIAL and FIRST_DATE <= book.date(value) <= LAST_DATE):
            raise InputError(
                f"{title} in {book.address(cell)} is not a date. Type one there, and save the workbook."
            )
        return book.date(value)
    return int(value) if field.kind == "whole" and value.is_integer() else float(f"{value:.15g}")


def _same(new: Any, old: Any) -> bool:
    """A spreadsheet keeps fifteen digits."""
    if isinstance(new, tuple):
        return len(new) == len(old) and all(map(_same, new, old))
    return tidy(new) == tidy(old) if isinstance(new, float) and old is not None else bool(new == old)


def _result(book: Book, name: str) -> float | None:
    area = book.area(name, 0)
    number = book.number(area.first) if area else None
    return number if number is not None and math.isfinite(number) else None


def _disagreement(a: Assumptions, saved: float | None) -> list[str]:
    result = if_possible(evaluate, a)
    if saved is None or result is None or math.isclose(saved, result.value, rel_tol=1e-6):
        return []
    return [
        f"The workbook's saved value is {money(saved)}, but its inputs give {money(result.value)}. A "
        "formula was "
        "changed, or the workbook was not recalculated. Only the inputs are read."
    ]
