"""Splits that a dividend file states, and whether its amounts are adjusted for them already."""

import math
import re
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from itertools import pairwise
from statistics import median
from typing import Any, NamedTuple

from engine.display import exact
from engine.readers.cells.columns import Columns
from engine.readers.cells.dates import looks_like_date, parse_date
from engine.readers.cells.numbers import looks_numeric, rough_number
from engine.readers.cells.roles import SHARES, Role
from engine.readers.cells.text import filled, listed, text_of
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.rhythm import LONGEST_WAIT, payment_frequencies
from engine.readers.dividends.words import SPLIT
from engine.readers.table import Sheet

_RATIO = re.compile(
    r"(?<![\d/:.,-])(\d{1,4}(?:[.,]\d+)?)[- ]?(?::|/|for|to|zu|pour|por|"
    r"x)[- ]?(\d{1,4}(?:[.,]\d+)?)(?![\d/:])"
)
_USUAL_GROWTH = 1.05
# As a log ratio. Less evidence than this is within what raises vary by.
_DECISIVE = 0.1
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


def read_splits(
    columns: Columns, days: Sequence[date | None], amount: str, kinds: Sequence[str]
) -> dict[int, StatedSplit]:
    """By record: the splits in a column of their own, or in a row that says so."""
    column = "" if columns.find(_SPLIT_DATE) else columns.find(_SPLIT)
    above, below = columns.find(_NEW), columns.find(_OLD)
    sides = map(columns.cells, (above, below) if above and below else (column, ""))
    ratios = [_ratio(new) / _ratio(old) for new, old in zip(*sides, strict=True)]
    dated = sorted((day, at) for at, day in enumerate(days) if day)
    steps = [(ratios[before], ratios[at], at) for (_, before), (_, at) in pairwise(dated)]
    if 2 * sum(old == new != 1 for old, new, _ in steps) > sum(ratio != 1 for ratio in ratios):
        # A running factor, which changes at each split.
        changes = {at: old / new for old, new, at in steps}
        ratios = [changes.get(at, 1) for at in range(len(days))]
    plain = not columns.find(SHARES)
    for at, (row, cell) in enumerate(zip(columns.rows, columns.cells(amount), strict=True)):
        text = " ".join(map(str, row)).lower()
        if ratios[at] != 1 or not SPLIT.search(text):
            continue
        written = [each for each in row if isinstance(each, str) and _RATIO.search(each.lower())]
        if SPLIT.search(kinds[at]):
            figures = [cell, *(each for each in row if looks_numeric(each))] if plain else []
            ratios[at] = next((r for r in map(_ratio, written or figures) if r != 1), 1)
        elif written and not re.search(r"adjust|\b(?:pre|post|before|after)\b", text):
            ratios[at] = _ratio(written[0])
    return {at: StatedSplit(day, ratios[at]) for day, at in dated if not math.isclose(ratios[at], 1)}


def splits_listed_apart(columns: Columns, sheet: Sheet) -> list[StatedSplit]:
    """The splits in a table of their own, beside the dividends or elsewhere on their sheet."""
    rows: list[Sequence[Any]] = []
    if dates := columns.find(_SPLIT_DATE):
        rows += zip(
            columns.cells(dates),
            columns.cells(columns.find(_SPLIT) or columns.find(_BARE_RATIO)),
            strict=True,
        )
    own, under_title = set(columns.indices), False
    for index, row in enumerate(() if columns.turned else sheet.rows):
        if filled(row) == 0 or (index in own and filled(row) > 1):
            under_title = False
        elif not any(map(looks_like_date, row[:20])):
            under_title |= bool(SPLIT.search(" ".join(map(str, row)).lower()))
        elif under_title and filled(row) <= 3:
            rows.append(row)
    splits = []
    for cells in rows[:100]:
        # Which of day and month comes first must not matter.
        days = {parse_date(cell, day_first=order) for cell in cells for order in (True, False)} - {None}
        ratios = [ratio for cell in cells if not looks_like_date(cell) and (ratio := _ratio(cell)) != 1]
        if len(days) == len(ratios) == 1 and (day := days.pop()):
            splits.append(StatedSplit(day, ratios[0]))
    return splits


def _ratio(cell: Any) -> float:
    if cell in ("", 0, 1, "0", "1", "0.0", "1.0"):
        return 1
    match = _RATIO.search(text_of(cell).lower())
    new, old = (
        map(rough_number, match.groups()) if match else (rough_number(text_of(cell).replace(",", ".")), 1)
    )
    return new / old if old and 1e-4 <= new / old <= 1e4 else 1


def splits_to_apply(
    splits: Sequence[StatedSplit],
    history: Sequence[tuple[date, float]],
    says_adjusted: bool,
    reading: Reading,
) -> list[StatedSplit]:
    """The stated splits, unless the payments in `history` pass through them without a step."""
    splits = [split for split in sorted(set(splits)) if history and split.day > history[0][0]][-20:]
    if not splits:
        return []
    days, amounts = [day.toordinal() for day, _ in history], [amount for _, amount in history]
    frequency = payment_frequencies(days)
    growth = [amounts[at] / amounts[at - f] for at, f in enumerate(frequency) if at >= f]
    steady = [rate for rate in growth if 0.95 < rate < 1.3]
    usual = median(steady) if len(steady) > 2 else _USUAL_GROWTH
    evidence, checked = 0.0, []
    for day, ratio in splits:
        at = bisect_left(days, day.toordinal())
        if at < len(days) and days[at] - days[at - 1] <= LONGEST_WAIT:
            lag = frequency[at] if at >= frequency[at] else 1
            falls = [amounts[later - lag] / amounts[later] for later in range(at, min(at + lag, len(days)))]
            fall, step = math.log(median(falls) * usual ** (lag / frequency[at])), math.log(ratio)
            if abs(fall + step) < min(abs(step) / 3, 0.3) and abs(step) > 0.4:
                ratio, step = 1 / ratio, -step
            evidence += abs(fall) - abs(fall - step)
        checked.append(StatedSplit(day, ratio))
    proposal = evidence < 0 if abs(evidence) > _DECISIVE else says_adjusted or None
    found = listed([f"{split_name(split.ratio)} on {split.day}" for split in checked])
    values = {False: "As paid: adjust them", True: "Adjusted already"}
    if reading.decide(
        Choice("adjusted", "Amounts before the stated splits", values, proposal),
        f"The file states a split, {found}, but not whether the amounts before it are adjusted. Choose.",
    ):
        reading.notes.append(
            f"The amounts are adjusted already for the splits that the file states: {found}."
        )
        return []
    reading.notes.append(f"Earlier payments were adjusted for the splits that the file states: {found}.")
    return checked


def split_name(ratio: float) -> str:
    """
    >>> split_name(1.25), split_name(0.1), split_name(1.037)
    ('5-for-4', '1-for-10', '1.037-for-1')
    """
    for old in range(1, 101) if ratio < 1 else range(1, 11):
        if math.isclose(ratio * old, round(ratio * old), rel_tol=1e-3):
            return f"{round(ratio * old)}-for-{old}"
    return f"{exact(ratio, 4)}-for-1"
