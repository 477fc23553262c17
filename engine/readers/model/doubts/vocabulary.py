"""Which part of a free cash flow a label names. A label that could name two names none."""

import re
from enum import Enum


class Role(Enum):
    """In the order of the table, whose rows the values name."""

    REVENUE = "Revenue"
    EBITDA = "EBITDA"
    EBIT = "Operating profit"
    PRE_TAX = "Profit before tax"
    AFTER_TAX = "Profit after tax"
    OPERATING_FLOW = "Operating cash flow"
    COSTS = "Costs"
    TAX = "Tax"
    DEPRECIATION = "Depreciation"
    CAPEX = "Capital spending"
    NET_CAPEX = "Capital spending less depreciation"
    WORKING_CAPITAL = "Working capital"
    REINVESTMENT = "Reinvestment"
    OTHER = "Other items"
    UNKNOWN = "Not identified"


UNTAXED = (Role.EBITDA, Role.EBIT, Role.PRE_TAX)
PROFITS = (*UNTAXED, Role.AFTER_TAX, Role.OPERATING_FLOW)


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


EBITDA = _words(r"ebitda|oibda|pbdit|pbitda|lajida|\bebe\b")
FLOW = _words(r"cash ?flows?|\b[ul]?fcf[fe]?\b|flux de tr|flu[jx]o de ca|现金流")
REVENUE = _words(r"revenue|\bsales\b|turnover|chiffre d.affaires|ventas|ingresos|receita|umsatz|收入")
WORKING_CAPITAL = _words(
    r"working[ -]?cap|work\. cap|(?<![a-z])(del|delta|d)?(n?o?wc|own?c)r?\b|\bbfr\b|fonds de roulement|"
    r"capital de (giro|trabajo)|capitale circolante|营运资[本金]"
)
CURRENT_ASSET = _words(
    r"receivable|debtors|inventor|prepaid|(?<!non.)(?<!non)current assets|operating assets|\ba/?r\b|"
    r"应收|存货|(?<!非)流动资产"
)
CURRENT_LIABILITY = _words(
    r"payable|creditors|accrued(?! income| revenue)|(deferred|unearned) revenue|"
    r"(?<!non.)(?<!non)current li[ab]|operating liab|"
    r"\ba/?p\b|应付|(?<!非)流动负债"
)
CHANGE = _words(r"change|chg|increase|decrease|\b(inc|dec)r?\b|delta|[Δ∆]|movement|varia|变动|增加")
TAX_RATE = _words(r"tax rate|税率")
OPERATING_FLOW = _words(r"cash.{0,30}(from|by|in).{0,4}operat|operating (cash|activities)|\b(cfo|ocf)\b")

