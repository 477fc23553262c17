"""One cell of a valuation, such as its equity, as the discounted terms plus a bridge, times a scale."""

from collections import Counter
from dataclasses import dataclass, replace

from engine.readers.model.finding.terms import Term, timed_terms
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.graph import Graph
from engine.readers.model.spreadsheet.nodes import Node, Signed, close, multiplied, signed

_COARSE_ROUNDING = 0.01  # Discount factors rounded to two decimals move a value this far.
_HALF_A_CENT = 0.0051
_LEAST_ROUNDED_TO_WHOLE = 20  # Nobody shows a smaller value without decimals.


@dataclass(frozen=True, eq=False)
class Stage:
    """The cell is `scale` × (`share` × the discounted terms + `items`).

    In `=(value-debt)/shares` the scale is 1 / shares and the one item is the debt. `share` is below 1 where
    a part of the value is given up, as for a chance of failure.
    """

    cell: Cell
    scale: list[Signed]
    share: float
    items: list[Term]
    depth: int

    @property
    def is_whole(self) -> bool:
        return not self.scale and close(self.share, 1)


def depth(terms: list[Term]) -> int:
    """How many steps lie between a cell and its furthest discounting."""
    return max(len(term.path) for term in timed_terms(terms))


def stage_of(graph: Graph, cell: Cell, terms: list[Term], base: list[Term]) -> Stage | None:
    """None unless the cell's terms give its saved value and are in proportion to the valuation's `base`."""
    if not _adds_up(sum(term.value for term in terms), graph.node(cell).number):
        return None
    if not (ratio := _proportion(terms, base)):
        return None
    if divisors := {(node, sign) for node, sign in common_factors(graph, timed_terms(terms)) if sign < 0}:
        terms = [part for term in terms for part in _showing_divisor(graph, term, divisors) or [term]]
    scale = list((Counter(common_factors(graph, terms)) - Counter(common_factors(graph, base))).elements())
    items = [without_factors(graph, term, scale) for term in terms if not term.is_timed and term.amount]
    return Stage(cell, scale, ratio / multiplied(scale), items, depth(terms))


def common_factors(graph: Graph, terms: list[Term]) -> list[Signed]:
    terms = [term for term in terms if term.is_timed or term.amount]
    found = Counter(_sources(graph, terms[0]))
    for term in terms[1:]:
        found &= Counter(_sources(graph, term))
    return list(found.elements())


def without_factors(graph: Graph, term: Term, common: list[Signed]) -> Term:
    factors, sources = list(term.factors), _sources(graph, term)
    for factor in common:
        at = sources.index(factor)
        del factors[at], sources[at]
    return replace(term, factors=tuple(factors))


def _sources(graph: Graph, term: Term) -> list[Signed]:
    return [(graph.source(node), sign) for node, sign in term.factors]


def _adds_up(total: float, saved: float) -> bool:
    is_whole = saved.is_integer() and saved > _LEAST_ROUNDED_TO_WHOLE
    return close(total, saved, _COARSE_ROUNDING) or abs(total - saved) <= (0.5 if is_whole else _HALF_A_CENT)


def _proportion(terms: list[Term], base: list[Term]) -> float | None:
    here, there = _amounts_by_marks(terms), _amounts_by_marks(base)
    ratios = [here.get(marks, 0) / amount for marks, amount in there.items() if amount]
    if ratios and ratios[0] > 0 and all(close(ratio, ratios[0], 1e-6) for ratio in ratios):
        return ratios[0]
    return None


def _amounts_by_marks(terms: list[Term]) -> dict[frozenset[Node], float]:
    found: dict[frozenset[Node], float] = {}
    for term in timed_terms(terms):
        found[term.marks] = found.get(term.marks, 0) + term.amount
    return found


def _showing_divisor(graph: Graph, term: Term, divisors: set[Signed], levels: int = 3) -> list[Term]:
    """An item such as net debt per share, opened up to show the divisor that it shares with the flows."""
    if term.is_timed or not term.amount or divisors & {*_sources(graph, term)}:
        return [term]
    if not levels or len(term.factors) != 1:
        return []
    echoes = list(graph.echoes(term.lead))
    inner, path = echoes[-1], (*term.path, *echoes[1:])
    if inner.kind == "product":
        opened = replace(term, factors=tuple(graph.factors(inner)), path=path)
        return [opened] if divisors & {*_sources(graph, opened)} else []
    parts = [
        _showing_divisor(
            graph, Term(((part, 1),), term.sign * sign, path=(*path, part)), divisors, levels - 1
        )
        for part, sign in (signed(inner) if inner.kind == "sum" else [])
    ]
    return [each for part in parts for each in part] if all(parts) else []
