"""Draws a model in one of many layouts, sound or with one planted fault."""

import datetime as dt
import random
from dataclasses import dataclass

import openpyxl
from openpyxl.utils import get_column_letter
from openpyxl.workbook.defined_name import DefinedName

ROWS_OF_FACTORS = ("factor", "divisor", "chained", "typed")
ROWS = (*ROWS_OF_FACTORS, "direct", "negative power", "POWER", "PV")
STYLES = (*ROWS, "NPV", "XNPV", "SUMPRODUCT", "array")
TERMINALS = ("own cell", "no cell", "in last flow", "helpers", "column")
PERPETUITY_FAULTS = ("no_growth_step", "two_growth_rates", "g_not_below_r")
TIMING_FAULTS = ("tv_undiscounted", "tv_discounted_twice", "tv_discounted_n_plus_1")
FLOW_FAULTS = ("first_flow_undiscounted", "last_flow_omitted", "hard_coded", "year_zero_in_npv")
FAULTS = (*TIMING_FAULTS, *PERPETUITY_FAULTS, *FLOW_FAULTS, "debt_added", "cash_subtracted", "debt_ignored")
ROW_FAULTS = ("flows_omitted", "wrong_period", "stub_wrong")  # They need a row of periods or present values.
BASE_FAULTS = ("tv_on_wrong_year", "tv_on_sum_of_pvs", "tv_on_sum_of_flows", "wrong_divisor")
FAULTS += (*ROW_FAULTS, *BASE_FAULTS, "tv_omitted", "negative_terminal_value", "bridge_wrong_link")


@dataclass
class Plan:
    """One model's figures and layout, drawn at random among those that can hold the fault."""

    seed: int
    fault: str

    def __post_init__(self):
        draw = random.Random(f"{self.fault} {self.seed}")
        self.draw_figures(draw)
        self.down, self.apart, self.named, self.grid, self.rounds, self.mid_year, self.wacc, self.history = (
            draw.random() < chance for chance in (0.3, 0.4, 0.3, 0.3, 0.15, 0.25, 0.4, 0.5)
        )
        self.style = {"hard_coded": "typed", "year_zero_in_npv": "NPV"}.get(self.fault) or draw.choice(STYLES)
        self.terminal = draw.choice(TERMINALS)
        self.method = draw.choice(["growth"] * 3 + ["multiple", "blend"])
        self.bridge = draw.choice(["plain", "negative", "net debt", "one cell"])
        self.share_unit = draw.choice([1, 1, 1000, 1_000_000])
        if not self.fault:
            self.style, self.terminal = STYLES[self.seed % len(STYLES)], TERMINALS[self.seed % len(TERMINALS)]
        if self.fault in PERPETUITY_FAULTS:
            self.method = "growth"
        if self.fault in ("tv_undiscounted", "tv_discounted_n_plus_1", "last_flow_omitted"):
            self.terminal = draw.choice(["own cell", "no cell", "helpers", "column"])
        if self.fault == "first_flow_undiscounted" and self.style in ("chained", "typed"):
            self.style = "NPV"
        self.history |= self.fault == "year_zero_in_npv"
        if self.style in ("XNPV", "chained") or self.terminal == "in last flow" or self.fault in FLOW_FAULTS:
            self.mid_year = False

        self.stub = None
        self.fit_the_fault(draw)

    def fit_the_fault(self, draw):
        if self.fault in ROW_FAULTS:
            self.style = draw.choice([style for style in ROWS if style not in ("chained", "typed")])
            self.terminal = draw.choice(["own cell", "no cell", "helpers", "column"])
        if self.fault == "stub_wrong" or (self.fault == "wrong_period" and self.seed % 2):
            self.stub, self.mid_year, self.method = draw.choice([0.2, 0.4, 0.6]), True, "growth"
        if self.fault in (*BASE_FAULTS, "tv_omitted", "negative_terminal_value"):
            self.terminal, self.method = draw.choice(["own cell", "helpers"]), "growth"
        if self.fault in ("tv_on_wrong_year", "tv_omitted"):
            self.method = draw.choice(["growth", "multiple"])
        if self.fault == "negative_terminal_value":
            self.method, self.mid_year = "blend", False
        if self.fault == "tv_omitted" and self.bridge == "one cell":
            self.bridge = "plain"
        self.slip = draw.randrange(self.n - 1)  # Which year is left out, or taken for the last.

    @property
    def times(self):
        if self.stub:
            return [self.stub / 2, *(self.stub + year - 0.5 for year in range(1, self.n))]
        return [year - 0.5 * self.mid_year for year in range(1, self.n + 1)]

    def draw_figures(self, draw):
        self.n, self.r, self.g = (
            draw.choice([3, 5, 5, 7, 10]),
            draw.randint(70, 130) / 1000,
            draw.randint(2, 7) / 200,
        )
        size = draw.choice([40, 900, 250_000])
        self.profits = [round(size * 1.07**year * draw.uniform(0.95, 1.05), 1) for year in range(self.n + 1)]
        self.flows = [profit * 0.75 - size * 0.1 for profit in self.profits[1:]]
        self.debt, self.cash = round(size * draw.uniform(1, 3)), round(size * draw.uniform(0.3, 0.9))
        self.size, self.shares, self.multiple = (
            size,
            size * draw.randint(11, 49) / 100,
            draw.randint(14, 24) / 2,
        )
        if self.fault == "g_not_below_r":
            self.g = self.r + draw.choice([0, 0.01])

    @property
    def dates(self):
        return [dt.date(2026 + year, 12, 31) for year in range(self.n + 1)]

    @property
    def value(self):
        """Worked out from the figures, without any spreadsheet."""
        times = self.times
        if self.style == "XNPV":
            times = [(date - self.dates[0]).days / 365 for date in self.dates[1:]]
        factors = [(1 + self.r) ** -time for time in times]
        growth = self.flows[-1] * (1 + self.g) / (self.r - self.g) * factors[-1]
        sale = self.multiple * self.profits[-1] * factors[-1] / (1 + self.r) ** (0.5 * self.mid_year)
        if self.method == "blend" and self.mid_year:
            growth /= (1 + self.r) ** 0.5
        terminal = {"growth": growth, "multiple": sale, "blend": (growth + sale) / 2}[self.method]
        if self.fault == "negative_terminal_value":
            terminal = growth
        factors[0] *= self.stub or 1
        return sum(flow * factor for flow, factor in zip(self.flows, factors, strict=True)) + terminal

    @property
    def per_share(self):
        return (self.value + self.cash - self.debt) / self.shares


