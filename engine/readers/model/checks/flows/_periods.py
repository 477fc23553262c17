"""The formulas that move a row of periods by the same number of years."""

from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.terms import Term
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node
from engine.readers.model.spreadsheet.rewrite import ITSELF, figure

_NEARBY_CELLS = 12  # How many precedents may lie between a present value and its period.


def period_of(term: Term) -> Node | None:
    """The exponent that discounts the term, without the minus sign of `^-period`."""
    years = next((each.years for each in term.discounts if each.years), None)
    return years.parts[0] if years and years.kind == "sum" and years.signs == (-1,) else years


def halved_stub(dcf: Dcf) -> Node | None:
    """The length of the first period, where the first flow is discounted for `=stub/2`."""
    if not dcf.flows or not dcf.flows[0].terms or not (period := period_of(dcf.flow_terms[0])):
        return None
    factors = dcf.graph.factors(dcf.graph.plain(period))
    others = [(node, sign) for node, sign in factors if (node.number, sign) not in ((2, -1), (0.5, 1))]
    if len(factors) == 2 and len(others) == 1 and others[0][1] > 0 and 0 < others[0][0].number < 1:
        return others[0][0]
    return None


def period_cell(dcf: Dcf, term: Term) -> Cell | None:
    """The cell that holds the term's period, unless the flow itself depends on that cell."""
    period = period_of(term)
    cell = dcf.graph.source(period).cell if period else None
    return None if cell in dcf.graph.precedents(term.lead, _NEARBY_CELLS) else cell


def moved_periods(dcf: Dcf, terms: list[Term], years: float) -> dict[Cell, str]:
    """A period that is counted on from an earlier one needs no formula. Empty if any cannot be written."""
    fixes: dict[Cell, str] = {}
    moved: set[Cell] = set()
    for period, term in {period_of(term): term for term in terms}.items():
        if period is None or period.number < 0:
            return {}
        follows = any(part.cell in moved for part in (period, *dcf.graph.plain(period).parts))
        if own := period_cell(dcf, term):
            if not follows and own not in moved:
                body = dcf.graph.body(own)
                fixes[own] = _moved(dcf, own, body, years) if body else figure(period.number + years)
            moved.add(own)
        elif not follows:
            if not (cell := _written_in(dcf, term, period)):
                return {}
            fixes[cell] = _moved(dcf, cell, period, years)
    return fixes


def _moved(dcf: Dcf, cell: Cell, period: Node, years: float) -> str:
    plain = period if period.cell else dcf.graph.plain(period)
    if plain.kind == "typed":
        return dcf.rewritten(cell, {plain: figure(round(plain.number + years, 6))})
    if plain.kind == "sum" and plain.signs == (1, -1) and plain.parts[1].kind == "typed":  # =year-2025
        return dcf.rewritten(cell, {plain.parts[1]: figure(round(plain.parts[1].number - years, 6))})
    return dcf.rewritten(cell, {period: f"({ITSELF}{round(years, 6):+.10g})"})


def _written_in(dcf: Dcf, term: Term, period: Node) -> Cell | None:
    factors = [each.factor for each in term.discounts if each.factor]
    behind = [cell for factor in factors for cell in dcf.graph.precedents(factor, _NEARBY_CELLS)]
    return next((cell for cell in (*reversed(term.cells), *behind) if dcf.uses(cell, period)), None)
