"""The terminal value is negative. Nobody pays to sell a company, and nobody runs one at a loss for ever.

Wrong: terminal = multiple*ebitda4; multiple = -8
Right: terminal = multiple*ebitda4; multiple = 8

The workbook cannot tell the right multiple. So a blend keeps its perpetuity, and a lone sale counts as zero.
"""

from engine.display import exact, money
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.perpetuity import perpetuity_cell
from engine.readers.model.finding.terminals import ExitValue, PerpetuityValue
from engine.readers.model.finding.terms import meeting_point
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import close
from engine.readers.model.spreadsheet.rewrite import ITSELF

_CODE = "negative_terminal_value"


def check(dcf: Dcf) -> None:
    for sale in [each for each in dcf.terminals if isinstance(each, ExitValue) and each.amount < 0]:
        _leave_out(dcf, sale)
    if (perpetuity := dcf.perpetuity) and perpetuity.next_flow < 0 < perpetuity.divisor:
        message = (
            f"The perpetuity starts from {money(perpetuity.next_flow)}, so the company loses money for ever. "
            "Extend the forecast until its flow is positive."
        )
        dcf.fault(_CODE, perpetuity_cell(dcf, perpetuity), message)


def _leave_out(dcf: Dcf, sale: ExitValue) -> None:
    if sale.multiple and sale.multiple.number < 0:
        cause = f"the multiple in {dcf.workbook.where(sale.multiple)} is {exact(sale.multiple.number, 4)}"
    else:
        cause = f"its multiple is applied to {money(sale.metric.number)}"
    message = f"The exit value is {money(sale.amount)}, because {cause}. Until that is positive, "
    if perpetuity := dcf.perpetuity:
        cell, fix = _perpetuity_alone(dcf, perpetuity, sale)
        perpetuity.share = 1.0
        message += "the perpetuity alone is counted."
    else:
        cell = dcf.cell_of(sale.term.path, sale.term.path[-1])
        fix = dcf.rewritten(cell, {sale.term.path[-1]: f"MAX(0,{ITSELF})"})
        message += "it is counted as zero."
    dcf.terminals.remove(sale)
    dcf.fault(_CODE, cell, message, fix)


def _perpetuity_alone(dcf: Dcf, perpetuity: PerpetuityValue, sale: ExitValue) -> tuple[Cell, str]:
    """The blend's cell, and the perpetuity's own cell to put there."""
    path, own = perpetuity.term.path, perpetuity_cell(dcf, perpetuity)
    cell = dcf.cell_of(path, meeting_point([perpetuity.term, sale.term]) or path[0])
    blend = perpetuity.share * perpetuity.amount + sale.share * sale.amount
    saved, body = dcf.graph.node(cell).number, dcf.graph.body(cell)
    if body and cell != own and close(saved, blend) and close(dcf.graph.node(own).number, perpetuity.amount):
        return cell, dcf.rewritten(cell, {body: dcf.reference(own, cell)})
    return cell, ""
