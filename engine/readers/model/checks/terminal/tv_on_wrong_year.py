"""The terminal value is built on an earlier year's figure than the last.

Wrong: terminal = flow1*(1+g)/(r-g)
Right: terminal = flow4*(1+g)/(r-g)
"""

from engine.display import count
from engine.readers.model.checks.perpetuity._shared import is_last_flow_times
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import direction, same_year
from engine.readers.model.finding.perpetuity import base_of, is_only_grown
from engine.readers.model.finding.terminals import ExitValue, PerpetuityValue, TerminalValue
from engine.readers.model.spreadsheet.book import Cell, Step
from engine.readers.model.spreadsheet.nodes import Node, close


def check(dcf: Dcf) -> None:
    if len(dcf.flows) < 3 or not (step := direction(dcf.flows)) or not (last := dcf.flows[-1].cell):
        return
    ends = dcf.workbook.origins(last)
    for terminal in dcf.terminals:
        if not (found := _base(dcf, terminal)):
            continue
        base, written_in = found
        cells = dcf.graph.cells(base)
        if any(same_year(cell, end, step) for cell in cells for end in ends):
            continue
        for user, cell in zip([written_in, *cells], cells, strict=False):
            if years := _years_early(dcf, cell, ends, step):
                _move_to_last_year(dcf, terminal, user, cell, cell.moved(step, years), years)
                break


def _base(dcf: Dcf, terminal: TerminalValue) -> tuple[Node, Cell] | None:
    """The figure that is capitalised or multiplied, and the cell in whose formula it is written."""
    if isinstance(terminal, ExitValue) and terminal.multiple:
        return terminal.metric, dcf.cell_of(terminal.term.path, terminal.term.path[-1])
    if not isinstance(terminal, PerpetuityValue):
        return None
    if is_last_flow_times(dcf, terminal, 1) or is_last_flow_times(dcf, terminal, 1 + terminal.g):
        return None
    base, cell = base_of(dcf, terminal)
    # An early flow times (1 + g)^N is brought up to date.
    is_grown_on = any(dcf.graph.plain(node).kind == "power" for node in terminal.term.multipliers)
    return (base, cell) if is_only_grown(terminal, base) and not is_grown_on else None


def _years_early(dcf: Dcf, cell: Cell, ends: list[Cell], step: Step) -> int:
    """How long before the last year the cell stands, in a line that has a figure for every forecast year."""
    for years in range(1, len(dcf.flows) + 1):
        last = cell.moved(step, years)
        if any(same_year(last, end, step) for end in ends):
            is_full = all(dcf.book.number(last.moved(step, -back)) for back in range(len(dcf.flows)))
            runs_on = dcf.book.number(last.moved(step, 2)) is not None  # Then its years are not the flows'.
            differs = not close(dcf.graph.node(cell).number, dcf.graph.node(last).number)
            return years if is_full and differs and not runs_on else 0
    return 0


def _move_to_last_year(
    dcf: Dcf, terminal: TerminalValue, user: Cell, wrong: Cell, right: Cell, years: int
) -> None:
    node = dcf.graph.node(wrong)
    terminal.multiply(dcf.graph.node(right).number / node.number)
    if isinstance(terminal, ExitValue):
        terminal.metric = dcf.graph.node(right)
    message = (
        f"The terminal value is built on {dcf.reference(wrong, user)}, which is "
        f"{count(years, 'year')} before "
        f"the end of the forecast. It should start from {dcf.reference(right, user)}."
    )
    own = terminal.spread.joined if isinstance(terminal, PerpetuityValue) else terminal.term.path[-1]
    fix = dcf.rewritten_within(user, own, {node: dcf.reference(right, user)})
    dcf.fault("tv_on_wrong_year", user, message, fix)
