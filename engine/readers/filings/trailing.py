"""The last twelve months: the fiscal year, plus the year to date, less the same span a year before."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import partial

from engine import display
from engine.readers.filings import flows, tags
from engine.readers.filings.business import FINANCIAL, Business
from engine.readers.filings.capex import capex, software
from engine.readers.filings.cash import cash, other_claims
from engine.readers.filings.debt import debt
from engine.readers.filings.equity import common_equity
from engine.readers.filings.facts import Fact, filing_order
from engine.readers.filings.figure import LABELS, Figure, MainFigures, amount, day, empty, less, near, total
from engine.readers.filings.per_share import adjusted
from engine.readers.filings.shares import shares
from engine.readers.filings.spans import Interim, Span, Year
from engine.readers.filings.splits import Splits

Rule = Callable[[Span], Figure]

# The value rests on these. If an interim report loses one that the year has, the year is used instead.
_ESSENTIAL = ("operating_cash_flow", "capex", "debt", "cash", "shares")
_ESSENTIAL_WITHOUT_FREE_CASH_FLOW = (*_ESSENTIAL, "revenue", "operating_income")
_ESSENTIAL_TO_A_LENDER = ("equity", "shares")
_MAY_BE_NEGATIVE = ("operating_cash_flow", "operating_income")
_SAME_BALANCE = 0.05
_SEASONAL = (0.4, 1.8)  # A part of the year against its share of the days, where the tags differ.
_WRONG_SCALE = 100  # A part of the year this many times a whole one was filed in the wrong scale.
_FITS_THE_CASH_PAID = 0.1  # A quarter declared early makes five in the twelve months, which is further out.
_RESTATED = 0.05
_WEEK = 7


@dataclass(frozen=True)
class TwelveMonths(MainFigures):
    """Flows over twelve months, with the balances and shares of the report that ends them."""

    period_end: date
    label: str  # "FY2025", or "12 months to 2026-03-31".
    figures: Mapping[str, Figure]
    note: str = ""  # Why a later report is not used, or what to know about using it.


def trailing(year: Year, annual: TwelveMonths, business: Business, splits: Splits) -> TwelveMonths:
    """To the latest report. That is `annual` itself where no interim report follows, or none can be used."""
    later = [
        fact
        for fact in year.facts.every(tags.ANY_OPERATING_CASH_FLOW, year.currency)
        if fact.period.end > year.end and fact.period.start and not fact.period.is_year
    ]
    if not later:
        return annual
    report = max(later, key=lambda fact: (fact.period.end, fact.period.days, filing_order(fact)))

    def fall_back(why: str) -> TwelveMonths:
        note = f"The figures are those of {annual.label}: the report to {day(report.period.end)} {why}."
        return replace(annual, note=note)

    to_date = Interim(year.facts, year.currency, report.period.end, report.period.start)
    if not 0 <= ((to_date.start or date.min) - year.end).days <= _WEEK:
        return fall_back("does not run on from that year's end")
    if not (year_before := _a_year_before(to_date, year)):
        return fall_back("has no figures for the same months a year before")

    update = _Update(year, annual.figures, to_date, year_before, report, splits)
    figures = update.figures(business)
    lost = [
        LABELS[name].lower()
        for name in _essential(business, figures)
        if figures[name].proposed is None and annual.figures[name].proposed is not None
    ]
    if lost:
        return fall_back(f"does not give {' or '.join(lost)} in full")
    return TwelveMonths(to_date.end, f"12 months to {to_date.end}", figures, update.about_restatement())


def _essential(business: Business, figures: Mapping[str, Figure]) -> tuple[str, ...]:
    if business in FINANCIAL:
        return _ESSENTIAL_TO_A_LENDER
    return _ESSENTIAL if (figures["free_cash_flow"].value or 0) > 0 else _ESSENTIAL_WITHOUT_FREE_CASH_FLOW


def _a_year_before(to_date: Interim, year: Year) -> Interim | None:
    days = (to_date.end - (to_date.start or to_date.end)).days
    for fact in to_date.earlier(tags.ANY_OPERATING_CASH_FLOW, (350, 380)):
        if abs(fact.period.days - days) <= 2 * _WEEK:
            return Interim(year.facts, year.currency, fact.period.end, fact.period.start)
    return None


@dataclass(frozen=True)
class _Update:
    """Brings each of the fiscal year's figures up to an interim report."""

    year: Year
    annual: Mapping[str, Figure]
    to_date: Interim
    year_before: Interim
    report: Fact
    splits: Splits

    def figures(self, business: Business) -> dict[str, Figure]:
        main_flows: dict[str, Rule] = {
            "revenue": partial(flows.revenue, business=business),
            "operating_income": flows.operating_income,
            "operating_cash_flow": flows.operating_cash_flow,
            "capex": partial(capex, business=business),
        }
        small_flows: dict[str, Rule] = {
            "software": software,
            "interest": flows.interest,
            "stock_pay": flows.stock_pay,
        }
        balances: dict[str, Rule] = {
            "debt": partial(debt, business=business),
            "cash": partial(cash, business=business),
        }
        lacking = empty(f"The {self.report.report} does not give it in full.")
        found = {name: self._flow(name, rule) or lacking for name, rule in main_flows.items()}
        found |= {name: self._flow(name, rule) or self._years(name) for name, rule in small_flows.items()}
        found |= {name: self._balance(name, rule) or lacking for name, rule in balances.items()}
        claims = other_claims(self.to_date)
        return {
            **self.annual,
            **found,
            "dividend": self._dividend() or self._years("dividend"),
            "eps": self._per_share("eps") or self._years("eps"),
            "free_cash_flow": flows.free_cash_flow(found["operating_cash_flow"], found["capex"]),
            "other_claims": claims if claims.value else self._years("other_claims"),
            "equity": common_equity(self.to_date, self.year),
            "shares": shares(self.year, self.splits, self.report.filed),
        }

    def about_restatement(self) -> str:
        """A business that was sold drops out of both interim columns, but not out of the fiscal year."""
        if not (restated := self.year_before.flow(tags.REVENUE)):
            return ""
        first = self.year.facts.by_period(restated.tag, self.year.currency)[restated.period][0]
        if first.value <= 0 or near(first.value, restated.value, _RESTATED):
            return ""
        change = display.percent(restated.value / first.value - 1, 0, signed=True)
        return (
            f"The latest report restates last year's revenue by {change}, as after the sale of a business. "
            "The twelve months may mix the two bases."
        )

    def _years(self, name: str) -> Figure:
        figure = self.annual[name]
        if not figure.value:
            return figure
        note = f"This is FY{self.year.number}'s, since the latest report does not give it. {figure.note}"
        return replace(figure, note=note.strip())

    def _flow(self, name: str, rule: Rule) -> Figure | None:
        whole = self.annual[name]
        if whole.proposed is None or not (whole.value or whole.is_assumed or name in _ESSENTIAL):
            return whole
        columns = self._under_the_same_tags(whole) or self._under_other_tags(whole, rule)
        if whole.value is None or not columns:
            return None
        now, before = (amount(*column) for column in columns)
        if abs(now) > _WRONG_SCALE * max(abs(whole.value), abs(before)):
            return None
        if name not in _MAY_BE_NEGATIVE and min(now, before, whole.value + now - before) < 0:
            return None
        return total(*whole.parts, *columns[0], *map(less, columns[1]), note=whole.note)

    def _under_the_same_tags(self, whole: Figure) -> tuple[list[Fact], list[Fact]] | None:
        names = [part.tag for part in whole.parts]
        now, before = self.to_date.flows(names), self.year_before.flows(names)
        is_plain_sum = list(whole.parts) == self.year.flows(names)
        return (now, before) if is_plain_sum and len(now) == len(before) == len(names) else None

    def _under_other_tags(self, whole: Figure, rule: Rule) -> tuple[list[Fact], list[Fact]] | None:
        """Interim reports can use other tags. They count if last year's months fit last year's total."""
        now, before = rule(self.to_date), rule(self.year_before)
        if now.value is None or before.value is None or not whole.value or _tags(now) != _tags(before):
            return None
        pro_rata = whole.value * self.report.period.days / 365
        fits = _SEASONAL[0] <= before.value / pro_rata <= _SEASONAL[1]
        # A cash flow is too uneven for that test, and its tags name nothing but the total.
        is_cash_flow = now.parts[0].tag in tags.ANY_OPERATING_CASH_FLOW
        return (list(now.parts), list(before.parts)) if fits or is_cash_flow else None

    def _per_share(self, name: str) -> Figure | None:
        whole = self.annual[name]
        if whole.value is None:
            return None
        tag, unit = whole.parts[0].tag, self.year.per_share
        now, before = self.to_date.flow([tag], unit), self.year_before.flow([tag], unit)
        return adjusted(total(*whole.parts, now, less(before)), self.splits) if now and before else None

    def _dividend(self) -> Figure | None:
        """As for a year, it must account for the cash paid. Failing that, it must be like the year's."""
        figure = self._per_share("dividend")
        if not figure or figure.value is None:
            return None
        expected = self.annual["dividend"].value or 0.0
        in_all = total(self.year.flow(tags.DIVIDENDS_PAID))
        if in_all.value and (columns := self._under_the_same_tags(in_all)):
            expected *= 1 + (amount(*columns[0]) - amount(*columns[1])) / in_all.value
        return figure if near(figure.value, expected, _FITS_THE_CASH_PAID) else None

    def _balance(self, name: str, rule: Rule) -> Figure | None:
        """An interim report tags less. Its column for the year end shows whether its tags give the whole."""
        at_year_end, latest = self.annual[name], rule(self.to_date)
        if at_year_end.proposed is None:
            return empty(
                at_year_end.note, *latest.parts, estimate=_amount_of(latest) if latest.parts else None
            )
        repeated = rule(Interim(self.year.facts, self.year.currency, self.year.end, None, self.report.filed))
        again = _amount_of(repeated)
        agrees = again is not None and near(again, at_year_end.proposed, _SAME_BALANCE)
        if latest.proposed is not None and (agrees or again is None):
            return latest
        if agrees and latest.estimate and latest.parts and _tags(latest) <= _tags(repeated):
            return total(*latest.parts)
        return self._balance_under_the_same_tags(at_year_end)

    def _balance_under_the_same_tags(self, at_year_end: Figure) -> Figure | None:
        names = [part.tag for part in at_year_end.parts]
        same = self.to_date.balances(names)
        is_plain_sum = at_year_end.value and list(at_year_end.parts) == self.year.balances(names)
        return total(*same) if is_plain_sum and len(same) == len(names) else None


def _tags(figure: Figure) -> set[str]:
    return {part.tag for part in figure.parts}


def _amount_of(figure: Figure) -> float | None:
    return figure.estimate if figure.value is None else figure.value
