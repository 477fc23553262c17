"""The reader of DCF workbooks."""

import re
from dataclasses import replace

from engine.display import count
from engine.readers.choices import ChoiceNeeded
from engine.readers.model.audit import Audit
from engine.readers.model.coverage import what_was_checked
from engine.readers.model.doubts.review import look_above_the_flows
from engine.readers.model.exported import read_export
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.options import choice_among, pointed_at
from engine.readers.model.questions import missing_parts, reason_to_ask, why_none_was_read
from engine.readers.model.ranking import ranked
from engine.readers.model.results import Model, NoValuation
from engine.readers.model.search import Candidate, Valuations
from engine.readers.model.spreadsheet.book import Book, open_book
from engine.readers.model.spreadsheet.calculation import calculate_missing
from engine.readers.model.spreadsheet.errors import FormatWithoutFormulas
from engine.sources.workbooks import Source, read_bytes, room_to_read

_DISCOUNTS = re.compile(r"PV\(|\^|POWER\(")  # Of a large workbook, sheets with these are calculated first.


def read_model(source: Source, cell: str | None = None) -> Model:
    """Read the valuation in an .xlsx or .xlsm workbook, and audit it.

    `cell` picks one of several valuations by its value or its value per share, as in "DCF!C15". Raises
    `ChoiceNeeded` where the workbook does not tell, and `NoValuation` where it holds none.
    """
    data = read_bytes(source)
    with room_to_read(data):
        try:
            book = open_book(data)
        except FormatWithoutFormulas as refusal:
            raise NoValuation(str(refusal)) from None
        if exported := read_export(book):
            return exported
        calculated = calculate_missing(book, data, first=_DISCOUNTS)
        try:
            _require_results(book)
            model = _read(Valuations(TracedWorkbook(book)), cell)
        except (NoValuation, ChoiceNeeded) as refusal:
            refusal.args = (f"{refusal} {calculated}".strip(),)
            raise
        return replace(model, notes=[calculated, *model.notes]) if calculated else model


def _require_results(book: Book) -> None:
    if not any(len(sheet.formula_places) for sheet in book.sheets):
        raise NoValuation(
            "The workbook has no formulas, so there is no valuation to follow. "
            "Use the file that calculates it."
        )
    if not any(sheet.has_results or sheet.errors for sheet in book.sheets):
        if any(sheet.unsaved for sheet in book.sheets):
            raise NoValuation("The workbook has no results to follow.")
        raise NoValuation(
            "The workbook's formulas give nothing but zeros. Check that its inputs are filled in."
        )


def _read(found: Valuations, cell: str | None) -> Model:
    order = ranked(found)
    if cell is not None:
        chosen, audit, selected = pointed_at(found, cell, order)
    elif not order:
        raise NoValuation(why_none_was_read(found))
    elif why := reason_to_ask(found, order):
        raise ChoiceNeeded(f"{why} Choose the cell to read.", (choice_among(order, order[0]),))
    else:
        assert order[0].audit
        chosen, audit, selected = order[0], order[0].audit, order[0].audit.dcf.home

    rivals = [each for each in order if each is not chosen and each.is_complete == chosen.is_complete]
    choice = replace(
        choice_among(order, chosen),
        selected=audit.dcf.book.address(selected),
        prominent=bool(rivals or audit.dcf.chain.rivals),
    )
    above = look_above_the_flows(audit.dcf)
    return replace(
        audit.model,
        notes=[*_notes_on_the_search(audit, rivals if cell is None else []), *audit.model.notes],
        warnings=[
            *audit.model.warnings,
            *_incomplete(found, order, chosen),
            *_faults_of_rivals(audit, rivals if cell is None else []),
        ],
        choices=(choice,),
        doubts=above.doubts,
        flow_parts=above.parts,
        checked=what_was_checked(audit.dcf, above),
    )


def _incomplete(found: Valuations, order: list[Candidate], chosen: Candidate) -> list[str]:
    """What made the reader ask still stands against a clean verdict, once the user has chosen."""
    if chosen not in order or any(each.is_complete for each in order if each is not chosen):
        return []
    return [why] if (why := missing_parts(found, chosen)) else []


def _faults_of_rivals(audit: Audit, rivals: list[Candidate]) -> list[str]:
    """A workbook is not clean while it values the same flows wrongly by another method."""
    others = [each.audit for each in rivals if each.audit and each.is_complete and not each.in_grid]
    flows = {*audit.dcf.flow_cells}
    faulty = [each for each in others if each.model.faults and flows & {*each.dcf.flow_cells}]
    if audit.model.faults or not faulty:
        return []
    where, cell = audit.dcf.book.address(faulty[0].dcf.home), faulty[0].model.faults[0].cell
    place = "" if cell == where else f" in {cell}"
    return [f"Another valuation, in {where}, has a fault{place}. Choose it under Valuation to see it."]


def _notes_on_the_search(audit: Audit, rivals: list[Candidate]) -> list[str]:
    dcf, notes = audit.dcf, []
    if rivals:
        notes.append(f"The workbook holds {len(rivals) + 1} valuations. Choose another under Valuation.")
    if dcf.chain.rivals:
        notes.append(
            f"The value per share is read from {dcf.book.address(dcf.chain.last.cell)}. The same valuation "
            f"gives {count(len(dcf.chain.rivals), 'other')}, to choose under Valuation."
        )
    if dcf.workbook.cut_short:
        notes.append(
            "The workbook has too many formulas to follow them all, so it may hold other valuations."
        )
    return notes
