"""How cells look: blue inputs, black formulas, and grey italics for whatever is fixed at export."""

from decimal import Decimal
from typing import Any, Literal

NumberKind = Literal[
    "money", "percent", "typed", "typed_percent", "factor", "times", "number", "whole", "flag"
]

_NAVY, _GREY = "#1F3552", "#595959"
_FIXED = {"font_color": _GREY, "italic": True}
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": _NAVY}
_INDENTED = {"indent": 1, "align": "left"}
_WRAPPED = {"text_wrap": True, "align": "left"}

BASE = {"font_name": "Arial", "font_size": 10, "valign": "top"}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": _NAVY, **_WRAPPED},
    "section": {"bold": True, "font_color": _NAVY, "bg_color": "#E4EAF2"},
    "header": _HEADER,
    "header_left": {**_HEADER, **_INDENTED},
    "header_right": {**_HEADER, "align": "right"},
    "label": {},
    "key_label": {"bold": True, "top": 1},
    "prose": _WRAPPED,
    "aside": {"font_color": _GREY, **_INDENTED},
    "note": {"font_color": _GREY, **_INDENTED, **_WRAPPED},
    "caption": {"font_color": _GREY, **_WRAPPED},
    "link": {"font_color": "#0B6B5D", "underline": 1},
    "input": {
        "font_color": "#0000FF",
        "bg_color": "#FFFBE6",
        "align": "right",
        "border": 1,
        "border_color": "#D9D9D9",
    },
    "formula": {"align": "right"},
    "key": {"align": "right", "bold": True, "top": 1},
    "own_case": {"align": "right", "bold": True, "border": 1},
    "axis": {"align": "right", "bold": True, "bg_color": "#E4EAF2"},
    "fixed": {**_FIXED, "align": "right"},
    "fixed_own_case": {**_FIXED, "align": "right", "bold": True, "border": 1},
    "fixed_prose": {**_FIXED, "align": "right", "text_wrap": True},
}
FAULT = {"bg_color": "#F8CBAD"}
_ORANGE, _BLUE = "#F4B183", "#9DC3E6"
DATE_FORMAT = "yyyy-mm-dd"

_DECIMALS = {"factor": 4, "whole": 0}
_MOST_DECIMALS = 12
_SCIENTIFIC_FROM = 1e15


def colour_scale(low_is_blue: bool) -> dict[str, str]:
    low, high = (_BLUE, _ORANGE) if low_is_blue else (_ORANGE, _BLUE)
    return {"type": "3_color_scale", "min_color": low, "mid_color": "#FFFFFF", "max_color": high}


def number_format(kind: NumberKind, value: float | None) -> tuple[str, int]:
    """The Excel format for a cell, and how many characters its value then takes.

    >>> number_format("money", 4e12), number_format("typed_percent", 0.08125)
    (('#,##0.00', 21), ('#,##0.000##%', 7))
    """
    if kind == "flag":
        return '"Yes";;"No"', 3
    suffix = {"percent": "%", "typed_percent": "%", "times": '"×"'}.get(kind, "")
    size = abs(value or 0) * (100 if suffix == "%" else 1)
    if size >= _SCIENTIFIC_FROM:
        return "0.00E+00" + suffix, 11
    decimals, spare = _DECIMALS.get(kind, 2), ""
    if kind == "money" and 0 < size < 0.1:
        decimals = 4
    elif kind in ("typed", "typed_percent"):  # Never hide a digit that the result uses.
        typed = -int(Decimal(f"{size:.15g}").as_tuple().exponent)
        decimals = min(max(decimals, typed), _MOST_DECIMALS)
        spare = "####" if kind == "typed" and size < 1e9 else "##" if kind == "typed_percent" else ""
    pattern = "#,##0" + ("." + "0" * decimals + spare if decimals else "") + suffix
    return pattern, len(f"-{size:,.{decimals}f}") + bool(suffix)
