"""Which tags hold each figure, best first. US GAAP comes before IFRS.

Debt and cash have tables of their own, beside the rules that add them up.
"""

OPERATING_CASH_FLOW = (
    "NetCashProvidedByUsedInOperatingActivities",
    "NetCashProvidedByUsedInOperatingActivitiesContinuingOperations",
    "CashFlowsFromUsedInOperatingActivities",
    "CashFlowsFromUsedInOperatingActivitiesContinuingOperations",
)

REVENUE = (
    "Revenues",
    "RevenuesNetOfInterestExpense",
    "RegulatedAndUnregulatedOperatingRevenue",
    "RevenueFromContractWithCustomerExcludingAssessedTax",
    "SalesRevenueNet",
    "Revenue",
    "RevenueFromContractsWithCustomers",
)
# The whole of revenue only where none of the above is filed.
OTHER_REVENUE = (
    "RevenueFromContractWithCustomerIncludingAssessedTax",
    "RealEstateRevenueNet",
    "UtilityRevenue",
    "RevenueFromSaleOfGoods",
)
REVENUE_PAIRS = (
    ("InterestIncomeExpenseNet", "NoninterestIncome"),
    ("SalesRevenueGoodsNet", "SalesRevenueServicesNet"),
)
ALL_COSTS = ("CostsAndExpenses", "OperatingExpenses")
PARTS_OF_REVENUE = (
    "GrossProfit",
    "OperatingLeaseLeaseIncome",
    "PremiumsEarnedNet",
    "InterestIncomeExpenseNet",
)

CAPEX = (
    "PaymentsToAcquirePropertyPlantAndEquipment",
    "PaymentsToAcquireProductiveAssets",
    "PurchaseOfPropertyPlantAndEquipmentClassifiedAsInvestingActivities",
    "PurchaseOfPropertyPlantAndEquipmentIntangibleAssetsOtherThanGoodwillInvestmentPropertyAndOtherNoncurrentAssets",
)
OIL_AND_GAS_CAPEX = (
    "PaymentsToAcquireOilAndGasPropertyAndEquipment",
    "PaymentsToExploreAndDevelopOilAndGasProperties",
)
# The whole of capital spending in some filings, and a sliver of it in others.
OTHER_CAPEX = (
    "PaymentsToAcquireOtherPropertyPlantAndEquipment",
    "PaymentsForCapitalImprovements",
    "PaymentsForConstructionInProcess",
    "PaymentsToAcquireMachineryAndEquipment",
    "PaymentsToAcquireOtherProductiveAssets",
    "PaymentsForProceedsFromProductiveAssets",
)
SPENDING_BESIDE_CAPEX = (
    "PaymentsToAcquireIntangibleAssets",
    "PaymentsToDevelopSoftware",
    "PaymentsToAcquireSoftware",
    "PaymentsForSoftware",
    "PaymentsToAcquireEquipmentOnLease",
    "PurchaseOfIntangibleAssetsClassifiedAsInvestingActivities",
)
DEPRECIATION = (
    "Depreciation",
    "DepreciationDepletionAndAmortization",
    "DepreciationAndAmortization",
    "DepreciationAmortizationAndAccretionNet",
)

# Interest paid comes first, because that is what operating cash flow has had taken from it.
INTEREST = (
    "InterestPaidNet",
    "InterestExpenseNonoperating",
    "InterestExpense",
    "InterestExpenseDebt",
    "InterestAndDebtExpense",
    "InterestPaid",
)
IFRS_INTEREST_INSIDE = ("InterestPaidClassifiedAsOperatingActivities",)
IFRS_INTEREST_OUTSIDE = ("InterestPaidClassifiedAsFinancingActivities",)
IFRS_LEASE_PAYMENTS = ("PaymentsOfLeaseLiabilitiesClassifiedAsFinancingActivities",)
TAX = ("IncomeTaxExpenseBenefit", "IncomeTaxExpenseContinuingOperations")
PRETAX_INCOME = (
    "IncomeLossFromContinuingOperationsBeforeIncomeTaxesExtraordinaryItemsNoncontrollingInterest",
    "IncomeLossFromContinuingOperationsBeforeIncomeTaxesMinorityInterestAndIncomeLossFromEquityMethodInvestments",
    "ProfitLossBeforeTax",
)
STOCK_PAY = (
    "ShareBasedCompensation",
    "AllocatedShareBasedCompensationExpense",
    "AdjustmentsForSharebasedPayments",
    "ExpenseFromSharebasedPaymentTransactionsWithEmployees",
)

