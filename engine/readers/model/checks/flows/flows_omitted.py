"""Forecast years have a present value or a discount factor, but the sum leaves them out.

Wrong: value = SUM(pv2:pv4) + terminal/(1+r)^4
Right: value = SUM(pv1:pv4) + terminal/(1+r)^4

A range with no SUM() around it does the same: only its cell in the formula's own column counts.
"""

from collections.abc import Iterator
from typing import NamedTuple

from engine.display import count
from engine.readers.model.checks.flows._shared import discounting_cell
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS, Flow, direction
from engine.readers.model.finding.headings import is_headed_actual
from engine.readers.model.finding.terms import meeting_point
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Cell, Step
from engine.readers.model.spreadsheet.nodes import close
from engine.readers.model.spreadsheet.rewrite import ITSELF


class _Omitted(NamedTuple):
    flow: Flow
    present_value: Cell | None


def check(dcf: Dcf) -> None:
    if not dcf.flows or len(dcf.flow_cells) < len(dcf.flows) or not dcf.has_one_rate:
        return
    steps = [step] if (step := direction(dcf.flows)) else [ACROSS, DOWN]
    for step in steps:
        if omitted := [*_before_and_between(dcf, step), *_up_to_terminal_value(dcf, step)]:
            _add(dcf, sorted(omitted, key=lambda each: each.flow.time), step)
            return


def _before_and_between(dcf: Dcf, step: Step) -> Iterator[_Omitted]:
    """From each flow, the years back to the one before it, or to today."""
    for flow, earlier in zip(dcf.flows, [0.0, *(each.time for each in dcf.flows)], strict=False):
        for back in range(1, int(flow.time - earlier - LEAP_DAYS) + 1):
            year = _year_beside(dcf, flow, step, -back)
            if not year or not (year.present_value or _has_factor(dcf, flow, step, -back)):
                break
            yield year


def _up_to_terminal_value(dcf: Dcf, step: Step) -> list[_Omitted]:
    """Two years or more, if the perpetuity is grown from the last of them or each has a present value."""
    last = dcf.flows[-1]
    late = int(dcf.terminals[0].time - last.time + LEAP_DAYS) if dcf.terminals else 0
    years = [year for ahead in range(1, late + 1) if (year := _year_beside(dcf, last, step, ahead))]
    if late < 2 or len(years) < late:
        return []
    perpetuity = dcf.perpetuity
    stands_there = perpetuity and close(perpetuity.next_flow, years[-1].flow.amount * (1 + perpetuity.g))
    return years if stands_there or all(year.present_value for year in years) else []


def _year_beside(dcf: Dcf, flow: Flow, step: Step, years: int) -> _Omitted | None:
    assert flow.cell
    cell, time = flow.cell.moved(step, years), flow.time + years
    amount = dcf.book.number(cell)
    if not amount or cell in dcf.flow_cells or is_headed_actual(dcf, cell, step):
        return None
    beside = discounting_cell(flow.terms[0]).moved(step, years)
    if beside in dcf.workbook.live and dcf.workbook.is_discounted(beside):
        [term, *others] = dcf.workbook.expansion.of_cell(beside)
        if not others and not term.spread and abs(term.time - time) < LEAP_DAYS and term.lead.cell == cell:
            return _Omitted(Flow(term.amount, term.time, term.weight, cell, [term]), beside)
    if not close(flow.terms[0].amount, dcf.graph.node(flow.cell).number):
        return None  # The formula does more to a flow than discount it.
    return _Omitted(Flow(amount, time, dcf.factor(time), cell), None)


def _has_factor(dcf: Dcf, flow: Flow, step: Step, years: int) -> bool:
    cells = [each.factor.cell for each in flow.terms[0].discounts if each.factor and each.factor.cell]
    right = dcf.factor(flow.time + years)
    numbers = [dcf.book.number(cell.moved(step, years)) or 0 for cell in cells]
    return any(close(number, right) or close(number, 1 / right) for number in numbers)


def _add(dcf: Dcf, omitted: list[_Omitted], step: Step) -> None:
    cell, fix = _complete_sum(dcf, omitted, step)
    dcf.flows[:] = sorted([*dcf.flows, *(each.flow for each in omitted)], key=lambda flow: flow.time)
    first, last = (omitted[at].flow.cell or cell for at in (0, -1))
    where = dcf.reference(first, cell) + (f" to {dcf.reference(last, cell)}" if last != first else "")
    message = f"The total leaves out {count(len(omitted), 'forecast year')} of {len(dcf.flows)}: {where}."
    dcf.fault("flows_omitted", cell, message, fix)


def _complete_sum(dcf: Dcf, omitted: list[_Omitted], step: Step) -> tuple[Cell, str]:
    terms = [flow.terms[0] for flow in dcf.flows]
    counted = [discounting_cell(term) for term in terms]
    total = meeting_point(terms) if len(terms) > 1 else dcf.graph.node(counted[0])
    total = total or terms[0].path[0]
    cell = dcf.cell_of(terms[0].path, total)
    line = sorted([*counted, *(each.present_value or cell for each in omitted)])
    summed = [part.cell for part in total.parts or [total]]
    if line == [line[0].moved(step, at) for at in range(len(line))] and summed == sorted(counted):
        return cell, dcf.rewritten(cell, {total: f"SUM({dcf.reference(line[0], cell, line[-1])})"})
    missing = "+".join(_present_value(dcf, each, cell) for each in omitted)
    return cell, dcf.rewritten(cell, {total: f"{ITSELF}+{missing}"})


def _present_value(dcf: Dcf, year: _Omitted, at: Cell) -> str:
    if year.present_value:
        return dcf.reference(year.present_value, at)
    return f"{dcf.reference(year.flow.cell or at, at)}/{dcf.compounded(at, year.flow.time)}"
