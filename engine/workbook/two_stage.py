"""The Two-stage sheet: the terminal value, the sum of present values and the cross-check."""

from functools import partial

from engine.inputs.assumptions import Assumptions, changed, label
from engine.inputs.declaration import FIELDS, is_dated
from engine.valuation.break_evens import as_perpetuity, growth_from_multiple, multiple_from_growth
from engine.valuation.timing import stub
from engine.valuation.values import by_model, capitalising_rate, stable_rate_name, uses_growth, valuation
from engine.workbook import formulas, targets, terminal
from engine.workbook.assumed import beside_remark
from engine.workbook.bridge import bridge_rows
from engine.workbook.formulas import OWN, G, R, in_year
from engine.workbook.guards import check_name, checked, only_if
from engine.workbook.reasons import why_not
from engine.workbook.rows import Row, amount_unit, because, rows_sheet, write_section
from engine.workbook.shape import (
    forecast_years,
    has_fade,
    has_terminal_flow,
    has_yearly_rates,
    possible_years,
)
from engine.workbook.writers import BookWriter

_HAS_FORECAST = "ISNUMBER(year_end_factor)"
_METHODS = {
    "growth": "Final flow × (1 + g) / (rate − g), at the last year.",
    "multiple": "Multiple × metric, at the last year end.",
    "driver": "Profit × (1 − g / return) / (rate − g), at the last year.",
    "blend": "The perpetuity and the sale, weighted.",
    "none": "Nothing counts after the last year.",
}


def write_two_stage(book: BookWriter, a: Assumptions) -> None:
    remark, a = beside_remark(a, "two_stage"), by_model(a, "two_stage")
    method = FIELDS["terminal"].show(a.terminal).lower()
    then = f"with {method}" if a.terminal == "none" else f"then a terminal value by {method}"
    sheet = rows_sheet(book, "Two-stage", f"The years on Forecast, {then}.{remark}")
    reason, timing = why_not(valuation, a), _dates_row(a) if is_dated(a) else _stub_row(a)
    sections = {
        "Value": _value_rows(a),
        "Per share": bridge_rows(a),
        "Terminal value": [*_terminal_rows(a), *_factor_rows(a)],
        "Cross-check": _cross_check_rows(a),
        "Behind the forecast": [timing, *_payout_rows(a), _forecast_check_row(a)],
    }
    for title, rows in sections.items():
        write_section(sheet, title, because(reason, *rows))


def _value_rows(a: Assumptions) -> list[Row]:
    amount = partial(Row, unit=amount_unit(a))
    years = only_if("SUM(present_values)" if forecast_years(a) else "0", _HAS_FORECAST)
    share = only_if("pv_terminal/two_stage_value", "two_stage_value>0")
    return [
        amount("Present value of the forecast", "pv_explicit", years),
        amount(
            "Present value of the terminal value", "pv_terminal", only_if("terminal_value*terminal_factor")
        ),
        amount("Two-stage value", "two_stage_value", only_if("pv_explicit+pv_terminal"), key=True),
        Row("Terminal share of value", "terminal_share", share, "percent"),
    ]


def _terminal_rows(a: Assumptions) -> list[Row]:
    stable, amount = stable_rate_name(a), partial(Row, unit=amount_unit(a))
    rate = f"IF(ISBLANK({stable}),{checked(R)},{checked(stable)})"
    rows = [
        Row(
            "Rate after the forecast", "terminal_rate", rate, "percent", reason=why_not(capitalising_rate, a)
        ),
        amount(
            "Final flow",
            "final_flow",
            checked(formulas.final_flow(a, in_year("forecast_flows", forecast_years(a))), "forecast_ok"),
            note="The last year's whole flow, at any stable payout.",
        ),
    ]

    def by(method: str, words: str, name: str) -> Row:
        case, note = changed(a, terminal=method), _METHODS[method]
        if method == "growth" and has_terminal_flow(a):
            note = "The terminal flow, or else final flow × (1 + g), over (rate − g)."
        formula = terminal.terminal_value(case, OWN).text(_HAS_FORECAST)
        return amount(
            words, name, formula, note=note, key=method == a.terminal, reason=why_not(valuation, case)
        )

    if a.terminal == "blend":
        rows += [
            by("growth", "As a perpetuity", "perpetuity_value"),
            by("multiple", "As a sale", "sale_value"),
        ]
    return [*rows, by(a.terminal, "Terminal value", "terminal_value")]


