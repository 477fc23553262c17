"""The divisor has lost its brackets, so the flow is divided by r and g is subtracted afterwards.

Wrong: terminal = flow4*(1+g)/r-g
Right: terminal = flow4*(1+g)/(r-g)
"""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import perpetuity_cell
from engine.readers.model.finding.terminals import PerpetuityValue
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node
from engine.readers.model.spreadsheet.rewrite import Writer


def check(dcf: Dcf) -> None:
    perpetuity = dcf.perpetuity
    if not perpetuity or not (difference := _difference_around(perpetuity)):
        return
    growth, cell = difference.parts[1], perpetuity_cell(dcf, perpetuity)
    _drop_subtracted_growth(dcf, difference)
    perpetuity.growth, perpetuity.divisor = growth, perpetuity.rate.number - growth.number
    message = "The divisor r − g has no brackets, so the flow is divided by r alone and g is then subtracted."
    dcf.fault("wrong_divisor", cell, message, _with_brackets(dcf, cell, difference, perpetuity.spread.factor))


def _difference_around(perpetuity: PerpetuityValue) -> Node | None:
    """The subtraction of a rate from a flow that is divided by r alone."""
    spread, path = perpetuity.spread, perpetuity.term.path
    if perpetuity.g or spread.joined not in path[1:]:
        return None
    above = path[path.index(spread.joined) - 1]
    is_difference = above.kind == "sum" and above.signs == (1, -1) and above.parts[0] is spread.joined
    return above if is_difference and 0 < above.parts[1].number < perpetuity.rate.number else None


def _drop_subtracted_growth(dcf: Dcf, difference: Node) -> None:
    """It was read as a tiny flow, or as a tiny claim."""
    for flow in dcf.flows:
        flow.amount -= sum(term.amount for term in flow.terms if difference in term.path)
        flow.terms = [term for term in flow.terms if difference not in term.path]
    dcf.flows[:] = [flow for flow in dcf.flows if flow.terms]
    dcf.items[:] = [item for item in dcf.items if difference not in item.path]


def _with_brackets(dcf: Dcf, cell: Cell, difference: Node, rate: Node) -> str:
    quotient, growth = difference.parts
    plain = Writer(dcf.book, cell)
    divisor = f"({plain.write(rate)}-{plain.write(growth)})"
    if dcf.uses(cell, growth) == dcf.uses(cell, rate) == 1:  # Then a later correction can still add 1 + g.
        return dcf.rewritten(cell, {growth: None, rate: divisor})
    return dcf.rewritten(cell, {difference: Writer(dcf.book, cell, {rate: divisor}).write(quotient)})
