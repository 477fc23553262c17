"""The valuations to choose from, and the one that the user's cell points at."""

from engine.display import count, money
from engine.readers.choices import Choice, ChoiceNeeded
from engine.readers.model.audit import Audit
from engine.readers.model.results import NoValuation
from engine.readers.model.search import Candidate, Valuations
from engine.readers.model.spreadsheet.book import Book, Cell

_LONGEST_REFERENCE = 80  # As much of the user's text as a message repeats.
_METHODS = {
    "growth": "a perpetuity",
    "driver": "a perpetuity",
    "multiple": "an exit multiple",
    "blend": "a blend",
    "none": "no terminal value",
}


def choice_among(order: list[Candidate], chosen: Candidate) -> Choice:
    """Every valuation by its value's cell, and the chosen one also by each of its values per share."""
    candidates = order if chosen in order else [*order, chosen]
    options = dict(_option(each.audit) for each in candidates if each.audit)
    assert chosen.audit
    dcf = chosen.audit.dcf
    for cell in sorted(_values_per_share(chosen.audit)):
        address = dcf.book.address(cell)
        options.setdefault(address, f"{address}: {money(dcf.graph.node(cell).number)} a share")
    return Choice("cell", "Valuation", options, None)


def _values_per_share(audit: Audit) -> set[Cell]:
    """Empty where there is only one."""
    chain = audit.dcf.chain
    return {stage.cell for stage in (chain.last, *chain.rivals)} if chain.rivals else set()


def _option(audit: Audit) -> tuple[str, str]:
    dcf, model = audit.dcf, audit.model
    address, parts = dcf.book.address(dcf.home), _METHODS[model.assumptions.terminal]
    if dcf.flows:
        parts = f"{count(len(dcf.flows), 'flow')} and {parts}"
    per_share = f", {money(model.per_share)} a share" if dcf.chain.shares else ""
    return address, f"{address}: {money(model.value)}{per_share} ({parts})"


def pointed_at(found: Valuations, reference: str, order: list[Candidate]) -> tuple[Candidate, Audit, Cell]:
    """The valuation that holds the user's cell, its audit, and the cell of its option."""
    cells = _cells_named(found.workbook.book, reference)
    pointed = [each for each in found.candidates if cells & each.cells.keys()]
    if len(pointed) == 1 and (audit := found.read(pointed[0])):
        [candidate], wanted = pointed, min(cells & pointed[0].cells.keys())
        if audit.dcf.chain.rivals:
            audit = found.read_per_share(candidate, wanted)
        is_per_share = audit.dcf.chain.rivals and not audit.dcf.chain.is_guess and wanted != audit.dcf.home
        return candidate, audit, audit.dcf.chain.last.cell if is_per_share else audit.dcf.home
    message = (
        f"{str(reference)[:_LONGEST_REFERENCE]} cannot be read, because {_why_not(found, pointed, cells)}."
    )
    if not order:
        raise NoValuation(message)
    raise ChoiceNeeded(f"{message} Choose another cell.", (choice_among(order, order[0]),))


def _cells_named(book: Book, reference: str) -> set[Cell]:
    """Without a sheet's name, it is that cell of every sheet."""
    name, mark, rest = str(reference).strip().lstrip("=").rpartition("!")
    quoted = name if name.startswith("'") else "'" + name.replace("'", "''") + "'"
    areas = [book.area(f"{quoted}!{rest}" if mark else rest, at) for at in range(len(book.sheets))]
    return {area.first for area in areas if area and area.size == 1}


def _why_not(found: Valuations, pointed: list[Candidate], cells: set[Cell]) -> str:
    if len(pointed) > 1:
        return "it could be on several sheets"
    reasons = [each.why_not for each in pointed] + [found.broken[c] for c in cells if c in found.broken]
    return reasons[0] if reasons else "it holds no discounted value"
