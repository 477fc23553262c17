"""Input checks that serve scalars and arrays alike."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np

from engine.display import exact, rate
from engine.errors import ValuationError

Numbers: TypeAlias = Any  # A float, or an array of floats that broadcasts with the other inputs.
Message: TypeAlias = str | Callable[[], str]

MAX_YEARS = 100
MIN_SPREAD = 1e-6
_BINARY_NOISE = 1e-15  # 0.080001 - 0.08 falls just short of 1e-6.


class Guard:
    """Collects the checks of one calculation.

    If every input is a scalar, `result` raises the first failure. Otherwise each failed cell is NaN.
    """

    def __init__(self) -> None:
        self.shape: tuple[int, ...] = ()
        self._failures: list[tuple[Numbers, Message]] = []

    def require(self, holds: Numbers, message: Message) -> None:
        if not (holds.all() if isinstance(holds, np.ndarray) else holds):
            self._failures.append((holds, message))

    def number(self, given: Numbers, name: str) -> Numbers:
        if given is None:
            raise ValuationError(f"{name} is missing. Give a number.")
        try:
            numbers = np.asarray(given, dtype=float)[()]
        except (TypeError, ValueError, OverflowError):
            raise ValuationError(f"{name} must be a number, not {given!r:.40}.") from None
        if numbers.ndim and numbers.shape != self.shape:
            try:
                self.shape = np.broadcast_shapes(self.shape, numbers.shape)
            except ValueError:
                raise ValuationError(
                    f"{name} has shape {numbers.shape}, which does not broadcast with {self.shape}."
                ) from None
        self.require(np.isfinite(numbers), f"{name} must be a finite number.")
        return numbers

    def positive(self, given: Numbers, name: str) -> Numbers:
        numbers = self.number(given, name)
        self.require(numbers > 0, lambda: f"{name} is {exact(numbers)}. It must be above zero.")
        return numbers

    def share(self, given: Numbers, name: str) -> Numbers:
        numbers = self.number(given, name)
        self.require(
            (numbers >= 0) & (numbers <= 1), lambda: f"{name} is {rate(numbers)}. It must be from 0% to 100%."
        )
        return numbers

    def discount_rate(self, given: Numbers, name: str = "The discount rate r") -> Numbers:
        r = self.number(given, name)
        self.require(
            (r > 0) & (r <= 1), lambda: f"{name} is {rate(r)}. It must be above 0% and at most 100%."
        )
        return r

    def growth(self, given: Numbers, name: str = "Growth g") -> Numbers:
        g = self.number(given, name)
        self.require(g > -1, lambda: f"{name} is {rate(g)}. It must be above -100%.")
        return g

    def spread(self, r: Numbers, g: Numbers) -> Numbers:
        spread = r - g
        self.require(
            has_finite_value(spread),
            lambda: (
                f"Growth g ({rate(g)}) must be below the discount rate ({rate(r)}): a flow that keeps up "
                "with its discounting for ever has no finite value. Lower g or raise the rate."
            ),
        )
        return spread

    def either_flow(self, d0: Numbers, d1: Numbers) -> tuple[Numbers, Numbers]:
        if (d0 is None) == (d1 is None):
            raise ValuationError("Give exactly one of d0 (the flow just paid) and d1 (the next flow).")
        if d1 is None:
            return self.positive(d0, "The flow just paid (d0)"), None
        return None, self.positive(d1, "The next flow (d1)")

    def results(self, main: Numbers, *parts: Numbers) -> list[Numbers]:
        """The results as floats or as arrays of one shape. `main` overflows whenever a part does."""
        self.require(np.isfinite(main), "The result is too large to compute. Use smaller inputs.")
        if not self.shape:
            for _, message in self._failures:
                raise ValuationError(message if isinstance(message, str) else message())
            return [float(each) for each in (main, *parts)]
        possible = np.ones(self.shape, dtype=bool)
        for holds, _ in self._failures:
            possible &= holds
        return [np.where(possible, each, np.nan) for each in (main, *parts)]

    def result(self, only: Numbers) -> Numbers:
        return self.results(only)[0]


def has_finite_value(spread: Numbers) -> Numbers:
    """Whether r - g is wide enough for a perpetuity."""
    return spread >= MIN_SPREAD - _BINARY_NOISE


# Impossible cells are computed with the rest and masked afterwards, so their warnings mean nothing.
quietly = np.errstate(all="ignore")
