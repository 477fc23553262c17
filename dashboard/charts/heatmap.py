"""The heatmap: one figure over two inputs."""

from collections.abc import Callable
from functools import lru_cache
from statistics import median_high
from typing import Any

import numpy as np
import streamlit as st

from dashboard import state, ui
from dashboard.charts import base
from dashboard.inputs import field
from dashboard.text import money
from engine import display
from engine.analysis.grids import Grid, is_thin, value_grid, views
from engine.inputs.assumptions import Assumptions
from engine.inputs.fields import tidy

_STEP_FIELDS = {"multiple": "multiple_step", "price": "price_step", "target_value": "price_step"}
_DIGIT_WIDTH, _PERCENT_EXTRA = 0.5, 0.3  # In ems.
_FORMATS: dict[str, Callable[[float], str]] = {
    "value": lambda value: display.short_money(value, below=1e5),
    "upside": lambda gap: display.percent(gap, 1, signed=True),
    "terminal_share": lambda share: display.percent(share, 1),
    "implied_growth": display.percent,
}


def value_heatmap(a: Assumptions, model: str) -> None:
    """A model's heatmap with its controls."""
    grid = None
    with ui.explained():
        grid = value_grid(a, model)
        heatmap(a, grid)
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(options := views(a, model)) > 1:
            field("show", options=options, label_visibility="collapsed")
        if model == "two_stage" and a.forecast == "growth":
            field("across", label_visibility="collapsed")
        grid_settings(grid)


def grid_settings(grid: Grid | None) -> None:
    def settings() -> None:
        # With no grid, one of the steps may be the cause, so all must be within reach.
        steps = ["g_step", "multiple_step", "price_step"]
        for name in (
            "grid_size",
            "r_step",
            *([_STEP_FIELDS.get(grid.columns.name, "g_step")] if grid else steps),
        ):
            field(name)

    ui.popover("Grid", settings, icon=":material/grid_on:")


def heatmap(a: Assumptions, grid: Grid, *, mark_fragile: bool = False) -> None:
    key, revision = f"heatmap {grid.rows.title}", state.visit().revision
    row, column = grid.rows.own, grid.columns.own
    own = {"row": [row], "column": [column], "possible": [bool(np.isfinite(grid.cells[row, column]))]}
    base.draw(
        _spec(grid.rows.title, grid.columns.title, grid.title, grid.pivot_name),
        {"cells": _cells(grid, revision, mark_fragile), "boundary": _boundary(grid), "own": own},
        height=430 if len(grid.rows.labels) <= 15 else 620,
        alt=f"{grid.title} for each {grid.rows.title} and {grid.columns.title}. Download has it as a table.",
        key=key,
        on_select=lambda: _adopt(grid, st.session_state[key]["selection"]["cell"]),
    )
    st.caption(_caption(a, grid, mark_fragile))


def _adopt(grid: Grid, clicked: list[dict[str, Any]]) -> None:
    for point in clicked:
        row, column = int(point["row"]), int(point["column"])
        # A click on a grid that has since been redrawn would adopt a cell that the user never saw.
        if point["revision"] != state.visit().revision or np.isnan(cell := grid.cells[row, column]):
            return
        other = (
            {"g": cell}
            if grid.measure == "implied_growth"
            else {grid.columns.name: grid.columns.values[column]}
        )
        rate = {} if row == grid.rows.own else {"r": grid.rows.values[row]}
        state.edit(**{name: tidy(value) for name, value in (other | rate).items()})


def _caption(a: Assumptions, grid: Grid, mark_fragile: bool) -> str:
    parts = ["The outlined cell is yours; click another to adopt it."]
    if grid.has_boundary:
        pivot = display.percent(a.g) if grid.measure == "implied_growth" else money(a, a.price)
        parts.append(f"The dashed line marks {grid.pivot_name} of {pivot}.")
    if np.isnan(grid.cells).any():
        parts.append("Grey cells have no value: hover to see why.")
    if mark_fragile and (is_thin(grid.spreads) & np.isfinite(grid.cells)).any():
        parts.append("An exclamation mark means that g is within 2 points of the rate.")
    return " ".join(parts)


def _cells(grid: Grid, revision: int, mark_fragile: bool) -> base.Columns:
    rows, columns = (index.ravel() for index in np.indices(grid.cells.shape))
    values, notes = grid.cells.ravel().tolist(), grid.notes().ravel().tolist()
    labels = list(map(_FORMATS[grid.measure], values))
    possible = np.isfinite(grid.cells).ravel()
    details = [
        note if label == display.MISSING else f"{label}. {note}" if note else label
        for label, note in zip(labels, notes, strict=True)
    ]
    if mark_fragile:
        labels = [
            label + "!" * bool(ok and note) for label, ok, note in zip(labels, possible, notes, strict=True)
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
def _spec(row_title: str, column_title: str, title: str, pivot_name: str) -> base.Spec:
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
    legend = alt.Legend(
        title=f"{title} against {pivot_name}",
        orient="top",
        values=[-1, 0, 1],
        labelExpr="['Lower', 'Equal', 'Higher'][datum.value + 1]",
        gradientLength=170,
        gradientThickness=8,
        titleLimit=320,
        titlePadding=4,
        offset=6,
        padding=0,
    )
    colours = alt.Scale(domain=[-1, 0, 1], range=[base.ORANGE, base.NEUTRAL, base.BLUE], interpolate="lab")
    tiles = (
        cells.mark_rect(cursor="pointer", aria=False)
        .transform_calculate(row_label="slice(datum.y, 3)", column_label="slice(datum.x, 3)")
        .encode(
            fill=alt.when("datum.possible")
            .then(alt.Fill("shade:Q", scale=colours, legend=legend))
            .otherwise(alt.value(base.GREY + "66")),
            tooltip=[
                alt.Tooltip("row_label:N", title=row_title),
                alt.Tooltip("column_label:N", title=column_title),
                alt.Tooltip("detail:N", title=title),
            ],
        )
        .add_params(
            alt.selection_point("cell", fields=["row", "column", "revision"], toggle=False, clear=False)
        )
    )
    ink = alt.expr(f"datum.possible ? '{base.INK}' : '{base.TEXT}'")
    # Each label shrinks to its cell, and drops out below 9 pixels.
    labels = cells.mark_text(
        text=alt.expr("datum.ems * 9 + 3 < bandwidth('x') && bandwidth('y') >= 11 ? datum.label : ''"),
        fontSize=alt.expr("clamp((bandwidth('x') - 3) / datum.ems, 9, min(13, bandwidth('y') - 2))"),
        fill=ink,
        aria=False,
    )
    boundary = (
        base.layer("boundary")
        .mark_rule(stroke=base.INK, strokeWidth=1.5, strokeDash=[4, 3], aria=False)
        .encode(**{end: at(f"datum.{end}", end[0]) for end in ("x", "y", "x2", "y2")})
    )
    own = (
        base.layer("own")
        .mark_rect(filled=False, stroke=ink, strokeWidth=2.5, aria=False)
        .encode(x=at("datum.column", "x"), x2=at("datum.column + 1", "x"))
        .encode(y=at("datum.row", "y"), y2=at("datum.row + 1", "y"))
    )
    return base.to_spec([tiles, labels, boundary, own])
