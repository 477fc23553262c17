"""The words for units, shared by all readers: currencies, their cents, and scales such as millions."""

import re

CURRENCY_CODES = (
    "usd|eur|gbp|gbx|jpy|chf|cad|aud|nzd|sek|nok|dkk|isk|pln|czk|huf|ron|bgn|rsd|rub|uah|kzt|try|ils|ila|"
    "cny|cnh|rmb|hkd|sgd|inr|krw|twd|ntd|thb|myr|idr|php|vnd|pkr|bdt|lkr|npr|aed|sar|qar|kwd|bhd|omr|jod|"
    "brl|mxn|clp|cop|pen|ars|uyu|jmd|ttd|zar|zac|egp|mad|tnd|ngn|kes|ghs|tzs|ugx|bwp|mur|xof|hrk|sur"
)
SUBUNITS = ("p", "pence", "gbx", "c", "¢", "cent", "cents", "cps", "ct", "zac", "ila")
WITH_HUNDREDTHS = ({"£", "p"}, {"$", "c"}, {"€", "c"})
_SIGN_OF = {"usd": "$", "us$": "$", "eur": "€", "euro": "€", "gbp": "£", "gbx": "p", "pence": "p"}
_SIGN_OF |= dict.fromkeys(("¢", "cent", "cents", "cps", "ct"), "c")
_CURRENCY_SIGNS = {
    "$": r"\$|\b[MTk]?USD(?![A-Z])",
    "€": r"€|\b[MTk]?EUR(?![A-Z])",
    "£": r"£|\b[MTk]?GBP(?![A-Z])",
    "₹": r"₹|\bINR\b|\b[Cc]rores?\b",
}

SCALE_SIZES = {"thousands": 1e3, "millions": 1e6, "billions": 1e9, "trillions": 1e12}
# Words that mean a scale wherever they stand.
_NAMES = {
    "thousands": "thousands?|tsd|тыс|千元",
    "millions": "millions?|millionen|millones|milh[oõ]es|mio|mlns?|млн|百万円?",
    "billions": "billions?|milliard(?:s|en)|mrd|bln|млрд",
    "trillions": "trillions?",
}
# These mean one only beside a figure or a currency: "m" is also a month.
_ABBREVIATIONS = {
    "thousands": "k|000s?",
    "millions": "m|mm|mn|mil|mill",
    "billions": "b|bn|bil|mds?",
    "trillions": "t|tn",
}
_OTHER_SCALES = "cr|crores?|lakhs?|[亿万]元"  # No input is stated in these, but a title can carry them.
_ANY_SCALE = "|".join([*_NAMES.values(), *_ABBREVIATIONS.values(), _OTHER_SCALES])
# A lone B or T in a title is more often a class of shares or a time.
SCALE_WORD = rf"(?!(?:b|t|tn)\b)(?:{_ANY_SCALE})"
UNIT_WORD = re.compile(
    rf"(?:[mkt]|mn)?(?:{CURRENCY_CODES})|(?:{CURRENCY_CODES})?{SCALE_WORD}|in|en|em|us|p|pence|cents?|ct|"
    "dollars?|euros?|pounds?|yen|rs|kr|mkr|\u0440\u0443\u0431|рубли|рублеи|円|元|원"
)

_CODE = f"(?-i:{CURRENCY_CODES.upper()})"  # In capitals only, since "try" and "pen" are words too.
_CURRENCY = rf"(?:[$€£¥₹]|(?<![a-z]){_CODE})"
_SPECIAL_FORMS = {
    # '000, the German TEUR, and the Brazilian "mil", which is a thousand.
    "thousands": rf"['’(]000s?\b|\b(?-i:T)(?:{_CODE}\b|€)|r\$ ?mil\b",
    "millions": r"\( ?(?:mm?|mn)\b|\bin (?:mm|mn)\b",
    "billions": r"\( ?bn?\b|\bin bn\b",
}


def _statement_of(scale: str) -> re.Pattern[str]:
    short = f"(?:{_ABBREVIATIONS[scale]})"
    named = rf"(?<![a-zа-я])(?:{_NAMES[scale]})(?![a-zа-я])"  # noqa: RUF001
    after_a_currency = rf"{_CURRENCY}(?!(?<=r\$) ?mil\b) ?(?:in )?{short}\b(?![-/&])"
    before_a_currency = rf"(?<![\w.,]){short}\.? ?(?:[€£]|\$(?!\d)|{_CODE}\b)"
    return re.compile("|".join([named, after_a_currency, before_a_currency, _SPECIAL_FORMS[scale]]), re.I)


_STATEMENTS = {scale: _statement_of(scale) for scale in _SPECIAL_FORMS}


def stated_scales(text: str) -> list[str]:
    """Which of thousands, millions and billions a title or a caption says that its amounts are in.

    >>> stated_scales("FCF (EUR m)"), stated_scales("in Tsd. €"), stated_scales("Class B, 12 m high")
    (['millions'], ['thousands'], [])
    """
    return [scale for scale, statement in _STATEMENTS.items() if statement.search(text)]


def stated_currencies(text: str) -> list[str]:
    """The signs of the currencies that a text names, of those that the dashboard can show.

    >>> stated_currencies("in MEUR"), stated_currencies("USD mn")
    (['€'], ['$'])
    """
    return [sign for sign, pattern in _CURRENCY_SIGNS.items() if re.search(pattern, text)]


def currency_sign(unit: str) -> str:
    """One spelling for the unit beside a figure, so that "usd" and "$" are the same currency."""
    return _SIGN_OF.get(unit, unit)


def split_scale(text: str) -> tuple[str, str] | None:
    """A figure that carries its own scale, as the figure and the scale.

    >>> split_scale("$1.2B"), split_scale("(950 Mio.)"), split_scale("950")
    (('$1.2', 'billions'), ('(950)', 'millions'), None)
    """
    if parts := re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?(\)?)", text):
        figure, word, bracket = parts.groups()
        for scale in SCALE_SIZES:
            if re.fullmatch(f"{_NAMES[scale]}|{_ABBREVIATIONS[scale]}", word, re.I):
                return figure + bracket, scale
    return None
