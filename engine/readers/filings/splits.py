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
from engine.readers.filings.years import Year

# Counts are sometimes filed in thousands or millions, without saying so.
SCALES = (1.0, 1e3, 1e-3, 1e6, 1e-6)
_SMALLEST = 0.02  # A stock dividend of 3% counts.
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
        ratios = sorted((shares[1] / shares[0] * scale for scale in SCALES), key=lambda r: abs(math.log(r)))
        if eps and eps[0] != eps[1] and (fitting := [ratio for ratio in ratios if _explains(ratio, eps)]):
            return None if near(fitting[0], 1, _SMALLEST) else fitting[0]
        # Earnings can be restated in the same report, and then only a round ratio is proof.
        if (not eps or eps[0] != eps[1]) and not near(ratios[0], 1, 0.3):
            return _neat(ratios[0], 0.002)
    elif eps and income and near(*income, 0.001) and min(map(abs, eps)) >= 0.2 and eps[0] * eps[1] > 0:
        # Counts by class of share are not in the file, so EPS has to tell alone.
        ratio = _neat(eps[0] / eps[1], 0.03)
        if ratio and not near(ratio, 1, 0.3) and _explains(ratio, eps):
            return ratio
    return None


def _explains(ratio: float, eps: tuple[float, float]) -> bool:
    return abs(eps[0] - eps[1] * ratio) <= _HALF_CENT * (1 + ratio) + 0.005 * abs(eps[0])


def _neat(ratio: float, tolerance: float = 0.01) -> float | None:
    """The round ratio, such as 3 for 2 or 1 for 8, that this one stands for."""
    size = max(ratio, 1 / ratio)
    neat = float(Fraction(size).limit_denominator(4 if size < 2 else 2 if size < 4 else 1))
    if not near(size, neat, tolerance):
        return None
    return neat if ratio > 1 else 1 / neat
