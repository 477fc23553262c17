"""Each doubt, planted in varied layouts. Its effect is checked against a valuation worked out in Python."""

import io
import os
import random
import re
from dataclasses import dataclass, replace

import pytest
import xlsxwriter
from xlsxwriter.utility import xl_rowcol_to_cell

from engine import read_model

pytestmark = pytest.mark.usefixtures("in_process")
LAYOUTS = int(os.environ.get("GENERATED_MODELS", "6"))
LABELS = {
    "revenue": ["Revenue", "Net sales"],
    "ebit": ["EBIT", "Operating income", "Earnings before interest and taxes"],
    "ebitda": ["EBITDA", "Adjusted EBITDA"],
    "tax": ["Less: taxes on EBIT", "Income tax", "Cash taxes"],
    "nopat": ["NOPAT", "EBIT (1 - t)", "Tax-effected EBIT", "Subtotal"],
    "depreciation": ["Plus: D&A", "Depreciation", "Depreciation and amortisation"],
    "capex": ["Less: CapEx", "Capital expenditures", "Purchases of property and equipment"],
    "assets": ["Receivables", "Current assets"],
    "liabilities": ["Payables", "Current liabilities"],
    "balance": ["Net working capital", "NWC"],
    "change": ["Change in NWC", "(Increase) / decrease in working capital", "ΔNWC"],
    "flow": ["Free cash flow", "Unlevered FCF", "FCFF"],
}


@dataclass(frozen=True)
class Firm:
    """What the workbook calculates, whatever its layout. The defaults are sound."""

    years: int
    growth: float
    r: float
    by_multiple: bool
    capex: float = 0.06
    capex_sign: int = -1
    working_sign: int = -1
    tax: float = 0.21
    tax_sign: int = -1
    metric_depreciation: int = 1

    def flow(self, year):
        sales, last = (1000 * (1 + self.growth) ** each for each in (year, year - 1))
        profit = sales * 0.2 * (1 + self.tax_sign * self.tax)
        return (
            profit + sales * (0.05 + self.capex_sign * self.capex) + self.working_sign * 0.1 * (sales - last)
        )

    def per_share(self, for_ever=None):
        terminal = (for_ever or self).flow(self.years) * 1.02 / (self.r - 0.02)
        if self.by_multiple:
            terminal = 9 * 1000 * (1 + self.growth) ** self.years * (0.2 + self.metric_depreciation * 0.05)
        flows = sum(self.flow(year) / (1 + self.r) ** year for year in range(1, self.years + 1))
        return (flows + terminal / (1 + self.r) ** self.years - 300) / 50


def formulas(firm, draw):
    """Each line's formula. {x} is that line in this year, and {last_x} in the year before."""
    outflow = draw.choice(["", "-"])  # Whether outflows are shown as negative figures.

    def term(line, sign):
        return ("+" if (sign > 0) != bool(outflow) else "-") + f"{{{line}}}"

    lines = {
        "revenue": f"{{last_revenue}}*(1+{firm.growth})",
        "ebit": "{revenue}*0.2",
        "depreciation": "{revenue}*0.05",
        "ebitda": "{ebit}+{depreciation}",
        "capex": f"{outflow}{{revenue}}*{firm.capex}",
        "tax": f"{outflow}{{ebit}}*{{tax_rate}}",
        "nopat": "{ebit}" + term("tax", firm.tax_sign),
        "assets": "{revenue}*0.25",
        "liabilities": "{revenue}*0.15",
        "balance": draw.choice(["{assets}-{liabilities}", "{revenue}*0.1"]),
    }
    rise = draw.choice(
        ["{balance}-{last_balance}", "{assets}-{last_assets}-({liabilities}-{last_liabilities})"]
    )
    lines["change"] = f"{outflow}({rise})"
    starts = ["{nopat}+{depreciation}", "{ebit}+{depreciation}" + term("tax", firm.tax_sign)]
    starts += ["{ebitda}" + term("tax", firm.tax_sign)]
    starts += ["{ebit}*(1-{tax_rate})+{depreciation}"] if firm.tax_sign < 0 else []
    lines["flow"] = draw.choice(starts) + term("capex", firm.capex_sign) + term("change", firm.working_sign)
    return lines


