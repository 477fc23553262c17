"""Arithmetic that yields a formula and its value at once, for cells that the engine has no figure for."""

import operator
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.formulas.guard import Numbers
from engine.workbook.cached import attempt


def _operation(pattern: str, apply: Callable[[Any, Any], Any]) -> Callable[["Term", "Term | float"], "Term"]:
    def combine(left: "Term", right: "Term | float") -> "Term":
        right = right if isinstance(right, Term) else constant(right)
        return Term(pattern.format(left.text, right.text), apply(left.value, right.value))

    return combine


@dataclass(frozen=True)
class Term:
    """NaN stands for "n/a", and a range holds an array.

    >>> half = (Term("A1", 3.0) - 1) / 4
    >>> half.text, float(half.value)
    ('((A1-1)/4)', 0.5)
    """

    text: str
    value: Numbers

    __add__ = _operation("({}+{})", operator.add)
    __sub__ = _operation("({}-{})", operator.sub)
    __mul__ = _operation("({}*{})", operator.mul)
    __truediv__ = _operation("({}/{})", np.divide)
    __pow__ = _operation("({}^{})", np.power)
    __lt__ = _operation("{}<{}", operator.lt)
    __gt__ = _operation("{}>{}", operator.gt)


def constant(number: float) -> Term:
    return Term(f"{number:.15G}", number)


def known(text: str, calculate: Callable[[], Numbers]) -> Term:
    """A name or a reference, with the engine's way to its value."""
    value = attempt(calculate).value
    return Term(text, np.nan if value is None else value)


def _function(pattern: str, apply: Callable[..., Any]) -> Callable[..., Term]:
    return lambda *terms: Term(pattern.format(*(t.text for t in terms)), apply(*(t.value for t in terms)))


size = _function("ABS({})", np.abs)
sign = _function("SIGN({})", np.sign)
least = _function("MIN({},{})", np.minimum)
is_number = _function("ISNUMBER({})", np.isfinite)
are_numbers = _function("COUNT({0})=COUNTA({0})", lambda cells: np.isfinite(cells).all())
polynomial = _function("SERIESSUM({},0,1,{})", lambda z, terms: np.polyval(terms[::-1], z))
sum_of_products = _function("SUMPRODUCT({},{},{})", lambda *ranges: np.prod(ranges, axis=0).sum())
