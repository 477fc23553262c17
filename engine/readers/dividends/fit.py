"""Whether a file is a dividend history."""

from engine.readers.cells.columns import Columns
from engine.readers.cells.numbers import rough_number
from engine.readers.cells.periods import MAX_YEARS, find_axis
from engine.readers.cells.roles import STATEMENT_LINE
from engine.readers.dividends import words
from engine.readers.dividends.columns import KIND, TABLE, DividendColumns, likely_columns
from engine.readers.dividends.read import read_dividends
from engine.readers.fit import Reader, Strength, by_best_table

_BASE_YEARS = 2  # A forecast may start from last year and this one.


def _strength(table: Columns) -> Strength:
    found = likely_columns(table)
    if not found.has_payments:
        return Strength.POSSIBLE if found.when and found.amount and found.is_titled else Strength.NONE
    columns = found.columns
    # A list can give each company's last dividend. A broker's statement says which of its rows are dividends.
    is_statement = not found.is_titled and columns.share(columns.find(KIND), words.mentions_dividend)
    if columns.has_one_row_a_company() and not is_statement:
        return Strength.LIKELY if found.is_named else Strength.POSSIBLE
    return min(Strength.NAMED if found.is_named else Strength.LIKELY, _strength_as_history(found))


def _strength_as_history(found: DividendColumns) -> Strength:
    """A plan and a company's accounts have a line of dividends too."""
    axis, titles = find_axis(found.columns.cells(found.when)[:MAX_YEARS]), found.columns.title_words
    ahead = axis.years_ahead if axis else 0
    is_forecast = axis and ahead > 1 and (len(axis.periods) - ahead <= _BASE_YEARS or not found.is_named)
    is_outflow = (axis or not found.is_named) and _is_mostly_negative(found.columns, found.amount)
    if is_forecast or is_outflow or (STATEMENT_LINE.search(titles) and not found.is_per_share):
        return Strength.POSSIBLE
    is_plan = ahead or (words.EARNINGS.search(titles) and not found.is_per_share)
    return Strength.LIKELY if is_plan and words.CASH_FLOW.search(titles) else Strength.NAMED


def _is_mostly_negative(columns: Columns, name: str) -> bool:
    return 2 * columns.share(name, lambda cell: rough_number(cell) < 0) > columns.share(name, bool)


READER = Reader("dividends", "dividend history", by_best_table(TABLE, _strength), read_dividends)
