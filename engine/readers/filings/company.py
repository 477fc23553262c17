"""`read_filings`: the last fiscal year, the years before it, and what to know about them."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from engine import display
from engine.readers.choices import Choice
from engine.readers.filings import flows, per_share, tags
from engine.readers.filings.business import Business, business_of
from engine.readers.filings.cash import cash, other_claims
from engine.readers.filings.debt import debt
from engine.readers.filings.dividends import dividend, mistimed, specials
from engine.readers.filings.facts import Fact, Facts
from engine.readers.filings.figure import Figure, near, short
from engine.readers.filings.splits import Splits, find_splits
from engine.readers.filings.years import YEAR_DAYS, Year, fiscal_years
from engine.sources.workbooks import Source, read_bytes

LABELS = {
    "dividend": "Dividend",
    "eps": "EPS",
    "revenue": "Revenue",
    "operating_cash_flow": "Operating cash flow",
    "capex": "Capital spending",
    "free_cash_flow": "Free cash flow",
    "interest": "Interest",
    "tax_rate": "Tax rate",
    "stock_pay": "Stock-based pay",
    "debt": "Debt",
    "cash": "Cash",
    "other_claims": "Other claims",
    "shares": "Shares",
}
MEASURES = ("dividend", "eps", "revenue", "free_cash_flow")
PER_SHARE = ("dividend", "eps")
SPANS = (3, 5, 10)
STALE_MONTHS = 15


class _Value:
    """An attribute that is the value of the figure of its name."""

    def __set_name__(self, _: type, name: str) -> None:
        self.name = name

    def __get__(self, filings: "Filings", _: type) -> float | None:
        return filings.figures[self.name].value


@dataclass(frozen=True, eq=False)
class Filings:
    """Amounts are in ones, and figures per share on today's basis. One that cannot be trusted is None."""

    name: str
    cik: int
    currency: str
    year_end: date
    fiscal_year: int
    report: Fact  # From the annual report that the year's cash flow comes from.
    business: Business
    years: Mapping[int, Mapping[str, Figure]]  # Oldest first. Only the last has balances and shares.
    special_years: frozenset[int]
    history: pd.DataFrame
    growth: Mapping[str, Mapping[int, float]]  # By measure, then by span in years.
    warnings: tuple[str, ...]
    remarks: tuple[str, ...]  # On the history.
    choices: tuple[Choice, ...] = ()

    dividend = _Value()
    eps = _Value()
    revenue = _Value()
    operating_cash_flow = _Value()
    capex = _Value()
    debt = _Value()
    cash = _Value()
    shares = _Value()

    @property
    def figures(self) -> Mapping[str, Figure]:
        return self.years[self.fiscal_year]

    @property
    def used(self) -> str:
        return f"The filings of {self.name}, to the fiscal year that ended on {day(self.year_end)}."

    @property
    def notes(self) -> list[str]:
        about_figures = (
            f"{LABELS[name]}{', left empty' if figure.value is None else ''}: {figure.note}"
            for name, figure in self.figures.items()
            if figure.note
        )
        return [*self.warnings, *about_figures, *self.remarks]


def read_filings(source: Source, *, today: date | None = None) -> Filings:
    """Read the SEC's company facts, as JSON or gzipped JSON. `today` decides whether they are too old."""
    facts = Facts(read_bytes(source))
    every_year = fiscal_years(facts)
    last = every_year[-1]
    business, splits = business_of(last), find_splits(last)
    figures = {year.number: _of_year(year, business, splits) for year in every_year}
    figures[last.number] |= {
        "debt": debt(last, business),
        "cash": cash(last, business),
        "other_claims": other_claims(last),
        "shares": per_share.shares(last, splits),
    }
    special = specials({number: each["dividend"].value for number, each in figures.items()})

    shown = [year for year in every_year if last.number - year.number <= max(SPANS)]
    years = {year.number: figures[year.number] for year in shown}
    special &= years.keys()
    shifted = mistimed([(year, years[year.number]["dividend"].value) for year in shown], splits) - special
    history = pd.DataFrame(
        {name: [each[name].value for each in years.values()] for name in MEASURES},
        index=pd.Index(list(years), name="fiscal_year"),
        dtype=float,
    ).assign(special=[number in special for number in years], year_end=[year.end for year in shown])
    report = figures[last.number]["operating_cash_flow"].parts[0]
    return Filings(
        name=facts.name,
        cik=facts.cik,
        currency=last.currency,
        year_end=last.end,
        fiscal_year=last.number,
        report=report,
        business=business,
        years=years,
        special_years=frozenset(special),
        history=history,
        growth={name: _growth(years, name, special | shifted) for name in MEASURES},
        warnings=tuple(_warnings(last, report, today or date.today())),
        remarks=tuple(_remarks(shown, years, splits, special, shifted)),
    )


