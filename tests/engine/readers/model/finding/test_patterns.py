"""Small models, each in one style that people use. Expected values are worked out here, from the figures."""

import pytest
from openpyxl.worksheet.formula import ArrayFormula

from engine import evaluate, read_model
from engine.readers.choices import ChoiceNeeded
from engine.readers.model.results import NoValuation

pytestmark = pytest.mark.usefixtures("in_process")

# Rows 1 to 8. Each case adds its own from row 9.
START = """
WACC | 0.1
Growth | 0.02
Debt | 300
Cash | 50
Shares | 20
Year | 1 | 2 | 3 | 4
Free cash flow | 100 | 110 | 120 | 130
Terminal value | =E7*(1+B2)/(B1-B2)
"""
FLOWS, TERMINAL = (100, 110, 120, 130), 130 * 1.02 / 0.08


def present(flows=FLOWS, times=(1, 2, 3, 4), terminal=TERMINAL, at=4, r=0.1):
    return sum(flow / (1 + r) ** t for flow, t in zip(flows, times, strict=True)) + terminal / (1 + r) ** at


SOUND = present()
VALUE = "Enterprise value | =NPV(B1,B7:E7)+B8/(1+B1)^4\n"
PV_ROW = "PV | =B7/(1+B1)^B6 | =C7/(1+B1)^C6 | =D7/(1+B1)^D6 | =E7/(1+B1)^E6\n"


def share(value, claims=250):
    return (value - claims) / 20


