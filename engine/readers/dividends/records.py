"""The rows of one company's history: the date, amount and status of each, and the faults in them."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np

from engine.readers.cells.columns import ROWS_SAMPLED, Columns
from engine.readers.cells.dates import is_day_zero, looks_like_date, parse_dates
from engine.readers.cells.numbers import Numbers, looks_numeric, read_numbers
from engine.readers.cells.periods import fiscal_years
from engine.readers.cells.roles import PER_LOT
from engine.readers.cells.text import folded, is_summary, listed, quoted, sampled, text_of
from engine.readers.cells.units import SUBUNITS, WITH_HUNDREDTHS, currency_sign
from engine.readers.choices import Choice, Reading
from engine.readers.dividends import words
from engine.readers.dividends.columns import AMOUNT, DATE, PRICE, STATED_RATE, DividendColumns
from engine.readers.dividends.groups import one_history
from engine.readers.dividends.rows import COUNTED, NOT_CASH, kinds_of_row
from engine.readers.table import Sheet


@dataclass
class Records:
    """Each list has an item for each row. `kinds` is what the file calls the row."""

    found: DividendColumns
    statuses: list[str]
    kinds: list[str]
    days: list[date | None]
    by_year: bool
    amounts: Numbers
    prices: Numbers

    @property
    def counted(self) -> list[int]:
        return [at for at, day in enumerate(self.days) if day and self.statuses[at] == COUNTED]

    @property
    def paid(self) -> list[int]:
        return [at for at in self.counted if self.amounts.values[at] > 0]


def read_records(found: DividendColumns, sheet: Sheet, reading: Reading) -> Records:
    statuses, kinds = kinds_of_row(found.columns, (found.when, found.amount, STATED_RATE), reading)
    rows = enumerate(zip(statuses, *map(found.columns.cells, (found.when, found.amount)), strict=True))
    kept = one_history(found, [at for at, row in rows if _is_payment(*row)], reading)
    columns, _, name = found = found._replace(columns=found.columns.only(kept))
    statuses, kinds = [statuses[at] for at in kept], [kinds[at] for at in kept]
    days, by_year, estimates = _days(found, sheet, reading)
    cells = list(map(_stated_amount, columns.cells(name), kinds))
    amounts, prices = read_numbers([cells, columns.cells(columns.find(PRICE))], sheet, reading)
    for at in np.flatnonzero(amounts.unreadable | (amounts.values < 0)).tolist():
        is_reinvested = amounts.values[at] < 0 and "reinvest" in columns.text(at)
        if is_reinvested or words.SPLIT.search(folded(text_of(cells[at]))):
            statuses[at] = NOT_CASH
    records = Records(found, statuses, kinds, days, by_year, amounts, prices)
    faults = _faults_in_dates(records, estimates, reading) | _faults_in_amounts(records, cells)
    skip_faulty(faults, columns, reading)
    amounts.values[list(faults)] = math.nan  # This keeps the payment's year from passing for complete.
    if not records.paid:
        negative = " Amounts paid must be positive." if (amounts.values < 0).any() else ""
        message = f"Column {quoted(name)} holds no cash dividend.{negative} Choose another column or file."
        reading.ask_again(AMOUNT.option, message)
    return records


def _is_payment(status: str, day: Any, amount: Any) -> bool:
    is_something = amount not in ("", "0", "0.0", 0) and day != ""
    return status == COUNTED and is_something and not is_summary(day) and looks_numeric(amount)


def _stated_amount(cell: Any, kind: str) -> Any:
    """Words for no dividend are zero, and "per 10 shares" after a figure is read later."""
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return cell
    if words.NOTHING_PAID.fullmatch(cell.lower() or kind):
        return 0
    lot = PER_LOT.search(cell.lower())
    return cell[: lot.start()].strip(" (") if lot and lot.start() else cell


def _days(found: DividendColumns, sheet: Sheet, reading: Reading) -> tuple[list[date | None], bool, set[int]]:
    """Each record's date, whether those are whole years, and the records that are estimates."""
    cells = found.columns.cells(found.when)
    sample = [cell for cell in sampled(cells, ROWS_SAMPLED) if re.search(r"\d", text_of(cell))]
    by_year = sum(map(bool, fiscal_years(sample))) * 2 > len(sample)
    years = fiscal_years(cells) if by_year else []
    estimates = {at for at, year in enumerate(years) if year and year[1] == "estimate"}
    year_ends = [date(year[0], 12, 31) if year and year[1] != "estimate" else None for year in years]
    days = year_ends if by_year else parse_dates(_with_spare_dates(found, reading), sheet, reading)
    if not any(days):
        message = f"Column {quoted(found.when)} holds no dates: it starts with {quoted(cells[0])}."
        reading.ask_again(DATE.option, f"{message} Choose another, or write dates like 2024-01-31.")
    return days, by_year, estimates


