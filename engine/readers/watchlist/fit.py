"""Whether a file is a watchlist."""

from engine.readers.cells.columns import Columns
from engine.readers.cells.periods import tells_when
from engine.readers.fit import Reader, Strength, by_best_table
from engine.readers.watchlist.columns import D0, TABLE, YIELD
from engine.readers.watchlist.read import read_watchlist


def _strength(table: Columns) -> Strength:
    if not TABLE.score(table):
        return Strength.NONE
    # Companies that come again on other dates are a history or a broker's statement.
    if not table.has_one_row_a_company() and table.holding(tells_when):
        return Strength.POSSIBLE
    return Strength.NAMED if table.share_named(D0, YIELD) else Strength.LIKELY


READER = Reader("watchlist", "watchlist", by_best_table(TABLE, _strength), read_watchlist)
