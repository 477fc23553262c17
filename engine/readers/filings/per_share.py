"""Earnings per share and share counts on today's basis, each checked against the other and net income."""

from collections.abc import Iterable
from dataclasses import replace

from engine import display
from engine.readers.filings import tags
from engine.readers.filings.facts import Fact, filing_order
from engine.readers.filings.figure import Figure, empty, near, short, total
from engine.readers.filings.splits import SCALES, Splits
from engine.readers.filings.years import Year

_AVERAGES = (*tags.DILUTED_SHARES, *tags.BASIC_SHARES)
_EPS = (*tags.DILUTED_EPS, *tags.BASIC_EPS, *tags.CONTINUING_EPS)
# Against the latest average: lower is one class of several, and higher an unreported split or a slip.
_COVER_RANGE = (0.85, 1.45)


def adjusted(figure: Figure, splits: Splits) -> Figure:
    """A sum of amounts per share, on today's basis."""
    if all(splits.since(part) == 1 for part in figure.parts):
        return figure
    value = sum(part.value / splits.since(part) for part in figure.parts)
    note = f"Filed as {display.exact(figure.value or 0)}, before a split. {figure.note}"
    return replace(figure, value=value, note=note.strip())


def eps(year: Year, splits: Splits) -> Figure:
    for names, note in (
        (tags.DILUTED_EPS, ""),
        (tags.CONTINUING_EPS, "From continuing operations."),
        (tags.BASIC_EPS, "Basic, since no diluted figure is filed."),
    ):
        if not (fact := year.flow(names, year.per_share)):
            continue
        counts, incomes = _beside(year, fact, _AVERAGES, "shares"), _beside(year, fact, tags.NET_INCOME)
        tolerance = 0.02 if names is tags.CONTINUING_EPS else 0.3
        agrees = (
            _agree(fact.value, count.value * scale, income.value, tolerance)
            for count in counts
            for scale in SCALES
            for income in incomes
        )
        if not (counts and incomes) or any(agrees) or _agrees_with_cover(year, fact, incomes):
            return adjusted(total(fact, note=note), splits)
        if names is not tags.CONTINUING_EPS:
            reason = f"The filed {display.exact(fact.value)} does not agree with net income over the shares."
            return empty(reason, fact)
    return empty("It is not in the file, which leaves out figures given by class of share.")


def average_shares(year: Year, splits: Splits) -> float | None:
    """Of the year, on today's basis."""
    for fact in year.flows((*tags.BASIC_SHARES, *tags.DILUTED_SHARES), "shares"):
        if count := _checked(year, fact):
            return count * splits.since(fact)
    fact_of_eps = year.flow(_EPS, year.per_share)
    return _implied(year, fact_of_eps, splits) if fact_of_eps else None


def shares(year: Year, splits: Splits) -> Figure:
    """The latest count on a report's cover, else the latest average."""
    diluted, basic = (_latest_average(year, each, splits) for each in (_AVERAGES, tags.BASIC_SHARES))
    latest_eps = _latest(year, _EPS, year.per_share)
    implied = _implied(year, latest_eps, splits) if latest_eps else None
    expected = basic.value or diluted.value or implied or average_shares(year, splits)
    why = "No report since the year end has one count on its cover"
    if cover := _latest(year, tags.COVER_SHARES, "shares"):
        count = cover.value * splits.since(cover)
        if not expected:
            return Figure(
                count, (cover,), "From a report's cover. The file holds nothing to check it against."
            )
        if _COVER_RANGE[0] <= count / expected <= _COVER_RANGE[1]:
            return Figure(count, (cover,), _about_cover(count, diluted.value or expected))
        why = f"The cover count, {short(count)}, does not agree with net income over EPS"
        if 1 < count / expected < 8:
            return empty(
                f"{why}, which gives {short(expected)}. Check for a merger, an issue or a split.", cover
            )
    if diluted.value and _lags(year, diluted, splits):
        reason = f"{why}. The year's average of {short(diluted.value)} lags a large issue of shares."
        return empty(reason, *diluted.parts)
    if diluted.value:
        return replace(diluted, note=f"{why}, so this is the latest average. {diluted.note}".strip())
    stated = _latest(year, tags.BALANCE_SHEET_SHARES, "shares")
    if expected and stated and near(stated.value * splits.since(stated), expected, 0.1):
        return Figure(
            stated.value * splits.since(stated), (stated,), f"{why}, so this is the balance sheet's."
        )
    if expected:
        return empty(f"{why}. Net income over EPS gives about {short(expected)}.", estimate=expected)
    return empty(f"{why}, and the file leaves out counts by class of share.")


