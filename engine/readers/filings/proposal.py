"""From a company's figures to a first valuation: the basis that fits, and a forecast to start from."""

from dataclasses import dataclass
from typing import NamedTuple

from engine import display
from engine.analysis.findings.market import SMALL_PAYOUT
from engine.errors import ValuationError, if_possible
from engine.inputs.assumptions import DEFAULTS, Assumptions, changed, problems
from engine.readers.filings.bases import BOOK_VALUE, DIVIDENDS, FREE_CASH_FLOW, REVENUE, Basis, Inputs
from engine.readers.filings.business import FINANCIAL
from engine.readers.filings.figure import LABELS
from engine.readers.filings.record import Record
from engine.readers.filings.reviewed import Reviewed
from engine.valuation.values import headline_value

HIGH_GROWTH_YEARS, FADE_YEARS = 5, 5
GROWTH_RANGE = (0.0, 0.15)  # Few companies shrink for ever, and few keep more than this for long.
_SPANS = (5, 10, 3)  # Best first.
_MAX_ROE = 0.5  # A higher return says that the books hold little of the capital.
# These say nothing of a company. Everything else is cleared with the previous one.
_OF_THE_USER = ("r", "g", "region", "grid_size", "r_step", "g_step")
_OF_THE_CURRENCY = ("risk_free", "premium", "gdp_growth", "inflation")


class Growth(NamedTuple):
    """Compound yearly growth in the past."""

    measure: str
    years: int
    rate: float

    @property
    def held(self) -> float:
        return round(min(max(self.rate, GROWTH_RANGE[0]), GROWTH_RANGE[1]), 4)

    @property
    def is_held_back(self) -> bool:
        return not GROWTH_RANGE[0] <= self.rate <= GROWTH_RANGE[1]


@dataclass(frozen=True)
class Proposal:
    figures: Reviewed
    basis: Basis
    growth: Growth | None  # None grows at g from the start.

    def missing(self) -> list[str]:
        """The figures that the user has to give, since empty is not zero."""
        return [name for name in self.basis.needed if self.figures.value(name) is None]

    def carried_over(self, a: Assumptions) -> Assumptions:
        """What stays of the previous valuation, on this basis and in this currency."""
        currency = self.figures.currency
        kept = (*_OF_THE_USER, *(_OF_THE_CURRENCY if a.currency == currency else ()))
        inputs = {name: getattr(a, name) for name in kept}
        return changed(DEFAULTS, **inputs, basis=self.basis.values, currency=currency)

    def applied(self, a: Assumptions, *, ticker: str = "", price: float | None = None) -> Assumptions:
        """This company in place of the one in `a`. r and g stay as they are, with r as a typed rate."""
        self.figures.check(self.basis.figure_names)
        record, g = self.figures.record, _stable_growth(a)
        filer = ticker or (f"CIK {record.cik}" if record.cik else "Sample")
        period = self.figures.period
        is_a_year = period.period_end == record.year_end
        new = changed(
            self.carried_over(a),
            **self.basis.inputs(self.figures, g),
            **self._forecast(g),
            **self._past_growth(),
            name=record.name[:80],
            filing=f"{filer} {period.label}" if is_a_year else f"{filer}, {period.label}",
            price=price,
        )
        # A fault in r or g is the sidebar's to report.
        if why := next((why for name, why in problems(new).items() if name not in _OF_THE_USER), None):
            raise ValuationError(why)
        return new

    def value(self, new: Assumptions) -> float:
        """The value per share of what `applied` gave, or ValuationError with what is still needed."""
        if missing := self.missing():
            names = ", ".join(LABELS[name].lower() for name in missing)
            raise ValuationError(f"Still empty: {names}. Type them here, or later in the sidebar.")
        value = float(headline_value(new))
        if value <= 0:
            raise ValuationError(
                "On this basis the flows are worth less than the debt, so the shares have no value. Try "
                "another basis, or your own forecast."
            )
        return value

    def first_answer(self) -> Assumptions:
        """At the default r and g. Raises ValuationError where it needs the user."""
        self.value(new := self.applied(DEFAULTS))
        return new

    def about_growth(self) -> str:
        if not self.basis.has_forecast:
            return ""
        if self.growth is None:
            chosen = past_growths(self.figures.record, self.basis)
            return "It grows at g from the start" + ("." if chosen else ": the file has too short a history.")
        past = f"{LABELS[self.growth.measure]} grew {display.percent(self.growth.rate, 1)} a year"
        past += f" over the past {self.growth.years} years"
        if self.growth.is_held_back:
            past += f", which is held to {display.rate(self.growth.held)}"
        return (
            f"Growth is {display.percent(self.growth.held, 1)} for {HIGH_GROWTH_YEARS} years, then fades to "
            f"g over {FADE_YEARS} more. {past}. Past growth predicts little, so this is only a start."
        )

    def _forecast(self, g: float) -> Inputs:
        if not self.basis.has_forecast:
            return {}
        rate = self.growth.held if self.growth else g
        return {
            "model": "two_stage",
            "high_growth": rate,
            "years": HIGH_GROWTH_YEARS,
            "fade_years": FADE_YEARS,
        }

    def _past_growth(self) -> Inputs:
        past = self.growth or next(iter(past_growths(self.figures.record, self.basis)), None)
        if not past:
            return {}
        measure = "dividends" if past.measure == "dividend" else past.measure
        return {"past_growth": round(past.rate, 4), "past_years": past.years, "past_measure": measure}


