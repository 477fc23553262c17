"""Whether a file is a dividend history."""

from engine.readers.cells.columns import Columns
from engine.readers.cells.numbers import rough_number
from engine.readers.cells.periods import find_axis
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
    axis = find_axis(found.columns.cells(found.when)[:100])
    ahead, years = (axis.years_ahead, len(axis.periods)) if axis else (0, 0)
    titles = found.columns.title_words
    is_outflow = axis and not found.columns.share(found.amount, lambda cell: rough_number(cell) > 0)
    if is_outflow or (ahead > 1 and (years - ahead <= _BASE_YEARS or not found.is_named)):
        return Strength.POSSIBLE
    is_plan = ahead or (words.EARNINGS.search(titles) and not found.is_per_share)
    return Strength.LIKELY if is_plan and words.CASH_FLOW.search(titles) else Strength.NAMED


READER = Reader("dividends", "dividend history", by_best_table(TABLE, _strength), read_dividends)
