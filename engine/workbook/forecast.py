"""The Forecast sheet: one row a year, from growth to present value."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import NamedTuple

from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, label, usable
from engine.inputs.declaration import is_dated
from engine.valuation.timing import DAYS_IN_A_YEAR, is_mid_year, stub
from engine.workbook import cached, formulas
from engine.workbook.formulas import G, R, in_year
from engine.workbook.guards import checked, only_if
from engine.workbook.lines import amount_unit
from engine.workbook.shape import each_year, forecast_years, has_yearly_rates
from engine.workbook.sheet import Book
from engine.workbook.styles import NumberKind


class _Column(NamedTuple):
    title: str
    name: str
    kind: NumberKind
    formula: Callable[[int], str]
    values: list[float | None]


def write_forecast(book: Book, a: Assumptions) -> None:
    timing = (
        "on their dates" if is_dated(a) else f"{'in the middle' if a.mid_year else 'at the end'} of each year"
    )
    units = f" Amounts: {amount_unit(a)}." if amount_unit(a) else ""
    sheet = book.sheet("Forecast", f"Flows arrive {timing}. The number of years is fixed at export.{units}")
    if not forecast_years(a):
        reason = cached.attempt(lambda: cached.forecast_alone(a).value).reason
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
            sheet.formula(at, column.formula(year), column.values[year - 1], column.kind)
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

    dated, undated = partial(cached.schedule, a), partial(cached.schedule, cached.undated(a))
    flows = undated("flow")
    shares = [if_possible(stub, a) if a.prorate else 1.0, *[1.0] * (len(flows) - 1)]
    columns = [
        _Column(label(a, "flow"), "forecast_flows", "money", flow, flows),
        _Column("Share counted", "share_counted", "percent", counted, shares),
        _Column("Years from today", "forecast_times", "number", time, dated("time")),
        _Column("Discount rate", "forecast_rates", "percent", rate, undated("rate")),
        _Column("Discount factor", "discount_factors", "factor", factor, dated("discount_factor")),
        _Column("Present value", "present_values", "money", present_value, dated("present_value")),
    ]
    if not grown:
        return [_periods_column(a), *columns] if is_dated(a) else columns

    possible = flows[0] is not None
    growths = _steps(a, a.high_growth, a.g) if possible else flows
    payouts = _steps(a, *cached.payouts(a)) if possible else flows
    return [
        _Column("Growth", "forecast_growth", "percent", stepped("high_growth", G), growths),
        _Column(
            "Payout", "forecast_payouts", "percent", stepped("payout_used", "stable_payout_used"), payouts
        ),
        *columns,
    ]


def _steps(a: Assumptions, start: float | None, end: float | None) -> list[float | None]:
    return [
        start if start is None or end is None else cached.faded(a, year, start, end) for year in each_year(a)
    ]


def _periods_column(a: Assumptions) -> _Column:
    def period(year: int) -> str:
        before = in_year("flow_dates", year - 1) if year > 1 else "valuation_date"
        return checked(f"({in_year('flow_dates', year)}-{before})/{DAYS_IN_A_YEAR}", "valuation_date_ok")

    dates = usable(a, "flow_dates") or ()
    values: list[float | None] = [None] * forecast_years(a)
    if a.valuation_date and len(dates) == len(values):
        values = [(end - start).days / DAYS_IN_A_YEAR for start, end in pairwise([a.valuation_date, *dates])]
    return _Column("Years since the last date", "forecast_periods", "factor", period, values)
