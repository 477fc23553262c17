"""One candidate, from its cells to a checked model."""

import math
from dataclasses import dataclass

from engine.display import exact, money, percent
from engine.readers.model.checks.bridge import audit_bridge, flow_words, items_of, kind_of
from engine.readers.model.checks.flow_faults import audit_flows
from engine.readers.model.checks.ledger import Ledger, holder
from engine.readers.model.checks.perpetuity_faults import audit_perpetuity, grown_from, perpetuity_cell
from engine.readers.model.checks.terminal_faults import audit_timing
from engine.readers.model.company import is_a_share
from engine.readers.model.finding import labels
from engine.readers.model.finding.chain import ROUNDING, Chain, follow
from engine.readers.model.finding.flows import gather, in_line
from engine.readers.model.finding.terminals import Exit, separate
from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.undiscounted_terms import (
    adopt_compounding,
    adopt_strays,
    adopt_typed_factor,
    undiscounted_line,
)
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.proposal import propose
from engine.readers.model.results import Found, Model
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import close

_LEAP = 4  # With no terminal value, a last flow so many times the largest other is an unrecognised one.


@dataclass(frozen=True)
class Audit:
    model: Model
    ledger: Ledger


def audit(w: Workbook, cells: dict[Cell, list[Term]]) -> Audit:
    """Raises Unreadable unless the cells hold a valuation that adds up to their saved values."""
    ledger = _as_built(w, follow(w, cells))
    last, a_share = ledger.chain.last, is_a_share(ledger)
    value = w.graph.node(ledger.value_cell).number if ledger.value_cell else ledger.value
    per_share = w.graph.node(last.cell).number if ledger.chain.shares or a_share else None
    _check(ledger, w.graph.node(last.cell).number)
    _note_difference(ledger, value)
    for step in (audit_flows, audit_timing, audit_perpetuity, audit_bridge):
        step(ledger)
    assumptions = propose(ledger)
    used = f"Read the valuation in {w.book.address(ledger.home)}."
    model = Model(
        _saved(value), _saved(per_share), assumptions, ledger.faults, ledger.notes, _cells(ledger), used
    )
    return Audit(model, ledger)


def _note_difference(ledger: Ledger, saved: float) -> None:
    if not ledger.value_cell or close(saved, ledger.value, ROUNDING):
        return
    where, terms = ledger.w.book.address(ledger.value_cell), ledger.w.expansion.of_cell(ledger.value_cell)
    if close(sum(term.value for term in terms), ledger.value):
        ledger.notes.append(
            f"The workbook rounds on the way to {where}. Unrounded, it is {money(ledger.value)}."
        )
    else:
        ledger.notes.append(
            f"{where} includes part of the bridge to equity. Before that, the value is {money(ledger.value)}."
        )


