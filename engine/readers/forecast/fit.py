"""Whether a file is a forecast."""

from engine.readers.cells.roles import STATEMENT_LINE, title_of
from engine.readers.fit import Fit, Reader, Strength, UnknownFile
from engine.readers.forecast.flow_line import FlowLine
from engine.readers.forecast.lines import find_lines
from engine.readers.forecast.read import read_forecast


def fit(file: UnknownFile) -> Fit:
    return Fit(max((_strength(line) for sheet in file.sheets for line in find_lines(sheet)), default=0))


def _strength(line: FlowLine) -> Strength:
    # The next dividend may be declared already, so one year to come makes no forecast.
    is_ahead = line.axis.years_ahead > 1 if line.axis else len(line.cells) > 1
    if line.merit and line.holds_amounts and (is_ahead or not line.is_dividend):
        # Rows may merely be numbered, and years come again in a table of quarters or of companies.
        return Strength.LIKELY if line.axis and line.axis.is_doubtful else Strength.NAMED
    if is_ahead or STATEMENT_LINE.search(title_of(line.title).words):
        return Strength.LIKELY
    return Strength.POSSIBLE if line.merit else Strength.NONE


READER = Reader("forecast", "forecast", fit, read_forecast)
