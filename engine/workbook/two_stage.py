"""The Two-stage sheet: the terminal value, the sum of present values and the cross-check."""

from dataclasses import replace
from functools import partial

from engine.inputs.assumptions import Assumptions, changed, label
from engine.inputs.declaration import FIELDS, is_dated
from engine.valuation.break_evens import as_perpetuity, growth_from_multiple, multiple_from_growth
from engine.valuation.timing import stub
from engine.valuation.values import (
    by_model,
    capitalising_rate,
    has_terminal_value,
    is_all_perpetuity,
    stable_rate_name,
    uses_growth,
    valuation,
)
from engine.workbook import discounting, targets
from engine.workbook.assumed import beside_remark
from engine.workbook.bridge import bridge_rows
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.forecasts.kind import Solution
from engine.workbook.formulas import OWN, R, in_year
from engine.workbook.guards import check_name, checked, only_if
from engine.workbook.reasons import attempt, why_not
from engine.workbook.rows import Row, amount_unit, because, fixed_at_export, rows_sheet, write_section
from engine.workbook.shape import forecast_years, solution
from engine.workbook.terminals import terminal_formulas, terminal_value
from engine.workbook.writers import BookWriter

_HAS_FORECAST = "ISNUMBER(year_end_factor)"


def write_two_stage(book: BookWriter, a: Assumptions) -> None:
    remark, a = beside_remark(a, "two_stage"), by_model(a, "two_stage")
    method = FIELDS["terminal"].show(a.terminal).lower()
    then = f"then a terminal value by {method}" if has_terminal_value(a) else f"with {method}"
    sheet = rows_sheet(book, "Two-stage", f"The years on Forecast, {then}.{remark}")
    reason, timing = why_not(valuation, a), _dates_row(a) if is_dated(a) else _stub_row(a)
    sections = {
        "Value": _value_rows(a),
        "Per share": bridge_rows(a),
        "Terminal value": [*_terminal_rows(a), *_factor_rows(a)],
        "Cross-check": _cross_check_rows(a),
        "Forecast workings": [timing, *forecast_formulas(a).rows(a), _forecast_check_row(a)],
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
    def value_row(case: Assumptions, words: str, name: str) -> Row:
        formula, note = terminal_value(case, OWN).text(_HAS_FORECAST), terminal_formulas(case).note(case)
        reason = why_not(valuation, case)
        return Row(words, name, formula, unit=amount_unit(a), note=note, key=case is a, reason=reason)

    stable, parts = stable_rate_name(a), terminal_formulas(a).PARTS
    rate = f"IF(ISBLANK({stable}),{checked(R)},{checked(stable)})"
    return [
        Row(
            "Rate after the forecast", "terminal_rate", rate, "percent", reason=why_not(capitalising_rate, a)
        ),
        *(value_row(changed(a, terminal=part.method), part.label, part.name) for part in parts),
        value_row(a, "Terminal value", "terminal_value"),
    ]


def _factor_rows(a: Assumptions) -> list[Row]:
    years, rate = forecast_years(a), partial(in_year, "forecast_rates")
    at_year_end = discounting.year_end_factor(a, years, in_year("discount_factors", years), rate)
    factor, note = OWN.year_end_factor, ""
    if discounting.is_sooner(a) and uses_growth(a):
        note = "The perpetuity counts half a year sooner: its flows arrive mid-year."
        if is_all_perpetuity(a):
            factor = discounting.sooner(a, factor, OWN)
        else:
            factor += f"*{terminal_value(a, OWN, at_year_end=True).expression}/terminal_value"
    return [
        Row(
            "Discount factor at the last year end",
            "year_end_factor",
            only_if(at_year_end, *discounting.timing_requires(a)),
            "factor",
        ),
        Row("Discount factor of the terminal value", "terminal_factor", checked(factor), "factor", note=note),
    ]


def _cross_check_rows(a: Assumptions) -> list[Row]:
    for_ever, requires = terminal_value(as_perpetuity(a), OWN, at_year_end=True)
    return [
        _growth_from_multiple_row(a),
        Row(
            "Exit multiple that g implies",
            "multiple_from_growth",
            checked(f"{for_ever}/metric", _HAS_FORECAST, *requires),
            "times",
            note=f"Applied to: {label(a, 'metric')}.",
            reason=why_not(multiple_from_growth, a),
        ),
    ]


def _growth_from_multiple_row(a: Assumptions) -> Row:
    case = changed(a, target="multiple")
    row = Row("Growth that the exit multiple implies", "growth_from_multiple", "", "percent")
    if solution(case) is Solution.FIXED:
        return fixed_at_export(row, attempt(growth_from_multiple, a))
    formula = targets.implied_growth(case, "(multiple*metric)", OWN).text()
    return replace(row, content=formula, reason=why_not(growth_from_multiple, a))


def _dates_row(a: Assumptions) -> Row:
    years = forecast_years(a)
    return Row(
        "The dates are valid and in order",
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


def _forecast_check_row(a: Assumptions) -> Row:
    kind = forecast_formulas(a)
    tests = [check_name(R), *kind.conditions(a), "ISNUMBER(terminal_rate)"]
    check = "0" if kind.years(a) is None else f"IF(AND({','.join(tests)}),1,0)"
    return Row("The forecast's inputs are valid", "forecast_ok", check, "flag")
