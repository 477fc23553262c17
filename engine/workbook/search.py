"""The Growth search sheet: implied growth where a fade carries g into the flows.

Each flow is a polynomial in z = 1 + g. So is (value - target) (rate - g), which has no pole. A row halves the
range of z until Newton's method is safe, and gives "n/a" unless that then settles.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from engine.errors import if_possible
from engine.formulas.guard import MIN_SPREAD, quietly
from engine.inputs.assumptions import Assumptions, changed, need, optional
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.equity import market_value
from engine.valuation.timing import stub
from engine.valuation.values import capitalising_rate, terminal_method
from engine.workbook import cached, formulas, targets, terminal, terms
from engine.workbook.axes import live_axis
from engine.workbook.formulas import OWN, Case, in_year
from engine.workbook.guards import checked
from engine.workbook.shape import each_year, fade_step, forecast_years
from engine.workbook.sheet import Book
from engine.workbook.styles import NumberKind
from engine.workbook.terms import Term, constant, known, polynomial, sign, size

SEARCHED_GROWTH = "searched_growth"
_CAPTION = (
    "A fade carries g into the flows, so implied growth is found by a fixed number of steps in z = 1 + g. "
    "It follows the inputs, and reads n/a unless the steps settle. There is nothing to type here."
)
_HALVINGS, _NEWTON_STEPS = 12, 4
_LOWEST, _SETTLED = 1e-9, 1e-11
_ONE = constant(1)


class Equation(NamedTuple):
    """At one r: value × (pole - z) and its slope as polynomials in z, and the highest z allowed."""

    pole: Term
    highest: Term
    value: Term
    slope: Term


class Search:
    """Writes the flows at once, then an equation for each r and a row for each target."""

    def __init__(self, book: Book, a: Assumptions) -> None:
        self.sheet = book.sheet("Growth search", _CAPTION)
        self.sheet.worksheet.freeze_panes(0, 1)
        self._a, self._case = a, targets.with_growth(a)
        self._final_flow = known("final_flow", partial(cached.final_flow, a))
        self._flows = self._write_flows()
        self._heading("First flow after the forecast", ["At g = 0", "Slope in g"])
        parts = zip(terminal.next_flow_in_g(self._case), self._next_flow_in_g(), strict=True)
        self._level, self._slope = self._row(
            "As a share of the final flow", [Term(*part) / self._final_flow for part in parts]
        )

    @quietly
    def equation(self, title: str, at: Case, r: float | None) -> Equation:
        a = self._a
        there = None if r is None else if_possible(cached.moved_to, a, r=r)
        there = there or changed(a, r=None)
        year_end = known(at.year_end_factor, partial(cached.year_end_factor, there))
        self._heading(title, ["1 + rate", "Highest z", "Perpetuity's weight", "Sale / final flow"])
        ending = self._ending(known(at.terminal_rate, partial(capitalising_rate, there)), year_end)
        pole, highest, weight, sale = self._row("After the forecast", ending, terms.is_number(year_end))

        final = self._flows[-1]
        rest = [sale * each for each in final]
        if a.target == "price":
            shares = np.ones(forecast_years(a))
            shares[0] = (if_possible(stub, a) or np.nan) if a.prorate else 1
            factors = Term(at.factors, np.array(cached.schedule(there, "discount_factor"), dtype=float))
            for power, column in enumerate(zip(*self._flows, strict=True)):
                rest[power] += terms.sum_of_products(_range(column), Term("share_counted", shares), factors)
        rest = self._row("Value besides the perpetuity, by power of z", rest)

        # Multiplying by z moves each term up one power.
        plain = [
            pole * x + weight * (self._level - self._slope) * f for x, f in zip(rest, final, strict=True)
        ]
        raised = [weight * self._slope * f - x for x, f in zip(rest, final, strict=True)]
        middle = [x + y for x, y in zip(plain[1:], raised[:-1], strict=True)]
        value = self._row("Value × (rate − g), by power of z", [plain[0], *middle, raised[-1]])
        slope = self._row("Its slope, by power of z", [x * power for power, x in enumerate(value) if power])
        steps = ["Start", *["Halving"] * _HALVINGS, *["Newton"] * _NEWTON_STEPS]
        self._heading("", ["Implied growth", "Target", "Direction", *steps])
        return Equation(pole, highest, _range(value), _range(slope))

    @quietly
    def solve(self, equation: Equation, words: str, level: Term) -> str:
        """Writes the row that finds g for the target at `level`, and returns its result's address."""
        pole, highest, value, slope = equation
        self.sheet.text(0, words)
        target = self._write_target(level)

        def gap(z: Term) -> Term:
            return polynomial(z, value) - target * (pole - z)

        # With the same sign at both ends, there is no root or more than one.
        crosses = sign(gap(constant(_LOWEST))) * sign(gap(highest)) < 0
        direction = self._put(3, sign(gap(highest)), terms.are_numbers(value), crosses, kind="whole")
        z = self._put(4, highest / 2)
        for step in range(1, _HALVINGS + 1):
            z = self._put(4 + step, z - direction * sign(gap(z)) * highest / 2 ** (step + 1))
        start = before = z
        for step in range(1, _NEWTON_STEPS + 1):
            before, z = z, self._put(4 + _HALVINGS + step, z - gap(z) / (polynomial(z, slope) + target))
        settled = size(z - before) < _SETTLED, size(z - start) < highest / 2**_HALVINGS
        self._put(1, z - 1, *settled, kind="percent")
        self.sheet.row += 1
        return self.sheet.address(self.sheet.row - 1, 1, self.sheet.row - 1, 1)

    def _write_flows(self) -> list[list[Term]]:
        """By year and power of z. A year of the fade grows by (1 - done) (1 + high growth) + done z."""
        a, fade_years = self._a, self._a.fade_years or 0
        self.sheet.row -= 1
        self._heading("Flows, by power of z", [f"z^{power}" for power in range(fade_years + 1)])
        is_possible = terms.is_number(self._final_flow)
        high = self._input("high_growth") + 1
        now, stable = if_possible(cached.payouts, a) or (np.nan, np.nan)
        payouts = [
            Term(in_year("forecast_payouts", y), cached.faded(a, y, now, stable)) for y in each_year(a)
        ]
        years, flow = [], [self._input("flow")]
        for year, (before, payout) in enumerate(
            zip([Term("payout_used", now), *payouts], payouts, strict=False), 1
        ):
            if year > 1 or a.flow_is == "d0":
                done = constant(fade_step(a, year)) / fade_years
                if done.value:
                    kept, raised = [x * high * (_ONE - done) for x in flow], [x * done for x in flow]
                    flow = [kept[0], *(x + y for x, y in zip(kept[1:], raised, strict=False)), raised[-1]]
                else:
                    flow = [x * high for x in flow]
                flow = [x * payout / before for x in flow]
            flow = self._row(f"Year {year}", flow, is_possible)
            empty = range(len(flow) + 1, fade_years + 2)
            years.append([*flow, *(Term(xl_rowcol_to_cell(self.sheet.row - 1, at), 0.0) for at in empty)])
        return years

    def _next_flow_in_g(self) -> tuple[float, float]:
        if terminal_method(self._case) == "driver":
            nopat = self._input("nopat").value
            return nopat, -nopat / self._input("ronic").value
        if self._a.terminal_flow is None:
            return self._final_flow.value, self._final_flow.value
        given = known("", partial(optional, self._a, "terminal_flow")).value
        return given, 0 * given

    def _ending(self, rate: Term, year_end: Term) -> list[Term]:
        """What the target counts of a perpetuity and of a sale. A terminal value is not discounted."""
        a, method = self._a, terminal_method(self._case)
        weight, sale = year_end if a.target == "price" else _ONE, constant(0)
        if method == "blend":
            share = self._input("blend_weight")
            sale = (
                weight * (_ONE - share) * self._input("multiple") * self._input("metric") / self._final_flow
            )
            weight *= share
        if terminal.is_sooner(a) and targets.is_worth_at_year_end(a):
            weight *= (rate + 1) ** 0.5
        ceiling = terms.least(rate, self._input("ronic")) if method == "driver" else rate
        return [rate + 1, ceiling + 1 - Term("min_spread", MIN_SPREAD), weight, sale]

    def _write_target(self, level: Term) -> Term:
        target = level
        if self._a.target == "price":
            amount = formulas.market_value(self._a, level.text).expression
            target = known(amount, lambda: market_value(changed(self._a, price=level.value)))
        return self._put(2, target, terms.is_number(level), level > 0, target > 0, kind="money")

    def _input(self, name: str) -> Term:
        return known(name, partial(need, self._a, name))

    def _heading(self, title: str, columns: Sequence[str]) -> None:
        self.sheet.row += bool(title)
        self.sheet.text(0, title, "section")
        for column, words in enumerate(columns, 1):
            self.sheet.text(column, words, "axis")
        self.sheet.row += 1

    def _row(self, words: str, row: Iterable[Term], *conditions: Term) -> list[Term]:
        self.sheet.text(0, words)
        cells = [self._put(column, term, *conditions) for column, term in enumerate(row, 1)]
        self.sheet.row += 1
        return cells

    def _put(self, column: int, term: Term, *conditions: Term, kind: NumberKind = "factor") -> Term:
        """Writes the term in a cell, and returns that cell."""
        value = term.value if np.isfinite(term.value) and all(each.value for each in conditions) else np.nan
        self.sheet.formula(column, checked(term.text, *(each.text for each in conditions)), value, kind)
        return Term(xl_rowcol_to_cell(self.sheet.row, column), value)


def search_own_case(book: Book, a: Assumptions) -> Search:
    search, name = Search(book, a), TARGET_INPUTS[a.target]
    equation = search.equation("At your r", OWN, a.r)
    address = search.solve(equation, "Your target", known(name, partial(need, a, name)))
    book.workbook.define_name(SEARCHED_GROWTH, "=" + address)
    return search


def search_around(search: Search, a: Assumptions, rows: list[Case]) -> list[list[str]]:
    """The address of each cell of the implied growth grid."""
    values = np.array(live_axis(a, TARGET_INPUTS[a.target]).values, dtype=float)
    levels = [Term(f"INDEX(implied_growth_grid_columns,{at})", value) for at, value in enumerate(values, 1)]
    results = []
    for row, (at, r) in enumerate(zip(rows, live_axis(a, "r").values, strict=True), 1):
        equation = search.equation(f"Row {row} of the grid", at, r)
        results.append([search.solve(equation, f"Column {n}", level) for n, level in enumerate(levels, 1)])
    return results


def _range(cells: Sequence[Term]) -> Term:
    return Term(f"{cells[0].text}:{cells[-1].text}", np.array([cell.value for cell in cells], dtype=float))
