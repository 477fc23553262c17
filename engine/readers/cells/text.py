"""Single cells: as text, as a name to look up, and as words in a message."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import islice
from typing import Any, TypeVar

from engine.readers.cells.units import UNIT_WORD

Item = TypeVar("Item")
Key = TypeVar("Key")

_SUMMARY_WORD = (
    "(?:sub|grand)?totals?|totale|totaal|totalt|sum|summe|summa|gesamt|averages?|avg|mean|median|"
    "min(?:imum)?|max(?:imum)?|"
    "durchschnitt|mittelwert|moyenne|promedio|gemiddelde|итого|合計|合计|平均"
)
_SUMMARY = re.compile(rf"(?i)(?:grand )?(?:{_SUMMARY_WORD})\b")
_MISSING = re.compile(r"(?i)|n\.?/?[amd]\.?|k\.a\.|nan|null|none|tb[ad]|[-–—−]+|#[a-z/0]+[!?]?")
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
    return "".join(words_of(cell))


def words_of(cell: Any) -> list[str]:
    """
    >>> words_of("freeCashFlow, $ Mil"), words_of("P/FCF"), words_of("Div (p/share)")
    (['free', 'cash', 'flow'], ['price', 'fcf'], ['div', 'share'])
    """
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[$€£])[bB]\b", " ", text_of(cell)[:_LONGEST_NAME])
    words = re.findall(r"[^\W_]+|%", re.sub(r"\bp ?/(?! ?sh)", "price ", folded(text)))
    return [word for word in words if not UNIT_WORD.fullmatch(word)]


def folded(text: str) -> str:
    """In lower case and without accents."""
    if text.isascii():
        return text.lower()
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", plain).casefold()


def is_missing(cell: Any) -> bool:
    """Empty, a placeholder such as n/a, or a spreadsheet error."""
    return isinstance(cell, str) and _MISSING.fullmatch(cell) is not None


def is_summary(cell: Any) -> bool:
    return isinstance(cell, str) and _SUMMARY.match(cell) is not None


def has_summary_word(text: str) -> bool:
    return _SUMMARY.search(text) is not None and any(map(is_summary, text.split()))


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


def place_of(index: int, *, down: bool) -> str:
    """The name of a line of cells that runs down or across: "column B" or "row 2"."""
    return f"column {column_letter(index)}" if down else f"row {index + 1}"


def unique_names(titles: Sequence[str], places: Sequence[str]) -> list[str]:
    """Each title, with its place where it is empty or repeated."""
    counts = Counter(titles)
    return [
        title if title and counts[title] == 1 else f"{title} ({place})" if title else place
        for title, place in zip(titles, places, strict=True)
    ]


def quoted(cell: Any) -> str:
    text = " ".join(text_of(cell).split())
    return f'"{text}"' if len(text) <= _LONGEST_QUOTE else f'"{text[:_LONGEST_QUOTE]}…"'


def sample_of(cells: Iterable[Any]) -> str:
    """The first cells that hold anything, by which a user knows a row or a column.

    >>> sample_of(["", 1.5, "2", 1 / 3, 4])
    '1.5, 2, 0.333333, …'
    """
    first = list(islice((cell for cell in cells if cell != ""), 4))
    shown = [
        f"{cell:.6g}" if isinstance(cell, float) and abs(cell) < 1e5 else text_of(cell)[:14] for cell in first
    ]
    return ", ".join([*shown[:3], "…"] if shown[3:] else shown) or "empty"


def sampled(items: Sequence[Item], most: int) -> Sequence[Item]:
    """At most so many of the items, evenly spread."""
    return items[:: len(items) // most + 1]


def grouped(items: Iterable[Item], key: Callable[[Item], Key]) -> dict[Key, list[Item]]:
    groups: dict[Key, list[Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return groups


def plural(noun: str, count: int) -> str:
    return noun if count == 1 else f"{noun}s"


def listed(items: Sequence[object]) -> str:
    """
    >>> listed([2019, 2020, 2022]), listed(range(9))
    ('2019, 2020 and 2022', '0, 1, 2, 3, 4, 5 and 3 more')
    """
    words = [str(item) for item in items[:_LONGEST_LIST]]
    if len(items) > _LONGEST_LIST:
        words.append(f"{len(items) - _LONGEST_LIST:,} more")
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))