# Each case: its rows, the faults, and the correct value per share, or the value where there are no shares.
CASES = {
    "rolled back": (
        "Value | =(B7+C9)/(1+B1) | =(C7+D9)/(1+B1) | =(D7+E9)/(1+B1) | =(E7+B8)/(1+B1)",
        [],
        SOUND,
    ),
    "separate arguments": ("Value | =NPV(B1,B7,C7,D7,E7+B8)", [], SOUND),
    "whole row": ("Value | =NPV(B1,7:7)+B8/(1+B1)^MAX(6:6)", [], SOUND),
    "counted years": ("Value | =NPV(B1,B7:E7)+B8/(1+B1)^COUNT(B7:E7)", [], SOUND),
    "looked up": (
        "Value | =NPV(B1,OFFSET(B7,0,0,1,4))+HLOOKUP(4,B6:E7,2,0)*(1+B2)/(B1-B2)/(1+B1)^4",
        [],
        SOUND,
    ),
    "guarded": ('Value | =IF(B1>B2,NPV(B1,B7:E7)+B8*(1/(1+B1))^4,"n/a")', [], SOUND),
    "switched": ("Value | =NPV(B1,B7:E7)+CHOOSE(1,B8,9*E7)/(1+B1)^4", [], SOUND),
    "rates in percent": (
        "r (%) | 10\ng (%) | 2\nValue | =NPV(B9/100,B7:E7)+E7*(1+B10/100)/(B9/100-B10/100)/(1+B9/100)^4",
        [],
        SOUND,
    ),
    "spread in percent": (
        "r (%) | 10\ng (%) | 2\nValue | =NPV(B9%,B7:E7)+E7*(1+B10%)/((B9-B10)/100)/(1+B9%)^4",
        [],
        SOUND,
    ),
    "typed rates": ("Value | =NPV(10%,B7:E7)+E7*1.02/(0.1-0.02)/1.1^4", [], SOUND),
    "typed spread": ("Value | =NPV(B1,B7:E7)+E7*1.02/0.08/(1+B1)^4", [], SOUND),
    "one plus r": ("1 + r | =1+B1\nValue | =B7/B9+C7/B9^2+D7/B9^3+(E7+B8)/B9^4", [], SOUND),
    "terminal multiple": ("Factor | =(1+B2)/(B1-B2)\nValue | =NPV(B1,B7:E7)+B9*E7/(1+B1)^4", [], SOUND),
    "no growth": ("Value | =NPV(B1,B7:E7)+E7/B1/(1+B1)^4", [], present(terminal=1300)),
    "shrinking": (
        "Value | =NPV(B1,B7:E7)+E7*(1-B2)/(B1+B2)/(1+B1)^4",
        [],
        present(terminal=130 * 0.98 / 0.12),
    ),
    "value driver": (
        "ROIC | 0.16\nNOPAT | 170\nValue | =NPV(B1,B7:E7)+B10*(1-B2/B9)/(B1-B2)/(1+B1)^4",
        [],
        present(terminal=170 * 0.875 / 0.08),
    ),
    "stable rate": (
        "Stable rate | 0.08\nValue | =NPV(B1,B7:E7)+E7*(1+B2)/(B9-B2)/(1+B1)^4",
        [],
        present(terminal=130 * 1.02 / 0.06),
    ),
    "last year capitalised": (
        "Value | =NPV(B1,B7:D7)+E7/(B1-B2)/(1+B1)^3",
        [],
        present(FLOWS[:3], (1, 2, 3), 130 / 0.08, 3),
    ),
    "weighted blend": (
        "Weight | 0.7\nExit multiple | 9\nValue | =NPV(B1,B7:E7)+(B9*B8+(1-B9)*B10*E7)/(1+B1)^4",
        [],
        present(terminal=0.7 * TERMINAL + 0.3 * 9 * 130),
    ),
    "mid-year uplift": (
        "Value | =(NPV(B1,B7:E7)+B8/(1+B1)^4)*SQRT(1+B1)",
        [],
        present(times=(0.5, 1.5, 2.5, 3.5), at=3.5),
    ),
    "mid-year stub": (
        "Time | 0.125 | 0.75 | 1.75 | 2.75\nValue | =SUMPRODUCT(B7:E7/(1+B1)^B9:E9)+B8/(1+B1)^3.25",
        [],
        present(times=(0.125, 0.75, 1.75, 2.75), at=3.25),
    ),
    "outlay today": ("Flow | -500 | =B7 | =C7 | =D7 | =E7+B8\nValue | =B9+NPV(B1,C9:F9)", [], SOUND - 500),
    "flows net of a tax": (
        "Net | =B7/(1+B2) | =C7/(1+B2) | =D7/(1+B2) | =E7/(1+B2)\nValue | "
        "=NPV(B1,B9:E9)+E9*(1+B2)/(B1-B2)/(1+B1)^4",
        [],
        SOUND / 1.02,
    ),
    "discounted leases": (
        VALUE + "Lease debt | =NPV(0.05,10,10,10)\nPer share | =(B9-B3-B10+B4)/B5",
        [],
        share(SOUND, 250 + present((10, 10, 10), (1, 2, 3), 0, r=0.05)),
    ),
    "margin of safety": (
        VALUE + "Per share | =(B9-B3+B4)/B5\nBuy price | =B10*(1-0.3)\n"
        "Buy price | =B10/(1+0.25)\nIn a year | =B10*(1+B1)",
        [],
        share(SOUND),
    ),
    "level with the formula": (
        "PV" + " | =$B$7:$E$7/(1+$B$1)^$B$6:$E$6" * 4 + "\nValue | =SUBTOTAL(9,B9:E9)+B8/(1+B1)^4",
        [],
        SOUND,
    ),
    "years counted from zero": (
        "Period | 0 | 1 | 2 | 3\nFlow | =B7 | =C7 | =D7 | =E7\nValue | =NPV(B1,B10:E10)+B8/(1+B1)^4",
        [],
        SOUND,
    ),
    "bridged upwards": (VALUE.replace("Enterprise", "Equity") + "Enterprise value | =B9+B3-B4", [], SOUND),
    "net cash": (VALUE + "Net debt | -80\nPer share | =(B9-B10)/B5", [], share(SOUND, -80)),
    "net debt called debt": (
        VALUE + "Borrowings | 10\nDebt | =B10-B4\nPer share | =(B9-B11)/B5",
        [],
        share(SOUND, -40),
    ),
    "chance of failure": (VALUE + "Per share | =(B9*(1-0.2)+0.2*B9/2-B3+B4)/B5", [], share(0.9 * SOUND)),
    "no labels": (VALUE + " | 300\n | 20\nHinta | 7\n | =(B9-B10)/B11", [], share(SOUND, 300)),
    "terminal value in NPV": ("Value | =NPV(B1,B7:E7,B8)", ["tv_discounted_n_plus_1"], SOUND),
    "present value in NPV": (
        "PV | =B8/(1+B1)^4\nValue | =NPV(B1,B7:D7,E7+B9)",
        ["tv_discounted_twice"],
        SOUND,
    ),
    "present values in NPV": (
        PV_ROW + "Value | =NPV(B1,B9:E9)+B8/(1+B1)^4",
        ["flows_discounted_twice"],
        SOUND,
    ),
    "flows not discounted": ("Value | =SUM(B7:E7)+B8/(1+B1)^4", ["flows_undiscounted"], SOUND),
    "terminal value for a year": ("Value | =NPV(B1,B7:E7)+NPV(B1,B8)", ["tv_wrong_period"], SOUND),
    "r plus g": ("Value | =NPV(B1,B7:E7)+E7*(1+B2)/(B1+B2)/(1+B1)^4", ["wrong_divisor"], SOUND),
    "g less r": ("Value | =NPV(B1,B7:E7)+E7*(1+B2)/(B2-B1)/(1+B1)^4", ["wrong_divisor"], SOUND),
    "lost brackets": ("Value | =NPV(B1,B7:E7)+(E7*(1+B2)/B1-B2)/(1+B1)^4", ["wrong_divisor"], SOUND),
    "grown twice": ("Value | =NPV(B1,B7:E7)+E7*(1+B2)*(1+B2)/(B1-B2)/(1+B1)^4", ["growth_step_twice"], SOUND),
    "typed growth": ("Value | =NPV(B1,B7:E7)+E7*1.04/(B1-B2)/(1+B1)^4", ["two_growth_rates"], SOUND),
    "counted twice": (
        "Value | =NPV(B1,B7:E7)+E7/(B1-B2)/(1+B1)^3",
        ["terminal_flow_counted_twice"],
        present(FLOWS[:3], (1, 2, 3), 130 / 0.08, 3),
    ),
    "one exponent": (
        "PV | =B7/(1+B1) | =C7/(1+B1) | =D7/(1+B1) | =E7/(1+B1)\nValue | =SUM(B9:E9)+B8/(1+B1)^4",
        ["wrong_period"],
        SOUND,
    ),
    "only the first flow": (
        PV_ROW.replace("=B7/(1+B1)^B6", "=B7") + "Value | =SUM(B9:E9)+B8/(1+B1)^4",
        ["first_flow_undiscounted"],
        SOUND,
    ),
    "stale rate": ("Value | =NPV(0.08,B7:E7)+B8/(1+B1)^4", ["hard_coded"], SOUND),
    "stale terminal factor": ("Factor | 0.735\nValue | =NPV(B1,B7:E7)+B8*B9", ["hard_coded"], SOUND),
    "right terminal factor": ("Factor | 0.683\nValue | =NPV(B1,B7:E7)+B8*B9", [], SOUND),
    "one factor typed over": (
        "Factor | =1/(1+B1) | 0.87 | =1/(1+B1)^3 | =1/(1+B1)^4\nValue | =SUMPRODUCT(B7:E7,B9:E9)+B8*E9",
        ["hard_coded"],
        SOUND,
    ),
    "last factor typed over": (
        "Factor | =1/(1+B1) | =1/(1+B1)^2 | =1/(1+B1)^3 | 0.72\nValue | =SUMPRODUCT(B7:E7,B9:E9)+B8*E9",
        ["hard_coded"],
        SOUND,
    ),
    "factors in formulas": (
        "PV | =B7*0.926 | =C7*0.857 | =D7*0.794 | =E7*0.735\nValue | =SUM(B9:E9)+B8/(1+B1)^4",
        ["hard_coded"],
        SOUND,
    ),
    "factors of two digits": (
        "Factor | 0.91 | 0.83 | 0.75 | 0.68\nValue | =SUMPRODUCT(B7:E7,B9:E9)+B8*E9",
        [],
        SOUND,
    ),
    "typed factors and a multiple": (
        "Factor | 0.9259 | 0.8573 | 0.7938 | 0.735\nExit multiple | 9\nValue | "
        "=SUMPRODUCT(B7:E7,B9:E9)+B10*E7*E9",
        ["hard_coded"],
        present(terminal=9 * 130),
    ),
    "flow typed over": (
        "Flow | =B7*1 | 150 | =D7*1 | =E7*1\nValue | =NPV(B1,B9:E9)+B8/(1+B1)^4",
        ["hard_coded"],
        SOUND,
    ),
    "newest year first": (
        "Flow | =E7 | =D7 | =C7 | =B7\nPV | =B9/(1+B1)^4 | =C9/(1+B1)^3 | =D9/(1+B1)^2 | =E9/(1+B1)\n"
        "Value | =SUM(C10:E10)+B8/(1+B1)^4",
        ["last_flow_omitted"],
        SOUND,
    ),
    "year 0 beside numbered years": (
        "Flow | 90 | =B7 | =C7 | =D7 | =E7\nPeriod | | 1 | 2 | 3 | 4\nValue | =NPV(B1,B9:F9)+B8/(1+B1)^4",
        ["year_zero_in_npv"],
        SOUND,
    ),
    "one more division": ("Value | =NPV(B1,B7:E7)+B8/(1+B1)^4/(1+B1)", ["tv_discounted_n_plus_1"], SOUND),
    "only minorities": (
        VALUE + "Minority interests | 10\nPer share | =(B9-B10+B4)/B5",
        ["debt_ignored"],
        share(SOUND, 260),
    ),
    "net debt added": (VALUE + "Net debt | 250\nPer share | =(B9+B10)/B5", ["debt_added"], share(SOUND)),
    "both signs": (VALUE + "Per share | =(B9+B3-B4)/B5", ["debt_added", "cash_subtracted"], share(SOUND)),
    "worked net debt added": (
        VALUE + "Less: net debt | =B3-B4\nPer share | =(B9+B10)/B5",
        ["debt_added"],
        share(SOUND),
    ),
    "net debt added, its cash unnamed": (
        VALUE + "Kassa | 70\nND | =B3-B10\nPer share | =(B9+B11)/B5",
        ["debt_added"],
        share(SOUND, 230),
    ),
    "net cash subtracted": (
        VALUE + "Net cash | 80\nPer share | =(B9-B10)/B5",
        ["cash_subtracted"],
        share(SOUND, -80),
    ),
    "net debt left unused": (VALUE + "Net debt | =B3-B4\nPer share | =B9/B5", ["debt_ignored"], share(SOUND)),
    "net debt of repeated cells left unused": (
        VALUE + "Debt | =B3\nCash | =B4\nNet debt | =B10-B11\nPer share | =B9/B5",
        ["debt_ignored"],
        share(SOUND),
    ),
    "cash in short": (VALUE + "C&CE | 50\nPer share | =(B9-B3-B10)/B5", ["cash_subtracted"], share(SOUND)),
    "last flow omitted, growth added on": (
        "Value | =NPV(B1,B7:D7)+(E7+E7*B2)/(B1-B2)/(1+B1)^4",
        ["last_flow_omitted"],
        SOUND,
    ),
    "equity left unused": (VALUE + "Equity | =B9-B3+B4\nPer share | =B9/B5", ["debt_ignored"], share(SOUND)),
    "bridged per share": (
        VALUE + "EV per share | =B9/B5\nNet debt per share | =(B3-B4)/B5\nValue per share | =B10-B11",
        [],
        share(SOUND),
    ),
    "each item per share": (VALUE + "Per share | =B9/B5-B3/B5+B4/B5", [], share(SOUND)),
    "debt per share added": (VALUE + "Per share | =B9/B5+B3/B5+B4/B5", ["debt_added"], share(SOUND)),
    "terminal value compounded": ("Value | =NPV(B1,B7:E7)+B8*(1+B1)^4", ["tv_wrong_period"], SOUND),
    "terminal value on year 1, in the same formula": (
        "Value | =NPV(B1,B7:E7)+B7*(1+B2)/(B1-B2)/(1+B1)^4",
        ["tv_on_wrong_year"],
        SOUND,
    ),
    "terminal value on year 3, not grown": (
        "TV | =D7/(B1-B2)\nValue | =NPV(B1,B7:E7)+B9/(1+B1)^4",
        ["tv_on_wrong_year", "no_growth_step"],
        SOUND,
    ),
    "terminal value on the NPV, in the same formula": (
        "PV | =NPV(B1,B7:E7)\nValue | =B9+B9*(1+B2)/(B1-B2)/(1+B1)^4",
        ["tv_on_sum_of_pvs"],
        SOUND,
    ),
    "range with no SUM": (PV_ROW + "PV | =B8/(1+B1)^4\nValue | | | | =B10+B9:E9", ["flows_omitted"], SOUND),
    "two years short": ("Value | =NPV(B1,B7:C7)+B8/(1+B1)^4", ["flows_omitted"], SOUND),
    "short SUMPRODUCT": (
        "Factor"
        + "".join(f" | =1/(1+B1)^{at}6" for at in "BCDE")
        + "\nValue | =SUMPRODUCT(C7:E7,C9:E9)+B8*E9",
        ["flows_omitted"],
        SOUND,
    ),
    "periods that count the past": (
        "Heading | 2025A | 2026E | 2027E | 2028E | 2029E\nFlow | 90 | =B7 | =C7 | =D7 | =E7\n"
        "Period | 1 | =B11+1 | =C11+1 | =D11+1 | =E11+1\nValue | "
        "=SUMPRODUCT(C10:F10/(1+B1)^C11:F11)+B8/(1+B1)^F11",
        ["wrong_period"],
        SOUND,
    ),
    "exit value and its present value": (
        "Exit multiple | 9\nTerminal value | =B9*E7\nPV | =B10/(1+B1)^4\nValue | =NPV(B1,B7:E7)+SUM(B10:B11)",
        ["tv_undiscounted"],
        present(terminal=9 * 130),
    ),
    "lost brackets, not grown": (
        "TV | =E7/B1-B2\nValue | =NPV(B1,B7:E7)+B9/(1+B1)^4",
        ["wrong_divisor", "no_growth_step"],
        SOUND,
    ),
    "no bridge": (VALUE + "Per share | =B9/B5", ["debt_ignored"], share(SOUND)),
}
GORDON = "Cost of equity | 0.1\nGrowth | 0.02\n"
ALONE = {
    "next dividend": (GORDON + "Next dividend | 2\nValue | =B3/(B1-B2)", [], 25),
    "last dividend": (GORDON + "Last dividend | 2\nValue | =B3*(1+B2)/(B1-B2)", [], 25.5),
    "growth of zero": (GORDON.replace("0.02", "0") + "Dividend | 2\nValue | =B3*(1+B2)/(B1-B2)", [], 20),
    "not grown": (GORDON + "D0 | 2\nValue | =B3/(B1-B2)", ["no_growth_step"], 25.5),
    "two stages": (
        GORDON
        + "Dividend | 1 | 1.2 | 1.4\nPrice in year 3 | =D3*(1+B2)/(B1-B2)\nValue | =NPV(B1,B3,C3,D3+B4)",
        [],
        present((1, 1.2, 1.4), (1, 2, 3), 1.4 * 1.02 / 0.08, 3),
    ),
    "typed factors under a WACC block": (
        "Cost of equity | 0.12\nWACC | =0.75*B1+0.25*0.04\nExit multiple | 9\nFCF | 100 | 110 | 120 | 130\n"
        "Factor | 0.885 | 0.7831 | 0.6931 | 0.6133\nValue | =SUMPRODUCT(B4:E4,B5:E5)+B3*E4*E5",
        ["hard_coded"],
        present(terminal=9 * 130),
    ),
    "flows to equity": (
        GORDON + "Debt | 300\nShares | 20\nFCFE | 100 | 110 | 120 | 130\n"
        "Per share | =(NPV(B1,B5:E5)+E5*(1+B2)/(B1-B2)/(1+B1)^4)/B4",
        [],
        share(SOUND, 0),
    ),
    "a century and a half": (
        GORDON
        + "Shares | 20\nNet income | 100 | "
        + " | ".join(["=OFFSET(A4,0,COLUMN()-2)*0.99"] * 149)
        + "\n"
        "Per share | =NPV(B1,4:4)/B3",
        [],
        sum(100 * 0.99**n / 1.1 ** (n + 1) for n in range(150)) / 20,
    ),
}
UNSURE = {
    "lost brackets, not discounted": "TV | =E7*(1+B2)/B1-B2\nEnterprise value | =NPV(B1,B7:E7)+B9",
    "g for 1 + g": "Value | =NPV(B1,B7:E7)+E7*B2/(B1-B2)/(1+B1)^4",
    "never added": "PV of flows | =NPV(B1,B7:E7)\nPV of terminal value | =B8/(1+B1)^4",
    "typed present value": "PV of terminal value | 1132\nEnterprise value | =NPV(B1,B7:E7)+B9",
    "typed sum of flows": "PV of flows | 360\nEnterprise value | =B9+B8/(1+B1)^4",
    "pasted formula": "PV" + " | =B7/(1+B1)" * 4 + "\nValue | =SUM(B9:E9)+B8/(1+B1)^4",
    "unknown function": "A | =NPV(B1,B7:E7)\nB | =B8/(1+B1)^4\nEnterprise value | =SUMSQ(SQRT(B9+B10))",
    "two terminal values": "Exit multiple | 9\nValue | =NPV(B1,B7:E7)+(B8+B9*E7)/(1+B1)^4",
    "three cases": "\n".join(
        f"r | {r}\nValue | =NPV(B{row},B7:E7)+E7*(1+B2)/(B{row}-B2)/(1+B{row})^4"
        for row, r in ((9, 0.08), (11, 0.09), (13, 0.11))
    ),
}
OTHER = {
    "circular": "Equity | =B10-B3\nEnterprise value | =NPV(B11,B7:E7)+B8/(1+B11)^4\nr | =0.1+0*B9",
    "long chain": "Sum | =NPV(B1,B7:E7)\n"
    + "".join(f"Sum | =B{row}+0.001\n" for row in range(9, 389))
    + "Value | =B389+B8/(1+B1)^4",
    "whole columns": "Value | =SUMPRODUCT(H:H,I:I)+NPV(B1,B7:E7)+B8/(1+B1)^4+SUM(J:J)",
    "scenarios": "".join(
        f"{name} case | {r}\nValue | =NPV(B{row},B7:E7)+E7*(1+B2)/(B{row}-B2)/(1+B{row})^4\n"
        for name, row, r in (("Bear", 9, 0.12), ("Base", 11, 0.1), ("Bull", 13, 0.08))
    ),
    "mid-year, perpetuity at the year end": "Value | =NPV(B1,B7:E7)*(1+B1)^0.5+B8/(1+B1)^4",
    "rounded factors": "Factor"
    + "".join(f" | =ROUND(1/(1+B1)^{n},2)" for n in range(1, 5))
    + "\nValue | =SUMPRODUCT(B7:E7,B9:E9)+B8*E9",
    "net debt as a step": VALUE + "Less: net debt | 250\nPer share | =(B9+B10)/B5",
    "normalised": "Value | =NPV(B1,B7:E7)+30/(B1-B2)/(1+B1)^4",
    "array": "PV\nValue | =SUM(B9:E9)+B8/(1+B1)^4",
}
NO_VALUATION = {
    "break-even": "Price | 0.5\nCost | 0.3\nFixed costs | 1000\nUnits | =B3/(B1-B2)",
    "without tax": "VAT | 0.2\nGross | 120 | 240 | 360\nNet | =B2/(1+B1) | =C2/(1+B1) | "
    "=D2/(1+B1)\nTotal | =SUM(B3:D3)",
    "bond": "Yield | 0.05\nCoupon | 4 | 4 | 4 | 104\nPrice | =NPV(B1,B2:E2)",
}