class Fit(NamedTuple):
    basis: Basis
    why: str


def propose(figures: Reviewed, basis: Basis | None = None) -> Proposal:
    """On the basis that fits, unless one is given, and at the most telling past growth."""
    basis = basis or fit(figures).basis
    return Proposal(figures, basis, next(iter(past_growths(figures.record, basis)), None))


def past_growths(record: Record, basis: Basis) -> list[Growth]:
    """The most telling first."""
    found = [
        Growth(measure, span, record.growth[measure][span])
        for measure in basis.growth_measures
        for span in _SPANS
        if span in record.growth[measure]
    ]
    # From next to nothing, or to it, growth is beyond what a link holds, and says nothing.
    return [each for each in found or _since_listing(record) if -0.99 < each.rate < 100]


def _since_listing(record: Record) -> list[Growth]:
    """A first annual report has three years of revenue, and so two of growth."""
    first = record.years.get(record.fiscal_year - 2)
    start, end = first["revenue"].value if first else None, record.revenue
    return [Growth("revenue", 2, (end / start) ** 0.5 - 1)] if start and end and min(start, end) > 0 else []


def bases_for(record: Record) -> list[Basis]:
    return [BOOK_VALUE, DIVIDENDS] if record.business in FINANCIAL else [FREE_CASH_FLOW, DIVIDENDS, REVENUE]


def fit(figures: Reviewed) -> Fit:
    """The first basis that works. One that only lacks a figure counts: the user is asked for it."""
    if figures.record.business in FINANCIAL:
        return _fit_for_a_lender(figures)
    if not (against := _against_free_cash_flow(figures)):
        return Fit(FREE_CASH_FLOW, "")
    if not figures.pays_dividends():
        return Fit(REVENUE, f"{against}, and no dividend is filed.")
    if _is_a_token_dividend(figures):
        return Fit(REVENUE, f"{against}, and the dividend is only a small part of earnings.")
    return Fit(DIVIDENDS, f"{against}.")


def _fit_for_a_lender(figures: Reviewed) -> Fit:
    kind = "a bank" if figures.record.business == "bank" else "an insurer"
    why = f"The filings are those of {kind}, whose free cash flow means little"
    roe, equity = figures.value("roe") or 0, figures.value("equity") or 0
    if (equity > 0 and _stable_growth(DEFAULTS) < roe <= _MAX_ROE) or not figures.pays_dividends():
        return Fit(BOOK_VALUE, f"{why}.")
    return Fit(DIVIDENDS, f"{why}, and they give no return on equity that could last.")


def _against_free_cash_flow(figures: Reviewed) -> str:
    """Why it does not work, if it does not."""
    if figures.record.business == "property trust":
        return "The filings are those of a property trust, whose free cash flow means little"
    free = if_possible(FREE_CASH_FLOW.after_interest, figures)
    if free is None:
        return "Free cash flow is unknown without capital spending"
    before_interest = if_possible(FREE_CASH_FLOW.flow, figures) or 0
    if free <= 0 and (figures.pays_dividends() or before_interest <= 0):
        return "Free cash flow is negative"
    trial = propose(figures, FREE_CASH_FLOW)
    if not trial.missing() and not if_possible(trial.first_answer):
        return "Free cash flow is too small to cover the debt"
    return ""


def _is_a_token_dividend(figures: Reviewed) -> bool:
    dividend = figures.value("dividend") or figures.period.figures["dividend"].estimate or 0
    return figures.record.business == "other" and dividend < SMALL_PAYOUT * (figures.value("eps") or 0)


def _stable_growth(a: Assumptions) -> float:
    return (DEFAULTS.g or 0.0) if a.g is None else a.g
