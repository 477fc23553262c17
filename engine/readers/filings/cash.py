"""Cash with current marketable securities, and the claims that rank beside debt, at the year end."""

from engine.readers.filings import tags
from engine.readers.filings.business import Business
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import Figure, amount, empty, less, near, short, total
from engine.readers.filings.years import Year

_CASH = ("CashAndCashEquivalentsAtCarryingValue", "CashAndCashEquivalents")
_WITH_RESTRICTED = (
    "CashCashEquivalentsRestrictedCashAndRestrictedCashEquivalents",
    "CashCashEquivalentsRestrictedCashAndRestrictedCashEquivalentsIncludingDisposalGroupAndDiscontinuedOperations",
)
_RESTRICTED = ("RestrictedCashAndCashEquivalents", "RestrictedCash")
_RESTRICTED_PARTS = (
    ("RestrictedCashAndCashEquivalentsAtCarryingValue", "RestrictedCashCurrent"),
    ("RestrictedCashAndCashEquivalentsNoncurrent", "RestrictedCashNoncurrent"),
)
_SECURITIES = ("ShortTermInvestments", "MarketableSecuritiesCurrent", "CurrentInvestments")
# A group lists tags that name the same securities, and the groups add up.
_SECURITY_KINDS = (
    (
        "AvailableForSaleSecuritiesCurrent",
        "AvailableForSaleSecuritiesDebtSecuritiesCurrent",
        "DebtSecuritiesAvailableForSaleExcludingAccruedInterestCurrent",
        "DebtSecuritiesCurrent",
    ),
    (
        "HeldToMaturitySecuritiesCurrent",
        "DebtSecuritiesHeldToMaturityAmortizedCostAfterAllowanceForCreditLossCurrent",
    ),
    ("TradingSecuritiesCurrent",),
    ("OtherShortTermInvestments",),
    ("ShorttermDepositsNotClassifiedAsCashEquivalents",),
    ("CurrentFinancialAssetsAtAmortisedCost",),
    ("CurrentFinancialAssetsAtFairValueThroughOtherComprehensiveIncome",),
    ("CurrentFinancialAssetsAtFairValueThroughProfitOrLoss",),
)
_SECURITIES_OF_ANY_TERM = (
    "MarketableSecurities",
    "AvailableForSaleSecurities",
    "AvailableForSaleSecuritiesDebtSecurities",
    "DebtSecuritiesAvailableForSaleExcludingAccruedInterest",
    "HeldToMaturitySecurities",
)
_NONCURRENT_SECURITIES = (
    "MarketableSecuritiesNoncurrent",
    "AvailableForSaleSecuritiesDebtSecuritiesNoncurrent",
    "AvailableForSaleSecuritiesNoncurrent",
    "LongTermInvestments",
)
_OTHER_CURRENT_ASSETS = (
    (
        "AccountsReceivableNetCurrent",
        "ReceivablesNetCurrent",
        "AccountsNotesAndLoansReceivableNetCurrent",
        "AccountsAndOtherReceivablesNetCurrent",
    ),
    ("OtherReceivablesNetCurrent", "NontradeReceivablesCurrent", "NotesAndLoansReceivableNetCurrent"),
    ("ContractWithCustomerAssetNetCurrent", "UnbilledContractsReceivable", "UnbilledReceivablesCurrent"),
    (
        "InventoryNet",
        "InventoryFinishedGoods",
        "InventoryFinishedGoodsNetOfReserves",
        "RetailRelatedInventoryMerchandise",
        "EnergyRelatedInventory",
        "InventoryNetOfAllowancesCustomerAdvancesAndProgressBillings",
    ),
    ("RegulatoryAssetsCurrent",),
    ("FundsHeldForClients", "SettlementAssetsCurrent", *_RESTRICTED_PARTS[0]),
    ("AssetsOfDisposalGroupIncludingDiscontinuedOperationCurrent",),
    ("PrepaidExpenseAndOtherAssetsCurrent", "OtherAssetsCurrent", "PrepaidExpenseCurrent"),
)