_EBIT = _words(
    r"\bebita?\b|\bpbit\b|(?<!net )(?<!non.)(?<!other )operating (income|profit|earnings|result)|"
    r"(income|profit) from operations|"
    r"r[ée]sultat d.exploitation|营业利润|息税前利润"
)
_PRE_TAX = _words(r"\b(ebt|pbt)\b|pre.?tax (income|profit|earnings)|(income|profit|earnings) before tax")
_AFTER_TAX = _words(r"nopl?at|ebiat|\bn?pat\b|net (income|profit|earnings)|净利润|税后")
_TAXED = _words(r"(after|post|net of).tax|tax.?(effected|affected|adjusted)|\btaxed|\( ?1 ?[-–−]")
_PROFIT = _words(r"ebit|profit|income|earnings|^\W*taxed\W*$")
_TAX = _words(r"\btax(es|ation)?\b|imp[ôo]ts?\b|impuesto|imposto|steuer|所得税|税率")
_DEPRECIATION = _words(
    r"\bdepr|\bdep\b|\bd ?(&|and|\+|/) ?a\b|amortissement|amortizaci|ammortament|abschreibung|折旧"
)
_CAPEX = _words(
    r"cap ?ex\b|capital (exp|spend)|fixed capital|\bfcinv|资本(性)?(开支|支出)|investitionen|"
    r"(purchases?|acquisitions?|additions?|investments?) (of|to|in|for) "
    r"(propert|fixed|pp|plant|(in)?tangible)"
)
_NET_CAPEX = _words(r"\bnet (cap ?ex|capital (exp|spend))|net of depr")
_REINVESTMENT = _words(r"re-?invest|net investment|invested capital")
_COSTS = _words(r"\bcosts?\b|\bcogs\b|\bopex\b|operating exp|\bs ?g ?& ?a\b|\br ?& ?d\b")
_OTHER = _words(
    r"interest|\bdebt\b(?!.{0,12}\))|borrowing|\bloans?\b|dividend|accumulated \w+|"
    r"(stock|share).based|\bsbc\b|deferred (income )?tax|"
    r"tax (shield|saving)|proceeds|disposal|\bsales? of|impairment"
)
# Words that would name a second part: "Tax as % of EBIT" is a tax.
_PLAINER = (
    (_words(r"(earnings|profit|income) before int.*(depr|amort)\w*"), "EBITDA"),
    (_words(r"(earnings|profit|income) before int.*tax\w*"), "EBIT"),
    (_words(r"income tax"), "tax"),
    (_words(r"\b(ex|excl|excluding|incl|including|without)\b.*"), ""),
    (
        _words(
            r"(%|percent(age)?\b|/|\bto\b) ?(of )?(net |total )?(revenues?|sales|ebit(da)?\b|operating \w+)"
        ),
        "",
    ),
    (_words(r"(from|per) (the )?cash ?flow( statement)?|cost of (sales|revenues?)"), ""),
)


def role_of(label: str) -> Role | None:
    """None for a subtotal, and for a label that is not understood.

    >>> [role_of(label).name for label in ("Less: taxes on EBIT", "EBIT (1 - t)", "Capex - D&A")]
    ['TAX', 'AFTER_TAX', 'NET_CAPEX']
    >>> role_of("Operating profit before changes in working capital")
    """
    for phrase, plainer in _PLAINER:
        label = phrase.sub(plainer, label)
    if FLOW.search(label) or OPERATING_FLOW.search(label):
        is_free = re.search(r"free|fcf", label, re.IGNORECASE)
        return Role.OPERATING_FLOW if OPERATING_FLOW.search(label) and not is_free else None
    if _OTHER.search(label):
        return None if _operating_role(_OTHER.sub("", label)) else Role.OTHER
    if role := _operating_role(label):
        return None if role is Role.UNKNOWN else role
    return Role.COSTS if _COSTS.search(label) else Role.REVENUE if REVENUE.search(label) else None


def _operating_role(label: str) -> Role | None:
    """UNKNOWN where the label names both an investment and a profit."""
    investment, profit = _investment(label), _profit_or_tax(label)
    if investment is Role.WORKING_CAPITAL and profit is Role.TAX:  # Tax payable
        return investment
    return Role.UNKNOWN if investment and profit else investment or profit


def _investment(label: str) -> Role | None:
    working = any(words.search(label) for words in (WORKING_CAPITAL, CURRENT_ASSET, CURRENT_LIABILITY))
    capex, depreciation = _CAPEX.search(label), _DEPRECIATION.search(label)
    if _REINVESTMENT.search(label) or (working and (capex or depreciation)):
        return Role.REINVESTMENT
    if _NET_CAPEX.search(label) or (capex and depreciation):
        return Role.NET_CAPEX
    if capex:
        return Role.CAPEX
    if depreciation:
        return Role.DEPRECIATION
    return Role.WORKING_CAPITAL if working else None


def _profit_or_tax(label: str) -> Role | None:
    if _AFTER_TAX.search(label) or (_TAXED.search(label) and _PROFIT.search(label)):
        return Role.AFTER_TAX
    tax = _TAX.search(label)
    for role, words in ((Role.PRE_TAX, _PRE_TAX), (Role.EBITDA, EBITDA), (Role.EBIT, _EBIT)):
        if profit := words.search(label):
            if not tax or profit.start() <= tax.start() < profit.end():
                return role
            # "Tax on EBIT" is a tax, and "EBIT less tax" a profit.
            return Role.TAX if tax.start() < profit.start() else Role.AFTER_TAX
    return Role.TAX if tax else None
