"""Splits, found where a later filing restates the same period's shares and EPS in opposite directions."""

import math
from collections.abc import Iterator
from datetime import date
from fractions import Fraction
from itertools import pairwise
from typing import NamedTuple

from engine import display
from engine.readers.filings import tags
from engine.readers.filings.facts import Fact, Period
from engine.readers.filings.figure import near
from engine.readers.filings.spans import Year

# Counts are sometimes filed in thousands or millions, without saying so.
SCALES = (1.0, 1e3, 1e-3, 1e6, 1e-6)
_SMALLEST = 0.02  # A stock dividend of 3% counts.
_BEYOND_RESTATEMENT = 0.3  # With only shares or only EPS to go by, a smaller change proves no split.
_LEAST_EPS = 0.2  # Below this, rounding to the cent blurs the ratio.
_HALF_CENT = 0.005

Reported = dict[tuple[Period, date], float]


class Split(NamedTuple):
    first_filed: date  # The first report on the new basis.
    ratio: float  # New shares for each old one.

    def __str__(self) -> str:
        new, old = (self.ratio, 1.0) if self.ratio > 1 else (1.0, 1 / self.ratio)
        return f"{display.exact(new, 4)} for {display.exact(old, 4)}"


class Splits(tuple[Split, ...]):
    def since(self, fact: Fact) -> float:
        """How many of today's shares one share in this fact has become."""
        return math.prod(split.ratio for split in self if split.first_filed > fact.filed)


def find_splits(year: Year) -> Splits:
    found: list[Split] = []
    for after, before, ratio in sorted(_restatements(year), key=lambda each: each[0]):
        # One split shows again in each report for a year or two, and two can fall between a pair of reports.
        known = [split.ratio for split in found if before < split.first_filed <= after]
        rest = ratio / math.prod(known)
        if not known:
            found.append(Split(after, _neat(rest) or rest))
        elif not near(rest, 1, 0.1) and (neat := _neat(rest)) and after > found[-1].first_filed:
            found.append(Split(after, neat))
    return Splits(found)


def _restatements(year: Year) -> Iterator[tuple[date, date, float]]:
    def reported(names: tuple[str, ...], unit: str) -> Reported:
        facts = year.facts.every(reversed(names), unit)
        return {(fact.period, fact.filed): fact.value for fact in facts}

    eps = reported((*tags.BASIC_EPS, *tags.DILUTED_EPS, *tags.CONTINUING_EPS), year.per_share)
    shares = reported((*tags.BASIC_SHARES, *tags.DILUTED_SHARES), "shares")
    income = reported(tags.NET_INCOME, year.currency)
    filings: dict[Period, list[date]] = {}
    for period, filed in eps.keys() | shares.keys():
        filings.setdefault(period, []).append(filed)
    # Long periods come first, because their EPS is least blurred by rounding.
    for period in sorted(filings, key=lambda period: (-period.days, period.end)):
        for before, after in pairwise(sorted(filings[period])):
            pairs = (_pair(each, period, before, after) for each in (shares, eps, income))
            if ratio := _ratio(*pairs):
                yield after, before, ratio


Pair = tuple[float, float] | None


def _pair(reported: Reported, period: Period, before: date, after: date) -> Pair:
    old, new = reported.get((period, before)), reported.get((period, after))
    return (old, new) if old and new else None


def _ratio(shares: Pair, eps: Pair, income: Pair) -> float | None:
    if shares and min(shares) > 0:
        return _ratio_of_counts(shares, eps)
    # Counts by class of share are not in the file, so EPS has to tell alone.
    return _ratio_of_eps(eps) if eps and income and near(*income, 0.001) else None


def _ratio_of_counts(shares: tuple[float, float], eps: Pair) -> float | None:
    ratios = sorted((shares[1] / shares[0] * scale for scale in SCALES), key=lambda r: abs(math.log(r)))
    if eps and eps[0] == eps[1]:
        return None
    if eps and (fitting := [ratio for ratio in ratios if _explains(ratio, eps)]):
        return None if near(fitting[0], 1, _SMALLEST) else fitting[0]
    # Earnings can be restated in the same report, and then only a round ratio is proof.
    return None if near(ratios[0], 1, _BEYOND_RESTATEMENT) else _neat(ratios[0], 0.002)


def _ratio_of_eps(eps: tuple[float, float]) -> float | None:
    if min(map(abs, eps)) < _LEAST_EPS or eps[0] * eps[1] < 0:
        return None
    ratio = _neat(eps[0] / eps[1], 0.03)
    return ratio if ratio and not near(ratio, 1, _BEYOND_RESTATEMENT) and _explains(ratio, eps) else None


def _explains(ratio: float, eps: tuple[float, float]) -> bool:
    return abs(eps[0] - eps[1] * ratio) <= _HALF_CENT * (1 + ratio) + 0.005 * abs(eps[0])


def _neat(ratio: float, tolerance: float = 0.01) -> float | None:
    """The round ratio, such as 3 for 2 or 1 for 8, that this one stands for."""
    size = max(ratio, 1 / ratio)
    neat = float(Fraction(size).limit_denominator(4 if size < 2 else 2 if size < 4 else 1))
    if not near(size, neat, tolerance):
        return None
    return neat if ratio > 1 else 1 / neat
