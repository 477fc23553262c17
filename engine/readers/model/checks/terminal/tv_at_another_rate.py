"""The terminal value is discounted at a typed rate that is not r.

Wrong: value = NPV(r, flows) + terminal/1.08^4
Right: value = NPV(r, flows) + terminal/(1+r)^4

A rate of its own, in a cell, may be meant. That is kept, with a note.
"""

from engine.display import money, percent
from engine.readers.model.checks.flows._shared import disagrees
from engine.readers.model.checks.terminal._shared import main_discount, rediscounted, weight_at
from engine.readers.model.finding.dcf import ROUNDING, Dcf
from engine.readers.model.finding.terminals import PerpetuityValue, TerminalValue
from engine.readers.model.spreadsheet.nodes import close


def check(dcf: Dcf) -> None:
    for terminal in dcf.terminals if dcf.flows else []:
        was, right = terminal.weight, weight_at(dcf, terminal.time)
        if close(was, right, 1e-7) or not terminal.term.discounts:
            continue
        discount, terminal.weight = main_discount(terminal), right
        if not discount.typed_in and not dcf.graph.is_literal(discount.rate):
            _keep_present_value(dcf, terminal, was)
        elif disagrees(was, right):
            cell, fix = rediscounted(dcf, terminal, 0)
            message = (
                f"The terminal value is discounted at a typed {percent(discount.rate.number)}, not at r."
            )
            dcf.fault("hard_coded", cell, message, fix)
        else:
            dcf.notes.append("The terminal value's discounting is typed, and will not follow a change of r.")
            dcf.accept()


def _keep_present_value(dcf: Dcf, terminal: TerminalValue, own_weight: float) -> None:
    effect = dcf.headline_effect(terminal.share * terminal.amount * (terminal.weight - own_weight))
    if isinstance(terminal, PerpetuityValue):
        terminal.scaled = own_weight / terminal.weight  # Later checks compare its flow with the last one.
    else:
        terminal.multiply(own_weight / terminal.weight)
    if not close(own_weight, terminal.weight, ROUNDING):
        dcf.notes.append(
            "The terminal value is not discounted at the rates of the forecast years, so its amount is "
            f"scaled to give the same present value. At those rates "
            f"the result would change by {money(effect)}."
        )
