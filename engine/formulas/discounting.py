"""The one place where a forecast and its terminal value are discounted."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from engine.display import exact
from engine.errors import ValuationError
from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard, Numbers, quietly
from engine.formulas.terminal import ExitMultiple, Terminal, mid_year_uplift, terminal_value

if TYPE_CHECKING:
    import pandas as pd


class _Year(NamedTuple):
    time: Numbers
    flow: Numbers
    rate: Numbers
    discount_factor: Numbers


@dataclass(frozen=True)
class Valuation:
    """A value and its parts: floats for scalar inputs, otherwise arrays of one shape."""

    value: Numbers
    pv_explicit: Numbers
    terminal_value: Numbers
    pv_terminal: Numbers
    _years: tuple[_Year, ...] = field(default=(), repr=False, compare=False)

    @property
    @quietly
    def terminal_share(self) -> Numbers:
        """pv_terminal / value. It exceeds 1 where the forecast years are worth less than nothing."""
        share = np.divide(self.pv_terminal, self.value)
        return share if share.ndim else float(share)

    @property
    def schedule(self) -> "pd.DataFrame":
        """One row for each forecast year: year, time, flow, rate, discount_factor, present_value."""
        import pandas as pd

        if np.ndim(self.value):
            raise ValuationError("A schedule belongs to one valuation. Call the model with scalars.")
        columns = np.array(self._years, dtype=float).reshape(-1, len(_Year._fields)).T
        table = dict(zip(_Year._fields, columns, strict=True))
        present_value = table["flow"] * table["discount_factor"]
        return pd.DataFrame(
            {"year": np.arange(1, len(self._years) + 1), **table, "present_value": present_value}
        )


def discount(
    guard: Guard, forecast: Forecast, terminal: Terminal, *, mid_year: bool, stub: Numbers = 1.0
) -> Valuation:
    """Chain the yearly factors. The first period lasts `stub` years and every later one a whole year."""
    stub = guard.number(stub, "The stub")
    guard.require(
        (stub > 0) & (stub <= 1),
        lambda: f"The stub is {exact(stub)} years. It must be above 0 and at most 1.",
    )

    whole_first_year = not stub.ndim and stub == 1
    years: list[_Year] = []
    pv_explicit, year_end_factor = 0.0, 1.0
    for index, (flow, rate) in enumerate(zip(forecast.flows, forecast.rates, strict=True)):
        length = 1.0 if index else stub
        if index < 2 or rate is not forecast.rates[index - 1]:
            period_factor = 1 / (1 + rate) if index or whole_first_year else (1 + rate) ** -length
        year_end_factor = year_end_factor * period_factor
        factor = year_end_factor / period_factor**0.5 if mid_year else year_end_factor
        pv_explicit = pv_explicit + flow * factor
        years.append(_Year(stub + index - (length / 2 if mid_year else 0), flow, rate, factor))

    terminal_amount = terminal_value(guard, terminal, forecast.terminal_base, forecast.stable_r)
    pv_terminal = terminal_amount * year_end_factor
    # A sale happens at the year end; a perpetuity's flows go on arriving in the middle of each year.
    if mid_year and not isinstance(terminal, ExitMultiple):
        pv_terminal = pv_terminal * mid_year_uplift(forecast.stable_r, mid_year)

    value, pv_explicit, terminal_amount, pv_terminal = guard.results(
        pv_explicit + pv_terminal, pv_explicit, terminal_amount, pv_terminal
    )
    return Valuation(value, pv_explicit, terminal_amount, pv_terminal, () if guard.shape else tuple(years))
