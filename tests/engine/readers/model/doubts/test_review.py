"""Ways of building a flow that look like mistakes and are none, and the doubts in public workbooks."""

import json
import re

import pytest

from engine import read_model

pytestmark = pytest.mark.usefixtures("in_process")
PERPETUITY = "{flow}*(1+B2)/(B1-B2)"


@pytest.fixture
def read(from_rows, saved):
    """Rows from row 4, as "Label | last year | formula", with # for the column and @ for the one before.

    The last row is the flow. Three years are made of them.
    """

    def build(text, terminal=PERPETUITY, growth=0.02, more=""):
        rows = []
        for line in text.strip().splitlines():
            label, past, cell = line.split("|")
            years = (cell.replace("#", now).replace("@", before) for before, now in ("BC", "CD", "DE"))
            rows.append("|".join([label, past, *years]))
        row = len(rows) + 3
        value = f"Enterprise value | =NPV(B1,C{row}:E{row})+B{row + 1}/(1+B1)^3"
        end = f"Terminal value | ={terminal.format(flow=f'E{row}')}\n{value}\n{more}"
        start = f"WACC | 0.1\nGrowth | {growth}\nTax rate | 0.2"
        return read_model(saved(from_rows("\n".join([start, *rows, end]))))

    return build


LOW_CAPEX = "EBIT||100\nD&A||40\nCapex||10\nFCF||=#4*(1-$B3)+#5-#6"
SOUND = {
    "a normalised perpetuity": (LOW_CAPEX, "({flow}+E6-E5)*(1+B2)/(B1-B2)"),
    "a perpetuity with no growth": (LOW_CAPEX, PERPETUITY, 0),
    "an exit multiple": (LOW_CAPEX, "8*(E4+E5)"),
    "other investment": ("NOPAT||80\nD&A||40\nCapex||10\nContent||35\nFCF||=#4+#5-#6-#7",),
    "net capital spending": ("NOPAT||80\nNet capex||10\nFCF||=#4-#5",),
    "amortised acquisitions": ("NOPAT||80\nDepreciation||9\nAmortization||30\nCapex||10\nFCF||=#4+#5+#6-#7",),
    "proceeds of disposals": ("NOPAT||80\nProceeds from sale of fixed assets||5\nFCF||=#4+#5",),
    "tax under an unknown name": ("EBIT||100\nBelasting||25\nCapex||10\nFCF||=#4-#5-#6",),
    "tax inside the profit": ("Sales||500\nTax||25\nOperating profit||=#4*0.2-#5\nCapex||9\nFCF||=#6-#7",),
    "tax beside interest": ("EBIT||100\nInterest and tax||25\nCapex||10\nFCF||=#4-#5-#6",),
    "a net operating profit": ("Sales||500\nNet operating profit||=#4*0.15\nCapex||9\nFCF||=#5-#6",),
    "spending net of disposals": ("NOPAT||80\nD&A||40\nCapex net of disposals||45\nFCF||=#4+#5-#6",),
    "capitalised costs": ("NOPAT||80\nD&A||40\nCapex||10\nCapitalised costs||35\nFCF||=#4+#5-#6-#7",),
    "a loan": ("NOPAT||80\nWorking capital loan|50|=@5*1.1\nChange||=#5-@5\nFCF||=#4+#6",),
    "a share of EBITDA": ("EBITDA||100\nConversion||0.6\nFCF||=#4*#5",),
    "a loss": ("EBIT||-10\nD&A||40\nCapex||35\nGrants||50\nFCF||=#4+#5-#6+#7",),
    "a tax shield": ("EBITDA||100\nD&A||20\nCapex||20\nFCF||=#4*(1-$B3)+#5*$B3-#6",),
    "a typed change": ("NOPAT||80\nChange in NWC||5\nFCF||=#4+#5",),
    "a rise in payables": ("NOPAT||80\nPayables|50|=@5*1.1\nChange in NWC||=#5-@5\nFCF||=#4+#6",),
    "negative payables": ("NOPAT||80\nPayables|-50|=@5*1.1\nChange in NWC||=#5-@5\nFCF||=#4-#6",),
    "liabilities less assets": (
        "NOPAT||80\nInventory|20|=@5*1.1\nPayables|50|=@6*1.1\nNWC|=B6-B5|=#6-#5\nΔNWC||=#7-@7\nFCF||=#4+#8",
    ),
    "a negative ratio": ("NOPAT||80\nSales|500|=@5*1.1\nNWC to sales||-0.1\nΔNWC||=(#5-@5)*#6\nFCF||=#4-#7",),
}


