"""Small models that share their first rows, each in one style that people use."""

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
