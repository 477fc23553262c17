"""Which table of a sheet holds the dividends, and which of its columns the dates and the amounts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from engine.readers.cells.columns import COLUMNS_SEARCHED, NO_COLUMN, Columns, Heading
from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.headers import best_fit, choose_table
from engine.readers.cells.numbers import is_label, looks_numeric, rough_number
from engine.readers.cells.periods import PART_OF_YEAR, Status, years_of
from engine.readers.cells.roles import DIVIDEND, PER_SHARE, SHARES, TICKER, Role
from engine.readers.cells.text import folded, is_missing, quoted, text_of
from engine.readers.cells.units import CURRENCY_CODES
from engine.readers.choices import Reading
from engine.readers.dividends.words import MENTIONS_DIVIDEND, NOTHING_PAID, TRADE
from engine.readers.table import Sheet

STATED_RATE = "rate in the description"

_QUARTER_OR_HALF = re.compile(r"(?i)(?<![a-z])(?:[qh][1-4]|[1-4][qh]|interim|final)(?![a-z])[-_/ ]*")
_PLAIN = re.compile(r"[-\d.,/]*")
_MONEY = rf"(?:(?:{CURRENCY_CODES}|r[se]\.?) ?-? ?|[$€£])?\d*[.,]?\d+"
_RATE_IN_TEXT = re.compile(
    rf"({_MONEY})(?: ?(?:{CURRENCY_CODES}|p)|/-)? ?(?:per|pro|je|par|por|/) ?(?:sh|aktie|stuck|action|"
    rf"acc?[ia])|"
    rf"(?:shares at|shs @|shares @) ?({_MONEY})|派([\d.]+)"
)


def fiscal_years(cells: Sequence[Any]) -> list[tuple[int, Status] | None]:
    """The year of each label such as 2024, FY24 or Q1 2024. A date is no such label."""
    texts = [
        "" if len(text := text_of(cell)) > 4 and looks_like_date(cell) and not _is_split_year(text) else text
        for cell in cells
    ]
    years = years_of([_QUARTER_OR_HALF.sub(" ", text).strip() for text in texts])
    return [year if year and year[0] > 1000 else None for year in years]


def _is_split_year(text: str) -> bool:
    return re.fullmatch(r"\d{4}[-/]\d\d", text) is not None and (int(text[:4]) + 1) % 100 == int(text[5:])


def _tells_when(cell: Any) -> bool:
    return looks_like_date(cell) or fiscal_years([cell])[0] is not None


def _may_be_serial(cell: Any) -> bool:
    return looks_numeric(cell) and fiscal_years([cell])[0] is None


def _is_amount(cell: Any) -> bool:
    text = text_of(cell)
    return (looks_numeric(cell) and not text.endswith("%")) or bool(NOTHING_PAID.fullmatch(text.lower()))


DATE = Role(
    "date",
    (
        f"ex(?:eff|{DIVIDEND})?(?:date|day|dt|tag|datum|dag)?|{DIVIDEND}exdate|xddate|(?:date|data|"
        f"fecha)ex{DIVIDEND}?|"
        "(?:datede)?detachement|datacom|datastacco|除权除息日|除息日|権利落ち?日",
        "(?:trade|transaction|run|activity|booking)?date(?:time)?|time(?:stamp)?|datum|fecha|data|дата|"
        "日付|日期",
        "record(?:date)?|pay(?:ment|able|out)?date|datepaid|payable|zahltag|registryclosedate",
        "(?:fiscal|calendar|financial)?year(?:end(?:ed|ing)?)?|fy|jahr|geschaftsjahr|annee|exercice|"
        "an+o|год|年度",
    ),
    "date_column",
    holds=_tells_when,
    never="split",
)
_GROSS = "(?:cash|gross|total|annual|regular|ordinary|brutto|bar)*"
_ONE_SHARE = (
    f"{_GROSS}(?:{DIVIDEND}|amount|betrag|montant|importe|valor|payout)*(?:declared|paid)?{PER_SHARE}"
    "(?:gross|declared)?|dps|"
    f"(?:gross|{DIVIDEND})rate|(?:每股|1株(?:当たり)?|주당)(?:{DIVIDEND}|派息|分红)"
)
AMOUNT = Role(
    "dividend",
    (
        f"(?:split)?adj(?:usted)?(?:{DIVIDEND}|amount){PER_SHARE}?|(?:{DIVIDEND}|"
        f"amount)(?:split)?adj(?:usted)?",
        f"(?!(?:share|unit|aktie|action)$)(?:{_ONE_SHARE})",
        f"{_GROSS}{DIVIDEND}(?:cash|amount|amt|paid|value|gross|brut+o?|beforetax)?|exdividend",
        "(?:cash|gross|payout|payment)amount|payout|brutto(?:betrag)?|montantbrut",
        "amount|amt|betrag|montant|importe|importo|bedrag|belopp|kwota|сумма|金額|金额",
    ),
    "amount_column",
    holds=_is_amount,
    loosely=f"(?!distrib|div ){DIVIDEND}|每 ?10 ?股.*|10派.*",
    never="%|yield|growth|change|ratio|cover|payout|tax|withholding|franking|special|extra|count|number|frequency|"
    "year|years|id|type|rendite|rendement|stock|preferred|price|reinvested|cumulative|payable|receivable",
    sparse=True,
)
# These name a dividend only in a file that speaks of dividends somewhere else.
_VALUE = Role(
    "dividend",
    (
        "value|valor|wert|rate|gross",
        "total(?:amount)?|net(?:amount|cash|payment)?|cash|netto|credit|paidin|change|mutatie",
    ),
    holds=_is_amount,
    sparse=True,
)
_RATE = Role("rate", (f"(?:rate|price|kurs){PER_SHARE}?",), sparse=True)
PRICE = Role("price", ("close|(?:share|stock|closing|close)?price|kurs", "adjclose"))
KIND = Role(
    "kind",
    (
        f"(?:{DIVIDEND}|payment|action|event|transaction|activity|trans|corporateaction)?(?:type|kind)|"
        f"action|event|"
        "activity|transaction|transcode|art|typ|tipo|buchungsart|transaktion|operation|operacion|purpose",
    ),
    holds=is_label,
)
_ROLES = (DATE, AMOUNT, PRICE, TICKER, KIND, SHARES)


def fit(sheet: Sheet) -> float:
    """0 unless a table has dates and dividends. Dated payments beat years, and both beat mere amounts."""
    return best_fit(sheet, _ROLES, _table_fit)


def _table_fit(columns: Columns) -> float:
    columns = _prepared(columns.only(range(0, len(columns.rows), len(columns.rows) // 20_000 + 1)))
    amount = _amount_column(columns)
    when = _date_column(columns, amount)
    if not when or not amount or not columns.has_header or not columns.share(amount, _is_amount):
        # Enough to tell which way the table runs.
        return 0.5 if when else 0
    titled = MENTIONS_DIVIDEND.search(folded(" ".join(columns.names[:COLUMNS_SEARCHED])))
    named = titled or is_per_share(columns, amount) or _speaks_of_dividends(columns)
    dated = 2 * columns.share(when, looks_like_date) > columns.share(when, _tells_when)
    return 1 + bool(named) + bool(titled) / 2 + dated / 4


def dividend_columns(sheet: Sheet, reading: Reading) -> tuple[Columns, str, str]:
    """The table, and the names of its columns of dates and of amounts."""
    columns = _prepared(choose_table(sheet, _ROLES, _table_fit, reading))
    amount = _amount_column(columns)
    beside = reading.given[AMOUNT.option] if reading.given[AMOUNT.option] in columns.names else amount
    when = columns.choose(DATE, _date_column(columns, beside) or columns.named(DATE), reading, required=True)
    if sheet.pointed and not amount:
        amount = _only_figures(columns)
    name = columns.choose(AMOUNT, amount or columns.named(AMOUNT), reading, required=True)
    if reading.given[AMOUNT.option] is None and name in columns.candidates(_RATE) and columns.find(SHARES):
        reading.doubt(AMOUNT.option, f"{quoted(name)} was taken for one share's dividend. Check that it is.")
    return columns, when, name


def is_per_share(columns: Columns, name: str) -> bool:
    rank = columns.headings[name].rank(AMOUNT)
    named = name == STATED_RATE or (rank is not None and rank < 2)
    return named or _makes_a_total(columns, name, columns.names[:40])


def _makes_a_total(columns: Columns, name: str, totals: Sequence[str]) -> bool:
    """Whether one of `totals` holds these amounts times the shares, give or take tax and an exchange rate."""
    if not (shares := columns.find(SHARES)):
        return False
    texts = [folded(" ".join(map(text_of, row[:40]))) for row in columns.rows[:500]]
    # In a trade, the price times the shares is the total too.
    rows = [at for at, text in enumerate(texts) if not TRADE.search(text)]
    rows = [at for at in rows if MENTIONS_DIVIDEND.search(texts[at])] or rows

    def figures(column: str) -> list[float]:
        return [rough_number(columns.cells(column)[at]) for at in rows[:50]]

    # For about one share, any two amounts would pass.
    products = [a * n * (not 0.5 < n < 2) for a, n in zip(figures(name), figures(shares), strict=True)]
    pairs = (zip(products, figures(other), strict=True) for other in totals if other not in (name, shares))
    return any(2 * sum(0.6 * p < total < 1.4 * p for p, total in each) > len(products) for each in pairs)


def _date_column(columns: Columns, amount: str) -> str:
    """Of columns with the same title, as in tables side by side, the nearest before the amounts."""
    found = [name for name in columns.candidates(DATE) if columns.share(name, _tells_when)]
    if found:
        title = columns.headings[found[0]].title
        found = [name for name in found if columns.headings[name].title == title]
    else:
        found = [name for name in columns.holding(_tells_when) if name != amount]
        # A number such as 45,000 is a date only for want of any other.
        written = [name for name in found if 2 * columns.share(name, _may_be_serial) < 1]
        found = written if written or columns.turned else found
        if len(found) > 1 and not columns.turned and not columns.has_header:
            return NO_COLUMN
    end = columns.names.index(amount) if amount else 0
    before = [name for name in found if columns.names.index(name) < end]
    return before[-1] if before else next(iter(found), NO_COLUMN)


def _amount_column(columns: Columns) -> str:
    if not columns.has_header:
        return _only_figures(columns)
    name = columns.find(AMOUNT)
    if name and is_per_share(columns, name):
        return name
    if STATED_RATE in columns.names:
        return STATED_RATE
    # Under a header that is not known, the only figures could as well be prices.
    totals = [name] if name else columns.candidates(_VALUE) if _speaks_of_dividends(columns) else []
    rates = (rate for rate in columns.candidates(_RATE) if _makes_a_total(columns, rate, totals))
    return next(rates, totals[0] if totals else NO_COLUMN)


def _only_figures(columns: Columns) -> str:
    figures = [name for name in columns.holding(_is_amount) if columns.share(name, _tells_when) <= 0.5]
    return figures[0] if len(figures) == 1 else NO_COLUMN


def _speaks_of_dividends(columns: Columns) -> bool:
    ranks = [heading.rank(DATE) for heading in list(columns.headings.values())[:COLUMNS_SEARCHED]]
    words = {cell for row in columns.rows[:200] for cell in row[:30] if isinstance(cell, str)}
    return (
        0 in ranks
        or 2 in ranks
        or bool(MENTIONS_DIVIDEND.search(folded(" ".join([columns.captions, *words]))))
    )


def _prepared(columns: Columns) -> Columns:
    return _with_stated_rate(_one_payment_a_row(columns))


def _one_payment_a_row(columns: Columns) -> Columns:
    """A grid with a row for each year and a column for each quarter, or for the interim and the final."""
    part = re.compile(f"(?:{PART_OF_YEAR}|special)(?:quarter|interim)?(?:{DIVIDEND}{PER_SHARE}?)?")
    parts = [n for n in columns.names[:COLUMNS_SEARCHED] if part.fullmatch(columns.headings[n].title.bare)]
    total = columns.find(AMOUNT)
    if len(parts) < 2 or (total and total not in parts and (columns.headings[total].rank(AMOUNT) or 0) < 5):
        return columns
    when = _date_column(columns, parts[0])
    grid = [
        (index, [year, name, cell])
        for index, year, *cells in zip(columns.indices, *map(columns.cells, (when, *parts)), strict=True)
        for name, cell in zip(parts, cells, strict=True)
        if not is_missing(cell)
    ]
    if not when or not grid:
        return columns
    headings = {when: columns.headings[when], "part of the year": Heading("Type")}
    return replace(
        columns,
        headings=headings | {f"{parts[0]} to {parts[-1]}": Heading("Dividend")},
        rows=[row for _, row in grid],
        indices=[index for index, _ in grid],
        captions=" ".join([columns.captions, *parts]),
    )


def _with_stated_rate(columns: Columns) -> Columns:
    """A statement may give the rate only in words: "Cash Dividend USD 0.46 per Share"."""

    def rate(cell: Any) -> str:
        text = folded(cell[:300]) if isinstance(cell, str) and not _PLAIN.fullmatch(cell) else ""
        found = list(_RATE_IN_TEXT.finditer(text)) if MENTIONS_DIVIDEND.search(text) else []
        if len(found) > 1:
            return text
        return re.sub(r"^r[se]\W*", "", next(filter(None, found[0].groups()))) if found else ""

    def mentions(cell: Any) -> bool:
        return isinstance(cell, str) and MENTIONS_DIVIDEND.search(folded(cell)) is not None

    for name in columns.names[:30]:
        if (share := columns.share(name, rate)) and 2 * share > columns.share(name, mentions):
            return columns.with_column(STATED_RATE, [rate(cell) for cell in columns.cells(name)])
    return columns
