"""Which columns of a watchlist hold what, and which of its rows are companies."""

import re
from dataclasses import replace

from engine.errors import InputError
from engine.readers.cells import is_missing, is_summary, numbered_rows, text_of
from engine.readers.choices import Reading
from engine.readers.columns import NO_COLUMN, Columns, Role, find_columns
from engine.readers.numbers import looks_numeric
from engine.readers.table import Sheet

_DIVIDEND = "(?:dividends?|dividende|divs?|dps)(?:per)?(?:share|sh|rate|amount)?"
_YIELD_WORD = "(?:dividends?|div)?(?:yield|yld)"
_PAST = "(?:annual|annuali[sz]ed|trailing|ttm|ltm|current|12|fy)*"
_NEXT = "(?:annual|forward|fwd|indicated)+"
TICKER = Role(
    "ticker", ("(?:stock)?(?:ticker|symbol|sym)s?(?:symbol)?", "tidm|epic|ric|code"), "ticker_column"
)
NAME = Role("name", ("(?:company|security|stock|short|long)?name", "company|security|stock|description"))
PRICE = Role(
    "price",
    (
        "(?:share|stock|current|last|market|closing|regularmarket)?price",
        "last|lastsale|(?:last)?close|kurs|cours",
    ),
    "price_column",
)
D0 = Role("dividend", (f"d0|{_PAST}{_DIVIDEND}{_PAST}", f"{_NEXT}{_DIVIDEND}"), "dividend_column")
YIELD = Role(
    "yield",
    (
        f"{_PAST}{_YIELD_WORD}{_PAST}%?{_PAST}",
        f"{_NEXT}{_YIELD_WORD}%?|{_YIELD_WORD}{_NEXT}%?",
        "dividend%|(?:dividenden)?rendite%?",
    ),
    "yield_column",
)
BETA = Role("beta", (r"(?:equity|levered)?beta(?:\dy(?:r|ear)?(?:monthly)?)?",), "beta_column")
R = Role(
    "discount rate r", ("r?(?:r|ke|costofequity|discountrate|required(?:rateof)?return)r?%?",), "r_column"
)
G = Role(
    "growth g", ("(?:g|(?:terminal|perpetual|stable|longterm|longrun|lt)?growth(?:rate)?g?)%?",), "g_column"
)
FIGURES = (PRICE, D0, YIELD, BETA, R, G)

_TICKER_SHAPE = re.compile(r"[\w.:/^=&-]{1,20}(?: \w{1,3}(?: Equity)?)?")


def company_columns(sheet: Sheet, reading: Reading) -> tuple[Columns, dict[Role, str]]:
    """The rows that are companies, and the name of the column for each role."""
    columns = find_columns(sheet, (TICKER, NAME, *FIGURES))
    names = _choose_columns(columns, reading)
    return _companies_only(_rejoin_names(columns, names[PRICE], reading), names, reading), names


def _choose_columns(columns: Columns, reading: Reading) -> dict[Role, str]:
    found = {role: columns.find(role) for role in (TICKER, *FIGURES)}
    found[TICKER] = found[TICKER] or columns.find(NAME)
    dividends = [text_of(cell) for cell in columns.cells(found[D0]) if cell != ""]
    if sum(text.endswith("%") for text in dividends) > len(dividends) / 2:
        # Some screeners head the yield "Dividend".
        found[D0], found[YIELD] = NO_COLUMN, found[YIELD] or found[D0]
    names = {
        role: columns.choose(role, name, reading, required=role in (TICKER, PRICE))
        for role, name in found.items()
    }
    if names[D0] == names[YIELD] == NO_COLUMN:
        reading.ask(
            reading.choices[D0.option],
            "No header names a yearly dividend or a yield. Choose a column for one of them, or add it.",
        )
    return names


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
            mended.append(columns.row_numbers[index])
    if mended:
        reading.notes.append(f"A comma was read as part of the company's name in {numbered_rows(mended)}.")
    return replace(columns, rows=rows)


def _companies_only(columns: Columns, names: dict[Role, str], reading: Reading) -> Columns:
    """Drop totals, units, section titles and footnotes. A ticker alone is still a company."""
    kept, dropped = [], []
    for index, (row, cell) in enumerate(zip(columns.rows, columns.cells(names[TICKER]), strict=True)):
        ticker = text_of(cell)
        company = _TICKER_SHAPE.fullmatch(ticker) or any(map(looks_numeric, row))
        if company and not _is_total(ticker or text_of(next(cell for cell in row if cell != ""))):
            kept.append(index)
        else:
            dropped.append(columns.row_numbers[index])
    if not kept:
        raise InputError("No row holds a company. Put a ticker and a price in each row under the header.")
    if dropped:
        reading.notes.append(f"Not companies, so left out: {numbered_rows(dropped)}.")
    return columns.only(kept)


def _is_total(label: str) -> bool:
    """SUM is a ticker, and Total Energies a company."""
    return is_summary(label) and label != "SUM" and is_summary(label.split()[-1])
