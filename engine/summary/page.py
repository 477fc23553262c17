"""The summary as one HTML file, with no script and no outside request."""

import datetime as dt
import math
from importlib.resources import files
from typing import NamedTuple

import jinja2
import numpy as np

from engine import display
from engine.analysis import headlines, verdict
from engine.analysis.findings.review import review, what_was_checked
from engine.analysis.grids import Grid, value_grid
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed
from engine.summary.contents import assumptions, figures, sources
from engine.valuation.values import headline_value

_MOST_CELLS_A_SIDE = 11  # More cannot be read on paper.
_LONGEST_PRINTED_LINK = 600  # Characters. A longer one is only a link to click.
_CROWDED_FROM = 3200  # Characters of running text, from which the type is smaller so that one page holds it.
_TEMPLATE = jinja2.Environment(
    autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
).from_string((files(__package__) / "page.html.jinja").read_text(encoding="utf-8"))


class Cell(NamedTuple):
    text: str
    colour: str
    is_own: bool


class Heatmap(NamedTuple):
    grid: Grid
    columns: list[str]
    rows: list[tuple[str, list[Cell]]]
    stride: int  # Every so-many-th row and column of the grid is shown.


def to_html(a: Assumptions, *, address: str = "") -> bytes:
    """`address` is the page to link back to. Raises ValuationError where the inputs have no value."""
    headline_value(a)
    grid = if_possible(value_grid, a)
    address = address if address.startswith(("http://", "https://")) else ""
    link = f"{address}?{changed(a, scenarios=()).to_query()}"
    words = {
        "paragraphs": verdict.paragraphs(a, verdict.Markup()),
        "assumptions": assumptions(a),
        "findings": (findings := review(a)),
        "sources": sources(a),
    }
    has_warning = any(finding.severity == "warning" for finding in findings)
    page = _TEMPLATE.render(
        **words,
        name=a.name.strip(),
        today=dt.date.today(),
        figures=figures(a, headlines.summary(a)),
        heatmap=grid and _heatmap(grid),
        checked="" if has_warning else what_was_checked(a),
        link=link,
        is_clickable=bool(address),
        is_printable=len(link) <= _LONGEST_PRINTED_LINK,
        is_crowded=len(str(words)) > _CROWDED_FROM,
    )
    return page.encode()


def _heatmap(grid: Grid) -> Heatmap:
    size = len(grid.rows.values)
    stride = math.ceil(size // 2 / (_MOST_CELLS_A_SIDE // 2))
    shown = range(size // 2 % stride, size, stride)
    texts, shades = np.reshape(grid.labels(), grid.cells.shape), grid.shades()

    def cell(row: int, column: int) -> Cell:
        return Cell(str(texts[row, column]), _colour(shades[row, column]), row == column == size // 2)

    rows = [(grid.rows.labels[row], [cell(row, column) for column in shown]) for row in shown]
    return Heatmap(grid, [grid.columns.labels[column] for column in shown], rows, stride)


def _colour(shade: float) -> str:
    if not math.isfinite(shade):
        return "#d0d2d6"
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in display.HEATMAP_COLOURS), strict=True)
    return "#" + bytes(round(np.interp(shade, (-1, 0, 1), levels)) for levels in channels).hex()
