"""The SEC's list of tickers, and finding a company in it."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from engine.inputs.fields import clean_text

MAX_MATCHES = 8
_TICKER = re.compile(r"[A-Z0-9][A-Z0-9.-]{0,11}")


class Listing(NamedTuple):
    ticker: str
    name: str
    cik: int


def read_listings(document: Any) -> list[Listing]:
    """In the SEC's order: the largest companies first, and common stock before a filer's other securities."""
    listings = []
    for row in document.values() if isinstance(document, dict) else ():
        match row:
            case {"ticker": str(ticker), "title": str(title), "cik_str": int(cik) | str(cik)}:
                if _TICKER.fullmatch(ticker) and re.fullmatch("[0-9]{1,10}", str(cik)):
                    listings.append(Listing(ticker, clean_text(title)[:80], int(cik)))
    return listings


def matches(text: str, listings: Sequence[Listing]) -> tuple[list[Listing], bool]:
    """The companies that the text can mean, best first, and whether it surely means the first."""
    text = text.strip()[:80]
    ticker = re.sub(r"[./ ]", "-", text.rpartition(":")[2].strip().lstrip("$").upper())
    exact = next((each for each in listings if each.ticker == ticker), None)
    words = _words(text)
    if exact and text.isupper():
        return [exact], True
    if not words:
        return [], False
    names: dict[int, tuple[Listing, list[str]]] = {}
    for each in listings:
        names.setdefault(each.cik, (each, _words(each.name)))
    # "Ford" is one company's name and can be a smaller one's ticker.
    called = [each for each, name in names.values() if name[: len(words)] == words]
    if exact:
        larger = [
            each for each in called if each.cik != exact.cik and listings.index(each) < listings.index(exact)
        ]
        return [*larger[: MAX_MATCHES - 1], exact], not larger

    joined = "".join(words)
    found = called + [
        each
        for each, name in names.values()
        if "".join(name).startswith(joined)
        or all(any(part.startswith(word) for part in name) for word in words)
        or each.ticker.replace("-", "") == joined.upper()
        or each.ticker.startswith(ticker + "-")
    ]
    in_full = [each for each in called if names[each.cik][1] == words]
    if found := list(dict.fromkeys(in_full + found)):
        return found[:MAX_MATCHES], len(in_full) == 1 or len(found) == len(called) == 1
    starts = {"".join(name)[: len(joined)]: each for each, name in reversed(names.values())}
    return [starts[start] for start in get_close_matches(joined, starts, MAX_MATCHES, 0.8)], False


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z0-9]+", re.sub(r"['.]", "", plain))
    return [
        word for word in words if word not in ("and", "the", "inc", "corp", "corporation", "co", "company")
    ]
