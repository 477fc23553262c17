"""Years pass with no flow, and no other check can say why. The user is asked.

Wrong: period1 = 4; pv* = flow*/(1+r)^period*
Right: period1 = 1; pv* = flow*/(1+r)^period*
"""

from itertools import pairwise, takewhile

from engine.display import exact
from engine.readers.model.finding import labels
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import LEAP_DAYS
from engine.readers.model.spreadsheet.nodes import close

_LONGEST_GAP = 2 - LEAP_DAYS  # A flow this long after the one before, or after today, has skipped a year.


def check(dcf: Dcf) -> None:
    if not dcf.flows or dcf.has_fault("stub_wrong") or labels.OF_A_SHARE.search(dcf.flow_words):
        return  # A company may pay no dividend for years.
    empty = len(list(takewhile(lambda flow: not flow.amount, dcf.flows[:-1])))
    first = dcf.flows[empty]
    skips_first_mid_year = close(first.time, 1.5) and not dcf.valuation_day
    if first.time > _LONGEST_GAP or skips_first_mid_year:
        where = f", in {dcf.book.address(first.cell)}," if first.cell else ""
        dcf.warnings.append(
            f"The first flow{where} is discounted for {exact(round(first.time, 2))} years, and nothing is "
            "counted before it. Check the periods, and that the total takes in every forecast year."
        )
    elif gaps := [(one, two) for one, two in pairwise(dcf.flows) if two.time - one.time > _LONGEST_GAP]:
        years = " and ".join(exact(round(flow.time, 2)) for flow in gaps[0])
        dcf.warnings.append(
            f"No flow is counted between years {years}. Check the periods, and that the total takes in every "
            "forecast year."
        )
