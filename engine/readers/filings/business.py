"""Whether the company is one whose free cash flow means little. The file has no industry code."""

from typing import Literal

from engine.readers.filings import tags
from engine.readers.filings.figure import amount
from engine.readers.filings.years import Year

Business = Literal["bank", "insurer", "property trust", "other"]


def business_of(year: Year) -> Business:
    assets = amount(year.balance(["Assets"]))
    revenue = max((fact.value for fact in year.flows((*tags.REVENUE, *tags.OTHER_REVENUE))), default=0)

    def share_of_assets(names: tuple[str, ...]) -> float:
        return max((fact.value / assets for fact in year.balances(names) if assets), default=0)

    # Lenders and insurers do not divide their assets into current and other.
    undivided = not year.balance(tags.CURRENT_ASSETS)
    net_interest = amount(year.flow(tags.NET_INTEREST_INCOME))
    if undivided and share_of_assets(tags.DEPOSITS) > 0.15:
        return "bank"
    if amount(year.flow(tags.PREMIUMS)) > 0.5 * revenue > 0:
        return "insurer"
    if undivided and (share_of_assets(tags.INSURANCE_RESERVES) > 0.15 or year.flow(tags.CHANGE_IN_CLAIMS)):
        return "insurer"
    if share_of_assets(tags.INVESTMENT_PROPERTY) > 0.4:
        return "property trust"
    if undivided and net_interest > max(0.15 * revenue, 0.002 * assets):
        return "bank"
    return "other"
