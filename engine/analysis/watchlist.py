"""Every company of a watchlist valued at once, as arrays."""

from typing import Any

import numpy as np
import pandas as pd

from engine.analysis.findings.market import MAX_PRICE_RATIO
from engine.analysis.grids import is_thin
from engine.errors import if_possible
from engine.formulas.guard import has_finite_value, quietly
from engine.formulas.implied import implied_growth, implied_return
from engine.formulas.models import gordon
from engine.formulas.rates import capm
from engine.inputs.assumptions import Assumptions, need
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import tidy
from engine.valuation.equity import upside


@quietly
def value_watchlist(companies: pd.DataFrame, a: Assumptions, *, use_betas: bool = True) -> pd.DataFrame:
    """A row's r is its own, else built from its beta, else the sidebar's; g is its own or the sidebar's."""
    price, d0, beta, r, g = (companies[name].to_numpy(float) for name in ("price", "d0", "beta", "r", "g"))
    origin = np.where(np.isnan(r), "Sidebar", "File")
    from_beta = np.isnan(r) & ~np.isnan(beta) & use_betas
    if from_beta.any():
        market = {name: need(a, name) for name in ("risk_free", "premium", "extra_premium")}
        r, origin = np.where(from_beta, capm(beta=beta, **market), r), np.where(from_beta, "Beta", origin)
    r, g = (_filled(own, if_possible(need, a, name)) for own, name in ((r, "r"), (g, "g")))

    reason = companies["reason"].to_numpy(object)
    usable_d0 = np.where(reason == "", d0, np.nan)
    value = gordon(r=r, g=g, d0=usable_d0).value
    note = np.select(
        [
            reason != "",
            np.isnan(r + g),
            (r <= 0) | (r > 1),
            ~has_finite_value(r - g),
            np.isnan(value),
            np.maximum(value / price, price / value) > MAX_PRICE_RATIO,
            is_thin(r - g),
        ],
        [
            reason,
            "The sidebar has no valid r or g.",
            "r must be above 0% and at most 100%.",
            "No finite value: g is not below r.",
            "These inputs have no value.",
            "Value and price differ more than tenfold: a token dividend, or different units.",
            "Fragile: g is within 2 points of r.",
        ],
        "",
    )
    return companies[["ticker", "name", "price", "d0"]].assign(
        value=value,
        upside=upside(value, price),
        implied_growth=implied_growth(value=price, r=r, d0=usable_d0),
        implied_return=implied_return(value=price, g=g, d0=usable_d0),
        r=r,
        g=g,
        r_from=origin,
        note=note,
    )


def company_assumptions(valued: pd.DataFrame, row: int, a: Assumptions) -> Assumptions:
    """One row as a valuation of its own. The scenarios are kept."""
    company = valued.iloc[row]
    columns = {"price": "price", "flow": "d0", "r": "r", "g": "g"}
    numbers: dict[str, Any] = {
        name: tidy(company[key]) if np.isfinite(company[key]) else None for name, key in columns.items()
    }
    name = str(company["name"] or company["ticker"])
    return Assumptions(
        name=FIELDS["name"].read(name), currency=a.currency, flow_is="d0", scenarios=a.scenarios, **numbers
    )


def _filled(own: Any, fallback: float | None) -> Any:
    return own if fallback is None else np.where(np.isnan(own), fallback, own)