def _saved(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None


def _as_built(w: Workbook, chain: Chain) -> Ledger:
    items = chain.last.items
    unnamed = [item for item in items if not any(map(kind_of, w.words(item.lead)))]
    terms, terminals, taken = separate(w, chain.timed, unnamed)
    flows = gather(w, terms)
    taken += adopt_strays(w, flows, [item for item in unnamed if item not in taken])
    for item in [item for item in unnamed if item not in taken] if terminals else []:
        if not flows and (flows := undiscounted_line(w, item, terminals[0])):
            taken.append(item)
    for terminal in terminals:
        adopt_compounding(w, terminal, flows)
        adopt_typed_factor(w, terminal, flows)
    leaves = {term.path[-1] for term in taken}
    whole = (
        stage for stage in chain.stages if stage.is_whole and leaves <= {t.path[-1] for t in stage.items}
    )
    value_cell = next((stage.cell for stage in whole), None)
    bridge = [each for item in items if item not in taken for each in items_of(w, item)]
    if taken and not close(chain.last.share, 1):
        raise Unreadable("its scale is not understood")
    return Ledger(w, chain, flows, terminals, bridge, value_cell)


def _check(ledger: Ledger, saved: float) -> None:
    """Refuse whatever adds up only because a part of the valuation was taken for something else."""
    total = (
        ledger.value * ledger.chain.last.share + sum(item.amount for item in ledger.items)
    ) * ledger.scale
    if not close(total, sum(term.value for term in ledger.w.expansion.of_cell(ledger.chain.last.cell)), 1e-6):
        raise Unreadable("its parts do not add up to its saved value")
    if math.isnan(saved) and not (ledger.perpetuity and ledger.perpetuity.divisor == 0):
        raise Unreadable("its saved value is an error")
    complete = ledger.flows and ledger.terminals
    for item in ledger.items:
        valued = labels.TERMINAL.search(item.words) or labels.PRESENT_VALUE.search(item.words)
        large = item.amount > 0.5 * abs(ledger.value)
        if (
            not item.kind
            and item.amount > 0
            and (not complete or (valued and large) or (valued and not ledger.flows[1:]))
        ):
            where = ledger.w.book.address(item.cell) if item.cell else money(item.amount)
            raise Unreadable(f"it adds {where}, which is not discounted by any formula that can be followed")
    amounts = [abs(flow.amount) for flow in ledger.flows]
    if not ledger.terminals and (len(amounts) < 2 or amounts[-1] > _LEAP * max(amounts[:-1])):
        raise Unreadable("its last flow seems to hold a terminal value, in a form that is not understood")
    if not ledger.terminals and len({flow.time for flow in ledger.flows}) < len(amounts):
        raise Unreadable("its amounts are not discounted by their years")
    if len(amounts) == 1 and not close(amounts[0], abs(ledger.flow_terms[0].lead.number), 0.5):
        raise Unreadable("its only flow seems to be a part of its terminal value")
    if not any(amounts) and not any(each.term.amount for each in ledger.terminals):
        raise Unreadable("its flows are all zero")
    w, factors = ledger.w, ledger.perpetuity.term.factors if ledger.perpetuity else ()
    if any(not node.cell and w.expansion.discounts(node) for node, _ in factors):
        raise Unreadable("it values a stage with the closed formula of an annuity")
    if ledger.perpetuity and not ledger.flows and not _is_gordon(ledger):
        raise Unreadable("nothing shows that it divides by r − g")


def _is_gordon(ledger: Ledger) -> bool:
    """Plenty of formulas divide by the difference of two small numbers."""
    w, perpetuity = ledger.w, ledger.perpetuity
    if not perpetuity or any(
        w.expansion.discounts(w.graph.plain(node)) for node, _ in perpetuity.term.factors
    ):
        return False
    signs = (
        labels.DISCOUNT_RATE.search(w.says(perpetuity.rate)),
        labels.GROWTH.search(w.says(perpetuity.growth)),
        labels.FLOW.search(words := flow_words(ledger)) or labels.OF_A_SHARE.search(words),
    )
    return bool(grown_from(ledger, perpetuity)) or sum(map(bool, signs)) > 1


def _cells(ledger: Ledger) -> list[Found]:
    w, address = ledger.w, ledger.w.book.address
    found = [Found("Discount rate r", w.where(ledger.rate), percent(ledger.rate.number))]
    if cells := [flow.cell for flow in ledger.flows if flow.cell]:
        where = address(cells[0], cells[-1]) if in_line(cells[0], cells[-1]) else address(cells[0])
        shown = f"{money(ledger.flows[0].amount)} to {money(ledger.flows[-1].amount)}"
        found.append(Found(f"{len(ledger.flows)} flows", where, shown))
    if perpetuity := ledger.perpetuity:
        cell = perpetuity_cell(ledger, perpetuity)
        if not close(perpetuity.rate.number, ledger.rate.number):
            found.append(
                Found("Stable rate", w.where(perpetuity.rate, cell), percent(perpetuity.rate.number))
            )
        found.append(Found("Growth g", w.where(perpetuity.growth, cell), percent(perpetuity.g)))
        found.append(Found("Perpetuity", address(cell), money(w.graph.node(cell).number)))
    for sale in (each for each in ledger.terminals if isinstance(each, Exit)):
        cell = holder(sale.term.path, sale.term.path[-1]) or ledger.home
        if sale.multiple:
            found.append(Found("Exit multiple", w.where(sale.multiple, cell), exact(sale.multiple.number, 4)))
        else:
            ledger.notes.append(
                f"The terminal value in {w.where(sale.metric, cell)} is neither a perpetuity nor a multiple. "
                "It is kept as a multiple of the last flow."
            )
        what = "Metric of the multiple" if sale.multiple else "Terminal value"
        found.append(Found(what, w.where(sale.metric, cell), money(sale.metric.number)))
    if ledger.value_cell:
        found.append(
            Found("Value", address(ledger.value_cell), money(w.graph.node(ledger.value_cell).number))
        )
    for item in ledger.items:
        where = address(item.cell or holder(item.path, item.path[-1]) or ledger.home)
        what = (
            item.kind.capitalize()
            if item.kind not in ("", "other")
            else "Other asset"
            if item.amount > 0
            else "Other claim"
        )
        found.append(Found(what, where, money(abs(item.amount) if item.kind != "net debt" else -item.amount)))
    if shares := ledger.chain.shares:
        last = ledger.chain.last.cell
        found.append(Found("Shares", w.where(shares, last), exact(shares.number)))
        found.append(Found("Value per share", address(last), money(w.graph.node(last).number)))
    return found
