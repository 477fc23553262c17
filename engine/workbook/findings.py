"""The Findings sheet: the review and the break-evens, as they stood at export."""

from engine.analysis.findings.review import review
from engine.inputs.assumptions import Assumptions, label
from engine.valuation.break_evens import break_even, solvable_inputs
from engine.valuation.values import MODELS, model_in_force
from engine.workbook.reasons import attempt
from engine.workbook.writers import BookWriter, SheetWriter

_TEXT, _TEXT_WIDTH = 2, 95


def write_findings(book: BookWriter, a: Assumptions) -> None:
    sheet = book.sheet("Findings", "Fixed at export: nothing on this sheet follows the inputs.")
    sheet.widen(_TEXT, _TEXT_WIDTH)
    sheet.header(("Item", "header"), ("Result", "header_right"), ("Detail", "header_left"))
    sheet.section("What a reviewer would challenge", _TEXT + 1)
    found = review(a)
    for finding in found:
        sheet.text(0, finding.code)
        sheet.text(1, finding.severity.capitalize(), "fixed")
        sheet.text(_TEXT, finding.message, "note")
        sheet.row += 1
    if not found:
        sheet.paragraph("No findings.")
    sheet.row += 1
    _write_break_evens(sheet, a)


def _write_break_evens(sheet: SheetWriter, a: Assumptions) -> None:
    sheet.section(f"Break-evens, by {MODELS[model_in_force(a)]}", _TEXT + 1)
    for name in solvable_inputs(a):
        value, reason = attempt(break_even, a, name)
        sheet.text(0, label(a, name))
        sheet.number(1, value, "times" if name == "multiple" else "percent")
        sheet.text(_TEXT, reason or "Here the value equalled the price.", "note")
        sheet.row += 1
