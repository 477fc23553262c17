"""The workbook works out a terminal value, but never adds it to the value.

Wrong: value = NPV(r, flows)
Right: value = NPV(r, flows) + terminal/(1+r)^4
"""

from collections.abc import Iterator
from itertools import islice

from engine.readers.model.checks.terminal._shared import discounting, move, to_year_end
from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.discount_rate import SAME_RATE
from engine.readers.model.finding.separation import Separation
from engine.readers.model.finding.terminals import ExitValue, PerpetuityValue, TerminalValue
from engine.readers.model.finding.terms import timed_terms
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.rewrite import ITSELF

_MOST_CELLS = 300  # Keeps the search for the terminal value, and for its uses, quick.


def check(dcf: Dcf) -> None:
    if dcf.terminals or not dcf.flows or not (total := _value_cell(dcf)):
        return
    if not (found := _unused_terminal_values(dcf, total)):
        return
    ends = _nearest_to_the_total(found)
    if len({round(found[cell].amount, 6) for cell in ends}) == 1:
        _add(dcf, total, ends[0], found[ends[0]])
    else:
        where = " and ".join(dcf.book.address(cell) for cell in ends[:2])
        dcf.warnings.append(f"The terminal values in {where} are left out of the total. Add one of them.")


def _unused_terminal_values(dcf: Dcf, total: Cell) -> dict[Cell, TerminalValue]:
    found = dict(_terminal_values(dcf))
    unused = {cell: each for cell, each in found.items() if not _meets_the_flows(dcf, cell)}
    # Beside a method that is used, the other may be a cross-check, unless it has its own enterprise value.
    is_meant = len(unused) == len(found) or labels.ENTERPRISE.search(dcf.labels.of(total))
    return unused if is_meant else {}


def _nearest_to_the_total(found: dict[Cell, TerminalValue]) -> list[Cell]:
    """Of a terminal value, its echoes and its present value, the last."""
    ends = [cell for cell in found if not any(cell in each.term.cells[1:] for each in found.values())]
    return [cell for cell in ends if found[cell].term.discounts] or ends


def _value_cell(dcf: Dcf) -> Cell | None:
    """The cell that stands for the whole company. A mere sum of discounted flows needs no terminal value."""
    plain = [stage.cell for stage in dcf.chain.stages if stage.is_whole and not stage.items]
    named = [cell for cell in plain if dcf.labels.calls_it_the_value(cell)]
    return next(iter(named or (plain[-1:] if dcf.chain.shares else [])), None)


def _terminal_values(dcf: Dcf) -> Iterator[tuple[Cell, TerminalValue]]:
    """The cells that hold a terminal value for these flows, and nothing else."""
    sheets = {dcf.home.sheet, *(cell.sheet for cell in dcf.flow_cells)}
    labelled = [cell for sheet in sorted(sheets) for cell in dcf.labels.amounts(sheet, labels.TERMINAL_VALUE)]
    capitalising = (cell for cell in dcf.workbook.live if cell.sheet in sheets and _capitalises(dcf, cell))
    for cell in dict.fromkeys([*labelled, *islice(capitalising, _MOST_CELLS)]):
        try:
            terms = dcf.workbook.expansion.of_cell(cell)
            plain = [term for term in terms if not term.is_timed]
            parts = Separation(dcf.workbook, [*dcf.flow_terms, *timed_terms(terms)], plain)
        except Unreadable:
            continue
        is_alone = len(terms) == len(parts.terminals) == 1 and len(parts.flows) == len(dcf.flow_terms)
        if is_alone and _follows_the_flows(dcf, parts.terminals[0]):
            yield cell, parts.terminals[0]


def _capitalises(dcf: Dcf, cell: Cell) -> bool:
    try:
        terms = dcf.workbook.expansion.of_cell(cell)
    except Unreadable:
        return False
    return len(terms) == 1 and bool(terms[0].spread) and all(sign > 0 for _, sign in terms[0].factors)


def _follows_the_flows(dcf: Dcf, terminal: TerminalValue) -> bool:
    rates = terminal.term.rates + ([terminal.rate] if isinstance(terminal, PerpetuityValue) else [])
    if not terminal.amount > abs(dcf.flows[-1].amount):
        return False
    return all(abs(rate.number - dcf.rate.number) < SAME_RATE for rate in rates)


def _meets_the_flows(dcf: Dcf, terminal: Cell) -> bool:
    """Whether some formula takes in both. One that gives the terminal value's share of the total does not."""
    of_flows = _reach(dcf, dcf.chain.stages[0].cell, set())
    return bool(_reach(dcf, terminal, of_flows) & of_flows)


def _reach(dcf: Dcf, start: Cell, divisors: set[Cell]) -> set[Cell]:
    """The cell and those that depend on it, but for any that divide by one of the `divisors`."""
    found = [start]
    for cell in islice(found, _MOST_CELLS):
        for user in dcf.workbook.dependents.of(cell)[:_MOST_CELLS]:
            factors = dcf.graph.factors(dcf.graph.plain(dcf.graph.node(user)))
            if user not in found and not any(sign < 0 and node.cell in divisors for node, sign in factors):
                found.append(user)
    return set(found)


def _add(dcf: Dcf, total: Cell, source: Cell, terminal: TerminalValue) -> None:
    if not (body := dcf.graph.body(total)):
        return
    missing = dcf.reference(source, total)
    message = f"The terminal value in {missing} is left out of the total."
    if not terminal.term.discounts:
        time = dcf.flows[-1].time + (to_year_end(dcf) if isinstance(terminal, ExitValue) else 0)
        move(dcf, [terminal], time)
        missing += discounting(dcf, total, time)
    dcf.terminals.append(terminal)
    dcf.value_cell = total
    blanks = [part for part in body.parts if part.cell and part.value is None]
    if body.kind == "sum" and body.signs == (1, 1) and not body.function and blanks and blanks[0].cell:
        message += f" The formula adds {dcf.reference(blanks[0].cell, total)}, which is empty."
        dcf.fault("tv_omitted", total, message, dcf.rewritten(total, {blanks[0]: missing}))
    else:
        dcf.fault("tv_omitted", total, message, dcf.rewritten(total, {body: f"{ITSELF}+{missing}"}))