def cash(year: Year, business: Business) -> Figure:
    if business == "bank":
        return empty("A bank's cash is its stock in trade, so a total would mean little.")
    current_assets = year.balance(tags.CURRENT_ASSETS)
    money, note = _money(year)
    if not money:
        return empty("It is not in the file.")
    securities = _securities(year, amount(*money))
    if business == "insurer" and not current_assets and not securities:
        reason = (
            f"The file has {short(amount(*money))} of cash, but not the short-term investments beside it."
        )
        return empty(reason, *money)
    parts = [*money, *securities]
    together = year.balance(["CashCashEquivalentsAndShortTermInvestments"])
    if together and together.value >= amount(*money) and not near(together.value, amount(*parts), 0.01):
        parts, note = [together], ""
    held = amount(*parts)
    if current_assets and held > 1.001 * current_assets.value:
        return empty(f"The parts come to {short(held)}, which is more than all current assets.", *parts)
    if not together and not securities and (unplaced := _unplaced(year, held)):
        reason = f"The file has {short(held)}, and up to {short(unplaced)} more that may be securities."
        return empty(reason, *parts, estimate=held)
    if (noncurrent := amount(year.balance(_NONCURRENT_SECURITIES))) > 0.1 * held:
        note += f" It leaves out {short(noncurrent)} of noncurrent investments."
    return total(*parts, note=note.strip())


def other_claims(year: Year) -> Figure:
    claims = (year.balance(names) for names in (tags.MINORITY_INTERESTS, tags.PREFERRED_STOCK))
    figure = total(*(claim for claim in claims if claim and claim.value), note="At book value.")
    return (
        figure
        if figure.parts
        else empty("No minority interests or preferred stock are filed, so none are deducted.")
    )


def _money(year: Year) -> tuple[list[Fact], str]:
    if plain := year.balance(_CASH):
        return [plain], ""
    if not (mixed := year.balance(_WITH_RESTRICTED)):
        return year.balances(["Cash"]), ""
    restricted = year.balances(_RESTRICTED)[:1] or year.kinds(_RESTRICTED_PARTS)
    if restricted and amount(*restricted) < mixed.value:
        return [mixed, *(less(part) for part in restricted if part.value)], ""
    return [mixed], "It includes any restricted cash."


def _securities(year: Year, money: float) -> list[Fact]:
    whole = max(year.balances(_SECURITIES), key=lambda fact: (fact.is_annual, fact.value), default=None)
    found = [whole] if whole else year.kinds(_SECURITY_KINDS)
    # Shares held are current for certain only where the balance sheet sets them beside debt securities.
    if any(part.tag == "DebtSecuritiesCurrent" for part in found):
        found += year.balances(["EquitySecuritiesFvNi"])
    # Other securities count where they are just what current assets still lack.
    room = _room(year, money + amount(*found))
    others = year.balances((*_SECURITIES, "OtherShortTermInvestments") if found else _SECURITIES_OF_ANY_TERM)
    return found + [each for each in others if each not in found and near(each.value, room, 0.01)][:1]


def _room(year: Year, held: float) -> float:
    """The current assets that no known tag accounts for."""
    return amount(year.balance(tags.CURRENT_ASSETS)) - held - amount(*year.kinds(_OTHER_CURRENT_ASSETS))


def _unplaced(year: Year, held: float) -> float:
    """Where no securities are found: current assets that could be some, under the company's own name."""
    if year.is_ifrs:
        suspect = amount(year.balance(["OtherCurrentFinancialAssets"]))
        return suspect if suspect > 0.05 * held else 0.0
    room, current = _room(year, held), amount(year.balance(tags.CURRENT_ASSETS))
    securities = amount(*year.kinds([_SECURITIES_OF_ANY_TERM])) - amount(year.balance(_NONCURRENT_SECURITIES))
    securities -= amount(year.balance(["DecommissioningFundInvestments"]))
    is_rich = held > 0.15 * current and 0.35 * current < room < current - held
    return room if room > 0.1 * held and (is_rich or securities > 0.4 * room) else 0.0
