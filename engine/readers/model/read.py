"""The reader of DCF workbooks."""

from dataclasses import replace

import numpy as np

from engine.display import money
from engine.readers.choices import Choice, ChoiceNeeded
from engine.readers.model.exported import read_export
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.questions import obstacle, reason_to_ask
from engine.readers.model.ranking import ranked
from engine.readers.model.results import Model, NoValuation
from engine.readers.model.search import Candidate, Valuations
from engine.readers.model.spreadsheet.book import Book, open_book
from engine.sources.workbooks import Source, read_bytes

_MOST_CHOICES = 20


def read_model(source: Source, cell: str | None = None) -> Model:
    """Read the valuation in an .xlsx or .xlsm workbook, and audit it.

    `cell` picks one of several valuations by its value or its value per share, as in "DCF!C15". Raises
    `ChoiceNeeded` where the workbook does not tell, and `NoValuation` where it holds none.
    """
    book = open_book(read_bytes(source))
    if exported := read_export(book):
        return exported
    _require_formulas(book)
    found = Valuations(TracedWorkbook(book))
    order = ranked(found)[:_MOST_CHOICES]
    if cell is None and not order:
        raise NoValuation(_nothing_found(found))
    chosen = order[0] if cell is None else _pointed_at(found, cell, order)
    options = dict(_option(found, each) for each in [*order, *([] if chosen in order else [chosen])])
    if cell is None and (why := reason_to_ask(found, order)):
        raise ChoiceNeeded(f"{why} Choose the cell to read.", (Choice("cell", "Valuation", options, None),))

    assert chosen.audit
    model, notes = chosen.audit.model, []
    rivals = [each for each in order if each is not chosen and each.is_complete == chosen.is_complete]
    if rivals and cell is None:
        notes.append(f"The workbook holds {len(rivals) + 1} valuations. Choose another under Valuation.")
    if found.workbook.cut_short:
        notes.append(
            "The workbook has too many formulas to follow them all, so it may hold other valuations."
        )
    choice = Choice("cell", "Valuation", options, _option(found, chosen)[0], prominent=bool(rivals))
    return replace(model, notes=[*notes, *model.notes], choices=(choice,))


def _require_formulas(book: Book) -> None:
    count = sum(len(sheet.formula_places) for sheet in book.sheets)
    if not count:
        raise NoValuation(
            "The workbook has no formulas, so there is no valuation to follow. Use the file that "
            "calculates it."
        )
    # A program that writes formulas without calculating them saves nothing for each, or zero.
    results = (np.asarray(s.numbers)[np.isin(s.number_places, s.formula_places)] for s in book.sheets)
    if not any(each.any() for each in results):
        raise NoValuation(
            "The workbook's formulas have no saved values. Fill in its inputs, or if they are there, "
            "open it in "
            "Excel or LibreOffice and save it again."
        )


def _nothing_found(found: Valuations) -> str:
    if why := obstacle(found):
        return f"{why} Mend it, or enter the inputs by hand."
    if any(sheet.unsaved > len(sheet.formula_places) / 2 for sheet in found.workbook.book.sheets):
        return (
            "Many formulas have no saved values. Open the workbook in Excel or LibreOffice and save it again."
        )
    if found.workbook.cut_short:
        return (
            "The workbook has too many formulas to follow. Copy the valuation's sheets into a new workbook."
        )
    return (
        "No valuation was found: no formula with a saved result adds up discounted flows or divides "
        "by r − g. "
        "Check that the inputs are filled in."
    )


def _option(found: Valuations, candidate: Candidate) -> tuple[str, str]:
    assert candidate.audit
    dcf, model = candidate.audit.dcf, candidate.audit.model
    address = found.workbook.book.address(dcf.home)
    method = {"growth": "a perpetuity", "driver": "a perpetuity", "multiple": "an exit multiple"}
    method |= {"blend": "a blend", "none": "no terminal value"}
    count = len(dcf.flows)
    parts = f"{count} flow{'s' * (count > 1)} and " * bool(count) + method[model.assumptions.terminal]
    per_share = f", {money(model.per_share)} a share" if dcf.chain.shares else ""
    return address, f"{address}: {money(model.value)}{per_share} ({parts})"


def _pointed_at(found: Valuations, reference: str, order: list[Candidate]) -> Candidate:
    book = found.workbook.book
    name, mark, rest = str(reference).strip().lstrip("=").rpartition("!")
    quoted = name if name.startswith("'") else "'" + name.replace("'", "''") + "'"
    areas = [book.area(f"{quoted}!{rest}" if mark else rest, at) for at in range(len(book.sheets))]
    cells = {area.first for area in areas if area and area.size == 1}
    pointed = [each for each in found.candidates if cells & each.cells.keys()]
    if len(pointed) == 1 and found.read(pointed[0]):
        return pointed[0]
    if len(pointed) > 1:
        why = "it could be on several sheets"
    else:
        reasons = [each.why_not for each in pointed] + [found.broken[c] for c in cells if c in found.broken]
        why = reasons[0] if reasons else "it holds no discounted value"
    message = f"{str(reference)[:80]} cannot be read, because {why}."
    if not order:
        raise NoValuation(message)
    options = dict(_option(found, each) for each in order)
    raise ChoiceNeeded(f"{message} Choose another cell.", (Choice("cell", "Valuation", options, None),))