@pytest.fixture(scope="module")
def files(recalculated, from_rows):
    texts = {name: START + rows for name, (rows, _, _) in CASES.items()}
    texts |= {name: START + rows for name, rows in (UNSURE | OTHER).items()}
    texts |= {name: rows for name, (rows, _, _) in ALONE.items()} | NO_VALUATION
    books = {name: from_rows(text) for name, text in texts.items()}
    books["array"].active["B9"] = ArrayFormula("B9:E9", "=B7:E7/(1+B1)^B6:E6")
    books["circular"].calculation.iterate = True
    return recalculated(books)


@pytest.mark.parametrize("name", CASES | ALONE)
def test_a_pattern_is_read(files, name):
    _, faults, right = (CASES | ALONE)[name]
    model = read_model(files[name])
    assert [fault.code for fault in model.faults] == faults
    result = evaluate(model.assumptions)
    figure = result.value if model.per_share is None else result.per_share
    assert figure == pytest.approx(right, rel=2e-4)
    if name != "factors of two digits":
        assert model.headline + sum(fault.effect for fault in model.faults) == pytest.approx(right, rel=2e-4)


def test_each_proposed_formula_corrects_its_pattern(files, recalculated, from_rows, type_in):
    books = {}
    for name, (rows, faults, _) in CASES.items():
        found = read_model(files[name]).faults if faults else []
        if found:
            books[name] = from_rows(START + rows)
            for fault in found:
                type_in(books[name], fault)
    corrected = {name: read_model(path) for name, path in recalculated(books).items()}
    assert {name: (model.headline, model.faults) for name, model in corrected.items()} == {
        name: (pytest.approx(CASES[name][2], rel=2e-4), []) for name in books
    }


