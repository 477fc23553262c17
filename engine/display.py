"""The one number format. Halves round away from zero, as in Excel."""

import math
from decimal import Decimal
from typing import Any, Literal, NamedTuple

import numpy as np

MISSING = "n/a"
# Worth less, the same and more. They stay apart under common colour blindness, and take dark text.
HEATMAP_COLOURS = ("#e8842c", "#f4f2ee", "#4a94d4")
_SUFFIXES = ((1e12, "T"), (1e9, "B"), (1e6, "M"), (1e3, "k"))
_SIZE_WORDS = ((1e12, "trillion"), (1e9, "billion"), (1e6, "million"))
_LARGEST_IN_WORDS = 1e15


def rounded(number: Any, decimals: int = 2) -> Any:
    """Round a number or an array for display.

    >>> float(rounded(5 * 1.025)), float(rounded(-2.675))
    (5.13, -2.68)
    """
    scale = 10.0**decimals
    size = np.abs(number) * scale
    # 5 * 1.025 is 5.124999999999999 in binary; the nudge restores the half that was meant.
    nudge = np.minimum(size * 5e-14, 1e-3)
    return np.copysign(np.floor(size + 0.5 + nudge), number) / scale + 0.0


def fixed(number: float | None, decimals: int = 2, *, signed: bool = False) -> str:
    """Thousands separators and a fixed number of decimals."""
    if number is None or not math.isfinite(number):
        return MISSING
    if abs(number) >= 1e18:
        return f"{number:{'+' if signed else ''}.2e}"
    shown = rounded(number, decimals)
    return f"{shown:{'+' if signed and shown else ''},.{decimals}f}"


def money(amount: float | None, currency: str = "") -> str:
    """An amount to the cent, or to four decimals where cents would hide it.

    >>> money(5.125, "$"), money(-1234.5, "£"), money(0.04125), money(60, "CHF")
    ('$5.13', '-£1,234.50', '0.0413', 'CHF 60.00')
    """
    return with_currency(fixed(amount, 4 if amount and abs(amount) < 0.1 else 2), currency)


def short_money(amount: float | None, currency: str = "", *, below: float = 1e7) -> str:
    """`money`, abbreviated from `below` upwards so that it fits a metric or a chart label.

    >>> short_money(4e12, "$"), short_money(6008.63)
    ('$4.00T', '6,008.63')
    """
    if amount is not None and below <= abs(amount) < 1e15:
        size, suffix = next(step for step in _SUFFIXES if abs(amount) >= step[0])
        return with_currency(fixed(amount / size) + suffix, currency)
    if amount is not None and 1e15 <= abs(amount) < math.inf:
        return with_currency(f"{amount:.2e}", currency)
    return money(amount, currency)


def money_in_words(amount: float | None, currency: str = "", unit: float = 1) -> str:
    """A firm's amount, given in units of this size, for a headline or a sentence.

    >>> money_in_words(3_512_887.96, "$", 1e6), money_in_words(62.5, "€", 1e6), money_in_words(2.5, "$", 1e3)
    ('$3.51 trillion', '€62.50 million', '$2,500.00')
    """
    if amount is None or not abs(ones := amount * unit) < _LARGEST_IN_WORDS:
        return short_money(amount and amount * unit, currency)
    for size, word in _SIZE_WORDS:
        if rounded(abs(ones) / size * 1000) >= 1000:  # So 999.999 billion is a trillion.
            return with_currency(f"{fixed(ones / size)} {word}", currency)
    return money(ones, currency)


def in_a_sentence(label: str) -> str:
    return label[0].lower() + label[1:]


def percent(fraction: float | None, decimals: int = 2, *, signed: bool = False) -> str:
    """A result that is a rate or a share.

    >>> percent(0.032147), percent(0.0909, 1, signed=True)
    ('3.21%', '+9.1%')
    """
    text = fixed(None if fraction is None else fraction * 100, decimals, signed=signed)
    return text if text == MISSING else text + "%"


def times(multiple: float | None) -> str:
    text = fixed(multiple, 1)
    return text if text == MISSING else text + "×"


def exact(number: float, digits: int = 10) -> str:
    """An input as it was typed: no padding, no exponent, no binary noise.

    >>> exact(5 * 1.025), exact(4e12)
    ('5.125', '4,000,000,000,000')
    """
    if not math.isfinite(number) or abs(number) >= 1e18 or 0 < abs(number) < 1e-12:
        return f"{number:g}"
    whole_digits = len(str(int(abs(number))))
    return f"{Decimal(f'{number + 0.0:.{max(digits, whole_digits + 2)}g}').normalize():,f}"