def day(when: date) -> str:
    return f"{when.day} {when:%B %Y}"


def _of_year(year: Year, business: Business, splits: Splits) -> dict[str, Figure]:
    operating, spending = flows.operating_cash_flow(year), flows.capex(year, business)
    return {
        "dividend": dividend(year, splits),
        "eps": per_share.eps(year, splits),
        "revenue": flows.revenue(year, business),
        "operating_cash_flow": operating,
        "capex": spending,
        "free_cash_flow": flows.free_cash_flow(operating, spending),
        "interest": flows.interest(year),
        "tax_rate": flows.tax_rate(year),
        "stock_pay": flows.stock_pay(year),
    }


def _growth(
    years: Mapping[int, Mapping[str, Figure]], name: str, odd_dividends: set[int]
) -> dict[int, float]:
    """Compound yearly growth, where both ends are known and above zero."""
    values = {
        number: value
        for number, figures in years.items()
        if (value := figures[name].value or 0) > 0 and not (name == "dividend" and number in odd_dividends)
    }
    last = max(years)
    return {
        span: (values[last] / values[last - span]) ** (1 / span) - 1
        for span in SPANS
        if last in values and last - span in values
    }


def _warnings(last: Year, report: Fact, today: date) -> Iterator[str]:
    months = (today - last.end).days / YEAR_DAYS * 12
    if months > STALE_MONTHS:
        yield (
            f"The last annual figures in the file are over {int(months)} months old: the year ended on "
            f"{day(last.end)}. Check for a newer report, and correct them."
        )
    if last.currency != "USD":
        yield (
            f"The figures are in {last.currency} and per ordinary share. A US price is in dollars, and "
            "usually for a receipt that can stand for several shares. Use the price of one ordinary share "
            f"in {last.currency}."
        )
    elif report.is_foreign:
        yield (
            "This is a foreign filer, and the figures are per ordinary share. A US price is usually for a "
            "receipt that can stand for several shares. Use the price of one ordinary share in dollars."
        )


def _remarks(
    shown: list[Year],
    years: Mapping[int, Mapping[str, Figure]],
    splits: Splits,
    special: set[int],
    shifted: set[int],
) -> Iterator[str]:
    for split in splits:
        if split.first_filed > shown[0].end:
            yield (
                f"Figures per share that were filed before {day(split.first_filed)} are adjusted for a "
                f"split of {split}."
            )
    for numbers, what in (
        (special, "jumps, which suggests a special dividend"),
        (shifted, "is out of step with the cash paid, as when a quarter is declared early"),
    ):
        if numbers:
            named = ", ".join(f"FY{number}" for number in sorted(numbers))
            yield f"In {named} the dividend {what}. No growth is measured from or to such a year."
    for year in shown:
        figure = years[year.number]["revenue"]
        first = min(
            (f for f in year.facts.every(tags.REVENUE, year.currency) if _same_line(f, figure)),
            key=lambda fact: fact.filed,
            default=None,
        )
        if first and first.value > 0 and figure.value and not near(first.value, figure.value, 0.05):
            if year is not shown[0]:
                change = display.percent(figure.value / first.value - 1, 0, signed=True)
                yield (
                    f"Revenue for FY{year.number} was restated by {change}. Earlier years may not have been, "
                    "which distorts growth across that year."
                )
            break
    last = shown[-1]
    if (leases := last.flow(tags.IFRS_LEASE_PAYMENTS)) and years[last.number]["free_cash_flow"].value:
        yield f"Under IFRS, operating cash flow is before {short(abs(leases.value))} of lease payments."


def _same_line(fact: Fact, figure: Figure) -> bool:
    return fact.is_annual and [(part.tag, part.period) for part in figure.parts] == [(fact.tag, fact.period)]
