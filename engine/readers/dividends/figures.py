"""D0 and past growth, from payments that have been sorted out."""

import math
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import pairwise

import numpy as np

from engine.display import exact, percent
from engine.readers.cells.text import listed
from engine.readers.dividends import rhythm
from engine.readers.dividends.payments import Payment, days_and_amounts, total
from engine.readers.dividends.rhythm import FREQUENCY_NAMES, LONGEST_WAIT, SAME_SEASON, YEAR, is_unbroken

GROWTH_SPANS = (3, 5, 10)
NO_D0 = (None, "not available")
_CUT = 0.75  # A payment or a year below this share of the one before is a cut.
_LEVEL, _NOISE = 1.25, 1.02  # Payments within the first ratio are level, and within the second the same.
_MOST_OF_A_PERIOD, _LEAST_SLACK = 0.75, 15  # A year of payments may be this much short, or so many days.
_TWO_MISSED = 2.2  # Periods without a payment, after which the dividend has stopped.


def current_dividend(
    regular: Sequence[Payment], specials: Sequence[Payment], frequency: int, end: date, notes: list[str]
) -> tuple[float | None, str]:
    """D0 and its basis. `regular` has one payment a day, and `specials` are those to be counted."""
    last = regular[-1]
    if (end - last.day).days > min(LONGEST_WAIT, _TWO_MISSED * YEAR / frequency + SAME_SEASON):
        notes.append(f"The file runs on to {end} with no dividend after {last.day}, so there is no D0.")
        return NO_D0
    days, amounts = days_and_amounts(regular)
    extra = total([p for p in specials if p.day > last.day - timedelta(YEAR - rhythm.JITTER)])
    suffix = ", with specials" if extra else ""
    if _covers_a_year(days, frequency) and not _was_just_cut(amounts, frequency):
        return math.fsum(amounts[-frequency:]) + extra, f"trailing twelve months to {last.day}{suffix}"
    if _was_just_cut(amounts, frequency) or (_are_level(amounts[-2:]) and frequency > 1):
        basis = f"annualised from the {FREQUENCY_NAMES[frequency]} {exact(last.amount, 6)} of {last.day}"
        return last.amount * frequency + extra, basis + suffix
    notes.append("The latest payments neither cover a year nor are level, so there is no D0.")
    return NO_D0


def annualised_dividend(
    regular: Sequence[Payment], frequency: int, basis: str, notes: list[str]
) -> float | None:
    """The last payment for a whole year, if that is not the trailing total and payments are not seasonal."""
    days, amounts = days_and_amounts(regular[-2 * frequency - 1 :])
    if len(amounts) < frequency or not all(amount >= 0 for amount in amounts[-frequency:]):
        return None
    trailing, annualised = math.fsum(amounts[-frequency:]), amounts[-1] * frequency
    steps = [later / earlier for earlier, later in pairwise(amounts) if earlier > 0]
    if math.isclose(trailing, annualised, rel_tol=1e-6) or not steps:
        return None
    if basis.startswith("annualised"):
        if is_unbroken(days[-frequency:], frequency):
            notes.append(f"D0 is annualised. The last {frequency} payments add up to {exact(trailing, 6)}.")
        return annualised
    seasonal = np.nanmax([1, *steps]) > _NOISE and np.nanmin([1, *steps]) < 1 / _NOISE
    if seasonal or (len(steps) <= frequency and max(amounts) > _LEVEL * min(amounts)):
        return None
    notes.append(
        f"The latest payment of {exact(amounts[-1], 6)} makes {exact(annualised, 6)} a year (annualised), "
        f"against {exact(trailing, 6)} paid in the trailing twelve months."
    )
    return annualised


def _are_level(amounts: Sequence[float]) -> bool:
    return len(amounts) > 1 and max(amounts) <= _LEVEL * min(amounts)


def _covers_a_year(days: Sequence[int], frequency: int) -> bool:
    if len(days) < max(frequency, 2) or not is_unbroken(days[-frequency:], frequency):
        return False
    # After a change of frequency, the payments before the change would cover more than their share.
    slack = max(min(_MOST_OF_A_PERIOD * YEAR / frequency, rhythm.LARGEST_SHIFT), _LEAST_SLACK)
    return len(days) == frequency or days[-1] - days[-1 - frequency] >= YEAR - slack


def _was_just_cut(amounts: Sequence[float], frequency: int) -> bool:
    """After a cut or a split, a trailing total of level payments holds amounts that are no longer paid."""
    if frequency < 4 or len(amounts) <= frequency:
        return False
    year_before = amounts[-2 * frequency : -frequency]
    return _are_level(year_before) and amounts[-1] < _CUT * min(amounts[-frequency], year_before[-1])


def past_growth(totals: dict[int, float], unpaid: set[int], notes: list[str]) -> dict[int, float]:
    """Compound growth to the last complete year, over each span that no year without a dividend breaks."""
    if not totals:
        notes.append("No year is complete, so there is no growth to measure.")
        return {}
    last = max(totals)
    growth = {}
    for span in GROWTH_SPANS:
        first, refusal = last - span, f"No growth over {span} years is given"
        if first < min(totals):
            continue
        if broken := sorted(unpaid.intersection(range(first, last + 1))):
            notes.append(f"{refusal}: it would cross the gap in {year_runs(broken)}.")
        elif first not in totals:
            notes.append(f"{refusal}: {first} is incomplete.")
        else:
            growth[span] = math.exp((math.log(totals[last]) - math.log(totals[first])) / span) - 1
    return growth


def note_cuts(totals: dict[int, float], split_years: set[int], notes: list[str]) -> None:
    falls = [
        f"{year} ({percent(paid / totals[year - 1] - 1, 0)})"
        for year, paid in totals.items()
        if 0 < paid < _CUT * totals.get(year - 1, 0) and split_years.isdisjoint((year - 1, year))
    ]
    if falls:
        kept = "The payments do not have the pattern of a split, so they were kept as paid."
        notes.append(f"The yearly total falls sharply in {listed(falls)}. {kept}")


def year_runs(years: Sequence[int]) -> str:
    """
    >>> year_runs([1996, 1997, 1998, 2020])
    '1996 to 1998 and 2020'
    """
    present = set(years)
    starts = [year for year in years if year - 1 not in present]
    ends = [year for year in years if year + 1 not in present]
    return listed([str(a) if a == b else f"{a} to {b}" for a, b in zip(starts, ends, strict=True)])
