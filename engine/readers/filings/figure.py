"""A figure, with the facts that it is made of or the reason why it is empty."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from engine import display
from engine.readers.filings.facts import Fact

LABELS = {
    "dividend": "Dividend",
    "eps": "EPS",
    "revenue": "Revenue",
    "operating_income": "Operating income",
    "operating_cash_flow": "Operating cash flow",
    "capex": "Capital spending",
    "software": "Capitalised software",
    "free_cash_flow": "Free cash flow",
    "interest": "Interest",
    "tax_rate": "Tax rate",
    "stock_pay": "Stock-based pay",
    "debt": "Debt",
    "cash": "Cash",
    "other_claims": "Other claims",
    "equity": "Common equity",
    "roe": "Return on equity",
    "shares": "Shares",
}
PER_SHARE = ("dividend", "eps")
RATES = ("tax_rate", "roe")
ABSENT = "It is not in the file, which leaves out lines that a company names itself."


@dataclass(frozen=True)
class Figure:
    value: float | None
    parts: tuple[Fact, ...] = ()  # A part that is deducted has its sign turned.
    note: str = ""  # Why it is empty, or what to know about it.
    estimate: float | None = None  # For an empty figure: what the user may take, having read the note.
    is_assumed: bool = False  # Whether the estimate is safe enough to propose, as a stated assumption.

    @property
    def proposed(self) -> float | None:
        return self.estimate if self.is_assumed else self.value


class _Value:
    """An attribute that is the value of the figure of its name, in its owner's `figures`."""

    def __set_name__(self, _: type, name: str) -> None:
        self.name = name

    def __get__(self, owner: Any, _: type) -> float | None:
        figure: Figure = owner.figures[self.name]
        return figure.value


class MainFigures:
    """For a class that has `figures`: the values of the main ones, by name."""

    dividend = _Value()
    eps = _Value()
    revenue = _Value()
    operating_cash_flow = _Value()
    capex = _Value()
    debt = _Value()
    cash = _Value()
    shares = _Value()


def total(*parts: Fact | None, note: str = "") -> Figure:
    present = tuple(part for part in parts if part)
    return Figure(math.fsum(part.value for part in present) if present else None, present, note)


def empty(reason: str, *rejected: Fact, estimate: float | None = None) -> Figure:
    return Figure(None, rejected, reason, estimate)


def assumed(estimate: float, reason: str, *parts: Fact) -> Figure:
    """Empty as a filed figure. The reason says what is assumed in its place."""
    return Figure(None, parts, reason, estimate, is_assumed=True)


def less(fact: Fact) -> Fact:
    return fact._replace(value=-fact.value)


def amount(*parts: Fact | None) -> float:
    """The sum of those that are present, for comparisons. A figure is made by `total`."""
    return math.fsum(part.value for part in parts if part)


def near(one: float, other: float, tolerance: float) -> bool:
    return math.isclose(one, other, rel_tol=tolerance)


def listed(fact: Fact | None) -> list[Fact]:
    return [fact] if fact else []


def largest(facts: Iterable[Fact]) -> Fact | None:
    return max(facts, key=lambda fact: fact.value, default=None)


def short(number: float) -> str:
    return display.money_in_words(number)


def day(when: date) -> str:
    return f"{when.day} {when:%B %Y}"
