"""The number of shares on today's basis: a report's cover count, where the accounts bear it out."""

from dataclasses import dataclass, replace
from datetime import date

from engine.readers.filings import tags
from engine.readers.filings.facts import Fact, filing_order
from engine.readers.filings.figure import Figure, empty, less, near, short
from engine.readers.filings.per_share import (
    ANY_EPS,
    AVERAGES,
    average_shares,
    checked_count,
    fits_the_float,
    implied_count,
)
from engine.readers.filings.spans import Year
from engine.readers.filings.splits import Splits

# Against the latest average: lower is one class of several, and higher an unreported split or a slip.
_COVER_RANGE = (0.85, 1.45)
_SLIP = 8  # A cover count this many times too large is a slip of the pen, and a smaller one may be true.
_LEAP = 1.4  # A year's average that grew this much is far below the count at the year's end.
_USUAL_GAP = 0.03  # Between a cover count and the latest average.
_BALANCE_SHEET_GAP = 0.1


def shares(year: Year, splits: Splits, filed_by: date = date.max) -> Figure:
    """From the latest report since the year end, or the latest that was filed by a given day."""
    return _Counts(year, splits, filed_by).best()


@dataclass(frozen=True)
class _Counts:
    year: Year
    splits: Splits
    filed_by: date

    def best(self) -> Figure:
        diluted, expected = self._average(AVERAGES), self._expected()
        cover = self._latest(tags.COVER_SHARES, "shares")
        if not cover:
            return self._without_cover("No report since the year end has one count on its cover", diluted)
        count = self._today(cover)
        if not expected:
            return self._unchecked(cover)
        if _COVER_RANGE[0] <= count / expected <= _COVER_RANGE[1]:
            note = _about_the_gap(count, diluted.value or expected)
            return self._less_own_shares(cover, expected) or Figure(count, (cover,), note)
        why = f"The cover count, {short(count)}, does not agree with net income over EPS"
        if 1 < count / expected < _SLIP:
            cure = "Check for a merger, an issue or a split."
            return empty(f"{why}, which gives {short(expected)}. {cure}", cover, estimate=count)
        return self._without_cover(why, diluted)

    def _expected(self) -> float | None:
        """The count that the accounts point to."""
        per_share = self._latest(ANY_EPS, self.year.per_share)
        return (
            self._average(tags.BASIC_SHARES).value
            or self._average(AVERAGES).value
            or (implied_count(self.year, per_share, self.splits) if per_share else None)
            or average_shares(self.year, self.splits)
        )

    def _unchecked(self, cover: Fact) -> Figure:
        if not fits_the_float(self.year, cover.value, cover):
            return empty(f"The cover count, {short(cover.value)}, does not fit the public float.", cover)
        return Figure(self._today(cover), (cover,), "From a report's cover. No EPS confirms it.")

    def _less_own_shares(self, cover: Fact, expected: float) -> Figure | None:
        """Where the cover is too high by just the shares that the company holds in trust or treasury."""
        if near(self._today(cover), expected, _USUAL_GAP):
            return None
        for tag in tags.SHARES_HELD_BY_THE_COMPANY:
            if held := self._latest((tag,), "shares"):
                count = self._today(cover) - self._today(held)
                if near(count, expected, _USUAL_GAP):
                    note = "The cover count, less shares that the company holds in trust or in treasury."
                    return Figure(count, (cover, less(held)), note)
        return None

    def _without_cover(self, why: str, diluted: Figure) -> Figure:
        if diluted.value and self._lags_a_leap(diluted):
            lag = f"The year's average of {short(diluted.value)} lags a large issue of shares."
            return empty(f"{why}. {lag}", *diluted.parts)
        if diluted.value:
            return replace(diluted, note=f"{why}, so this is the latest average. {diluted.note}".strip())
        if not (expected := self._expected()):
            return empty(f"{why}, and the file leaves out counts by class of share.")
        stated = self._latest(tags.BALANCE_SHEET_SHARES, "shares")
        if stated and near(self._today(stated), expected, _BALANCE_SHEET_GAP):
            return Figure(self._today(stated), (stated,), f"{why}, so this is the balance sheet's.")
        return empty(f"{why}. Net income over EPS gives about {short(expected)}.", estimate=expected)

    def _lags_a_leap(self, average: Figure) -> bool:
        """Whether it is the average of a whole year, such as that of a listing, in which the count leapt."""
        fact = average.parts[0]
        year_before = [
            count * self.splits.since(each)
            for each in self.year.facts.every([fact.tag], "shares")
            if each.period.is_year and 350 <= (fact.period.end - each.period.end).days <= 380
            if each.accession == fact.accession and (count := checked_count(self.year, each))
        ]
        return fact.period.is_year and any((average.value or 0) > _LEAP * count for count in year_before)

    def _average(self, names: tuple[str, ...]) -> Figure:
        for fact in (self._latest(names, "shares"), self.year.flow(names, "shares")):
            if fact and (count := checked_count(self.year, fact)):
                note = "" if count == fact.value else "It was filed in the wrong scale."
                return Figure(count * self.splits.since(fact), (fact,), note)
        return Figure(None)

    def _latest(self, names: tuple[str, ...], unit: str) -> Fact | None:
        """The shortest of the latest periods, at or after the year end."""
        facts = (
            fact
            for fact in self.year.facts.every(names, unit)
            if fact.period.end >= self.year.end and fact.filed <= self.filed_by
            if fact.value > 0 or (fact.value < 0 and unit != "shares")
        )
        return max(facts, key=lambda f: (f.period.end, -f.period.days, filing_order(f)), default=None)

    def _today(self, count: Fact) -> float:
        return count.value * self.splits.since(count)


def _about_the_gap(count: float, average: float) -> str:
    if near(count, average, _USUAL_GAP):
        return ""
    causes = "new issues or treasury shares" if count > average else "buybacks, options or another class"
    return f"The latest diluted average is {short(average)}. The gap can be {causes}."
