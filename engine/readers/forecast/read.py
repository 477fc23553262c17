"""A forecast of yearly cash flows."""

import math
import re
from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any

from engine.errors import InputError
from engine.readers.cells.numbers import looks_numeric, read_numbers
from engine.readers.cells.periods import MAX_YEARS, Axis, Period
from engine.readers.cells.text import cell_at, filled, key_of, listed, quoted, text_of, unique_names
from engine.readers.cells.units import SCALE_SIZES, split_scale
from engine.readers.choices import Choice, Reading
from engine.readers.forecast.flow_line import FlowLine, is_nameless
from engine.readers.forecast.lines import find_lines
from engine.readers.table import Sheet, read_table
from engine.sources.workbooks import Source

# The accounting format shows zero as a dash, beside its currency sign if it has one.
_DASH = re.compile(r"[$€£]?\s*[-–—−]{1,2}\s*[$€£]?")
_BLANK = re.compile(rf"(?i)|n\.?/?[am]\.?|nan|0(?:[.,]0+)?|{_DASH.pattern}")


@dataclass(frozen=True)
class Forecast:
    """`flows` and their `years`, oldest first."""

    flows: list[float]
    years: list[str]
    notes: list[str]
    used: str
    choices: tuple[Choice, ...]


def read_forecast(
    source: Source,
    row: str | None = None,
    *,
    sheet: str | None = None,
    cells: str | None = None,
    first_year: str | None = None,
    last_year: str | None = None,
    decimal: str | None = None,
) -> Forecast:
    """Read yearly cash flows from CSV, TSV, XLSX, XLS or pasted text.

    `row` is the title of the row, or of the column where the years run down. `first_year` and
    `last_year` are the labels of the years to keep, and `cells` is a range such as "B3:F9". What is left as
    None is detected, or asked for by raising `ChoiceNeeded`.
    """
    return read_table(source, locals(), _sheet_score, _parse)


def _sheet_score(sheet: Sheet) -> float:
    """How well the sheet's best line serves as a forecast: 0 if none is named as a cash flow."""
    return max((line.merit for line in find_lines(sheet)), default=0)


def _parse(sheet: Sheet, reading: Reading) -> Forecast:
    line = _choose_line(find_lines(sheet), reading)
    name, notes = f"{quoted(line.title)} in {line.place}" if line.title else line.place, reading.notes
    if line.axis is None:
        periods = [Period(at, str(at + 1), at + 1) for at in range(len(line.cells))]
        notes.append(f"There are no year labels, so the figures were read as years 1 to {len(periods)}.")
    else:
        _refuse_overflow(line, line.axis, sheet)
        periods = _forecast_years(line, line.axis, reading)
        _note_left_out(line, line.axis, periods, reading)
    if len(periods) > MAX_YEARS:
        raise InputError(f"The forecast has more than the limit of {MAX_YEARS} years. Shorten it.")
    flows = _flows([cell_at(line.cells, p.position) for p in periods], periods, name, sheet, reading)
    years = [period.label for period in periods]
    used = sheet.describe(f"years {years[0]} to {years[-1]} from {name}")
    return Forecast(flows, years, notes, used, tuple(reading.choices.values()))


def _choose_line(lines: list[FlowLine], reading: Reading) -> FlowLine:
    if not lines:
        raise InputError(
            "No figures with year labels were found. Put labels such as 2027, FY27E or 1 to 10 in one row or "
            "column and the cash flows beside them, or point at the cells that hold the cash flows."
        )
    names = unique_names([line.title for line in lines], [line.place for line in lines])
    by_name = dict(zip(names, lines, strict=True))
    wanted = reading.given_among("row", names, key_of)  # Spacing and units may differ too.
    proposal, question = _propose_line(by_name)
    labels = {name: f"{name}: {line.sample}" for name, line in by_name.items()}
    name = reading.decide(Choice("row", "Cash flow", labels, proposal), question)
    if wanted is None and by_name[name].is_loose:
        reading.doubt("row", f"{quoted(name)} was taken for the cash flow. Check that it is.")
    return by_name[name]


def _propose_line(lines: dict[str, FlowLine]) -> tuple[str | None, str]:
    merit = max(line.merit for line in lines.values())
    if not merit:
        name, line = next(iter(lines.items()))
        if len(lines) == 1 and (line.axis is None or is_nameless(line.title)):
            return name, ""
        return None, "No row or column is named as a cash flow, such as FCF or Dividends. Choose one."
    best = [name for name, line in lines.items() if line.merit == merit]
    if all(lines[name].figures == lines[best[0]].figures for name in best):
        return best[0], ""
    return None, f"{listed([quoted(name) for name in best])} could each be the cash flow. Choose one."


def _refuse_overflow(line: FlowLine, axis: Axis, sheet: Sheet) -> None:
    if not sheet.may_overflow:
        return
    if line.place.startswith("row"):
        overflowing = filled(line.cells[len(axis.cells) :]) > 0
    else:
        first = axis.periods[0].position
        header = next((row for row in reversed(sheet.rows[:first]) if filled(row) > 1), sheet.rows[first])
        rows = [sheet.rows[period.position] for period in axis.periods]
        overflowing = any(looks_numeric(cell) for row in rows for cell in row[len(header) :])
    if overflowing:
        raise InputError(
            "The table has more figures than headers, probably from a comma inside a number. "
            "Put quotation marks around such numbers, or separate the cells with semicolons."
        )


