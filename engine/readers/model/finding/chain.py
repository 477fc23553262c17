"""From the cells that hold one set of discounted terms to the last of them: equity, or a share's value."""

from collections.abc import Callable
from dataclasses import dataclass

from engine.readers.model.finding import labels
from engine.readers.model.finding.shares import could_be_shares, is_called_shares, is_unit, share_count
from engine.readers.model.finding.stages import Stage, common_factors, depth, stage_of, without_factors
from engine.readers.model.finding.terms import Term, timed_terms
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, close


@dataclass(frozen=True)
class Chain:
    timed: list[Term]
    stages: list[Stage]  # Nearest to the flows first.
    last: Stage  # The result.
    shares: Node | None
    rivals: tuple[Stage, ...] = ()  # Other values per share that are built the same way, as for other years.
    is_guess: bool = False  # Whether nothing speaks for `last` against its rivals.


def follow(workbook: TracedWorkbook, cells: dict[Cell, list[Term]], wanted: Cell | None = None) -> Chain:
    """`cells` all hold the same discounted terms. `wanted` picks among several values per share."""
    core = min(cells, key=lambda cell: depth(cells[cell]))
    timed = _of_the_whole_company(workbook, core, cells[core])
    stages = [
        stage for cell, terms in cells.items() if (stage := stage_of(workbook.graph, cell, terms, timed))
    ]
    stages.sort(key=lambda stage: stage.depth)
    if not (results := _possible_results(workbook, stages)):
        raise Unreadable("its parts do not add up to its saved value")
    if per_share := _per_share(workbook, results):
        fewest = min(map(_detours, per_share))
        equals = _by_value(workbook, [stage for stage in per_share if _detours(stage) == fewest])
        chosen = _pointed_at(workbook, equals, wanted)
        last = (chosen or equals[0])[0]
        rivals = tuple(group[0] for group in equals if group[0] is not last)
        return Chain(timed, stages, last, per_share[last], rivals, is_guess=not chosen)
    if not (whole := [stage for stage in results if stage.is_whole]):
        raise Unreadable("its scale is not understood")
    return Chain(timed, stages, max(whole, key=lambda stage: len(stage.items)), None)


def _of_the_whole_company(workbook: TracedWorkbook, cell: Cell, terms: list[Term]) -> list[Term]:
    """The discounted terms, without any division by the shares in the formula that first adds them up."""

    def counts_shares(node: Node) -> bool:
        return is_called_shares(workbook, node, cell) or (
            len(terms) > 1 and could_be_shares(workbook, node, cell)
        )

    timed = timed_terms(terms)
    common = common_factors(workbook.graph, timed)
    if not (shares := [(node, sign) for node, sign in common if sign < 0 and counts_shares(node)]):
        return timed
    scale = [factor for factor in common if factor in shares or is_unit(factor[0])]
    return [without_factors(workbook.graph, term, scale) for term in timed]


def _possible_results(workbook: TracedWorkbook, stages: list[Stage]) -> list[Stage]:
    found = [each for each in stages if not any(_is_market_figure(workbook, item) for item in each.items)]
    first = next((stage for stage in found if not stage.items), None)
    if first and labels.EQUITY.search(workbook.labels.of(first.cell)):
        # Flows to equity may be bridged the other way, up to an enterprise value.
        return [s for s in found if not (s.items and labels.ENTERPRISE.search(workbook.labels.of(s.cell)))]
    return found


def _is_market_figure(workbook: TracedWorkbook, item: Term) -> bool:
    """Such an item makes the cell an upside, or the net gain of a purchase."""
    words = next(iter(workbook.words(item.lead)), "")
    claim = any(pattern.search(words) for pattern in (labels.DEBT, labels.CASH, labels.CLAIM, labels.ASSET))
    is_one = item.lead.kind == "typed" and abs(item.amount) == 1
    return is_one or (not claim and bool(labels.MARKET.search(words)))


def _per_share(workbook: TracedWorkbook, stages: list[Stage]) -> dict[Stage, Node]:
    """The stages that are a share's value, each with its count of shares."""
    counts = {each: share_count(workbook, each.cell, each.scale, bridged=bool(each.items)) for each in stages}
    return {stage: shares for stage, shares in counts.items() if shares}


def _by_value(workbook: TracedWorkbook, stages: list[Stage]) -> list[list[Stage]]:
    """A value that is repeated, or rounded to cents, is still one value."""
    groups: dict[str, list[Stage]] = {}
    for stage in stages:
        groups.setdefault(f"{workbook.graph.node(stage.cell).number:.2f}", []).append(stage)
    return list(groups.values())


def _pointed_at(
    workbook: TracedWorkbook, groups: list[list[Stage]], wanted: Cell | None
) -> list[Stage] | None:
    """The only one, or the user's, or the only one that a summary quotes or that any formula uses."""
    tests: tuple[Callable[[Cell], object], ...] = (
        lambda _: True,
        lambda cell: cell == wanted,
        workbook.is_quoted,
        workbook.dependents.of,
    )
    for test in tests:
        if len(passing := [group for group in groups if any(test(stage.cell) for stage in group)]) == 1:
            return passing[0]
    return None


def _detours(stage: Stage) -> tuple[int, ...]:
    """The workbook's value per share is the one with the fullest bridge and nothing else done to it."""
    multipliers = [node for node, _ in stage.scale if not is_unit(node)]
    return (
        not stage.items,
        len(multipliers),
        not close(stage.share, 1),
        -len({item.lead for item in stage.items}),
    )
