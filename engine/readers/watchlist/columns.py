"""Which columns of a watchlist hold what."""

import re
from statistics import median
from typing import Any

from engine.readers.cells.columns import NO_COLUMN, Columns
from engine.readers.cells.headers import best_fit, choose_table
from engine.readers.cells.numbers import is_label, rough_number
from engine.readers.cells.roles import DIVIDEND, NAME, PER_SHARE, SHARES, TICKER, Role
from engine.readers.cells.text import quoted
from engine.readers.choices import Reading
from engine.readers.table import Sheet
from engine.readers.watchlist.rows import companies_only, rejoin_names

_AMOUNT = f"{DIVIDEND}(?:{PER_SHARE}|rate|amount|actual)*"
_YIELD = "(?:yield|yld|rendite|rendement|rendimiento|rentabilidad|rendimento|доходность|利回り|率)"
_DIVIDEND_YIELD = f"(?:{DIVIDEND}{_YIELD}|{_YIELD}(?:d[eu]l?|por|sur)?{DIVIDEND}|dy|direktavkastning)"
_YEARLY = "(?:annual|annuali[sz]ed|yearly|trailing|ttm|ltm|12m?|12months?|fy|gross)"
_PAST = f"(?:{_YEARLY}|current|cur|latest|%)*"
_NEXT = "(?:annual|forward|fwd|indicated|estimated|est|expected|%)*"
_NOT_TODAY = (
    r"change|chg|growth|average|avg|high|low|target|cost|purchase|paid|previous|prev|prior|old|cagr|"
    r"\d+ ?(?:y|yr|years?|w|wk|weeks?)|"
    "score|rank|grade|rating|safety|ratio|date"
)
PRICE = Role(
    "price",
    (
        "(?:current|last|latest|market|regularmarket|live)(?:share|stock|traded?|sale)?price|ltp|cmp|"
        "aktuellerkurs",
        "(?:share|stock|security|closing|close|unit)?price(?:pershare|close|last|current|intraday)?",
        "last|mark|lastsale|(?:last)?close|pxlast|quote|(?:aktien|schluss|letzter)?kurs|(?:dernier)?cours|"
        "dernier|koers|"
        "precio|preco|prezzo|cotacao|cotizacion|ultimo|senast|цена|株価|現在値|最新价|股价|현재가",
    ),
    "price_column",
    loosely="price|close|kurs|cours",
    never=f"{_NOT_TODAY}|%|buy|sell|entry|open|fair|strike|limit|stop|to|book|sales|earnings|e|b|s|cash|fcf|"
    "return|performance|perf|vs|ipo|alert|basis|value|ziel|dividends?",
)
D0 = Role(
    "dividend",
    (
        f"d0|{_YEARLY}+{_AMOUNT}{_YEARLY}*|{_AMOUNT}{_YEARLY}+|annuali[sz]ed|annualpayout",
        f"(?:current|cur|cash|regular)?{_AMOUNT}|(?:每股|1株){DIVIDEND}",
        f"(?:annual|forward|fwd|indicated|estimated|est|expected)+{_AMOUNT}|{_AMOUNT}(?:forward|fwd|"
        f"indicated)",
    ),
    "dividend_column",
    never=f"{_NOT_TODAY}|%|yield|cover|total|received|income|special|last|next",
)
YIELD = Role(
    "yield",
    (
        f"{_PAST}{_DIVIDEND_YIELD}{_PAST}",
        f"{_NEXT}{_DIVIDEND_YIELD}{_NEXT}",
        f"{_PAST}(?:yield|yld){_PAST}",
        f"{_NEXT}(?:yield|yld){_NEXT}",
        f"{DIVIDEND}%|{_YIELD}%?",
    ),
    "yield_column",
    loosely=f"{DIVIDEND} {_YIELD}",
    never=f"{_NOT_TODAY}|earnings|fcf|cash|buyback|shareholder|bond|maturity|sec|sector|industry|on|to",
)
BETA = Role(
    "beta",
    (
        "(?:equity|levered)?beta",
        r"(?:\d+(?:y|yr|years?|m|months?))?beta(?:\d+(?:y|yr|years?|m|months?)?)?(?:monthly)?",
    ),
    "beta_column",
    never="unlevered|asset|sector|industry",
)
R = Role(
    "discount rate r", ("r?(?:r|ke|costofequity|discountrate|required(?:rateof)?return)r?%?",), "r_column"
)
G = Role(
    "growth g",
    (
        "(?:g|ggrowth(?:rate)?|growth(?:rate)?g|(?:terminal|perpetual|perpetuity|stable|"
        "constant)(?:dividend)?growth(?:rate)?g?)%?",
        "(?:longterm|longrun|lt)growth(?:rate)?g?%?",
    ),
    "g_column",
    never=r"eps|earnings|sales|revenue|ttm|past|\d.*",
)
FIGURES = (PRICE, D0, YIELD, BETA, R, G)

_ROLES = (TICKER, PRICE, NAME, *FIGURES[1:])
_GROWTH = Role("growth", ("(?:dividend|div|expected)?growth(?:rate)?%?",))
_FREQUENCY = Role("frequency", (".*freq(?:uency)?|pay(?:out|ment)s(?:per)?year",), holds=bool)
_HIGHEST_LASTING_GROWTH = 0.07


