"""The heatmap: one figure over two inputs."""

from functools import lru_cache
from statistics import median_high
from typing import Any

import numpy as np
import streamlit as st

from dashboard import state
from dashboard.charts import base
from dashboard.text import money
from engine import display
from engine.analysis.grids import Grid, is_thin
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS

_DIGIT_WIDTH, _PERCENT_EXTRA = 0.5, 0.3  # In ems.


def heatmap(a: Assumptions, grid: Grid, *, of_peers: bool = False) -> None:
    """The peers' rates are uneven, so that heatmap takes clicks itself. The others have sliders to do it."""
    revision, boundary = state.visit().revision if of_peers else 0, _boundary(grid)
    key = "peers heatmap" if of_peers else "heatmap"
    clicks = (
        {"on_select": lambda: _adopt(grid, st.session_state[key]["selection"]["cell"])} if of_peers else {}
    )
    base.draw(
        _spec(grid.rows.title, grid.columns.title, grid.title, of_peers),
        {"cells": _cells(grid, revision, of_peers), "boundary": boundary, "own": _own(grid)},
        height=400 if of_peers else 320,
        alt=f"{grid.title} for each {grid.rows.title} and {grid.columns.title}. Download has it as a table.",
        key=key,
        **clicks,
    )
    st.caption(_caption(a, grid, has_line=bool(len(boundary["x"])), of_peers=of_peers))


def _adopt(grid: Grid, clicked: list[dict[str, Any]]) -> None:
    for point in clicked:
        row, column = int(point["row"]), int(point["column"])
        # A click on a grid that has since been redrawn would adopt a cell that the user never saw.
        if point["revision"] == state.visit().revision and not np.isnan(grid.cells[row, column]):
            state.adopt(**{"r": grid.rows.values[row], grid.columns.name: grid.columns.values[column]})


def _caption(a: Assumptions, grid: Grid, *, has_line: bool, of_peers: bool) -> str:
    line = ", with a dashed line between" if has_line else ""
    parts = [f"{grid.title}: {_colours(a, grid)}{line}."]
    parts.append("Click a cell to adopt it." if of_peers else "Drag it, or click a cell.")
    if np.isnan(grid.cells).any():
        parts.append("Grey cells have no value: hover to see why.")
    if of_peers and (is_thin(grid.spreads) & np.isfinite(grid.cells)).any():
        parts.append("An exclamation mark means that g is within 2 points of the rate.")
    return " ".join(parts)


def _colours(a: Assumptions, grid: Grid) -> str:
    """Blue always means worth more."""
    if grid.measure.startswith("implied"):
        levels = {"your g": display.percent(a.g), "your multiple": display.times(a.multiple)}
        at = f"{grid.pivot_name} of {levels[grid.pivot_name]}" if grid.has_boundary else grid.pivot_name
        target = FIELDS["target"].choices[a.target].lower()
        return f"at {at}, blue cells are worth more than their {target} and orange ones less"
    pivot = f"the price of {money(a, a.price)}" if grid.has_boundary else grid.pivot_name
    return f"blue is above {pivot}, orange below"


def _own(grid: Grid) -> base.Columns:
    row, column = grid.rows.own, grid.columns.own
    return {
        "row": [float(row)],
        "column": [float(column)],
        "on_a_cell": [row % 1 == 0 and column % 1 == 0],
        "possible": [bool(np.isfinite(grid.cells[round(row), round(column)]))],
    }


def _cells(grid: Grid, revision: int, mark_fragile: bool) -> base.Columns:
    rows, columns = (index.ravel() for index in np.indices(grid.cells.shape))
    labels, notes = grid.labels(), grid.notes().ravel().tolist()
    possible = np.isfinite(grid.cells).ravel()
    details = [
        note if label == display.MISSING else f"{label}. {note}" if note else label
        for label, note in zip(labels, notes, strict=True)
    ]
    if mark_fragile:
        labels = [
            f"{label}!" if ok and note else label
            for label, ok, note in zip(labels, possible, notes, strict=True)
        ]
    usual_length = median_high(map(len, labels))  # So that the shortest labels do not stay on alone.
    row_keys, column_keys = base.ordered(grid.rows.labels), base.ordered(grid.columns.labels)
    return {
        "row": rows.astype("int32"),
        "column": columns.astype("int32"),
        "y": [row_keys[at] for at in rows],
        "x": [column_keys[at] for at in columns],
        "shade": np.nan_to_num(grid.shades().ravel()),
        "possible": possible,
        "label": labels,
        "ems": [
            _DIGIT_WIDTH * max(len(label), usual_length) + _PERCENT_EXTRA * ("%" in label) for label in labels
        ],
        "detail": details,
        "revision": np.full(rows.shape, revision, dtype=float),
    }


