"""What several checks of the perpetuity need."""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import GrowthStep, growth_steps, numerator, perpetuity_cell
from engine.readers.model.finding.terminals import PerpetuityValue
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node, close, typed

_TYPED_STEPS = (0.9, 1.2)  # What 1 + g can be, where it is typed as one number.


def is_last_flow_times(dcf: Dcf, perpetuity: PerpetuityValue, factor: float) -> bool:
    return bool(dcf.flows) and close(perpetuity.next_flow, dcf.flows[-1].amount * factor, 1e-7)


def written_steps(dcf: Dcf, perpetuity: PerpetuityValue) -> list[GrowthStep]:
    """The growth steps of the numerator, as `*(1+g)` or as `*1.02`."""
    low, high = _TYPED_STEPS
    return growth_steps(dcf, perpetuity) or [
        GrowthStep(node, typed(node.number - 1), cell)
        for node, cell in numerator(dcf, perpetuity)
        if dcf.graph.is_literal(node) and low < node.number < high and node.number != 1
        if is_last_flow_times(dcf, perpetuity, node.number)
    ]


def one_plus_g(dcf: Dcf, perpetuity: PerpetuityValue, cell: Cell) -> str:
    """A shrinking perpetuity may be written with r + x, and then its step is 1 - x."""
    sign = "-" if perpetuity.spread.sign > 0 else "+"
    return f"(1{sign}{dcf.write(perpetuity.growth, cell)})"


def correct_divisor(dcf: Dcf, perpetuity: PerpetuityValue, growth: Node) -> str:
    """Divide by r less this growth, and return the formula that does."""
    cell = perpetuity_cell(dcf, perpetuity)
    perpetuity.growth, perpetuity.divisor = growth, perpetuity.rate.number - growth.number
    right = f"({dcf.write(perpetuity.rate, cell)}-{dcf.write(growth, cell)})"
    return dcf.rewritten_within(cell, perpetuity.spread.joined, {perpetuity.spread.factor: right})
