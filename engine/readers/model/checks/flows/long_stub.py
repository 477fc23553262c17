"""The first flow is prorated by more than a year, as when a template's old valuation date is left in.

Wrong: flow1 = ebitda1*0.5*stub; stub = YEARFRAC(DATE(2024,6,30), DATE(2026,12,31))
Right: flow1 = ebitda1*0.5*stub; stub = YEARFRAC(DATE(2025,12,31), DATE(2026,12,31))
"""

from engine.readers.model.finding.dcf import Dcf

_LONGEST_YEAR = 1.05  # A fiscal year can have 53 weeks.


def check(dcf: Dcf) -> None:
    if len(dcf.flows) < 2 or not (first := dcf.flows[0]).cell:
        return
    graph = dcf.graph
    factors = graph.factors(graph.plain(graph.node(first.cell)))
    stub = next(
        (node for node, sign in factors if sign > 0 and graph.plain(node).function == "YEARFRAC"), None
    )
    if stub and stub.number > _LONGEST_YEAR and (cell := dcf.workbook.first_cell(stub)):
        first.amount /= stub.number
        message = (
            f"The first period is {stub.number:.2f} years long, so one year's flow is counted that many "
            "times. Check the valuation date and the first year end."
        )
        dcf.fault("stub_wrong", cell, message, f"MIN(1,{dcf.book.formula(cell)})")
