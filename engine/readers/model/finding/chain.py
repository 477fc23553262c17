"""From the cells that hold one set of discounted terms to the last of them: equity, or a share's value."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from engine.readers.model.finding import labels
from engine.readers.model.finding.terms import Term, leaf
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, Signed, close, multiplied, signed

ROUNDING = 1e-3
_COARSE = 0.01  # Discount factors rounded to two decimals move a value this far.
_CENTS = 0.0051


@dataclass(frozen=True)
class Stage:
    """One cell, as `scale` × (`share` × the discounted terms + `items`)."""

    cell: Cell
    scale: list[Signed]
    share: float
    items: list[Term]
    depth: int

    @property
    def is_whole(self) -> bool:
        return not self.scale and close(self.share, 1)


@dataclass(frozen=True)
class Chain:
    timed: list[Term]
    stages: list[Stage]
    last: Stage
    shares: Node | None


def settled(w: Workbook, cell: Cell) -> list[Term]:
    """A cell's terms, where a claim with its own discounting, such as a lease, is one amount again."""
    terms = w.expansion.of_cell(cell)
    timed = [term for term in terms if term.is_timed]
    if len({each.rate.number for term in timed for each in term.discounts}) < 2:
        return terms
    anchor = max(timed, key=lambda term: (bool(term.spread), abs(term.amount)))
    rates = {each.rate.number for each in anchor.discounts} | {anchor.spread and anchor.spread.first.number}
    own = [term for term in timed if term.spread or any(each.rate.number in rates for each in term.discounts)]
    shared = {node for term in own for node in term.path}
    kept: list[Term] = []
    folded: dict[Node, list[Term]] = {}
    for term in terms:
        top = next((node for node in term.path if node not in shared), None)
        if top and term.is_timed and (term.sign < 0 or _is_claim(w, term, shared)):
            folded.setdefault(top, []).append(term)
        else:
            kept.append(term)
    for top, parts in folded.items():
        kept = [term for term in kept if top not in term.path]
        kept.append(_folded(w, top, parts[0]))
    return kept


def _is_claim(w: Workbook, term: Term, shared: set[Node]) -> bool:
    words = " ".join(w.labels.of(node.cell) for node in term.path if node.cell and node not in shared)
    return any(pattern.search(words) for pattern in (labels.DEBT, labels.CLAIM, labels.ASSET))


def _folded(w: Workbook, top: Node, term: Term) -> Term:
    depth = len(term.path) - term.path.index(top)
    inner = next(each for each in w.expansion.of(top) if each.path == term.path[-depth:])
    outer = term.factors[len(inner.factors) :]
    return replace(
        leaf(top),
        factors=((top, 1), *outer),
        sign=term.sign * inner.sign,
        path=term.path[: 1 - depth or None],
    )


def follow(w: Workbook, cells: dict[Cell, list[Term]]) -> Chain:
    """`cells` all hold the same discounted terms."""
    core = min(cells, key=lambda cell: _depth(cells[cell]))
    timed = [term for term in cells[core] if term.is_timed]
    common = _common(w, timed)
    if any(_counts_shares(w, node, core, len(cells[core])) for node, sign in common if sign < 0):
        outer = [
            (n, s)
            for n, s in common
            if _is_unit(n) or (s < 0 and _counts_shares(w, n, core, len(cells[core])))
        ]
        timed = [_without(w, term, outer) for term in timed]
    stages = [stage for cell, terms in cells.items() if (stage := _stage(w, cell, terms, timed))]
    stages.sort(key=lambda stage: stage.depth)
    sound = [stage for stage in stages if not any(_is_market_figure(w, item) for item in stage.items)]
    if any(not stage.items for stage in sound):
        # Flows to equity may be bridged the other way, up to an enterprise value.
        first = next(stage for stage in sound if not stage.items)
        if labels.EQUITY.search(w.labels.of(first.cell)):
            sound = [s for s in sound if not (s.items and labels.ENTERPRISE.search(w.labels.of(s.cell)))]
    if not sound:
        raise Unreadable("its parts do not add up to its saved value")

    per_share = [(stage, shares) for stage in sound if (shares := _shares(w, stage))]
    if per_share:
        last, shares = min(per_share, key=lambda each: _detours(each[0]))
        return Chain(timed, stages, last, shares)
    if not (whole := [stage for stage in sound if stage.is_whole]):
        raise Unreadable("its scale is not understood")
    return Chain(timed, stages, max(whole, key=lambda stage: len(stage.items)), None)


def _depth(terms: list[Term]) -> int:
    return max(len(term.path) for term in terms if term.is_timed)


def _stage(w: Workbook, cell: Cell, terms: list[Term], base: list[Term]) -> Stage | None:
    saved = w.graph.node(cell).number
    if not (close(total := sum(term.value for term in terms), saved, _COARSE) or _is_rounded(total, saved)):
        return None
    here, there = _by_marks(terms), _by_marks(base)
    ratios = [here.get(marks, 0) / amount for marks, amount in there.items() if amount]
    if not ratios or not ratios[0] > 0 or not all(close(ratio, ratios[0], 1e-6) for ratio in ratios):
        return None
    if divisors := {each for each in _common(w, [t for t in terms if t.is_timed]) if each[1] < 0}:
        terms = [part for term in terms for part in _divided(w, term, divisors) or [term]]
    scale = list((Counter(_common(w, terms)) - Counter(_common(w, base))).elements())
    items = [_without(w, term, scale) for term in terms if not term.is_timed and term.amount]
    return Stage(cell, scale, ratios[0] / multiplied(scale), items, _depth(terms))


