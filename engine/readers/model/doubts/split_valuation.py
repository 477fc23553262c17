"""A valuation with its flows split into parts, and what a change in a part would do to its value."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cached_property

from engine.readers.model.doubts.parts import CellRoles, Part, Parts, Splitter
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.doubts.vocabulary import Role
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import Flow, direction
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import close, multiplied, product

_STUB = (0.001, 1.0)  # An earlier flow may be a part of its year's.
_GROWTH = (1.0, 1.15)  # The perpetuity's flow may be a year's, grown.
_ROUNDING = 0.01  # Parts that are rounded on the way add up to their flow this well.
_NEAR = 60  # So many of a flow's precedents are searched for an amount that is no part of it.


class SplitValuation:
    """Each Parts is empty where they cannot be told."""

    def __init__(self, dcf: Dcf) -> None:
        self.dcf, self.graph, self.book = dcf, dcf.graph, dcf.book
        step = direction(dcf.flows)
        self.roles = CellRoles(self.graph, dcf.labels, years_run_down=bool(step and step[0]))
        self.last = self._of_flow(dcf.flows[-1], Splitter(self.roles)) if dcf.flows else Parts()

    @cached_property
    def years(self) -> list[Parts]:
        """The parts of each forecast flow."""
        splitter = Splitter(self.roles, _STUB)
        return [*(self._of_flow(flow, splitter) for flow in self.dcf.flows[:-1]), self.last]

    @cached_property
    def for_ever(self) -> Parts:
        """The parts of the perpetuity's first flow."""
        perpetuity, flows = self.dcf.perpetuity, self.dcf.flows
        if not perpetuity:
            return Parts()
        if flows and close(perpetuity.next_flow, flows[-1].amount * (1 + perpetuity.g)):
            return _scaled(self.last, perpetuity.next_flow)
        # In a blend of terminal values, one factor is the perpetuity's weight.
        factors = [
            each for each in perpetuity.term.factors if not close(multiplied([each]), perpetuity.share)
        ]
        own = Splitter(self.roles, _GROWTH).split([(product(factors), perpetuity.term.sign)], self.dcf.home)
        is_same_flow = own.total and _GROWTH[0] - _ROUNDING <= perpetuity.next_flow / own.total <= _GROWTH[1]
        return _scaled(own, perpetuity.next_flow) if own.are_told and is_same_flow else Parts()

    def depreciation(self, parts: Parts) -> Part | None:
        """As one part. A flow that starts from EBITDA has none, and deducts it only to work out its tax."""
        if added := parts.of(Role.DEPRECIATION):
            return replace(added[0], weight=parts.sum(Role.DEPRECIATION) / (added[0].node.number or 1))
        for ebitda in parts.of(Role.EBITDA)[:1]:
            for cell in (cell for part in parts.every for cell in self.graph.precedents(part.node, _NEAR)):
                if self.is_same_year(cell, ebitda.cell) and self.roles.of(cell) is Role.DEPRECIATION:
                    node = self.graph.node(cell)
                    if abs(node.number) > 1:  # Not its ratio to sales.
                        return Part(Role.DEPRECIATION, node, math.copysign(ebitda.weight, node.number), cell)
        return None

    def is_same_year(self, one: Cell, other: Cell) -> bool:
        in_line = one.row == other.row if self.roles.years_run_down else one.column == other.column
        return in_line and one.sheet == other.sheet

    def for_ever_value(self, change: float) -> float:
        """What adding this much to the perpetuity's first flow adds to the value."""
        perpetuity = self.dcf.perpetuity
        if not perpetuity or not change:
            return 0.0
        if perpetuity.divisor <= 0:
            return math.nan
        return perpetuity.share * perpetuity.weight * replace(perpetuity, next_flow=change).amount

    def every_year_value(self, change: Callable[[Parts], float]) -> float:
        """What changing each flow, and the perpetuity's, adds to the value."""
        years = zip(self.dcf.flows, self.years, strict=True)
        return sum(flow.weight * change(parts) for flow, parts in years) + self.for_ever_value(
            change(self.for_ever)
        )

    def doubt(self, code: str, cell: Cell, message: str, value_change: float) -> Doubt:
        effect = self.dcf.headline_effect(value_change)
        return Doubt(code, self.book.address(cell), message, effect if math.isfinite(effect) else None)

    def _of_flow(self, flow: Flow, splitter: Splitter) -> Parts:
        if len(flow.terms) > 1:
            amounts = [(term.lead, term.amount / term.lead.number) for term in flow.terms if term.lead.number]
        elif flow.terms:
            amounts = [(product(flow.terms[0].factors), flow.terms[0].sign)]
        else:
            amounts = [(self.graph.node(flow.cell), 1)] if flow.cell else []
        parts = splitter.split(amounts, flow.cell or self.dcf.home)
        is_same_flow = splitter.scales == _STUB or close(parts.total, flow.amount, _ROUNDING)
        return _scaled(parts, flow.amount) if parts.are_told and is_same_flow else Parts()


def _scaled(parts: Parts, total: float) -> Parts:
    scale = total / parts.total if parts.total else 1
    return Parts(tuple(replace(part, weight=part.weight * scale) for part in parts.every))
