"""One whole valuation, and the ways to read an input from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.errors import InputError, ValuationError, if_possible
from engine.formulas.rates import capm, wacc
from engine.inputs.declaration import FIELDS, Inputs
from engine.inputs.fields import tidy
from engine.inputs.links import query_pairs, read_link, write_query


@dataclass(frozen=True, kw_only=True)
class Assumptions(Inputs):
    """One whole valuation. Rates are fractions, and None is an empty input.

    It can hold what a user typed even where that has no value; the calculations say what is wrong.

    >>> assumptions = Assumptions.from_query("r=12&g=2.5&d0=5")
    >>> assumptions.r, assumptions.d0, assumptions.price
    (0.12, 5.0, None)
    >>> assumptions.to_query()
    'v=1&r=12&g=2.5&d0=5&high_growth=6&years=5&fade_years=0'
    """

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.rate_method != "typed":
            object.__setattr__(self, "r", if_possible(_built_rate, self))

    @classmethod
    def from_query(cls, query: str | Mapping[str, str]) -> "Assumptions":
        """Read a link or its query string. Raises InputError naming each value that cannot be used."""
        a, faults = read_link(query.items() if isinstance(query, Mapping) else query_pairs(query), cls)
        for name, field in FIELDS.items():
            if not field.used_when(a) or (name == "r" and a.rate_method != "typed"):
                continue
            empty = field.required and getattr(a, name) is None
            if why := "It is empty; give it a value." if empty else problem(a, name):
                parameter = a.flow_is if name == "flow" else name
                faults.setdefault(name, f"The link's {parameter} cannot be used. {why}")
        if faults:
            raise InputError(" ".join(faults.values()))
        return a

    def to_query(self) -> str:
        """The query string that `from_query` turns back into these assumptions."""
        return write_query(self)


DEFAULTS = Assumptions()


def changed(a: Assumptions, **changes: Any) -> Assumptions:
    """A copy with these fields alone replaced, as by typing. Setting r makes it a typed rate."""
    if "r" in changes:
        changes = {"rate_method": "typed"} | changes
    if unknown := changes.keys() - vars(DEFAULTS).keys():
        raise TypeError(f"There is no input named {unknown.pop()}.")
    # dataclasses.replace is far slower, and an edit makes dozens of copies.
    copy = object.__new__(type(a))
    vars(copy).update(vars(a), **changes)
    copy.__post_init__()
    return copy


def label(a: Assumptions, name: str) -> str:
    field = FIELDS[name]
    return field.firm_label if a.basis == "firm" and field.firm_label else field.label


def unit(a: Assumptions, name: str) -> str:
    """The unit in words, without the currency."""
    field = FIELDS[name]
    if field.unit == "amount":
        return a.units if a.basis == "firm" else "per share"
    if field.unit == "shares":
        return a.share_units
    return field.unit or ("%" if field.kind == "rate" else "")


def problem(a: Assumptions, name: str) -> str | None:
    """Why an input that is filled in cannot be used."""
    value = getattr(a, name)
    return None if value is None else FIELDS[name].problem(value, label(a, name))


def problems(a: Assumptions) -> dict[str, str]:
    return {name: why for name, field in FIELDS.items() if field.used_when(a) and (why := problem(a, name))}


def optional(a: Assumptions, name: str) -> Any:
    """An input that may be empty, but not wrong."""
    if why := problem(a, name):
        raise ValuationError(why)
    value = getattr(a, name)
    return FIELDS[name].masked(value) if isinstance(value, np.ndarray) else value


def need(a: Assumptions, name: str) -> Any:
    """An input that the calculation cannot do without."""
    value = optional(a, name)
    if value is None:
        if name == "r" and a.rate_method != "typed":
            _built_rate(a)  # Raises with the name of the part that is missing.
        raise ValuationError(empty_message(a, name))
    return value


def empty_message(a: Assumptions, name: str) -> str:
    return f"{label(a, name)} is empty. Enter a value to see the result."


def usable(a: Assumptions, name: str) -> Any:
    """An input for a side result: None if it is empty, wrong or not in use."""
    return getattr(a, name) if FIELDS[name].used_when(a) and not problem(a, name) else None


def built_cost_of_equity(a: Assumptions) -> float:
    return float(capm(**{name: need(a, name) for name in ("risk_free", "beta", "premium", "extra_premium")}))


def _built_rate(a: Assumptions) -> Any:
    rate = built_cost_of_equity(a)
    if a.rate_method == "wacc":
        debt = {name: need(a, name) for name in ("cost_of_debt", "tax_rate", "debt_weight")}
        rate = wacc(cost_of_equity=rate, **debt)
    return rate if np.ndim(rate) else tidy(rate)  # A grid may move the tax rate.
