"""Which filed balances make up the borrowings. Tags overlap differently in every filing, so totals decide."""

from typing import NamedTuple

from engine.readers.filings import debt_tags, tags
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import amount, largest, less, listed, near
from engine.readers.filings.spans import Span

Parts = list[Fact]

# How near two amounts are if they are one amount: as filed twice, as a sum, and as rounded in a sentence.
_SAME, _SAME_SUM, _ROUNDED = 0.002, 0.01, 0.02
_FEES = 0.01  # The notes give principal, and the balance sheet is net of discounts and fees.
_ABOUT_THE_PRINCIPAL = 0.05
_MOST_PRINCIPAL = 1.3  # Times the debt found. Beyond it, some debt was not found.
_LEAST_OF_ONE_KIND = 0.8  # A "total" below this share of one kind of debt is itself only a part.
# The unexplained noncurrent liabilities that may remain beside a whole debt, as a share of it.
_REST_BESIDE_ONE_LINE, _REST_BESIDE_SEVERAL = 0.25, 0.05
_MOSTLY = 0.75  # Known liabilities overlap, so what they leave unexplained comes out a little low.
_NEGLIGIBLE = 0.005  # Of all liabilities.


class Borrowings(NamedTuple):
    parts: Parts
    is_complete: bool


def borrowings(span: Span) -> Borrowings:
    return _under_ifrs(span) if span.is_ifrs else _under_us_gaap(span)


def _under_us_gaap(span: Span) -> Borrowings:
    noncurrent, long_term = span.balance(debt_tags.NONCURRENT), span.balance(debt_tags.LONG_TERM)
    maturing = _maturing(span)
    parts: Parts = []
    if noncurrent and noncurrent.value:
        parts = _around_noncurrent(span, noncurrent, long_term, maturing)
    elif long_term and long_term.value:
        parts = _around_long_term(span, long_term, maturing)

    one_kind = largest(span.kinds((*debt_tags.NONCURRENT_KINDS, *debt_tags.UNDIVIDED_KINDS)))
    is_complete = True
    if not parts or amount(*parts) < _LEAST_OF_ONE_KIND * amount(one_kind):
        parts, is_complete = _by_kind(span, maturing)
        parts = parts or listed(noncurrent or long_term or span.balance(debt_tags.MATURING))
    if confirmed := _by_the_grand_total(span, parts, noncurrent, maturing):
        return Borrowings(confirmed, True)
    return Borrowings(
        parts, is_complete and min(_principal(span), default=0) <= _MOST_PRINCIPAL * amount(*parts)
    )


def _by_the_grand_total(span: Span, parts: Parts, noncurrent: Fact | None, maturing: Parts) -> Parts:
    """The parts if a filed total of all debt confirms them, or else that total, if it can be believed."""
    everything = span.balance(debt_tags.EVERYTHING)
    if not (everything and everything.value and everything.value >= (1 - _ROUNDED) * amount(noncurrent)):
        return []
    if near(everything.value, amount(*parts), _ROUNDED):
        return parts
    # Some filers put long-term debt alone under this tag.
    is_long_term_alone = near(everything.value, amount(noncurrent, *maturing), _ROUNDED)
    return [everything] if everything.value > amount(*parts) or not is_long_term_alone else []


def _maturing(span: Span) -> Parts:
    """The current part of long-term debt."""
    stated = span.balance(debt_tags.MATURING)
    return [stated] if stated and stated.value else span.kinds(debt_tags.MATURING_KINDS)


def _current(span: Span, maturing: Parts) -> Parts:
    """Short-term debt and the maturing part of long-term debt, each once."""
    line, kinds = span.balance(["ShortTermBorrowings"]), span.kinds(debt_tags.SHORT_TERM_KINDS)
    short_term = [line] if line and line.value else kinds
    due, borrowed = amount(*maturing), amount(*short_term)
    holds_the_maturing = line is not None and near(borrowed, amount(*kinds) + due, _SAME_SUM)
    if near(borrowed, due, _SAME) or holds_the_maturing:
        maturing = []
    stated = span.balance(["DebtCurrent"])
    if stated and stated.value:
        return _beside_a_current_total(stated, short_term, maturing, has_line=line is not None)
    return [*short_term, *maturing]


