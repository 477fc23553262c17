"""Splits that a dividend file states, and whether its amounts are adjusted for them already."""

import math
import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice, pairwise
from statistics import median
from typing import Any, NamedTuple

from engine.display import exact
from engine.readers.cells.columns import Columns
from engine.readers.cells.dates import looks_like_date, parse_date
from engine.readers.cells.numbers import looks_numeric, rough_number
from engine.readers.cells.roles import SHARES, Role
from engine.readers.cells.text import filled, listed, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.payments import Payment, days_and_amounts, one_a_day, regular_paid
from engine.readers.dividends.records import Records
from engine.readers.dividends.rhythm import LONGEST_WAIT, payment_frequencies
from engine.readers.dividends.words import SPLIT
from engine.readers.table import Sheet

_SIDE = r"(\d{1,4}(?:[.,]\d+)?)"
_RATIO = re.compile(rf"(?<![\d/:.,-]){_SIDE}[- ]?(?::|/|for|to|zu|pour|por|x)[- ]?{_SIDE}(?![\d/:])")
_USUAL_GROWTH, _STEADY_GROWTH = 1.05, (0.95, 1.3)  # A year's. Beyond the range lie cuts and splits.
_LARGEST_RATIO, _MOST_SPLITS = 1e4, 20
_DECISIVE = 0.1  # As a log ratio. Less evidence than this is within what raises vary by.
_LARGE_STEP, _CLOSE_FIT = 0.4, 0.3  # Only a large ratio whose inverse fits closely is upside down.
_SPLIT = Role(
    "split",
    ("(?:stock|share|aktien)?splits?(?:factor|faktor|ratio|coefficient|coef|verhaltnis)?|株式分割|分割比率",),
    holds=lambda cell: bool(re.fullmatch(r"[\d.,]+", text_of(cell)) or _RATIO.search(text_of(cell).lower())),
    sparse=True,
)
_SPLIT_DATE = Role("split date", ("(?:stock)?splitdate",), holds=looks_like_date, sparse=True)
_BARE_RATIO = replace(_SPLIT, names=("ratio|factor",))
_NEW = replace(_SPLIT, names=("splitto|tofactor|numerator|newshares",))
_OLD = replace(_SPLIT, names=("splitfrom|fromfactor|denominator|oldshares",))


class StatedSplit(NamedTuple):
    """`ratio` is the new shares for one old, though some files write it the other way round."""

    day: date
    ratio: float


def splits_in_rows(records: Records) -> dict[int, StatedSplit]:
    """By record: the splits in a column of their own, or in a row that says so."""
    dated = sorted((day, at) for at, day in enumerate(records.days) if day)
    ratios = _ratios_in_columns(records.found.columns, [at for _, at in dated])
    # In a statement, the figures in a split's row are shares.
    has_shares = bool(records.found.columns.find(SHARES))
    ratios = [_ratio_in_row(records, at, has_shares) if r == 1 else r for at, r in enumerate(ratios)]
    return {at: StatedSplit(day, ratios[at]) for day, at in dated if not math.isclose(ratios[at], 1)}


def _ratios_in_columns(columns: Columns, oldest_first: list[int]) -> list[float]:
    column = "" if columns.find(_SPLIT_DATE) else columns.find(_SPLIT)
    pair = columns.find(_NEW), columns.find(_OLD)
    sides = map(columns.cells, pair if all(pair) else (column, ""))
    ratios = [_ratio(new) / _ratio(old) for new, old in zip(*sides, strict=True)]
    steps = {at: ratios[before] / ratios[at] for before, at in pairwise(oldest_first)}
    # A factor that mostly stays as it was is a running one, which changes at each split.
    is_running = 2 * sum(steps[at] == 1 != ratios[at] for at in steps) > len(ratios) - ratios.count(1)
    return [steps.get(at, 1) for at in range(len(ratios))] if is_running else ratios


def _ratio_in_row(records: Records, at: int, has_shares: bool) -> float:
    columns, _, amount = records.found
    row, text = columns.rows[at], " ".join(map(str, columns.rows[at])).lower()
    if not SPLIT.search(text):
        return 1
    written = [cell for cell in row if isinstance(cell, str) and _RATIO.search(cell.lower())]
    if SPLIT.search(records.kinds[at]):
        figures = [] if has_shares else [columns.cells(amount)[at], *filter(looks_numeric, row)]
        return next((ratio for ratio in map(_ratio, written or figures) if ratio != 1), 1)
    is_remark = re.search(r"adjust|\b(?:pre|post|before|after)\b", text)
    return _ratio(written[0]) if written and not is_remark else 1


def splits_listed_apart(columns: Columns, sheet: Sheet) -> Iterator[StatedSplit]:
    """The splits in a table of their own, beside the dividends or elsewhere on their sheet."""
    for cells in islice(_rows_of_splits(columns, sheet), 100):
        # Which of day and month comes first must not matter.
        days = {parse_date(cell, day_first=order) for cell in cells for order in (True, False)} - {None}
        ratios = [ratio for cell in cells if not looks_like_date(cell) and (ratio := _ratio(cell)) != 1]
        if len(days) == len(ratios) == 1 and (day := days.pop()):
            yield StatedSplit(day, ratios[0])


