"""Whether a file is a watchlist."""

import re

from engine.readers.cells.columns import Columns
from engine.readers.cells.periods import tells_when
from engine.readers.fit import Reader, Strength, by_best_table
from engine.readers.watchlist.columns import D0, TABLE, YIELD
from engine.readers.watchlist.read import read_watchlist

_TRADE = re.compile(r"(?i)\b(?:buy|bought|sell|sold|(?:ver)?kauf)\b")


def _strength(table: Columns) -> Strength:
    if not TABLE.score(table):
        return Strength.NONE
    has_dividends = table.share_named(D0, YIELD) > 0
    # Dated trades, and companies that come again on other dates, are a broker's statement or a history.
    has_trades = not has_dividends and table.holding(lambda cell: _TRADE.search(str(cell)))
    if (has_trades or not table.has_one_row_a_company()) and table.holding(tells_when):
        return Strength.LIKELY if has_dividends else Strength.POSSIBLE
    return Strength.NAMED if has_dividends else Strength.LIKELY


READER = Reader("watchlist", "watchlist", by_best_table(TABLE, _strength), read_watchlist)
