"""Mistakes in how the yearly flows are discounted."""

import math
import re
from collections import Counter
from itertools import pairwise

from engine.display import exact, money
from engine.readers.model.checks.factor_faults import audit_typed_factors, audit_typed_flows, discounting_cell
from engine.readers.model.checks.ledger import Ledger, holder
from engine.readers.model.finding.flows import Flow, direction
from engine.readers.model.finding.terminals import Terminal
from engine.readers.model.finding.terms import Term
from engine.readers.model.spreadsheet.book import Cell, Value
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, close
from engine.readers.model.spreadsheet.rewrite import ITSELF, Writer

_YEAR_ZERO = re.compile(r"\W*(year|yr|y|t|period|fy)?\W*0\W*|.*\b(base|initial)\b.*", re.IGNORECASE)
_ACTUAL = re.compile(r".*\d ?\(?a\)?|\W*actuals?\W*", re.IGNORECASE)
_YEAR_ONE = re.compile(r"\W*(year|yr|y|t|period|fy)?\W*1\W*", re.IGNORECASE)
_ESTIMATE = re.compile(r".*\d ?\(?[efp]\)?|\W*(forecast|project|estimat).*", re.IGNORECASE)
_VALUATION_DATE = re.compile(
    r"(valuation|transaction|current|today'?s?) date|date of valuation", re.IGNORECASE
)
_PART_OF_A_YEAR = re.compile(r"YEARFRAC|/36[05]|/12\b")
DATES = range(25_000, 80_000)  # As serial numbers, 1968 to 2119.


def audit_flows(ledger: Ledger) -> None:
    if not ledger.flows:
        return
    ledger.first_day = _first_day(ledger)
    while len(ledger.flows) > 1 and not ledger.flows[0].amount and not ledger.flows[0].time:
        del ledger.flows[0]  # The zero that gives XNPV its valuation date.
    audit_typed_factors(ledger)
    audit_typed_flows(ledger)
    _discounted_twice(ledger)
    _year_zero(ledger)
    _first_flow(ledger)
    _periods(ledger)
    _long_stub(ledger)
    _note_whole_first_year(ledger)
    if ledger.flows[0].time < 0:
        raise Unreadable("it compounds a flow instead of discounting it")


def _discounted_twice(ledger: Ledger) -> None:
    """Present values inside NPV()."""
    flows, npv = ledger.flows, _npv(ledger.flows[0])
    if not npv or len(flows) < 2 or not all(len(flow.terms[0].marks) == 2 for flow in flows):
        return
    firsts = [flow.terms[0].discounts[0].time for flow in flows]
    if flows[0].terms[0].discounts[0].joined in npv.parts:
        return  # The second step comes after NPV(), as a move to mid-year does.
    cells = [cell for part in npv.parts if (cell := part.parts[0].cell)]
    if min(firsts) <= 0 or len(set(firsts)) < len(flows) or len(cells) < len(npv.parts):
        return
    inside: list[Flow | Terminal] = [*flows, *(each for each in ledger.terminals if npv in each.term.path)]
    for each in inside:
        term = each.terms[0] if isinstance(each, Flow) else each.term
        years = sum(discount.time for discount in term.discounts if discount.joined in npv.parts)
        each.time, each.weight = each.time - years, each.weight / ledger.factor(years)
    cell = holder(flows[0].terms[0].path, npv) or ledger.home
    fix = ledger.rewritten(cell, {npv: f"SUM({ledger.name(cells[0], cell, cells[-1])})"})
    ledger.fault(
        "flows_discounted_twice", cell, "NPV() discounts amounts that are present values already.", fix
    )


def _is_year_zero(ledger: Ledger) -> bool:
    """Whether the headings mark the first flow as today's or last year's, and the second as to come."""
    step, (first, second) = direction(ledger.flows), ledger.flows[:2]
    if not (step and first.cell and second.cell):
        return False
    headings = []
    for cell, other in zip(
        *(ledger.w.graph.cells(ledger.w.graph.node(c)) for c in (first.cell, second.cell)), strict=False
    ):
        headings += ledger.w.labels.headings([cell, other, other.moved(step)], step)
    # Some templates count their forecast years from zero. Then other headings, or the terminal value, say so.
    spare = [len(ledger.flows) - each.time for each in ledger.terminals if _npv(first) not in each.term.path]
    is_forecast = any(
        (one, two) == (1, 2) or _ESTIMATE.fullmatch(str(one)) or _are_dates(one, two)
        for one, two, _ in headings
    )
    numbers_tell = close(spare[0], 1) if spare and spare[0] < 1.5 else not is_forecast
    for one, two, three in headings:
        if numbers_tell and one in (0, None) and (two, three) == (1, 2):
            return True
        if isinstance(one, str) and not (_YEAR_ZERO.fullmatch(str(two)) or _ACTUAL.fullmatch(str(two))):
            counted = _YEAR_ZERO.fullmatch(one) and (
                two == 1 or _YEAR_ONE.fullmatch(str(two)) or "base" in one.lower()
            )
            if counted or (
                _ACTUAL.fullmatch(one) and (_ESTIMATE.fullmatch(str(two)) or isinstance(two, float))
            ):
                return True
    return False


