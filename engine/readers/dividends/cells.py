"""The cells of a dividend file's records: their dates, units and labels, and the faults in them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from typing import Any

import numpy as np

from engine.readers.cells.columns import Columns
from engine.readers.cells.dates import parse_dates
from engine.readers.cells.numbers import Numbers
from engine.readers.cells.roles import NAME, names_companies
from engine.readers.cells.text import cell_at, folded, is_summary, listed, quoted, text_of
from engine.readers.cells.units import SUBUNITS
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.columns import DATE, fiscal_years
from engine.readers.dividends.words import SPECIAL
from engine.readers.table import Sheet

_YES = re.compile(r"^(?:yes|y|true|x|1|special)$")
_SAME_CURRENCY = {"usd": "$", "us$": "$", "eur": "€", "euro": "€", "gbp": "£", "gbx": "p", "pence": "p"}
_SAME_CURRENCY |= dict.fromkeys(("¢", "cent", "cents", "cps", "ct"), "c")
_WITH_HUNDREDTHS = (["p", "£"], ["$", "c"], ["c", "€"])


def days_of(
    columns: Columns, when: str, sheet: Sheet, reading: Reading
) -> tuple[list[date | None], bool, set[int]]:
    """Each record's date, whether those are whole years, and the records that are estimates."""
    cells = columns.cells(when)
    sample = [cell for cell in cells[:: len(cells) // 200 + 1] if re.search(r"\d", text_of(cell))]
    by_year = sum(map(bool, fiscal_years(sample))) * 2 > len(sample)
    years = fiscal_years(cells) if by_year else []
    estimates = {at for at, year in enumerate(years) if year and year[1] == "estimate"}
    if by_year:
        days = [
            date(year[0], 12, 31) if year and at not in estimates else None for at, year in enumerate(years)
        ]
    else:
        days = parse_dates(cells, sheet, reading)
    if not any(days):
        reading.ask(
            reading.choices[DATE.option],
            f"Column {quoted(when)} holds no dates: it starts with {quoted(cells[0])}. "
            "Choose another, or write dates like 2024-01-31.",
        )
    return days, by_year, estimates


def skip_faulty(faults: dict[int, str], columns: Columns, reading: Reading) -> None:
    """Name the first of the faults, by record, and go on only if the user leaves such rows out."""
    if faults:
        first = min(faults)
        reading.decide(
            Choice("skip_faulty", "Rows that cannot be read", {True: "Leave them out"}, None, prominent=True),
            f"{columns.subject(first)} {faults[first]} Or leave such rows out.",
        )
        reading.notes.append(f"Left out as faulty: {columns.where(*sorted(faults))}.")


def faults_in_dates(
    columns: Columns,
    when: str,
    days: list[date | None],
    amounts: Numbers,
    exempt: set[int],
    reading: Reading,
) -> dict[int, str]:
    """Totals, footers and the `exempt` are passed over. A payment whose date cannot be read is a fault."""
    dated = [at for at, day in enumerate(days) if day]
    cells, skipped, faults = columns.cells(when), [], {}
    for at, day in enumerate(days):
        if day or not amounts.values[at] > 0:
            continue
        text = text_of(cells[at])
        summary = any(map(is_summary, columns.rows[at])) or text.lower().endswith("total")
        like_payment = dated[0] < at < dated[-1] or (text[:1].isdigit() and not columns.turned)
        if like_payment and not summary and at not in exempt:
            found = f"{quoted(text)}, which is not a date" if text else "no date"
            faults[at] = f"has a dividend with {found}. Write the date like 2024-01-31."
        else:
            skipped.append(at)
    if skipped:
        reading.notes.append(f"Left out as totals, estimates or undated figures: {columns.where(*skipped)}.")
    return faults


def faults_in_amounts(
    columns: Columns, cells: Sequence[Any], amounts: Numbers, counted: Sequence[int]
) -> dict[int, str]:
    faults = {}
    signs = {at: _sign(amounts, at) for at in counted if amounts.values[at] > 0}
    stated = Counter(sign for sign in signs.values() if sign not in ("", "%"))
    mixed = len(stated) > 1 and not (sorted(stated) in _WITH_HUNDREDTHS and all(signs.values()))
    for at in counted:
        if columns.overflows(columns.rows[at]):
            faults[at] = (
                "has more cells than the header, probably from a comma inside a number or a text. "
                "Put quotation marks around it, or separate the cells with semicolons."
            )
        elif amounts.unreadable[at] or amounts.units[at] == "%":
            faults[at] = f"has the dividend {quoted(cells[at])}, which is not an amount. Type a plain number."
        elif mixed and signs.get(at, "") not in ("", stated.most_common(1)[0][0]):
            found = listed([quoted(sign) for sign in stated])
            faults[at] = (
                f"has {quoted(cells[at])}, in a column of several currencies: {found}. Convert them to one."
            )
    return faults


def _sign(amounts: Numbers, at: int) -> str:
    return _SAME_CURRENCY.get(amounts.units[at], amounts.units[at])


def in_one_unit(
    columns: Columns, name: str, amounts: Numbers, paid: list[int], reading: Reading
) -> tuple[Numbers, bool]:
    """The amounts, and whether they are in pence or cents."""
    if sorted({_sign(amounts, at) for at in paid}) in _WITH_HUNDREDTHS:
        reading.notes.append("Amounts in pence or cents were divided by 100, to match the others.")
        return replace(amounts, values=amounts.values / 100 ** np.nan_to_num(amounts.in_subunits(""))), False
    stated = amounts.in_subunits(f"{columns.captions} {columns.whole_title(name)}")[paid[0]]
    beside = (text_of(cell).replace("GBp", "GBX").lower() for cell in columns.rows[paid[0]])
    return amounts, bool(stated == 1) or any(len(text) > 2 and text in SUBUNITS for text in beside)


def labelled_special(columns: Columns, paying: Sequence[int]) -> set[int]:
    special: set[int] = set()
    for position, heading in enumerate(list(columns.headings.values())[:100]):
        # A company may be called Extra Space Storage.
        if names_companies(heading.title):
            continue
        key = heading.title.key
        label = _YES if re.fullmatch("(?:is)?special(?:dividend)?", key) else SPECIAL
        texts = {at: folded(text_of(cell_at(columns.rows[at], position))) for at in paying}
        # SC is the code for a special cash dividend.
        marked = {at for at, text in texts.items() if label.search(text) or (text == "sc" and "type" in key)}
        if len(marked) < len(paying) or heading.rank(NAME) is None:
            special |= marked
    return special
