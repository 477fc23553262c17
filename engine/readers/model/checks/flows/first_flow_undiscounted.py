"""The first flow is counted today, although it arrives at the end of year 1.

Wrong: value = flow1 + NPV(r, flow2:flow4) + terminal/(1+r)^3
Right: value = NPV(r, flow1:flow4) + terminal/(1+r)^4

XNPV() does the same unless its first date is the valuation date.
"""

import re

from engine.display import money
from engine.readers.model.checks.flows._shared import following_terminals, shift
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import direction, npv_of
from engine.readers.model.finding.headings import starts_at_year_zero
from engine.readers.model.finding.terms import Term, holder, meeting_point
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node
from engine.readers.model.spreadsheet.rewrite import ITSELF, Writer

_VALUATION_DATE = re.compile(
    r"(valuation|transaction|current|today'?s?) date|date of valuation", re.IGNORECASE
)
# The time of the second flow tells what was meant. Below these it follows a stub; above, it is year 2's own.
_ONE_YEAR = (0.9, 1.4)
_LONGEST_FIRST_PERIOD = 730  # In days.


def check(dcf: Dcf) -> None:
    if len(dcf.flows) < 2 or dcf.flows[0].time or dcf.has_fault("year_zero_in_npv"):
        return
    first, second = dcf.flows[:2]
    is_outlay = first.amount < 0 < second.amount and (starts_at_year_zero(dcf) or npv_of(second))
    if second.time < _ONE_YEAR[0] or is_outlay:
        dcf.notes.append(f"The first flow, {money(first.amount)}, is counted today, undiscounted.")
    elif second.time > _ONE_YEAR[1]:
        _discount_the_first(dcf)
    else:
        _discount_all_further(dcf)


def _discount_the_first(dcf: Dcf) -> None:
    first, term = dcf.flows[0], dcf.flow_terms[0]
    first.time = dcf.flows[1].time - 1
    first.weight = dcf.factor(first.time)
    node = term.discounts[0].joined if term.discounts else term.path[-1]
    cell = dcf.cell_of(term.path, node) if node else dcf.home
    if node and node.cell and node.cell != first.cell:
        cell, node = node.cell, dcf.graph.body(node.cell)  # A present value that only repeats the flow.
    fix = dcf.rewritten(cell, {node: f"{ITSELF}/{dcf.compounded(cell, first.time)}"}) if node else ""
    dcf.fault("first_flow_undiscounted", cell, "The first flow is not discounted.", fix)


def _discount_all_further(dcf: Dcf) -> None:
    years, why = 1.0, "The first flow is not discounted, and every later one is a year early."
    periods = [each.years for each in dcf.flow_terms[0].discounts if each.years]
    if dated := [each for each in periods if each.function == "XNPV"]:
        years, why = _move_valuation_date(dcf, first_date=dated[0].parts[0])
    following = following_terminals(dcf)
    shift(dcf, [*dcf.flows, *following], years)
    terms = [*dcf.flow_terms, *(each.term for each in dcf.terminals if following)]
    cell, fix = _discounted_further(dcf, terms, years)
    dcf.fault("first_flow_undiscounted", cell, why, fix)


def _move_valuation_date(dcf: Dcf, first_date: Node) -> tuple[float, str]:
    """To the date that the workbook names, or else back a year. It returns the years, and the message."""
    why = "XNPV() values everything at the date of the first flow, so that flow is not discounted."
    step = direction(dcf.flows)
    beside = [first_date.cell.moved(step, -1)] if first_date.cell and step else []
    for cell in [*dcf.labels.figures(dcf.home.sheet, _VALUATION_DATE), *beside]:
        day = dcf.book.number(cell) or 0
        if 0 < (days := first_date.number - day) <= _LONGEST_FIRST_PERIOD:
            dcf.valuation_day = day
            return (
                days / 365,
                f"{why} The valuation date in {dcf.book.address(cell)} is {round(days)} days before.",
            )
    if dcf.valuation_day:
        dcf.valuation_day -= 365
    return 1.0, why


def _discounted_further(dcf: Dcf, terms: list[Term], years: float) -> tuple[Cell, str]:
    """The formula that first adds up these terms, with all of them discounted for longer."""
    total = meeting_point(terms)
    if not total or total.kind != "sum" or not (cell := holder(terms[0].path, total)):
        return dcf.home, ""
    parts = [part for part in total.parts if any(part in term.path for term in terms)]
    others = {part: None for part in total.parts if part not in parts and part.number}
    longer = "/" + dcf.compounded(cell, years)
    if not others:
        return cell, dcf.rewritten(cell, {total: ITSELF + longer})
    later = f"({Writer(dcf.book, cell, others).write(total)}){longer}"
    return cell, dcf.rewritten(cell, dict.fromkeys(parts[1:]) | {parts[0]: later})
