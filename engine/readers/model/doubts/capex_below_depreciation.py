"""A growing perpetuity rests on capital spending far below depreciation.

Wrong   =(NOPAT + 120 - 40) * (1 + g) / (r - g)     the assets shrink for ever, while the firm grows
Right   =(NOPAT + 120 - 120) * (1 + g) / (r - g)    or more spending than that
"""

from engine.display import money
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.doubts.split_valuation import SplitValuation
from engine.readers.model.doubts.vocabulary import Role

_CODE = "capex_below_depreciation"
_LEAST_RATIO = 0.75  # Amortisation of acquisitions, which needs no replacing, can explain a smaller gap.
_LEAST_SHARE_OF_FLOW = 0.1  # Where only their difference is known, this stands in for the ratio.
_WHY = "A firm cannot grow for ever while its assets shrink. The effect is that of making them equal."


def check(valuation: SplitValuation) -> Doubt | None:
    perpetuity, parts = valuation.dcf.perpetuity, valuation.for_ever
    if not perpetuity or perpetuity.g <= 0 or parts.of(Role.REINVESTMENT):
        return None
    if parts.of(Role.NET_CAPEX):
        return _check_difference(valuation)
    depreciation, spending = valuation.depreciation(parts), -parts.sum(Role.CAPEX)
    if not depreciation or spending < 0 or (not spending and parts.unidentified_outflow):
        return None
    if spending + parts.unidentified_outflow >= _LEAST_RATIO * depreciation.amount:
        return None
    if spending:
        ratio = (
            f"{spending / depreciation.amount:.0%}" if spending > depreciation.amount / 100 else "under 1%"
        )
        message = f"The perpetuity rests on capital spending that is {ratio} of depreciation. {_WHY}"
    else:
        message = f"The perpetuity adds depreciation back, and deducts no capital spending. {_WHY}"
    cell = (*parts.of(Role.CAPEX), depreciation)[0].cell
    return valuation.doubt(_CODE, cell, message, valuation.for_ever_value(spending - depreciation.amount))


def _check_difference(valuation: SplitValuation) -> Doubt | None:
    parts = valuation.for_ever
    net = parts.of(Role.NET_CAPEX)[0]
    gap = parts.sum(Role.NET_CAPEX, Role.CAPEX)
    if parts.of(Role.DEPRECIATION) or gap - parts.unidentified_outflow <= _LEAST_SHARE_OF_FLOW * abs(
        parts.total
    ):
        return None
    shortfall = money(abs(net.node.number))
    message = f"The perpetuity rests on capital spending that is {shortfall} below depreciation. {_WHY}"
    return valuation.doubt(_CODE, net.cell, message, valuation.for_ever_value(-gap))