def _lags(year: Year, average: Figure, splits: Splits) -> bool:
    """Whether a whole year's average is of a year, such as that of a listing, in which the count leapt."""
    fact = average.parts[0]
    earlier = [
        count * splits.since(each)
        for each in year.facts.every([fact.tag], "shares")
        if each.period.is_year and 350 <= (fact.period.end - each.period.end).days <= 380
        if each.accession == fact.accession and (count := _checked(year, each))
    ]
    return fact.period.is_year and any((average.value or 0) > 1.4 * count for count in earlier)


def _about_cover(count: float, average: float) -> str:
    if near(count, average, 0.03):
        return ""
    causes = "new issues or treasury shares" if count > average else "buybacks, options or another class"
    return f"The latest diluted average is {short(average)}. The gap can be {causes}."


def _latest(year: Year, names: tuple[str, ...], unit: str) -> Fact | None:
    """The shortest of the latest periods, at or after the year end."""
    facts = [fact for fact in year.facts.every(names, unit) if fact.period.end >= year.end and fact.value]
    facts = [fact for fact in facts if fact.value > 0 or unit != "shares"]
    return max(facts, key=lambda f: (f.period.end, -f.period.days, filing_order(f)), default=None)


def _latest_average(year: Year, names: tuple[str, ...], splits: Splits) -> Figure:
    for fact in (_latest(year, names, "shares"), year.flow(names, "shares")):
        if fact and (count := _checked(year, fact)):
            note = "" if count == fact.value else "It was filed in the wrong scale."
            return Figure(count * splits.since(fact), (fact,), note)
    return Figure(None)


def _checked(year: Year, count: Fact) -> float | None:
    """An average count, in the scale in which it agrees with its own report's net income over EPS."""
    earnings, incomes = _beside(year, count, _EPS, year.per_share), _beside(year, count, tags.NET_INCOME)
    if count.value <= 0 or not (earnings and incomes):
        return count.value if count.value >= 1e4 else None
    for scale in SCALES:
        if any(_agree(e.value, count.value * scale, i.value, 0.3) for e in earnings for i in incomes):
            return count.value * scale
    return count.value if any(near(count.value, each, 0.15) for each in _covers(year, count)) else None


def _implied(year: Year, eps_fact: Fact, splits: Splits) -> float | None:
    incomes = _beside(year, eps_fact, tags.NET_INCOME)
    # Below this, rounding to the cent blurs the count.
    if not incomes or abs(eps_fact.value) < 0.1 or incomes[0].value / eps_fact.value <= 0:
        return None
    return incomes[0].value / eps_fact.value * splits.since(eps_fact)


def _agrees_with_cover(year: Year, fact: Fact, incomes: list[Fact]) -> bool:
    return any(_agree(fact.value, count, i.value, 0.15) for count in _covers(year, fact) for i in incomes)


def _covers(year: Year, fact: Fact) -> list[float]:
    covers = year.facts.every(tags.COVER_SHARES, "shares")
    return [cover.value for cover in covers if cover.accession == fact.accession]


def _agree(per_share: float, count: float, income: float, tolerance: float) -> bool:
    return count > 0 and abs(per_share - income / count) <= 0.006 + tolerance * abs(per_share)


def _beside(year: Year, fact: Fact, names: Iterable[str], unit: str = "") -> list[Fact]:
    """Facts for the same period in the same filing, which are on the same share basis."""
    return [
        other
        for tag in names
        for other in year.facts.by_period(tag, unit or year.currency).get(fact.period, ())
        if other.accession == fact.accession
    ]
