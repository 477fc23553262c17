"""The Two-stage sheet: the terminal value, the sum of present values and the cross-check."""

from functools import partial

from engine.errors import ValuationError, if_possible
from engine.formulas.terminal import mid_year_uplift
from engine.inputs.assumptions import Assumptions, label, need
from engine.inputs.declaration import FIELDS
from engine.valuation.break_evens import cross_check
from engine.valuation.flows import final_flow
from engine.valuation.timing import stub
from engine.workbook import cached, formulas
from engine.workbook.bridge import bridge_lines
from engine.workbook.cached import staged_valuation, terminal_rate
from engine.workbook.forecast import in_year
from engine.workbook.formulas import G, R
from engine.workbook.guards import check_name, checked, only_if
from engine.workbook.lines import Line, amount_unit, lines_sheet, write_section
from engine.workbook.shape import forecast_years, has_fade, possible_years
from engine.workbook.sheet import Book

_HAS_FORECAST = "ISNUMBER(year_end_factor)"
_METHODS = {
    "growth": "Final flow × (1 + g) / (rate − g), at the last year.",
    "multiple": "Multiple × metric, at the last year end.",
    "driver": "Profit × (1 − g / return) / (rate − g), at the last year.",
}


def write_two_stage(book: Book, a: Assumptions) -> None:
    method = FIELDS["terminal"].show(a.terminal).lower()
    sheet = lines_sheet(book, "Two-stage", f"The years on Forecast, then a terminal value by {method}.")
    write_section(sheet, "Value", _value_lines(a))
    write_section(sheet, "Per share", bridge_lines(a, "two_stage"))
    write_section(sheet, "Terminal value", _terminal_lines(a))
    write_section(sheet, "Cross-check", _cross_check_lines(a))
    write_section(sheet, "Behind the forecast", [_stub_line(a), *_payout_lines(a), _forecast_check_line(a)])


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
            lambda: staged_valuation(a).pv_terminal,
            unit=unit,
        ),
        Line(
            "Two-stage value",
            "two_stage_value",
            only_if("pv_explicit+pv_terminal"),
            lambda: staged_valuation(a).value,
            unit=unit,
            key=True,
        ),
        Line(
            "Terminal share of value",
            "terminal_share",
            only_if("pv_terminal/two_stage_value"),
            lambda: staged_valuation(a).terminal_share,
            "percent",
        ),
    ]


def _terminal_lines(a: Assumptions) -> list[Line]:
    years, unit = forecast_years(a), amount_unit(a)
    rate = checked(R)
    if a.forecast == "growth":
        rate = f"IF(ISBLANK(stable_r),{rate},{checked('stable_r', check_name(R))})"
    last_factor, year_rate = in_year("discount_factors", years), partial(in_year, "forecast_rates")
    flows_go_on = a.mid_year and a.terminal != "multiple"
    return [
        Line("Rate after the forecast", "terminal_rate", rate, partial(terminal_rate, a), "percent"),
        Line(
            "Final flow",
            "final_flow",
            formulas.final_flow(a, in_year("forecast_flows", years), G).text("forecast_ok"),
            partial(final_flow, a),
            unit=unit,
            note="The last year's whole flow, at any stable payout.",
        ),
        Line(
            "Terminal value",
            "terminal_value",
            formulas.terminal_value(a, "final_flow", "terminal_rate", G, "multiple").text(_HAS_FORECAST),
            lambda: staged_valuation(a).terminal_value,
            unit=unit,
            note=_METHODS.get(a.terminal, ""),
            key=True,
        ),
        Line(
            "Discount factor at the last year end",
            "year_end_factor",
            only_if(formulas.year_end_factor(a, years, last_factor, year_rate), *formulas.timing_requires(a)),
            partial(cached.year_end_factor, a),
            "factor",
        ),
        Line(
            "Discount factor of the terminal value",
            "terminal_factor",
            only_if(formulas.terminal_factor(a, "year_end_factor", "terminal_rate")),
            lambda: cached.year_end_factor(a) * mid_year_uplift(terminal_rate(a), flows_go_on),
            "factor",
            note="Half a year sooner: the flows go on arriving mid-year." if flows_go_on else "",
        ),
    ]


def _cross_check_lines(a: Assumptions) -> list[Line]:
    def figure(name: str, *inputs: str) -> float:
        for each in inputs:
            need(a, each)
        found: float | None = getattr(cross_check(a), name)
        if found is None:
            final_flow(a)
            raise ValuationError(
                "No perpetuity matches: it needs a positive final flow and g below the rate."
            )
        return found

    perpetuity = formulas.growing_flow("final_flow", "terminal_rate", G)
    if a.terminal == "driver":
        perpetuity = formulas.Formula("terminal_value")
    return [
        Line(
            "Growth that the exit multiple implies",
            "growth_from_multiple",
            formulas.growth_from_final_flow(a, "(multiple*metric)", "terminal_rate").text(),
            partial(figure, "growth_from_multiple", "multiple", "metric"),
            "percent",
        ),
        Line(
            "Exit multiple that g implies",
            "multiple_from_growth",
            checked(
                formulas.sooner(a, perpetuity.expression, "terminal_rate") + "/metric", *perpetuity.requires
            ),
            partial(figure, "multiple_from_growth", "metric", "g"),
            "times",
            note=f"Applied to: {label(a, 'metric')}.",
        ),
    ]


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
        tests = [check_name(name) for name in (R, "flows")]
    else:
        tests = [check_name(name) for name in (R, "flow", "high_growth", *([G] if has_fade(a) else []))]
        tests += ["ISNUMBER(terminal_rate)", "ISNUMBER(payout_used)"]
    return Line(
        "The forecast's inputs are usable",
        "forecast_ok",
        "0" if possible_years(a) is None else f"IF(AND({','.join(tests)}),1,0)",
        lambda: if_possible(cached.forecast_alone, cached.undated(a)) is not None,
        "flag",
    )
