"""The perpetuity grows as fast as it is discounted, or faster, and so has no value.

Wrong: g = 11%
Right: g = 2%
"""

from engine.display import percent
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import perpetuity_cell


def check(dcf: Dcf) -> None:
    if (perpetuity := dcf.perpetuity) and perpetuity.divisor <= 0:
        message = (
            f"g ({percent(perpetuity.g)}) is not below r ({percent(perpetuity.rate.number)}), so the "
            "perpetuity has no value. Lower g or raise r."
        )
        dcf.fault("g_not_below_r", perpetuity_cell(dcf, perpetuity), message)
