"""A whole valuation's answer."""

from dataclasses import dataclass, field
from functools import cached_property

from engine.errors import if_possible
from engine.formulas.discounting import Valuation
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions
from engine.valuation.break_evens import growth_implied_by_target
from engine.valuation.equity import headline, is_per_share
from engine.valuation.values import valuation


@dataclass(frozen=True)
class Result:
    value: Numbers  # Today: a share's value, or the enterprise value.
    per_share: Numbers | None  # None for a firm with no share count.
    valuation: Valuation
    _assumptions: Assumptions = field(repr=False, compare=False)

    @cached_property
    def implied_growth(self) -> Numbers | None:
        """The g at which the model meets the chosen target; None where there is none."""
        return if_possible(growth_implied_by_target, self._assumptions)


def evaluate(assumptions: Assumptions) -> Result:
    """Value a company by its chosen model. Raises ValuationError where the inputs have no value.

    >>> result = evaluate(Assumptions.from_query("r=8&g=3&d0=2&price=70&high_growth=12&years=10"))
    >>> round(result.per_share, 2), round(result.implied_growth, 4)
    (83.83, 0.0157)
    """
    found = valuation(assumptions)
    per_share = headline(assumptions, found.value) if is_per_share(assumptions) else None
    return Result(found.value, per_share, found, assumptions)
