"""Separates a valuation's terms into its flows and its terminal values."""

from engine.readers.model.finding import labels
from engine.readers.model.finding.exit_multiples import (
    TerminalFinder,
    exit_value,
    is_called_multiple,
    multiple_in,
    negative_sale,
)
from engine.readers.model.finding.terminals import PerpetuityValue, TerminalValue
from engine.readers.model.finding.terms import Term
from engine.readers.model.finding.workbook import TracedWorkbook
from engine.readers.model.spreadsheet.book import DOWN
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, close

_JUMP = 2.5  # A last flow so many times the ones before may hide a terminal value.
_LAST_YEAR = 1.01  # A terminal value may stand a year after the last flow, or a year and a leap day.


class Separation:
    """`items` are the undiscounted terms. Those that turn out to be terminal values are listed in `taken`."""

    def __init__(self, workbook: TracedWorkbook, timed: list[Term], items: list[Term]) -> None:
        self.workbook = workbook
        self.flows = sorted((term for term in timed if not term.spread), key=lambda term: term.time)
        self.taken: list[Term] = []
        self._capitalised = [term for term in timed if term.spread]
        self._sales: list[Term] = []
        self._rates = {rate.number: rate for term in self.flows for rate in term.rates}
        for term in self._late_or_large():
            self._look_inside_flow(term)
        self._look_for_negative_sale()
        if self.flows and not self._sales:
            for item in items:
                self._look_inside_item(item)
        self.terminals = self._terminal_values()

    def _late(self) -> list[Term]:
        end = max((term.time for term in self.flows), default=0)
        return [term for term in self.flows if term.time > end - _LAST_YEAR]

    def _late_or_large(self) -> list[Term]:
        """The three largest among the terms of the last year and the largest of all."""
        largest = sorted(self.flows, key=lambda term: term.amount)[-1:]
        return sorted(dict.fromkeys([*self._late(), *largest]), key=lambda term: -term.amount)[:3]

    def _jumps(self, term: Term) -> bool:
        before = [abs(each.amount) for each in self.flows if each.time < term.time][-2:]
        beside = [abs(each.amount) for each in self.flows if each.time == term.time and each is not term]
        return abs(term.amount) > _JUMP * max(before + beside, default=float("inf"))

    def _look_inside_flow(self, term: Term) -> None:
        jumps = self._jumps(term)
        pieces = TerminalFinder(self.workbook, self._rates, term.amount, jumps).split(term)
        if pieces and (not self._capitalised or self._is_blended(pieces[0])):
            self.flows = [each for each in self.flows if each is not term] + pieces[1:]
            self._keep(pieces[0])
        elif jumps and not self._capitalised and not self._sales and self._is_called_terminal(term.lead):
            self.flows.remove(term)
            self._keep(term)

    def _look_for_negative_sale(self) -> None:
        for term in self._late():
            if not self._sales and (pieces := negative_sale(self.workbook, term)):
                self.flows = [each for each in self.flows if each is not term] + pieces[1:]
                self._keep(pieces[0])

    def _look_inside_item(self, item: Term) -> None:
        finder = TerminalFinder(self.workbook, self._rates, item.amount, self._is_called_terminal(item.lead))
        if len(pieces := finder.split(item)) == 1:
            self._keep(pieces[0])
            self.taken.append(item)

    def _keep(self, term: Term) -> None:
        (self._capitalised if term.spread else self._sales).append(term)

    def _is_blended(self, term: Term) -> bool:
        """Beside a perpetuity, a product in the last flow is an exit value only with a weight or a label."""
        if not (multiple := multiple_in(self.workbook, term)):
            return False
        has_weight = exit_value(self.workbook, term, blended=True).share < 1
        return has_weight or is_called_multiple(self.workbook, multiple)

    def _is_called_terminal(self, node: Node) -> bool:
        cell = self.workbook.first_cell(node)
        heading = self.workbook.labels.before(cell, DOWN) if cell else ""
        return bool(labels.TERMINAL.search(self.workbook.says(node)) or labels.TERMINAL.search(heading))

    def _terminal_values(self) -> list[TerminalValue]:
        if len(self._sales) > 1:
            raise Unreadable("it mixes several exit values")
        blended = bool(self._capitalised)
        sales: list[TerminalValue] = [
            exit_value(self.workbook, each, blended=blended) for each in self._sales
        ]
        if not self._capitalised:
            return sales
        share = 1 - sum(each.share for each in sales)
        if share <= 1e-9:
            raise Unreadable("it adds two terminal values in full")
        return [self._perpetuity(share), *sales]

    def _perpetuity(self, share: float) -> PerpetuityValue:
        terms = self._capitalised
        term = max(terms, key=lambda each: abs(each.amount))
        spreads = [each.spread for each in terms if each.spread]
        spread = spreads[terms.index(term)]
        same_spread = all(close(each.factor.number, spread.factor.number) for each in spreads)
        if not same_spread or not all(close(each.weight, term.weight) for each in terms):
            raise Unreadable("it holds several different perpetuities")
        rate, growth = spread.first, spread.second
        if growth.number in self._rates and rate.number not in self._rates:
            rate, growth = growth, rate
        next_flow = sum(each.amount for each in terms) / share
        return PerpetuityValue(
            term, term.time, term.weight, share, spread, rate, growth, next_flow, spread.factor.number
        )
