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
_LONGEST_IN_A_COLUMN = 32  # Characters. A longer input takes a line to itself.
_TYPE_SIZES = (9.5, 9, 8.5, 8, 7.5, 7, 6.5, 6)  # In points, as are the measures below.
_WIDTH, _HEIGHT = 527, 720  # Inside the margins: A4 is the narrower paper, and Letter the shorter.
_CHARACTER_WIDTH, _LINE_HEIGHT = 0.58, 1.35  # In ems, for a wide font.
_FIXED_LINES = 19  # The title, the figures and the headings.
_TEMPLATE = jinja2.Environment(
    autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True
).from_string((files(__package__) / "page.html.jinja").read_text(encoding="utf-8"))


class ShadedCell(NamedTuple):
    text: str
    colour: str
    is_own: bool


class Heatmap(NamedTuple):
    grid: Grid
    columns: list[str]
    rows: list[tuple[str, list[ShadedCell]]]
    stride: int  # Every so-many-th row and column of the grid is shown.
    largest_type: float  # At which its widest row fits.


def to_html(a: Assumptions, *, address: str = "") -> bytes:
    """`address` is the page to link back to. Raises ValuationError where the inputs have no value."""
    headline_value(a)
    grid = if_possible(value_grid, a)
    address = address if address.startswith(("http://", "https://")) else ""
    link = f"{address}?{changed(a, scenarios=()).to_query()}"
    paragraphs, inputs, findings = verdict.paragraphs(a, verdict.Markup()), assumptions(a), review(a)
    checked = "" if any(finding.severity == "warning" for finding in findings) else what_was_checked(a)
    heatmap = _heatmap(grid) if grid else None
    printed_link = link if len(link) <= _LONGEST_PRINTED_LINK else ""
    title = a.name * 3  # In larger type, and beside the date.
    texts = [title, *paragraphs, *(each.message for each in findings), checked, *sources(a), printed_link]
    page = _TEMPLATE.render(
        name=a.name.strip(),
        today=dt.date.today(),
        figures=figures(a, headlines.summary(a)),
        paragraphs=paragraphs,
        assumptions=inputs,
        heatmap=heatmap,
        findings=findings,
        checked=checked,
        sources=sources(a),
        link=link,
        printed_link=printed_link,
        has_address=bool(address),
        longest_in_a_column=_LONGEST_IN_A_COLUMN,
        type_size=_type_size(texts, inputs, heatmap),
    )
    return page.encode()


def _type_size(texts: list[str], inputs: list[tuple[str, str]], heatmap: Heatmap | None) -> float:
    """The largest at which all fits on one page. With no script to measure it, lines are counted here."""
    long_inputs = [f"{title} {value}" for title, value in inputs if len(value) > _LONGEST_IN_A_COLUMN]
    table_lines = 1.3 * (len(heatmap.rows) + 1) if heatmap else 0
    other_lines = _FIXED_LINES + table_lines + math.ceil(len(inputs) / 2)
    for size in _TYPE_SIZES:
        characters_a_line = _WIDTH / (size * _CHARACTER_WIDTH)
        lines = other_lines + sum(math.ceil(len(each) / characters_a_line) for each in (*texts, *long_inputs))
        if lines * size * _LINE_HEIGHT <= _HEIGHT:
            break
    return size


def _heatmap(grid: Grid) -> Heatmap:
    size = len(grid.rows.values)
    stride = math.ceil(size // 2 / (_MOST_CELLS_A_SIDE // 2))
    shown = range(size // 2 % stride, size, stride)
    texts, shades = np.reshape(grid.labels(), grid.cells.shape), grid.shades()

    def cell(row: int, column: int) -> ShadedCell:
        return ShadedCell(str(texts[row, column]), _colour(shades[row, column]), row == column == size // 2)

    rows = [(grid.rows.labels[row], [cell(row, column) for column in shown]) for row in shown]
    columns = [grid.columns.labels[column] for column in shown]
    widest = max(len(text) for text in (*columns, *(cell.text for _, cells in rows for cell in cells)))
    largest_type = _WIDTH / ((len(columns) + 1) * (widest + 2) * _CHARACTER_WIDTH)
    return Heatmap(grid, columns, rows, stride, round(largest_type, 1))


def _colour(shade: float) -> str:
    if not math.isfinite(shade):
        return "#d0d2d6"
    channels = zip(*(bytes.fromhex(colour[1:]) for colour in display.HEATMAP_COLOURS), strict=True)
    return "#" + bytes(round(np.interp(shade, (-1, 0, 1), levels)) for levels in channels).hex()
