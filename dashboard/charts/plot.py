"""Charts over a numeric x axis: a curve, yearly columns and a histogram."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from dashboard.charts import base
from dashboard.charts.base import Rule


class Column(NamedTuple):
    start: float
    end: float
    y: float
    detail: str
    series: str = ""


class Vertex(NamedTuple):
    x: float
    y: float


class Point(NamedTuple):
    x: float
    y: float
    text: str


class Note(NamedTuple):
    """Text above a place."""

    x: float
    y: float
    text: str


def plot(
    marks: Sequence[Column | Vertex | Point | Note | Rule],
    *,
    x: tuple[base.Scale, str],
    y: tuple[base.Scale, str],
    alt: str,
    colours: Mapping[str, str] | None = None,
    named_tick: tuple[int, str] | None = None,
) -> None:
    datasets = base.by_kind(marks, (Column, Vertex, Rule, Point, Note))
    spec = _spec(tuple(datasets), x, y, tuple((colours or {"": base.BLUE}).items()), named_tick)
    base.draw(spec, datasets, height=360, alt=alt)


@lru_cache(maxsize=64)
def _spec(
    layers: tuple[str, ...],
    x_axis: tuple[base.Scale, str],
    y_axis: tuple[base.Scale, str],
    legend: tuple[tuple[str, str], ...],
    named_tick: tuple[int, str] | None,
) -> base.Spec:
    import altair as alt

    def x(name: str) -> Any:
        axis = base.number_axis(*x_axis, grid=False, tickMinStep=int(x_axis[0] == "year"))
        if named_tick:
            axis.labelExpr = f"datum.value == {named_tick[0]} ? '{named_tick[1]}' : {axis.labelExpr}"
        return alt.X(f"{name}:Q", axis=axis, scale=alt.Scale(zero=False, nice=False, padding=12))

    y = alt.Y("y:Q", axis=base.number_axis(*y_axis, tickCount=5))
    columns = base.layer("Column").mark_rect(aria=False)
    point = base.layer("Point").encode(x("x"), y)
    built = {
        "Column": columns.encode(
            x("start"),
            y,
            base.series_colour(legend),
            x2="end:Q",
            y2=alt.datum(0),
            tooltip=alt.Tooltip("detail:N"),
        ),
        "Vertex": base.layer("Vertex").mark_line(color=base.BLUE, strokeWidth=2.5).encode(x("x"), y),
        "Note": base.layer("Note")
        .mark_text(color=base.TEXT, dy=-8, fontSize=alt.expr("width < 400 ? 9 : 12"), tooltip=None)
        .encode(x("x"), y, text="text:N"),
        "Rule": base.labelled_rules(x("x")),
        "Point": point.mark_circle(color=base.ORANGE, size=170, opacity=1, aria=False, tooltip=None)
        + point.mark_text(color=base.TEXT, align="right", dx=-6, dy=-14, fontSize=13, tooltip=None).encode(
            text="text:N"
        ),
    }
    return base.to_spec([built[name] for name in layers])
