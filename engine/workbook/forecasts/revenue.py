"""A firm's flows from its revenue, its operating margin and the capital that growth needs."""

from functools import partial

from engine.inputs.assumptions import Assumptions
from engine.workbook import stages
from engine.workbook.forecasts import kind
from engine.workbook.forecasts.kind import FLOWS, CellOf, Column, Solution
from engine.workbook.formulas import OWN, Case, Formula, in_year
from engine.workbook.guards import NO_RESULT, check_name, checked, only_if
from engine.workbook.rows import Row, amount_unit

_REVENUE, _MARGIN, _OPERATING_PROFIT = "forecast_revenue", "forecast_margins", "forecast_operating_profit"
_TAX_RATE, _PROFIT, _REINVESTMENT = "forecast_tax_rates", "forecast_profit", "forecast_reinvestment"
_LASTING_MARGIN = "IF(ISBLANK(target_margin),margin,target_margin)"

INPUTS: tuple[str, ...] = (
    *("revenue", *stages.INPUTS, "margin", "target_margin", "margin_years"),
    *("tax_rate", "tax_now", "sales_to_capital"),
)
DESCRIBED = {"high_growth": "high_growth", "margin": _LASTING_MARGIN, "target_margin": _LASTING_MARGIN}
SCALE = _REVENUE


def years(a: Assumptions) -> int | None:
    return stages.years(a) if a.basis == "firm" else None


def conditions(a: Assumptions) -> list[str]:
    return [
        *map(check_name, ("revenue", "margin", "tax_rate", "sales_to_capital")),
        *stages.conditions(a),
        "OR(ISBLANK(tax_now),tax_now_ok)",
        "OR(ISBLANK(target_margin),AND(target_margin_ok,margin_years_ok))",
    ]


def columns(a: Assumptions, at: Case, cell: CellOf) -> list[Column]:
    def revenue_before(year: int) -> str:
        return cell(_REVENUE, year - 1) if year > 1 else "revenue"

    def revenue(year: int) -> str:
        return f"{revenue_before(year)}*(1+{cell('forecast_growth', year)})"

    def operating_profit(year: int) -> str:
        return f"{cell(_REVENUE, year)}*{cell(_MARGIN, year)}"

    def tax_rate(year: int) -> str:
        return stages.faded(a, year, "tax_now_used", "tax_rate")

    def profit(year: int) -> str:
        return _after_tax(cell(_OPERATING_PROFIT, year), cell(_TAX_RATE, year))

    def reinvestment(year: int) -> str:
        return f"({cell(_REVENUE, year)}-{revenue_before(year)})/sales_to_capital"

    def flow(year: int) -> str:
        return f"{cell(_PROFIT, year)}-{cell(_REINVESTMENT, year)}"

    amount = partial(Column, kind="money", follows_growth=True)
    return [
        kind.growth_column(a, at),
        amount("Revenue", _REVENUE, formula=revenue),
        Column("Margin", _MARGIN, "percent", _margin),
        amount("Operating profit", _OPERATING_PROFIT, formula=operating_profit),
        Column("Tax rate", _TAX_RATE, "percent", tax_rate),
        amount("Profit after tax", _PROFIT, formula=profit),
        amount("Reinvestment", _REINVESTMENT, formula=reinvestment),
        kind.flow_column(a, flow),
    ]


def rows(a: Assumptions) -> list[Row]:
    last, amount = years(a) or 0, partial(Row, unit=amount_unit(a))

    def percent(words: str, name: str, formula: str, note: str = "") -> Row:
        return Row(words, name, only_if(formula, "forecast_ok"), "percent", note=note)

    final_revenue = only_if(in_year(_REVENUE, last) if last else "revenue", "forecast_ok")
    return [
        percent("Tax rate until the fade", "tax_now_used", "IF(ISBLANK(tax_now),tax_rate,tax_now)"),
        amount(f"Revenue, year {last}", "final_revenue", final_revenue),
        kind.final_flow_row(a, in_year(FLOWS, last) if last else NO_RESULT),
        percent(f"Operating margin, year {last + 1}", "stable_margin", _margin(last + 1)),
        percent(
            f"Margin after tax, year {last + 1}",
            "stable_margin_after_tax",
            _after_tax("stable_margin", "tax_rate"),
            "A loss pays no tax, and is not carried forward.",
        ),
        amount(
            f"Profit after tax, year {last + 1}", "stable_profit", checked(next_profit(a, OWN).expression)
        ),
        amount(
            f"Free cash flow, year {last + 1}",
            "stable_flow",
            checked(next_flow(a, OWN).expression),
            note="Less reinvestment. Perpetual growth starts from this, the value driver from the profit.",
        ),
        percent(
            "Return on new investment, implied",
            "implied_return_on_investment",
            "stable_margin_after_tax*sales_to_capital",
            "Margin after tax × sales to capital. Below the discount rate, growth destroys value.",
        ),
    ]


def next_flow(a: Assumptions, at: Case) -> Formula:
    share_of_revenue = f"((1+{at.g})*stable_margin_after_tax-{at.g}/sales_to_capital)"
    requires = (*next_profit(a, at).requires, f"{share_of_revenue}>0")
    return Formula(f"{at.scaled('final_revenue')}*{share_of_revenue}", requires)


def next_profit(a: Assumptions, at: Case) -> Formula:
    profit = f"{at.scaled('final_revenue')}*(1+{at.g})*stable_margin_after_tax"
    return Formula(profit, ("stable_margin_after_tax>0",))


def following(a: Assumptions, at: Case, figure: str) -> str:
    """It keeps its ratio to the last year's operating profit, unless that is a loss."""
    if not at.scale:
        return figure
    return f"IF({in_year(_OPERATING_PROFIT, years(a) or 0)}>0,{at.scaled(figure)},{figure})"


def solution(a: Assumptions) -> Solution:
    """Growth has to be paid for, so the value may rise and then fall with g: no formula picks the root."""
    return Solution.FIXED


def _margin(year: int) -> str:
    on_the_way = f"margin+(target_margin-margin)*{year}/margin_years"
    return f"IF(ISBLANK(target_margin),margin,IF({year}<margin_years,{on_the_way},target_margin))"


def _after_tax(amount: str, tax_rate: str) -> str:
    return f"{amount}-MAX({amount},0)*{tax_rate}"
