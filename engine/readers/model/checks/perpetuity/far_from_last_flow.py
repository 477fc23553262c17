"""The perpetuity starts far from the last flow, and no other check can say why.

Wrong: terminal = flow4*g/(r-g)
Right: terminal = flow4*(1+g)/(r-g)

A terminal flow may be normalised, so a moderate leap is a note. After a larger one the user is asked.
"""

from engine.display import money
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import perpetuity_cell

_LEAP = 3  # Normalising seldom moves a flow by this factor,
_IMPLAUSIBLE_LEAP = 10  # and hardly ever takes it this far beyond every year of the forecast.


def check(dcf: Dcf) -> None:
    perpetuity, last = dcf.perpetuity, dcf.flows[-1].amount if dcf.flows else 0
    if not perpetuity or not (last > 0 and perpetuity.next_flow >= 0):
        return
    if 1 / _LEAP < perpetuity.next_flow / last < _LEAP:
        return
    sizes = [abs(flow.amount) for flow in dcf.flows[1:] or dcf.flows]  # The first may be a stub's.
    is_plausible = min(sizes) / _IMPLAUSIBLE_LEAP < perpetuity.next_flow < max(sizes) * _IMPLAUSIBLE_LEAP
    (dcf.notes if is_plausible else dcf.warnings).append(
        f"The perpetuity in {dcf.book.address(perpetuity_cell(dcf, perpetuity))} starts from "
        f"{money(perpetuity.next_flow)}, far from the last flow of {money(last)}. Check its brackets and "
        "the cells that it reads."
    )