def _factor_rows(a: Assumptions) -> list[Row]:
    years, is_sooner = forecast_years(a), terminal.is_sooner(a) and uses_growth(a)
    at_year_end = formulas.year_end_factor(
        a, years, in_year("discount_factors", years), partial(in_year, "forecast_rates")
    )
    factor = "year_end_factor"
    if is_sooner and a.terminal == "blend":
        factor += (
            f"*{terminal.blended(terminal.sooner(a, 'perpetuity_value', OWN), 'sale_value')}/terminal_value"
        )
    elif is_sooner:
        factor = terminal.sooner(a, factor, OWN)
    return [
        Row(
            "Discount factor at the last year end",
            "year_end_factor",
            only_if(at_year_end, *formulas.timing_requires(a)),
            "factor",
        ),
        Row(
            "Discount factor of the terminal value",
            "terminal_factor",
            checked(factor),
            "factor",
            note="The perpetuity counts half a year sooner: its flows arrive mid-year." if is_sooner else "",
        ),
    ]


def _cross_check_rows(a: Assumptions) -> list[Row]:
    for_ever, requires = terminal.perpetuity(as_perpetuity(a), OWN)
    return [
        Row(
            "Growth that the exit multiple implies",
            "growth_from_multiple",
            targets.implied_growth(changed(a, target="multiple"), "(multiple*metric)", OWN).text(),
            "percent",
            reason=why_not(growth_from_multiple, a),
        ),
        Row(
            "Exit multiple that g implies",
            "multiple_from_growth",
            checked(terminal.sooner(a, for_ever, OWN) + "/metric", _HAS_FORECAST, *requires),
            "times",
            note=f"Applied to: {label(a, 'metric')}.",
            reason=why_not(multiple_from_growth, a),
        ),
    ]


def _dates_row(a: Assumptions) -> Row:
    years = forecast_years(a)
    return Row(
        "The dates are usable and in order",
        "dates_in_order",
        f"IF(AND(COUNT(forecast_periods)={years},MIN(forecast_periods)>=0),1,0)" if years else "0",
        "flag",
        note="Each flow is discounted by its days from the valuation date, over 365.",
    )


def _stub_row(a: Assumptions) -> Row:
    year_before = "EDATE(year_end,-12)"
    share = checked(
        f"(year_end-valuation_date)/(year_end-{year_before})",
        f"valuation_date>={year_before}",
        "valuation_date<year_end",
    )
    return Row(
        "Length of the first period",
        "stub",
        f"IF(AND(ISBLANK(valuation_date),ISBLANK(year_end)),1,{share})",
        "factor",
        "years",
        "From the valuation date to the fiscal year end, counted in days.",
        reason=why_not(stub, a),
    )


def _payout_rows(a: Assumptions) -> list[Row]:
    if a.forecast != "growth":
        return []
    alone, together = "OR(ISBLANK(payout),payout_ok)", "AND(payout_ok,stable_payout_ok)"
    now = only_if("IF(ISBLANK(payout),1,payout)", f"IF(ISBLANK(stable_payout),{alone},{together})")
    stable = only_if("IF(ISBLANK(stable_payout),payout_used,stable_payout)", "ISNUMBER(payout_used)")
    return [
        Row(
            label(a, "payout"),
            "payout_used",
            now,
            "percent",
            note="Only a change of payout affects the value.",
        ),
        Row(label(a, "stable_payout"), "stable_payout_used", stable, "percent"),
    ]


def _forecast_check_row(a: Assumptions) -> Row:
    if a.forecast == "own":
        tests = [check_name(name) for name in (R, "flows", *(["rates"] if has_yearly_rates(a) else []))]
    else:
        tests = [check_name(name) for name in (R, "flow", "high_growth", *([G] if has_fade(a) else []))]
        tests += ["ISNUMBER(payout_used)"]
    return Row(
        "The forecast's inputs are usable",
        "forecast_ok",
        "0" if possible_years(a) is None else f"IF(AND({','.join(tests)},ISNUMBER(terminal_rate)),1,0)",
        "flag",
    )
