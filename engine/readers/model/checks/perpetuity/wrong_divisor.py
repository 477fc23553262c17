"""The perpetuity divides by r + g, or by g - r.

Wrong: terminal = flow4*(1+g)/(r+g)
Right: terminal = flow4*(1+g)/(r-g)
"""

from engine.readers.model.checks.perpetuity._shared import correct_divisor
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import growth_steps, perpetuity_cell
from engine.readers.model.spreadsheet.nodes import close


def check(dcf: Dcf) -> None:
    if not (perpetuity := dcf.perpetuity):
        return
    growth, spread = perpetuity.growth, perpetuity.spread
    grows = any(close(step.rate.number, growth.number) for step in growth_steps(dcf, perpetuity))
    if spread.sign > 0 and growth.number and grows:
        message = "The perpetuity divides by r + g instead of r − g."
    elif spread.first is not perpetuity.rate and spread.sign < 0 and perpetuity.next_flow > 0:
        message = "The perpetuity divides by g − r instead of r − g."
    else:
        return
    fix = correct_divisor(dcf, perpetuity, growth)
    dcf.fault("wrong_divisor", perpetuity_cell(dcf, perpetuity), message, fix)
