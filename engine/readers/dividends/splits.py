"""Changes in the dividend that have the shape of a share split. The file cannot prove one."""

from collections.abc import Sequence
from datetime import date
from itertools import combinations
from typing import NamedTuple

from engine.display import exact
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.payments import Payment, days_and_amounts, one_a_day, regular_paid
from engine.readers.dividends.rhythm import LONGEST_WAIT, payment_frequencies
from engine.readers.dividends.stated_splits import adjust_for_split, split_name

_SPLITS = (1.5, 2, 3, 4, 5, 6, 7, 8, 10, 15, 20, 25, 30, 40, 50, 100)
# Smaller rises are far more often raises than reverse splits.
_RATIOS = (*(1 / ratio for ratio in reversed(_SPLITS) if ratio >= 4), *_SPLITS)
# A raise often comes with a split, and a year holds more of one than a quarter does.
_RAISE_WITH_SPLIT, _RAISE_IN_A_YEAR = 1.16, 1.25
_RAISE_WITH_3_FOR_2 = 1.1  # Cuts of about a third are common, so this split must fit more closely.
_ROUNDING = 0.98  # Dividends are rounded to the cent, so a split can come with a slight fall.
# Level payments lie within these shares of the last before a split, and of the first after it.
_LEVEL_BEFORE, _LEVEL_AFTER, _FEWEST_LEVEL = (0.7, 1.1), (0.9, 1.4), 5
_MOST_SPLITS_COMBINED_FREELY, _MOST_SPLITS_OFFERED = 4, 12


class Split(NamedTuple):
    """`day` is that of the first payment on the new shares, and `ratio` the new shares for one old."""

    day: date
    ratio: float
    before: float
    after: float


def _find_splits(payments: Sequence[Payment]) -> list[Split]:
    days, amounts = days_and_amounts(payments)
    frequency = payment_frequencies(days)
    splits, resume = [], 1
    for at in range(1, len(payments)):
        # Paying more often also makes each payment smaller.
        steady = len(set(frequency[max(at - 1, 0) : at + 2])) == 1
        if at < resume or not steady or days[at] - days[at - 1] > LONGEST_WAIT:
            continue
        lag, ratio = 1, _step_in_level_payments(amounts, at) if frequency[at] >= 4 else None
        steady_for_a_year = len(set(frequency[max(at - frequency[at], 0) : at + 1])) == 1
        if ratio is None and frequency[at] <= 4 and steady_for_a_year:
            lag, ratio = frequency[at], _step_from_year_before(amounts, at, frequency[at])
        if ratio is not None:
            splits.append(Split(payments[at].day, ratio, amounts[at - lag], amounts[at]))
            resume = at + min(frequency[at], 4)
    return splits[-_MOST_SPLITS_OFFERED:]


def _split_ratio(falls: Sequence[float], highest_raise: float) -> float | None:
    """The smallest usual ratio that explains every fall, as a split with at most a modest raise."""
    for ratio in _RATIOS:
        limit = _RAISE_WITH_3_FOR_2 if ratio == 1.5 else highest_raise
        if all(_ROUNDING * fall <= ratio <= limit * fall for fall in falls):
            return ratio
    return None


def _all_within(amounts: Sequence[float], shares: tuple[float, float], of: float = 1) -> bool:
    return all(shares[0] * of <= amount <= shares[1] * of for amount in amounts)


def _step_in_level_payments(amounts: Sequence[float], at: int) -> float | None:
    before, after = amounts[max(at - 4, 0) : at], amounts[at : at + 4]
    level = _all_within(before, _LEVEL_BEFORE, before[-1]) and _all_within(after, _LEVEL_AFTER, after[0])
    if not level or len(before) + len(after) < _FEWEST_LEVEL:
        return None
    return _split_ratio([before[-1] / after[0]], _RAISE_WITH_SPLIT)


def _step_from_year_before(amounts: Sequence[float], at: int, frequency: int) -> float | None:
    """Compare finals with finals. A dividend that swings before the fall or rebounds after it was cut."""
    if at < frequency:
        return None

    def changes(start: int) -> list[float]:
        span = range(max(start, frequency), min(start + frequency, len(amounts)))
        return [amounts[index] / amounts[index - frequency] for index in span]

    if not _all_within(changes(at - frequency) + changes(at + frequency), _LEVEL_AFTER):
        return None
    return _split_ratio([1 / change for change in changes(at)], _RAISE_IN_A_YEAR)


def offer_splits(payments: Sequence[Payment], reading: Reading) -> list[Split]:
    """Adjust `payments` for the splits that the user confirms, and return the unconfirmed ones."""
    splits = _find_splits(one_a_day(regular_paid(payments)))
    if not splits and not reading.given["splits"]:
        return []
    count = len(splits)
    sizes = range(count + 1) if count <= _MOST_SPLITS_COMBINED_FREELY else (0, 1, count - 1, count)
    values = {
        tuple(split.day.isoformat() for split in group): (
            "Adjust for " + ", ".join(f"{split_name(split.ratio)} in {split.day:%B %Y}" for split in group)
            if group
            else "Leave as paid"
        )
        for size in sizes
        for group in combinations(splits, size)
    }
    confirmed = reading.decide(Choice("splits", "Possible splits", values, (), prominent=True))
    for split in splits:
        name = split_name(split.ratio)
        if split.day.isoformat() in confirmed:
            adjust_for_split(payments, split.day, split.ratio)
            reading.notes.append(f"Payments before {split.day} were adjusted for a {name} split.")
        else:
            verb, real = ("falls", "cut") if split.ratio > 1 else ("rises", "raise")
            reading.notes.append(
                f"The dividend {verb} from {exact(split.before, 6)} to {exact(split.after, 6)} on "
                f"{split.day}. That looks like a {name} split, but may be a real {real}. "
                "If it was a split, growth across it is wrong until you adjust for it."
            )
    return [split for split in splits if split.day.isoformat() not in confirmed]
