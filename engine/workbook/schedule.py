"""The Forecast sheet: one row a year, from the kind's own columns to the present value."""

from functools import partial

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import is_dated
from engine.valuation.timing import DAYS_IN_A_YEAR, is_mid_year
from engine.valuation.values import by_model, valuation
from engine.workbook import discounting, stages
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.forecasts.kind import FLOWS, CellOf, Column
from engine.workbook.formulas import OWN, R, in_year
from engine.workbook.guards import checked, only_if
from engine.workbook.reasons import explanation, why_not
from engine.workbook.rows import amount_unit
from engine.workbook.shape import each_year, forecast_years, has_yearly_rates
from engine.workbook.writers import BookWriter


def write_forecast(book: BookWriter, a: Assumptions) -> None:
    sheet = book.sheet("Forecast", _caption(a))
    if not forecast_years(a):
        reason = why_not(valuation, by_model(a, "two_stage"))
        sheet.paragraph(f"There are no forecast years. {reason and explanation(reason)}", "prose")
        return

    head = sheet.row

    def cell(name: str, year: int) -> str:
        return str(xl_rowcol_to_cell(head + year, places[name]))

    columns = [*_flow_columns(a, cell), *_discount_columns(a, cell)]
    places = {column.name: at for at, column in enumerate(columns, 1)}
    titles = ["Year", *(column.title for column in columns)]
    sheet.header(*((title, "header_right") for title in titles), frozen_columns=1)
    for year in each_year(a):
        sheet.row = head + year
        sheet.number(0, year, "whole", "axis")
        for column in columns:
            sheet.formula(places[column.name], column.formula(year), column.kind)
    for name, at in places.items():
        sheet.define(name, at, first_row=head + 1)


def _caption(a: Assumptions) -> str:
    in_the_year = "in the middle of each year" if a.mid_year else "at the end of each year"
    timing = "on their dates" if is_dated(a) else in_the_year
    units = f" Amounts: {amount_unit(a)}." if amount_unit(a) else ""
    return f"Flows arrive {timing}. The number of years is fixed at export.{units}"


def _flow_columns(a: Assumptions, cell: CellOf) -> list[Column]:
    def if_usable(column: Column) -> Column:
        return column._replace(formula=lambda year: only_if(column.formula(year), "forecast_ok"))

    periods = [Column("Years since the last date", "forecast_periods", "factor", _period)]
    return [*(periods if is_dated(a) else []), *map(if_usable, forecast_formulas(a).columns(a, OWN, cell))]


def _discount_columns(a: Assumptions, cell: CellOf) -> list[Column]:
    def counted(year: int) -> str:
        return "stub" if year == 1 and a.prorate and not is_dated(a) else "1"

    def factor(year: int) -> str:
        before, rate = cell("discount_factors", year - 1), partial(cell, "forecast_rates")
        requires = discounting.timing_requires(a) if year == 1 else ()
        return only_if(discounting.discount_factor(a, year, before, rate), *requires)

    def present_value(year: int) -> str:
        return only_if("*".join(cell(name, year) for name in (FLOWS, "share_counted", "discount_factors")))

    return [
        Column("Share counted", "share_counted", "percent", counted),
        Column("Years from today", "forecast_times", "number", partial(_time, a)),
        Column("Discount rate", "forecast_rates", "percent", partial(_rate, a)),
        Column("Discount factor", "discount_factors", "factor", factor),
        Column("Present value", "present_values", "money", present_value),
    ]


def _period(year: int) -> str:
    before = in_year("flow_dates", year - 1) if year > 1 else "valuation_date"
    return checked(f"({in_year('flow_dates', year)}-{before})/{DAYS_IN_A_YEAR}", "valuation_date_ok")


def _time(a: Assumptions, year: int) -> str:
    if is_dated(a):
        years = f"({in_year('flow_dates', year)}-valuation_date)/{DAYS_IN_A_YEAR}"
    elif year == 1:
        years = "stub/2" if is_mid_year(a) else "stub"
    else:
        years = f"stub+{year - (1.5 if is_mid_year(a) else 1)}"
    return only_if(years, *discounting.timing_requires(a))


def _rate(a: Assumptions, year: int) -> str:
    if not has_yearly_rates(a):
        return only_if(stages.faded(a, year, R, OWN.terminal_rate), "forecast_ok")
    given = in_year("rates", year)
    return only_if(f"IF(ISBLANK({given}),{R},{given})", "forecast_ok")
