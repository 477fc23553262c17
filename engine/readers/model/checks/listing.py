"""Every check, in the order in which they run. To add one, write its module and list it here."""

from typing import Protocol

from engine.readers.model.checks.bridge import debt_ignored, reversed_net_debt, wrong_sign
from engine.readers.model.checks.flows import (
    first_flow_undiscounted,
    flows_discounted_twice,
    long_stub,
    shared_period,
    typed_discounting,
    typed_flow,
    whole_year_in_stub,
    year_zero_in_npv,
)
from engine.readers.model.checks.perpetuity import (
    far_from_last_flow,
    g_not_below_r,
    growth_step_twice,
    no_growth_step,
    two_growth_rates,
    wrong_divisor,
)
from engine.readers.model.checks.terminal import (
    last_flow_omitted,
    mixed_conventions,
    terminal_flow_counted_twice,
    tv_at_another_rate,
    tv_discounted_twice,
    tv_undiscounted,
    tv_wrong_period,
)
from engine.readers.model.finding.dcf import Dcf


class Check(Protocol):
    """A module that knows one kind of mistake. Its docstring opens with a wrong formula and the right one."""

    def check(self, dcf: Dcf) -> None:
        """Where the mistake is there, correct the valuation's figures and then call `dcf.fault`.

        What may be meant goes to `dcf.notes` instead, and is left as it is.
        """


# Each check relies on the corrections of those before it.
_OF_FLOWS: tuple[Check, ...] = (
    typed_discounting,
    typed_flow,
    flows_discounted_twice,
    year_zero_in_npv,
    first_flow_undiscounted,
    shared_period,
    long_stub,
    whole_year_in_stub,
)
_OF_TERMINAL_VALUE: tuple[Check, ...] = (
    tv_undiscounted,
    tv_discounted_twice,
    last_flow_omitted,
    terminal_flow_counted_twice,
    tv_wrong_period,
    tv_at_another_rate,
    mixed_conventions,
)
_OF_PERPETUITY: tuple[Check, ...] = (
    wrong_divisor,
    no_growth_step,
    two_growth_rates,
    growth_step_twice,
    far_from_last_flow,
    g_not_below_r,
)
_OF_BRIDGE: tuple[Check, ...] = (reversed_net_debt, wrong_sign, debt_ignored)
CHECKS = (*_OF_FLOWS, *_OF_TERMINAL_VALUE, *_OF_PERPETUITY, *_OF_BRIDGE)
