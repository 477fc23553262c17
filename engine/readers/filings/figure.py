"""A figure, with the facts that it is made of or the reason why it is empty."""

import math
from dataclasses import dataclass

from engine import display
from engine.readers.filings.facts import Fact


@dataclass(frozen=True)
class Figure:
    value: float | None
    parts: tuple[Fact, ...] = ()  # A part that is deducted has its sign turned.
    note: str = ""  # Why it is empty, or what to know about it.
    estimate: float | None = None  # For an empty figure: what the user may take, having read the note.


def total(*parts: Fact | None, note: str = "") -> Figure:
    present = tuple(part for part in parts if part)
    return Figure(math.fsum(part.value for part in present) if present else None, present, note)


def empty(reason: str, *rejected: Fact, estimate: float | None = None) -> Figure:
    return Figure(None, rejected, reason, estimate)


def less(fact: Fact) -> Fact:
    return fact._replace(value=-fact.value)


def amount(*parts: Fact | None) -> float:
    """The sum of those that are present, for comparisons. A figure is made by `total`."""
    return math.fsum(part.value for part in parts if part)


def near(one: float, other: float, tolerance: float) -> bool:
    return math.isclose(one, other, rel_tol=tolerance)


def short(number: float) -> str:
    return display.short_money(number, below=1e5)
