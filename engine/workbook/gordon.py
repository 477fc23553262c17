"""The Gordon sheet: constant growth for ever, from one flow or from the end of an own forecast."""

from functools import partial

from engine.analysis.grids import spread
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions, changed, label, need
from engine.valuation.equity import market_value
from engine.valuation.gordon_figures import GordonFigures, gordon_figures
from engine.valuation.values import by_model, rests_on_one_flow, valuation
from engine.workbook import cached, formulas, terminal
from engine.workbook.assumed import beside_remark
from engine.workbook.bridge import bridge_lines
from engine.workbook.formulas import OWN, G, R
from engine.workbook.guards import checked, only_if
from engine.workbook.lines import Line, amount_unit, lines_sheet, write_section
from engine.workbook.sheet import Book
from engine.workbook.styles import NumberKind

_HAS_VALUE = "ISNUMBER(gordon_value)"


def write_gordon(book: Book, a: Assumptions) -> None:
    remark, a = beside_remark(a, "gordon"), by_model(a, "gordon")
    if not rests_on_one_flow(a):
        caption = "Gordon's formula gives the terminal value of your forecast, whose years are added to it."
        sheet = lines_sheet(book, "Gordon", caption + remark)
        write_section(sheet, "Value", _after_forecast_lines(a))
        write_section(sheet, "Per share", bridge_lines(a))
        return
    caption = "One flow growing at g for ever, paid at each year end."
    if a.forecast == "own":
        caption += " It rests on the single flow on Assumptions, not on your forecast."
    sheet = lines_sheet(book, "Gordon", caption + remark)
    write_section(sheet, "Value", _value_lines(a))
    write_section(sheet, "Per share", bridge_lines(a))
    write_section(sheet, "Yield", _yield_lines(a))
    if a.basis == "share":
        write_section(sheet, "Earnings", _earnings_lines(a))


def _after_forecast_lines(a: Assumptions) -> list[Line]:
    year, amount = len(a.flows), partial(Line, unit=amount_unit(a))
    return [
        amount(f"Last forecast flow, year {year}", "final_flow", "final_flow", partial(cached.final_flow, a)),
        amount(
            f"Next flow, year {year + 1}",
            "next_flow",
            terminal.next_flow(a, OWN).text(_HAS_VALUE),
            lambda: valuation(a).terminal_value * spread(a),
        ),
        Line(
            "Spread, stable rate − g",
            "spread",
            checked(f"{OWN.terminal_rate}-{G}"),
            partial(spread, a),
            "percent",
        ),
        amount(
            f"Terminal value, year {year}",
            "gordon_value",
            terminal.perpetuity(a, OWN).text(f"ISNUMBER({OWN.year_end_factor})"),
            lambda: valuation(a).terminal_value,
            note="The next flow over the spread.",
        ),
        amount(
            "Its present value",
            "gordon_pv_terminal",
            only_if(f"{terminal.sooner(a, 'gordon_value', OWN)}*{OWN.year_end_factor}"),
            lambda: valuation(a).pv_terminal,
        ),
        amount(
            "Present value of the forecast",
            "pv_explicit",
            "pv_explicit",
            lambda: cached.forecast_alone(a).pv_explicit,
        ),
        amount(
            "Value today",
            "gordon_today",
            only_if("gordon_pv_terminal+pv_explicit"),
            lambda: valuation(a).value,
            key=True,
        ),
    ]


def _own_figures(a: Assumptions) -> GordonFigures:
    """The figures that rest on the Gordon value alone, whatever is wrong with the debt or the year."""
    return gordon_figures(changed(a, at_year=0, price=None, shares=None))


def _value_lines(a: Assumptions) -> list[Line]:
    unit = amount_unit(a)
    return [
        Line(
            f"{label(a, 'flow')}, next year (D1)",
            "next_flow",
            checked(formulas.next_year(a, "flow", G), _HAS_VALUE),
            lambda: _own_figures(a).next_flow,
            unit=unit,
        ),
        Line("Spread r − g", "spread", checked(f"{R}-{G}"), partial(spread, a), "percent"),
        Line(
            "Gordon value",
            "gordon_value",
            formulas.gordon(a, R, G).text(),
            lambda: _own_figures(a).value,
            unit=unit,
            note="D1 / (r − g), at the year where the value stands.",
            key=True,
        ),
        Line(
            "Value today",
            "gordon_today",
            checked(f"gordon_value/{formulas.compounding(R)}"),
            lambda: valuation(a).value,
            unit=unit,
            note="Discounted from the year where it stands, if that is not 0.",
        ),
    ]


def _yield_lines(a: Assumptions) -> list[Line]:
    def on_market_value() -> float:
        market_value(a)
        figures = gordon_figures(a)
        if not figures.yield_is_on_price:
            raise ValuationError(
                "The value stands at a later year, so its flow has no yield on today's price."
            )
        return float(figures.flow_yield)

    return [
        Line(
            "Forward yield on the value",
            "yield_on_value",
            checked("next_flow/gordon_value"),
            lambda: _own_figures(a).flow_yield,
            "percent",
        ),
        Line(
            "Forward yield on the market value",
            "yield_on_market",
            checked("next_flow/market_value", "at_year=0"),
            on_market_value,
            "percent",
            note="Only for a value that stands today.",
        ),
    ]


def _earnings_lines(a: Assumptions) -> list[Line]:
    def line(words: str, name: str, figure: str, formula: str, kind: NumberKind) -> Line:
        def calculate() -> float:
            need(a, "eps")
            return float(getattr(_own_figures(a).earnings, figure))

        unit = amount_unit(a) if kind == "money" else ""
        return Line(words, name, checked(formula, _HAS_VALUE), calculate, kind, unit)

    next_eps = formulas.next_year(a, "eps", G)
    return [
        line("Payout ratio", "payout_ratio", "payout", "flow/eps", "percent"),
        line("Justified P/E, forward", "forward_pe", "forward_pe", f"gordon_value/({next_eps})", "times"),
        line("Justified P/E, trailing", "trailing_pe", "trailing_pe", f"forward_pe*(1+{G})", "times"),
        line("Value with no growth", "no_growth_value", "no_growth_value", f"{next_eps}/{R}", "money"),
        line(
            "Present value of growth opportunities",
            "growth_opportunities",
            "growth_opportunities",
            "gordon_value-no_growth_value",
            "money",
        ),
    ]
