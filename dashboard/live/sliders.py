"""The server's side of a drag: it sends the lattice, and adopts the point where the user lets go."""

import json
import math
from collections.abc import Callable, Sequence
from functools import lru_cache, partial
from importlib.resources import files
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from dashboard import state
from engine.analysis.axes import Axis
from engine.analysis.grids import Grid
from engine.analysis.headlines import Headline
from engine.analysis.lattice import lattice
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.valuation.moving import level as level_of

Figures = Callable[[Assumptions], Sequence[Headline]]
_KEY, _PREPARED, _ANSWERED = "drag", "sliders to draw", "drag answered"
_PARTS = {
    kind: (files(__package__) / f"sliders.{kind}").read_text(encoding="utf-8")
    for kind in ("html", "css", "js")
}


def prepare(place: DeltaGenerator, grid: Grid, centre: Assumptions, figures: Figures, mapped: int) -> None:
    """`finish` draws them last, so nothing waits for the lattice and all has caught up when it comes."""
    st.session_state[_PREPARED] = partial(_draw, place, grid, centre, figures, mapped)


def finish() -> None:
    if draw := st.session_state.pop(_PREPARED, None):
        draw()


def _draw(place: DeltaGenerator, grid: Grid, centre: Assumptions, figures: Figures, mapped: int) -> None:
    revision = state.visit().revision

    def release() -> None:
        _adopt(st.session_state[_KEY].get("released"), grid, centre, revision)

    data = {
        "lattice": if_possible(_lattice_json, centre, grid.pair, figures, mapped),
        "own": [grid.rows.own, grid.columns.own],
        "isSuggested": grid.columns.name == "price" and state.current().price is None,
        "answered": st.session_state.get(_ANSWERED, 0),
    }
    # Declared on every run, because the registry belongs to a runtime and AppTest makes a new one each time.
    component = st.components.v2.component("sliders", **_PARTS, isolate_styles=False)
    with place:
        point = component(key=_KEY, data=data, on_released_change=release).get("released")
    # After a restart no callback runs for a component that this session never drew.
    if _is_new(point):
        _adopt(point, grid, centre, revision)
        st.rerun()


def _adopt(point: Any, grid: Grid, centre: Assumptions, revision: int) -> None:
    if not _is_new(point):
        return
    st.session_state[_ANSWERED] = point.get("id")
    axes = {"row": grid.rows, "column": grid.columns}
    moved = [(axis, float(point[side])) for side, axis in axes.items() if _is_number(point.get(side))]
    if point.get("pair") != " ".join(grid.pair):
        return
    visit = state.visit()
    only_drags_since = visit.revision == revision or (visit.window and visit.window.centre == centre)
    # A slider moves one input, and the other has to stay where the lattice has it instead of following.
    held = {
        name: now for name in grid.pair if (now := if_possible(level_of, state.current(), name)) is not None
    }
    state.adopt(**held | {axis.name: level for axis, level in moved})
    # The heatmap holds still under the hand. At its edge it centres anew, so that the user can go further.
    if only_drags_since and all(_is_inside(axis, level) for axis, level in moved):
        visit.window = state.Window(grid.pair, centre)


def _is_new(point: Any) -> bool:
    """Streamlit replays a release in the run that follows its callback, even after a later one."""
    is_numbered = isinstance(point, dict) and _is_number(point.get("id"))
    return is_numbered and point["id"] > st.session_state.get(_ANSWERED, 0)


def _is_number(level: Any) -> bool:
    return isinstance(level, int | float) and math.isfinite(level)


def _is_inside(axis: Axis, level: float) -> bool:
    low, high = sorted(axis.values[[0, -1]])
    margin = (high - low) * 1e-6
    return bool(low + margin < level < high - margin)


@lru_cache(maxsize=64)  # One lattice serves every drag within a window.
def _lattice_json(centre: Assumptions, pair: tuple[str, str], figures: Figures, mapped: int) -> str:
    found = lattice(centre, pair, figures, mapped)
    axes = [
        {"name": axis.name, "title": axis.title, "values": axis.values.tolist(), "labels": axis.labels}
        for axis in (found.rows, found.columns)
    ]
    texts = ["\n".join(each) for each in found.texts]  # No figure holds a line break, and this is shorter.
    return json.dumps(
        {"axes": axes, "parts": found.parts, "texts": texts, "mapped": mapped, "reasons": found.reasons}
    )
