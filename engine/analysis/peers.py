"""The user's assumptions against sectors and industries."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

import numpy as np

from engine.analysis.axes import Axis
from engine.analysis.grids import Grid, is_thin, spread, value_grid
from engine.analysis.yardsticks import converted
from engine.display import percent, times
from engine.errors import if_possible
from engine.formulas.guard import Numbers, has_finite_value
from engine.formulas.implied import implied_growth
from engine.inputs.assumptions import Assumptions, changed, need, usable
from engine.inputs.fields import tidy
from engine.sectors.built_in import built_in_rows
from engine.valuation.break_evens import multiple_from_growth
from engine.valuation.flows import start
from engine.valuation.moving import moved
from engine.valuation.values import headline_value, is_all_sale, rests_on_one_flow, valuation

if TYPE_CHECKING:
    import pandas as pd

Peer: TypeAlias = Mapping[str, Any]  # A row of the sector or the industry table, with its `name`.

MIN_FIRMS, MIN_INDUSTRIES = 10, 3
FIGURES = {
    "cost_of_equity": "Cost of equity",
    "wacc": "WACC",
    "beta": "Beta",
    "dividend_yield": "Trailing dividend yield",
    "payout": "Payout",
    "roe": "Return on equity",
    "pe": "P/E",
    "ev_ebitda": "EV/EBITDA",
}
MULTIPLES = ("pe", "ev_ebitda")
_DOLLAR_RATES = ["risk_free"] + [
    name + part for name in ("cost_of_equity", "cost_of_debt", "wacc") for part in ("", "_q1", "_q3")
]


@dataclass(frozen=True)
class Benchmarks:
    """Peers by region, as plain rows: pandas is too slow to filter on every edit."""

    sectors: Mapping[str, Sequence[Peer]]
    industries: Mapping[str, Sequence[Peer]]
    notes: Sequence[str] = ()


class Selection(NamedTuple):
    """One region's peers, and those of them that the user chose."""

    sectors: Sequence[Peer]
    industries: Sequence[Peer]
    sector: Peer | None
    industry: Peer | None

    @property
    def peer(self) -> Peer | None:
        return self.industry or self.sector

    @property
    def group(self) -> Sequence[Peer]:
        """What to rank: all sectors, or once an industry is chosen, the industries of its sector."""
        if self.industry is None:
            return self.sectors
        return [peer for peer in self.industries if peer["sector"] == self.industry["sector"]]


class Position(NamedTuple):
    figure: str
    own: float | None
    low: float
    middle: float
    high: float

    def show(self, number: float | None) -> str:
        return times(number) if self.figure in MULTIPLES else percent(number)

    @property
    def verdict(self) -> str | None:
        if self.own is None:
            return None
        if self.show(self.own) in (self.show(self.low), self.show(self.high)):
            return "within"
        return "below" if self.own < self.low else "above" if self.own > self.high else "within"


@cache
def built_in() -> Benchmarks:
    return Benchmarks(_by_region(built_in_rows(), "sector"), {})


def from_industries(industries: "pd.DataFrame") -> Benchmarks:
    """The workbooks' own sectors and industries, with the built-in sectors for any region that they lack."""
    from engine.sectors.summary import summarise

    sectors = {**built_in().sectors, **_by_region(summarise(industries).to_dict("records"), "sector")}
    return Benchmarks(
        sectors, _by_region(industries.to_dict("records"), "industry"), industries.attrs.get("notes", ())
    )


def select(benchmarks: Benchmarks, a: Assumptions) -> Selection:
    """The region's peers, with their rates in the flow's currency where its inflation is given."""
    sectors = [_in_currency(a, peer) for peer in benchmarks.sectors[a.region]]
    industries = [_in_currency(a, peer) for peer in benchmarks.industries.get(a.region, ())]
    industry = find(industries, a.industry)
    return Selection(
        sectors, industries, find(sectors, industry["sector"] if industry else a.sector), industry
    )


def _in_currency(a: Assumptions, peer: Peer) -> Peer:
    if (inflation := usable(a, "inflation")) is None:
        return peer
    rates = {name: converted(a, peer[name]) for name in _DOLLAR_RATES if name in peer}
    # So that CAPM on the converted parts gives the converted cost of equity.
    premium = converted(a, peer["risk_free"] + peer["premium"]) - rates["risk_free"]
    return {**peer, **rates, "premium": premium, "inflation": inflation}


def find(peers: Sequence[Peer], name: str | None) -> Peer | None:
    return next((peer for peer in peers if peer["name"] == name), None)


def rate_name(a: Assumptions) -> str:
    return "wacc" if a.basis == "firm" else "cost_of_equity"


