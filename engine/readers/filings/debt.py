"""The total of borrowings, unless something in the file speaks against it."""

import re
from dataclasses import replace

from engine.readers.filings import debt_tags, tags
from engine.readers.filings.business import Business
from engine.readers.filings.debt_parts import (
    Parts,
    borrowings,
    liabilities,
    unexplained_current,
    unexplained_noncurrent,
)
from engine.readers.filings.figure import Figure, amount, assumed, empty, largest, near, short, total
from engine.readers.filings.spans import Span

_MATERIAL = 0.05  # Of the debt.
_MOST_CURRENT = 0.3  # Of the noncurrent debt. More than this is too much to assume.
_MOST_INTEREST = 0.3  # Of the debt. No solvent company pays such a rate.
# Interest below this share of all liabilities is the fee for an unused credit line. At a rate of 5%, it
# would be the interest on a twentieth of them.
_IMMATERIAL_INTEREST = 0.0025
# Ranges of days before the balance sheet. From a quarter, the first reaches the last annual report.
_LATEST_REPORTS, _A_YEAR_BEFORE, _TWO_YEARS = (0, 340), (180, 550), (0, 740)
_LOAN = "Debt|Borrowings|Notes|Loans?|Lines?OfCredit|CommercialPaper|Bonds|Debentures"
# Such as RepaymentsOfSeniorDebt, but not ProceedsFromSaleOfAvailableForSaleSecuritiesDebt.
_BORROWING_OR_REPAYMENT = re.compile(
    rf"(RepaymentsOf|ProceedsFrom(?!Sale|Maturit|Collection|Loan|RepaymentOf|PaymentsFor|.*Securities))\w*({_LOAN})"
)
_OWED = re.compile(
    r"LongTermDebt|DebtInstrument(Carrying|Face)Amount|\w*(Notes|Loans)Payable|\w*Borrowings$|SeniorNotes"
)


def debt(span: Span, business: Business) -> Figure:
    if business == "bank":
        return empty("A bank borrows as its trade, so a total would mean little.")
    parts, is_complete = borrowings(span)
    owed, everything = amount(*parts), liabilities(span)
    if not parts or (not owed and not is_complete):
        return _where_none_is_found(span, parts)
    if everything and owed > everything and not near(owed, everything, 0.01):
        return empty(f"The parts come to {short(owed)}, which is more than all liabilities.", *parts)
    if not is_complete or _is_too_small_for_its_interest(span, parts):
        reason = f"The parts in the file come to {short(owed)}, but there are signs of more."
        return empty(reason, *parts, estimate=owed)
    if _lacks_a_current_part(span, parts):
        note = f"No debt that is due within a year is tagged. {_about_leases(span, parts)}".strip()
        return _with_untagged_current_part(span, parts) or total(*parts, note=note)
    return total(*parts, note=_about_leases(span, parts))


def _about_leases(span: Span, parts: Parts) -> str:
    leases = amount(span.balance(debt_tags.LEASES))
    if leases > _MATERIAL * amount(*parts) and not any("CapitalLease" in part.tag for part in parts):
        return f"Leases of {short(leases)} are filed apart, and not added."
    return ""


def _interest_on_borrowings(span: Span) -> float:
    """The most that the latest reports give for a year, less what they give for leases."""
    names = (
        *tags.INTEREST,
        *debt_tags.OTHER_INTEREST,
        *tags.IFRS_INTEREST_INSIDE,
        *tags.IFRS_INTEREST_OUTSIDE,
    )

    def yearly(names: tuple[str, ...]) -> float:
        facts = span.earlier(names, _LATEST_REPORTS)
        return max((abs(fact.value) for fact in facts if fact.period.days <= 380), default=0.0)

    return yearly(names) - yearly(debt_tags.LEASE_INTEREST)


def _has_material_interest(span: Span) -> bool:
    return _interest_on_borrowings(span) > _IMMATERIAL_INTEREST * (liabilities(span) or 0)


def _is_too_small_for_its_interest(span: Span, parts: Parts) -> bool:
    """Debt that has just been repaid also cost interest, so the same tags' earlier balances count."""
    earlier = sum(amount(largest(span.earlier([part.tag], _TWO_YEARS))) for part in parts)
    return _has_material_interest(span) and _interest_on_borrowings(span) > _MOST_INTEREST * earlier > 0


def _lacks_a_current_part(span: Span, parts: Parts) -> bool:
    """Whether the noncurrent line stands alone, with no current debt tagged, not even as zero."""
    others = span.balances((*debt_tags.ANY_CURRENT, *debt_tags.DUE_NEXT_YEAR, *debt_tags.EVERYTHING))
    return len(parts) == 1 and parts[0].tag in debt_tags.NONCURRENT and not others


def _with_untagged_current_part(span: Span, parts: Parts) -> Figure | None:
    """Where last year's schedule has debt due by now, and current liabilities have room for it."""
    noncurrent, due = amount(*parts), amount(largest(span.earlier(debt_tags.DUE_IN_YEAR_TWO, _A_YEAR_BEFORE)))
    rest = unexplained_current(span, []) or 0.0
    if not due or rest < max(due / 2, _MATERIAL * noncurrent):
        return None
    found = (
        f"The file has {short(noncurrent)} of noncurrent debt, but not the part that is due within a year. "
        f"No tag explains {short(rest)} of current liabilities, which is probably that part."
    )
    if rest > _MOST_CURRENT * noncurrent:
        return empty(found, *parts, estimate=noncurrent + min(due, rest))
    return assumed(noncurrent + rest, f"{found} Both are counted.", *parts)


def _where_none_is_found(span: Span, zeros: Parts) -> Figure:
    """Zero only where nothing hints at debt: some companies with no usual tag owe billions."""
    everything = liabilities(span)
    if not everything:
        return empty("No total of borrowings is in the file. If the balance sheet shows none, type 0.")
    if hint := _hint_of_debt(span):
        return empty(f"No total of borrowings is in the file, but {hint}. Take it from the balance sheet.")
    reason = "No borrowing, repayment or material interest is filed, so no debt is assumed."
    rest = unexplained_noncurrent(span, [])
    is_confirmed = rest is not None and rest <= _MATERIAL * everything
    # Where the balance sheet leaves no room for debt either, zero is the figure as well as the assumption.
    return replace(assumed(0.0, reason, *zeros), value=0.0 if is_confirmed else None)


def _hint_of_debt(span: Span) -> str:
    def is_filed(pattern: re.Pattern[str], days: tuple[int, int]) -> bool:
        names = [tag for tag in span.facts.tags() if pattern.match(tag)]
        return any(fact.value for fact in span.earlier(names, days))

    if is_filed(_BORROWING_OR_REPAYMENT, _LATEST_REPORTS):
        return "the company has borrowed or repaid"
    if _has_material_interest(span):
        return f"the company has interest of {short(_interest_on_borrowings(span))}"
    return "its notes mention some" if is_filed(_OWED, _LATEST_REPORTS) else ""
