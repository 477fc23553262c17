"""Readings that add up only because one part of the valuation was taken for another. They are refused."""

import math
import re
from collections.abc import Callable

from engine.display import money
from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import grown_from
from engine.readers.model.finding.terms import Term
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node, close

_LEAP = 4  # With no terminal value, a last flow so many times the largest other is an unrecognised one.
_FALLBACK = re.compile(r"IFERROR\(.*,\s*([01])\)", re.DOTALL)
_LARGE_ASSET = 0.5  # As a share of the value. One that is also called a present value is a part of it.


class Unfilled(Unreadable):
    """The formulas are there, but the company's figures are not."""


def refuse_unfilled(graph: Graph, timed: list[Term]) -> None:
    """An empty template has zeros for its flows, or what IFERROR() puts in place of an error."""
    if all(not term.amount or any(_is_fallback(graph, node) for node in term.multipliers) for term in timed):
        raise Unfilled("its flows are all zero or stand in for errors, as in an empty template")


def _is_fallback(graph: Graph, node: Node) -> bool:
    fallbacks = (_FALLBACK.fullmatch(graph.book.formula(cell)) for cell in graph.cells(node))
    return any(found and float(found[1]) == node.number for found in fallbacks)


def refuse_misreadings(dcf: Dcf) -> None:
    for rule in _RULES:
        if why := rule(dcf):
            raise Unreadable(why)


def _parts_do_not_add_up(dcf: Dcf) -> str | None:
    terms = dcf.workbook.expansion.of_cell(dcf.chain.last.cell)
    if not close(dcf.result, sum(term.value for term in terms), 1e-6):
        return "its parts do not add up to its saved value"
    return None


def _result_is_an_error(dcf: Dcf) -> str | None:
    g_equals_r = dcf.perpetuity and dcf.perpetuity.divisor == 0  # That is a fault, and is reported as one.
    if math.isnan(dcf.graph.node(dcf.chain.last.cell).number) and not g_equals_r:
        return "its saved value is an error"
    return None


def _present_value_taken_for_an_asset(dcf: Dcf) -> str | None:
    for item in dcf.items:
        if item.kind or not item.amount > 0:
            continue
        is_named = labels.TERMINAL.search(item.words) or labels.PRESENT_VALUE.search(item.words)
        matters = item.amount > _LARGE_ASSET * abs(dcf.value) or len(dcf.flows) < 2
        if not (dcf.flows and dcf.terminals) or (is_named and matters):
            where = dcf.book.address(item.cell) if item.cell else money(item.amount)
            return f"it adds {where}, which is not discounted by any formula that can be followed"
    return None


def _terminal_value_taken_for_a_flow(dcf: Dcf) -> str | None:
    amounts = [abs(flow.amount) for flow in dcf.flows]
    if not dcf.terminals and (len(amounts) < 2 or amounts[-1] > _LEAP * max(amounts[:-1])):
        return "its last flow seems to hold a terminal value, in a form that is not understood"
    if len(amounts) == 1 and not close(amounts[0], abs(dcf.flow_terms[0].lead.number), 0.5):
        return "its only flow seems to be a part of its terminal value"
    return None


def _amounts_share_a_year(dcf: Dcf) -> str | None:
    if not dcf.terminals and len({flow.time for flow in dcf.flows}) < len(dcf.flows):
        return "its amounts are not discounted by their years"
    return None


def _annuity_taken_for_a_perpetuity(dcf: Dcf) -> str | None:
    factors = dcf.perpetuity.term.factors if dcf.perpetuity else ()
    if any(not node.cell and dcf.workbook.compounding.discounts(node) for node, _ in factors):
        return "it values a stage with the closed formula of an annuity"
    return None


def _quotient_taken_for_a_perpetuity(dcf: Dcf) -> str | None:
    """Plenty of formulas divide by the difference of two small numbers, as `=fixed/(price-cost)` does."""
    workbook, perpetuity = dcf.workbook, dcf.perpetuity
    if not perpetuity or dcf.flows:
        return None
    signs = (
        labels.DISCOUNT_RATE.search(workbook.says(perpetuity.rate)),
        labels.GROWTH.search(workbook.says(perpetuity.growth)),
        labels.FLOW.search(dcf.flow_words) or labels.OF_A_SHARE.search(dcf.flow_words),
    )
    nested = any(workbook.compounding.discounts(dcf.graph.plain(node)) for node, _ in perpetuity.term.factors)
    if not nested and (grown_from(dcf, perpetuity) or sum(map(bool, signs)) > 1):
        return None
    return "nothing shows that it divides by r − g"


_RULES: tuple[Callable[[Dcf], str | None], ...] = (
    _parts_do_not_add_up,
    _result_is_an_error,
    _present_value_taken_for_an_asset,
    _terminal_value_taken_for_a_flow,
    _amounts_share_a_year,
    _annuity_taken_for_a_perpetuity,
    _quotient_taken_for_a_perpetuity,
)