def column(peers: Sequence[Peer], figure: str) -> Numbers:
    return np.array([peer.get(figure, np.nan) for peer in peers], dtype=float)


def is_thin_sample(peer: Peer, figure: str = "") -> bool:
    """Too few firms, or too few industries behind a sector or one of its figures."""
    industries = peer.get(figure + "_n", peer.get("industries", MIN_INDUSTRIES))
    return bool(peer["firms"] < MIN_FIRMS or industries < MIN_INDUSTRIES)


def positions(a: Assumptions, chosen: Selection) -> list[Position]:
    """The user's figures beside the middle half of the chosen sector's industries, or of all sectors."""
    sectors, _, sector, industry = chosen
    found = []
    for figure, own in _own_figures(a).items():
        if sector:
            low, middle, high = (sector[figure + part] for part in ("_q1", "", "_q3"))
        else:
            medians = np.sort(column(sectors, figure))
            medians = medians[np.isfinite(medians)]
            if not medians.size:
                continue
            low, middle, high = np.interp([0.25, 0.5, 0.75], np.linspace(0, 1, medians.size), medians)
        if np.isfinite(low):
            found.append(Position(figure, own, low, industry[figure] if industry else middle, high))
    return found


def market_implied_growth(peers: Sequence[Peer], yield_name: str) -> Numbers:
    """The perpetual growth at which a yield is fairly priced at the cost of equity."""
    yields = column(peers, yield_name)
    # Medians over different industries can put the yield with buybacks below the dividend yield alone.
    yields[yields < column(peers, "dividend_yield")] = np.nan
    return implied_growth(value=1.0, r=column(peers, "cost_of_equity"), d0=yields)


def _rates_axis(a: Assumptions, peers: Sequence[Peer]) -> Axis:
    """The peers' rates and the user's own, in order, as the rows of a grid."""
    name, own = rate_name(a), (need(a, "r"), "Your r")
    rows = sorted([own, *((peer[name], peer["name"]) for peer in peers if np.isfinite(peer[name]))])
    labels = [f"{words} {percent(r)}" for r, words in rows]
    return Axis("r", FIGURES[name], np.array([r for r, _ in rows]), labels, rows.index(own))


def rates_grid(a: Assumptions, peers: Sequence[Peer]) -> Grid:
    return value_grid(changed(a, show="value", down="r", across="terminal"), rows=_rates_axis(a, peers))


def values_at_rates(a: Assumptions, rates: Numbers) -> tuple[Numbers, list[str]]:
    """The user's company at each of these rates, and a caution where the rate is at or near g."""
    rates = np.asarray(rates, dtype=float)
    there = moved(a, r=rates)
    values, spreads = headline_value(there), np.broadcast_to(spread(there), rates.shape)
    cautions = np.select(
        [np.isnan(rates), ~has_finite_value(spreads), is_thin(spreads)],
        ["No rate published", "No finite value: g is not below this rate", "Fragile: within 2 points of g"],
        "",
    )
    return values, cautions.tolist()


def adopted_inputs(a: Assumptions, peer: Peer) -> dict[str, float]:
    """A peer's rate and beta, with the market rates that they were built on. Never g."""
    sources = {"r": rate_name(a), "beta": "beta", "risk_free": "risk_free", "premium": "premium"}
    return {name: tidy(peer[source]) for name, source in sources.items() if np.isfinite(peer[source])}


def _own_figures(a: Assumptions) -> dict[str, float | None]:
    multiple = usable(a, "multiple") if is_all_sale(a) else if_possible(multiple_from_growth, a)
    if a.basis == "firm":
        return {"wacc": usable(a, "r"), "ev_ebitda": multiple}

    # The peers' ratios look back a year. Own flows have only their first year to offer.
    years = if_possible(start, a) or (None, None)
    flow, eps = (each and (each.next if each.last is None else each.last) for each in years)
    found = if_possible(valuation, a)
    # Each ratio compares figures of one year, and a Gordon value may stand in a later one.
    stands_later = rests_on_one_flow(a) and a.at_year
    value = found and (found.terminal_value if stands_later else found.value)
    value = value if value and value > 0 else None
    worth = value if stands_later else usable(a, "price") or value
    return {
        "cost_of_equity": usable(a, "r"),
        "dividend_yield": flow / worth if flow and flow > 0 and worth else None,
        "payout": flow / eps if flow and flow > 0 and eps else usable(a, "payout"),
        "pe": value / eps if value and eps else multiple,
    }


def _by_region(rows: Iterable[Mapping[Any, Any]], name: str) -> dict[str, list[Peer]]:
    regions: dict[str, list[Peer]] = {}
    for row in rows:
        regions.setdefault(row["region"], []).append(
            {str(k): v for k, v in row.items()} | {"name": row[name]}
        )
    return regions
