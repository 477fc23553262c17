"""Revenue, operating income, and the parts of free cash flow other than capital spending."""

from engine import display
from engine.readers.filings import tags
from engine.readers.filings.business import FINANCIAL, Business
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import ABSENT, Figure, amount, empty, largest, less, listed, near, total
from engine.readers.filings.spans import Span, newest

MAX_TAX_RATE, US_TAX_RATE = 0.35, 0.21
_LEAST_OF_A_PART = 0.7  # Revenue is net of some costs, so it can be somewhat below one of its parts.
_SIDELINE = 0.85  # Of the largest total that is filed.
_ROUNDING = 0.005
_CURRENCY_EFFECTS = 0.05  # Of operating cash flow: the three cash flows miss the change in cash by these.


def revenue(span: Span, business: Business) -> Figure:
    candidates = _revenue_candidates(span, business)
    biggest_part = amount(largest(newest(span.flows(tags.PARTS_OF_REVENUE))))
    for figure in candidates:
        if (figure.value or 0) >= max(_LEAST_OF_A_PART * biggest_part, 0):
            return figure
    return empty("Only a part of it is in the file.", *candidates[0].parts) if candidates else empty(ABSENT)


def _revenue_candidates(span: Span, business: Business) -> list[Figure]:
    """Best first."""
    wholes = newest(span.flows(tags.REVENUE))
    single = [fact for fact in wholes if not _is_sideline(span, fact, wholes)]
    single += span.flows(tags.OTHER_REVENUE)
    if business in FINANCIAL:
        # Interest and premiums are not revenue from contracts with customers.
        single = [fact for fact in single if "Contract" not in fact.tag]
    candidates = [total(fact) for fact in single]
    lending, trading = (span.flows(pair) for pair in tags.REVENUE_PAIRS)
    if len(lending) == 2:
        candidates.append(total(*lending))
    if trading and business == "other":
        candidates.append(total(*trading))
    return candidates


def _is_sideline(span: Span, fact: Fact, wholes: list[Fact]) -> bool:
    """A filer can use the general tag for a part. But losses on hedges can make the total the smaller."""
    costs = span.flows(tags.ALL_COSTS)
    profits = span.flows(("OperatingIncomeLoss", *tags.PRETAX_INCOME))
    adds_up = any(near(fact.value, amount(cost, profit), _ROUNDING) for cost in costs for profit in profits)
    return not adds_up and fact.value < _SIDELINE * amount(largest(wholes))


def operating_income(span: Span) -> Figure:
    if stated := span.flow(tags.OPERATING_INCOME):
        return total(stated)
    if pretax := span.flow(tags.PRETAX_INCOME):
        expense = [fact for fact in listed(span.flow(tags.INTEREST_EXPENSE)) if fact.value > 0]
        return total(pretax, *expense, note="None is filed, so this is profit before interest and tax.")
    return empty(ABSENT)


def operating_cash_flow(span: Span) -> Figure:
    if stated := span.flow(tags.OPERATING_CASH_FLOW):
        return total(stated)
    if not (generated := span.flow(tags.CASH_FROM_OPERATIONS)):
        return empty(ABSENT)
    if _explains_the_change_in_cash(span, generated):
        return total(generated)
    if tax := span.flow(tags.IFRS_TAX_PAID):
        paid = [tax, *listed(span.flow(tags.IFRS_INTEREST_INSIDE))]
        deducted = (fact._replace(value=-abs(fact.value)) for fact in paid)
        return total(generated, *deducted, note="Cash generated from operations, less tax and interest paid.")
    return total(generated, note="It is filed as cash generated from operations, and may be before tax.")


def _explains_the_change_in_cash(span: Span, operating: Fact) -> bool:
    investing, financing = span.flow(tags.INVESTING_CASH_FLOW), span.flow(tags.IFRS_FINANCING_CASH_FLOW)
    change = span.flow(tags.IFRS_CHANGE_IN_CASH)
    if not (investing and financing and change):
        return False
    gap = amount(operating, investing, financing) - change.value
    return abs(gap) <= _CURRENCY_EFFECTS * abs(operating.value)


def free_cash_flow(operating: Figure, spending: Figure) -> Figure:
    if operating.value is None or spending.value is None:
        return empty("It needs operating cash flow and capital spending.")
    return total(*operating.parts, *map(less, spending.parts))


def interest(span: Span) -> Figure:
    """What was paid out of operating cash flow, and so is added back for the firm's flow."""
    if not span.is_ifrs:
        paid = [fact for fact in span.flows(tags.INTEREST) if fact.value >= 0]
    elif not (paid := span.flows(tags.IFRS_INTEREST_INSIDE)) and (
        outside := span.flow(tags.IFRS_INTEREST_OUTSIDE)
    ):
        return Figure(0.0, (outside,), "Operating cash flow is already before interest, so none is added.")
    if paid:
        return total(paid[0]._replace(value=abs(paid[0].value)))
    return empty("The file does not say how much was paid out of operating cash flow, so none is added.")


def tax_rate(span: Span) -> Figure:
    tax, pretax = span.flow(tags.TAX), span.flow(tags.PRETAX_INCOME)
    after_tax = span.flow(["ProfitLoss", "NetIncomeLoss"])
    income = pretax or after_tax
    before_tax = amount(pretax) if pretax else amount(after_tax, tax)
    if not tax or not income or before_tax <= 0:
        return Figure(US_TAX_RATE, (), "The year gives no rate, so this is the US federal one.")
    rate = tax.value / before_tax
    bounded = min(max(rate, 0.0), MAX_TAX_RATE)
    note = f"The year's {display.percent(rate, 1)} is held to between 0 and {display.rate(MAX_TAX_RATE)}."
    return Figure(round(bounded, 4), (tax, income), "" if rate == bounded else note)


def stock_pay(span: Span) -> Figure:
    fact = span.flow(tags.STOCK_PAY)
    return total(fact) if fact and fact.value >= 0 else empty(ABSENT)
