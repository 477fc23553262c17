"""Which columns of a watchlist hold what, and which of its rows are companies."""

import re
from dataclasses import replace
from statistics import median
from typing import Any

from engine.errors import InputError
from engine.readers.cells import has_summary_word, is_missing, is_summary, quoted, text_of
from engine.readers.choices import Reading
from engine.readers.columns import NO_COLUMN, Columns
from engine.readers.headers import best_fit, choose_table
from engine.readers.numbers import is_label, looks_numeric, rough_number
from engine.readers.roles import DIVIDEND, NAME, PER_SHARE, SHARES, TICKER, Role
from engine.readers.table import Sheet

_AMOUNT = f"{DIVIDEND}(?:{PER_SHARE}|rate|amount)*"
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
        "last|lastsale|(?:last)?close|pxlast|quote|(?:aktien|schluss|letzter)?kurs|(?:dernier)?cours|"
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
_HIGHEST_LASTING_GROWTH = 0.07
_TICKER_SHAPE = re.compile(r"[\w.:/^=&-]{1,20}(?: \w{1,3}(?: Equity)?)?")
# Stricter, to tell tickers from the words and counts of a summary below them.
_EXCHANGE_CODE = re.compile(r"(?!\d{1,3}$)[A-Z\d][A-Z\d.:/^=&*-]*[a-z]?(?:[ .][A-Z]{1,3}(?: Equity)?)?|0\d+")


def fit(sheet: Sheet) -> float:
    """0 unless a table has tickers or names and prices, and more if it also has dividends."""
    return best_fit(sheet, _ROLES, _table_fit)


def _table_fit(columns: Columns) -> float:
    def has(*roles: Role) -> bool:
        return any(columns.share(columns.find(role), role.holds) for role in roles)

    return 1 + has(D0, YIELD) + has(TICKER) / 2 if has(PRICE) and has(TICKER, NAME) else 0


def company_columns(sheet: Sheet, reading: Reading) -> tuple[Columns, dict[Role, str]]:
    """The rows that are companies, and the name of the column for each role."""
    columns = choose_table(sheet, _ROLES, _table_fit, reading)
    names = _choose_columns(columns, reading)
    return _companies_only(_rejoin_names(columns, names[PRICE], reading), names, reading), names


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
    if (
        reading.given[D0.option] is None
        and names[YIELD] == NO_COLUMN
        and columns.find(SHARES)
        and not re.search(f"{PER_SHARE}|dps|d0|rate", columns.headings[names[D0]].title.key)
    ):
        reading.doubt(
            D0.option,
            f"The file lists holdings. Check that {quoted(names[D0])} is for one share, "
            f"and not for all held.",
        )
    return names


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


def _rejoin_names(columns: Columns, price_name: str, reading: Reading) -> Columns:
    """Mend `Becton, Dickinson` without quotation marks, but only where that turns the price into a number."""
    name = columns.find(NAME)
    if name == NO_COLUMN:
        return columns
    name_at, price_at = columns.names.index(name), columns.names.index(price_name)
    rows, mended = list(columns.rows), []
    for index, row in enumerate(rows):
        extra = len(row) - len(columns.names)
        if extra <= 0 or price_at <= name_at or not looks_numeric(row[price_at + extra]):
            continue
        pieces = row[name_at : name_at + extra + 1]
        if not any(looks_numeric(cell) or is_missing(cell) for cell in (*pieces, row[price_at])):
            rows[index] = [*row[:name_at], ", ".join(pieces), *row[name_at + extra + 1 :]]
            mended.append(index)
    if mended:
        reading.notes.append(f"A comma was read as part of the company's name in {columns.where(*mended)}.")
    return replace(columns, rows=rows)


def _companies_only(columns: Columns, names: dict[Role, str], reading: Reading) -> Columns:
    """Drop summaries, section titles and footnotes. A ticker alone is still a company."""
    tickers = [text_of(cell) for cell in columns.cells(names[TICKER])]
    coded = [_EXCHANGE_CODE.fullmatch(ticker) is not None for ticker in tickers]
    last = max((at for at, code in enumerate(coded) if code and not _is_total(tickers[at])), default=-1)
    by_code = 2 * sum(coded) > last + 1 > 0
    kept: list[int] = []
    dropped: list[int] = []
    closed = False
    for at, (row, ticker, name) in enumerate(
        zip(columns.rows, tickers, columns.cells(columns.find(NAME)), strict=True)
    ):
        label = ticker or text_of(next(cell for cell in row if cell != ""))
        summary = _is_total(label) or (
            by_code and not coded[at] and (has_summary_word(label) or _is_total(text_of(name)))
        )
        # Below the last ticker, all that follows a gap or a total is a summary too, as by sector.
        closed |= by_code and at > last and (summary or columns.indices[at] > columns.indices[at - 1] + 1)
        company = _TICKER_SHAPE.fullmatch(ticker) or any(map(looks_numeric, row))
        typed = ticker.islower() and " " not in ticker
        (kept if company and not summary and (typed or not closed) else dropped).append(at)
    if not kept:
        raise InputError("No row holds a company. Put a ticker and a price in each row under the header.")
    if dropped:
        reading.notes.append(f"Not companies, so left out: {columns.where(*dropped)}.")
    return columns.only(kept)


def _is_total(label: str) -> bool:
    """SUM and AVG are tickers, and Total Energies is a company."""
    if label in ("SUM", "AVG") or not has_summary_word(label):
        return False
    words = label.split()
    return is_summary(words[-1]) or (is_summary(label) and words[1].lower() in ("for", "of", "all", "-"))
