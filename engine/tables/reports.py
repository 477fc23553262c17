"""The tables of the valuation pages."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from engine import display
from engine.analysis import scenarios
from engine.analysis.axes import is_rate
from engine.analysis.findings.review import review
from engine.analysis.grids import Grid
from engine.analysis.headlines import differs_from_headline
from engine.analysis.sensitivity import football_field, tornado
from engine.analysis.simulation import simulate
from engine.errors import if_possible
from engine.formulas.guard import Guard
from engine.inputs.assumptions import Assumptions, label, need, unit
from engine.inputs.declaration import FIELDS
from engine.tables.table import Format, Table, build
from engine.valuation.break_evens import break_even, solvable_inputs
from engine.valuation.equity import bridge, headline_label, is_per_share, market_price, market_value, upside
from engine.valuation.flows import final_flow, next_flow
from engine.valuation.forecasts import forecast_kind
from engine.valuation.gordon_figures import gordon_figures
from engine.valuation.values import (
    MODELS,
    by_model,
    capitalising_rate,
    forecast,
    headline_value,
    model_in_force,
    rests_on_one_flow,
    valuation,
)


class Line(NamedTuple):
    item: str
    value: float
    shown: str
    unit: str


def lines_table(lines: Iterable[Line]) -> Table:
    items, values, _, units = zip(*lines, strict=True)
    return build({"Item": (items, None), "Value": (values, "number"), "Unit": (units, None)})


def gordon_lines(a: Assumptions) -> list[Line]:
    """The Gordon page's inputs and outputs, with units."""
    whose = " by Gordon" if differs_from_headline(a, "gordon") else ""
    a = by_model(a, "gordon")
    per_share = f"{a.currency} per share".strip()
    amount = f"{a.currency} {unit(a, 'flow')}".strip()
    lines = []

    def add(item: str, value: float | None, show: Callable[[Any], str], unit_words: str) -> None:
        if value is not None:
            lines.append(Line(item, value, show(value), unit_words))

    if not rests_on_one_flow(a):
        found, year = valuation(a), forecast_kind(a).length(a)
        if forecast_kind(a).GROWS_THE_LAST_FLOW:
            add(f"Last forecast flow (year {year})", final_flow(a), display.exact, amount)
        elif a.terminal_flow is None:
            add(f"First flow after the forecast (year {year + 1})", next_flow(a), display.money, amount)
        add(f"{label(a, 'terminal_flow')} (year {year + 1})", a.terminal_flow, display.exact, amount)
        add("Rate that capitalises it", capitalising_rate(a), FIELDS["r"].show, "a year")
        add(label(a, "g"), need(a, "g"), FIELDS["g"].show, "a year")
        add(f"Terminal value at year {year}", found.terminal_value, display.money, amount)
        add("Its present value", found.pv_terminal, display.money, amount)
        add("Present value of the forecast years", found.pv_explicit, display.money, amount)
        add(f"Enterprise value{whose}", found.value if a.basis == "firm" else None, display.money, amount)
        add(
            f"Value per share today{whose}",
            headline_value(a) if is_per_share(a) else None,
            display.money,
            per_share,
        )
        return lines

    figures, year = gordon_figures(a), a.at_year or 0
    add(f"{label(a, 'flow')}, last paid (D{year})", a.d0, display.exact, amount)
    add(label(a, "r"), a.r, FIELDS["r"].show, "a year")
    add(label(a, "g"), a.g, FIELDS["g"].show, "a year")
    add(label(a, "price"), market_price(a), display.exact, per_share)
    add(f"{label(a, 'flow')}, next year (D{year + 1})", figures.next_flow, display.exact, amount)
    add("Spread r − g", figures.spread, display.percent, "a year")
    add(
        "Forward yield",
        figures.flow_yield,
        display.percent,
        "of price" if figures.yield_is_on_price else "of value",
    )
    if a.at_year:
        add(f"Value at year {a.at_year}", figures.value, display.money, amount)
    if a.basis == "firm":
        add(f"Enterprise value{whose}", figures.present_value, display.money, amount)
    if is_per_share(a):
        add(f"Value per share today{whose}", figures.headline, display.money, per_share)
    add(f"Upside{whose}", figures.upside, partial(display.percent, signed=True), "of price")
    if earnings := figures.earnings:
        add(label(a, "eps"), a.eps, display.exact, per_share)
        add("Payout ratio", earnings.payout, display.percent, "of earnings")
        add("Justified P/E, forward", earnings.forward_pe, display.fixed, "× next year's earnings")
        add("Justified P/E, trailing", earnings.trailing_pe, display.fixed, "× last year's earnings")
        add("Value with no growth", earnings.no_growth_value, display.money, per_share)
        add("Present value of growth opportunities", earnings.growth_opportunities, display.money, per_share)
    return lines


