"""Charts with one named row for each thing: ranges, tornadoes, waterfalls and rankings."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from dashboard.charts import base
from dashboard.charts.base import Rule


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    series: str = ""


class Dot(NamedTuple):
    row: int
    x: float
    series: str = ""


class Tick(NamedTuple):
    row: int
    x: float


class Label(NamedTuple):
    row: int
    x: float
    text: str
    side: str  # left, right, above or below.


Mark = Bar | Dot | Tick | Label | Rule


def row_chart(
    names: Sequence[str],
    marks: Sequence[Mark],
    *,
    alt: str,
    scale: base.Scale = "money",
    title: str = "",
    colours: Mapping[str, str] | None = None,
    row_height: int = 48,
) -> None:
    """A name may have two lines. With a hidden scale, names stand above their rows instead of beside them."""
    keys = base.ordered(names)
    datasets = {"names": {"y": keys}, **base.by_kind(marks, (Bar, Tick, Dot, Rule, Label))}
    for columns in datasets.values():
        if "row" in columns:
            columns["y"] = [keys[int(row)] for row in columns.pop("row")]
    legend = tuple((colours or {"": base.BLUE}).items())
    spec = _spec(tuple(datasets), scale, title, legend, row_height >= 40)
    extras = (
        45 * (scale != "hidden") + 40 * (len(legend) > 1) + 18 * len(datasets.get("Rule", {}).get("x", ()))
    )
    base.draw(spec, datasets, height=len(names) * row_height + extras + 25, alt=alt)


@lru_cache(maxsize=64)
def _spec(
    layers: tuple[str, ...], scale: base.Scale, title: str, legend: tuple[tuple[str, str], ...], tall: bool
) -> base.Spec:
    import altair as alt

    names: dict[str, Any] = {"labelExpr": f"split({base.UNORDERED}, '\\n')", "ticks": False, "title": None}
    names |= {
        "labelLimit": 150,
        "labelColor": base.TEXT,
        "labelFlush": False,
        "labelOverlap": False,
        "grid": "Bar" not in layers,
    }
    if scale == "hidden":
        names |= {"labelAlign": "left", "labelPadding": 0, "labelLimit": 340, "maxExtent": 0, "minExtent": 0}
        names |= {"labelOffset": -34, "labelFontSize": 13}
    elif tall:
        names |= {"labelOffset": alt.expr("indexof(datum.value, '\\n') < 0 ? 0 : -7")}
    y = alt.Y("y:O", axis=alt.Axis(**names))

    def x(name: str) -> Any:
        axis = base.number_axis(scale, title, tickCount=5, grid=False, domain=True, ticks=True)
        return alt.X(f"{name}:Q", axis=axis, scale=alt.Scale(zero=False, nice=False, padding=50))

    colour = base.series_colour(legend)
    reach = 10 if tall else 7
    look: dict[str, Any] = {"aria": False, "tooltip": None}
    built = {
        "names": base.layer("names").mark_point(opacity=0, **look).encode(y=y),
        "Bar": base.layer("Bar").mark_bar(size=2 * reach, **look).encode(x("start"), y, colour, x2="end:Q"),
        "Tick": base.layer("Tick")
        .mark_tick(color=base.TEXT, thickness=2, size=2 * reach + 6, opacity=1, **look)
        .encode(x("x"), y),
        "Dot": base.layer("Dot").mark_circle(size=reach * 17, opacity=1, **look).encode(x("x"), y, colour),
        "Rule": base.labelled_rules(x("x")),
        "Label": base.layer("Label")
        .mark_text(
            color=base.TEXT,
            fontSize=12,
            align=alt.expr("datum.side == 'left' ? 'right' : datum.side == 'right' ? 'left' : 'center'"),
            dx=alt.expr("datum.side == 'left' ? -6 : datum.side == 'right' ? 6 : 0"),
            dy=alt.expr("datum.side == 'above' ? -19 : datum.side == 'below' ? 22 : 0"),
            tooltip=None,
        )
        .encode(x("x"), y, text="text:N"),
    }
    return base.to_spec([built[name] for name in layers])
