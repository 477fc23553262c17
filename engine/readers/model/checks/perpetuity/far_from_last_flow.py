"""The perpetuity starts far from the last flow. It may be normalised, so this is only a note.

Wrong: terminal = flow4*g/(r-g)
Right: terminal = flow4*(1+g)/(r-g)
"""

from engine.display import money
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import perpetuity_cell

_LEAP = 3  # Normalising seldom moves a flow by this factor.


def check(dcf: Dcf) -> None:
    perpetuity, last = dcf.perpetuity, dcf.flows[-1].amount if dcf.flows else 0
    if perpetuity and last > 0 and not 1 / _LEAP < perpetuity.next_flow / last < _LEAP:
        dcf.notes.append(
            f"The perpetuity in {dcf.book.address(perpetuity_cell(dcf, perpetuity))} starts from "
            f"{money(perpetuity.next_flow)}, far from the last flow of {money(last)}. Check its brackets and "
            "the cells that it reads."
        )
