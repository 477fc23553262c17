"""What the value depends on: the football field, the tornado and the break-evens."""

import math
from collections.abc import Iterable

import streamlit as st

from dashboard.charts import base
from dashboard.charts.base import Rule
from dashboard.charts.rows import Bar, Label, Mark, Tick, row_chart
from dashboard.text import money
from engine import display
from engine.analysis import sensitivity
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.valuation.break_evens import break_even, solvable_inputs
from engine.valuation.equity import headline_label, market_price
from engine.valuation.values import MODELS, headline_value, lead_model


def summary(a: Assumptions, model: str) -> str:
    sentences = []
    if swings := sensitivity.tornado(a, model):
        top = swings[0]
        reach = "no finite value at all" if math.isinf(top.high) else money(a, top.high)
        sentences.append(
            f"**{top.input}** matters most: a change of {top.step} gives anything from {money(a, top.low)} "
            f"to {reach}."
        )
    if price := market_price(a):
        found = [
            f"{name} is **{display.times(point) if name == 'multiple' else display.percent(point)}**"
            for name in solvable_inputs(a, model)[-2:]
            if (point := if_possible(break_even, a, model, name)) is not None
        ]
        when = " or if ".join(found).replace("multiple", "the exit multiple")
        sentences.append(
            f"The {MODELS[model]} value equals the price of {money(a, price)} if {when}."
            if found
            else f"No g and no r brings the {MODELS[model]} value to the price of {money(a, price)}."
        )
    return " ".join(sentences)


def football_field(a: Assumptions) -> None:
    ranges, price = sensitivity.football_field(a), market_price(a)
    if not ranges:
        st.caption("No method has a value for these inputs.")
        return
    edge = _open_edge([price, *(number for each in ranges for number in each[1:])])
    marks: list[Mark] = [Rule(price, f"Price {display.short_money(price, a.currency)}")] if price else []
    for row, (_, low, value, high) in enumerate(ranges):
        end = min(high, edge)
        marks += [Bar(row, low, end), Tick(row, value), Label(row, low, _shown(low), "left")]
        marks.append(Label(row, end, _shown(high), "right"))
    row_chart(
        [f"{each.method}\n{display.short_money(each.value, a.currency)}" for each in ranges],
        marks,
        title=headline_label(a),
        row_height=60,
        alt="The range of value by each method, against the price. Download has it as a table.",
    )
    st.caption(f"{sensitivity.RANGE_NOTE} The upright mark is your case.")


def tornado(a: Assumptions) -> None:
    model = lead_model(a)
    swings, value = sensitivity.tornado(a, model), headline_value(a, model)
    edge = _open_edge([value, *(number for swing in swings for number in (swing.down, swing.up))])
    marks: list[Mark] = [Rule(value, f"{MODELS[model]} {display.short_money(value, a.currency)}")]
    for row, swing in enumerate(swings):
        for series, moved in (("Input lowered", swing.down), ("Input raised", swing.up)):
            if not math.isnan(moved):
                end, side = min(moved, edge), "left" if moved < value else "right"
                marks += [Bar(row, value, end, series), Label(row, end, _shown(moved), side)]
    row_chart(
        [f"{swing.input}\n{swing.step}" for swing in swings],
        marks,
        title=headline_label(a),
        colours={"Input lowered": base.ORANGE, "Input raised": base.BLUE},
        alt="The value with each input lowered and raised by a step, largest effect first.",
    )


def _open_edge(numbers: Iterable[float | None]) -> float:
    """Where to end a bar that has no end."""
    finite = [number for number in numbers if number is not None and math.isfinite(number)]
    return max(finite) + 0.6 * (max(finite) - min(finite))


def _shown(value: float) -> str:
    return "no limit" if math.isinf(value) else display.short_money(value, below=1e5)
