"""The Gordon sheet: constant growth for ever, from one flow or from the end of a forecast."""

from engine.analysis.grids import spread
from engine.inputs.assumptions import Assumptions, label, need
from engine.valuation.equity import market_value
from engine.valuation.values import by_model, has_leftover_flow, rests_on_one_flow, valuation
from engine.workbook import discounting, formulas
from engine.workbook.assumed import beside_remark
from engine.workbook.bridge import bridge_rows
from engine.workbook.formulas import OWN, G, R
from engine.workbook.guards import checked, only_if
from engine.workbook.reasons import why_not
from engine.workbook.rows import Row, amount_unit, because, rows_sheet, write_section
from engine.workbook.shape import forecast_years
from engine.workbook.styles import NumberKind
from engine.workbook.terminals import growth, terminal_value
from engine.workbook.writers import BookWriter

_HAS_VALUE = "ISNUMBER(gordon_value)"


def write_gordon(book: BookWriter, a: Assumptions) -> None:
    remark, a = beside_remark(a, "gordon"), by_model(a, "gordon")
    if not rests_on_one_flow(a):
        caption = "Gordon's formula gives the terminal value of your forecast, whose years are added to it."
        sheet = rows_sheet(book, "Gordon", caption + remark)
        write_section(sheet, "Value", _after_forecast_rows(a))
        write_section(sheet, "Per share", bridge_rows(a))
        return
    caption = "One flow growing at g for ever, paid at each year end."
    if has_leftover_flow(a):
        caption += " It rests on the single flow on Assumptions, not on your forecast."
    sheet = rows_sheet(book, "Gordon", caption + remark)
    write_section(sheet, "Value", _value_rows(a))
    write_section(sheet, "Per share", bridge_rows(a))
    write_section(sheet, "Yield", _yield_rows(a))
    if a.basis == "share":
        write_section(sheet, "Earnings", _earnings_rows(a))


def _after_forecast_rows(a: Assumptions) -> list[Row]:
    year, unit = forecast_years(a), amount_unit(a)
    present_value = f"{discounting.sooner(a, 'gordon_value', OWN)}*{OWN.year_end_factor}"
    return because(
        why_not(valuation, a),
        Row(f"Last forecast flow, year {year}", "final_flow", "final_flow", unit=unit),
        Row(f"Next flow, year {year + 1}", "next_flow", growth.next_flow(a, OWN).text(_HAS_VALUE), unit=unit),
        _spread_row(a, "Spread, stable rate − g", OWN.terminal_rate),
        Row(
            f"Terminal value, year {year}",
            "gordon_value",
            terminal_value(a, OWN).text(f"ISNUMBER({OWN.year_end_factor})"),
            unit=unit,
            note="The next flow over the spread.",
        ),
        Row("Its present value", "gordon_pv_terminal", only_if(present_value), unit=unit),
        Row("Present value of the forecast", "pv_explicit", "pv_explicit", unit=unit),
        Row("Value today", "gordon_today", only_if("gordon_pv_terminal+pv_explicit"), unit=unit, key=True),
    )


def _value_rows(a: Assumptions) -> list[Row]:
    unit, next_flow = amount_unit(a), checked(formulas.next_year(a, "flow", G), _HAS_VALUE)
    return because(
        why_not(valuation, a),
        Row(f"{label(a, 'flow')}, next year (D1)", "next_flow", next_flow, unit=unit),
        _spread_row(a, "Spread r − g", R),
        Row(
            "Gordon value",
            "gordon_value",
            formulas.gordon(a, R, G).text(),
            unit=unit,
            note="D1 / (r − g), at the year where the value stands.",
            key=True,
        ),
        Row(
            "Value today",
            "gordon_today",
            checked(f"gordon_value/{formulas.compounding(R)}"),
            unit=unit,
            note="Discounted from the year where it stands, if that is not 0.",
        ),
    )


def _spread_row(a: Assumptions, words: str, rate: str) -> Row:
    return Row(words, "spread", checked(f"{rate}-{G}"), "percent", reason=why_not(spread, a))


def _yield_rows(a: Assumptions) -> list[Row]:
    later = (
        "The value stands at a later year, so its flow has no yield on today's price." if a.at_year else ""
    )
    return because(
        why_not(valuation, a),
        Row("Forward yield on the value", "yield_on_value", checked("next_flow/gordon_value"), "percent"),
        Row(
            "Forward yield on the market value",
            "yield_on_market",
            checked("next_flow/market_value", "at_year=0"),
            "percent",
            note="Only for a value that stands today.",
            reason=why_not(market_value, a) or later,
        ),
    )


def _earnings_rows(a: Assumptions) -> list[Row]:
    def row(words: str, name: str, formula: str, kind: NumberKind = "money") -> Row:
        return Row(words, name, checked(formula, _HAS_VALUE), kind, amount_unit(a) if kind == "money" else "")

    next_eps = formulas.next_year(a, "eps", G)
    return because(
        why_not(need, a, "eps") or why_not(valuation, a),
        row("Payout ratio", "payout_ratio", "flow/eps", "percent"),
        row("Justified P/E, forward", "forward_pe", f"gordon_value/({next_eps})", "times"),
        row("Justified P/E, trailing", "trailing_pe", f"forward_pe*(1+{G})", "times"),
        row("Value with no growth", "no_growth_value", f"{next_eps}/{R}"),
        row("Present value of growth opportunities", "growth_opportunities", "gordon_value-no_growth_value"),
    )
