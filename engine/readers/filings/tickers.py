"""The SEC's list of tickers, and finding a company in it."""

import re
import unicodedata
from collections.abc import Sequence
from difflib import get_close_matches
from typing import Any, NamedTuple

from engine.inputs.fields import clean_text

MAX_MATCHES = 8
_MISSPELT = 0.8  # The likeness of a name with one wrong letter in five.
_TICKER = re.compile(r"[A-Z0-9][A-Z0-9.-]{0,11}")


class Listing(NamedTuple):
    ticker: str  # Empty for a company that was asked for by its CIK, and is not listed.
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


def cik_in(text: str) -> int | None:
    """The SEC's number for a company, if that is what was typed.

    >>> cik_in("34088"), cik_in("CIK 0000034088"), cik_in("3M")
    (34088, 34088, None)
    """
    found = re.fullmatch(r"(?:cik[\s:#]*)?([0-9]{1,10})", text.strip(), re.IGNORECASE)
    return int(found[1]) if found else None


def matches(text: str, listings: Sequence[Listing]) -> tuple[list[Listing], bool]:
    """The companies that the text can mean, best first, and whether it surely means the first."""
    text = text.strip()[:80]
    if cik := cik_in(text):
        # A company that has been succeeded by another is no longer on the list.
        return [next((each for each in listings if each.cik == cik), Listing("", f"CIK {cik}", cik))], True
    ticker = re.sub(r"[./ ]", "-", text.rpartition(":")[2].strip().lstrip("$").upper())
    exact = next((each for each in listings if each.ticker == ticker), None)
    if exact and text.isupper():
        return [exact], True
    if not (words := _words(text)):
        return [], False
    names = _names(listings)
    called = [each for each, name in names.items() if name[: len(words)] == words]
    if exact:
        # "Ford" is one company's name and can be a smaller one's ticker.
        before = set(listings[: listings.index(exact)])
        larger = [each for each in called if each.cik != exact.cik and each in before]
        return [*larger[: MAX_MATCHES - 1], exact], not larger
    return _by_name(words, ticker, names, called)


def _names(listings: Sequence[Listing]) -> dict[Listing, list[str]]:
    """Each company's main listing, with the words of its name."""
    main: dict[int, Listing] = {}
    for each in listings:
        main.setdefault(each.cik, each)
    return {each: _words(each.name) for each in main.values()}


def _by_name(
    words: list[str], ticker: str, names: dict[Listing, list[str]], called: list[Listing]
) -> tuple[list[Listing], bool]:
    in_full = [each for each in called if names[each] == words]
    similar = [each for each, name in names.items() if _resembles(words, ticker, each, name)]
    if found := list(dict.fromkeys(in_full + called + similar)):
        return found[:MAX_MATCHES], len(in_full) == 1 or len(found) == len(called) == 1
    joined = "".join(words)
    starts = {"".join(name)[: len(joined)]: each for each, name in reversed(names.items())}
    return [starts[start] for start in get_close_matches(joined, starts, MAX_MATCHES, _MISSPELT)], False


def _resembles(words: list[str], ticker: str, listing: Listing, name: list[str]) -> bool:
    joined = "".join(words)
    return (
        "".join(name).startswith(joined)
        or all(any(part.startswith(word) for part in name) for word in words)
        or listing.ticker.replace("-", "") == joined.upper()
        or listing.ticker.startswith(ticker + "-")
    )


def _words(name: str) -> list[str]:
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z0-9]+", re.sub(r"['.]", "", plain))
    return [
        word for word in words if word not in ("and", "the", "inc", "corp", "corporation", "co", "company")
    ]
