"""What a row or a column is for, and how well a title names that."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.readers.cells.numbers import is_label, looks_numeric
from engine.readers.cells.text import folded, key_of, text_of, words_of

DIVIDEND = (
    "(?:dividend(?:s|e|es|en|o|os|i)?|divs?|dvd|dps|distributions?|ausschuttung(?:en)?|utdelning|udbytte|"
    "utbytte|osinko|dywidenda|дивиденды?|配当金?|股息|股利|배당금)"
)
PER_SHARE = (
    "(?:(?:per|pro|je|par|por|na|на)?(?:common|ordinary)?"
    "(?:share|sh|shr|unit|aktie|action|accion|acao|azione|aandeel|akcje|акцию))"
)
PER_LOT = re.compile(
    r"(?:\b(?:per|pro|je|par|pour|por|cada|lote de|на)[ _]*|每 ?|/ ?(?=\d+ ?(?:sh|股|株)))"
    r"(10+|1[,. ]000|ten|hundred|thousand|mil)[ _]*(?:sh|unit|aktie|stuck|action|accion|acoes|акци|股|株|"
    r"\)|$)|"
    r"(?<![\d.])(10+) ?股?(?:[送转][^派]*)?派"
)
# The words of a title that only a cash flow statement has.
STATEMENT_LINE = re.compile(
    r"operating (?:activities|cash)|cash (?:\w+ ){1,2}operations|cash ?flow (?:from|aus)\b|capex|capital exp"
)
_COUNTS = {"ten": 10, "hundred": 100, "thousand": 1000, "mil": 1000}
# A remark in brackets, a footnote's mark, or the number of a line.
_ASIDE = re.compile(r"\([^()]*\)|\[[^\[\]]*\]|[¹²³]|^\w{1,2}[.)] ")


class Title(NamedTuple):
    """A header or a label as `key_of` gives it, the same without its asides, and its words."""

    key: str
    bare: str
    words: str


def title_of(cell: Any) -> Title:
    text = text_of(cell)
    words, bare = words_of(text), _ASIDE.sub(" ", text[:200])
    key = "".join(words)
    return Title(key, key if bare == text else key_of(bare), " ".join(words))


@dataclass(frozen=True)
class Role:
    """`names` are patterns for a title's key, the best first, and `holds` tests a cell under that title.

    A title that merely has the words `loosely` is a last resort. Neither that nor a title with an aside
    counts if it has one of the words `never`: "Price (target)" is no price. A `sparse` column may be
    nearly empty and still be the right one.
    """

    label: str
    names: tuple[str, ...]
    option: str = ""
    holds: Callable[[Any], bool] = looks_numeric
    loosely: str = ""
    never: str = ""
    sparse: bool = False

    def rank(self, title: Title) -> float | None:
        """0 for the best of names, and None for a title that names something else."""
        if not title.key:
            return None
        for penalty, key in ((0, title.key), (0.5, title.bare)):
            if penalty and self.rules_out(title):
                return None
            if not penalty or key != title.key:
                for tier, name in enumerate(self.names):
                    if re.fullmatch(name, key):
                        return tier + penalty
        return len(self.names) if self.loosely and _has_words(self.loosely, title) else None

    def rules_out(self, title: Title) -> bool:
        return bool(self.never) and _has_words(self.never, title)

    def is_loose(self, rank: float) -> bool:
        return rank >= len(self.names)


TICKER = Role(
    "ticker",
    (
        "(?:stock|security|trading)?(?:ticker|symbol|sym)s?(?:symbol|code)?",
        "tidm|epic|ric|tic|(?:asx|stock|security|scrip|ts)?code|secid|identifier|symbole|simbolo|kurzel|"
        "papel|ativo|тикер|(?:証券|銘柄)?コード|(?:股票|证券)?代码|종목코드",
    ),
    "ticker_column",
    holds=bool,
)
NAME = Role(
    "name",
    (
        "(?:company|security|stock|short|long|instrument|investment)?name",
        "company|security|stock|holding|instrument|issuer|product|produkt|unternehmen|wertpapier|aktie|"
        "bezeichnung|nom|societe|nombre|empresa|nome|naam|namn|название|銘柄名?|(?:股票)?名称",
        "(?:security)?description",
    ),
    holds=is_label,
)
CURRENCY = Role("currency", ("currency(?:id|code)?|ccy|wahrung|devise|moneda|divisa|valuta",), holds=bool)
SHARES = Role(
    "number of shares",
    (
        "(?:no|number|num)?(?:of)?(?:shares|units)(?:held|owned|quantity)?|(?:share|"
        "eligible)?(?:quantity|qty)|"
        "holding|position|stuck(?:zahl)?|anzahl|bestand|nominale?|quantite|cantidad|quantidade|quantita|"
        "aantal|"
        "antal|porquantasacoes|pershares|количество|数量|株数",
    ),
    sparse=True,
)


def lot_size(*texts: Any) -> int | None:
    """The number of shares that the first such text says its amounts are for.

    >>> lot_size("Dividend", "Cash (per 10 shares)"), lot_size("Dividend per share")
    (10, None)
    """
    for text in texts:
        if lot := PER_LOT.search(folded(text_of(text)).strip()):
            count = lot[1] or lot[2]
            return _COUNTS.get(count) or int(re.sub(r"\D", "", count)[:7])
    return None


def names_companies(title: Title) -> bool:
    """Whether a column holds tickers or names. One headed Description may hold anything."""
    rank = NAME.rank(title)
    return TICKER.rank(title) is not None or (rank is not None and rank < len(NAME.names) - 1)


def _has_words(pattern: str, title: Title) -> bool:
    return re.search(rf"(?<!\S)(?:{pattern})(?!\S)", title.words) is not None
