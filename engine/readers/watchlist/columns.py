"""Which columns of a watchlist hold what."""

import re
from statistics import median
from typing import Any, NoReturn

from engine.readers.cells.columns import NO_COLUMN, ROWS_SAMPLED, Columns
from engine.readers.cells.headers import WantedTable
from engine.readers.cells.numbers import is_label, rough_number
from engine.readers.cells.roles import DIVIDEND, NAME, PER_SHARE, SHARES, TICKER, Role
from engine.readers.cells.text import quoted
from engine.readers.choices import Reading

_AMOUNT = f"{DIVIDEND}(?:{PER_SHARE}|rate|amount|actual)*"
_YIELD = "(?:yield|yld|rendite|rendement|rendimiento|rentabilidad|rendimento|доходность|利回り|率)"
_DIVIDEND_YIELD = f"(?:{DIVIDEND}{_YIELD}|{_YIELD}(?:d[eu]l?|por|sur)?{DIVIDEND}|dy|direktavkastning)"
_YEARLY = "(?:annual|annuali[sz]ed|yearly|trailing|ttm|ltm|12m?|12months?|fy|gross)"
_PAST = f"(?:{_YEARLY}|current|cur|latest|%)*"
_FORWARD = "annual|forward|fwd|indicated|estimated|est|expected"
_NEXT = f"(?:{_FORWARD}|%)*"
_SPAN = "(?:y|yr|years?|m|months?)"
_NOT_TODAY = (
    r"change|chg|growth|average|avg|high|low|target|cost|purchase|paid|previous|prev|prior|old|cagr|"
    r"\d+ ?(?:y|yr|years?|w|wk|weeks?)|score|rank|grade|rating|safety|ratio|date"
)
PRICE = Role(
    "price",
    (
        "(?:current|last|latest|market|regularmarket|live)(?:share|stock|traded?|sale)?price|ltp|cmp|"
        "aktuellerkurs",
        "(?:share|stock|security|closing|close|unit)?price(?:pershare|close|last|current|intraday)?",
        "last|mark|lastsale|(?:last)?close|pxlast|quote|(?:aktien|schluss|letzter)?kurs|(?:dernier)?cours|"
        "dernier|koers|precio|preco|prezzo|cotacao|cotizacion|ultimo|senast|цена|株価|現在値|最新价|股价|현재가",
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
        f"(?:{_FORWARD})+{_AMOUNT}|{_AMOUNT}(?:forward|fwd|indicated)",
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
_BETA = "(?:equity|levered)?beta", rf"(?:\d+{_SPAN})?beta(?:\d+{_SPAN}?)?(?:monthly)?"
BETA = Role("beta", _BETA, "beta_column", never="unlevered|asset|sector|industry")
_REQUIRED_RETURN = "r?(?:r|ke|costofequity|discountrate|required(?:rateof)?return)r?%?"
R = Role("discount rate r", (_REQUIRED_RETURN,), "r_column")
_FOR_EVER = "(?:terminal|perpetual|perpetuity|stable|constant)(?:dividend)?growth(?:rate)?g?"
_G = f"(?:g|ggrowth(?:rate)?|growth(?:rate)?g|{_FOR_EVER})%?", "(?:longterm|longrun|lt)growth(?:rate)?g?%?"
G = Role("growth g", _G, "g_column", never=r"eps|earnings|sales|revenue|ttm|past|\d.*")
FIGURES = (PRICE, D0, YIELD, BETA, R, G)

_GROWTH = Role("growth", ("(?:dividend|div|expected)?growth(?:rate)?%?",))
_FREQUENCY = Role("frequency", (".*freq(?:uency)?|pay(?:out|ment)s(?:per)?year",), holds=bool)
_HIGHEST_LASTING_GROWTH = 0.07  # Above the nominal growth that a mature economy keeps up.
_ONE_IN = 10  # So few rates may be higher all the same.
_AGREEMENT = (0.7, 1.4)  # A trailing dividend over the price, as a share of a forward yield.


def _score(columns: Columns) -> float:
    """0 unless a table has tickers or names and prices, and more if it also has dividends."""
    if not 0 < columns.share_named(PRICE) <= 2 * columns.share_named(TICKER, NAME):
        return 0
    return 1 + bool(columns.share_named(D0, YIELD)) + bool(columns.share_named(TICKER)) / 2


TABLE = WantedTable((TICKER, PRICE, NAME, *FIGURES[1:]), _score)


def choose_columns(columns: Columns, reading: Reading) -> dict[Role, str]:
    """The name of the column for each role."""
    found = _likely_columns(columns)
    growth = columns.find(G) or columns.find(_GROWTH)
    required = (TICKER, PRICE)
    names = {role: columns.choose(role, found[role], reading, required=role in required) for role in found}
    if names[D0] == names[YIELD] == NO_COLUMN:
        _ask_for_dividend(columns, reading)
    if growth and not found[G] and reading.given[G.option] is None:
        doubt = f"Column {quoted(columns.whole_title(growth))} was not taken for g, which is growth for ever."
        reading.doubt(G.option, f"{doubt} Choose it if that is what it holds.")
    if reading.given[D0.option] is None and names[YIELD] == NO_COLUMN:
        _doubt_dividend(columns, names[D0], reading)
    return names


def _likely_columns(columns: Columns) -> dict[Role, str]:
    found = {role: columns.find(role) for role in (TICKER, *FIGURES)}
    found[TICKER] = found[TICKER] or columns.find(NAME)
    found[PRICE] = found[PRICE] or columns.named(PRICE)
    if not columns.has_header:
        found[TICKER] = next(iter(columns.holding(is_label)), NO_COLUMN)
    found[D0], found[YIELD] = _dividend_and_yield(columns, found[PRICE], found[YIELD])
    if not columns.is_best_named(found[G], G) and not _could_last(columns.cells(found[G])):
        found[G] = NO_COLUMN
    return found


def _dividend_and_yield(columns: Columns, price: str, rate: str) -> tuple[str, str]:
    dividends = columns.candidates(D0)
    # Some screeners head the yield "Dividend".
    rates = [name for name in dividends if 2 * columns.share(name, _is_percent) > columns.share(name, bool)]
    rate = rate or next(iter(rates), NO_COLUMN)
    amounts = [name for name in dividends if name not in rates]
    if columns.share(rate, bool):
        amounts = [name for name in amounts if columns.share(name, D0.holds)]
    agreeing = (name for name in amounts if _agrees(columns, name, price, rate))
    return next(agreeing, amounts[0] if amounts else NO_COLUMN), rate


def _ask_for_dividend(columns: Columns, reading: Reading) -> NoReturn:
    yields = any("%" in columns.whole_title(n) or columns.share(n, _is_percent) for n in columns.leading)
    role = YIELD if reading.given[D0.option] == NO_COLUMN else D0
    hint = ", or None to choose a yield" if yields and role is D0 else ""
    problem = "No header names a yearly dividend or a yield."
    reading.ask_again(role.option, f"{problem} Choose the column of the {role.label}{hint}.")


def _doubt_dividend(columns: Columns, name: str, reading: Reading) -> None:
    """With no yield to check it by, other columns can show that a dividend is not a year's for one share."""
    key = columns.headings[name].title.key
    if columns.find(SHARES) and not re.search(f"{PER_SHARE}|dps|d0|rate", key):
        advice = f"Check that {quoted(name)} is for one share, and not for all held."
        reading.doubt(D0.option, f"The file lists holdings. {advice}")
    elif columns.find(_FREQUENCY) and not re.search(f"{_YEARLY}|d0|quarter|month", key):
        advice = f"Check that {quoted(name)} is for a year, and not one payment."
        reading.doubt(D0.option, f"The file lists how often each company pays. {advice}")


def _is_percent(cell: Any) -> bool:
    return isinstance(cell, str) and cell.endswith("%")


def _agrees(columns: Columns, *names: str) -> bool:
    """Whether dividend over price is the stated yield, be that in percent or a fraction."""
    rows = zip(*(map(rough_number, columns.cells(name)[:ROWS_SAMPLED]) for name in names), strict=True)
    ratios = [dividend / price / rate for dividend, price, rate in rows if min(dividend, price, rate) > 0]
    return bool(ratios) and any(_AGREEMENT[0] < median(ratios) * unit < _AGREEMENT[1] for unit in (1, 100))


def _could_last(cells: list[Any]) -> bool:
    """A screener's "long-term growth" is that of earnings over the next three to five years."""
    rates = [abs(rate) for rate in map(rough_number, cells[:1000]) if rate]
    unit = 100 if any(map(_is_percent, cells[:1000])) or median(rates or [0]) >= 1 else 1
    return sum(rate > _HIGHEST_LASTING_GROWTH * unit for rate in rates) <= len(rates) / _ONE_IN