def _rows_of_splits(columns: Columns, sheet: Sheet) -> Iterator[Sequence[Any]]:
    if dates := columns.find(_SPLIT_DATE):
        ratios = columns.find(_SPLIT) or columns.find(_BARE_RATIO)
        yield from zip(columns.cells(dates), columns.cells(ratios), strict=True)
    own, under_title = set(columns.indices), False
    for index, row in enumerate(() if columns.turned else sheet.rows):
        if filled(row) == 0 or (index in own and filled(row) > 1):
            under_title = False
        elif not any(map(looks_like_date, row[:20])):
            under_title |= bool(SPLIT.search(" ".join(map(str, row)).lower()))
        elif under_title and filled(row) <= 3:
            yield row


def _ratio(cell: Any) -> float:
    if cell in ("", 0, 1, "0", "1", "0.0", "1.0"):
        return 1
    match = _RATIO.search(text_of(cell).lower())
    new, old = map(rough_number, match.groups() if match else (text_of(cell).replace(",", "."), 1))
    return new / old if old and 1 / _LARGEST_RATIO <= new / old <= _LARGEST_RATIO else 1


def apply_stated_splits(
    splits: list[StatedSplit], payments: list[Payment], records: Records, reading: Reading
) -> None:
    """Adjust the payments for the splits, unless they pass through them without a step."""
    paid = one_a_day(regular_paid(payments))
    splits = [split for split in sorted(set(splits)) if paid and split.day > paid[0].day][-_MOST_SPLITS:]
    if not splits:
        return
    splits, evidence = _steps_at(splits, *days_and_amounts(paid))
    if not _is_adjusted(splits, evidence, records, reading):
        for day, ratio in splits:
            adjust_for_split(payments, day, ratio)
            # A caller may confirm, as suspected, a split that the file states.
            if isinstance(confirmed := reading.given["splits"], tuple):
                first = next((str(payment.day) for payment in paid if payment.day >= day), "")
                reading.given["splits"] = tuple(each for each in confirmed if each != first)


def _steps_at(
    splits: list[StatedSplit], days: list[int], amounts: list[float]
) -> tuple[list[StatedSplit], float]:
    """The splits the right way round, and how much better they explain the amounts than no split does."""
    frequency = payment_frequencies(days)
    growth = [amounts[at] / amounts[at - f] for at, f in enumerate(frequency) if at >= f]
    steady = [rate for rate in growth if _STEADY_GROWTH[0] < rate < _STEADY_GROWTH[1]]
    usual = median(steady) if len(steady) > 2 else _USUAL_GROWTH
    evidence, checked = 0.0, []
    for day, ratio in splits:
        at = bisect_left(days, day.toordinal())
        if at < len(days) and days[at] - days[at - 1] <= LONGEST_WAIT:
            lag = frequency[at] if at >= frequency[at] else 1
            falls = [amounts[later - lag] / amounts[later] for later in range(at, min(at + lag, len(days)))]
            fall, step = math.log(median(falls) * usual ** (lag / frequency[at])), math.log(ratio)
            if abs(fall + step) < min(abs(step) / 3, _CLOSE_FIT) and abs(step) > _LARGE_STEP:
                ratio, step = 1 / ratio, -step
            evidence += abs(fall) - abs(fall - step)
        checked.append(StatedSplit(day, ratio))
    return checked, evidence


def _is_adjusted(splits: list[StatedSplit], evidence: float, records: Records, reading: Reading) -> bool:
    # "Stock Splits" is Yahoo's header, and Yahoo adjusts.
    says_so = "adj" in records.found.amount.lower() or "Stock Splits" in records.found.columns.names
    proposal = evidence < 0 if abs(evidence) > _DECISIVE else says_so or None
    found = listed([f"{split_name(split.ratio)} on {split.day}" for split in splits])
    values = {False: "As paid: adjust them", True: "Adjusted already"}
    adjusted: bool = reading.decide(
        Choice("adjusted", "Amounts before the stated splits", values, proposal),
        f"The file states a split, {found}, but not whether the amounts before it are adjusted. Choose.",
    )
    what = "The amounts are adjusted already" if adjusted else "Earlier payments were adjusted"
    reading.notes.append(f"{what} for the splits that the file states: {found}.")
    return adjusted


def adjust_for_split(payments: Sequence[Payment], day: date, ratio: float) -> None:
    for payment in payments:
        payment.amount /= ratio if payment.day < day else 1


def split_name(ratio: float) -> str:
    """
    >>> split_name(1.25), split_name(0.1), split_name(1.037)
    ('5-for-4', '1-for-10', '1.037-for-1')
    """
    for old in range(1, 101) if ratio < 1 else range(1, 11):
        if math.isclose(ratio * old, round(ratio * old), rel_tol=1e-3):
            return f"{round(ratio * old)}-for-{old}"
    return f"{exact(ratio, 4)}-for-1"