def _forecast_years(line: FlowLine, axis: Axis, reading: Reading) -> list[Period]:
    periods = sorted((period for period in axis.periods if period.number), key=lambda period: period.number)
    # An exit column repeats the last year, and is empty in this line.
    repeated = len(periods) > 1 and periods[-2].number == periods[-1].number
    if repeated and cell_at(line.cells, periods[-1].position) == "":
        periods.pop()
    if not periods:
        raise InputError("The table has only a year 0. Add the forecast years, from 1.")
    first = _first_forecast_year(periods, line)
    doubtful = first.is_past and not axis.is_history
    labels = [period.label for period in periods]
    since = labels.index(_choose_year("first_year", labels, first.label, doubtful, reading))
    until = _choose_year("last_year", labels[since:], labels[-1], False, reading)
    kept = periods[since : len(labels) - labels[::-1].index(until)]
    _require_each_year_once(kept, 1 if since == 0 and not kept[0].is_calendar else kept[0].number)
    if axis.is_history:
        reading.notes.append(
            f"These figures end in {periods[-1].number}: they are history, not a forecast. "
            "Valuing them treats past years as if they were still to come."
        )
    else:
        past = [period.label for period in kept if period.is_past]
        reading.note_each("Already past, yet counted as forecast", past, "Choose the first forecast year.")
    return kept


def _choose_year(option: str, labels: list[str], proposal: str, doubtful: bool, reading: Reading) -> Any:
    title = "First forecast year" if option == "first_year" else "Last forecast year"
    return reading.decide(Choice(option, title, {label: label for label in labels}, proposal, doubtful))


def _require_each_year_once(periods: list[Period], start: int) -> None:
    counts = Counter(period.number for period in periods)
    if twice := [year for year, count in counts.items() if count > 1]:
        cure = "Give one figure for each year: add up quarters, and label a terminal year Terminal."
        raise InputError(f"Year {twice[0]} stands more than once. {cure}")
    if missing := listed([year for year in range(start, periods[-1].number) if year not in counts]):
        raise InputError(f"The forecast has no year {missing}. Add what is missing, or correct its label.")


def _first_forecast_year(periods: list[Period], line: FlowLine) -> Period:
    """The year after the last actual one, or else the first marked as an estimate.

    Years up to this one are passed over until the line has a figure: models leave their history blank.
    """
    actual = [at for at, period in enumerate(periods) if period.status == "actual"]
    later = periods[actual[-1] + 1 :] if actual else periods
    marked = next((at for at, period in enumerate(later) if period.status == "estimate"), 0)
    later = later[marked:] or periods
    for period in later:
        cell = cell_at(line.cells, period.position)
        begun = period.is_calendar and period.number <= date.today().year
        if not begun or not _BLANK.fullmatch(text_of(cell)):
            return period
    return later[0]


def _note_left_out(line: FlowLine, axis: Axis, kept: list[Period], reading: Reading) -> None:
    counted = {period.position for period in kept}
    inside = range(max(len(axis.cells), len(line.cells)))[line.span]
    others = (at for at in inside if at in axis.outside or looks_numeric(cell_at(line.cells, at)))
    labels = [
        quoted(label) if (label := text_of(cell_at(axis.cells, at))) else "a figure without a label"
        for at in sorted({*others, *axis.positions} - counted)
    ]
    reading.note_each("Not forecast years, so left out", labels)


def _without_scales(cells: list[Any], notes: list[str]) -> tuple[list[Any], list[float]]:
    """If every figure has a suffix, as in 950M and 1.2B: the figures, and factors to the least scale."""
    parts = [split_scale(text_of(cell)) for cell in cells]
    if not any(parts) or not all(part or cell == 0 for part, cell in zip(parts, cells, strict=True)):
        return cells, [1] * len(cells)
    least = min((part[1] for part in parts if part), key=SCALE_SIZES.__getitem__)
    notes.append(f"The figures were read in {least}.")
    factors = [SCALE_SIZES[part[1]] / SCALE_SIZES[least] if part else 1 for part in parts]
    return [part[0] if part else 0 for part in parts], factors


def _flows(cells: list[Any], periods: list[Period], name: str, sheet: Sheet, reading: Reading) -> list[float]:
    cells = [0 if isinstance(cell, str) and _DASH.fullmatch(cell) else cell for cell in cells]
    figures, scales = _without_scales(cells, reading.notes)
    [numbers] = read_numbers([figures], sheet, reading)
    flows = [value * scale for value, scale in zip(numbers.values.tolist(), scales, strict=True)]
    for cell, period, flow, unit in zip(cells, periods, flows, numbers.units, strict=True):
        if not math.isnan(flow) and unit != "%":
            continue
        message = (
            f"Year {period.label} has no value for {name}: the cell is empty or has a failed formula. "
            "Fill it in, with 0 if there is no flow."
            if cell == ""
            else f"Year {period.label} has {quoted(cell)} for {name}, which is no amount. Type a number."
        )
        end = "first_year" if period == periods[0] else "last_year"
        if end in reading.choices and any(map(looks_numeric, cells)) and unit != "%":
            reading.ask_again(end, f"{message} Or choose other years.")
        raise InputError(message)
    return flows
