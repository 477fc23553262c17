"""The Growth search sheet: implied growth where a fade carries g into the flows.

Each flow is a polynomial in z = 1 + g. So is (value - target) (rate - g), which has no pole. A row halves the
range of z until Newton's method is safe, and gives "n/a" unless that then settles.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.inputs.assumptions import Assumptions
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.values import terminal
from engine.workbook import discounting, formulas, stages, targets
from engine.workbook.formulas import OWN, Case, in_year
from engine.workbook.guards import checked
from engine.workbook.shape import each_year
from engine.workbook.styles import NumberKind
from engine.workbook.terminals import terminal_formulas
from engine.workbook.writers import BookWriter

SEARCHED_GROWTH = "searched_growth"
_CAPTION = (
    "A fade carries g into the flows, so implied growth is found by a fixed number of steps in z = 1 + g. "
    "It follows the inputs, and reads n/a unless the steps settle. There is nothing to type here."
)
_HALVINGS, _NEWTON_STEPS = 12, 4
_LOWEST_Z = "1E-09"  # g just above -100%.
_SETTLED = "1E-11"  # The largest last step of a search that has found its root.
_RESULT, _TARGET, _DIRECTION, _START = range(1, 5)  # The first columns of a target's row.


class Equation(NamedTuple):
    """The cells of one r: value × (pole - z) and its slope as polynomials in z, and the highest z allowed."""

    pole: str
    highest: str
    value: str
    slope: str


class GrowthSearch:
    """Writes the flows at once, then an equation for each r and a row for each target."""

    def __init__(self, book: BookWriter, a: Assumptions) -> None:
        self.sheet = book.sheet("Growth search", _CAPTION)
        self.sheet.worksheet.freeze_panes(0, 1)
        self._a, case = a, targets.with_growth(a)
        self._value, self._limits = terminal_formulas(case).in_growth(case), terminal(case).GROWTH_LIMITS
        self._flows = self._write_flows()
        self._heading("First flow after the forecast", ["At g = 0", "Slope in g"])
        shares = [f"{part}/final_flow" for part in (self._value.level, self._value.slope)]
        self._level, self._slope = self._row("As a share of the final flow", shares)

    def equation(self, title: str, at: Case) -> Equation:
        self._heading(title, ["1 + rate", "Highest z", "Perpetuity's weight", "Sale / final flow"])
        has_factors = f"ISNUMBER({at.year_end_factor})"
        pole, highest, weight, sale = self._row("After the forecast", self._ending(at), has_factors)

        final = self._flows[-1]
        rest = [f"{sale}*{each}" for each in final]
        if self._a.target == "price":
            for power, column in enumerate(zip(*self._flows, strict=True)):
                rest[power] += f"+SUMPRODUCT({_range(column)},share_counted,{at.factors})"
        rest = self._row("Value besides the perpetuity, by power of z", rest)

        pairs = list(zip(rest, final, strict=True))
        plain = [f"{pole}*{besides}+{weight}*({self._level}-{self._slope})*{flow}" for besides, flow in pairs]
        times_z = [f"({weight}*{self._slope}*{flow}-{besides})" for besides, flow in pairs]
        value = self._row("Value × (rate − g), by power of z", _plus_times_z(plain, times_z))
        slopes = [f"{term}*{power}" for power, term in enumerate(value) if power]
        slope = self._row("Its slope, by power of z", slopes)
        steps = ["Start", *["Halving"] * _HALVINGS, *["Newton"] * _NEWTON_STEPS]
        self._heading("", ["Implied growth", "Target", "Direction", *steps])
        return Equation(pole, highest, _range(value), _range(slope))

    def solve(self, equation: Equation, words: str, level: str) -> str:
        """Writes the row that finds g for the target at `level`, and returns its result's address."""
        pole, highest, value, slope = equation
        self.sheet.text(0, words)
        amount = formulas.market_value(self._a, level).expression if self._a.target == "price" else level
        target = self._put(_TARGET, amount, f"ISNUMBER({level})", f"{level}>0", f"{amount}>0", kind="money")

        def gap(z: str) -> str:
            return f"(SERIESSUM({z},0,1,{value})-{target}*({pole}-{z}))"

        # With the same sign at both ends, there is no root or more than one.
        crosses = f"SIGN{gap(_LOWEST_Z)}*SIGN{gap(highest)}<0"
        is_complete = f"COUNT({value})=COUNTA({value})"
        direction = self._put(_DIRECTION, f"SIGN{gap(highest)}", is_complete, crosses, kind="whole")
        z = self._put(_START, f"{highest}/2")
        for step in range(1, _HALVINGS + 1):
            z = self._put(_START + step, f"{z}-{direction}*SIGN{gap(z)}*{highest}/{2 ** (step + 1)}")
        halved = before = z
        for step in range(_HALVINGS + 1, _HALVINGS + _NEWTON_STEPS + 1):
            before, z = z, self._put(_START + step, f"{z}-{gap(z)}/(SERIESSUM({z},0,1,{slope})+{target})")
        settled, stayed_near = f"ABS({z}-{before})<{_SETTLED}", f"ABS({z}-{halved})<{highest}/{2**_HALVINGS}"
        self._put(_RESULT, f"{z}-1", settled, stayed_near, kind="percent")
        self.sheet.row += 1
        return self.sheet.address(self.sheet.row - 1, _RESULT, self.sheet.row - 1, _RESULT)

    def _write_flows(self) -> list[list[str]]:
        """By year and power of z. A year of the fade grows by (1 - done) (1 + high growth) + done z."""
        a, powers = self._a, range((self._a.fade_years or 0) + 1)
        self.sheet.row -= 1
        self._heading("Flows, by power of z", [f"z^{power}" for power in powers])
        years, flow = [], ["flow"]
        for year in each_year(a):
            if year > 1 or a.flow_is == "d0":
                flow = self._grown(flow, year)
            flow = self._row(f"Year {year}", flow, "ISNUMBER(final_flow)")
            years.append([xl_rowcol_to_cell(self.sheet.row - 1, power + 1) for power in powers])
        return years

    def _grown(self, flow: list[str], year: int) -> list[str]:
        kept = [f"{term}*(1+high_growth)" for term in flow]
        if step := stages.fade_step(self._a, year):
            done = f"{step}/{self._a.fade_years}"
            kept = _plus_times_z([f"{term}*(1-{done})" for term in kept], [f"{term}*{done}" for term in flow])
        payout_before = in_year("forecast_payouts", year - 1) if year > 1 else "payout_used"
        return [f"({term})*{in_year('forecast_payouts', year)}/{payout_before}" for term in kept]

    def _ending(self, at: Case) -> list[str]:
        """What the target counts of a perpetuity and of a sale. A terminal value is not discounted."""
        a, rate = self._a, at.terminal_rate
        weight, sale = at.year_end_factor if a.target == "price" else "1", "0"
        if self._value.weight:
            weight, sale = f"{weight}*{self._value.weight}", f"{weight}*{self._value.rest}/final_flow"
        if targets.is_worth_at_year_end(a):
            weight = discounting.sooner(a, weight, at)
        ceiling = f"MIN({rate},{','.join(self._limits)})" if self._limits else rate
        return [f"{rate}+1", f"{ceiling}+1-min_spread", weight, sale]

    def _heading(self, title: str, columns: Sequence[str]) -> None:
        if title:
            self.sheet.row += 1
        self.sheet.text(0, title, "section")
        for column, words in enumerate(columns, 1):
            self.sheet.text(column, words, "axis")
        self.sheet.row += 1

    def _row(self, words: str, expressions: Iterable[str], *conditions: str) -> list[str]:
        """Returns absolute cells: rows of steps are then copies, calculated in under half the memory."""
        self.sheet.text(0, words)
        cells = []
        for column, expression in enumerate(expressions, 1):
            self._put(column, expression, *conditions)
            cells.append(xl_rowcol_to_cell(self.sheet.row, column, row_abs=True, col_abs=True))
        self.sheet.row += 1
        return cells

    def _put(self, column: int, expression: str, *conditions: str, kind: NumberKind = "factor") -> str:
        """Writes the expression in a cell, and returns that cell."""
        self.sheet.formula(column, checked(expression, *conditions), kind)
        return str(xl_rowcol_to_cell(self.sheet.row, column))


def search_own_case(book: BookWriter, a: Assumptions) -> GrowthSearch:
    search = GrowthSearch(book, a)
    equation = search.equation("At your r", OWN)
    book.define(SEARCHED_GROWTH, search.solve(equation, "Your target", TARGET_INPUTS[a.target]))
    return search


def search_around(search: GrowthSearch, rows: list[Case]) -> list[list[str]]:
    """The address of each cell of the implied growth grid, which is square."""
    levels = [f"INDEX(implied_growth_grid_columns,{at})" for at in range(1, len(rows) + 1)]
    results = []
    for row, at in enumerate(rows, 1):
        equation = search.equation(f"Row {row} of the grid", at)
        results.append([search.solve(equation, f"Column {n}", level) for n, level in enumerate(levels, 1)])
    return results


def _plus_times_z(first: list[str], second: list[str]) -> list[str]:
    """first + z × second, for two polynomials of one degree: each term of the second moves up a power."""
    return [
        first[0],
        *(f"{one}+{other}" for one, other in zip(first[1:], second[:-1], strict=True)),
        second[-1],
    ]


def _range(cells: Sequence[str]) -> str:
    return f"{cells[0]}:{cells[-1]}"
