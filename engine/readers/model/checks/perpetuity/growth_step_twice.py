"""The last flow is grown twice, usually once in a terminal year's column and again in the perpetuity.

Wrong: terminal = flow4*(1+g)*(1+g)/(r-g)
Right: terminal = flow4*(1+g)/(r-g)
"""

from engine.readers.model.checks.perpetuity._shared import is_last_flow_times, written_steps
from engine.readers.model.finding.dcf import Dcf


def check(dcf: Dcf) -> None:
    perpetuity = dcf.perpetuity
    if not perpetuity or is_last_flow_times(dcf, perpetuity, 1 + perpetuity.g):
        return
    if is_last_flow_times(dcf, perpetuity, (1 + perpetuity.g) ** 2) and (
        steps := written_steps(dcf, perpetuity)
    ):
        perpetuity.next_flow /= 1 + perpetuity.g
        node, _, cell = steps[0]
        message = "The last flow is grown twice: the perpetuity starts from the flow of year N + 2."
        dcf.fault("growth_step_twice", cell, message, dcf.rewritten(cell, {node: None}))
