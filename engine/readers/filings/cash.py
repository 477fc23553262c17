"""Cash with current marketable securities, and the claims that rank beside debt."""

from engine.readers.filings import tags
from engine.readers.filings.business import Business
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import Figure, amount, assumed, empty, largest, less, near, short, total
from engine.readers.filings.spans import Span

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
_DUE_WITHIN_A_YEAR = (
    "AvailableForSaleSecuritiesDebtMaturitiesWithinOneYearFairValue",
    "AvailableForSaleSecuritiesDebtMaturitiesNextRollingTwelveMonthsFairValue",
    "HeldToMaturitySecuritiesDebtMaturitiesWithinOneYearNetCarryingAmount",
)
_SHORT_TERM_PURCHASES = ("PaymentsToAcquireShortTermInvestments",)
_SHARES_HELD = ("EquitySecuritiesFvNi",)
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
_ROUNDING = 0.01
_WORTH_A_NOTE = 0.1  # Of the cash.
_IFRS_WORTH_A_NOTE = 0.05
# With no securities tagged, other current assets are taken for some if the notes show this share of them.
_SHOWN_IN_THE_NOTES = 0.4
# Or they may be some, in a company with this much of its current assets in cash, and this much unexplained.
_RICH_IN_CASH, _MUCH_UNEXPLAINED = 0.15, 0.35


def cash(span: Span, business: Business) -> Figure:
    if business == "bank":
        return empty("A bank's cash is its stock in trade, so a total would mean little.")
    money, note = _money(span)
    if not money:
        return empty("It is not in the file.")
    current_assets, securities = span.balance(tags.CURRENT_ASSETS), _securities(span, amount(*money))
    if business == "insurer" and not current_assets and not securities:
        held = short(amount(*money))
        return empty(f"The file has {held} of cash, but not the short-term investments beside it.", *money)

    parts, together = [*money, *securities], span.balance(["CashCashEquivalentsAndShortTermInvestments"])
    if together and together.value >= amount(*money) and not near(together.value, amount(*parts), _ROUNDING):
        parts, note = [together], ""
    if not together and not securities and (doubtful := _with_untagged_securities(span, money)):
        return doubtful
    return _checked(span, parts, note)


def _checked(span: Span, parts: list[Fact], note: str) -> Figure:
    held, current_assets = amount(*parts), span.balance(tags.CURRENT_ASSETS)
    if current_assets and held > current_assets.value and not near(held, current_assets.value, 0.001):
        return empty(f"The parts come to {short(held)}, which is more than all current assets.", *parts)
    if (noncurrent := amount(span.balance(_NONCURRENT_SECURITIES))) > _WORTH_A_NOTE * held:
        note += f" It leaves out {short(noncurrent)} of noncurrent investments."
    return total(*parts, note=note.strip())


def other_claims(span: Span) -> Figure:
    claims = (span.balance(names) for names in (tags.MINORITY_INTERESTS, tags.PREFERRED_STOCK))
    if parts := [claim for claim in claims if claim and claim.value]:
        return total(*parts, note="At book value.")
    return empty("No minority interests or preferred stock are filed, so none are deducted.")


def _money(span: Span) -> tuple[list[Fact], str]:
    if plain := span.balance(_CASH):
        return [plain], ""
    if not (mixed := span.balance(_WITH_RESTRICTED)):
        return span.balances(["Cash"]), ""
    restricted = span.balances(_RESTRICTED)[:1] or span.kinds(_RESTRICTED_PARTS)
    if restricted and amount(*restricted) < mixed.value:
        return [mixed, *(less(part) for part in restricted if part.value)], ""
    return [mixed], "It includes any restricted cash."


def _securities(span: Span, money: float) -> list[Fact]:
    whole = max(span.balances(_SECURITIES), key=lambda fact: (fact.is_annual, fact.value), default=None)
    found = [whole] if whole else _each_once(span, span.kinds(_SECURITY_KINDS), money)
    # Shares held are current for certain only where the balance sheet sets them beside debt securities.
    if any(part.tag == "DebtSecuritiesCurrent" for part in found):
        found += span.balances(_SHARES_HELD)
    # Other securities count where they are just what current assets still lack.
    lacking = _unexplained(span, money + amount(*found))
    others = span.balances((*_SECURITIES, "OtherShortTermInvestments") if found else _SECURITIES_OF_ANY_TERM)
    return found + [each for each in others if each not in found and near(each.value, lacking, _ROUNDING)][:1]


def _each_once(span: Span, kinds: list[Fact], money: float) -> list[Fact]:
    """The largest kind can be the balance sheet's line, and the others its parts from a note."""
    line = largest(kinds)
    rest = amount(*kinds) - amount(line)
    if not line or not 0 < rest <= line.value:
        return kinds
    adds_up = near(rest + amount(span.balance(_SHARES_HELD)), line.value, 0.001)
    overfills = span.balance(tags.CURRENT_ASSETS) and _unexplained(span, money + amount(*kinds)) < 0
    return [line] if adds_up or (overfills and line.tag == "OtherShortTermInvestments") else kinds


def _unexplained(span: Span, held: float) -> float:
    """The current assets that neither this cash nor any known tag accounts for."""
    return amount(span.balance(tags.CURRENT_ASSETS)) - held - amount(*span.kinds(_OTHER_CURRENT_ASSETS))


def _with_untagged_securities(span: Span, money: list[Fact]) -> Figure | None:
    """Where no securities are found, but current assets may hold some under the company's own name."""
    held = amount(*money)
    if span.is_ifrs:
        rest = amount(span.balance(["OtherCurrentFinancialAssets"]))
        is_material, is_shown = rest > _IFRS_WORTH_A_NOTE * held, True
    else:
        rest = _unexplained(span, held)
        is_material = rest > _WORTH_A_NOTE * held
        is_shown = _current_securities_in_the_notes(span) > _SHOWN_IN_THE_NOTES * rest
    if not is_material:
        return None
    found = f"The file has {short(held)}, and up to {short(rest)} more that may be securities."
    if is_shown and rest <= held:
        return assumed(held + rest, f"{found} Both are counted.", *money)
    current = amount(span.balance(tags.CURRENT_ASSETS))
    is_rich = held > _RICH_IN_CASH * current and _MUCH_UNEXPLAINED * current < rest < current - held
    return empty(found, *money, estimate=held) if is_shown or is_rich else None


def _current_securities_in_the_notes(span: Span) -> float:
    of_any_term = amount(*span.kinds([_SECURITIES_OF_ANY_TERM]))
    not_current = amount(span.balance(_NONCURRENT_SECURITIES))
    set_aside = amount(span.balance(["DecommissioningFundInvestments"]))
    due_soon, bought = amount(*span.kinds([_DUE_WITHIN_A_YEAR])), amount(span.flow(_SHORT_TERM_PURCHASES))
    return max(of_any_term - not_current, due_soon, bought) - set_aside
