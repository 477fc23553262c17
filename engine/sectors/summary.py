"""Sector statistics: medians and quartiles across the industries of each sector and region."""

import os
from functools import cache
from pathlib import Path

import pandas as pd

from engine.errors import InputError
from engine.sectors.built_in import BUILT_IN
from engine.sectors.industries import load_industries
from engine.sectors.names import REGIONS, SECTORS, UNCLASSIFIED

FIGURES = (
    *("beta", "unlevered_beta", "cost_of_equity", "cost_of_debt", "debt_weight", "wacc"),
    *("payout", "dividend_yield", "cash_yield", "roe", "pe", "ev_ebitda"),
)
_DECIMALS = 6


def summarise(industries: pd.DataFrame) -> pd.DataFrame:
    """One row per region and sector, each industry counting once whatever its size.

    For each figure: the median under its own name, the quartiles as `_q1` and `_q3`, and as `_n` the number
    of industries that have it. Figures are rounded as the built-in table is, so that the two agree.
    """
    groups = industries.groupby(["region", "sector"])
    columns = {
        "industries": groups.size(),
        "firms": groups["firms"].sum(),
        **{name: groups[name].first() for name in ("edition", "risk_free", "premium")},
    }
    for figure in FIGURES:
        values = groups[figure]
        columns[figure] = values.median()
        columns[f"{figure}_q1"] = values.quantile(0.25)
        columns[f"{figure}_q3"] = values.quantile(0.75)
        columns[f"{figure}_n"] = values.count()
    summary = pd.DataFrame(columns)
    order = pd.MultiIndex.from_product([REGIONS, (*SECTORS, UNCLASSIFIED)], names=["region", "sector"])
    return summary.loc[order[order.isin(summary.index)]].reset_index().round(_DECIMALS)


def sector_benchmarks() -> pd.DataFrame:
    """The built-in sector statistics, shaped as `summarise` gives them. They need no network or workbook.

    >>> sector_benchmarks().groupby("region").size()["US"].item()
    11
    """
    return _built_in().copy()


def write_summary(folder: str | os.PathLike[str], path: str | os.PathLike[str] = BUILT_IN) -> None:
    """Summarise a folder of workbooks as CSV. The same workbooks give the same bytes on every system."""
    summary = summarise(load_industries(folder))
    text = summary.to_csv(index=False, float_format=f"%.{_DECIMALS}f", lineterminator="\n")
    try:
        Path(path).write_bytes(text.encode())
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Choose another place.") from error
    _built_in.cache_clear()


@cache
def _built_in() -> pd.DataFrame:
    return pd.read_csv(BUILT_IN)
