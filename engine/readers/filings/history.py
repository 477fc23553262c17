"""The fiscal years' figures, their growth, and what distorts it."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import pandas as pd

from engine import display
from engine.readers.filings import flows, per_share, tags
from engine.readers.filings.business import Business
from engine.readers.filings.capex import capex, software
from engine.readers.filings.dividends import dividend, mistimed, specials
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import Figure, day, near, short
from engine.readers.filings.spans import Year
from engine.readers.filings.splits import Splits

MEASURES = ("dividend", "eps", "revenue", "free_cash_flow")
SPANS = (3, 5, 10)
_RESTATED = 0.05

ByYear = Mapping[int, Mapping[str, Figure]]


class History(NamedTuple):
    figures: ByYear  # Oldest first.
    special_years: frozenset[int]
    table: pd.DataFrame
    growth: Mapping[str, Mapping[int, float]]
    remarks: tuple[str, ...]


def history_of(every_year: list[Year], business: Business, splits: Splits) -> History:
    every_figure = {year.number: _figures_of(year, business, splits) for year in every_year}
    years = [year for year in every_year if every_year[-1].number - year.number <= max(SPANS)]
    figures = {year.number: every_figure[year.number] for year in years}
    special = specials({number: each["dividend"].value for number, each in every_figure.items()})
    special &= figures.keys()
    shifted = mistimed([(year, figures[year.number]["dividend"].value) for year in years], splits) - special
    table = pd.DataFrame(
        {name: [each[name].value for each in figures.values()] for name in MEASURES},
        index=pd.Index(list(figures), name="fiscal_year"),
        dtype=float,
    ).assign(special=[number in special for number in figures], year_end=[year.end for year in years])
    remarks = (
        *_about_splits(years[0], splits),
        *_about_dividends(special, shifted),
        *_about_restated_revenue(years, figures),
        *_about_leases(years[-1], figures),
    )
    growth = {name: _growth(figures, name, special | shifted) for name in MEASURES}
    return History(figures, frozenset(special), table, growth, remarks)


def _figures_of(year: Year, business: Business, splits: Splits) -> dict[str, Figure]:
    operating, spending = flows.operating_cash_flow(year), capex(year, business)
    return {
        "dividend": dividend(year, splits),
        "eps": per_share.eps(year, splits),
        "revenue": flows.revenue(year, business),
        "operating_income": flows.operating_income(year),
        "operating_cash_flow": operating,
        "capex": spending,
        "software": software(year),
        "free_cash_flow": flows.free_cash_flow(operating, spending),
        "interest": flows.interest(year),
        "tax_rate": flows.tax_rate(year),
        "stock_pay": flows.stock_pay(year),
    }


def _growth(figures: ByYear, name: str, odd_dividends: set[int]) -> dict[int, float]:
    """Compound yearly growth, where both ends are known and above zero."""
    values = {
        number: value
        for number, each in figures.items()
        if (value := each[name].value or 0) > 0 and not (name == "dividend" and number in odd_dividends)
    }
    last = max(figures)
    return {
        span: (values[last] / values[last - span]) ** (1 / span) - 1
        for span in SPANS
        if last in values and last - span in values
    }


def _about_splits(first: Year, splits: Splits) -> Iterator[str]:
    for split in splits:
        if split.first_filed > first.end:
            yield (
                f"Figures per share that were filed before {day(split.first_filed)} are adjusted for a "
                f"split of {split}."
            )


def _about_dividends(special: set[int], shifted: set[int]) -> Iterator[str]:
    for numbers, what in (
        (special, "jumps, which suggests a special dividend"),
        (shifted, "is out of step with the cash paid, as when a quarter is declared early"),
    ):
        if numbers:
            named = ", ".join(f"FY{number}" for number in sorted(numbers))
            yield f"In {named} the dividend {what}. No growth is measured from or to such a year."


def _about_restated_revenue(years: list[Year], figures: ByYear) -> Iterator[str]:
    """The first restated year is a break in the history, unless the history starts with it."""
    for year in years:
        figure = figures[year.number]["revenue"]
        filed = (fact for fact in year.facts.every(tags.REVENUE, year.currency) if _same_line(fact, figure))
        first = min(filed, key=lambda fact: fact.filed, default=None)
        if first and first.value > 0 and figure.value and not near(first.value, figure.value, _RESTATED):
            if year is not years[0]:
                change = display.percent(figure.value / first.value - 1, 0, signed=True)
                yield (
                    f"Revenue for FY{year.number} was restated by {change}. Earlier years may not have been, "
                    "which distorts growth across that year."
                )
            return


def _same_line(fact: Fact, figure: Figure) -> bool:
    return fact.is_annual and [(part.tag, part.period) for part in figure.parts] == [(fact.tag, fact.period)]


def _about_leases(last: Year, figures: ByYear) -> Iterator[str]:
    if (leases := last.flow(tags.IFRS_LEASE_PAYMENTS)) and figures[last.number]["free_cash_flow"].value:
        yield f"Under IFRS, operating cash flow is before {short(abs(leases.value))} of lease payments."
