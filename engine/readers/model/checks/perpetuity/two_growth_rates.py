"""The last flow is grown at one rate and capitalised with another.

Wrong: terminal = flow4*(1+4%)/(r-g)
Right: terminal = flow4*(1+g)/(r-g)

The divisor's g is kept, unless that alone is typed into the formula.
"""

from engine.display import percent
from engine.readers.model.checks.perpetuity._shared import (
    correct_divisor,
    is_last_flow_times,
    one_plus_g,
    written_steps,
)
from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import direction
from engine.readers.model.finding.perpetuity import GrowthStep, growth_rate, perpetuity_cell
from engine.readers.model.finding.terminals import PerpetuityValue
from engine.readers.model.spreadsheet.book import Cell

_SAME_GROWTH = 5e-5  # Half of the last digit of 2.53%.


def check(dcf: Dcf) -> None:
    perpetuity = dcf.perpetuity
    if not perpetuity or not (step := _step_at_another_rate(dcf, perpetuity)):
        return
    home, is_literal = perpetuity_cell(dcf, perpetuity), dcf.graph.is_literal
    message = (
        f"The last flow is grown at {percent(step.rate.number)}, but capitalised with g at "
        f"{percent(perpetuity.g)}."
    )
    if step.cell != home and _is_forecast_year(dcf, step.cell):
        dcf.notes.append(f"{message} It is kept as the terminal flow.")
    elif (
        is_literal(perpetuity.growth)
        and not is_literal(step.rate)
        and step.rate.number < perpetuity.rate.number
    ):
        dcf.fault("two_growth_rates", home, message, correct_divisor(dcf, perpetuity, step.rate))
    else:
        perpetuity.next_flow *= (1 + perpetuity.g) / step.node.number
        fix = dcf.rewritten(step.cell, {step.node: one_plus_g(dcf, perpetuity, step.cell)})
        dcf.fault("two_growth_rates", step.cell, message, fix)


def _step_at_another_rate(dcf: Dcf, perpetuity: PerpetuityValue) -> GrowthStep | None:
    steps = written_steps(dcf, perpetuity)
    if len(steps) != 1 or is_last_flow_times(dcf, perpetuity, 1 + perpetuity.g):
        return None
    [step] = steps
    if abs(step.rate.number - perpetuity.g) <= _SAME_GROWTH:
        return None
    grows_last_flow = not dcf.flows or is_last_flow_times(dcf, perpetuity, step.node.number)
    return step if grows_last_flow or step.cell == perpetuity_cell(dcf, perpetuity) else None


def _is_forecast_year(dcf: Dcf, cell: Cell) -> bool:
    """A year N + 1 that carries on the forecast's line and its formula is a forecast, whatever its growth."""
    if not dcf.flows:
        return bool(labels.COMING.search(dcf.labels.of(cell)))
    graph, step, last = dcf.graph, direction(dcf.flows), dcf.flows[-1].cell
    if not (step and last) or cell.moved(step, -1) not in dcf.workbook.origins(last):
        return False
    before = graph.factors(graph.plain(graph.node(cell.moved(step, -1))))
    return any(growth_rate(graph, node) for node, _ in before)