def rate(fraction: float) -> str:
    """An input rate in a sentence, to at most six digits.

    >>> rate(0.075), rate(0.0009)
    ('7.5%', '0.09%')
    """
    return exact(fraction * 100, 6) + "%"


def points(difference: float) -> str:
    """A difference between two rates.

    >>> points(0.005), points(0.01)
    ('0.5 points', '1 point')
    """
    text = exact(round(difference * 100, 4), 6)
    return text + (" point" if text in ("1", "-1") else " points")


def count(number: int, noun: str) -> str:
    """A number of things.

    >>> count(1, "year"), count(1200, "row")
    ('1 year', '1,200 rows')
    """
    return f"{number:,} {noun}" if number == 1 else f"{number:,} {noun}s"


class Format(NamedTuple):
    """How a figure is shown, for one number or for thousands at once.

    >>> Format("money", currency="$").each(np.array([5.125, -1234.5, 4e12, np.nan]))
    ['$5.13', '-$1,234.50', '$4.00T', 'n/a']
    """

    kind: Literal["money", "percent", "times"]
    decimals: int = 2
    signed: bool = False
    currency: str = ""
    below: float = 1e7
    unit: float | None = None  # For a firm's amounts, the size of their unit. They are then given in words.

    def __call__(self, number: float | None) -> str:
        if self.unit:
            return money_in_words(number, self.currency, self.unit)
        if self.kind == "money":
            return short_money(number, self.currency, below=self.below)
        return percent(number, self.decimals, signed=self.signed) if self.kind == "percent" else times(number)

    def each(self, numbers: Any) -> list[str]:
        if self.unit:
            return self._each_in_words(numbers, self.unit)
        scaled = numbers * 100 if self.kind == "percent" else numbers
        shown, size = rounded(scaled, self.decimals), np.abs(scaled)
        # These need only their digits and a sign. The rest are left to the full rule.
        ordinary = (shown != 0) & (size < self.below) & ((size >= 0.1) | (self.kind != "money"))
        lines = _digit_lines(np.where(ordinary, shown, 0), self.decimals)
        lines = lines.replace("\n", {"money": "", "percent": "%", "times": "×"}[self.kind] + "\n")
        lines = lines.replace("\1", with_currency("", self.currency) + "+" * self.signed)
        texts = lines.replace("\2", with_currency("-", self.currency)).split("\n")[:-1]
        places = np.flatnonzero(~ordinary)
        for place, number in zip(places.tolist(), numbers[places].tolist(), strict=True):
            texts[place] = self(number)
        return texts

    def _each_in_words(self, numbers: Any, unit: float) -> list[str]:
        texts = np.full(numbers.shape, "", dtype=object)
        for size, word in _SIZE_WORDS:
            in_size = numbers * unit / size
            fits = (np.abs(in_size) >= 1) & (np.abs(in_size) < 999)
            texts[fits] = [f"{text} {word}" for text in self._replace(unit=None).each(in_size[fits])]
        return [text or self(number) for text, number in zip(texts, numbers.tolist(), strict=True)]


def _digit_lines(numbers: Any, decimals: int) -> str:
    """Rounded numbers, a line each, after \\1 or, if negative, \\2. Faster than formatting each."""
    left = np.rint(np.abs(numbers) * 10**decimals).astype(np.int64)
    columns = [np.full(left.shape, ord("\n"))]  # From the right. A zero is no character.
    for place in range(-decimals, max(len(str(left.max(initial=0))) - decimals, 1)):
        is_written = (left > 0) | (place <= 0)
        if place >= 0 and place % 3 == 0:
            columns.append(is_written * ord("," if place else "."))
        left, digit = np.divmod(left, 10)
        columns.append(is_written * (digit + ord("0")))
    characters = np.array([1 + (numbers < 0), *columns[::-1]], dtype=np.uint8).T
    return characters.tobytes().replace(b"\0", b"").decode()


def with_currency(text: str, currency: str) -> str:
    if text == MISSING:
        return text
    prefix = currency + " " if currency[-1:].isalpha() else currency
    return "-" + prefix + text[1:] if text.startswith("-") else prefix + text
