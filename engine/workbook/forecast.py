"""The Forecast sheet: one row a year, from growth to present value."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine.inputs.assumptions import Assumptions, label
from engine.inputs.declaration import is_dated
from engine.valuation.timing import DAYS_IN_A_YEAR, is_mid_year
from engine.valuation.values import by_model, valuation
from engine.workbook import formulas
from engine.workbook.formulas import G, R, in_year
from engine.workbook.guards import checked, only_if
from engine.workbook.reasons import why_not
from engine.workbook.rows import amount_unit
from engine.workbook.shape import each_year, forecast_years, has_yearly_rates, possible_years
from engine.workbook.styles import NumberKind
from engine.workbook.writers import BookWriter


class _Column(NamedTuple):
    title: str
    name: str
    kind: NumberKind
    formula: Callable[[int], str]


def write_forecast(book: BookWriter, a: Assumptions) -> None:
    timing = (
        "on their dates" if is_dated(a) else f"{'in the middle' if a.mid_year else 'at the end'} of each year"
    )
    units = f" Amounts: {amount_unit(a)}." if amount_unit(a) else ""
    sheet = book.sheet("Forecast", f"Flows arrive {timing}. The number of years is fixed at export.{units}")
    if not forecast_years(a):
        reason = why_not(valuation, by_model(a, "two_stage")) if possible_years(a) is None else ""
        sheet.paragraph(f"There are no forecast years. {reason}", "prose")
        return

    first_row = sheet.row + 1
    columns = _columns(a, first_row)
    sheet.header(
        ("Year", "header_right"), *((each.title, "header_right") for each in columns), frozen_columns=1
    )
    for year in each_year(a):
        sheet.row = first_row + year - 1
        sheet.number(0, year, "whole", "axis")
        for at, column in enumerate(columns, 1):
            sheet.formula(at, column.formula(year), column.kind)
    for at, column in enumerate(columns, 1):
        sheet.define(column.name, at, first_row=first_row)


def _columns(a: Assumptions, first_row: int) -> list[_Column]:
    grown = a.forecast == "growth"
    is_prorated = a.prorate and not is_dated(a)
    names = [
        *(["growth", "payout"] if grown else ["period"] if is_dated(a) else []),
        "flow",
        "counted",
        "time",
        "rate",
        "factor",
    ]

    def cell(name: str, year: int) -> str:
        return f"{chr(ord('B') + names.index(name))}{first_row + year}"

    def stepped(start: str, end: str) -> Callable[[int], str]:
        return lambda year: only_if(formulas.faded(a, year, start, end), "forecast_ok")

    def flow(year: int) -> str:
        if not grown:
            return only_if(in_year("flows", year), "forecast_ok")
        previous, growth = cell("flow", year - 1), cell("growth", year)
        return only_if(formulas.grown_flow(a, year, previous, growth, partial(cell, "payout")), "forecast_ok")

    def counted(year: int) -> str:
        return "stub" if year == 1 and is_prorated else "1"

    def time(year: int) -> str:
        if is_dated(a):
            years = f"({in_year('flow_dates', year)}-valuation_date)/{DAYS_IN_A_YEAR}"
        elif year == 1:
            years = "stub/2" if is_mid_year(a) else "stub"
        else:
            years = f"stub+{year - (1.5 if is_mid_year(a) else 1)}"
        return only_if(years, *formulas.timing_requires(a))

    def rate(year: int) -> str:
        if not has_yearly_rates(a):
            return stepped(R, "terminal_rate")(year)
        given = in_year("rates", year)
        return only_if(f"IF(ISBLANK({given}),{R},{given})", "forecast_ok")

    def factor(year: int) -> str:
        formula = formulas.discount_factor(a, year, cell("factor", year - 1), partial(cell, "rate"))
        return only_if(formula, *(formulas.timing_requires(a) if year == 1 else ()))

    def present_value(year: int) -> str:
        return only_if("*".join(cell(name, year) for name in ("flow", "counted", "factor")))

    columns = [
        _Column(label(a, "flow"), "forecast_flows", "money", flow),
        _Column("Share counted", "share_counted", "percent", counted),
        _Column("Years from today", "forecast_times", "number", time),
        _Column("Discount rate", "forecast_rates", "percent", rate),
        _Column("Discount factor", "discount_factors", "factor", factor),
        _Column("Present value", "present_values", "money", present_value),
    ]
    if not grown:
        return [_periods_column(a), *columns] if is_dated(a) else columns

    return [
        _Column("Growth", "forecast_growth", "percent", stepped("high_growth", G)),
        _Column("Payout", "forecast_payouts", "percent", stepped("payout_used", "stable_payout_used")),
        *columns,
    ]


def _periods_column(a: Assumptions) -> _Column:
    def period(year: int) -> str:
        before = in_year("flow_dates", year - 1) if year > 1 else "valuation_date"
        return checked(f"({in_year('flow_dates', year)}-{before})/{DAYS_IN_A_YEAR}", "valuation_date_ok")

    return _Column("Years since the last date", "forecast_periods", "factor", period)
