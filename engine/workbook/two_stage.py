"""The Two-stage sheet: the terminal value, the sum of present values and the cross-check."""

from functools import partial

from engine.analysis.grids import terminal_share
from engine.errors import if_possible
from engine.formulas.guard import Numbers
from engine.formulas.terminal import mid_year_uplift
from engine.inputs.assumptions import Assumptions, changed, label
from engine.inputs.declaration import FIELDS, is_dated
from engine.valuation.break_evens import as_perpetuity, growth_from_multiple, multiple_from_growth
from engine.valuation.timing import periods, stub
from engine.valuation.values import by_model, capitalising_rate, stable_rate_name, uses_growth, valuation
from engine.workbook import cached, formulas, targets, terminal
from engine.workbook.assumed import beside_remark
from engine.workbook.bridge import bridge_lines
from engine.workbook.formulas import OWN, G, R, in_year
from engine.workbook.guards import check_name, checked, only_if
from engine.workbook.lines import Line, amount_unit, lines_sheet, write_section
from engine.workbook.shape import (
    forecast_years,
    has_fade,
    has_terminal_flow,
    has_yearly_rates,
    possible_years,
)
from engine.workbook.sheet import Book

_HAS_FORECAST = "ISNUMBER(year_end_factor)"
_METHODS = {
    "growth": "Final flow × (1 + g) / (rate − g), at the last year.",
    "multiple": "Multiple × metric, at the last year end.",
    "driver": "Profit × (1 − g / return) / (rate − g), at the last year.",
    "blend": "The perpetuity and the sale, weighted.",
    "none": "Nothing counts after the last year.",
}


def write_two_stage(book: Book, a: Assumptions) -> None:
    remark, a = beside_remark(a, "two_stage"), by_model(a, "two_stage")
    method = FIELDS["terminal"].show(a.terminal).lower()
    then = f"with {method}" if a.terminal == "none" else f"then a terminal value by {method}"
    sheet = lines_sheet(book, "Two-stage", f"The years on Forecast, {then}.{remark}")
    write_section(sheet, "Value", _value_lines(a))
    write_section(sheet, "Per share", bridge_lines(a))
    write_section(sheet, "Terminal value", [*_terminal_lines(a), *_factor_lines(a)])
    write_section(sheet, "Cross-check", _cross_check_lines(a))
    timing = _dates_line(a) if is_dated(a) else _stub_line(a)
    write_section(sheet, "Behind the forecast", [timing, *_payout_lines(a), _forecast_check_line(a)])


def _value_lines(a: Assumptions) -> list[Line]:
    unit = amount_unit(a)
    return [
        Line(
            "Present value of the forecast",
            "pv_explicit",
            only_if("SUM(present_values)" if forecast_years(a) else "0", _HAS_FORECAST),
            lambda: cached.forecast_alone(a).pv_explicit,
            unit=unit,
        ),
        Line(
            "Present value of the terminal value",
            "pv_terminal",
            only_if("terminal_value*terminal_factor"),
            lambda: valuation(a).pv_terminal,
            unit=unit,
        ),
        Line(
            "Two-stage value",
            "two_stage_value",
            only_if("pv_explicit+pv_terminal"),
            lambda: valuation(a).value,
            unit=unit,
            key=True,
        ),
        Line(
            "Terminal share of value",
            "terminal_share",
            only_if("pv_terminal/two_stage_value", "two_stage_value>0"),
            partial(terminal_share, a),
            "percent",
        ),
    ]


def _terminal_lines(a: Assumptions) -> list[Line]:
    stable, amount = stable_rate_name(a), partial(Line, unit=amount_unit(a))
    rate = f"IF(ISBLANK({stable}),{checked(R)},{checked(stable)})"
    lines = [
        Line("Rate after the forecast", "terminal_rate", rate, partial(capitalising_rate, a), "percent"),
        amount(
            "Final flow",
            "final_flow",
            checked(formulas.final_flow(a, in_year("forecast_flows", forecast_years(a))), "forecast_ok"),
            partial(cached.final_flow, a),
            note="The last year's whole flow, at any stable payout.",
        ),
    ]

    def by(method: str, words: str, name: str) -> Line:
        case, note = changed(a, terminal=method), _METHODS[method]
        if method == "growth" and has_terminal_flow(a):
            note = "The terminal flow, or else final flow × (1 + g), over (rate − g)."
        formula = terminal.terminal_value(case, OWN).text(_HAS_FORECAST)
        return amount(
            words, name, formula, lambda: valuation(case).terminal_value, note=note, key=method == a.terminal
        )

    if a.terminal == "blend":
        lines += [
            by("growth", "As a perpetuity", "perpetuity_value"),
            by("multiple", "As a sale", "sale_value"),
        ]
    return [*lines, by(a.terminal, "Terminal value", "terminal_value")]


