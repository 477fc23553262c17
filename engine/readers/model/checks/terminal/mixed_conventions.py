"""Under mid-year flows, a perpetuity is mid-year too, and a sale is at the year end. The reverse is a note.

Wrong: value = NPV(r, flows)*(1+r)^0.5 + terminal/(1+r)^4
Right: value = NPV(r, flows)*(1+r)^0.5 + terminal/(1+r)^3.5
"""

from engine.display import money
from engine.readers.model.checks.terminal._shared import weight_at, years_late
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import is_mid_year
from engine.readers.model.finding.terminals import ExitValue, PerpetuityValue, TerminalValue
from engine.readers.model.spreadsheet.nodes import close

_SLACK = 0.1  # In years. A stub moves the terminal value a little against the last flow.


def check(dcf: Dcf) -> None:
    for terminal in dcf.terminals if dcf.flows and is_mid_year(dcf.flows) else []:
        late = years_late(dcf, terminal)
        if isinstance(terminal, PerpetuityValue) and late > 0.5 - _SLACK:
            words = "The flows are mid-year, but the perpetuity is discounted from the year end. At mid-year"
            _note(dcf, terminal, -0.5, words)
        elif isinstance(terminal, ExitValue) and late < _SLACK and close(dcf.flows[0].time, 0.5):
            words = "The exit value is discounted like the last mid-year flow. As a sale at the year end"
            _note(dcf, terminal, 0.5, words)


def _note(dcf: Dcf, terminal: TerminalValue, years: float, words: str) -> None:
    effect = terminal.share * terminal.amount * (weight_at(dcf, terminal.time + years) - terminal.weight)
    dcf.notes.append(f"{words} it would change the result by {money(dcf.headline_effect(effect))}.")
