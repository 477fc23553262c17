"""The one place where a forecast and its terminal value are discounted."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from engine.errors import ValuationError
from engine.formulas.forecast import Forecast
from engine.formulas.guard import Guard, Numbers, quietly
from engine.formulas.terminal import Terminal, terminal_value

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
    guard: Guard,
    forecast: Forecast,
    terminal: Terminal,
    *,
    mid_year: bool,
    periods: Sequence[Numbers] = (),
    perpetuity_mid_year: bool = True,
) -> Valuation:
    """Chain the yearly factors. The first periods last `periods` years, and every later one a whole year."""
    years: list[_Year] = []
    pv_explicit, year_end_factor, elapsed = 0.0, 1.0, 0.0
    for index, (flow, rate) in enumerate(zip(forecast.flows, forecast.rates, strict=True)):
        length = periods[index] if index < len(periods) else 1.0
        if index <= len(periods) or rate is not forecast.rates[index - 1]:
            whole_year = not np.ndim(length) and length == 1
            period_factor = 1 / (1 + rate) if whole_year else (1 + rate) ** -length
        year_end_factor, elapsed = year_end_factor * period_factor, elapsed + length
        factor = year_end_factor / period_factor**0.5 if mid_year else year_end_factor
        pv_explicit = pv_explicit + flow * factor
        years.append(_Year(elapsed - (length / 2 if mid_year else 0), flow, rate, factor))

    terminal_amount, at_year_end = terminal_value(
        guard, terminal, forecast.terminal_base, forecast.stable_r, mid_year=mid_year and perpetuity_mid_year
    )
    pv_terminal = at_year_end * year_end_factor
    value, pv_explicit, terminal_amount, pv_terminal = guard.results(
        pv_explicit + pv_terminal, pv_explicit, terminal_amount, pv_terminal
    )
    return Valuation(value, pv_explicit, terminal_amount, pv_terminal, () if guard.shape else tuple(years))
