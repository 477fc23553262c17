"""A table at full precision, with what the screen and a CSV file need to know about it."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import pandas as pd

from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS

Format = Literal["money", "percent", "number", "factor"]

# Programs read CSV columns by name, so these keep theirs in a file and take the usual word on screen.
SCREEN_TITLES = {"Gap to price": "Upside"}

_FORMULA_START = re.compile(r"^(?=\s*[=+\-@]|[\t\r])")
_NOT_IN_FILE_NAMES = re.compile(r"[\W_]+")


@dataclass(frozen=True)
class Table:
    frame: pd.DataFrame
    formats: Mapping[str, Format] = field(default_factory=dict)
    source: str = ""  # The credit and method, where the figures are not the user's own.
    is_wide: bool = False  # Its columns are an axis, so the link alone carries the assumptions.


def build(columns: Mapping[str, tuple[Any, Format | None]], source: str = "") -> Table:
    frame = pd.DataFrame({title: values for title, (values, _) in columns.items()})
    return Table(frame, {title: kind for title, (_, kind) in columns.items() if kind}, source)


def to_csv(table: Table, a: Assumptions, address: str = "") -> bytes:
    """The table with its assumptions as further columns, so that it stays one plain rectangle.

    Rates are fractions. The byte-order mark is what makes Excel read accents.
    """
    extra: dict[str, Any] = {"source": table.source} if table.source else {}
    for name, each in FIELDS.items():
        value = getattr(a, name)
        if (
            each.used_when(a)
            and not (each.setting or table.is_wide)
            and name != "flow_is"
            and value not in (None, "", ())
        ):
            column = "input_" + (a.flow_is if name == "flow" else name)
            extra[column] = f"[{each.write(value)}]" if each.item else value
    frame = table.frame.reset_index(drop=True).assign(**extra)
    frame["link"] = pd.Series([f"{address}?{changed(a, scenarios=()).to_query()}"])
    for title in frame.select_dtypes(exclude=["number", "bool"]):
        frame[title] = frame[title].map(_as_text)
    return frame.rename(columns=_as_text).to_csv(index=False, lineterminator="\r\n").encode("utf-8-sig")


def file_name(a: Assumptions, subject: str, extension: str) -> str:
    """Letters, digits and hyphens only, whatever the company is called."""
    stem = _NOT_IN_FILE_NAMES.sub("-", f"{a.name[:50]} {subject}").strip("-").lower()
    return f"{stem}.{extension}"


def _as_text(cell: Any) -> Any:
    """A leading apostrophe stops a spreadsheet from running text as a formula."""
    return _FORMULA_START.sub("'", cell) if isinstance(cell, str) else cell