def _beside_a_current_total(stated: Fact, short_term: Parts, maturing: Parts, *, has_line: bool) -> Parts:
    """The tag for all current debt is also used for either of its two parts."""
    due, borrowed = amount(*maturing), amount(*short_term)
    if near(stated.value, borrowed, _ROUNDED) and borrowed >= due:
        return short_term
    is_the_maturing_part = has_line and near(stated.value, due, _SAME)
    if stated.value <= borrowed or is_the_maturing_part:
        return [*short_term, *(maturing or [stated])]
    return [stated] if stated.value >= (1 - _ROUNDED) * due else [*short_term, *maturing]


def _around_noncurrent(span: Span, noncurrent: Fact, long_term: Fact | None, maturing: Parts) -> Parts:
    current = _current(span, maturing)
    if long_term and maturing and long_term.value == noncurrent.value:
        # Debt that will be refinanced is shown as noncurrent, though its parts carry current tags.
        if _notes_prefer(span, noncurrent.value, amount(noncurrent, *maturing)):
            current = listed(span.balance(["ShortTermBorrowings"]))
    elif not maturing and not span.balance(["DebtCurrent"]):
        if long_term and _holds_what_matures(long_term, noncurrent, current):
            noncurrent = long_term
        else:
            current += _due_by_the_schedule(span, noncurrent, current)
    return [noncurrent, *_convertibles_beside(span, noncurrent), *current]


def _holds_what_matures(long_term: Fact, noncurrent: Fact, current: Parts) -> bool:
    """Whether the total exceeds the noncurrent line by an amount that cannot be in the short-term debt."""
    gap = long_term.value - noncurrent.value
    return (1 + _ABOUT_THE_PRINCIPAL) * amount(*current) < gap < noncurrent.value / 2


def _due_by_the_schedule(span: Span, noncurrent: Fact, current: Parts) -> Parts:
    """Next year's repayments, where they are in neither the short-term debt nor the noncurrent line."""
    due = span.balance(debt_tags.DUE_NEXT_YEAR)
    if not due or due.value <= amount(*current) + _ROUNDED * amount(noncurrent):
        return []
    long_term = amount(span.balance(debt_tags.LONG_TERM))
    will_be_refinanced = near(long_term, noncurrent.value, _SAME) or _notes_prefer(
        span, noncurrent.value, amount(noncurrent, due)
    )
    fits = (unexplained_current(span, current) or 0) >= _MOSTLY * due.value
    return [due] if fits and not will_be_refinanced else []


def _around_long_term(span: Span, long_term: Fact, maturing: Parts) -> Parts:
    """The tag is meant to include the current part, but is as often the balance sheet's noncurrent line."""
    current = _current(span, maturing)
    stated = [part for part in current if part.tag == "DebtCurrent"]
    if not _includes(span, long_term, amount(*maturing) or amount(*stated)):
        return [long_term, *current]
    if stated and maturing:
        return [long_term, *stated, *map(less, maturing)]
    return [long_term, *(part for part in current if part not in maturing + stated)]


def _includes(span: Span, long_term: Fact, due: float) -> bool:
    """Whether the long-term total includes what is due within the year."""
    noncurrent = span.kinds(debt_tags.NONCURRENT_KINDS)
    return (
        "Including" in long_term.tag
        or due == long_term.value
        or not span.balance(["LiabilitiesCurrent"])
        or (bool(noncurrent) and near(amount(*noncurrent) + due, long_term.value, _SAME_SUM))
        or _notes_prefer(span, long_term.value, long_term.value + due)
    )


def _principal(span: Span) -> list[float]:
    """Totals from the notes. They are before discounts and fees, so they only guide and check."""
    schedule = span.balances(debt_tags.MATURITIES)
    sums = [amount(*schedule)] if len(schedule) == len(debt_tags.MATURITIES) else []
    return [each for each in (amount(span.balance(["DebtInstrumentCarryingAmount"])), *sums) if each]


def _notes_prefer(span: Span, smaller: float, larger: float) -> bool:
    """Whether the notes' total is nearer the smaller amount. One far from both is of something else."""
    relevant = [each for each in _principal(span) if 0.9 * smaller < each < 1.2 * larger]
    if not relevant:
        return False
    net = (1 - _FEES) * relevant[0]
    return abs(net - smaller) < abs(net - larger)