def _are_dates(one: Value, two: Value) -> bool:
    return isinstance(one, float) and isinstance(two, float) and one > DATES.start and two - one in (365, 366)


def _npv(flow: Flow) -> Node | None:
    return next((node for node in flow.terms[0].path if node.function == "NPV"), None)


def _year_zero(ledger: Ledger) -> None:
    flows = ledger.flows
    npv = _npv(flows[0])
    if len(flows) < 3 or not npv or _npv(flows[1]) is not npv or not _is_year_zero(ledger):
        return
    cell, first, last_time = holder(flows[0].terms[0].path, npv), flows[0], flows[-1].time
    cells = [part.parts[0].cell for part in npv.parts]
    if not (cell and cells[0] and cells[1] and cells[-1]):
        return
    _shift(ledger, flows[1:], -1, last_time)
    del flows[0]
    fix = f"NPV({ledger.write(ledger.rate, cell)},{ledger.name(cells[1], cell, cells[-1])})"
    message = (
        f"NPV() takes {ledger.name(cells[0], cell)} for year 1, but it is year 0, so every flow is a year "
        "late."
    )
    if first.amount < 0:
        flows.insert(0, Flow(first.amount, 0.0, 1.0, first.cell, first.terms))
        fix = f"({ledger.name(cells[0], cell)}+{fix})"
    elif first.amount:
        message += " Year 0 is past, and is left out."
    ledger.fault("year_zero_in_npv", cell, message, ledger.rewritten(cell, {npv: fix}))


def _shift(ledger: Ledger, flows: list[Flow], years: float, last_time: float) -> bool:
    """Move the flows, and with them any terminal value that is discounted like the last. True if one is."""
    following = [each for each in ledger.terminals if -0.01 < each.time - last_time < 0.51]
    if years < 0:
        inside = _npv(flows[-1])
        following += [t for t in ledger.terminals if t not in following and inside in t.term.path]
    moving: list[Flow | Terminal] = [*flows, *following]
    for each in moving:
        each.time += years
        each.weight *= ledger.factor(years)
    return bool(following)


def _first_flow(ledger: Ledger) -> None:
    flows, first = ledger.flows, ledger.flows[0]
    if first.time or len(flows) < 2 or any(fault.code == "year_zero_in_npv" for fault in ledger.faults):
        return
    if flows[1].time < 0.9 or (
        first.amount < 0 < flows[1].amount and (_is_year_zero(ledger) or _npv(flows[1]))
    ):
        ledger.notes.append(f"The first flow, {money(first.amount)}, is counted today, undiscounted.")
        return
    term = first.terms[0]
    if flows[1].time > 1.4:  # The later flows are where they belong.
        first.time = flows[1].time - 1
        first.weight = ledger.factor(first.time)
        node = term.discounts[0].joined if term.discounts else term.path[-1]
        cell = (holder(term.path, node) if node else None) or ledger.home
        if node and node.cell and node.cell != first.cell:
            cell = node.cell  # A present value that only repeats the flow.
            node = ledger.w.graph.body(cell)
        fix = (
            ledger.rewritten(cell, {node: f"{ITSELF}/{ledger.compounded(cell, first.time)}"}) if node else ""
        )
        ledger.fault("first_flow_undiscounted", cell, "The first flow is not discounted.", fix)
        return
    years, why = 1.0, "The first flow is not discounted, and every later one is a year early."
    if dated := next(
        (each.years for each in term.discounts if each.years and each.years.function == "XNPV"), None
    ):
        why = "XNPV() values everything at the date of the first flow, so that flow is not discounted."
        if start := _valuation_date(ledger, dated.parts[0]):
            ledger.first_day = ledger.w.graph.node(start).number
            years = (dated.parts[0].number - ledger.first_day) / 365
            why += (
                f" The valuation date in {ledger.w.book.address(start)} is {round(years * 365)} days before."
            )
        elif ledger.first_day:
            ledger.first_day -= 365
    moved = _shift(ledger, flows, years, flows[-1].time)
    terms = [*ledger.flow_terms, *(each.term for each in ledger.terminals if moved)]
    cell, fix = _discounted_further(ledger, terms, years)
    ledger.fault("first_flow_undiscounted", cell, why, fix)