def wide_grid_table(grid: Grid) -> Table:
    """The heatmap as it is on screen: one input down, and the other across."""
    across = {
        f"{grid.columns.title} {words}": grid.cells[:, at] for at, words in enumerate(grid.columns.labels)
    }
    corner = f"{grid.title} by {grid.rows.title}"
    table = build(
        {corner: (grid.rows.values, _axis_format(grid)), **{k: (v, "number") for k, v in across.items()}}
    )
    return Table(table.frame, table.formats, is_wide=True)


def grid_table(grid: Grid) -> Table:
    rows, columns = np.meshgrid(grid.rows.values, grid.columns.values, indexing="ij")
    return build(
        {
            grid.rows.title: (rows.ravel(), _axis_format(grid)),
            grid.columns.title: (columns.ravel(), "number"),
            grid.title: (grid.cells.ravel(), "number"),
            "Note": (grid.notes().ravel(), None),
        }
    )


def _axis_format(grid: Grid) -> Format:
    return "percent" if is_rate(grid.rows.name) else "number"


def schedule_table(a: Assumptions) -> Table:
    """Each forecast year, then the terminal value. The present values add up to the value."""
    case = by_model(a, "two_stage")
    found = valuation(case)
    schedule = found.schedule
    workings = {title: ([*values, np.nan], kind) for title, kind, values in forecast(Guard(), case).workings}

    def with_terminal(name: str, last: float) -> Any:
        return np.append(schedule[name].to_numpy(), last)

    terminal_factor = found.pv_terminal / found.terminal_value if found.terminal_value else np.nan
    return build(
        {
            "Year": ([*map(str, schedule["year"]), "Terminal value"], None),
            "Years from today": (with_terminal("time", np.nan), "number"),
            **workings,
            "Flow": (with_terminal("flow", found.terminal_value), "money"),
            "Discount rate": (with_terminal("rate", np.nan), "percent"),
            "Discount factor": (with_terminal("discount_factor", terminal_factor), "factor"),
            "Present value": (with_terminal("present_value", found.pv_terminal), "money"),
        }
    )


def bridge_table(a: Assumptions) -> Table | None:
    if a.basis != "firm":
        return None
    steps = bridge(a, valuation(a).value)
    amounts = [end - start for _, start, end in steps]
    return build({"Step": ([step[0] for step in steps], None), "Amount": (amounts, "money")})


def break_even_table(a: Assumptions) -> Table:
    market_value(a)  # With no price there is no table.
    names = solvable_inputs(a)
    return build(
        {
            "Input": ([label(a, name) for name in names], None),
            "Yours": ([getattr(a, name) for name in names], "number"),
            "At the price": ([if_possible(break_even, a, name) for name in names], "number"),
        }
    )


def ranges_table(a: Assumptions) -> Table:
    return _from_rows(
        football_field(a),
        {"Method": None, "Assumes": None, "Low": "money", "Value": "money", "High": "money"},
    )


def tornado_table(a: Assumptions) -> Table:
    amounts: dict[str, Format] = dict.fromkeys(("Input lowered", "Input raised"), "money")
    return _from_rows(tornado(a), {"Input": None, "Step": None, **amounts})


def findings_table(a: Assumptions) -> Table:
    rows = [(finding.severity, finding.code, finding.message) for finding in review(a)]
    return _from_rows(rows, dict.fromkeys(("Severity", "Code", "Finding")))


def scenarios_table(a: Assumptions) -> Table | None:
    if not a.scenarios:
        return None
    cases = [each.assumptions for each in a.scenarios]
    values = [if_possible(scenarios.scenario_value, each) for each in a.scenarios]
    gaps = [value and upside(value, market_price(case)) for value, case in zip(values, cases, strict=True)]

    def column(name: str) -> str:
        return "Model in force" if name == "model" else label(a, name)  # The choice, which may be empty.

    def inputs(name: str) -> list[Any]:
        values = [getattr(case, name) if FIELDS[name].used_when(case) else None for case in cases]
        return [f"[{FIELDS[name].write(years)}]" for years in values] if FIELDS[name].item else values

    return build(
        {
            "Scenario": ([each.name for each in a.scenarios], None),
            "Probability": (if_possible(scenarios.probabilities, a) or [None] * len(cases), "percent"),
            "Model": ([MODELS[model_in_force(case)] for case in cases], None),
            headline_label(a): (values, "money"),
            "Counts as": ([if_possible(scenarios.counted_value, each) for each in a.scenarios], "money"),
            "Gap to price": (gaps, "percent"),
            **{column(name): (inputs(name), None) for name in scenarios.compared_inputs(a)},
        }
    )


def percentiles_table(a: Assumptions) -> Table:
    simulation = simulate(a)
    rows = [(percent, simulation.percentile(percent)) for percent in range(5, 100, 5)]
    return _from_rows(rows, {"Percentile": None, headline_label(a): "money"})


def _from_rows(rows: Iterable[tuple[Any, ...]], columns: dict[str, Format | None]) -> Table:
    rows = list(rows)
    return build(
        {title: ([row[at] for row in rows], kind) for at, (title, kind) in enumerate(columns.items())}
    )