@pytest.mark.parametrize("name", UNSURE)
def test_what_is_unsure_is_not_guessed(files, name):
    with pytest.raises((ChoiceNeeded, NoValuation)):
        read_model(files[name])


@pytest.mark.parametrize("name", NO_VALUATION)
def test_other_arithmetic_is_no_valuation(files, name):
    with pytest.raises((ChoiceNeeded, NoValuation)):
        read_model(files[name])


@pytest.mark.parametrize("name", ["circular", "whole columns", "scenarios", "array"])
def test_awkward_workbooks_give_their_value(files, name):
    model = read_model(files[name])
    assert (model.value, evaluate(model.assumptions).value) == pytest.approx((SOUND, SOUND), rel=1e-4)
    assert not model.faults


def test_a_chain_too_long_to_follow_is_named(files):
    with pytest.raises((ChoiceNeeded, NoValuation), match="too long"):
        read_model(files["long chain"])


def test_a_convention_is_a_note_with_its_effect(files):
    model = read_model(files["mid-year, perpetuity at the year end"])
    effect = TERMINAL / 1.1**3.5 - TERMINAL / 1.1**4
    assert not model.faults
    assert f"{effect:.2f}" in model.notes[0]
    assert evaluate(model.assumptions).value == pytest.approx(model.value)


