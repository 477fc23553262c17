"""Claims that have discounting of their own, such as a lease: they are debt, and no part of the forecast."""

from dataclasses import replace

from engine.readers.model.finding import labels
from engine.readers.model.finding.terms import Term, leaf, nodes_of, timed_terms
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node


def terms_of(workbook: TracedWorkbook, cell: Cell) -> list[Term]:
    """A cell's terms, with each such claim as one plain amount."""
    terms = _with_repeats_as_amounts(workbook, workbook.expansion.of_cell(cell))
    if len({rate.number for term in terms for rate in term.rates}) < 2:
        return terms
    shared = nodes_of(_at_the_main_rate(timed_terms(terms)))
    kept: list[Term] = []
    claims: dict[Node, Term] = {}
    for term in terms:
        top = next((node for node in term.path if node not in shared), None)
        if top and term.is_timed and (term.sign < 0 or _is_called_a_claim(workbook, term, shared)):
            claims.setdefault(top, term)
        else:
            kept.append(term)
    for top, term in claims.items():
        kept = [each for each in kept if top not in each.path]
        kept.append(_as_one_amount(workbook, top, term))
    return kept


def _with_repeats_as_amounts(workbook: TracedWorkbook, terms: list[Term]) -> list[Term]:
    """A perpetuity that is added beside its own present value is a plain amount too."""
    discounted = nodes_of([term for term in terms if term.spread and term.discounts])
    found = []
    for term in terms:
        cells = [node for node in term.path if node.cell and node in discounted]
        own = [node for node in cells if len(workbook.expansion.of(node)) == 1]
        is_repeat = term.spread and not term.discounts and own
        found.append(_as_one_amount(workbook, own[0], term) if is_repeat else term)
    return found


def _at_the_main_rate(timed: list[Term]) -> list[Term]:
    """The main rate is the perpetuity's, or else the largest amount's."""
    main = max(timed, key=lambda term: (bool(term.spread), abs(term.amount)))
    rates = {rate.number for rate in main.rates} | {main.spread and main.spread.first.number}
    return [term for term in timed if term.spread or any(rate.number in rates for rate in term.rates)]


def _is_called_a_claim(workbook: TracedWorkbook, term: Term, shared: set[Node]) -> bool:
    words = " ".join(workbook.labels.of(node.cell) for node in term.path if node.cell and node not in shared)
    return any(pattern.search(words) for pattern in (labels.DEBT, labels.CLAIM, labels.ASSET))


def _as_one_amount(workbook: TracedWorkbook, top: Node, term: Term) -> Term:
    depth = len(term.path) - term.path.index(top)
    inner = next(each for each in workbook.expansion.of(top) if each.path == term.path[-depth:])
    outer = term.factors[len(inner.factors) :]
    path = term.path[: term.path.index(top) + 1]
    return replace(leaf(top), factors=((top, 1), *outer), sign=term.sign * inner.sign, path=path)