def _convertibles_beside(span: Span, noncurrent: Fact) -> Parts:
    """They are usually inside long-term debt. On a line of their own, they fill a gap in liabilities."""
    lacking = unexplained_noncurrent(span, [noncurrent]) or 0.0
    return [part for part in span.kinds([debt_tags.CONVERTIBLES]) if near(part.value, lacking, 0.03)]


def _by_kind(span: Span, maturing: Parts) -> Borrowings:
    """With no long-term total, the kinds count as all the debt only if something in the file says so."""
    current = _current(span, maturing)
    classified, undivided = span.kinds(debt_tags.NONCURRENT_KINDS), span.kinds(debt_tags.UNDIVIDED_KINDS)
    long_term = classified or undivided
    if undivided and not classified:
        parts = [*undivided, *(part for part in current if part not in maturing)]
    else:
        parts = [*classified, *current]
    owed, rest = amount(*parts), unexplained_noncurrent(span, long_term)
    if any(near(owed, each, _ABOUT_THE_PRINCIPAL) for each in _principal(span)):
        return Borrowings(parts, True)
    # Some of a company's loans are nearly always due within the year.
    if rest is None or (span.kinds([debt_tags.LOANS]) and not current):
        return Borrowings(parts, False)
    # One noncurrent line with its current part is how a whole debt is usually shown.
    allowed = _REST_BESIDE_ONE_LINE if len(classified) == 1 and current else _REST_BESIDE_SEVERAL
    return Borrowings(parts, rest <= max(allowed * owed, _NEGLIGIBLE * (liabilities(span) or 0)))


def _under_ifrs(span: Span) -> Borrowings:
    stated, leases = span.balance(["Borrowings"]), span.balance(["LeaseLiabilities"])
    financing = span.balance(["LiabilitiesArisingFromFinancingActivities"])
    noncurrent, current = _ifrs_parts(span)
    parts = [*noncurrent, *current]
    if stated and stated.value >= 0.9 * amount(*parts):  # The parts can hold accrued interest too.
        parts = [stated]
    elif not noncurrent:
        return Borrowings(parts, False)
    if financing and leases and near(amount(*parts), financing.value, 0.001):
        return Borrowings([*parts, less(leases)], True)
    # Liabilities from financing also hold derivatives and dividends payable.
    return Borrowings(parts, amount(*parts, leases) >= 0.8 * amount(financing))


def _ifrs_parts(span: Span) -> tuple[Parts, Parts]:
    """Noncurrent and current. Bonds are inside the borrowings unless they are the larger."""
    loans = span.balance(["LongtermBorrowings", "NoncurrentPortionOfNoncurrentBorrowings"])
    bonds = span.balance(["NoncurrentPortionOfNoncurrentBondsIssued"])
    current = listed(span.balance(["CurrentBorrowingsAndCurrentPortionOfNoncurrentBorrowings"]))
    current = current or span.kinds((("ShorttermBorrowings",), ("CurrentPortionOfLongtermBorrowings",)))
    if not bonds or bonds.value <= amount(loans):
        return listed(loans), current
    maturing = span.balance(["CurrentBondsIssuedAndCurrentPortionOfNoncurrentBondsIssued"])
    if maturing and maturing.value > amount(*current):
        current.append(maturing)
    return [*listed(loans), bonds], current


def liabilities(span: Span) -> float | None:
    if stated := span.balance(["Liabilities"]):
        return stated.value
    both = span.balance(["LiabilitiesAndStockholdersEquity"])
    equity = span.balance((*tags.EQUITY_WITH_MINORITIES, *tags.EQUITY))
    return both.value - equity.value if both and equity else None


def unexplained_noncurrent(span: Span, debt: Parts) -> float | None:
    """The noncurrent liabilities that neither this debt nor any other known tag accounts for."""
    everything, current = liabilities(span), span.balance(["LiabilitiesCurrent"])
    if everything is None or not current:
        return None
    return everything - amount(current, *debt, *span.kinds(debt_tags.OTHER_NONCURRENT_LIABILITIES))


def unexplained_current(span: Span, debt: Parts) -> float | None:
    """The same for current liabilities."""
    if not (current := span.balance(["LiabilitiesCurrent"])):
        return None
    payables = listed(span.balance(debt_tags.PAYABLES_WITH_ACCRUALS))
    payables = payables or span.kinds(debt_tags.PAYABLES_AND_ACCRUALS)
    return current.value - amount(*debt, *payables, *span.kinds(debt_tags.OTHER_CURRENT_LIABILITIES))
