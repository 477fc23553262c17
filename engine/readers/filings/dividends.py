"""The dividend per share, accepted only where it accounts for the cash paid."""

from collections.abc import Iterator, Mapping
from datetime import timedelta
from statistics import median

from engine import display
from engine.readers.filings import tags
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import Figure, assumed, empty, near, total
from engine.readers.filings.per_share import adjusted, average_shares
from engine.readers.filings.spans import Year
from engine.readers.filings.splits import Splits

# Declared and paid differ by a quarter's timing. A quarterly rate filed as a year's is far outside.
_CLOSE, _ACCEPTED = (0.9, 1.1), (0.75, 1.33)
# Quarters can mix declared with paid, or miss a special dividend, so their sum must do better.
_SUMMED = (0.96, 1.04)
_ONE_PAYMENT = 0.6  # A note's total below this share of the cash flow statement's is one payment of several.
_OUT_OF_STEP = 0.15  # Three or five quarters in a year are 25% out.
# A special dividend lifts the year by this much, beyond the fastest regular growth, and then falls back.
_JUMP, _FAST_GROWTH, _FALL = 1.35, 1.1, 1.2


def dividend(year: Year, splits: Splits) -> Figure:
    filed = [_unrounded(year, fact) for fact in year.flows(tags.DIVIDEND, year.per_share)]
    yearly = [adjusted(total(fact), splits) for fact in filed if fact.value >= 0]
    in_all, count = _totals(year), average_shares(year, splits)
    paid = [cash / count for cash in in_all if cash] if count else []
    if not paid:
        return _unchecked(year, yearly, in_all)

    summed = [adjusted(figure, splits) for figure in (*_quarters(year), *_dated_payments(year))]
    for candidates, bounds in ((yearly, _CLOSE), (summed, _SUMMED), (yearly, _ACCEPTED)):
        if found := _accounting_for(paid, candidates, bounds):
            return found
    check = f"Dividends paid over the average shares come to about {display.money(paid[0])}."
    if not filed and year.flow(tags.DIVIDENDS_PAID[:1]):  # To common shares alone.
        return assumed(paid[0], f"No figure per share is filed for the year. {check} That is assumed.")
    if not filed:
        return empty(f"No figure per share is filed for the year. {check}", estimate=paid[0])
    reason = f"The filed {display.exact(filed[0].value)} does not account for the cash paid. {check}"
    return empty(reason, filed[0], estimate=paid[0])


def _totals(year: Year) -> list[float]:
    """The year's dividends in all, as paid and as declared."""
    paid = year.flows(tags.DIVIDENDS_PAID)
    least = _ONE_PAYMENT * max((abs(fact.value) for fact in paid), default=0)
    paid = [fact for fact in paid if fact.tag not in tags.DIVIDENDS_IN_A_NOTE or abs(fact.value) >= least]
    return [abs(fact.value) for fact in (*paid, *year.flows(tags.DIVIDENDS_DECLARED))]


def _accounting_for(
    paid: list[float], candidates: list[Figure], bounds: tuple[float, float]
) -> Figure | None:
    for figure in candidates:
        if any(bounds[0] <= (figure.value or 0) / each <= bounds[1] for each in paid):
            return figure
    return None


def is_a_jump(amount: float, regular: float) -> bool:
    return amount > _JUMP * regular


def mistimed(dividends: list[tuple[Year, float | None]], splits: Splits) -> set[int]:
    """Years in which three or five quarters were declared, which shows against the cash paid."""
    ratios = {}
    for year, per_share in dividends:
        paid = year.flow(tags.DIVIDENDS_PAID)
        if per_share and paid and paid.value and (count := average_shares(year, splits)):
            ratios[year.number] = per_share * count / abs(paid.value)
    return {
        number for number, ratio in ratios.items() if not near(ratio, median(ratios.values()), _OUT_OF_STEP)
    }


def specials(dividends: Mapping[int, float | None]) -> set[int]:
    """Years whose dividend jumps and falls back. A jump in the last year counts: it has had no time to."""
    paid = {year: amount for year, amount in sorted(dividends.items()) if amount}
    flagged: set[int] = set()
    regular = None
    for year, amount in paid.items():
        later = [paid[each] for each in range(year + 1, year + 4) if each in paid]
        falls_back = min(later) * _FALL < amount if later else year == max(dividends)
        if regular and falls_back and is_a_jump(amount, paid[regular] * _FAST_GROWTH ** (year - regular - 1)):
            flagged.add(year)
        else:
            regular = year
    return flagged


def _unrounded(year: Year, fact: Fact) -> Fact:
    """A later report can repeat 2.70 as 3."""
    earlier = year.facts.by_period(fact.tag, year.per_share)[fact.period]
    exact = (each for each in earlier if each.is_annual and fact.value and round(each.value) == fact.value)
    return next(exact, fact)


def _unchecked(year: Year, yearly: list[Figure], in_all: list[float]) -> Figure:
    if not yearly:
        if any(in_all):
            return empty("Dividends were paid, but no figure per share is filed for the year.")
        return empty("None is filed for the year. The company probably pays none.")
    figure, fact = yearly[0], yearly[0].parts[0]
    if not fact.value:
        return empty("It is filed as 0, but dividends were paid.", fact) if any(in_all) else figure
    if _repeats_a_quarterly_rate(year, fact) or (in_all and not any(in_all)):
        return empty(f"The filed {display.exact(fact.value)} may not be the whole year's dividend.", fact)
    note = f"{figure.note} The file does not allow a check against the cash paid."
    return Figure(figure.value, figure.parts, note.strip())


def _repeats_a_quarterly_rate(year: Year, yearly: Fact) -> bool:
    within_the_year = (
        facts[-1].value
        for period, facts in year.facts.by_period(yearly.tag, year.per_share).items()
        if 0 < period.days < 200 and 0 < (year.end - period.end).days < 300
    )
    return sum(near(yearly.value, each, 0.1) for each in within_the_year) > 1


def _dated_payments(year: Year) -> Iterator[Figure]:
    """Some companies file each payment under its own day."""
    for tag in tags.DIVIDEND:
        filed = year.earlier([tag], (0, 363), year.per_share)
        if by_day := {fact.period.end: fact for fact in filed if not fact.period.days}:
            yield total(*by_day.values(), note="The sum of the year's payments.")


def _quarters(year: Year) -> Iterator[Figure]:
    """For each tag that has them, the four quarters that make up the year."""
    for tag in tags.DIVIDEND:
        by_end = {
            period.end: facts[-1]
            for period, facts in year.facts.by_period(tag, year.per_share).items()
            if 80 <= period.days <= 120
        }
        four: list[Fact] = []
        end = year.end
        while len(four) < 4 and end in by_end:
            four.insert(0, by_end[end])
            end -= timedelta(by_end[end].period.days + 1)
        if len(four) == 4:
            yield total(*four, note="The sum of four quarters.")
