"""The tags for borrowings under US GAAP, and for what shows that there are more."""

# A group lists tags that name the same debt. The groups of one table are kinds of debt, which add up.
NONCURRENT = ("LongTermDebtNoncurrent", "LongTermDebtAndCapitalLeaseObligations")
CONVERTIBLES = ("ConvertibleDebtNoncurrent", "ConvertibleLongTermNotesPayable")
LOANS = ("LongTermLoansPayable", "LongTermLoansFromBank", "SecuredLongTermDebt")
NONCURRENT_KINDS = (
    ("LongTermNotesAndLoans", "LongTermNotesPayable", "SeniorLongTermNotes", "UnsecuredLongTermDebt"),
    CONVERTIBLES,
    LOANS,
    ("LongTermLineOfCredit",),
    ("OtherLongTermDebtNoncurrent",),
)
MATURING = ("LongTermDebtCurrent", "LongTermDebtAndCapitalLeaseObligationsCurrent")
MATURING_KINDS = (
    ("NotesAndLoansPayableCurrent", "NotesPayableCurrent", "SeniorNotesCurrent", "UnsecuredDebtCurrent"),
    ("ConvertibleDebtCurrent", "ConvertibleNotesPayableCurrent"),
    ("LoansPayableCurrent", "LoansPayableToBankCurrent", "SecuredDebtCurrent"),
    ("OtherLongTermDebtCurrent",),
)
SHORT_TERM_KINDS = (
    ("CommercialPaper",),
    ("OtherShortTermBorrowings",),
    ("ShortTermBankLoansAndNotesPayable", "LinesOfCreditCurrent"),
)
UNDIVIDED_KINDS = (
    ("NotesAndLoansPayable", "NotesPayable", "SeniorNotes", "UnsecuredDebt"),
    ("ConvertibleDebt", "ConvertibleNotesPayable"),
    ("SecuredDebt",),
    ("LoansPayable", "LoansPayableToBank"),
    ("LineOfCredit",),
    ("SubordinatedDebt", "JuniorSubordinatedNotes"),
)
LONG_TERM = ("LongTermDebt", "LongTermDebtAndCapitalLeaseObligationsIncludingCurrentMaturities")
EVERYTHING = ("DebtLongtermAndShorttermCombinedAmount", "DebtAndCapitalLeaseObligations")
MATURITIES = tuple(
    f"LongTermDebtMaturitiesRepaymentsOfPrincipal{when}"
    for when in (
        "InNextTwelveMonths",
        "InYearTwo",
        "InYearThree",
        "InYearFour",
        "InYearFive",
        "AfterYearFive",
    )
)
OTHER_NONCURRENT_LIABILITIES = (
    ("OperatingLeaseLiabilityNoncurrent",),
    ("OtherLiabilitiesNoncurrent",),
    ("DeferredIncomeTaxLiabilitiesNet", "DeferredTaxLiabilitiesNoncurrent"),
    ("ContractWithCustomerLiabilityNoncurrent", "DeferredRevenueNoncurrent"),
    ("AccruedIncomeTaxesNoncurrent", "LiabilityForUncertainTaxPositionsNoncurrent"),
    ("FinanceLeaseLiabilityNoncurrent",),
    ("PensionAndOtherPostretirementDefinedBenefitPlansLiabilitiesNoncurrent",),
)
DUE_NEXT_YEAR = (MATURITIES[0], "LongTermDebtMaturitiesRepaymentsOfPrincipalInNextRollingTwelveMonths")
DUE_IN_YEAR_TWO = (MATURITIES[1],)
ANY_CURRENT = (
    "DebtCurrent",
    "ShortTermBorrowings",
    *MATURING,
    *(tag for group in (*MATURING_KINDS, *SHORT_TERM_KINDS) for tag in group),
)
# Where payables and accruals are one line, their separate tags are parts of it, from a note.
PAYABLES_WITH_ACCRUALS = (
    "AccountsPayableAndAccruedLiabilitiesCurrent",
    "AccountsPayableAndOtherAccruedLiabilitiesCurrent",
)
PAYABLES_AND_ACCRUALS = (
    ("AccountsPayableCurrent", "AccountsPayableTradeCurrent"),
    ("AccruedLiabilitiesCurrent", "OtherAccruedLiabilitiesCurrent"),
    ("EmployeeRelatedLiabilitiesCurrent", "AccruedSalariesCurrent"),
)
OTHER_CURRENT_LIABILITIES = (
    ("OtherLiabilitiesCurrent",),
    ("AccruedIncomeTaxesCurrent", "TaxesPayableCurrent"),
    ("DividendsPayableCurrent",),
    ("ContractWithCustomerLiabilityCurrent", "DeferredRevenueCurrent"),
    ("OperatingLeaseLiabilityCurrent",),
    ("LiabilitiesOfDisposalGroupIncludingDiscontinuedOperationCurrent",),
)
LEASES = ("FinanceLeaseLiability", "LeaseLiabilities")
LEASE_INTEREST = (
    "FinanceLeaseInterestExpense",
    "FinanceLeaseInterestPaymentOnLiability",
    "InterestExpenseOnLeaseLiabilities",
)
OTHER_INTEREST = ("InterestCostsIncurred", "InterestExpenseOnBorrowings", "InterestExpenseLongTermDebt")
