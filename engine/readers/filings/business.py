"""Whether the company is one whose free cash flow means little. The file has no industry code."""

from typing import Literal

from engine.readers.filings import tags
from engine.readers.filings.figure import amount, largest
from engine.readers.filings.spans import Year

Business = Literal["bank", "insurer", "property trust", "other"]
FINANCIAL = ("bank", "insurer")

# Each is far above what an industrial company with a finance arm shows.
_DEPOSITS_OR_RESERVES_TO_ASSETS = 0.15
_PROPERTY_TO_ASSETS = 0.4
_MAIN_SOURCE_OF_REVENUE = 0.5
_NET_INTEREST_TO_REVENUE, _NET_INTEREST_TO_ASSETS = 0.15, 0.002


def business_of(year: Year) -> Business:
    assets = amount(year.balance(["Assets"]))
    revenue = amount(largest(year.flows((*tags.REVENUE, *tags.OTHER_REVENUE))))

    def share_of_assets(names: tuple[str, ...]) -> float:
        return amount(largest(year.balances(names))) / assets if assets else 0.0

    def is_main_source(names: tuple[str, ...]) -> bool:
        return amount(year.flow(names)) > _MAIN_SOURCE_OF_REVENUE * revenue > 0

    # Lenders and insurers do not divide their assets into current and other.
    is_undivided = not year.balance(tags.CURRENT_ASSETS)
    has_reserves = share_of_assets(tags.INSURANCE_RESERVES) > _DEPOSITS_OR_RESERVES_TO_ASSETS
    net_interest = amount(year.flow(tags.NET_INTEREST_INCOME))
    lends = net_interest > max(_NET_INTEREST_TO_REVENUE * revenue, _NET_INTEREST_TO_ASSETS * assets)

    if is_undivided and share_of_assets(tags.DEPOSITS) > _DEPOSITS_OR_RESERVES_TO_ASSETS:
        return "bank"
    if is_main_source(tags.PREMIUMS):
        return "insurer"
    if is_undivided and (has_reserves or year.flow(tags.CHANGE_IN_CLAIMS)):
        return "insurer"
    if share_of_assets(tags.INVESTMENT_PROPERTY) > _PROPERTY_TO_ASSETS:
        return "property trust"
    if is_undivided and (lends or is_main_source(tags.IFRS_INTEREST_INCOME)):
        return "bank"
    return "other"
