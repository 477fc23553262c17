"""The facts of one span of time, in the company's own currency: a fiscal year, or a part of one."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date

from engine.readers.filings import tags
from engine.readers.filings.facts import Fact, Facts, Period, filing_order
from engine.readers.filings.figure import largest


@dataclass(frozen=True)
class Span(ABC):
    """Flows are over the span, and balances at its end. Every rule for a figure reads from one of these."""

    facts: Facts
    currency: str
    end: date

    @abstractmethod
    def _flow_under(self, tag: str, unit: str) -> Fact | None: ...

    @abstractmethod
    def _balance_among(self, filed: list[Fact]) -> Fact | None: ...

    @property
    def per_share(self) -> str:
        return f"{self.currency}/shares"

    @property
    def report(self) -> Fact | None:
        """The operating cash flow, as a pointer to the report that the span comes from."""
        return self.flow(tags.OPERATING_CASH_FLOW) or self.flow(tags.CASH_FROM_OPERATIONS)

    @property
    def is_ifrs(self) -> bool:
        return self.report is not None and self.report.taxonomy == "ifrs-full"

    def flows(self, names: Iterable[str], unit: str = "") -> list[Fact]:
        """One fact for each tag that has one."""
        return [fact for tag in names if (fact := self._flow_under(tag, unit or self.currency))]

    def flow(self, names: Iterable[str], unit: str = "") -> Fact | None:
        """The first tag in the latest report that has any, since a restatement can change the tag."""
        return next(iter(newest(self.flows(names, unit))), None)

    def balances(self, names: Iterable[str], *, signed: bool = False) -> list[Fact]:
        """One fact for each tag that has one. Unless `signed`, a negative balance is taken for a slip."""
        filed = (self.facts.by_period(tag, self.currency).get(Period(None, self.end)) for tag in names)
        found = (self._balance_among(facts) for facts in filed if facts)
        return [fact for fact in found if fact and (signed or fact.value >= 0)]

    def balance(self, names: Iterable[str], *, signed: bool = False) -> Fact | None:
        """The first tag that has one, but any amount before a zero, and an annual report before others."""
        found = self.balances(names, signed=signed)
        return min(found, key=lambda fact: (not fact.value, not fact.is_annual), default=None)

    def kinds(self, groups: Iterable[Iterable[str]]) -> list[Fact]:
        """The largest balance in each group of tags. The same amount under two tags counts once."""
        found = (largest(self.balances(group)) for group in groups)
        return list({fact.value: fact for fact in found if fact and fact.value}.values())

    def earlier(self, names: Iterable[str], days: tuple[int, int], unit: str = "") -> list[Fact]:
        """Every fact whose period ends within this range of days before the span does."""
        facts = self.facts.every(names, unit or self.currency)
        return [fact for fact in facts if days[0] <= (self.end - fact.period.end).days <= days[1]]


@dataclass(frozen=True)
class Year(Span):
    """A fiscal year, as the latest annual report gives it."""

    number: int  # As in "FY2025".

    def _flow_under(self, tag: str, unit: str) -> Fact | None:
        filed = (
            fact
            for period, facts in self.facts.by_period(tag, unit).items()
            if period.end == self.end and period.is_year
            for fact in facts
            if fact.is_annual
        )
        return max(filed, key=filing_order, default=None)

    def _balance_among(self, filed: list[Fact]) -> Fact:
        """A later quarter's comparative column counts where the annual report has none."""
        annual = [fact for fact in filed if fact.is_annual]
        return annual[-1] if annual else filed[0]


@dataclass(frozen=True)
class Interim(Span):
    """A column of an interim report, such as the nine months to September."""

    start: date | None
    filed_from: date = date.min  # Earlier filings are ignored.

    def _flow_under(self, tag: str, unit: str) -> Fact | None:
        return self._balance_among(self.facts.by_period(tag, unit).get(Period(self.start, self.end), []))

    def _balance_among(self, filed: list[Fact]) -> Fact | None:
        return filed[-1] if filed and filed[-1].filed >= self.filed_from else None


def newest(facts: list[Fact]) -> list[Fact]:
    latest = max((fact.filed for fact in facts), default=None)
    return [fact for fact in facts if fact.filed == latest]
