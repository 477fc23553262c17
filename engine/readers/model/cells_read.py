"""The inputs and results of a valuation, each with its cell, so that the user can check the reading."""

from collections.abc import Iterator

from engine.display import exact, money, percent
from engine.readers.model.finding.bridge import BridgeItem
from engine.readers.model.finding.dcf import Dcf
from engine.readers.model.finding.flows import in_line
from engine.readers.model.finding.perpetuity import perpetuity_cell
from engine.readers.model.finding.terminals import ExitValue, PerpetuityValue
from engine.readers.model.results import Found
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import close


def cells_read(dcf: Dcf) -> list[Found]:
    found = [Found("Discount rate r", dcf.workbook.where(dcf.rate), percent(dcf.rate.number))]
    if cells := dcf.flow_cells:
        where = dcf.book.address(cells[0], cells[-1] if in_line(cells[0], cells[-1]) else None)
        shown = f"{money(dcf.flows[0].amount)} to {money(dcf.flows[-1].amount)}"
        found.append(Found(f"{len(dcf.flows)} flows", where, shown))
    for terminal in dcf.terminals:
        if isinstance(terminal, PerpetuityValue):
            found += _of_perpetuity(dcf, terminal)
        elif isinstance(terminal, ExitValue):
            found += _of_exit(dcf, terminal)
    if dcf.value_cell:
        found.append(_saved_amount(dcf, "Value", dcf.value_cell))
    found += [_of_item(dcf, item) for item in dcf.items]
    if shares := dcf.chain.shares:
        found.append(Found("Shares", dcf.workbook.where(shares, dcf.chain.last.cell), exact(shares.number)))
        found.append(_saved_amount(dcf, "Value per share", dcf.chain.last.cell))
    return found


def _saved_amount(dcf: Dcf, what: str, cell: Cell) -> Found:
    return Found(what, dcf.book.address(cell), money(dcf.graph.node(cell).number))


def _of_perpetuity(dcf: Dcf, perpetuity: PerpetuityValue) -> Iterator[Found]:
    cell, where = perpetuity_cell(dcf, perpetuity), dcf.workbook.where
    if not close(perpetuity.rate.number, dcf.rate.number):
        yield Found("Stable rate", where(perpetuity.rate, cell), percent(perpetuity.rate.number))
    yield Found("Growth g", where(perpetuity.growth, cell), percent(perpetuity.g))
    yield _saved_amount(dcf, "Perpetuity", cell)


def _of_exit(dcf: Dcf, sale: ExitValue) -> Iterator[Found]:
    cell, where = dcf.cell_of(sale.term.path, sale.term.path[-1]), dcf.workbook.where
    if sale.multiple:
        yield Found("Exit multiple", where(sale.multiple, cell), exact(sale.multiple.number, 4))
    what = "Metric of the multiple" if sale.multiple else "Terminal value"
    yield Found(what, where(sale.metric, cell), money(sale.metric.number))


def _of_item(dcf: Dcf, item: BridgeItem) -> Found:
    where = dcf.book.address(item.cell or dcf.cell_of(item.path, item.path[-1]))
    if item.kind == "net debt":
        return Found("Net debt", where, money(-item.amount))
    if item.kind in ("debt", "cash"):
        return Found(item.kind.capitalize(), where, money(abs(item.amount)))
    return Found("Other asset" if item.amount > 0 else "Other claim", where, money(abs(item.amount)))
