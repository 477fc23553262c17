"""The Summary sheet: the headline figures, how to read the workbook, and the link back."""

import dataclasses
import re

from engine.analysis.headlines import differs_from_headline
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import FIELDS
from engine.valuation.equity import is_per_share
from engine.valuation.values import MODELS, by_model, has_forecast, model_in_force
from engine.workbook.assumed import assumed
from engine.workbook.bridge import enterprise_row, per_share_rows
from engine.workbook.implied import implied_rows
from engine.workbook.rows import LABEL, NOTE, VALUE, Row, rows_sheet, write_section
from engine.workbook.writers import BookWriter, SheetWriter

_LONGEST_HYPERLINK, _LONGEST_TEXT = 2079, 32767  # Excel's limits.
_WEB_ADDRESS = re.compile(r"https?://[\w.~:/?&=+,%@-]+", re.ASCII)  # Nothing that escaping would lengthen.
_KEY = (
    ("Input", "input", "Type over it, on Assumptions."),
    ("Formula", "formula", "Follows the inputs. It reads n/a where there is no result."),
    ("Fixed", "fixed", "As exported. Findings, Scenarios and Sector are fixed throughout."),
)


def write_summary(book: BookWriter, a: Assumptions, address: str) -> None:
    caption = "A valuation from Terminal Value. The black figures follow the blue cells on Assumptions."
    if a.filing:
        caption += f" Figures from the filing: {a.filing}."
    sheet = rows_sheet(book, "Summary", caption, title=a.name.strip() or "Valuation")
    model = model_in_force(a)
    [other] = MODELS.keys() - {model}
    write_section(sheet, f"Model: {MODELS[model]}", map(_echo, _value_rows(a)))
    if has_forecast(a) and differs_from_headline(a, other):
        beside = dataclasses.replace(_value_rows(by_model(a, other))[0], key=False)
        write_section(sheet, f"{MODELS[other]}, for comparison", [_echo(beside)])
    write_section(
        sheet, f"What the {FIELDS['target'].show(a.target).lower()} implies", map(_echo, implied_rows(a))
    )

    sheet.section("Key", NOTE + 1)
    for words, style, meaning in _KEY:
        sheet.text(VALUE, words, style)
        sheet.text(NOTE, meaning, "note")
        sheet.row += 1
    sheet.row += 1
    _write_link(sheet, f"{address}?{a.to_query()}" if address else a.to_query())


def _value_rows(a: Assumptions) -> list[Row]:
    """The headline figure comes first."""
    if not is_per_share(a):
        value, *price = per_share_rows(a)
        lead = dataclasses.replace(enterprise_row(a), note=assumed(a), key=True)
        return [lead, dataclasses.replace(value, note="", key=False), *price]
    return [*per_share_rows(a), *([enterprise_row(a)] if a.basis == "firm" else [])]


def _echo(row: Row) -> Row:
    """A row that repeats the cell of that name."""
    return dataclasses.replace(row, content=row.name or row.content)


def _write_link(sheet: SheetWriter, link: str) -> None:
    sheet.section("Link to the inputs as exported", NOTE + 1)
    if len(link) <= _LONGEST_HYPERLINK and _WEB_ADDRESS.fullmatch(link):
        sheet.worksheet.write_url(sheet.row, LABEL, link, sheet.book.format("link"), "Open in the dashboard")
        sheet.row += 1
    too_long = "The link is too long for a cell. Save the valuation as a file in the dashboard."
    sheet.paragraph(link if len(link) <= _LONGEST_TEXT else too_long)
