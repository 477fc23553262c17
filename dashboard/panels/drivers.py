"""What the value depends on: the football field and the tornado."""

import math
from collections.abc import Iterable

import streamlit as st

from dashboard import state
from dashboard.charts import base
from dashboard.charts.base import Rule
from dashboard.charts.rows import Bar, Label, Mark, Tick, row_chart
from dashboard.text import plain
from engine import display
from engine.analysis import sensitivity
from engine.analysis.axes import with_pair
from engine.inputs.assumptions import Assumptions
from engine.valuation.equity import headline_label, market_price
from engine.valuation.moving import title
from engine.valuation.values import MODELS, headline_value, model_in_force

TABS = "overview tabs"


def football_field(a: Assumptions) -> None:
    ranges, price = sensitivity.football_field(a), market_price(a)
    if not ranges:
        st.caption("No method has a value for these inputs.")
        return
    edge = _open_edge([price, *(number for each in ranges for number in (each.low, each.value, each.high))])
    marks: list[Mark] = [Rule(price, f"Price {display.short_money(price, a.currency)}")] if price else []
    for row, (_, _, low, value, high) in enumerate(ranges):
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
    assumed = " ".join(f"**{each.method}** assumes {plain(each.assumes)}." for each in ranges)
    st.caption(
        f"{assumed} The first is the headline value. {sensitivity.RANGE_NOTE} The upright mark is your case."
    )


def tornado(a: Assumptions) -> None:
    if len(top := sensitivity.heatmap_inputs(a)[:2]) == 2:
        down, across = sorted(top, key=lambda name: name != "r")
        words = (
            f"Heatmap of {display.in_a_sentence(title(a, down))} × {display.in_a_sentence(title(a, across))}"
        )
        st.button(
            words, type="tertiary", icon=":material/grid_on:", on_click=_show_heatmap, args=(down, across)
        )
    swings, value, model = sensitivity.tornado(a), headline_value(a), model_in_force(a)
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


def _show_heatmap(down: str, across: str) -> None:
    state.edit(**with_pair(down, across))
    st.session_state[TABS] = "Heatmap"


def _open_edge(numbers: Iterable[float | None]) -> float:
    """Where to end a bar that has no end."""
    finite = [number for number in numbers if number is not None and math.isfinite(number)]
    return max(finite) + 0.6 * (max(finite) - min(finite))


def _shown(value: float) -> str:
    return "no limit" if math.isinf(value) else display.short_money(value, below=1e5)
