"""The fiscal years of a file, and a year's facts in the company's own currency."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date, timedelta

from engine.errors import InputError
from engine.readers.filings import tags
from engine.readers.filings.facts import Fact, Facts, Period, filing_order

YEAR_DAYS = 365.25
# Ten years of growth need eleven ends, and a special dividend in the first shows only beside a twelfth.
_YEARS_BACK = 11


@dataclass(frozen=True)
class Year:
    facts: Facts
    currency: str
    end: date
    number: int  # As in "FY2025".

    @property
    def per_share(self) -> str:
        return f"{self.currency}/shares"

    @property
    def is_ifrs(self) -> bool:
        report = self.flow(tags.OPERATING_CASH_FLOW)
        return report is not None and report.taxonomy == "ifrs-full"

    def flows(self, names: Iterable[str], unit: str = "") -> list[Fact]:
        """For each tag that has one, the whole year's fact from the latest annual report."""
        found = []
        for tag in names:
            filed = [
                fact
                for period, facts in self.facts.by_period(tag, unit or self.currency).items()
                if period.end == self.end and period.is_year
                for fact in facts
                if fact.is_annual
            ]
            if filed:
                found.append(max(filed, key=filing_order))
        return found

    def flow(self, names: Iterable[str], unit: str = "") -> Fact | None:
        """The first tag in the latest report that has any, since a restatement can change the tag."""
        return next(iter(newest(self.flows(names, unit))), None)

    def balances(self, names: Iterable[str]) -> list[Fact]:
        """At the year's end. A later quarter's comparative column counts where the annual report has none."""
        found = []
        for tag in names:
            if filed := self.facts.by_period(tag, self.currency).get(Period(None, self.end)):
                annual = [fact for fact in filed if fact.is_annual]
                found.append(annual[-1] if annual else filed[0])
        return [fact for fact in found if fact.value >= 0]

    def balance(self, names: Iterable[str]) -> Fact | None:
        return min(self.balances(names), key=lambda fact: (not fact.value, not fact.is_annual), default=None)

    def kinds(self, groups: Iterable[Iterable[str]]) -> list[Fact]:
        """The largest balance in each group of tags. The same amount under two tags counts once."""
        found = (max(self.balances(group), key=lambda fact: fact.value, default=None) for group in groups)
        return list({fact.value: fact for fact in found if fact and fact.value}.values())


def newest(facts: list[Fact]) -> list[Fact]:
    latest = max((fact.filed for fact in facts), default=None)
    return [fact for fact in facts if fact.filed == latest]


def fiscal_years(facts: Facts) -> list[Year]:
    """Oldest first. The last is that of the newest operating cash flow for a year in an annual report."""
    units = {unit for tag in tags.OPERATING_CASH_FLOW for unit in facts.units(tag)}
    flows = {
        unit: _whole_years(facts.every(tags.OPERATING_CASH_FLOW, unit))
        for unit in sorted(units)
        if re.fullmatch("[A-Z]{3}", unit)
    }
    if flows and not any(facts.every(tags.OPERATING_CASH_FLOW, unit) for unit in flows):
        raise InputError(
            f"No cash flow in the file for {facts.name} can be read. Its dates and numbers must be as the "
            "SEC writes them, and from annual or quarterly reports. Save the file from the SEC again."
        )
    if not any(flows.values()):
        raise InputError(
            f"The file for {facts.name} has no annual report with a cash flow statement. Funds and newly "
            "listed companies have none. Type the figures in the sidebar instead."
        )
    every = [fact for filed in flows.values() for fact in filed]
    latest = max(every, key=lambda fact: (fact.period.end, filing_order(fact)))
    # A translation into dollars for convenience covers one year, and the home currency all of them.
    years_covered = Counter(
        unit for unit, filed in flows.items() for fact in filed if fact.accession == latest.accession
    )
    currency = max(years_covered, key=lambda unit: (years_covered[unit], unit != "USD"))
    last = max((fact.period for fact in flows[currency]), key=lambda period: period.end)
    number = _fiscal_year(min((fact for fact in flows[currency] if fact.period == last), key=filing_order))

    others = _whole_years(facts.every((*tags.REVENUE, *tags.NET_INCOME), currency))
    reports = Counter(fact.period.end for fact in flows[currency] + others)
    ends = {0: last.end}
    for end, _ in reports.most_common():
        back = (last.end - end).days / YEAR_DAYS
        # Years from before a change of the year end do not line up, and are left out.
        if 0 < round(back) <= _YEARS_BACK and abs(back - round(back)) < 0.1:
            ends.setdefault(round(back), end)
    return [Year(facts, currency, ends[back], number - back) for back in sorted(ends, reverse=True)]


def _whole_years(facts: list[Fact]) -> list[Fact]:
    return [fact for fact in facts if fact.is_annual and fact.period.is_year]


def _fiscal_year(first_filed: Fact) -> int:
    """The company's own name for it: a year that ends in January may be called after the one before."""
    end, stated = first_filed.period.end, first_filed.fiscal_year
    if stated is not None and (stated == end.year or (stated == end.year - 1 and end.month <= 3)):
        return stated
    return (end - timedelta(10)).year
