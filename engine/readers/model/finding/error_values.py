"""Where an error such as #REF! starts, which is seldom the cell that shows it."""

from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import Cell

_LONGEST_TRAIL = 300  # In cells. It keeps the search quick.
_CAUSES = {"#REF!": "refers to a cell that was deleted", "#DIV/0!": "divides by zero or by an empty cell"}


def error_cause(workbook: TracedWorkbook, cell: Cell) -> str:
    """As a clause after "because". Empty if the cell holds no error."""
    book = workbook.book
    if not (shown := book.error(cell)):
        return ""
    trail = [cell]
    while len(trail) < _LONGEST_TRAIL:
        behind = (each for each in workbook.dependents.read_by(trail[-1]) if book.error(each))
        if not (earlier := next((each for each in behind if each not in trail), None)):
            break
        trail.append(earlier)
    start = trail[-1]
    cause = _CAUSES.get(book.error(start)) if book.formula(start) else None
    return f"it shows {shown}. The error starts in {book.address(start)}" + (
        f", which {cause}" if cause else ""
    )
