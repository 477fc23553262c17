"""Which tags hold each figure, best first. US GAAP comes before IFRS.

Debt and cash have tables of their own, beside the rules that add them up.
"""

OPERATING_CASH_FLOW = (
    "NetCashProvidedByUsedInOperatingActivities",
    "NetCashProvidedByUsedInOperatingActivitiesContinuingOperations",
    "CashFlowsFromUsedInOperatingActivities",
    "CashFlowsFromUsedInOperatingActivitiesContinuingOperations",
)
# Under IFRS a subtotal before interest and tax, which some filers use for the total.
CASH_FROM_OPERATIONS = ("CashFlowsFromUsedInOperations",)
ANY_OPERATING_CASH_FLOW = (*OPERATING_CASH_FLOW, *CASH_FROM_OPERATIONS)
INVESTING_CASH_FLOW = (
    "NetCashProvidedByUsedInInvestingActivities",
    "NetCashProvidedByUsedInInvestingActivitiesContinuingOperations",
    "CashFlowsFromUsedInInvestingActivities",
)
IFRS_FINANCING_CASH_FLOW = ("CashFlowsFromUsedInFinancingActivities",)
IFRS_CHANGE_IN_CASH = (
    "IncreaseDecreaseInCashAndCashEquivalentsBeforeEffectOfExchangeRateChanges",
    "IncreaseDecreaseInCashAndCashEquivalents",
)
IFRS_TAX_PAID = ("IncomeTaxesPaidRefundClassifiedAsOperatingActivities", "IncomeTaxesPaidRefund")
ACQUISITIONS = ("PaymentsToAcquireBusinessesNetOfCashAcquired", "PaymentsToAcquireBusinessesGross")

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
ALL_SOFTWARE = ("PaymentsForSoftware",)
KINDS_OF_SOFTWARE = ("PaymentsToDevelopSoftware", "PaymentsToAcquireSoftware")
SPENDING_BESIDE_CAPEX = (
    "PaymentsToAcquireIntangibleAssets",
    "PaymentsToAcquireEquipmentOnLease",
    "PurchaseOfIntangibleAssetsClassifiedAsInvestingActivities",
)
DEPRECIATION = (
    "Depreciation",
    "DepreciationDepletionAndAmortization",
    "DepreciationAndAmortization",
    "DepreciationAmortizationAndAccretionNet",
)
AMORTISATION = ("AmortizationOfIntangibleAssets",)
OPERATING_INCOME = ("OperatingIncomeLoss", "ProfitLossFromOperatingActivities")

INTEREST_EXPENSE = (
    "InterestExpenseNonoperating",
    "InterestExpense",
    "InterestExpenseDebt",
    "InterestAndDebtExpense",
)
# Interest paid comes first, because that is what operating cash flow has had taken from it.
INTEREST = ("InterestPaidNet", *INTEREST_EXPENSE, "InterestPaid")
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
INCOME_TO_COMMON = (
    "NetIncomeLossAvailableToCommonStockholdersBasic",
    "NetIncomeLossAvailableToCommonStockholdersDiluted",
    "ProfitLossAttributableToOrdinaryEquityHoldersOfParentEntity",
)
INCOME_TO_OWNERS = ("NetIncomeLoss", "ProfitLossAttributableToOwnersOfParent")
PREFERRED_DIVIDENDS = (
    "PreferredStockDividendsIncomeStatementImpact",
    "DividendsPreferredStock",
    "DividendsPreferredStockCash",
    "PaymentsOfDividendsPreferredStockAndPreferenceStock",
    "PreferredStockDividendsAndOtherAdjustments",
    "AdjustmentToProfitLossForPreferenceShareDividends",
    "DividendsPaidOtherShares",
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
# They earn nothing, but some covers count them.
SHARES_HELD_BY_THE_COMPANY = (
    "CommonStockSharesHeldInEmployeeTrustShares",
    "TreasuryStockCommonShares",
    "TreasuryStockShares",
)
PUBLIC_FLOAT = ("EntityPublicFloat",)

DIVIDEND = (
    "CommonStockDividendsPerShareDeclared",
    "CommonStockDividendsPerShareCashPaid",
    "DistributionMadeToLimitedPartnerDistributionsDeclaredPerUnit",
    "DistributionMadeToLimitedPartnerDistributionsPaidPerUnit",
    "InvestmentCompanyDistributionToShareholdersPerShare",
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
    "InvestmentCompanyDividendDistribution",
)
# From a note, where it can be one payment of several.
DIVIDENDS_IN_A_NOTE = ("DividendsPaidOrdinaryShares",)

CURRENT_ASSETS = ("AssetsCurrent", "CurrentAssets")
EQUITY = ("StockholdersEquity", "EquityAttributableToOwnersOfParent")
EQUITY_WITH_MINORITIES = ("StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest", "Equity")
MINORITY_INTERESTS = ("MinorityInterest", "NoncontrollingInterests")
PREFERRED_STOCK = ("PreferredStockValue", "PreferredStockValueOutstanding")
# The usual tags can hold the par value alone, which is a sliver of what was paid in.
ANY_PREFERRED_STOCK = (
    "PreferredStockIncludingAdditionalPaidInCapitalNetOfDiscount",
    "PreferredStockIncludingAdditionalPaidInCapital",
    *PREFERRED_STOCK,
    "PreferredStockLiquidationPreferenceValue",
)
DEPOSITS = (
    "Deposits",
    "InterestBearingDepositLiabilities",
    "DepositsFromCustomers",
    "BalancesOnTermDepositsFromCustomers",
    "BalancesOnDemandDepositsFromCustomers",
)
NET_INTEREST_INCOME = ("InterestIncomeExpenseNet", "InterestRevenueExpense")
IFRS_INTEREST_INCOME = ("RevenueFromInterest", "InterestRevenueCalculatedUsingEffectiveInterestMethod")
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
