"""What brokers and data sites call the rows of a dividend file. Patterns for text that is `folded`."""

import re

from engine.readers.cells.periods import PART_OF_YEAR
from engine.readers.cells.text import folded

MENTIONS_DIVIDEND = re.compile(
    r"dividend|\b[cq]?divs?\b|\bdvd\b|distribu|ausschutt|utdelning|udbytte|utbytte|osinko|dywidend|temettu|"
    r"provento|rendimento|\bjcp\b|juros sobre|interest on (?:equity|capital)|дивиденд|配当|分配金|分红|派|"
    r"股息|红利|배당"
)
TAX = re.compile(
    r"(?<!of )(?<!pre-)(?<!after )(?<!before )(?<!no )\btax(?:es)?\b(?![- ](?:free|exempt|deferred|managed))|"
    r"withh[oe]ld|\b(?:wht|nra|frtax|dtax|tds|irrf|kest|soli|fees?|commission)\b|franking|imputation|steuer|"
    r"belasting|skat|impot|impuesto|imposto|retenc|retenue|ritenut|prelevement|podatek|gebuhr|налог|税|세금"
)
SPLIT = re.compile(r"splits?\b|\bspl\b|desdobramento|grupamento|frazionamento|分割|拆股")
NOT_CASH = re.compile(
    rf"{SPLIT.pattern}|^(?:stock|share)(?: div(?:idend)?)?$|spin[- ]?off|\brights\b|cancel|"
    r"bonus (?:issue|share)|bonifica"
)
TRADE = re.compile(
    r"\b(?:buy|bought|purchase|sell|sold|sale|deposit|withdrawal|transfer|interest|journal|wire|ach|sweep|drip|"
    r"(?:ver)?kauf|(?:ein|aus)zahlung|zinsen|achat|vente|compra|ven[dt]a|acquisto|(?:ver)?koop|kop|"
    r"salj)\b|reinvest"
)
SALE = re.compile(r"\b(?:sell|sold|sale|verkauf|vente|ven[dt]a|verkoop|salj)\b")
ESTIMATE = re.compile(r"\W*(?:(?:unconfirmed|estimated?|forecast|projected|predicted|prognose)\W*)+")
SPECIAL = re.compile(
    r"(?<!non-)(?<!no )\b(?:special|extra|extraordina\w+|one[- ]?(?:off|time)|supplementa(?:l|ry)|bonus|"
    r"exceptionnel|exceptional|straordinario|sonder\w*|cap(?:ital)? gains?)\b|特別|特别|記念"
)
NOTHING_PAID = re.compile(r"(?:dividend )?(?:suspended|omitted|passed|cancell?ed)|nil|no dividend")
# Words that describe one company's payment, and so do not tell companies apart.
ORDINARY = re.compile(
    rf"{PART_OF_YEAR}|{SPECIAL.pattern}|regular|ordinar\w+|normal|cash|income|gross|net|quarter(?:ly)?|qtr|"
    r"month(?:ly)?|(?:semi|bi)?annual(?:ly)?|semi|half|year(?:ly)?|non|fully|part(?:ial)?ly|return|of|"
    r"(?:non|un)?(?:qualified|qual|franked|eligible|pid|taxable)|capital|roc|scrip|optional|cd|sc|int|fin|"
    r"paid|payment|payable|declared|announced|confirmed|approved|proposed|pending|upcoming|received|actual|"
    r"(?:in|de)creased?|raised?|cut|unchanged|same|initial|up|down|yes|no|y|n|true|false|per|shares?|shs|"
    r"(?:mon|tues?|wed(?:nes)?|thur?s?|fri)(?:day)?|on|at|for|rec|pay|record|fy|rs|re|and|a|cuenta|"
    r"reinvest\w*|r|d|p|x"
)
# Titles in a company's accounts or plan, beside which a large dividend is all that the company paid.
EARNINGS = re.compile(
    r"\b(?:sales|revenues?|turnover|umsatz\w*|net (?:profit|income)|operating activities)\b"
)
CASH_FLOW = re.compile(r"cash ?flow|\b[ul]?fcf")


def mentions_dividend(cell: object) -> bool:
    return isinstance(cell, str) and MENTIONS_DIVIDEND.search(folded(cell)) is not None
