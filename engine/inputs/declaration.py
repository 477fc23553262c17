"""Every input of a valuation, declared once. The sidebar, links and exports all read this declaration.

An attribute's name is its name in a link, and its default is what a link means by leaving it out.
Neither may ever change.
"""

import dataclasses
import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Generic, Self, TypeVar

from engine.formulas.guard import MAX_YEARS
from engine.inputs.fields import Field, Kind
from engine.sectors.names import REGIONS, SECTORS, UNCLASSIFIED

UNIT_SIZES = {"ones": 1.0, "thousands": 1e3, "millions": 1e6, "billions": 1e9}
MAX_SCENARIOS = 5
FLOW_TOTAL = "flow_total"  # Not a field: moving it scales every flow of an own forecast.
US_MARKET = "US market, 5 January 2026, from Aswath Damodaran."


def _input(default: Any, kind: Kind, label: str, help: str = "", **details: Any) -> Any:
    return dataclasses.field(default=default, metadata={"field": Field(kind, label, help, **details)})


def _choice(default: str | None, label: str, choices: Mapping[str, str], help: str = "", **more: Any) -> Any:
    return _input(default, "choice", label, help, choices=choices, required=default is not None, **more)


def _rate(default: float | None, label: str, help: str, **details: Any) -> Any:
    details = {"step": 0.25, "most": 1, "swing": 0.005, "required": default is not None} | details
    return _input(default, "rate", label, help, **details)


def _amount(default: float | None, label: str, help: str, **details: Any) -> Any:
    details = {"unit": "amount", "required": default is not None} | details
    return _input(default, "number", label, help, **details)


def _count(default: int, label: str, help: str, **details: Any) -> Any:
    details = {"unit": "years", "least": 0, "most": MAX_YEARS, "swing": 1, "required": True} | details
    return _input(default, "whole", label, help, **details)


def _named(names: Any) -> dict[str, str]:
    return {name: name[0].upper() + name[1:] for name in names}


def _in_forecast(*kinds: str) -> dict[str, Any]:
    return {"used_when": lambda a: a.forecast in kinds}


def is_dated(a: "Inputs") -> bool:
    return bool(a.flow_dates) and FIELDS["flow_dates"].used_when(a)


FROM_ONE_FLOW = ("growth",)  # The kinds of forecast that start from D0 or D1.
_GROWN, _OWN, _REVENUE = _in_forecast("growth"), _in_forecast("own"), _in_forecast("revenue")
_STAGED = _in_forecast("growth", "revenue")
# Beside any other forecast, a link may still hold a single flow, on which the Gordon value then rests.
_ONE_FLOW = {"used_when": lambda a: a.forecast in FROM_ONE_FLOW or a.flow is not None}
_FIRM = {"used_when": lambda a: a.basis == "firm"}
_UNDATED = {"used_when": lambda a: not is_dated(a)}
_BUILT = {"used_when": lambda a: a.rate_method != "typed"}
_WACC = {"used_when": lambda a: a.rate_method == "wacc"}
_MARGIN = {"least": -100, "step": 1, "swing": 0.01, "typo_below": 0.005, **_REVENUE}
_OWN_STEP: dict[str, Any] = {"unit": "", "above": 0, "setting": True} | {
    "help": "In points for a rate. Empty means a round step that suits the input."
}
_POINTS = {"unit": "points", "setting": True}


class _Unchosen(float):
    """A default that can be told from the same number typed."""


_UNCHOSEN_FLOW = _Unchosen(3.0)
Case = TypeVar("Case", bound="Inputs")


@dataclass(frozen=True)
class Scenario(Generic[Case]):
    name: str
    assumptions: Case
    probability: float | None = None


