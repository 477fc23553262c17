"""From the payments as listed to the regular ones, in one unit and on one share basis."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from engine.display import exact, percent
from engine.readers.cells.text import listed
from engine.readers.choices import Choice, Reading
from engine.readers.dividends.cells import skip_faulty
from engine.readers.dividends.columns import AMOUNT
from engine.readers.dividends.payments import Ledger, Payment, adjust_for_split
from engine.readers.dividends.repeats import settle_negatives, settle_repeats
from engine.readers.dividends.rhythm import YEAR
from engine.readers.dividends.rows import COUNTED
from engine.readers.dividends.specials import mark_evident_specials
from engine.readers.dividends.stated_splits import splits_to_apply

_MOST_PAYMENTS_A_YEAR = 60
_HIGHEST_YIELD = 0.3
_SPECIAL = "left out: special dividend"


def settle_rows(ledger: Ledger, reading: Reading) -> None:
    negatives = settle_negatives(ledger.payments, reading.notes)
    cure = "Give the amount paid for one share."
    faults = {p.record: f"has the negative dividend {exact(p.amount, 6)}. {cure}" for p in negatives}
    skip_faulty(faults, ledger.columns, reading)
    for payment in negatives:
        payment.status = "left out: negative"
    rows = {(p.day, repr(p.amount)) for p in ledger.payments if p.status == COUNTED and not p.special}
    for year, count in Counter(day.year for day, _ in rows).items():
        if count > _MOST_PAYMENTS_A_YEAR:
            reading.ask(
                reading.choices[AMOUNT.option],
                f"There are {count:,} payments in {year}: these are prices, or several companies' dividends. "
                "Choose a column or a file with one company's dividends.",
            )
    if not ledger.by_year:
        settle_repeats(ledger.payments, reading)


def apply_stated_splits(ledger: Ledger, reading: Reading) -> None:
    paid = one_a_day([p for p in ledger.payments if p.status == COUNTED and not p.special and p.amount > 0])
    history = [(payment.day, payment.amount) for payment in paid]
    for split in splits_to_apply(ledger.splits, history, ledger.says_adjusted, reading):
        adjust_for_split(ledger.payments, *split)
        # A caller may confirm, as suspected, a split that the file states.
        if isinstance(confirmed := reading.given["splits"], tuple):
            first = next((str(day) for day, _ in history if day >= split.day), "")
            reading.given["splits"] = tuple(day for day in confirmed if day != first)


def offer_pence(ledger: Ledger, reading: Reading) -> None:
    paid = [payment for payment in ledger.payments if payment.amount > 0 and payment.status == COUNTED]
    priced = [payment for payment in paid if payment.price > 0]
    doubt = "The dividends are marked as pence or cents." if ledger.in_subunits else ""
    if priced:
        last = priced[-1]
        year = math.fsum(p.amount for p in paid if 0 <= (last.day - p.day).days < YEAR - 20)
        if year > _HIGHEST_YIELD * last.price:
            doubt = (
                f"A year's dividends are a yield of {percent(year / last.price, 0)} on the price of "
                f"{exact(last.price, 6)}. They look like pence beside prices in pounds."
            )
    values = {False: "As in the file", True: "Pence to pounds: divide by 100"}
    if reading.decide(Choice("pence", "Unit of the dividends", values, False, prominent=bool(doubt))):
        for payment in ledger.payments:
            payment.amount /= 100
        reading.notes.append("The dividends were divided by 100, from pence to pounds.")
    elif doubt:
        reading.notes.append(f"{doubt} Convert them unless your share price is in the same unit.")


def offer_specials(payments: list[Payment], reading: Reading) -> list[Payment]:
    """Leave the specials out, or return them if the user puts them back."""
    parts = mark_evident_specials([p for p in payments if p.status == COUNTED and not p.special])
    payments.extend(parts)
    payments.sort(key=lambda payment: payment.day)
    specials = [p for p in payments if p.special and p.status == COUNTED and p.amount > 0]
    for payment in payments:
        if payment.special and payment.status == COUNTED:
            payment.status = _SPECIAL
    if not specials:
        return []
    values = {False: "Leave out", True: "Count"}
    counted = reading.decide(Choice("specials", "Special dividends", values, False, prominent=True))
    found = listed([f"{exact(payment.amount, 6)} on {payment.day}" for payment in reversed(specials)])
    reading.notes.append(f"Special dividends, {'counted' if counted else 'left out'}: {found}.")
    if parts and not counted:
        reading.notes.append(
            f"The payment of {listed([part.day for part in parts])} is far above its neighbours. "
            "Only the usual amount was counted, as an estimate. If it was a raise, count the specials."
        )
    return specials if counted else []


def one_a_day(payments: Sequence[Payment]) -> list[Payment]:
    """One payment a day: a dividend can be listed in parts that are taxed differently."""
    groups = (list(group) for _, group in groupby(payments, key=lambda payment: payment.day))
    return [replace(group[0], amount=math.fsum(payment.amount for payment in group)) for group in groups]
