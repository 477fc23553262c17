"""The Forecast sheet: one row a year, from growth to present value."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, label
from engine.valuation.timing import stub
from engine.workbook import cached, formulas
from engine.workbook.formulas import G, R
from engine.workbook.guards import only_if
from engine.workbook.lines import amount_unit
from engine.workbook.shape import each_year, fade_step, forecast_years
from engine.workbook.sheet import Book
from engine.workbook.styles import NumberKind


class _Column(NamedTuple):
    title: str
    name: str
    kind: NumberKind
    formula: Callable[[int], str]
    values: list[float | None]


def in_year(name: str, year: int) -> str:
    """One year's cell of a named column of the forecast."""
    return f"INDEX({name},{year})"


def write_forecast(book: Book, a: Assumptions) -> None:
    timing = "in the middle" if a.mid_year else "at the end"
    units = f" Amounts: {amount_unit(a)}." if amount_unit(a) else ""
    sheet = book.sheet(
        "Forecast", f"Flows arrive {timing} of each year. The number of years is fixed at export.{units}"
    )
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
    names = [*(["growth", "payout"] if grown else []), "flow", "counted", "time", "rate", "factor"]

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
        return "stub" if year == 1 and a.prorate else "1"

    def time(year: int) -> str:
        if year == 1:
            return only_if("stub/2" if a.mid_year else "stub", *formulas.timing_requires(a))
        return only_if(f"stub+{year - (1.5 if a.mid_year else 1)}", *formulas.timing_requires(a))

    def factor(year: int) -> str:
        return only_if(formulas.discount_factor(a, year, cell("factor", year - 1), partial(cell, "rate")))

    def present_value(year: int) -> str:
        return only_if("*".join(cell(name, year) for name in ("flow", "counted", "factor")))

    dated, undated = partial(cached.schedule, a), partial(cached.schedule, cached.undated(a))
    flows = undated("flow")
    shares = [if_possible(stub, a) if a.prorate else 1.0, *[1.0] * (len(flows) - 1)]
    columns = [
        _Column(label(a, "flow"), "forecast_flows", "money", flow, flows),
        _Column("Share counted", "share_counted", "percent", counted, shares),
        _Column("Years from today", "forecast_times", "number", time, dated("time")),
        _Column("Discount rate", "forecast_rates", "percent", stepped(R, "terminal_rate"), undated("rate")),
        _Column("Discount factor", "discount_factors", "factor", factor, dated("discount_factor")),
        _Column("Present value", "present_values", "money", present_value, dated("present_value")),
    ]
    if not grown:
        return columns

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
    """Each year's growth or payout, which the engine's schedule does not keep."""
    if start is None or end is None:
        return [start] * forecast_years(a)
    return [start + (end - start) * fade_step(a, year) / (a.fade_years or 1) for year in each_year(a)]
