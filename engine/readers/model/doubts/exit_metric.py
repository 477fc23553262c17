"""An EBITDA multiple is applied to something else, or to an EBITDA that is built with the wrong sign.

Wrong   =multiple * EBIT                    or =multiple * (EBIT - depreciation)
Right   =multiple * (EBIT + depreciation)
"""

import math
import re

from engine.display import money
from engine.readers.model.doubts.parts import Parts, Splitter
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.doubts.split_valuation import SplitValuation
from engine.readers.model.doubts.vocabulary import EBITDA, FLOW, Role, role_of
from engine.readers.model.finding.terminals import ExitValue
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import close

_CODE = "exit_metric"
_OTHER_MULTIPLE = re.compile(r"\bebita?\b|revenue|sales|\bp ?/ ?e\b|fcf|cash ?flow|nopat", re.IGNORECASE)
_NAMES = {Role.REVENUE: "revenue", Role.AFTER_TAX: "profit after tax", Role.EBIT: "operating profit"}
_GROWN = 0.15  # The formula may grow the metric by a year. Any larger factor, such as a margin, changes it.
_SAME = 0.005  # An amount this close to EBITDA is EBITDA, whatever its label.


def ebitda_exit(valuation: SplitValuation) -> ExitValue | None:
    """The exit value, if the label of its multiple, or else of its metric, says that it is of EBITDA."""
    for sale in valuation.dcf.terminals:
        if not isinstance(sale, ExitValue) or not sale.multiple or not sale.metric.number:
            continue
        if close(sale.amount, sale.multiple.number * sale.metric.number, _GROWN):
            of_multiple, of_metric = (
                " ".join(map(valuation.roles.label, valuation.graph.cells(node)))
                for node in (sale.multiple, sale.metric)
            )
            if EBITDA.search(f"{of_multiple} {of_metric}") and not _OTHER_MULTIPLE.search(of_multiple):
                return sale
    return None


def check(valuation: SplitValuation) -> Doubt | None:
    sale = ebitda_exit(valuation)
    return (_check_sign(valuation, sale) or _check_what(valuation, sale)) if sale else None


def _check_sign(valuation: SplitValuation, sale: ExitValue) -> Doubt | None:
    cell = next(reversed(valuation.graph.cells(sale.metric)), _holder(valuation, sale))
    parts = Splitter(valuation.roles).split([(valuation.graph.plain(sale.metric), 1)], cell)
    deducted = -parts.sum(Role.DEPRECIATION)
    if deducted <= 0 or not parts.of(Role.EBIT, Role.PRE_TAX, Role.AFTER_TAX) or parts.of(Role.EBITDA):
        return None
    right = sale.metric.number + 2 * deducted
    message = (
        f"The EBITDA of the exit multiple deducts depreciation from profit instead of adding it back. "
        f"It is {money(sale.metric.number)}, and should be {money(right)}."
    )
    return valuation.doubt(_CODE, cell, message, _value_change(sale, right))


def _check_what(valuation: SplitValuation, sale: ExitValue) -> Doubt | None:
    cells, ebitda = valuation.graph.cells(sale.metric), _ebitda(valuation.last)
    if not cells or close(ebitda, sale.metric.number, _SAME):
        return None
    if not (name := _other_metric(valuation, sale)):
        return None
    message = f"The exit multiple is one of EBITDA, but is applied to {name}, {money(sale.metric.number)}."
    if math.isfinite(ebitda):
        message += f" The last year's EBITDA is {money(ebitda)}."
    return valuation.doubt(_CODE, cells[0], message, _value_change(sale, ebitda))


def _other_metric(valuation: SplitValuation, sale: ExitValue) -> str:
    """What the metric is, if it is known not to be EBITDA. The cell that works it out knows best."""
    labels = map(valuation.roles.label, reversed(valuation.graph.cells(sale.metric)))
    label = next(filter(_names_a_metric, labels), "")
    role, last = role_of(label), valuation.last
    if EBITDA.search(label):
        return ""
    if role is Role.EBIT:
        # Some statements call EBITDA operating profit. The flow shows whether this one does.
        adds_depreciation = close(last.sum(Role.EBIT), sale.metric.number) and last.sum(Role.DEPRECIATION) > 0
        return _NAMES[role] if adds_depreciation or last.of(Role.EBITDA) else ""
    return "a cash flow" if FLOW.search(label) else _NAMES.get(role or Role.UNKNOWN, "")


def _names_a_metric(label: str) -> bool:
    return bool(FLOW.search(label)) or role_of(label) in (*_NAMES, Role.EBITDA)


def _ebitda(parts: Parts) -> float:
    """As the flow's own parts give it, or NaN."""
    if parts.of(Role.EBITDA):
        return parts.sum(Role.EBITDA)
    if parts.of(Role.EBIT) and parts.sum(Role.DEPRECIATION) > 0:
        return parts.sum(Role.EBIT, Role.DEPRECIATION)
    return math.nan


def _holder(valuation: SplitValuation, sale: ExitValue) -> Cell:
    return next(reversed(sale.term.cells), valuation.dcf.home)


def _value_change(sale: ExitValue, metric: float) -> float:
    return sale.share * sale.weight * sale.amount * (metric / sale.metric.number - 1)
