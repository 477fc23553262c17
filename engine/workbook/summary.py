"""The Summary sheet: the headline figures, how to read the workbook, and the link back."""

import dataclasses
import re

from engine.analysis.headlines import differs_from_headline
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS
from engine.valuation.equity import is_per_share
from engine.valuation.values import MODELS, by_model, has_forecast, model_in_force
from engine.workbook.assumed import assumed
from engine.workbook.bridge import enterprise_line, per_share_lines
from engine.workbook.implied import implied_lines
from engine.workbook.lines import LABEL, NOTE, VALUE, Line, lines_sheet, write_section
from engine.workbook.sheet import Book, Sheet

_LONGEST_HYPERLINK, _LONGEST_TEXT = 2079, 32767  # Excel's limits.
_WEB_ADDRESS = re.compile(r"https?://[\w.~:/?&=+,%@-]+", re.ASCII)  # Nothing that escaping would lengthen.
_KEY = (
    ("Input", "input", "Type over it, on Assumptions."),
    ("Formula", "formula", "Follows the inputs. It reads n/a where there is no result."),
    ("Fixed", "fixed", "As exported. Findings, Scenarios and Sector are fixed throughout."),
)


def write_summary(book: Book, a: Assumptions, address: str) -> None:
    caption = "A valuation from Terminal Value. These figures follow the blue cells on Assumptions."
    if a.filing:
        caption += f" Figures from the filing: {a.filing}."
    sheet = lines_sheet(book, "Summary", caption, title=a.name.strip() or "Valuation")
    model = model_in_force(a)
    [other] = MODELS.keys() - {model}
    write_section(sheet, f"{MODELS[model]}, the model in force", map(_echo, _value_lines(a)))
    if has_forecast(a) and differs_from_headline(a, other):
        beside = dataclasses.replace(_value_lines(by_model(a, other))[0], key=False)
        write_section(sheet, f"{MODELS[other]}, for comparison", [_echo(beside)])
    write_section(
        sheet, f"What the {FIELDS['target'].show(a.target).lower()} implies", map(_echo, implied_lines(a))
    )

    sheet.section("Key", NOTE + 1)
    for words, style, meaning in _KEY:
        sheet.text(VALUE, words, style)
        sheet.text(NOTE, meaning, "note")
        sheet.row += 1
    sheet.row += 1
    _write_link(sheet, f"{address}?{a.to_query()}" if address else a.to_query())


def _value_lines(a: Assumptions) -> list[Line]:
    """The headline figure comes first."""
    if not is_per_share(a):
        value, *price = per_share_lines(a)
        lead = dataclasses.replace(enterprise_line(a), note=assumed(a), key=True)
        return [lead, dataclasses.replace(value, note="", key=False), *price]
    return [*per_share_lines(a), *([enterprise_line(a)] if a.basis == "firm" else [])]


def _echo(line: Line) -> Line:
    """A line that repeats the cell of that name."""
    return dataclasses.replace(line, formula=line.name or line.formula)


def _write_link(sheet: Sheet, link: str) -> None:
    sheet.section("Link to the inputs as exported", NOTE + 1)
    if len(link) <= _LONGEST_HYPERLINK and _WEB_ADDRESS.fullmatch(link):
        sheet.worksheet.write_url(sheet.row, LABEL, link, sheet.book.format("link"), "Open in the dashboard")
        sheet.row += 1
    too_long = "The link is too long for a cell. Save the valuation as a file in the dashboard."
    sheet.paragraph(link if len(link) <= _LONGEST_TEXT else too_long)
