"""One published workbook, read into its table of industries."""

import math
from collections import Counter
from dataclasses import dataclass
from datetime import date
from itertools import chain

from engine.errors import InputError
from engine.sectors.catalogue import HEADINGS, LABELS, Workbook
from engine.sectors.names import plain, standard_name
from engine.sources.workbooks import Rows, workbook_sheets

_INDUSTRY_HEADING = "industryname"
_FIRMS_HEADING = "numberoffirms"
_TOTALS = ("totalmarket", "grandtotal")
# About ten times what is published. Matching names is too slow for a table of any length.
_MAX_INDUSTRIES = 1000
_MAX_FIRMS = 1_000_000
_REGION_BY_TITLE = {
    "uscompanies": "US",
    "global": "Global",
    "europe": "Europe",
    "westerneurope": "Europe",
    "japan": "Japan",
    "emergingmarkets": "Emerging",
    "china": "China",
    "india": "India",
    "australianzandcanada": "Aus/NZ/Canada",
}


@dataclass(frozen=True)
class PublishedTable:
    workbook: Workbook
    dated: date | None
    firms: dict[str, int]
    figures: dict[str, dict[str, float]]  # by figure, then by industry
    absent_headings: list[str]


def read_table(workbook: Workbook, data: bytes) -> PublishedTable:
    """The industries that have firms, with the figures as published and NaN for any other cell."""
    preamble, header, body = _split_at_header(data)
    _check_region(workbook, preamble)
    headings = [_plain_cell(cell) for cell in header]
    wanted = HEADINGS[workbook.table]
    # Of two columns with one heading the first is taken: for EV/EBITDA, the firms with positive EBITDA.
    columns = {
        figure: headings.index(plain(text)) for figure, text in wanted.items() if plain(text) in headings
    }
    if not columns:
        raise InputError(f"It lacks the columns of the published {workbook.name}. Get that file again.")

    firms_column = headings.index(_FIRMS_HEADING)
    rows = _industry_rows(body, headings.index(_INDUSTRY_HEADING), firms_column)
    figures = {
        figure: {industry: _number(row[column]) for industry, row in rows.items()}
        for figure, column in columns.items()
    }
    absent = [text for figure, text in wanted.items() if figure not in columns]
    for figure, label in LABELS.get(workbook.table, {}).items():
        value = _number_beside(label, preamble)
        figures[figure] = dict.fromkeys(rows, value)
        if math.isnan(value):
            absent.append(label)
    firms = {industry: int(_number(row[firms_column])) for industry, row in rows.items()}
    return PublishedTable(workbook, _first_date(preamble), firms, figures, absent)


def _split_at_header(data: bytes) -> tuple[Rows, list[object], Rows]:
    for _, rows in workbook_sheets(data):
        for index, row in enumerate(rows):
            headings = set(map(_plain_cell, row))
            # A sheet of definitions can name the column too, but not beside the count of firms.
            if {_INDUSTRY_HEADING, _FIRMS_HEADING} <= headings:
                return rows[:index], row, rows[index + 1 :]
    raise InputError(
        'No sheet has the headings "Industry Name" and "Number of firms". Use the file as published.'
    )


def _check_region(workbook: Workbook, preamble: Rows) -> None:
    titles = set(map(_plain_cell, chain.from_iterable(preamble)))
    regions = {region for title, region in _REGION_BY_TITLE.items() if title in titles}
    if regions and workbook.region not in regions:
        raise InputError(
            f"It holds figures for {min(regions)}, but its name stands for {workbook.region}. "
            "Give it its published name."
        )


def _industry_rows(body: Rows, name_column: int, firms_column: int) -> dict[str, list[object]]:
    rows: dict[str, list[object]] = {}
    for row in body:
        key = _plain_cell(row[name_column])
        if key and not key.startswith(_TOTALS) and 1 <= _number(row[firms_column]) <= _MAX_FIRMS:
            rows.setdefault(" ".join(row[name_column].split()), row)
    if not 0 < len(rows) <= _MAX_INDUSTRIES:
        raise InputError(f"It lists {len(rows):,} industries, not about 94. Use the file as published.")
    # Two rows with like names are two industries, so neither is respelt.
    uses = Counter(map(standard_name, rows))
    return {
        standard_name(name) if uses[standard_name(name)] == 1 else name: row for name, row in rows.items()
    }


def _number_beside(label: str, preamble: Rows) -> float:
    for row in preamble:
        for index, cell in enumerate(row):
            if _plain_cell(cell) == plain(label):
                # Only the nearest filled cell: an unrelated table stands further right.
                return _number(next((value for value in row[index + 1 : index + 5] if value != ""), ""))
    return math.nan


def _first_date(preamble: Rows) -> date | None:
    cell = next((cell for cell in chain.from_iterable(preamble) if isinstance(cell, date)), None)
    return date(cell.year, cell.month, cell.day) if cell else None


def _plain_cell(cell: object) -> str:
    return plain(cell) if isinstance(cell, str) else ""


def _number(cell: object) -> float:
    if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
        return float(cell)
    return math.nan