class Writer:
    """Writes a plan as a workbook. Every reference names its sheet, unless that is the only one."""

    def __init__(self, plan):
        self.p, self.book = plan, openpyxl.Workbook()
        self.book.active.title = "DCF"
        self.inputs, self.years = ("Key inputs", "Forecast") if plan.apart else ("DCF", "DCF")
        for name in {self.inputs, self.years} - {"DCF"}:
            self.book.create_sheet(name)
        self.next_row, self.lines = dict.fromkeys(self.book.sheetnames, 2), 0
        self.r = self.write_rate()
        self.g = self.single("Terminal growth", plan.g, self.inputs, "growth")
        self.write_forecast()
        self.write_bridge(self.write_value())
        if plan.grid and plan.fault != "g_not_below_r":
            self.write_grid()

    def put(self, sheet, row, column, content, fix=""):
        self.book[sheet].cell(row, column).value = content
        return f"'{sheet}'!" * self.p.apart + f"{fix}{get_column_letter(column)}{fix}{row}"

    def single(self, label, content, sheet="DCF", name=""):
        self.next_row[sheet] = row = self.next_row[sheet] + 1
        self.put(sheet, row, 1, label)
        reference = self.put(sheet, row, 2, content, "$")
        if not (name and self.p.named):
            return reference
        self.book.defined_names[name] = DefinedName(name, attr_text=f"'{sheet}'!$B${row}")
        return name

    def line(self, label, contents):
        """`contents` by year, from year 0. It gives the references by year."""
        self.lines += 1
        spots = [(50 + at, 1 + self.lines) if self.p.down else (50 + self.lines, 1 + at) for at in range(14)]
        self.put(self.years, *spots[0], label)
        references = [self.put(self.years, *spot, None) for spot in spots[1:]]
        for year, content in contents.items():
            self.put(self.years, *spots[year + 1], content(references) if callable(content) else content)
        return references

    def span(self, references, first, last):
        return f"{references[first]}:{references[last].rpartition('!')[2]}"

    def write_rate(self):
        if not self.p.wacc:
            return self.single("Discount rate", self.p.r, self.inputs, "wacc")
        equity = self.single("Cost of equity", (self.p.r - 0.25 * 0.04) / 0.75, self.inputs)
        debt, weight = (
            self.single("Cost of debt", 0.04, self.inputs),
            self.single("Debt weight", 0.25, self.inputs),
        )
        return self.single("WACC", f"=ROUND({equity}*(1-{weight})+{debt}*{weight},6)", self.inputs, "wacc")

    def write_forecast(self):
        p, years = self.p, range(0 if self.p.history else 1, self.p.n + 1)
        self.line("Year", {year: f"{2026 + year}{'E' if year else 'A'}" for year in years})
        self.profits = self.line("EBITDA", {year: p.profits[year] for year in years})
        flows = {year: f"={self.profits[year]}*0.75-{p.size * 0.1}" for year in years}
        if p.terminal == "column" and p.method != "multiple":
            flows[p.n + 1] = lambda line: f"={line[p.n]}{self.growth_step()}"
        if p.stub:
            self.stub = self.single("Rest of this year", p.stub, self.inputs)
            if p.fault != "stub_wrong":
                flows[1] = f"=({flows[1][1:]})*{self.stub}"
        self.flows = self.line("Free cash flow", flows)

    def growth_step(self):
        if self.p.fault == "two_growth_rates":
            return f"*(1+{self.single('Revenue growth', self.p.g + 0.02, self.inputs)})"
        return "" if self.p.fault == "no_growth_step" else f"*(1+{self.g})"

    def terminal_value(self):
        p = self.p
        year = p.slip + 1 if p.fault == "tv_on_wrong_year" else p.n
        last = self.flows[year]
        if p.fault == "tv_on_sum_of_pvs":
            last = self.explicit
        elif p.fault == "tv_on_sum_of_flows":
            last = self.single("Total flows", f"=SUM({self.span(self.flows, 1, p.n)})")
        if p.method != "growth":
            multiple = -p.multiple if p.fault == "negative_terminal_value" else p.multiple
            sale = f"{self.single('Exit multiple', multiple, self.inputs)}*{self.profits[year]}"
        if p.method == "multiple":
            formula = sale
        elif p.fault == "wrong_divisor":
            formula = f"{last}*(1+{self.g})/{self.r}-{self.g}"
        elif p.terminal == "helpers":
            coming = self.single("Next year's flow", f"={last}{self.growth_step()}")
            formula = f"{coming}/{self.single('Capitalisation rate', f'={self.r}-{self.g}')}"
        else:
            coming = self.flows[p.n + 1] if p.terminal == "column" else last + self.growth_step()
            formula = f"{coming}/({self.r}-{self.g})"
        if p.method == "blend":
            formula = (
                f"AVERAGE({self.single('By growth', '=' + formula)},{self.single('By multiple', '=' + sale)})"
            )
        if p.fault == "tv_discounted_twice":
            formula += f"/(1+{self.r})^{p.n}"
        return f"({formula})" if p.terminal == "no cell" else self.single("Terminal value", "=" + formula)

    def write_value(self):
        p, flows = self.p, self.flows
        early = p.fault == "first_flow_undiscounted"
        if p.terminal == "in last flow":
            terminal = self.terminal_value()
            totals = {year: f"={flows[year]}" + f"+{terminal}" * (year == p.n) for year in range(p.n + 1)}
            flows = self.line("Total", {year: total for year, total in totals.items() if year or p.history})
        self.explicit = explicit = self.single("PV of flows", "=" + self.discounted_flows(flows, early))
        if p.terminal == "in last flow":
            return explicit
        terminal = self.terminal_value()
        time = (
            p.n - 0.5 * (p.mid_year and p.method == "growth") - early + (p.fault == "tv_discounted_n_plus_1")
        )
        if p.stub or p.fault == "wrong_period":
            time = (
                self.periods[p.n] if p.method == "growth" or not p.mid_year else f"({self.periods[p.n]}+0.5)"
            )
        if p.style == "XNPV":
            time += (p.dates[-1] - p.dates[0]).days / 365 - p.n
        present = terminal if p.fault == "tv_undiscounted" else f"{terminal}/(1+{self.r})^{time}"
        if p.style == "PV" and p.fault != "tv_undiscounted":
            present = f"-PV({self.r},{time},0,{terminal})"
        present = self.single("PV of terminal value", f"=ROUND({present},2)" if p.rounds else "=" + present)
        return explicit if p.fault == "tv_omitted" else f"{explicit}+{present}"

    def discounted_flows(self, flows, early):
        p, r, years = self.p, self.r, range(1, self.p.n + 1)
        last = p.n - (p.fault == "last_flow_omitted")
        if p.style == "NPV":
            if early:
                return f"{flows[1]}+NPV({r},{self.span(flows, 2, last)})"
            first = int(p.fault != "year_zero_in_npv")
            return f"NPV({r},{self.span(flows, first, last)})" + f"*(1+{r})^0.5" * p.mid_year
        if p.style == "XNPV":
            dates = self.line("Date", dict(enumerate(p.dates)))
            dated = self.line("Dated flow", {0: 0} | {year: f"={flows[year]}" for year in years})
            return f"XNPV({r},{self.span(dated, early, last)},{self.span(dates, early, last)})"
        times = {year: year - 0.5 * p.mid_year - early for year in years}
        self.periods = periods = self.line("Period", self.written_periods() or times)
        if p.style == "array":
            return f"SUMPRODUCT({self.span(flows, 1, last)}/(1+{r})^{self.span(periods, 1, last)})"
        stale = p.r + 0.01 * (p.fault == "hard_coded")
        factor = {
            "divisor": lambda y: f"=(1+{r})^{periods[y]}",
            "chained": lambda y: lambda line: f"={line[y - 1] if y > 1 else 1}/(1+{r})",
            "typed": lambda y: round((1 + stale) ** -times[y], 4),
        }.get(p.style, lambda y: f"=1/(1+{r})^{periods[y]}")
        if p.style in (*ROWS_OF_FACTORS, "SUMPRODUCT"):
            factors = self.line("Discount factor", {year: factor(year) for year in years})
        if p.style == "SUMPRODUCT":
            return f"SUMPRODUCT({self.span(flows, 1, last)},{self.span(factors, 1, last)})"
        present = {
            "divisor": lambda y: f"={flows[y]}/{factors[y]}",
            "direct": lambda y: f"={flows[y]}/(1+{r})^{periods[y]}",
            "negative power": lambda y: f"={flows[y]}*(1+{r})^-{periods[y]}",
            "POWER": lambda y: f"=IFERROR({flows[y]}/POWER(1+{r},{periods[y]}),0)",
            "PV": lambda y: f"=PV({r},{periods[y]},0,-{flows[y]})",
        }.get(p.style, lambda y: f"={flows[y]}*{factors[y]}")
        values = self.line("Present value", {y: present(y) for y in years})
        if p.fault != "flows_omitted":
            return f"SUM({self.span(values, 1, last)})"
        if p.seed % 2:
            return "+".join(values[year] for year in years if year != p.slip + 1)
        return f"SUM({self.span(values, p.slip + 2, last)})"

    def written_periods(self):
        p, years = self.p, range(1, self.p.n + 1)
        if p.stub:
            periods = {y: lambda line, y=y: f"={line[y - 1]}+1" for y in years} | {1: f"={self.stub}/2"}
            return periods | {2: lambda line: f"={line[1] if p.fault == 'wrong_period' else self.stub}+0.5"}
        if p.fault != "wrong_period":
            return None
        calendar = self.line("Calendar year", {year: 2026 + year for year in years})
        return {year: f"={calendar[year]}-{2024 - p.slip + 0.5 * p.mid_year}" for year in years}

    def write_bridge(self, value):
        p = self.p
        debt, cash = self.single("Total debt", p.debt, self.inputs), self.single("Cash", p.cash, self.inputs)
        if p.fault == "bridge_wrong_link":
            wrong = self.single("Accounts receivable", p.cash * 2, self.inputs)
            self.next_row[self.inputs] += 1
            cash = self.single("Add: cash", f"={wrong}")
        shares = self.single("Shares outstanding", p.shares * p.share_unit, self.inputs)
        less = {"debt_added": "+", "debt_ignored": ""}.get(p.fault, "-")
        plus = "-" if p.fault == "cash_subtracted" else "+"
        if p.bridge != "one cell":
            value = self.single("Enterprise value", "=" + value)
        equity = f"{value}{plus}{cash}" + f"{less}{debt}" * bool(less)
        if p.bridge == "negative" and less:
            steps = self.single("Less: debt", f"=-{debt}"), self.single("Plus: cash", f"={cash}")
            equity = f"{value}{'+' if less == '-' else '-'}{steps[0]}{plus}{steps[1]}"
        elif p.bridge == "net debt" and less:
            net = f"={'-' * (less == '+')}{debt}{'-' if plus == '+' else '+'}{cash}"
            equity = f"{value}-{self.single('Net debt', net)}"
        equity = f"({equity})" if p.bridge == "one cell" else self.single("Equity value", "=" + equity)
        unit = f"*{p.share_unit}" * (p.share_unit > 1)
        self.result = self.single("Value per share", f"={equity}{unit}/{shares}")
        price = self.single("Current share price", 20)
        self.single("Upside", f"={self.result}/{price}-1")
        self.single("EV / EBITDA", f"=({value})/{self.profits[1]}")

    def write_grid(self):
        flows, n = self.flows, self.p.n
        for row in range(3, 6):
            r = self.put("DCF", row, 7, self.p.r + (row - 4) / 100)
            for column in range(8, 11):
                g = self.put("DCF", 2, column, self.p.g + (column - 9) / 200)
                formula = f"=NPV({r},{self.span(flows, 1, n)})+{flows[n]}*(1+{g})/({r}-{g})/(1+{r})^{n}"
                self.put("DCF", row, column, formula)