def _with_spare_dates(found: DividendColumns, reading: Reading) -> list[Any]:
    """The cells of the dates. A payment that lacks one takes its other date, such as the day it was paid."""
    columns, cells = found.columns, list(found.columns.cells(found.when))
    titles = {columns.whole_title(found.when)}  # The same title again belongs to a table beside this one.
    for spare in (name for name in columns.candidates(DATE) if columns.whole_title(name) not in titles):
        rows = enumerate(zip(columns.cells(spare), columns.cells(found.amount), strict=True))
        paying = [at for at, row in rows if _is_payment(COUNTED, *row)]
        undated = [at for at in paying if not looks_like_date(cells[at]) or is_day_zero(cells[at])]
        dated = [at for at in undated if looks_like_date(columns.cells(spare)[at])]
        if 0 < len(dated) < len(paying) / 2:
            reading.notes.append(f"For want of a date, {quoted(spare)} was used in {columns.where(*dated)}.")
            for at in dated:
                cells[at] = columns.cells(spare)[at]
    return cells


def skip_faulty(faults: dict[int, str], columns: Columns, reading: Reading) -> None:
    """Name the first of the faults, by record, and go on only if the user leaves such rows out."""
    if faults:
        reading.decide(
            Choice("skip_faulty", "Rows that cannot be read", {True: "Leave them out"}, None, prominent=True),
            f"{columns.subject(min(faults))} {faults[min(faults)]} Or leave such rows out.",
        )
        reading.notes.append(f"Left out as faulty: {columns.where(*sorted(faults))}.")


def _faults_in_dates(records: Records, estimates: set[int], reading: Reading) -> dict[int, str]:
    """Totals, footers and estimates are passed over. A payment whose date cannot be read is a fault."""
    columns, when, _ = records.found
    dated, skipped, faults = [at for at, day in enumerate(records.days) if day], [], {}
    for at in sorted(set(np.flatnonzero(records.amounts.values > 0).tolist()).difference(dated)):
        text = text_of(columns.cells(when)[at])
        summary = any(map(is_summary, columns.rows[at])) or text.lower().endswith("total")
        like_payment = dated[0] < at < dated[-1] or (text[:1].isdigit() and not columns.turned)
        if like_payment and not summary and at not in estimates and records.statuses[at] == COUNTED:
            what = f"{quoted(text)}, which is not a date" if text else "no date"
            faults[at] = f"has a dividend with {what}. Write the date like 2024-01-31."
        else:
            skipped.append(at)
    if skipped:
        reading.notes.append(f"Left out as totals, estimates or undated figures: {columns.where(*skipped)}.")
    return faults


def _faults_in_amounts(records: Records, cells: list[Any]) -> dict[int, str]:
    columns, amounts, faults = records.found.columns, records.amounts, {}
    signs = {at: currency_sign(amounts.units[at]) for at in records.paid}
    stated = Counter(sign for sign in signs.values() if sign not in ("", "%"))
    mixed = len(stated) > 1 and not (set(stated) in WITH_HUNDREDTHS and all(signs.values()))
    for at in records.counted:
        if columns.overflows(columns.rows[at]):
            faults[at] = (
                "has more cells than the header, probably from a comma inside a number or a text. "
                "Put quotation marks around it, or separate the cells with semicolons."
            )
        elif amounts.unreadable[at] or amounts.units[at] == "%":
            faults[at] = f"has the dividend {quoted(cells[at])}, which is not an amount. Type a plain number."
        elif mixed and signs.get(at, "") not in ("", stated.most_common(1)[0][0]):
            several = f"several currencies: {listed([quoted(sign) for sign in stated])}"
            faults[at] = f"has {quoted(cells[at])}, in a column of {several}. Convert them to one."
    return faults


def put_in_one_unit(records: Records, reading: Reading) -> bool:
    """Convert pence that stand beside pounds. Returns whether the amounts are left in pence or cents."""
    (columns, _, name), amounts, paid = records.found, records.amounts, records.paid
    if {currency_sign(amounts.units[at]) for at in paid} in WITH_HUNDREDTHS:
        reading.notes.append("Amounts in pence or cents were divided by 100, to match the others.")
        amounts.values[:] /= 100 ** np.nan_to_num(amounts.in_subunits(""))
        return False
    stated = amounts.in_subunits(f"{columns.captions} {columns.whole_title(name)}")[paid[0]]
    beside = (text_of(cell).replace("GBp", "GBX").lower() for cell in columns.rows[paid[0]])
    return bool(stated == 1) or any(len(text) > 2 and text in SUBUNITS for text in beside)
