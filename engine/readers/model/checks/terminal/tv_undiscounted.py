"""The terminal value is added as it is, although it stands at the end of the forecast.

Wrong: value = NPV(r, flows) + terminal
Right: value = NPV(r, flows) + terminal/(1+r)^4
"""

from engine.display import exact
from engine.readers.model.checks.terminal._shared import by_time, discounting, is_on_time, move, to_year_end
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS
from engine.readers.model.finding.terminals import ExitValue, TerminalValue
from engine.readers.model.finding.terms import nodes_of
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node
from engine.readers.model.spreadsheet.rewrite import ITSELF


def check(dcf: Dcf) -> None:
    for terminals in by_time(dcf):
        if abs(terminals[0].time) >= LEAP_DAYS or is_on_time(dcf, terminals[0]):
            continue
        time = dcf.flows[-1].time + (to_year_end(dcf) if isinstance(terminals[-1], ExitValue) else 0)
        move(dcf, terminals, time)
        cell, node = _where_to_discount(dcf, terminals[0])
        fix = dcf.rewritten(cell, {node: ITSELF + discounting(dcf, cell, time)})
        message = (
            f"The terminal value stands at year {exact(round(time, 2))}, but is added without discounting."
        )
        dcf.fault("tv_undiscounted", cell, message, fix)


def _where_to_discount(dcf: Dcf, terminal: TerminalValue) -> tuple[Cell, Node]:
    """The largest part of a formula that holds the terminal value and no flow."""
    path, terms = terminal.term.path, dcf.workbook.expansion.of_cell(dcf.chain.last.cell)
    shared = nodes_of([term for term in terms if term.discounts])
    node = next((node for node in path if node not in shared), path[-1])
    if node.cell and (body := dcf.graph.body(node.cell)) and len(dcf.graph.cells(node)) > 1:
        return node.cell, body  # It only repeats the terminal value, so it was meant to discount it.
    return dcf.cell_of(path, node), node