def _discounted_further(ledger: Ledger, terms: list[Term], years: float) -> tuple[Cell, str]:
    """The formula that first adds up these terms, with all of them discounted for longer."""
    common = [node for node in terms[0].path if all(node in term.path for term in terms)]
    if not common or common[-1].kind != "sum" or not (cell := holder(terms[0].path, total := common[-1])):
        return ledger.home, ""
    parts = [part for part in total.parts if any(part in term.path for term in terms)]
    others = {part: None for part in total.parts if part not in parts and part.number}
    longer = "/" + ledger.compounded(cell, years)
    if not others:
        return cell, ledger.rewritten(cell, {total: ITSELF + longer})
    later = f"({Writer(ledger.w.book, cell, others).write(total)}){longer}"
    return cell, ledger.rewritten(cell, dict.fromkeys(parts[1:]) | {parts[0]: later})


def _valuation_date(ledger: Ledger, first_date: Node) -> Cell | None:
    w, step = ledger.w, direction(ledger.flows)
    beside = [first_date.cell.moved(step, -1)] if first_date.cell and step else []
    named = list(w.labels.figures(ledger.home.sheet, _VALUATION_DATE))
    return next((c for c in named + beside if 0 < first_date.number - (w.book.number(c) or 0) < 731), None)


def _first_day(ledger: Ledger) -> float | None:
    """The date from which the first flow's time is counted, if its formula names one."""
    discounts = [each for flow in ledger.flows[:2] for each in flow.terms[0].discounts if each.years]
    for years in (each.years for each in discounts if each.years):
        if years.function == "XNPV":
            return years.parts[0].number
        days = [ledger.w.book.number(cell) or 0 for cell in ledger.w.graph.precedents(years, 8)]
        if dates := [day for day in days if int(day if math.isfinite(day) else 0) in DATES]:
            return min(dates)
    return None


def _periods(ledger: Ledger) -> None:
    flows = ledger.flows
    if all(later.time > flow.time for flow, later in pairwise(flows)):
        return
    starts = Counter(round(flow.time - at, 6) for at, flow in enumerate(flows))
    start = max(starts, key=lambda time: (starts[time], time == 1))
    if start not in (0.5, 1) or len(flows) < 3:
        raise Unreadable("its flows are not discounted in the order of their years")
    wrong = [(at, flow, flow.time) for at, flow in enumerate(flows) if not close(flow.time, start + at)]
    for at, flow, _ in wrong:
        flow.time, flow.weight = start + at, ledger.factor(start + at)
    at, flow, was = wrong[0]
    cell = discounting_cell(flow.terms[0])
    message = f"The flow of year {at + 1} is discounted for {exact(was)} years instead of {exact(flow.time)}."
    message += (
        f" {len(wrong) - 1} more have the wrong period. Mend each in the same way." if wrong[1:] else ""
    )
    is_own = flow.cell and cell not in flows[at - 1].terms[0].cells
    fix = (
        f"{ledger.name(flow.cell, cell)}/{ledger.compounded(cell, flow.time)}" if flow.cell and is_own else ""
    )
    ledger.fault("wrong_period", cell, message, fix)


def _long_stub(ledger: Ledger) -> None:
    first, graph = ledger.flows[0], ledger.w.graph
    if not first.cell or len(ledger.flows) < 2:
        return
    parts = graph.factors(graph.plain(graph.node(first.cell)))
    fractions = [node for node, sign in parts if sign > 0 and graph.plain(node).function == "YEARFRAC"]
    if fractions and fractions[0].number > 1.05 and (cell := next(iter(graph.cells(fractions[0])), None)):
        first.amount /= fractions[0].number
        message = (
            f"The first period is {fractions[0].number:.2f} years long, so one year's flow is counted "
            "that many "
            "times. Check the valuation date and the first year end."
        )
        ledger.fault("stub_wrong", cell, message, f"MIN(1,{ledger.w.book.formula(cell)})")


def _note_whole_first_year(ledger: Ledger) -> None:
    first, *later = ledger.flows
    if (
        not (later and first.cell and 0 < first.time < 0.7 and later[0].time - first.time > 0.9)
        or first.time == 0.5
    ):
        return
    formulas = map(ledger.w.book.formula, ledger.w.graph.precedents(ledger.w.graph.node(first.cell), 8))
    if first.amount / (later[0].amount or math.inf) > 0.8 and not any(map(_PART_OF_A_YEAR.search, formulas)):
        effect = ledger.headline_effect(-first.amount * first.weight * (1 - first.time))
        ledger.notes.append(
            f"The first flow looks like a whole year's, but arrives after {round(first.time * 365)} days. "
            f"Counting only that part of it would change the result by {money(effect)}."
        )
