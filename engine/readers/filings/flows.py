"""A year's revenue, and the parts of its free cash flow."""

from engine import display
from engine.readers.filings import tags
from engine.readers.filings.business import Business
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import Figure, amount, empty, less, near, short, total
from engine.readers.filings.years import Year, newest

MAX_TAX_RATE, US_TAX_RATE = 0.35, 0.21
_ABSENT = "It is not in the file, which leaves out lines that a company names itself."


def revenue(year: Year, business: Business) -> Figure:
    wholes = newest(year.flows(tags.REVENUE))
    candidates = [total(fact) for fact in wholes if not _is_sideline(year, fact, wholes)]
    candidates += [total(fact) for fact in year.flows(tags.OTHER_REVENUE)]
    lending, trading = (year.flows(pair) for pair in tags.REVENUE_PAIRS)
    if business in ("bank", "insurer"):
        # Interest and premiums are not revenue from contracts with customers.
        candidates = [each for each in candidates if "Contract" not in each.parts[0].tag]
    if len(lending) == 2:
        candidates.append(total(*lending))
    if trading and business == "other":
        candidates.append(total(*trading))
    least = max((fact.value for fact in newest(year.flows(tags.PARTS_OF_REVENUE))), default=0)
    for figure in candidates:
        if (figure.value or 0) >= max(0.7 * least, 0):
            return figure
    return empty("Only a part of it is in the file.", *candidates[0].parts) if candidates else empty(_ABSENT)


def _is_sideline(year: Year, fact: Fact, wholes: list[Fact]) -> bool:
    """A filer can use the general tag for a part. But losses on hedges can make the total the smaller."""
    costs = year.flows(tags.ALL_COSTS)
    profits = year.flows(("OperatingIncomeLoss", *tags.PRETAX_INCOME))
    adds_up = any(near(fact.value, cost.value + profit.value, 0.005) for cost in costs for profit in profits)
    return not adds_up and fact.value < 0.85 * max(each.value for each in wholes)


def operating_cash_flow(year: Year) -> Figure:
    fact = year.flow(tags.OPERATING_CASH_FLOW)
    return total(fact) if fact else empty(_ABSENT)


def capex(year: Year, business: Business) -> Figure:
    usual, others = newest(year.flows(tags.CAPEX)), year.flows(tags.OTHER_CAPEX)
    plant = next((fact for fact in usual if fact.value >= 0.5 * max(each.value for each in usual)), None)
    wells = max(year.flows(tags.OIL_AND_GAS_CAPEX), key=lambda fact: fact.value, default=None)
    depreciation = amount(*year.flows(tags.DEPRECIATION)[:1])
    parts: list[Fact | None]
    if wells and wells.value > amount(plant):
        parts = [wells, plant or year.flow(tags.OTHER_CAPEX[:1])]
    elif business == "property trust" and amount(plant) < 0.25 * depreciation + 1:
        return empty("A property trust has no one figure for it: it builds, buys and improves.")
    elif plant:
        parts = [plant]
    elif others and 0 < 0.5 * depreciation <= max(fact.value for fact in others):
        parts = [max(others, key=lambda fact: fact.value)]
    else:
        return empty(_ABSENT)
    spent, note = amount(*parts), ""
    if spent < 0:
        return empty("It is filed with the wrong sign, or net of sales.", *filter(None, parts))
    if (beside := amount(*year.flows(tags.SPENDING_BESIDE_CAPEX))) > 0.1 * spent:
        note = f"It leaves out {short(beside)} spent on intangibles, software or equipment to lease out."
    elif spent < 0.4 * depreciation:
        note = f"It is far below depreciation of {short(depreciation)}, and may be only a part."
    return total(*parts, note=note)


def free_cash_flow(operating: Figure, spending: Figure) -> Figure:
    if operating.value is None or spending.value is None:
        return empty("It needs operating cash flow and capital spending.")
    return total(*operating.parts, *map(less, spending.parts))


def interest(year: Year) -> Figure:
    """What was paid out of operating cash flow, and so is added back for the firm's flow."""
    is_ifrs = year.is_ifrs
    names = tags.IFRS_INTEREST_INSIDE if is_ifrs else tags.INTEREST
    if paid := next((fact for fact in year.flows(names) if is_ifrs or fact.value >= 0), None):
        return Figure(abs(paid.value), (paid,))
    if is_ifrs and (outside := year.flow(tags.IFRS_INTEREST_OUTSIDE)):
        return Figure(0.0, (outside,), "Operating cash flow is already before interest, so none is added.")
    return empty("The file does not say how much was paid out of operating cash flow, so none is added.")


def tax_rate(year: Year) -> Figure:
    tax, pretax = year.flow(tags.TAX), year.flow(tags.PRETAX_INCOME)
    after_tax = year.flow(["ProfitLoss", "NetIncomeLoss"])
    income = pretax or after_tax
    before_tax = amount(pretax) if pretax else amount(after_tax, tax)
    if not tax or not income or before_tax <= 0:
        return Figure(US_TAX_RATE, (), "The year gives no rate, so this is the US federal one.")
    rate = tax.value / before_tax
    bounded = min(max(rate, 0.0), MAX_TAX_RATE)
    note = f"The year's {display.percent(rate, 1)} is held to between 0 and {display.rate(MAX_TAX_RATE)}."
    return Figure(round(bounded, 4), (tax, income), "" if rate == bounded else note)


def stock_pay(year: Year) -> Figure:
    fact = year.flow(tags.STOCK_PAY)
    return total(fact) if fact and fact.value >= 0 else empty(_ABSENT)