@pytest.mark.parametrize("arguments", SOUND.values(), ids=SOUND)
def test_no_doubt_is_raised_about(read, arguments):
    assert read(*arguments).doubts == []


DOUBTFUL = {
    "no capital spending": ("NOPAT||80\nD&A||40\nFCF||=#4+#5", "capex_below_depreciation", "DCF!E5"),
    "depreciation above EBITDA's tax": (
        "EBITDA||100\nD&A||40\nTax||=(#4-#5)*$B3\nCapex||10\nFCF||=#4-#6-#7",
        "capex_below_depreciation",
        "DCF!E7",
    ),
    "a ratio in the flow's formula": (
        "Sales||500\nNOPAT||80\nCapex, % of sales||0.02\nFCF||=#5+#4*#6",
        "capex_added",
        "DCF!E7",
    ),
    "a rise in sales": (
        "NOPAT||80\nSales|500|=@5*1.1\nNWC to sales||0.1\nΔNWC||=(#5-@5)*#6\nFCF||=#4+#7",
        "working_capital_sign",
        "DCF!E7",
    ),
    "balances in the flow's formula": (
        "NOPAT||80\nNet working capital|50|=@5*1.1\nFCF||=#4+#5-@5",
        "working_capital_sign",
        "DCF!E5",
    ),
    "a NOPAT that is EBIT": ("EBIT||100\nNOPAT||=#4\nCapex||10\nFCF||=#5-#6", "no_tax", "DCF!E4"),
}


@pytest.mark.parametrize(("rows", "code", "cell"), DOUBTFUL.values(), ids=DOUBTFUL)
def test_a_doubt_is_raised_about(read, rows, code, cell):
    assert [(doubt.code, doubt.cell) for doubt in read(rows).doubts] == [(code, cell)]


def test_missing_tax_is_priced_at_the_workbooks_own_rate(read):
    [doubt] = read("EBIT||100\nCapex||10\nFCF||=#4-#5").doubts
    assert doubt.effect == pytest.approx(-100 * 0.2 * 1.02 / 0.08 / 1.1**3)
    assert "the rate in DCF!B3" in doubt.message


@pytest.mark.parametrize(("multiple", "codes"), [("EV/EBITDA", ["exit_metric"]), ("EV/FCF multiple", [])])
def test_a_multiple_of_the_flow_is_doubted_only_if_it_is_one_of_ebitda(read, multiple, codes):
    model = read(LOW_CAPEX, "B10*{flow}", more=f"{multiple} | 9")
    assert [doubt.code for doubt in model.doubts] == codes


def test_a_multiple_of_sales_times_a_margin_is_one_of_ebitda(read):
    model = read("Sales||500\nFCF||=#4*0.1", "B8*E4*B9", more="EV/EBITDA | 9\nMargin | 0.2")
    assert (model.assumptions.terminal, model.doubts) == ("multiple", [])


def test_typed_flows_are_said_not_to_be_checked(read):
    model = read("FCF||100")
    assert (model.doubts, model.flow_parts) == ([], [])
    assert re.search(r"Not checked[^.]*the parts of the flows", model.checked)


# Beyond what the answers list. In each, the last year's capital spending is under two thirds of depreciation.
LOW_CAPEX_TOO = {"adobe", "paypal", "reliance_xnpv", "tesco", "three_rates"}
CODES = {
    "terminal_capex_below_depreciation": "capex_below_depreciation",
    "capex_sign": "capex_added",
    "no_tax_forever": "no_tax",
    "working_capital_sign": "working_capital_sign",
    "exit_metric": "exit_metric",
}
# Nothing is read from the first two, and the profit of the third never reaches its flow.
LEFT_OUT = {"ref_error", "empty_template", "terminal_on_sum"}


@pytest.mark.parametrize(("folder", "count"), [(".", 24), ("harder", 20)])
def test_public_workbooks_raise_the_doubts_that_they_should(real_data, folder, count):
    folder = real_data / "models" / folder
    answers = json.loads((folder / "answers.json").read_text())
    assert len(answers) == count
    found, expected = {}, {}
    for answer in answers:
        if (name := answer["file"].removesuffix(".xlsx")) in LEFT_OUT or not answer["value"]:
            continue
        kinds = {CODES.get(each["kind"]) for each in answer.get("above_the_flows", [])} - {None}
        expected[name] = kinds | ({"capex_below_depreciation"} if name in LOW_CAPEX_TOO else set())
        cell = answer["value_cell"] if folder.name == "harder" else None
        found[name] = {doubt.code for doubt in read_model(folder / answer["file"], cell).doubts}
    assert found == expected
