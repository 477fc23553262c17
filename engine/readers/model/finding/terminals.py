"""The two kinds of terminal value: a perpetuity and an exit value."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

from engine.readers.model.finding.terms import Spread, Term
from engine.readers.model.spreadsheet.nodes import Node


@dataclass(eq=False)
class TerminalValue(ABC):
    """It adds `share` × `amount` × `weight` to the value. The checks correct the figures in place."""

    term: Term
    time: float
    weight: float  # The discount factor.
    share: float  # Below 1 in a blend.

    @property
    @abstractmethod
    def amount(self) -> float: ...

    @abstractmethod
    def multiply(self, by: float) -> None:
        """Change the amount."""

    def take(self, term: Term) -> None:
        """The same value, now that one of its factors is known to discount it."""
        self.term, self.time, self.weight = term, term.time, term.weight
        self.multiply(1 / term.weight)


@dataclass(eq=False)
class PerpetuityValue(TerminalValue):
    spread: Spread
    rate: Node
    growth: Node
    next_flow: float
    divisor: float
    scaled: float = 1.0  # Stands in for discounting at another rate than the flows'.

    @property
    def g(self) -> float:
        return self.rate.number - self.divisor

    @property
    def amount(self) -> float:
        return self.scaled * self.next_flow / self.divisor if self.divisor else float("nan")

    def multiply(self, by: float) -> None:
        self.next_flow *= by


@dataclass(eq=False)
class ExitValue(TerminalValue):
    """With no `multiple`, the amount is typed, or worked out in some other way."""

    multiple: Node | None
    metric: Node
    sale: float

    @property
    def amount(self) -> float:
        return self.sale

    def multiply(self, by: float) -> None:
        self.sale *= by
