"""Earnings per share and the average share count, each checked against the other and net income."""

from collections.abc import Iterable
from dataclasses import replace

from engine import display
from engine.readers.filings import tags
from engine.readers.filings.facts import Fact, filing_order
from engine.readers.filings.figure import Figure, empty, near, total
from engine.readers.filings.spans import Span
from engine.readers.filings.splits import SCALES, Splits

AVERAGES = (*tags.DILUTED_SHARES, *tags.BASIC_SHARES)
ANY_EPS = (*tags.DILUTED_EPS, *tags.BASIC_EPS, *tags.CONTINUING_EPS)
# EPS is after minorities and preferred dividends, which the net income at hand may be before.
_LOOSELY, _CLOSELY = 0.3, 0.02
_COVER_TO_AVERAGE = 0.15  # The cover is dated up to a year after the middle of the period.
_ROUNDING_OF_EPS = 0.006
_LEAST_EPS = 0.1  # Below this, rounding to the cent blurs the count that it implies.
_FEWEST_SHARES = 10_000
# The public float over the shares is a share price. Nearly every listed share is priced within these.
_PRICE_RANGE = (0.001, 20_000)


def adjusted(figure: Figure, splits: Splits) -> Figure:
    """A sum of amounts per share, on today's basis."""
    if all(splits.since(part) == 1 for part in figure.parts):
        return figure
    value = sum(part.value / splits.since(part) for part in figure.parts)
    note = f"Filed as {display.exact(figure.value or 0)}, before a split. {figure.note}"
    return replace(figure, value=value, note=note.strip())


def eps(span: Span, splits: Splits) -> Figure:
    diluted, continuing, basic = (
        span.flow(names, span.per_share) for names in (tags.DILUTED_EPS, tags.CONTINUING_EPS, tags.BASIC_EPS)
    )
    if not diluted and continuing and _fits_net_income(span, continuing, _CLOSELY):
        return adjusted(total(continuing, note="From continuing operations."), splits)
    if not (fact := diluted or basic or continuing):
        return empty("It is not in the file, which leaves out figures given by class of share.")
    if fact is continuing or not _fits_net_income(span, fact, _LOOSELY):
        filed = display.exact(fact.value)
        return empty(f"The filed {filed} does not agree with net income over the shares.", fact)
    return adjusted(total(fact, note="" if diluted else "Basic, since no diluted figure is filed."), splits)


def _fits_net_income(span: Span, per_share: Fact, tolerance: float) -> bool:
    """True also where the report holds nothing to check it against."""
    averages, incomes = (
        _beside(span, per_share, AVERAGES, "shares"),
        _beside(span, per_share, tags.NET_INCOME),
    )
    if not (averages and incomes):
        return True
    counts = [(count, tolerance) for average in averages if (count := checked_count(span, average))]
    counts += [(count, _COVER_TO_AVERAGE) for count in _covers(span, per_share)]
    return any(_agree(per_share, count, income, within) for count, within in counts for income in incomes)


def average_shares(span: Span, splits: Splits) -> float | None:
    """On today's basis."""
    for fact in span.flows((*tags.BASIC_SHARES, *tags.DILUTED_SHARES), "shares"):
        if count := checked_count(span, fact):
            return count * splits.since(fact)
    per_share = span.flow(ANY_EPS, span.per_share)
    return implied_count(span, per_share, splits) if per_share else None


def checked_count(span: Span, average: Fact) -> float | None:
    """An average count in its right scale. Any figure can be filed in the wrong one, so two must agree."""
    earnings, incomes = (
        _beside(span, average, ANY_EPS, span.per_share),
        _beside(span, average, tags.NET_INCOME),
    )
    as_filed = average.value
    if as_filed <= 0 or not (earnings and incomes):
        return as_filed if as_filed >= _FEWEST_SHARES else None
    by_earnings = _scaled_to_agree(as_filed, earnings, incomes)
    if as_filed in by_earnings:
        return as_filed
    is_like_the_cover = any(near(as_filed, cover, _COVER_TO_AVERAGE) for cover in _covers(span, average))
    if not by_earnings:
        return as_filed if is_like_the_cover else None
    # Either the count or EPS is in the wrong scale. The cover says which, unless the float rules that out.
    likely, other = (as_filed, by_earnings[0]) if is_like_the_cover else (by_earnings[0], as_filed)
    is_ruled_out = fits_the_float(span, other, average) and not fits_the_float(span, likely, average)
    return other if is_ruled_out else likely


def _scaled_to_agree(count: float, earnings: list[Fact], incomes: list[Fact]) -> list[float]:
    return [
        count * scale
        for scale in SCALES
        if any(_agree(each, count * scale, income, _LOOSELY) for each in earnings for income in incomes)
    ]


def implied_count(span: Span, per_share: Fact, splits: Splits) -> float | None:
    """Net income over EPS."""
    incomes = _beside(span, per_share, tags.NET_INCOME)
    if not incomes or abs(per_share.value) < _LEAST_EPS:
        return None
    count = incomes[0].value / per_share.value
    is_backed = fits_the_float(span, count, per_share) or any(
        near(count, cover, _COVER_TO_AVERAGE) for cover in _covers(span, per_share)
    )
    return count * splits.since(per_share) if count > 0 and is_backed else None


def fits_the_float(span: Span, count: float, source: Fact) -> bool:
    """Whether this many shares could be listed, at the last public float filed by the time of `source`."""
    floats = (fact for fact in span.facts.every(tags.PUBLIC_FLOAT, "USD") if fact.filed <= source.filed)
    latest = max((fact for fact in floats if fact.value > 0), key=filing_order, default=None)
    if count < _FEWEST_SHARES:
        return False
    return latest is None or _PRICE_RANGE[0] <= latest.value / count <= _PRICE_RANGE[1]


def _covers(span: Span, fact: Fact) -> list[float]:
    """The count on the cover of the same report."""
    covers = span.facts.every(tags.COVER_SHARES, "shares")
    return [cover.value for cover in covers if cover.accession == fact.accession]


def _agree(per_share: Fact, count: float, income: Fact, tolerance: float) -> bool:
    allowed = _ROUNDING_OF_EPS + tolerance * abs(per_share.value)
    return count > 0 and abs(per_share.value - income.value / count) <= allowed


def _beside(span: Span, fact: Fact, names: Iterable[str], unit: str = "") -> list[Fact]:
    """Facts for the same period in the same filing, which are on the same share basis."""
    return [
        other
        for tag in names
        for other in span.facts.by_period(tag, unit or span.currency).get(fact.period, ())
        if other.accession == fact.accession
    ]
