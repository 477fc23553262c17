"""Every check, in the order in which they run. To add one, write its module and list it here."""

from typing import Protocol

from engine.readers.model.checks.bridge import debt_ignored, reversed_net_debt, wrong_link, wrong_sign
from engine.readers.model.checks.flows import (
    first_flow_undiscounted,
    flows_discounted_twice,
    flows_omitted,
    long_stub,
    npv_starts_late,
    period_after_stub,
    shared_period,
    typed_discounting,
    typed_flow,
    whole_year_in_stub,
    wrong_base_year,
    year_zero_in_npv,
    years_without_flows,
)
from engine.readers.model.checks.perpetuity import (
    far_from_last_flow,
    g_not_below_r,
    growth_step_twice,
    missing_brackets,
    no_growth_step,
    two_growth_rates,
    wrong_divisor,
)
from engine.readers.model.checks.terminal import (
    last_flow_omitted,
    mixed_conventions,
    negative_terminal_value,
    terminal_flow_counted_twice,
    tv_added_twice,
    tv_at_another_rate,
    tv_discounted_twice,
    tv_omitted,
    tv_on_sum,
    tv_on_wrong_year,
    tv_undiscounted,
    tv_wrong_period,
)
from engine.readers.model.finding.dcf import Dcf


class Check(Protocol):
    """A module that knows one kind of mistake. Its docstring opens with a wrong formula and the right one."""

    def check(self, dcf: Dcf) -> None:
        """Where the mistake is there, correct the valuation's figures and then call `dcf.fault`.

        What may be meant goes to `dcf.notes` instead. What no author means, but cannot be corrected,
        goes to `dcf.warnings`, and then the user is asked.
        """


# Each check relies on the corrections of those before it.
_OF_STRAY_AMOUNTS: tuple[Check, ...] = (missing_brackets, tv_added_twice)
_OF_FLOWS: tuple[Check, ...] = (
    typed_discounting,
    typed_flow,
    flows_discounted_twice,
    year_zero_in_npv,
    first_flow_undiscounted,
    shared_period,
    period_after_stub,
    long_stub,
    whole_year_in_stub,
    flows_omitted,
    npv_starts_late,
    wrong_base_year,
    years_without_flows,
)
_OF_TERMINAL_VALUE: tuple[Check, ...] = (
    tv_omitted,
    tv_undiscounted,
    tv_discounted_twice,
    last_flow_omitted,
    terminal_flow_counted_twice,
    tv_wrong_period,
    tv_on_sum,
    tv_on_wrong_year,
    tv_at_another_rate,
    negative_terminal_value,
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
_OF_BRIDGE: tuple[Check, ...] = (wrong_link, reversed_net_debt, wrong_sign, debt_ignored)
CHECKS = (*_OF_STRAY_AMOUNTS, *_OF_FLOWS, *_OF_TERMINAL_VALUE, *_OF_PERPETUITY, *_OF_BRIDGE)