PROBABILITY = Field("rate", "Probability", least=0, most=1, step=5)


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Inputs:
    """The fields of `Assumptions`. Links are read and written from these alone."""

    r: float | None = _rate(0.08, "Discount rate r", above=0, typo_below=0.01,
        help="The yearly return that investors require: the cost of equity for a share, WACC for a firm. "
        "Usually 8–15%.")
    g: float | None = _rate(0.03, "Growth g", above=-1, typo_below=0.001,
        help="Yearly growth for ever. Usually 1–4%, and below nominal GDP growth. It must be below r.")
    flow: float | None = _amount(_UNCHOSEN_FLOW, "Dividend", firm_label="Free cash flow", above=0, step=0.05,
        **_ONE_FLOW,
        help="One year's total, above zero: the dividend per share, or a firm's free cash flow. "
        "Say below whether it is the last one paid or next year's.")
    flow_is: str = _choice("d1", "Year of the flow", {"d0": "Last paid (D0)", "d1": "Next year (D1)"},
        **_ONE_FLOW,
        help="Last paid (D0) grows for a year before it counts. Next year's (D1) counts as it is.")
    price: float | None = _amount(None, "Market price", unit="per share", above=0,
        help="Optional. Today's share price, in the same currency as the flow.")
    name: str = _input("", "text", "Name", "Shown on the pages and in downloads.", most=80)
    currency: str = _input("$", "text", "Currency", "A symbol only: nothing is converted.", most=5)
    model: str | None = _choice(None, "Model", {"gordon": "Gordon", "two_stage": "Two-stage"},
        help="Every page shows its value. Until you choose, it is Two-stage if you have changed the "
        "forecast, and otherwise Gordon.")
    filing: str = _input("", "text", "Figures from", "The ticker and period of the filing.", most=40)

    basis: str = _choice("share", "What is valued", {"share": "A share", "firm": "A firm"},
        help="A share: dividends at the cost of equity. A firm: free cash flow at WACC, less net debt.")
    units: str = _choice("millions", "Amounts in", _named(UNIT_SIZES), **_FIRM,
        help="The unit of cash flows, debt and cash. The price is always per share.")
    debt: float | None = _amount(0.0, "Debt", "Borrowings and leases, zero or more.", least=0, **_FIRM)
    cash: float | None = _amount(0.0, "Cash", "Cash and other non-operating assets.", least=0, **_FIRM)
    other_claims: float | None = _amount(0.0, "Other claims", **_FIRM,
        help="Minority interests, preferred stock and pension deficits. Negative for other assets.")
    shares: float | None = _amount(None, "Shares", unit="shares", above=0, least=1e-9, **_FIRM,
        help="Diluted shares outstanding. Without them there is no value per share.")
    share_units: str = _choice("millions", "Shares in", _named(UNIT_SIZES), "The unit of shares.", **_FIRM)

    at_year: int | None = _count(0, "Value stands at year", **_ONE_FLOW,
        help="0 is today. For a terminal value, give the last forecast year (usually 5–10) and its flow.")
    eps: float | None = _amount(None, "Earnings per share", unit="per share", above=0, step=0.05,
        used_when=lambda a: a.basis == "share",
        help="Optional. For the same year as the dividend; with your own flows, for their first year.")

    forecast: str = _choice("growth", "Forecast",
        {"growth": "Growth rate", "own": "My own flows", "revenue": "Revenue"},
        help="Grow the flow at one rate, give each year's flow, or build a firm's from revenue and margin.")
    high_growth: float | None = _rate(0.06, "High growth", above=-1, most=10, step=0.5, typo_below=0.005,
        swing=0.02, help="Yearly growth in the first stage. Usually 5–20%; it may exceed r.", **_STAGED)
    years: int | None = _count(5, "Years", "How long high growth lasts. Usually 3–10.", **_STAGED)
    fade_years: int | None = _count(0, "Fade years", **_STAGED,
        help="Further years in which growth, payout and the rate step to their stable values. Usually 0–10.")
    stable_r: float | None = _rate(None, "Stable rate", above=0, typo_below=0.01, **_STAGED,
        help="Optional. The discount rate once the company is mature, usually 7–10%. Empty means r.")
    payout: float | None = _rate(None, "Payout now", above=0, most=10, step=5, typo_below=0.0101, **_GROWN,
        swing=0.05, help="Optional. The share of earnings paid out in high growth. Usually 20–60%.")
    stable_payout: float | None = _rate(None, "Stable payout", above=0, most=10, step=5, typo_below=0.0101,
        help="Optional. The payout once the company is mature, usually 60–80%. Empty means no change.",
        swing=0.05, **_GROWN)
    revenue: float | None = _amount(None, "Revenue", "Last year's.", above=0, **_REVENUE)
    margin: float | None = _rate(None, "Operating margin", **_MARGIN,
        help="Last year's operating profit over its revenue. It may be negative.")
    target_margin: float | None = _rate(None, "Target margin", **_MARGIN,
        help="Optional. The margin moves there in equal steps. Empty means no change.")
    margin_years: int | None = _count(5, "Years to target", least=1, **_REVENUE,
        help="The margin is the target from this year on.")
    tax_now: float | None = _rate(None, "Tax rate now", least=0, step=1, typo_below=0.01, swing=0.02,
        help="Optional. The rate until the fade, in which it steps to the stable one.", **_REVENUE)
    sales_to_capital: float | None = _amount(None, "Sales to capital", unit="", above=0, most=1000, step=0.1,
        help="New revenue for each unit invested. Usually 1–3; under 1 for utilities.", **_REVENUE)
    flows: tuple[float | None, ...] = _input((), "yearly", "Yearly flows", unit="amount", **_OWN,
        item=Field("number", "flow", ", or 0", required=True),
        help="Oldest first. Early years may be negative.")
    rates: tuple[float | None, ...] = _input((), "yearly", "Yearly rates", **_OWN,
        item=Field("rate", "rate", above=0, most=1),
        help="Optional. Each year's discount rate, chained onto the years before. Empty means r.")
    terminal_r: float | None = _rate(None, "Stable rate", above=0, typo_below=0.01, **_OWN,
        help="Optional. The rate that capitalises the terminal value, usually 7–10%. Empty means r.")
    flow_dates: tuple[dt.date | None, ...] = _input((), "yearly", "Dates of the flows", **_OWN,
        item=Field("date", "date", ", or remove all dates", required=True),
        help="Optional. Each flow is discounted by its days from the valuation date, over 365.")

    terminal: str = _choice("growth", "Terminal value by",
        {"growth": "Perpetual growth", "multiple": "Exit multiple", "driver": "Value driver",
         "blend": "Blend of growth and multiple", "none": "No terminal value"},
        help="How everything after the last forecast year is valued.")
    terminal_flow: float | None = _amount(None, "Terminal flow", above=0,
        help="Optional. The first flow after the forecast, where it is normalised instead of grown from "
        "the last. Empty means the last flow times 1 + g.")
    blend_weight: float | None = _rate(0.5, "Weight of the perpetuity", least=0, step=5, typo_below=0.0101,
        swing=0.05, used_when=lambda a: a.terminal == "blend", help="The exit multiple takes the rest.")
    multiple: float | None = _amount(None, "Exit multiple", unit="×", above=0, most=1000, step=0.5,
        swing=1, help="Usually 6–15 times EBITDA for a firm, or 12–25 times earnings for a share.")
    metric: float | None = _amount(None, "Final-year EPS", firm_label="Final-year EBITDA", above=0,
        help="What the exit multiple applies to, in the last forecast year.")
    nopat: float | None = _amount(None, "First stable EPS", firm_label="First stable NOPAT", above=0,
        used_when=lambda a: a.terminal == "driver" and a.forecast in ("growth", "own"),
        help="Profit after tax, before reinvestment, in the first year after the forecast.")
    ronic: float | None = _rate(None, "Return on new investment", above=0, most=10, step=1, typo_below=0.01,
        help="What reinvested profit earns for ever. Usually between r and 20%; at r, growth adds no value.",
        swing=0.02)

    mid_year: bool = _input(False, "flag", "Mid-year timing", **_UNDATED,
        help="Flows arrive in the middle of each year instead of at its end.")
    perpetuity_mid_year: bool = _input(True, "flag", "Perpetuity is mid-year too",
        used_when=lambda a: a.mid_year and not is_dated(a),
        help="Off: the perpetuity is discounted from the year end, as some models do.")
    valuation_date: dt.date | None = _input(None, "date", "Valuation date",
        help="Optional. With a fiscal year end, it shortens the first forecast year to a stub.")
    year_end: dt.date | None = _input(None, "date", "Fiscal year end", **_UNDATED,
        help="The end of the first forecast year, at most a year after the valuation date.")
    prorate: bool = _input(True, "flag", "Pro-rate the first flow",
        used_when=lambda a: a.valuation_date is not None and not is_dated(a),
        help="On: it is a full year's flow, and only the stub's share counts. Off: all of it is to come.")

    target: str = _choice("price", "Growth implied by",
        {"price": "Market price", "terminal_value": "Terminal value", "multiple": "Exit multiple"},
        help="The figure that the growth rate has to justify.", setting=True)
    target_value: float | None = _amount(None, "Target terminal value", above=0, setting=True,
        used_when=lambda a: a.target == "terminal_value", help="Undiscounted, at the last forecast year.")

    rate_method: str = _choice("typed", "Source of r", {"typed": "Typed", "capm": "CAPM", "wacc": "WACC"},
        help="CAPM builds a cost of equity, for a share. WACC blends it with debt, for a firm.")
    risk_free: float | None = _rate(0.0395, "Risk-free rate", least=-0.1, typo_below=0.001,
        help=f"A long government bond in the flow's currency. Default: {US_MARKET}")
    beta: float | None = _amount(1.0, "Beta", unit="", least=-5, most=10, step=0.05, **_BUILT,
        help="Sensitivity to the market, which has 1. Usually 0.5–1.5.")
    premium: float | None = _rate(0.0446, "Equity premium", least=0, typo_below=0.005, **_BUILT,
        help=f"What shares return above the risk-free rate. Usually 4–6%. Default: {US_MARKET}")
    extra_premium: float | None = _rate(0.0, "Extra premium", least=-1, **_BUILT,
        help="For size or country risk. Usually 0–4%.")
    cost_of_debt: float | None = _rate(0.0529, "Cost of debt", least=0, typo_below=0.002, **_WACC,
        help=f"Before tax. Usually 4–8%. Default: {US_MARKET}")
    tax_rate: float | None = _rate(0.25, "Tax rate", least=0, step=1, typo_below=0.01, swing=0.02,
        used_when=lambda a: a.rate_method == "wacc" or a.forecast == "revenue",
        help=f"The marginal rate, for the stable years. Usually 20–30%. Default: {US_MARKET}")
    debt_weight: float | None = _rate(0.26, "Debt weight", least=0, step=1, typo_below=0.01, **_WACC,
        help=f"Debt / (debt + equity) at market value. Usually 0–50%. Default: {US_MARKET}")

    region: str = _choice("US", "Region", _named(REGIONS), "Where the peers are listed.", setting=True)
    sector: str | None = _choice(None, "Sector", _named([*SECTORS, UNCLASSIFIED]), setting=True,
        help="The peers that your assumptions are checked against.")
    industry: str = _input("", "text", "Industry", "One industry of the sector.", most=80, setting=True)
    gdp_growth: float | None = _rate(0.045, "Long-run nominal GDP growth", least=-0.1, setting=True,
        help="The ceiling for g. The default is in US dollars: the US grew 4.47% a year over the 20 years to "
        "2024. Any other figure is taken to be in the flow's currency.")
    inflation: float | None = _rate(None, "Inflation of the currency", above=-0.5, typo_below=0.001,
        setting=True, help="Optional. Expected inflation of the flow's currency. It converts the sector "
        "rates and the default GDP growth and risk-free rate from US dollars. It changes no value.")
    past_growth: float | None = _rate(None, "Past growth", above=-1, most=100, setting=True,
        help="The company's own yearly growth, shown beside implied growth.")
    past_years: int | None = _count(5, "Years of past growth", "", least=1, setting=True)
    past_measure: str = _choice("dividends", "Past growth of", setting=True, choices={
        "dividends": "dividends", "free_cash_flow": "free cash flow", "revenue": "revenue", "eps": "EPS"})

    grid_size: int | None = _count(9, "Cells a side", "From 3 to 41.", unit="", least=3, most=41, step=2,
        setting=True)
    r_step: float | None = _rate(0.005, "Step of r", "Between rows.", above=0, most=0.1, **_POINTS)
    g_step: float | None = _rate(0.005, "Step of growth", "Between columns.", above=0, most=0.1, **_POINTS)
    multiple_step: float | None = _amount(0.5, "Step of the multiple", "Between columns.", unit="×",
        above=0, most=10, step=0.5, setting=True)
    price_step: float | None = _rate(0.05, "Step of the target", "Between columns, as a share of the target.",
        above=0, most=0.5, step=1, setting=True)
    show: str = _choice("value", "Show",
        {"value": "Value", "upside": "Upside", "terminal_share": "Terminal share"}, setting=True)
    down: str = _choice("r", "Rows", {}, setting=True)  # Their choices follow from the inputs: see below.
    across: str = _choice("terminal", "Columns", {"terminal": "The terminal value's input"}, setting=True)
    down_step: float | None = _amount(None, "Step of the rows", **_OWN_STEP)
    across_step: float | None = _amount(None, "Step of the columns", **_OWN_STEP)

    r_range: float | None = _rate(0.01, "Range of r, ±", "Nine draws in ten fall inside.", least=0, **_POINTS)
    g_range: float | None = _rate(0.01, "Range of g, ±", "Nine draws in ten fall inside.", least=0, **_POINTS)
    high_growth_range: float | None = _rate(0.02, "Range of high growth, ±", least=0, **_POINTS,
        help="Nine draws in ten fall inside.")
    margin_range: float | None = _rate(0.02, "Range of the margin, ±", least=0, **_POINTS,
        help="Nine draws in ten fall inside.")
    flow_range: float | None = _rate(0.1, "Range of the flow, ±", least=0, most=0.5, step=1, setting=True,
        help="Nine draws in ten fall inside.")
    multiple_range: float | None = _amount(1.0, "Range of the multiple, ±", unit="×", least=0, most=100,
        step=0.5, setting=True, help="Nine draws in ten fall inside.")
    correlation: float | None = _amount(0.0, "Correlation of r and g", unit="", least=-1, most=1, step=0.1,
        setting=True, help="From -1 to 1. Inflation moves both, so 0.3–0.7 is plausible.")
    seed: int | None = _count(1, "Seed", "The same seed gives the same draws.", unit="", most=2**32 - 1,
        setting=True)

    scenarios: tuple[Scenario[Self], ...] = ()

    def __post_init__(self) -> None:
        needs_a_flow = self.forecast in FROM_ONE_FLOW
        if self.flow is _UNCHOSEN_FLOW:
            object.__setattr__(self, "flow", float(_UNCHOSEN_FLOW) if needs_a_flow else None)
        if self.flow is None and not needs_a_flow:
            object.__setattr__(self, "flow_is", "d1")  # A link says which year only beside a flow.

    @property
    def d0(self) -> float | None:
        return self.flow if self.flow_is == "d0" else None

    @property
    def d1(self) -> float | None:
        return self.flow if self.flow_is == "d1" else None


# fmt: on

FIELDS: dict[str, Field] = {
    each.name: each.metadata["field"] for each in dataclasses.fields(Inputs) if each.metadata
}

_AXES = {FLOW_TOTAL: "Sum of the flows"} | {
    name: each.label for name, each in FIELDS.items() if each.kind in ("rate", "number") and not each.setting
}
FIELDS |= {
    name: dataclasses.replace(FIELDS[name], choices={**FIELDS[name].choices, **_AXES})
    for name in ("down", "across")
}