def _divided(w: Workbook, term: Term, divisors: set[Signed], depth: int = 3) -> list[Term]:
    """An item such as net debt per share, opened up to show the divisor that it shares with the flows."""
    if term.is_timed or not term.amount or divisors & {*_sources(w, term)}:
        return [term]
    if not depth or len(term.factors) != 1:
        return []
    echoes = list(w.graph.echoes(term.lead))
    inner, path = echoes[-1], (*term.path, *echoes[1:])
    if inner.kind == "product":
        opened = replace(term, factors=tuple(w.graph.factors(inner)), path=path)
        return [opened] if divisors & {*_sources(w, opened)} else []
    parts = [
        _divided(w, Term(((part, 1),), term.sign * sign, path=(*path, part)), divisors, depth - 1)
        for part, sign in (signed(inner) if inner.kind == "sum" else [])
    ]
    return [each for part in parts for each in part] if all(parts) else []


def _is_rounded(total: float, saved: float) -> bool:
    return abs(total - saved) <= (0.5 if saved.is_integer() and saved > 20 else _CENTS)


def _by_marks(terms: list[Term]) -> dict[frozenset[Node], float]:
    found: dict[frozenset[Node], float] = {}
    for term in terms:
        if term.is_timed:
            found[term.marks] = found.get(term.marks, 0) + term.amount
    return found


def _sources(w: Workbook, term: Term) -> list[Signed]:
    return [(w.graph.source(node), sign) for node, sign in term.factors]


def _common(w: Workbook, terms: list[Term]) -> list[Signed]:
    terms = [term for term in terms if term.is_timed or term.amount]
    found = Counter(_sources(w, terms[0]))
    for term in terms[1:]:
        found &= Counter(_sources(w, term))
    return list(found.elements())


def _without(w: Workbook, term: Term, scale: list[Signed]) -> Term:
    factors, sources = list(term.factors), _sources(w, term)
    for factor in scale:
        del factors[at := sources.index(factor)], sources[at]
    return replace(term, factors=tuple(factors))


def _is_unit(node: Node) -> bool:
    return (
        node.number > 0
        and node.number != 1
        and close(math.log10(node.number), round(math.log10(node.number)))
    )


def _detours(stage: Stage) -> tuple[int, ...]:
    """The workbook's value per share is the one with the fullest bridge and nothing else done to it."""
    multipliers = [node for node, _ in stage.scale if not _is_unit(node)]
    return (
        not stage.items,
        len(multipliers),
        not close(stage.share, 1),
        -len({item.lead for item in stage.items}),
    )


def _shares(w: Workbook, stage: Stage) -> Node | None:
    """The divisor that makes this cell a share's value."""
    divisors = [node for node, sign in stage.scale if sign < 0 and node.number > 0]
    named = [node for node in divisors if labels.SHARES.search(_divisor_words(w, node, stage.cell))]
    others = [node for node in divisors if node not in named and not _is_unit(node)]
    if named:
        ratio = any(
            words.search(w.says(node)) for node in others for words in (labels.PER_SHARE, labels.RATIO)
        )
        return None if ratio or len(named) > 1 or (named[0], 1) in stage.scale else named[0]
    found = others or [node for node in divisors if node.cell]
    if len(found) == 1 and _counts_shares(w, found[0], stage.cell, 2, bridged=bool(stage.items)):
        return found[0]
    return None


def _divisor_words(w: Workbook, node: Node, user: Cell) -> str:
    """The labels of every cell on the way from the formula to the divisor's source."""
    near = w.graph.precedents(w.graph.node(user), 12)
    echoes = [cell for cell in near if w.graph.source(w.graph.node(cell)) is node]
    inside = [] if node.cell else w.graph.precedents(node, 2)
    return " | ".join(w.labels.of(cell) for cell in [*echoes, *inside, *filter(None, [node.cell])])


def _counts_shares(w: Workbook, node: Node, cell: Cell, terms: int, *, bridged: bool = False) -> bool:
    words, result = _divisor_words(w, node, cell), w.labels.of(cell)
    if labels.SHARES.search(words):
        return True
    if terms < 2 or (node.kind == "typed" and (node.number in range(6) or _is_unit(node))):
        return False
    if (
        labels.RATIO.search(f"{words} {result}")
        or labels.PER_SHARE.search(words)
        or labels.MARKET.search(words)
    ):
        return False
    return bool(labels.PER_SHARE.search(result)) or (bridged and node.number > 1)


def _is_market_figure(w: Workbook, item: Term) -> bool:
    """Such an item makes the cell an upside, or the net gain of a purchase."""
    words = next(iter(w.words(item.lead)), "")
    claim = any(pattern.search(words) for pattern in (labels.DEBT, labels.CASH, labels.CLAIM, labels.ASSET))
    is_one = item.lead.kind == "typed" and abs(item.amount) == 1
    return is_one or (not claim and bool(labels.MARKET.search(words)))
