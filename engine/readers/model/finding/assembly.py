"""Puts a chain's terms together as a valuation: flows, terminal values and a bridge to equity."""

from engine.readers.model.finding import labels
from engine.readers.model.finding.bridge import items_of, kind_of
from engine.readers.model.finding.chain import Chain
from engine.readers.model.finding.dates import valuation_day
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow, gather
from engine.readers.model.finding.separation import Separation
from engine.readers.model.finding.terminals import TerminalValue
from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.undiscounted_terms import (
    adopt_compounding,
    adopt_flows,
    adopt_typed_factor,
    undiscounted_line,
)
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import close


def assemble(workbook: TracedWorkbook, chain: Chain) -> Dcf:
    items = chain.last.items
    # An undiscounted amount that is not labelled as debt, cash or the like may belong to the value itself.
    unnamed = [item for item in items if not any(map(kind_of, workbook.words(item.lead)))]
    repeat = next((item for item in unnamed if _repeats_terminal_value(workbook, item, chain.timed)), None)
    others = [item for item in unnamed if item is not repeat]
    flows, terminals, taken = _flows_and_terminals(workbook, chain.timed, others)
    if repeat and terminals:
        taken.append(repeat)
    if taken and not close(chain.last.share, 1):
        raise Unreadable("its scale is not understood")
    bridge = [each for item in items if item not in taken for each in items_of(workbook, item)]
    dcf = Dcf(
        workbook,
        chain,
        flows,
        terminals,
        bridge,
        _value_cell(chain, taken),
        repeated_terminal=repeat if terminals else None,
    )
    dcf.valuation_day = valuation_day(workbook, flows)
    return dcf


def _repeats_terminal_value(workbook: TracedWorkbook, item: Term, timed: list[Term]) -> bool:
    """Whether the item is the very cell that the largest term discounts, and is a terminal value."""
    largest, source = max(timed, key=lambda term: abs(term.value)), workbook.graph.source(item.lead)
    if not (largest.discounts and source.cell and close(item.amount, largest.value / largest.weight)):
        return False
    is_terminal = largest.spread or labels.TERMINAL.search(workbook.says(item.lead))
    return bool(is_terminal) and source in map(workbook.graph.source, (*largest.path, largest.lead))


def _flows_and_terminals(
    workbook: TracedWorkbook, timed: list[Term], items: list[Term]
) -> tuple[list[Flow], list[TerminalValue], list[Term]]:
    """Both, and the undiscounted items that went into them."""
    parts = Separation(workbook, timed, items)
    flows, terminals, taken = gather(workbook, parts.flows), parts.terminals, parts.taken
    taken += adopt_flows(workbook, flows, [item for item in items if item not in taken])
    for item in items:
        if terminals and not flows and (flows := undiscounted_line(workbook, item, terminals[0])):
            taken.append(item)
    for terminal in terminals:
        adopt_compounding(workbook, terminal, flows)
        adopt_typed_factor(workbook, terminal, flows)
    return flows, terminals, taken


def _value_cell(chain: Chain, taken: list[Term]) -> Cell | None:
    """The first cell that holds the whole value, with its undiscounted parts."""
    needed = {term.path[-1] for term in taken}
    for stage in chain.stages:
        if stage.is_whole and needed <= {item.path[-1] for item in stage.items}:
            return stage.cell
    return None
