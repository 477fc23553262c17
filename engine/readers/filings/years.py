"""The fiscal years of a file, and the company's own currency."""

import re
from collections import Counter
from datetime import date

from engine.errors import InputError
from engine.readers.filings import tags
from engine.readers.filings.facts import Fact, Facts, filing_order, nominal_end
from engine.readers.filings.spans import Year

YEAR_DAYS = 365.25
# Ten years of growth need eleven ends, and a special dividend in the first shows only beside a twelfth.
_YEARS_BACK = 11
_MAX_DRIFT = 0.1  # Of a year. Years from before a change of the year end are further out of line.
_OLD_CIK = (
    "its history is under the old company's CIK. Find that number with the SEC's company search, and look "
    "it up instead of the ticker: Exxon Mobil's, for example, is 34088."
)


def fiscal_years(facts: Facts) -> list[Year]:
    """Oldest first. The last is that of the newest operating cash flow for a year in an annual report."""
    flows = _yearly_cash_flows(facts)
    currency = _home_currency(flows)
    last = max((fact.period for fact in flows[currency]), key=lambda period: period.end)
    number = _fiscal_year(min((fact for fact in flows[currency] if fact.period == last), key=filing_order))
    others = _whole_years(facts.every((*tags.REVENUE, *tags.NET_INCOME), currency))
    ends = _ends_by_years_back(last.end, flows[currency] + others)
    return [Year(facts, currency, ends[back], number - back) for back in sorted(ends, reverse=True)]


def _yearly_cash_flows(facts: Facts) -> dict[str, list[Fact]]:
    """By currency. Raises InputError where there are none."""
    units = {unit for tag in tags.ANY_OPERATING_CASH_FLOW for unit in facts.units(tag)}
    currencies = sorted(unit for unit in units if re.fullmatch("[A-Z]{3}", unit))
    flows = {each: facts.every(tags.ANY_OPERATING_CASH_FLOW, each) for each in currencies}
    if flows and not any(flows.values()):
        raise InputError(
            f"No cash flow in the file for {facts.name} can be read. Its dates and numbers must be as the "
            "SEC writes them, and from annual or quarterly reports. Save the file from the SEC again."
        )
    yearly = {currency: _whole_years(filed) for currency, filed in flows.items()}
    if any(yearly.values()):
        return yearly
    if not facts.has_statements:
        raise InputError(
            f"The file for {facts.name} (CIK {facts.cik}) has no annual report, nor any accounts. That "
            f"happens when a ticker moves to a new holding company, and then {_OLD_CIK}"
        )
    raise InputError(
        f"The file for {facts.name} has no annual report with a cash flow statement. Funds and newly listed "
        f"companies have none: type their figures in the sidebar. If it is a new holding company, {_OLD_CIK}"
    )


def _home_currency(flows: dict[str, list[Fact]]) -> str:
    """A translation into dollars for convenience covers one year, and the home currency all of them."""
    every = [fact for filed in flows.values() for fact in filed]
    latest = max(every, key=lambda fact: (fact.period.end, filing_order(fact)))
    years_covered = Counter(
        unit for unit, filed in flows.items() for fact in filed if fact.accession == latest.accession
    )
    return max(years_covered, key=lambda unit: (years_covered[unit], unit != "USD"))


def _ends_by_years_back(last: date, yearly: list[Fact]) -> dict[int, date]:
    """Where reports differ on a year's end, the date that most of them give."""
    ends = {0: last}
    for end, _ in Counter(fact.period.end for fact in yearly).most_common():
        back = (last - end).days / YEAR_DAYS
        if 0 < round(back) <= _YEARS_BACK and abs(back - round(back)) < _MAX_DRIFT:
            ends.setdefault(round(back), end)
    return ends


def _whole_years(facts: list[Fact]) -> list[Fact]:
    return [fact for fact in facts if fact.is_annual and fact.period.is_year]


def _fiscal_year(first_filed: Fact) -> int:
    """The company's own name for it: a year that ends in January may be called after the one before."""
    end, stated = first_filed.period.end, first_filed.fiscal_year
    if stated is not None and (stated == end.year or (stated == end.year - 1 and end.month <= 3)):
        return stated
    return nominal_end(end).year
