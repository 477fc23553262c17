"""The book value of common equity, and the mean return on it."""

from collections.abc import Sequence
from statistics import fmean

from engine import display
from engine.readers.filings import tags
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import Figure, amount, assumed, empty, less, listed, short, total
from engine.readers.filings.spans import Span, Year

ROE_YEARS, _FEWEST_ROE_YEARS = 5, 3
_PREFERRED_YIELD = 0.06  # A round figure for what a bank's preferred stock pays.
_MOST_PREFERRED_YIELD = 0.15  # A balance that yields more is only the par value.
_NEGLIGIBLE = 0.005  # Of equity.


def common_equity(span: Span, year: Year) -> Figure:
    """At the end of `span`. `year` is the last fiscal year by then, whose report says more."""
    parts = _owners_equity(span)
    if not parts:
        return empty("It is not in the file.")
    dividends = _preferred_dividends(year)
    if preferred := _preferred_stock(span, dividends) or _preferred_stock(year, dividends):
        return total(*parts, less(preferred), note="Less preferred stock.")
    estimate = dividends / _PREFERRED_YIELD
    if estimate <= _NEGLIGIBLE * abs(amount(*parts)):
        return total(*parts)
    reason = (
        f"Equity of {short(amount(*parts))} includes preferred stock, whose balance is not in the file. "
        f"{short(estimate)} is deducted for it: its dividends of {short(dividends)} at an assumed yield of "
        f"{display.rate(_PREFERRED_YIELD)}."
    )
    return assumed(amount(*parts) - estimate, reason, *parts)


def _owners_equity(span: Span) -> list[Fact]:
    if owners := span.balance(tags.EQUITY, signed=True):
        return [owners]
    everyones = span.balance(tags.EQUITY_WITH_MINORITIES, signed=True)
    return [everyones, *map(less, listed(span.balance(tags.MINORITY_INTERESTS)))] if everyones else []


def _preferred_dividends(year: Year) -> float:
    return next((abs(fact.value) for fact in year.flows(tags.PREFERRED_DIVIDENDS) if fact.value), 0.0)


def _preferred_stock(span: Span, dividends: float) -> Fact | None:
    """The first balance that could have paid these dividends."""
    filed = (fact for fact in span.balances(tags.ANY_PREFERRED_STOCK) if fact.value)
    return next((fact for fact in filed if dividends / fact.value <= _MOST_PREFERRED_YIELD), None)


def mean_return(years: Sequence[Year]) -> Figure:
    """Over the last five fiscal years, each year's profit for common shares over its average equity."""
    equity = {year.number: common_equity(year, year).proposed for year in years[-ROE_YEARS - 1 :]}
    returns: dict[int, float] = {}
    parts: list[Fact] = []
    for year in years[-ROE_YEARS:]:
        income, closing = _income_to_common(year), equity[year.number]
        if not income or closing is None or years[-1].number - year.number >= ROE_YEARS:
            continue
        opening = equity.get(year.number - 1) or closing
        if min(opening, closing) <= 0:
            return empty(f"Equity was not positive in FY{year.number}, so a return on it means nothing.")
        returns[year.number] = amount(*income) / fmean((opening, closing))
        parts += income
    if len(returns) < _FEWEST_ROE_YEARS:
        return empty(
            f"The file has profit and equity for fewer than {_FEWEST_ROE_YEARS} of the last five years."
        )
    each = ", ".join(f"FY{number} {display.percent(rate, 1)}" for number, rate in returns.items())
    note = f"The mean of profit for common shares over average common equity: {each}."
    return Figure(round(fmean(returns.values()), 4), tuple(parts), note)


def _income_to_common(year: Year) -> list[Fact]:
    if stated := year.flow(tags.INCOME_TO_COMMON):
        return [stated]
    income = year.flow(tags.INCOME_TO_OWNERS) or year.flow(["ProfitLoss"])
    preferred = [fact._replace(value=-abs(fact.value)) for fact in year.flows(tags.PREFERRED_DIVIDENDS)[:1]]
    return [income, *preferred] if income else []
