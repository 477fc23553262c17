"""The palette, and the way that rows reach a chart."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import pyarrow as pa
import streamlit as st

from engine.display import HEATMAP_COLOURS

ORANGE, NEUTRAL, BLUE = HEATMAP_COLOURS
DARK_BLUE, PALE_BLUE, PALE_ORANGE, GREY, INK = "#1f66ad", "#a9cdec", "#f5c59b", "#8a8f98", "#14181f"
# Follows the light or dark theme, in a saved picture too, where currentColor would be black.
TEXT: Any = {"expr": "(luminance(background) < 0.5 ? '#fafafa' : '#31333f')"}

Spec = dict[str, Any]
Columns = Mapping[str, Any]
Scale = Literal["money", "percent", "year", "hidden"]


class Rule(NamedTuple):
    x: float
    text: str


_TICK_LABELS = {
    "money": "abs(datum.value) >= 1e5 ? replace(format(datum.value, '~s'), 'G', 'B') "
    ": format(datum.value, ',~f')",
    "percent": "format(datum.value, '.2~%')",
    "year": "datum.value % 1 ? '' : format(datum.value, 'd')",
}


def number_axis(scale: Scale, title: str, **look: Any) -> Any:
    import altair as alt

    if scale == "hidden":
        return None
    return alt.Axis(title=title or None, labelExpr=_TICK_LABELS[scale], labelOverlap=True, **look)


def layer(name: str) -> Any:
    """An Altair chart over the dataset that `draw` will send under this name."""
    import altair as alt

    return alt.Chart(alt.NamedData(name))


def to_spec(layers: Sequence[Any]) -> Spec:
    import altair as alt

    # Validation would delay the first result; the tests validate every spec instead.
    spec: Spec = alt.layer(*layers).to_dict(validate=False)
    spec.pop("config", None)
    return spec


def ordered(labels: Sequence[str]) -> list[str]:
    """Labels behind a sort key, which `UNORDERED` strips again. They stay distinct and in order."""
    return [f"{at:03d}{label}" for at, label in enumerate(labels)]


UNORDERED = "slice(datum.value, 3)"


def series_colour(legend: Sequence[tuple[str, str]]) -> Any:
    import altair as alt

    key = alt.Legend(
        orient="bottom",
        title=None,
        symbolType="circle",
        columns=alt.expr(f"width < 260 ? 1 : {2 if len(legend) == 4 else 3}"),
        labelLimit=170,
        offset=8,
    )
    scale = alt.Scale(domain=[name for name, _ in legend], range=[colour for _, colour in legend])
    return alt.Color("series:N", scale=scale, legend=key if len(legend) > 1 else None)


def labelled_rules(x: Any) -> Any:
    """Upright lines. Each label has a level of its own and leans away from the nearer edge."""
    import altair as alt

    rules, top = layer("Rule").encode(x), alt.expr("-4 - 15 * datum.place")
    across = "scale('x', datum.x) / width"
    lines = rules.mark_rule(color=TEXT, strokeDash=[4, 3], opacity=0.6, y=top, aria=False, tooltip=None)
    labels = rules.mark_text(
        color=TEXT,
        fontSize=12,
        baseline="bottom",
        align=alt.expr(f"{across} < 0.25 ? 'left' : {across} > 0.75 ? 'right' : 'center'"),
        y=top,
        tooltip=None,
    )
    return lines + labels.encode(text="text:N")


def by_kind(marks: Sequence[Any], kinds: Sequence[Any]) -> dict[str, dict[str, Any]]:
    """One dataset for each kind of mark that occurs, named after it."""
    datasets = {}
    for kind in kinds:
        if chosen := [mark for mark in marks if type(mark) is kind]:
            columns = dict(zip(kind._fields, map(list, zip(*chosen, strict=True)), strict=True))
            datasets[kind.__name__] = columns | {"place": [float(at) for at in range(len(chosen))]}
    return datasets


def draw(spec: Spec, datasets: Mapping[str, Columns], *, height: int, alt: str, **options: Any) -> None:
    tables = {name: pa.table(columns) for name, columns in datasets.items()}
    st.vega_lite_chart(spec={**spec, "datasets": tables}, width="stretch", height=height, alt=alt, **options)
