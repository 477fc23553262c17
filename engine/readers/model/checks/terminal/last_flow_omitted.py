"""The sum stops a year short of the flow that the terminal value stands on.

Wrong: value = NPV(r, flow1:flow3) + terminal/(1+r)^4
Right: value = NPV(r, flow1:flow4) + terminal/(1+r)^4
"""

from engine.readers.model.checks.terminal._shared import by_time, discounting, is_a_year_late, weight_at
from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS, Flow, cells_beyond, direction, same_year
from engine.readers.model.finding.perpetuity import grown_from
from engine.readers.model.finding.terminals import ExitValue, PerpetuityValue, TerminalValue
from engine.readers.model.finding.terms import meeting_point
from engine.readers.model.spreadsheet.book import Cell, Step
from engine.readers.model.spreadsheet.nodes import close
from engine.readers.model.spreadsheet.rewrite import ITSELF

_NEARBY_CELLS = 6  # How many of a present value's precedents may lie on the way to its flow.


def check(dcf: Dcf) -> None:
    for terminal, *_ in by_time(dcf):
        if is_a_year_late(dcf, terminal) and (omitted := _omitted_flow(dcf, terminal)):
            _add_to_the_sum(dcf, omitted)


def _omitted_flow(dcf: Dcf, terminal: TerminalValue) -> Cell | None:
    """The year after the last that is counted, if the terminal value stands on it."""
    step, last = direction(dcf.flows), dcf.flows[-1].cell
    if not (step and last):
        return None
    after = [cell.moved(step) for cell in dcf.workbook.origins(last)]
    unused = [
        cell
        for cell in after
        if dcf.book.number(cell) and cell not in terminal.term.cells and not dcf.workbook.is_discounted(cell)
    ]
    if isinstance(terminal, PerpetuityValue):
        return _by_amount(dcf, terminal, unused) or _by_reference(dcf, terminal, after, unused, step)
    if isinstance(terminal, ExitValue) and unused:
        metric_stays = any(same_year(cell, last, step) for cell in dcf.graph.cells(terminal.metric))
        is_terminal_year = labels.TERMINAL.search(dcf.labels.before(unused[0], (step[1], step[0])))
        return None if metric_stays or is_terminal_year else unused[0]
    return None


def _by_amount(dcf: Dcf, perpetuity: PerpetuityValue, unused: list[Cell]) -> Cell | None:
    """The amounts tell, however the growth step is written."""
    if not (perpetuity.g and unused):
        return None
    base = perpetuity.next_flow / (1 + perpetuity.g)
    is_next = close(dcf.book.number(unused[0]) or 0, base) and not close(base, dcf.flows[-1].amount)
    return unused[0] if is_next else None


def _by_reference(
    dcf: Dcf, perpetuity: PerpetuityValue, after: list[Cell], unused: list[Cell], step: Step
) -> Cell | None:
    if (base := grown_from(dcf, perpetuity)) is None:
        # The numerator is the next year's flow itself, or stands a year further on.
        numerator = dcf.graph.cells(perpetuity.term.lead)
        return next((cell for cell in unused if cell.moved(step) in numerator), None)
    read = dcf.graph.cells(base)
    if close(base.number, dcf.flows[-1].amount) and not {*unused} & {*read}:
        return None
    if equal := [cell for cell in unused if close(dcf.book.number(cell) or 0, base.number)]:
        return equal[0]
    in_that_year = [cell for cell in read for other in after if same_year(cell, other, step)]
    return (unused or in_that_year)[0] if in_that_year else None


def _add_to_the_sum(dcf: Dcf, omitted: Cell) -> None:
    terms, present_value = dcf.flow_terms, _unused_present_value(dcf, omitted)
    time = dcf.flows[-1].time + 1
    beside = next((each for each in dcf.terminals if abs(each.time - time) < LEAP_DAYS), None)
    time = beside.time if beside else time
    weight = beside.weight if beside and not dcf.has_one_rate else weight_at(dcf, time)
    dcf.flows.append(Flow(dcf.book.number(omitted) or 0, time, weight, omitted))

    total = meeting_point(terms) or terms[0].path[0]
    cell = dcf.cell_of(terms[0].path, total)
    flow = dcf.reference(omitted, cell)
    missing = dcf.reference(present_value, cell) if present_value else flow + discounting(dcf, cell, time)
    message = f"The flow of year {len(dcf.flows)}, in {flow}, is left out of the total."
    dcf.fault("last_flow_omitted", cell, message, dcf.rewritten(cell, {total: f"{ITSELF}+{missing}"}))


def _unused_present_value(dcf: Dcf, flow: Cell) -> Cell | None:
    in_terminals = {cell for each in dcf.terminals for cell in each.term.cells}
    for cell in cells_beyond(dcf.workbook, dcf.flows[-1], dcf.flows[-2]):
        is_unused = cell in dcf.workbook.live and cell not in in_terminals
        if is_unused and flow in dcf.graph.precedents(dcf.graph.node(cell), _NEARBY_CELLS):
            return cell
    return None