@pytest.mark.parametrize(
    ("name", "words"),
    [("net debt as a step", "25.00."), ("normalised", "starts from 30.00, far from the last flow of 130.00")],
)
def test_what_may_be_a_slip_is_a_note(files, name, words):
    model = read_model(files[name])
    assert not model.faults
    assert any(words in note for note in model.notes)


def test_coarse_rounding_is_a_note(files):
    model = read_model(files["rounded factors"])
    assert model.value == pytest.approx(91 + 110 * 0.83 + 90 + (130 + TERMINAL) * 0.68)
    assert not model.faults
    assert f"Unrounded, it is {SOUND:,.2f}" in model.notes[0]


def test_the_user_picks_among_equals(files):
    with pytest.raises(ChoiceNeeded) as asked:
        read_model(files["three cases"])
    [choice] = asked.value.choices
    assert (choice.option, list(choice.values)) == ("cell", ["DCF!B10", "DCF!B12", "DCF!B14"])
    for cell in ("DCF!B12", "B12", "='DCF'!$B$12"):
        model = read_model(files["three cases"], cell=cell)
        assert model.value == pytest.approx(present(terminal=130 * 1.02 / 0.07, r=0.09))
        assert model.choices[0].selected == "DCF!B12"
    with pytest.raises(ChoiceNeeded, match="B5 cannot be read, because it holds no discounted value"):
        read_model(files["three cases"], cell="B5")