def _factor_lines(a: Assumptions) -> list[Line]:
    years, is_sooner = forecast_years(a), terminal.is_sooner(a) and uses_growth(a)
    at_year_end = formulas.year_end_factor(
        a, years, in_year("discount_factors", years), partial(in_year, "forecast_rates")
    )
    factor, is_mixed = "year_end_factor", is_sooner and a.terminal == "blend"
    if is_mixed:
        factor += (
            f"*{terminal.blended(terminal.sooner(a, 'perpetuity_value', OWN), 'sale_value')}/terminal_value"
        )
    elif is_sooner:
        factor = terminal.sooner(a, factor, OWN)

    def terminal_factor() -> Numbers:
        if is_mixed:
            return valuation(a).pv_terminal / valuation(a).terminal_value
        return cached.year_end_factor(a) * mid_year_uplift(capitalising_rate(a), is_sooner)

    return [
        Line(
            "Discount factor at the last year end",
            "year_end_factor",
            only_if(at_year_end, *formulas.timing_requires(a)),
            partial(cached.year_end_factor, a),
            "factor",
        ),
        Line(
            "Discount factor of the terminal value",
            "terminal_factor",
            checked(factor),
            terminal_factor,
            "factor",
            note="The perpetuity counts half a year sooner: its flows arrive mid-year." if is_sooner else "",
        ),
    ]


def _cross_check_lines(a: Assumptions) -> list[Line]:
    for_ever, requires = terminal.perpetuity(as_perpetuity(a), OWN)
    return [
        Line(
            "Growth that the exit multiple implies",
            "growth_from_multiple",
            targets.implied_growth(changed(a, target="multiple"), "(multiple*metric)", OWN).text(),
            partial(cached.from_forecast, growth_from_multiple, a),
            "percent",
        ),
        Line(
            "Exit multiple that g implies",
            "multiple_from_growth",
            checked(terminal.sooner(a, for_ever, OWN) + "/metric", _HAS_FORECAST, *requires),
            partial(multiple_from_growth, a),
            "times",
            note=f"Applied to: {label(a, 'metric')}.",
        ),
    ]


def _dates_line(a: Assumptions) -> Line:
    years = forecast_years(a)
    return Line(
        "The dates are usable and in order",
        "dates_in_order",
        f"IF(AND(COUNT(forecast_periods)={years},MIN(forecast_periods)>=0),1,0)" if years else "0",
        lambda: bool(years and if_possible(periods, a)),
        "flag",
        note="Each flow is discounted by its days from the valuation date, over 365.",
    )


def _stub_line(a: Assumptions) -> Line:
    year_before = "EDATE(year_end,-12)"
    share = checked(
        f"(year_end-valuation_date)/(year_end-{year_before})",
        f"valuation_date>={year_before}",
        "valuation_date<year_end",
    )
    return Line(
        "Length of the first period",
        "stub",
        f"IF(AND(ISBLANK(valuation_date),ISBLANK(year_end)),1,{share})",
        partial(stub, a),
        "factor",
        "years",
        "From the valuation date to the fiscal year end, counted in days.",
    )


def _payout_lines(a: Assumptions) -> list[Line]:
    if a.forecast != "growth":
        return []
    alone, together = "OR(ISBLANK(payout),payout_ok)", "AND(payout_ok,stable_payout_ok)"
    now = only_if("IF(ISBLANK(payout),1,payout)", f"IF(ISBLANK(stable_payout),{alone},{together})")
    stable = only_if("IF(ISBLANK(stable_payout),payout_used,stable_payout)", "ISNUMBER(payout_used)")
    return [
        Line(
            label(a, "payout"),
            "payout_used",
            now,
            lambda: cached.payouts(a)[0],
            "percent",
            note="Only a change of payout affects the value.",
        ),
        Line(
            label(a, "stable_payout"), "stable_payout_used", stable, lambda: cached.payouts(a)[1], "percent"
        ),
    ]


def _forecast_check_line(a: Assumptions) -> Line:
    if a.forecast == "own":
        tests = [check_name(name) for name in (R, "flows", *(["rates"] if has_yearly_rates(a) else []))]
    else:
        tests = [check_name(name) for name in (R, "flow", "high_growth", *([G] if has_fade(a) else []))]
        tests += ["ISNUMBER(payout_used)"]
    return Line(
        "The forecast's inputs are usable",
        "forecast_ok",
        "0" if possible_years(a) is None else f"IF(AND({','.join(tests)},ISNUMBER(terminal_rate)),1,0)",
        lambda: if_possible(cached.forecast_alone, cached.undated(a)) is not None,
        "flag",
    )