NET_INCOME = (
    "NetIncomeLossAvailableToCommonStockholdersDiluted",
    "NetIncomeLossAvailableToCommonStockholdersBasic",
    "NetIncomeLoss",
    "ProfitLossAttributableToOrdinaryEquityHoldersOfParentEntity",
    "ProfitLossAttributableToOwnersOfParent",
    "ProfitLoss",
)
DILUTED_EPS = (
    "EarningsPerShareDiluted",
    "EarningsPerShareBasicAndDiluted",
    "NetIncomeLossNetOfTaxPerOutstandingLimitedPartnershipUnitDiluted",
    "DilutedEarningsLossPerShare",
    "BasicAndDilutedEarningsLossPerShare",
)
BASIC_EPS = ("EarningsPerShareBasic", "BasicEarningsLossPerShare")
# Some filers put their only EPS here. It counts where it agrees closely with net income.
CONTINUING_EPS = (
    "IncomeLossFromContinuingOperationsPerDilutedShare",
    "DilutedEarningsLossPerShareFromContinuingOperations",
)
DILUTED_SHARES = (
    "WeightedAverageNumberOfDilutedSharesOutstanding",
    "WeightedAverageNumberOfShareOutstandingBasicAndDiluted",
    "WeightedAverageLimitedPartnershipUnitsOutstandingDiluted",
    "AdjustedWeightedAverageShares",
)
BASIC_SHARES = ("WeightedAverageNumberOfSharesOutstandingBasic", "WeightedAverageShares")
BALANCE_SHEET_SHARES = ("CommonStockSharesOutstanding",)
COVER_SHARES = ("EntityCommonStockSharesOutstanding",)

DIVIDEND = (
    "CommonStockDividendsPerShareDeclared",
    "CommonStockDividendsPerShareCashPaid",
    "DistributionMadeToLimitedPartnerDistributionsDeclaredPerUnit",
    "DistributionMadeToLimitedPartnerDistributionsPaidPerUnit",
    "DividendsPaidOrdinarySharesPerShare",
    "DividendsRecognisedAsDistributionsToOwnersPerShare",
)
DIVIDENDS_PAID = (
    "PaymentsOfDividendsCommonStock",
    "PaymentsOfOrdinaryDividends",
    "PaymentsOfDividends",
    "DistributionMadeToLimitedPartnerCashDistributionsPaid",
    "DividendsPaidOrdinaryShares",
    "DividendsPaidToEquityHoldersOfParentClassifiedAsFinancingActivities",
    "DividendsPaidClassifiedAsFinancingActivities",
)
DIVIDENDS_DECLARED = (
    "DividendsCommonStockCash",
    "DividendsCommonStock",
    "DividendsCash",
    "Dividends",
    "DividendsRecognisedAsDistributionsToOwnersOfParent",
    "DividendsPaid",
)

CURRENT_ASSETS = ("AssetsCurrent", "CurrentAssets")
MINORITY_INTERESTS = ("MinorityInterest", "NoncontrollingInterests")
PREFERRED_STOCK = ("PreferredStockValue", "PreferredStockValueOutstanding")
DEPOSITS = (
    "Deposits",
    "InterestBearingDepositLiabilities",
    "DepositsFromCustomers",
    "BalancesOnTermDepositsFromCustomers",
    "BalancesOnDemandDepositsFromCustomers",
)
NET_INTEREST_INCOME = ("InterestIncomeExpenseNet", "InterestRevenueExpense")
PREMIUMS = ("PremiumsEarnedNet", "PremiumsEarnedNetPropertyAndCasualty", "InsuranceRevenue")
INSURANCE_RESERVES = (
    "LiabilityForClaimsAndClaimsAdjustmentExpense",
    "LiabilityForFuturePolicyBenefits",
    "LiabilityForFuturePolicyBenefitsAndUnpaidClaimsAndClaimsAdjustmentExpense",
    "PolicyholderContractDeposits",
    "InsuranceContractsThatAreLiabilities",
    "InsuranceContractsIssuedThatAreLiabilities",
)
CHANGE_IN_CLAIMS = ("IncreaseDecreaseInLiabilityForClaimsAndClaimsAdjustmentExpenseReserve",)
INVESTMENT_PROPERTY = (
    "RealEstateInvestmentPropertyNet",
    "RealEstateInvestmentPropertyAtCost",
    "RealEstateGrossAtCarryingValue",
    "InvestmentProperty",
)
