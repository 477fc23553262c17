"""The whole workbook, built in memory."""

from engine.inputs.assumptions import Assumptions
from engine.workbook.findings import write_findings
from engine.workbook.gordon import write_gordon
from engine.workbook.grids import write_grids
from engine.workbook.implied import write_implied_growth
from engine.workbook.inputs import write_assumptions
from engine.workbook.scenarios import write_scenarios
from engine.workbook.schedule import write_forecast
from engine.workbook.sector import write_sector
from engine.workbook.summary import write_summary
from engine.workbook.two_stage import write_two_stage
from engine.workbook.writers import BookWriter

_SHEETS = (
    *(write_assumptions, write_gordon, write_two_stage, write_forecast, write_implied_growth),
    *(write_grids, write_findings, write_scenarios, write_sector),
)


def to_excel(assumptions: Assumptions, *, address: str = "") -> bytes:
    """An .xlsx file whose results are formulas on named input cells. An impossible result reads "n/a".

    `address` is the dashboard page's address without a query, for the link back.

    >>> to_excel(Assumptions.from_query("r=8&g=3&d1=3"))[:2]
    b'PK'
    """
    book = BookWriter()
    write_summary(book, assumptions, address)
    for write in _SHEETS:
        write(book, assumptions)
    return book.close()
