"""Formulas as text, and the cells that they can be written for: the user's own case or one of a grid.

An argument is a name, a cell reference or an expression in brackets. `requires` lists the conditions that the
engine puts on a result, beyond the bounds of its inputs.
"""

from typing import NamedTuple

from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import Field
from engine.workbook.guards import checked

R, G = "discount_rate", "terminal_growth"


class Formula(NamedTuple):
    expression: str
    requires: tuple[str, ...] = ()

    def text(self, *conditions: str) -> str:
        return checked(self.expression, *conditions, *self.requires)


class Case(NamedTuple):
    """References to all that a grid can move. The defaults are the user's own case."""

    r: str = R
    terminal_rate: str = "terminal_rate"
    factors: str = "discount_factors"
    year_end_factor: str = "year_end_factor"
    g: str = G
    high_growth: str = "high_growth"
    multiple: str = "multiple"
    flows: str = "forecast_flows"
    scale: str = ""  # The last forecast year as a share of the user's own, where it has moved.

    def moved(self, name: str, cell: str) -> "Case":
        return self._replace(**{name: cell})

    def scaled(self, figure: str) -> str:
        """A figure of the last year or the next, which keeps its ratio to a forecast that has moved."""
        return f"{figure}*{self.scale}" if self.scale else figure


OWN = Case()


def in_year(name: str, year: int) -> str:
    """One year's cell of a named column."""
    return f"INDEX({name},{year})"


def limits(field: Field) -> list[tuple[str, float]]:
    """Each bound as an operator and its value."""
    return [(">=", field.least) if field.above is None else (">", field.above), ("<=", field.most)]


def within(name: str, cell: str) -> tuple[str, ...]:
    """The conditions under which a cell could stand in for that input."""
    return tuple(f"{cell}{operator}{limit:G}" for operator, limit in limits(FIELDS[name]))


def stays_below(g: str, ceiling: str) -> str:
    return f"ROUND({ceiling}-{g},14)>=min_spread"  # Rounded: 0.080001 - 0.08 falls just short in binary.


def can_grow(r: str, g: str) -> tuple[str, ...]:
    """The conditions on a perpetuity. An input's own check already keeps it within its bounds."""
    rate_bounds = () if r in (R, OWN.terminal_rate) else within("r", r)
    return *rate_bounds, *(() if g == G else (f"{g}>-1",)), stays_below(g, r)


def next_year(a: Assumptions, amount: str, g: str) -> str:
    return f"{amount}*(1+{g})" if a.flow_is == "d0" else amount


def gordon(a: Assumptions, r: str, g: str) -> Formula:
    return Formula(f"{next_year(a, 'flow', g)}/({r}-{g})", can_grow(r, g))


def compounding(r: str) -> str:
    return f"(1+{r})^at_year"


def per_share(a: Assumptions, value: str) -> str:
    return f"({value}-net_debt)/share_count" if a.basis == "firm" else value


def market_value(a: Assumptions, price: str) -> Formula:
    amount = f"({price}*share_count+net_debt)" if a.basis == "firm" else price
    return Formula(amount, (f"{amount}>0",))


def following_r(rate: str, r: str) -> str:
    """Another discount rate, at its own distance from a moved r."""
    return f"({rate}+({r}-{R}))"
