"""Which table of a sheet holds the dividends, and which of its columns the dates and the amounts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from engine.readers.cells.columns import COLUMNS_SEARCHED, NO_COLUMN, ROWS_SAMPLED, Columns, Heading
from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.headers import WantedTable
from engine.readers.cells.numbers import is_label, looks_numeric, rough_number
from engine.readers.cells.periods import PART_OF_YEAR, fiscal_years, tells_when
from engine.readers.cells.roles import DIVIDEND, PER_LOT, PER_SHARE, SHARES, TICKER, Role
from engine.readers.cells.text import folded, is_missing, quoted, sampled, text_of
from engine.readers.cells.units import CURRENCY_CODES
from engine.readers.choices import Reading
from engine.readers.dividends.words import MENTIONS_DIVIDEND, NOTHING_PAID, TRADE, mentions_dividend
from engine.readers.table import Sheet

STATED_RATE = "rate in the description"

_TAX_AND_EXCHANGE = 0.4  # How far the cash received can be from the rate times the shares.
_PLAIN = re.compile(r"[-\d.,/]*")
_MONEY = rf"(?:(?:{CURRENCY_CODES}|r[se]\.?) ?-? ?|[$€£])?\d*[.,]?\d+"
_RATE_IN_TEXT = re.compile(
    rf"({_MONEY})(?: ?(?:{CURRENCY_CODES}|p)|/-)? ?(?:per|pro|je|par|por|/) ?(?:sh|aktie|stuck|action|"
    rf"acc?[ia])|(?:shares at|shs @|shares @) ?({_MONEY})|派([\d.]+)"
)


def _may_be_serial(cell: Any) -> bool:
    return looks_numeric(cell) and fiscal_years([cell])[0] is None


def _is_amount(cell: Any) -> bool:
    text = text_of(cell)
    is_figure = looks_numeric(cell) or looks_numeric(PER_LOT.split(text)[0].strip(" ("))
    return (is_figure and not text.endswith("%")) or bool(NOTHING_PAID.fullmatch(text.lower()))


DATE = Role(
    "date",
    (
        f"ex(?:eff|{DIVIDEND})?(?:date|day|dt|tag|datum|dag)?|{DIVIDEND}exdate|xddate|"
        f"(?:date|data|fecha)ex{DIVIDEND}?|(?:datede)?detachement|datacom|datastacco|(?:除权)?除息日|権利落ち?日",
        "(?:trade|transaction|run|activity|booking)?date(?:time)?|time(?:stamp)?|datum|fecha|data|дата|"
        "日付|日期",
        "record(?:date)?|pay(?:ment|able|out)?date|datepaid|payable|zahltag|registryclosedate",
        "(?:fiscal|calendar|financial)?year(?:end(?:ed|ing)?)?|fy|jahr|geschaftsjahr|annee|exercice|"
        "an+o|год|年度",
    ),
    "date_column",
    holds=tells_when,
    never="split",
)
_SUM = f"(?:{DIVIDEND}|amount)"
_GROSS = "(?:cash|gross|total|annual|regular|ordinary|brutto|bar)*"
_ONE_SHARE = (
    f"{_GROSS}(?:{DIVIDEND}|amount|betrag|montant|importe|valor|payout)*(?:declared|paid)?{PER_SHARE}"
    f"(?:gross|declared)?|dps|(?:gross|{DIVIDEND})rate|(?:每股|1株(?:当たり)?|주당)(?:{DIVIDEND}|派息|分红)"
)
AMOUNT = Role(
    "dividend",
    (
        f"(?:split)?adj(?:usted)?{_SUM}{PER_SHARE}?|{_SUM}(?:split)?adj(?:usted)?",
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
# The first names of AMOUNT say that it is one share's, and the next that it is a dividend.
_PER_SHARE_NAMES, _DIVIDEND_NAMES = 2, 3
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
        "action|event|activity|transaction|transcode|art|typ|tipo|buchungsart|transaktion|opera[tc]ion|purpose",
    ),
    holds=is_label,
)


class DividendColumns(NamedTuple):
    """A table with one payment a row, and the names of its columns of dates and of amounts."""

    columns: Columns
    when: str
    amount: str

    @property
    def has_payments(self) -> bool:
        return bool(self.when and self.columns.has_header and self.columns.share(self.amount, _is_amount))

    @property
    def is_titled(self) -> bool:
        return mentions_dividend(self.columns.title_words) or self._is_named_within(_DIVIDEND_NAMES)

    @property
    def is_named(self) -> bool:
        """Whether anything in the file says that the amounts are dividends."""
        return self.is_titled or self.is_per_share or _speaks_of_dividends(self.columns)

    @property
    def is_per_share(self) -> bool:
        named = self.amount == STATED_RATE or self._is_named_within(_PER_SHARE_NAMES)
        return named or _makes_a_total(self.columns, self.amount, self.columns.leading)

    @property
    def is_bare(self) -> bool:
        """Whether the title is one such as Amount, which does not even say that it is a dividend."""
        loose = self.columns.headings[self.amount].rank(AMOUNT) == len(AMOUNT.names)
        return self.columns.has_header and not loose and not self._is_named_within(_DIVIDEND_NAMES)

    def _is_named_within(self, names: int) -> bool:
        return self.columns.is_best_named(self.amount, AMOUNT, names)


def likely_columns(table: Columns) -> DividendColumns:
    columns = _with_stated_rate(_one_payment_a_row(table.only(sampled(range(len(table.rows)), 20_000))))
    amount = _amount_column(columns)
    return DividendColumns(columns, _date_column(columns, amount), amount)


def _score(table: Columns) -> float:
    """Under 1 without dates and dividends. Dated payments beat years, and both beat mere amounts."""
    columns, when, _ = found = likely_columns(table)
    if not found.has_payments:
        return 0.5 if when else 0  # Enough to tell which way the table runs.
    dated = 2 * columns.share(when, looks_like_date) > columns.share(when, tells_when)
    return 1 + found.is_named + found.is_titled / 2 + dated / 4


TABLE = WantedTable((DATE, AMOUNT, PRICE, TICKER, KIND, SHARES), _score)


def choose_columns(sheet: Sheet, reading: Reading) -> DividendColumns:
    columns = _with_stated_rate(_one_payment_a_row(TABLE.choose(sheet, reading)))
    amount, given = _amount_column(columns), reading.given_among(AMOUNT.option, columns.names)
    when = _date_column(columns, given if given in columns.names else amount)
    when = columns.choose(DATE, when or columns.named(DATE), reading, required=True)
    if sheet.pointed and not amount:
        amount = _only_figures(columns)
    name = columns.choose(AMOUNT, amount or columns.named(AMOUNT), reading, required=True)
    if given is None and name in columns.candidates(_RATE) and columns.find(SHARES):
        reading.doubt(AMOUNT.option, f"{quoted(name)} was taken for one share's dividend. Check that it is.")
    elif given is None and (gross := _before_tax(columns, name)):
        doubt = f"{quoted(name)} was read, but may be after tax: {quoted(gross)} is larger."
        reading.doubt(AMOUNT.option, f"{doubt} Choose the dividend before tax.")
    return DividendColumns(columns, when, name)


def _before_tax(columns: Columns, name: str) -> str:
    """A column headed gross or tax whose amounts are somewhat larger than these, and so not their tax."""
    amounts = list(map(rough_number, columns.cells(name)[:ROWS_SAMPLED]))
    for other in columns.leading:
        title = columns.headings[other].title.words
        if re.search(r"\b(?:(?:pre)?tax|gross)\b", title) and not re.search(r"yield|%|margin", title):
            pairs = zip(amounts, map(rough_number, columns.cells(other)), strict=False)
            if 2 * sum(net < gross < 2 * net for net, gross in pairs) > sum(map(bool, amounts)):
                return other
    return NO_COLUMN


def _makes_a_total(columns: Columns, name: str, totals: Sequence[str]) -> bool:
    """Whether one of `totals` holds these amounts times the shares, give or take tax and an exchange rate."""
    if not (shares := columns.find(SHARES)):
        return False
    # In a trade, the price times the shares is the total too.
    rows = [at for at in range(len(columns.rows))[:500] if not TRADE.search(columns.text(at))]
    rows = [at for at in rows if MENTIONS_DIVIDEND.search(columns.text(at))] or rows

    def figures(column: str) -> list[float]:
        return [rough_number(columns.cells(column)[at]) for at in rows[:50]]

    # For about one share, any two amounts would pass.
    products = [0 if 0.5 < n < 2 else a * n for a, n in zip(figures(name), figures(shares), strict=True)]
    pairs = (zip(products, figures(other), strict=True) for other in totals if other not in (name, shares))
    return any(2 * sum(abs(t - p) < _TAX_AND_EXCHANGE * p for p, t in each) > len(products) for each in pairs)


def _date_column(columns: Columns, amount: str) -> str:
    """Of columns with the same title, as in tables side by side, the nearest before the amounts."""
    if found := [name for name in columns.candidates(DATE) if columns.share(name, tells_when)]:
        found = [name for name in found if columns.headings[name].title == columns.headings[found[0]].title]
    else:
        found = _untitled_dates(columns, amount)
    end = columns.names.index(amount) if amount else 0
    before = [name for name in found if columns.names.index(name) < end]
    return before[-1] if before else next(iter(found), NO_COLUMN)


def _untitled_dates(columns: Columns, amount: str) -> list[str]:
    found = [name for name in columns.holding(tells_when) if name != amount]
    # A number such as 45,000 is a date only for want of any other.
    written = [name for name in found if 2 * columns.share(name, _may_be_serial) < 1]
    found = written if written or columns.turned else found
    return found if len(found) == 1 or columns.turned or columns.has_header else []


def _amount_column(columns: Columns) -> str:
    if not columns.has_header:
        return _only_figures(columns)
    name = columns.find(AMOUNT)
    if name and DividendColumns(columns, NO_COLUMN, name).is_per_share:
        return name
    if STATED_RATE in columns.names:
        return STATED_RATE
    # Under a header that is not known, the only figures could as well be prices.
    totals = [name] if name else columns.candidates(_VALUE) if _speaks_of_dividends(columns) else []
    rates = (rate for rate in columns.candidates(_RATE) if _makes_a_total(columns, rate, totals))
    return next(rates, totals[0] if totals else NO_COLUMN)


def _only_figures(columns: Columns) -> str:
    figures = [name for name in columns.holding(_is_amount) if columns.share(name, tells_when) <= 0.5]
    return figures[0] if len(figures) == 1 else NO_COLUMN


def _speaks_of_dividends(columns: Columns) -> bool:
    ranks = [heading.rank(DATE) for heading in list(columns.headings.values())[:COLUMNS_SEARCHED]]
    words = {cell for row in columns.rows[:ROWS_SAMPLED] for cell in row[:30] if isinstance(cell, str)}
    has_ex_or_pay_date = 0 in ranks or 2 in ranks
    return has_ex_or_pay_date or mentions_dividend(" ".join([columns.captions, *words]))


def _one_payment_a_row(columns: Columns) -> Columns:
    """A grid with a row for each year and a column for each quarter, or for the interim and the final."""
    part = re.compile(f"(?:{PART_OF_YEAR}|special)(?:quarter|interim)?(?:{DIVIDEND}{PER_SHARE}?)?")
    parts = [n for n in columns.names[:COLUMNS_SEARCHED] if part.fullmatch(columns.headings[n].title.bare)]
    total = columns.find(AMOUNT)
    if len(parts) < 2 or (total not in parts and columns.is_best_named(total, AMOUNT, len(AMOUNT.names))):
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

    for name in columns.names[:30]:
        if (share := columns.share(name, rate)) and 2 * share > columns.share(name, mentions_dividend):
            return columns.with_column(STATED_RATE, columns.labels(name, rate))
    return columns
