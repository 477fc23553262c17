"""Borrowings at the year end. Tags overlap differently in every filing, so totals decide what is in what."""

from engine.readers.filings.business import Business
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import Figure, amount, empty, less, near, short, total
from engine.readers.filings.years import Year

# A group lists tags that name the same debt. The groups of one table are kinds of debt, which add up.
_NONCURRENT = ("LongTermDebtNoncurrent", "LongTermDebtAndCapitalLeaseObligations")
_CONVERTIBLES = ("ConvertibleDebtNoncurrent", "ConvertibleLongTermNotesPayable")
_LOANS = ("LongTermLoansPayable", "LongTermLoansFromBank", "SecuredLongTermDebt")
_NONCURRENT_KINDS = (
    ("LongTermNotesAndLoans", "LongTermNotesPayable", "SeniorLongTermNotes", "UnsecuredLongTermDebt"),
    _CONVERTIBLES,
    _LOANS,
    ("LongTermLineOfCredit",),
    ("OtherLongTermDebtNoncurrent",),
)
_MATURING = ("LongTermDebtCurrent", "LongTermDebtAndCapitalLeaseObligationsCurrent")
_MATURING_KINDS = (
    ("NotesAndLoansPayableCurrent", "NotesPayableCurrent", "SeniorNotesCurrent", "UnsecuredDebtCurrent"),
    ("ConvertibleDebtCurrent", "ConvertibleNotesPayableCurrent"),
    ("LoansPayableCurrent", "LoansPayableToBankCurrent", "SecuredDebtCurrent"),
    ("OtherLongTermDebtCurrent",),
)
_SHORT_TERM_KINDS = (
    ("CommercialPaper",),
    ("OtherShortTermBorrowings",),
    ("ShortTermBankLoansAndNotesPayable", "LinesOfCreditCurrent"),
)
_UNDIVIDED_KINDS = (
    ("NotesAndLoansPayable", "NotesPayable", "SeniorNotes", "UnsecuredDebt"),
    ("ConvertibleDebt", "ConvertibleNotesPayable"),
    ("SecuredDebt",),
    ("LoansPayable", "LoansPayableToBank"),
    ("LineOfCredit",),
    ("SubordinatedDebt", "JuniorSubordinatedNotes"),
)
_LONG_TERM = ("LongTermDebt", "LongTermDebtAndCapitalLeaseObligationsIncludingCurrentMaturities")
_EVERYTHING = ("DebtLongtermAndShorttermCombinedAmount", "DebtAndCapitalLeaseObligations")
_SCHEDULE = tuple(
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
_OTHER_NONCURRENT_LIABILITIES = (
    ("OperatingLeaseLiabilityNoncurrent",),
    ("OtherLiabilitiesNoncurrent",),
    ("DeferredIncomeTaxLiabilitiesNet", "DeferredTaxLiabilitiesNoncurrent"),
    ("ContractWithCustomerLiabilityNoncurrent", "DeferredRevenueNoncurrent"),
    ("AccruedIncomeTaxesNoncurrent", "LiabilityForUncertainTaxPositionsNoncurrent"),
    ("FinanceLeaseLiabilityNoncurrent",),
    ("PensionAndOtherPostretirementDefinedBenefitPlansLiabilitiesNoncurrent",),
)
_EQUITY = ("StockholdersEquityIncludingPortionAttributableToNoncontrollingInterest", "StockholdersEquity")

Parts = list[Fact]


def debt(year: Year, business: Business) -> Figure:
    if business == "bank":
        return empty("A bank borrows as its trade, so a total would mean little.")
    parts, complete = _ifrs(year) if year.is_ifrs else _us_gaap(year)
    if not parts:
        return empty("No total of borrowings is in the file. If the balance sheet shows none, type 0.")
    owed, liabilities = amount(*parts), _liabilities(year)
    if liabilities and owed > 1.01 * liabilities:
        return empty(f"The parts come to {short(owed)}, which is more than all liabilities.", *parts)
    if not complete:
        reason = f"The parts in the file come to {short(owed)}, but there are signs of more."
        return empty(reason, *parts, estimate=owed)
    leases = amount(year.balance(["FinanceLeaseLiability", "LeaseLiabilities"]))
    mention = leases > 0.05 * owed and not any("CapitalLease" in part.tag for part in parts)
    return total(*parts, note=f"Leases of {short(leases)} are filed apart, and not added." if mention else "")


def _us_gaap(year: Year) -> tuple[Parts, bool]:
    noncurrent, long_term = year.balance(_NONCURRENT), year.balance(_LONG_TERM)
    maturing = [part for part in _one(year.balance(_MATURING)) if part.value] or year.kinds(_MATURING_KINDS)
    current = _current(year, maturing)
    principal = _principal(year)
    complete = True
    if noncurrent and noncurrent.value:
        # Debt that will be refinanced is shown as noncurrent, though its parts carry current tags.
        refinanced = long_term and long_term.value == noncurrent.value and maturing
        if refinanced and _nearer(principal, noncurrent.value, amount(noncurrent, *maturing)):
            current = _one(year.balance(["ShortTermBorrowings"]))
        elif long_term and not maturing and not year.balance(["DebtCurrent"]):
            noncurrent = _with_what_matures(noncurrent, long_term, current)
        parts = [noncurrent, *_convertibles_beside(year, noncurrent), *current]
    elif long_term and long_term.value:
        parts = _around_long_term(year, long_term, current, maturing, principal)
    else:
        parts, complete = _by_kind(year, current, maturing, principal)
        parts = parts or _one(noncurrent or long_term or year.balance(_MATURING))

    everything, owed = year.balance(_EVERYTHING), amount(*parts)
    if everything and everything.value and everything.value >= 0.98 * amount(noncurrent):
        if near(everything.value, owed, 0.02):
            return parts, True
        # Some filers put long-term debt alone under this tag.
        if everything.value > owed or not near(everything.value, amount(noncurrent, *maturing), 0.02):
            return [everything], True
    return parts, complete and min(principal, default=0) <= 1.3 * owed


def _current(year: Year, maturing: Parts) -> Parts:
    stated, borrowings = year.balance(["DebtCurrent"]), year.balance(["ShortTermBorrowings"])
    kinds = year.kinds(_SHORT_TERM_KINDS)
    short_term = [borrowings] if borrowings and borrowings.value else kinds
    due, borrowed = amount(*maturing), amount(*short_term)
    if due and (near(borrowed, due, 0.002) or (borrowings and near(borrowed, amount(*kinds) + due, 0.01))):
        maturing, due = [], 0.0
    if stated and stated.value:
        if near(stated.value, borrowed, 0.02) and borrowed >= due:
            return short_term
        # Equal to the maturing part, it is that part under another name.
        if stated.value > borrowed and not (borrowings and near(stated.value, due, 0.002)):
            return [stated] if stated.value >= 0.98 * due else [*short_term, *maturing]
        maturing = maturing or [stated]
    return [*short_term, *maturing]


def _with_what_matures(noncurrent: Fact, long_term: Fact, current: Parts) -> Fact:
    """The long-term total, where its current part has no tag and cannot be among the short-term debt."""
    gap = long_term.value - noncurrent.value
    return long_term if 1.05 * amount(*current) < gap < 0.5 * noncurrent.value else noncurrent


def _around_long_term(
    year: Year, long_term: Fact, current: Parts, maturing: Parts, sums: list[float]
) -> Parts:
    """The tag is meant to include the current part, but is as often the balance sheet's noncurrent line."""
    noncurrent = year.kinds(_NONCURRENT_KINDS)
    stated = [part for part in current if part.tag == "DebtCurrent"]
    due = amount(*maturing) or amount(*stated)
    includes_due = (
        "Including" in long_term.tag
        or due == long_term.value
        or not year.balance(["LiabilitiesCurrent"])
        or (noncurrent and near(amount(*noncurrent) + due, long_term.value, 0.01))
        or _nearer(sums, long_term.value, long_term.value + due)
    )
    if not includes_due:
        return [long_term, *current]
    if stated and maturing:
        return [long_term, *stated, *map(less, maturing)]
    return [long_term, *(part for part in current if part not in maturing + stated)]


def _principal(year: Year) -> list[float]:
    """Totals from the notes. They are before discounts and fees, so they only guide and check."""
    schedule = year.balances(_SCHEDULE)
    sums = [amount(*schedule)] if len(schedule) == len(_SCHEDULE) else []
    return [each for each in (amount(year.balance(["DebtInstrumentCarryingAmount"])), *sums) if each]


def _nearer(sums: list[float], this: float, other: float) -> bool:
    """Whether the notes' total speaks for this amount, allowing 1% for discounts and fees."""
    fitting = [0.99 * each for each in sums if 0.9 * this < each < 1.2 * other]
    return bool(fitting) and abs(fitting[0] - this) < abs(fitting[0] - other)


def _room(year: Year, noncurrent: Parts) -> float | None:
    """The noncurrent liabilities that neither this debt nor any other known tag accounts for."""
    everything, current = _liabilities(year), year.balance(["LiabilitiesCurrent"])
    if everything is None or not current:
        return None
    return everything - amount(current, *noncurrent, *year.kinds(_OTHER_NONCURRENT_LIABILITIES))


def _liabilities(year: Year) -> float | None:
    if stated := year.balance(["Liabilities"]):
        return stated.value
    both, equity = year.balance(["LiabilitiesAndStockholdersEquity"]), year.balance(_EQUITY)
    return both.value - equity.value if both and equity else None


def _convertibles_beside(year: Year, noncurrent: Fact) -> Parts:
    """They are usually inside long-term debt. On a line of their own, they fill what room is left."""
    room = _room(year, [noncurrent]) or 0.0
    return [part for part in year.kinds([_CONVERTIBLES]) if near(part.value, room, 0.03)]


def _by_kind(year: Year, current: Parts, maturing: Parts, sums: list[float]) -> tuple[Parts, bool]:
    """With no long-term total, the kinds count as all the debt only if something in the file says so."""
    classified, undivided = year.kinds(_NONCURRENT_KINDS), year.kinds(_UNDIVIDED_KINDS)
    if classified or not undivided:
        parts = [*classified, *current]
    else:
        parts = [*undivided, *(part for part in current if part not in maturing)]
    owed, room = amount(*parts), _room(year, [part for part in parts if part not in current])
    if any(near(owed, each, 0.05) for each in sums):
        return parts, True
    # Some of a company's loans are nearly always due within the year.
    if room is None or (year.kinds([_LOANS]) and not current):
        return parts, False
    # One noncurrent line with its current part is how a whole debt is usually shown.
    share = 0.25 if len(classified) == 1 and current else 0.05
    return parts, room <= max(share * owed, 0.005 * (_liabilities(year) or 0))


def _ifrs(year: Year) -> tuple[Parts, bool]:
    borrowings, leases = year.balance(["Borrowings"]), year.balance(["LeaseLiabilities"])
    financing = year.balance(["LiabilitiesArisingFromFinancingActivities"])
    loans = year.balance(["LongtermBorrowings", "NoncurrentPortionOfNoncurrentBorrowings"])
    bonds = year.balance(["NoncurrentPortionOfNoncurrentBondsIssued"])
    current = _one(year.balance(["CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings"]))
    current = current or year.kinds((("ShorttermBorrowings",), ("CurrentPortionOfLongtermBorrowings",)))
    parts = [*_one(loans), *current]
    if bonds and bonds.value > amount(loans):
        maturing = year.balance(["CurrentBondsIssuedAndCurrentPortionOfNoncurrentBondsIssued"])
        parts += [bonds, *_one(maturing if amount(maturing) > amount(*current) else None)]
    if borrowings and borrowings.value >= 0.9 * amount(*parts):
        parts = [borrowings]
    elif not loans and not bonds:
        return parts, False
    if financing and leases and near(amount(*parts), financing.value, 0.001):
        return [*parts, less(leases)], True
    return parts, amount(*parts, leases) >= 0.8 * amount(financing)


def _one(fact: Fact | None) -> Parts:
    return [fact] if fact else []
