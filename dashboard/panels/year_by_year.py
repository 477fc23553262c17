"""The forecast's years, as a chart and a table."""

from collections.abc import Sequence

from dashboard import ui
from dashboard.charts import base
from dashboard.charts.plot import Column, Note, plot
from engine import display
from engine.formulas.forecast import Working
from engine.formulas.guard import Guard
from engine.inputs.assumptions import Assumptions
from engine.tables import reports
from engine.valuation.equity import amount_label
from engine.valuation.values import by_model, forecast, has_terminal_value, valuation

_YEAR_WIDTH = 0.8  # The share of the axis that a year's columns fill.
_MOST_LABELLED_YEARS = 15


def draw(a: Assumptions) -> None:
    case = by_model(a, "two_stage")
    table, years = reports.schedule_table(a), forecast(Guard(), case)
    if years.workings and years.flows:
        _workings(a, [*years.workings, Working("Flow", "money", table.frame["Flow"].tolist()[:-1])])
    else:
        _present_values(case)
    ui.table(table, "Each year's flow, discount factor and present value")


def _side_by_side(year: int, amounts: dict[str, float]) -> list[Column]:
    width = _YEAR_WIDTH / len(amounts)
    starts = [year - _YEAR_WIDTH / 2 + place * width for place in range(len(amounts))]
    return [
        Column(start, start + width, height, f"{series}: {display.money(height)}", series)
        for start, (series, height) in zip(starts, amounts.items(), strict=True)
    ]


def _present_values(a: Assumptions) -> None:
    found = valuation(a)
    years = found.schedule.to_records()
    columns = [
        column
        for year in years
        for column in _side_by_side(year.year, {"Flow": year.flow, "Present value": year.present_value})
    ]
    colours, after = {"Flow": base.PALE_BLUE, "Present value": base.BLUE}, len(years) + 1
    if has_terminal_value(a):
        terminal = {"Terminal value": found.terminal_value, "Its present value": found.pv_terminal}
        columns += _side_by_side(after, terminal)
        colours |= {"Terminal value": base.PALE_ORANGE, "Its present value": base.ORANGE}
    plot(
        columns,
        x=("year", "Year"),
        y=("money", amount_label(a, "Amount")),
        colours=colours,
        named_tick=(after, "Terminal"),
        alt="Each year's flow and the terminal value, with their present values. The table has the figures.",
    )


def _workings(a: Assumptions, workings: Sequence[Working]) -> None:
    """The first amount stands behind the others, with any percentages above it."""
    whole, *parts = (each for each in workings if each.format == "money")
    shares = [each for each in workings if each.format == "percent"]
    marks: list[Column | Note] = []
    for at, height in enumerate(whole.values):
        marks += _side_by_side(at + 1, {whole.title: height})
        marks += _side_by_side(at + 1, {each.title: each.values[at] for each in parts})
        if len(whole.values) <= _MOST_LABELLED_YEARS:
            marks.append(
                Note(at + 1, height, ", ".join(display.percent(each.values[at], 1) for each in shares))
            )
    above = " and ".join(each.title.lower() for each in shares)
    palette = (base.PALE_BLUE, base.GREY, base.ORANGE, base.DARK_BLUE)
    plot(
        marks,
        x=("year", f"Year, with its {above}" if len(whole.values) <= _MOST_LABELLED_YEARS else "Year"),
        y=("money", amount_label(a, "Amount")),
        colours={each.title: colour for each, colour in zip((whole, *parts), palette, strict=False)},
        alt="How each year's flow comes about. The table has the figures.",
    )
