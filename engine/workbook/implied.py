"""The Implied growth sheet: the perpetual growth that justifies a price, a terminal value or a multiple."""

from functools import partial

from engine.inputs.assumptions import Assumptions, label, need
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import TARGET_INPUTS, growth_implied_by_target
from engine.valuation.equity import market_value
from engine.workbook import cached, formulas
from engine.workbook.formulas import G, R, grows_the_forecast
from engine.workbook.guards import checked
from engine.workbook.lines import Line, amount_unit, lines_sheet, write_section
from engine.workbook.sheet import Book


def write_implied_growth(book: Book, a: Assumptions) -> None:
    target = FIELDS["target"].show(a.target).lower()
    start = "the forecast's final flow" if grows_the_forecast(a) else "the flow on Assumptions"
    caption = (
        f"The growth for ever, from {start}, that justifies the {target}. It is exact: nothing is iterated."
    )
    sheet = lines_sheet(book, "Implied growth", caption)
    gap = Line(
        "Implied growth less your g",
        "growth_gap",
        checked(f"implied_growth-{G}"),
        lambda: growth_implied_by_target(a) - need(a, "g"),
        "percent",
        note="Above zero, the target asks for more growth than you assume.",
    )
    own = Line(f"Your {label(a, 'g').lower()}", "", checked(G), partial(need, a, "g"), "percent")
    write_section(sheet, "Growth", [_target_line(a), implied_growth_line(a), own, gap])
    write_section(sheet, "Market", [_market_line(a)])


def implied_growth_line(a: Assumptions) -> Line:
    return Line(
        "Implied growth",
        "implied_growth",
        formulas.implied_growth(a, "target_amount", R, "terminal_rate").text(),
        partial(growth_implied_by_target, a),
        "percent",
        note=f"Implied by the {FIELDS['target'].show(a.target).lower()}.",
        key=True,
    )


def _market_line(a: Assumptions) -> Line:
    formula = formulas.market_value(a, "price")
    return Line(
        "Market value",
        "market_value",
        checked(formula, f"{formula}>0"),
        partial(market_value, a),
        unit=amount_unit(a),
        note="Price × shares + net debt." if a.basis == "firm" else "The price.",
    )


def _target_line(a: Assumptions) -> Line:
    def calculate() -> float:
        if a.target != "price":
            return float(
                need(a, TARGET_INPUTS[a.target]) * (need(a, "metric") if a.target == "multiple" else 1)
            )
        if a.forecast == "own":
            return float((market_value(a) - cached.forecast_alone(a).pv_explicit) / cached.year_end_factor(a))
        return float(market_value(a) * (1 + need(a, "r")) ** need(a, "at_year"))

    amount = formulas.target_amount(a, TARGET_INPUTS[a.target], R, "pv_explicit", "year_end_factor")
    return Line(
        "Value for the perpetuity to reach",
        "target_amount",
        checked(amount, *(["ISNUMBER(market_value)"] if a.target == "price" else [])),
        calculate,
        unit=amount_unit(a),
        note="At the year where the perpetuity stands.",
    )