def workbook(firm, draw):
    """The file, with no saved values, and the address of each line's last year."""
    lines, down, top = formulas(firm, draw), draw.random() < 0.3, draw.randint(14, 17)
    order = draw.sample(list(lines), len(lines))
    apart = {"assets", "liabilities", "balance", "revenue"} if draw.random() < 0.5 else set()

    def place(line, year):
        at, along = order.index(line), year + 1
        return "Build" if line in apart else "DCF", *((top + along, at) if down else (top + at, along))

    def address(line, year):
        sheet, row, column = place(line, year)
        return f"{sheet}!{xl_rowcol_to_cell(row, column)}"

    with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as made:
        sheets = {name: made.add_worksheet(name) for name in ("DCF", "Build")}
        for line, formula in lines.items():
            cells = {-1: draw.choice(LABELS[line]), 0: 1000 if line == "revenue" else None}
            for year in range(0 if line in ("assets", "liabilities", "balance") else 1, firm.years + 1):
                names = {each: address(each, year) for each in lines}
                names |= {f"last_{each}": address(each, year - 1) for each in lines}
                cells[year] = "=" + formula.format(**names, tax_rate="DCF!$B$3")
            for year, content in cells.items():
                sheet, row, column = place(line, year)
                sheets[sheet].write(row, column, content)
        last = {line: address(line, firm.years) for line in lines}
        flows = f"{address('flow', 1)}:{last['flow'].partition('!')[2]}"
        metric = {1: last["ebitda"], 0: last["ebit"], -1: f"{last['ebit']}-{last['depreciation']}"}
        summary = [("WACC", firm.r), ("Terminal growth", 0.02), ("Tax rate", firm.tax), ("Debt", 300)]
        summary += [
            ("Shares", 50),
            ("EV/EBITDA multiple", 9),
            ("Exit year", "=" + metric[firm.metric_depreciation]),
        ]
        summary += [("Terminal value", "=B6*B7" if firm.by_multiple else f"={last['flow']}*(1+B2)/(B1-B2)")]
        summary += [("Enterprise value", f"=NPV(B1,{flows})+B8/(1+B1)^{firm.years}")]
        for row, cells in enumerate([*summary, ("Value per share", "=(B9-B4)/B5")]):
            sheets["DCF"].write_row(row, 0, cells)
    return file, last


def drawn(seed, **changes):
    draw = random.Random(seed)
    sound = Firm(
        draw.randint(4, 9), draw.choice([0.04, 0.07]), draw.choice([0.08, 0.11]), draw.random() < 0.4
    )
    file, last = workbook(firm := replace(sound, **changes), draw)
    model = read_model(file)
    assert (model.per_share, model.faults) == (pytest.approx(firm.per_share()), [])
    return firm, model, last


@pytest.mark.parametrize("seed", range(LAYOUTS))
def test_a_sound_model_raises_no_doubt_and_its_parts_add_up(seed):
    firm, model, last = drawn(seed, capex=[0.06, 0.038][seed % 2])  # The second is 76% of depreciation.
    assert model.doubts == []
    *parts, flow = model.flow_parts
    assert [sum(part.amount for part in parts), flow.amount] == pytest.approx([firm.flow(firm.years)] * 2)
    rows = {part.what: part for part in parts}
    sales = 1000 * (1 + firm.growth) ** firm.years
    assert (rows["Tax"].amount, rows["Capital spending"].cell) == (
        pytest.approx(-sales * 0.042),
        last["capex"],
    )
    assert re.search(r"Checked[^.]*working capital", model.checked)


# The code, the mistake, its correction, whether that is made in the perpetuity alone, and the line to blame.
PLANTED = [
    ("capex_below_depreciation", {"capex": 0.037, "by_multiple": False}, {"capex": 0.05}, True, "capex"),
    ("capex_added", {"capex_sign": 1}, {"capex_sign": -1}, False, "capex"),
    ("working_capital_sign", {"working_sign": 1}, {"working_sign": -1}, False, "change"),
    ("no_tax", {"tax": 0, "by_multiple": False}, {"tax": 0.25}, True, None),
    ("no_tax", {"tax_sign": 1, "by_multiple": False}, {"tax_sign": -1}, False, "tax"),
    (
        "exit_metric",
        {"metric_depreciation": -1, "by_multiple": True},
        {"metric_depreciation": 1},
        False,
        None,
    ),
    ("exit_metric", {"metric_depreciation": 0, "by_multiple": True}, {"metric_depreciation": 1}, False, None),
]


@pytest.mark.parametrize("seed", range(LAYOUTS))
@pytest.mark.parametrize(("code", "mistake", "correction", "for_ever", "line"), PLANTED)
def test_a_planted_doubt_is_the_only_one_and_has_its_effect(seed, code, mistake, correction, for_ever, line):
    firm, model, last = drawn(seed, **mistake)
    right = replace(firm, **correction)
    effect = (firm.per_share(right) if for_ever else right.per_share()) - firm.per_share()
    assert [(doubt.code, doubt.effect) for doubt in model.doubts] == [(code, pytest.approx(effect))]
    assert not line or model.doubts[0].cell == last[line]
