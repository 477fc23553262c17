"""`read_filings`: from the SEC's company facts to a company's figures and a first valuation."""

from dataclasses import replace
from datetime import date

from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions
from engine.readers.filings.business import business_of
from engine.readers.filings.cash import cash, other_claims
from engine.readers.filings.debt import debt
from engine.readers.filings.equity import common_equity, mean_return
from engine.readers.filings.facts import Facts
from engine.readers.filings.figure import Figure, day
from engine.readers.filings.history import history_of
from engine.readers.filings.proposal import propose
from engine.readers.filings.record import Record
from engine.readers.filings.reviewed import Reviewed
from engine.readers.filings.shares import shares
from engine.readers.filings.spans import Year
from engine.readers.filings.splits import Splits, find_splits
from engine.readers.filings.trailing import TwelveMonths, trailing
from engine.readers.filings.years import YEAR_DAYS, fiscal_years
from engine.sources.workbooks import Source, read_bytes

STALE_MONTHS = 15  # By then the next annual report is due.


class Filings(Record):
    @property
    def assumptions(self) -> Assumptions | None:
        """What the page proposes, at the default r and g and with no price. None where it needs the user."""
        return if_possible(propose(Reviewed(self)).first_answer)


def read_filings(source: Source, *, today: date | None = None) -> Filings:
    """Read the SEC's company facts, as JSON or gzipped JSON. `today` decides whether they are too old."""
    facts = Facts(read_bytes(source))
    years = fiscal_years(facts)
    last = years[-1]
    business, splits = business_of(last), find_splits(last)
    history = history_of(years, business, splits)
    figures = {
        **history.figures[last.number],
        "debt": debt(last, business),
        "cash": cash(last, business),
        "other_claims": other_claims(last),
        "equity": common_equity(last, last),
        "roe": mean_return(years),
        "shares": shares(last, splits),
    }
    report = figures["operating_cash_flow"].parts[0]
    own_shares = _shares_in_the_annual_report(last, splits, report.filed, figures["shares"])
    annual = TwelveMonths(last.end, f"FY{last.number}", figures | {"shares": own_shares})
    latest = trailing(last, annual, business, splits)
    return Filings(
        name=facts.name,
        cik=facts.cik,
        currency=last.currency,
        year_end=last.end,
        fiscal_year=last.number,
        report=report,
        business=business,
        years={**history.figures, last.number: figures},
        annual=annual,
        trailing=latest,
        special_years=history.special_years,
        history=history.table,
        growth=history.growth,
        age_warning=_about_age(latest.period_end, today or date.today()),
        remarks=history.remarks,
    )


def _shares_in_the_annual_report(year: Year, splits: Splits, filed: date, latest: Figure) -> Figure:
    """A later count would reflect buybacks whose cost the year end's debt and cash do not."""
    own = shares(year, splits, filed)
    if own.value is not None or latest.value is None:
        return own
    return replace(
        latest, note=f"The annual report has no usable count, so this is later. {latest.note}".strip()
    )


def _about_age(end: date, today: date) -> str:
    months = (today - end).days / YEAR_DAYS * 12
    if months <= STALE_MONTHS:
        return ""
    return (
        f"The figures are over {int(months)} months old: they end on {day(end)}. Check for a newer report, "
        "and correct them."
    )
