"""What an input is: its label, unit, bounds and help, and how it reads and writes as text."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from engine import display
from engine.formulas.guard import MAX_YEARS, Numbers

Kind = Literal["rate", "number", "whole", "text", "choice", "flag", "date", "yearly"]

MAX_AMOUNT = 1e18
FIRST_DATE, LAST_DATE = dt.date(1950, 1, 1), dt.date(2150, 12, 31)
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?", re.ASCII)
_FLAGS = {"1": True, "true": True, "0": False, "false": False}


@dataclass(frozen=True)
class Field:
    kind: Kind
    label: str
    help: str = ""
    firm_label: str = ""
    unit: Literal["", "amount", "per share", "shares", "years", "×", "points"] = ""
    above: float | None = None
    least: float = -MAX_AMOUNT
    most: float = MAX_AMOUNT  # For text, the most characters.
    step: float = 1  # As typed, so in percent for a rate.
    swing: float = 0  # How far the tornado moves it. An amount has none, and moves by a share of itself.
    choices: Mapping[str, str] = field(default_factory=dict)
    required: bool = False
    typo_below: float = 0  # A smaller rate was probably typed as a fraction.
    used_when: Callable[[Any], bool] = lambda _: True
    setting: bool = False  # It shapes a view and never a value.
    item: "Field | None" = None  # What each year of a yearly list holds.

    def read(self, text: str) -> Any:
        """The value that a link's text stands for. Raises ValueError with what was expected."""
        if self.kind == "text":
            return clean_text(text)[: int(self.most)]
        text = text.strip()
        if self.item:
            return tuple(self.item.read(part) for part in text.split(",") if text)
        if self.kind == "flag":
            if text.lower() not in _FLAGS:
                raise ValueError("1 or 0")
            return _FLAGS[text.lower()]
        if self.kind == "choice" and (text or self.required):
            if text not in self.choices:
                raise ValueError("one of " + ", ".join(self.choices))
            return text
        if not text:
            return None
        if self.kind == "date":
            return _read_date(text)
        if self.kind == "rate":
            return from_percent(_read_number(text.removesuffix("%")))
        number = _read_number(text)
        if self.kind == "whole" and not (number.is_integer() and abs(number) < 1e15):
            raise ValueError("a whole number")
        return int(number) if self.kind == "whole" else number

    def write(self, value: Any) -> str:
        if value is None:
            return ""
        if self.item:
            return ",".join(map(self.item.write, value))
        if self.kind in ("rate", "number", "whole", "flag"):
            return _write_number(to_percent(value) if self.kind == "rate" else value)
        return str(value)

    def show(self, value: Any) -> str:
        """The value in a table or a sentence, with every digit that was typed."""
        if value is None:
            return ""
        if self.kind == "rate":
            return display.exact(to_percent(value)) + ("" if self.unit == "points" else "%")
        if self.kind in ("number", "whole"):
            return display.exact(value)
        if self.kind == "flag":
            return "Yes" if value else "No"
        if self.item:
            return "; ".join(self.item.show(each) or "empty" for each in value)
        return self.choices.get(value, str(value))

    def problem(self, value: Any, label: str) -> str | None:
        """Why a value that is present cannot be used, and the cure."""
        if self.item:
            return self.item.first_problem(value)
        if isinstance(value, np.ndarray):
            return None  # Each cell is judged on its own, by `masked`.
        if self.kind == "choice" and value not in self.choices:
            return f"{label} must be one of {', '.join(self.choices)}."
        if self.kind not in ("rate", "number", "whole"):
            return None
        if self.above is not None and not value > self.above:
            rule = f"above {self.show(self.above)}"
        elif not value >= self.least:
            rule = f"at least {self.show(self.least)}"
        elif not value <= self.most:
            rule = f"at most {self.show(self.most)}"
        else:
            return None
        cure = f"Enter a value {'' if rule.startswith('above') else 'of '}{rule}"
        return f"{label} is {self.show(value)}. {cure}{'' if self.required else ', or leave it empty'}."

    def first_problem(self, years: Sequence[Any]) -> str | None:
        if len(years) > MAX_YEARS:
            return f"The forecast has {len(years)} years. Keep at most {MAX_YEARS}."
        for year, value in enumerate(years, 1):
            if value is None and self.required:
                return f"Year {year} of the forecast is empty. Type its {self.label}{self.help}."
            if value is not None and (why := self.problem(value, f"The {self.label} of year {year}")):
                return why
        return None

    def masked(self, values: Numbers) -> Numbers:
        """An array with NaN wherever a single value would have a problem."""
        above = -math.inf if self.above is None else self.above
        return np.where((values > above) & (values >= self.least) & (values <= self.most), values, np.nan)


def to_percent(fraction: float) -> float:
    """Shifts the decimal point, so 0.07 becomes 7 and not 7.000000000000001."""
    return float(Decimal(repr(float(fraction))).scaleb(2))


def from_percent(percent: float) -> float:
    return float(Decimal(repr(float(percent))).scaleb(-2))


def tidy(number: float) -> float:
    """A computed figure as an input: twelve digits, which drops binary noise and survives a link."""
    return float(f"{number:.12g}")


def clean_text(text: str) -> str:
    """Without control characters, which no page, file name or workbook can hold."""
    return "".join(c for c in text if unicodedata.category(c) not in ("Cc", "Cs") and c not in "\ufffe\uffff")


def _read_number(text: str) -> float:
    if not _NUMBER.fullmatch(text.strip()) or not math.isfinite(float(text) * 100):
        raise ValueError("a number such as 8.5")
    return float(text)


def _write_number(number: float) -> str:
    return repr(float(number)).removesuffix(".0").replace("e+", "e")


def _read_date(text: str) -> dt.date:
    try:
        date = dt.date.fromisoformat(text)
    except ValueError:
        raise ValueError("a date such as 2026-12-31") from None
    if not FIRST_DATE <= date <= LAST_DATE:
        raise ValueError(f"a date from {FIRST_DATE.year} to {LAST_DATE.year}")
    return date