def _boundary(grid: Grid) -> base.Columns:
    """The cell edges with one side above the pivot and the other not, in units of cells."""
    side = np.where(np.isfinite(grid.cells) & grid.has_boundary, np.sign(grid.shades() + 1e-9), np.nan)
    rows, columns = np.nonzero(side[:, 1:] * side[:, :-1] < 0)
    upright = np.stack([columns + 1, rows, columns + 1, rows + 1])
    rows, columns = np.nonzero(side[1:] * side[:-1] < 0)
    level = np.stack([columns, rows + 1, columns + 1, rows + 1])
    return dict(zip(("x", "y", "x2", "y2"), np.hstack([upright, level]).astype(float), strict=True))


@lru_cache(maxsize=64)
def _spec(row_title: str, column_title: str, title: str, takes_clicks: bool) -> base.Spec:
    import altair as alt

    def at(cells: str, scale: str) -> Any:
        return alt.value(alt.expr(f"({cells}) * bandwidth('{scale}')"))

    ticks: dict[str, Any] = {
        "labelExpr": base.UNORDERED,
        "labelOverlap": True,
        "labelFlush": False,
        "ticks": False,
        "labelPadding": 6,
    }
    cells = base.layer("cells").encode(
        x=alt.X(
            "x:O", title=column_title, axis=alt.Axis(labelAngle=0, labelSeparation=6, titlePadding=8, **ticks)
        ),
        y=alt.Y("y:O", title=row_title, axis=alt.Axis(labelLimit=200, titlePadding=8, **ticks)),
    )
    # On the labels too, since the pointer may rest on one of them.
    cells = cells.transform_calculate(row_label="slice(datum.y, 3)", column_label="slice(datum.x, 3)").encode(
        tooltip=[
            alt.Tooltip("row_label:N", title=row_title),
            alt.Tooltip("column_label:N", title=column_title),
            alt.Tooltip("detail:N", title=title),
        ]
    )
    colours = alt.Scale(domain=[-1, 0, 1], range=[base.ORANGE, base.NEUTRAL, base.BLUE], interpolate="lab")
    shade = alt.when("datum.possible").then(alt.Fill("shade:Q", scale=colours, legend=None))
    tiles = (
        cells.mark_rect(cursor="pointer", aria=False)
        .encode(fill=shade.otherwise(alt.value(base.GREY + "66")))
        .properties(name="tiles")
    )
    if takes_clicks:
        point = alt.selection_point("cell", fields=["row", "column", "revision"], toggle=False, clear=False)
        tiles = tiles.add_params(point)
    ink = alt.expr(f"datum.possible ? '{base.INK}' : {base.TEXT['expr']}")
    # Each label shrinks to its cell, and drops out below 9 pixels.
    labels = cells.mark_text(
        text=alt.expr("datum.ems * 9 + 3 < bandwidth('x') && bandwidth('y') >= 11 ? datum.label : ''"),
        fontSize=alt.expr("clamp((bandwidth('x') - 3) / datum.ems, 9, min(13, bandwidth('y') - 2))"),
        fill=ink,
        cursor="pointer",
        aria=False,
    )
    boundary = (
        base.layer("boundary")
        .mark_rule(stroke=base.INK, strokeWidth=1.5, strokeDash=[4, 3], aria=False, tooltip=None)
        .encode(**{end: at(f"datum.{end}", end[0]) for end in ("x", "y", "x2", "y2")})
    )
    outline = (
        base.layer("own")
        .transform_filter("datum.on_a_cell")
        .mark_rect(filled=False, stroke=ink, strokeWidth=2.5, aria=False, tooltip=None)
        .encode(x=at("datum.column", "x"), x2=at("datum.column + 1", "x"))
        .encode(y=at("datum.row", "y"), y2=at("datum.row + 1", "y"))
        .properties(name="own_cell")
    )
    dot = (
        base.layer("own")
        .transform_filter("!datum.on_a_cell")
        .mark_circle(
            size=150, color=base.INK, stroke="white", strokeWidth=2, opacity=1, aria=False, tooltip=None
        )
        .encode(x=at("datum.column + 0.5", "x"), y=at("datum.row + 0.5", "y"))
        .properties(name="own_point")
    )
    return base.to_spec([tiles, labels, boundary, outline, dot])
