"""Single cells: as text, as a name to look up, and as words in a message."""

import re
import unicodedata
from collections.abc import Sequence
from datetime import date
from typing import Any

CURRENCY_CODES = (
    "usd|eur|gbp|gbx|jpy|chf|cad|aud|nzd|sek|nok|dkk|pln|czk|huf|cny|rmb|hkd|sgd|inr|krw|twd|brl|mxn|zar|zac"
)
_UNIT_WORD = re.compile(
    rf"{CURRENCY_CODES}|(?:{CURRENCY_CODES})?(?:m|mm|mn|mio|bn|k)|in|us|p|pence|cents|000s?|"
    "millions?|billions?|thousands?"
)
_SUMMARY = re.compile(r"(?i)(?:grand |sub)?(?:totals?|sum|summe|gesamt|average|mean|median)\b")
_MISSING = re.compile(r"(?i)|n\.?/?a\.?|nan|null|none|nm|tb[ad]|[-–—−]+|#[a-z/0]+[!?]?")
_LONGEST_NAME = 200
_LONGEST_QUOTE = 40
_LONGEST_LIST = 6


def text_of(cell: Any) -> str:
    """A cell as a spreadsheet shows it: the ticker 7203 is not "7203.0"."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return f"{cell:%Y-%m-%d}" if isinstance(cell, date) else str(cell)


def key_of(cell: Any) -> str:
    """A name without its case, accents, punctuation and units.

    >>> key_of(" Free Cash-Flow (USD m) "), key_of("Yield, %")
    ('freecashflow', 'yield%')
    """
    letters = unicodedata.normalize("NFKD", text_of(cell)[:_LONGEST_NAME]).casefold()
    words = re.findall(r"[^\W_]+|%", re.sub("[\u0300-\u036f]", "", letters))
    return "".join(word for word in words if not _UNIT_WORD.fullmatch(word))


def is_missing(cell: Any) -> bool:
    """Empty, a placeholder such as n/a, or a spreadsheet error."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def is_summary(cell: Any) -> bool:
    return isinstance(cell, str) and _SUMMARY.match(cell) is not None


def filled(row: Sequence[Any]) -> int:
    return len(row) - row.count("")


def cell_at(row: Sequence[Any], position: int) -> Any:
    return row[position] if position < len(row) else ""


def column_letter(position: int) -> str:
    """
    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    quotient, remainder = divmod(position, 26)
    return (column_letter(quotient - 1) if quotient else "") + chr(ord("A") + remainder)


def quoted(cell: Any) -> str:
    text = " ".join(text_of(cell).split())
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def numbered_rows(numbers: Sequence[int]) -> str:
    return f"{'rows' if len(numbers) > 1 else 'row'} {listed(numbers)}"


def listed(items: Sequence[object]) -> str:
    """
    >>> listed([2019, 2020, 2022]), listed(range(9))
    ('2019, 2020 and 2022', '0, 1, 2, 3, 4, 5 and 3 more')
    """
    words = [str(item) for item in items[:_LONGEST_LIST]]
    if len(items) > _LONGEST_LIST:
        words.append(f"{len(items) - _LONGEST_LIST:,} more")
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