def fit(sheet: Sheet) -> float:
    """0 unless a table has tickers or names and prices, and more if it also has dividends."""
    return best_fit(sheet, _ROLES, _table_fit)


def _table_fit(columns: Columns) -> float:
    def share(*roles: Role) -> float:
        return max(columns.share(columns.find(role), role.holds) for role in roles)

    if not 0 < share(PRICE) <= 2 * share(TICKER, NAME):
        return 0
    return 1 + bool(share(D0, YIELD)) + bool(share(TICKER)) / 2


def lists_each_once(sheet: Sheet) -> bool:
    """Whether most rows are of different companies, as those of a statement are not."""

    def varies(columns: Columns) -> bool:
        names = [cell for cell in columns.cells(columns.find(TICKER) or columns.find(NAME)) if cell != ""]
        return len(set(names)) > 0.75 * len(names) and _table_fit(columns) > 0

    return best_fit(sheet, _ROLES, varies) > 0


def company_columns(sheet: Sheet, reading: Reading) -> tuple[Columns, dict[Role, str]]:
    """The rows that are companies, and the name of the column for each role."""
    columns = choose_table(sheet, _ROLES, _table_fit, reading)
    names = _choose_columns(columns, reading)
    return companies_only(rejoin_names(columns, names[PRICE], reading), names[TICKER], reading), names


def _choose_columns(columns: Columns, reading: Reading) -> dict[Role, str]:
    found = {role: columns.find(role) for role in (TICKER, *FIGURES)}
    found[TICKER] = found[TICKER] or columns.find(NAME)
    found[PRICE] = found[PRICE] or columns.named(PRICE)
    if not columns.has_header:
        found[TICKER] = next(iter(columns.holding(is_label)), NO_COLUMN)
    # Some screeners head the yield "Dividend".
    dividends = columns.candidates(D0)
    rates = [name for name in dividends if 2 * columns.share(name, _is_percent) > columns.share(name, bool)]
    found[YIELD] = found[YIELD] or next(iter(rates), NO_COLUMN)
    amounts = [name for name in dividends if name not in rates]
    if columns.share(found[YIELD], bool):
        amounts = [name for name in amounts if columns.share(name, D0.holds)]
    agreeing = (name for name in amounts if _agrees(columns, name, found[PRICE], found[YIELD]))
    found[D0] = next(agreeing, amounts[0] if amounts else NO_COLUMN)
    growth = found[G] or columns.find(_GROWTH)
    if found[G] and (columns.headings[growth].rank(G) or 0) >= 1 and not _could_last(columns.cells(growth)):
        found[G] = NO_COLUMN
    names = {
        role: columns.choose(role, name, reading, required=role in (TICKER, PRICE))
        for role, name in found.items()
    }
    if names[D0] == names[YIELD] == NO_COLUMN:
        yields = any(
            "%" in columns.whole_title(n) or columns.share(n, _is_percent) for n in columns.names[:50]
        )
        unasked = YIELD if reading.given[D0.option] == NO_COLUMN else D0
        hint = ", or None to choose a yield" if yields and unasked is D0 else ""
        reading.ask(
            reading.choices[unasked.option],
            f"No header names a yearly dividend or a yield. Choose the column of the {unasked.label}{hint}.",
        )
    if growth and not found[G] and reading.given[G.option] is None:
        reading.doubt(
            G.option,
            f"Column {quoted(columns.whole_title(growth))} was not taken for g, which is growth for ever. "
            "Choose it if that is what it holds.",
        )
    if reading.given[D0.option] is None and names[YIELD] == NO_COLUMN:
        _doubt_dividend(columns, names[D0], reading)
    return names


def _doubt_dividend(columns: Columns, name: str, reading: Reading) -> None:
    """With no yield to check it by, other columns can show that a dividend is not a year's for one share."""
    key = columns.headings[name].title.key
    if columns.find(SHARES) and not re.search(f"{PER_SHARE}|dps|d0|rate", key):
        doubt = "holdings. Check that {} is for one share, and not for all held."
    elif columns.find(_FREQUENCY) and not re.search(f"{_YEARLY}|d0|quarter|month", key):
        doubt = "how often each company pays. Check that {} is for a year, and not one payment."
    else:
        return
    reading.doubt(D0.option, "The file lists " + doubt.format(quoted(name)))


def _is_percent(cell: Any) -> bool:
    return isinstance(cell, str) and cell.endswith("%")


def _agrees(columns: Columns, *names: str) -> bool:
    """Whether dividend over price is the stated yield, be that in percent or a fraction."""
    rows = zip(*(map(rough_number, columns.cells(name)[:200]) for name in names), strict=True)
    ratios = [dividend / price / rate for dividend, price, rate in rows if min(dividend, price, rate) > 0]
    return bool(ratios) and any(0.7 < median(ratios) * unit < 1.4 for unit in (1, 100))


def _could_last(cells: list[Any]) -> bool:
    """A screener's "long-term growth" is that of earnings over the next three to five years."""
    rates = [abs(rate) for rate in map(rough_number, cells[:1000]) if rate]
    unit = 100 if any(map(_is_percent, cells[:1000])) or median(rates or [0]) >= 1 else 1
    return 10 * sum(rate > _HIGHEST_LASTING_GROWTH * unit for rate in rates) <= len(rates)
