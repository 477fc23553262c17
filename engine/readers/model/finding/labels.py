"""What the words beside a cell say it is. They name what arithmetic has found, and never find a value."""

import math
import re
from collections.abc import Callable, Iterator
from functools import cached_property

from engine.readers.cells.units import stated_scales
from engine.readers.model.spreadsheet.book import ACROSS, DOWN, Book, Cell, Step, Value


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(pattern, re.IGNORECASE)


DEBT = _words(
    r"debt|borrowing|\bloans?\b|\bleases?\b|\bbonds?\b|notes payable|\bdettes?\b|endettement|deuda|d[ií]vida|"
    r"schulden|fremdkapital|debit[oi]\b|utang|долг|负债|負債|债务|借款|차입|부채"
)
CASH = _words(
    r"\bcash\b(?![\s-]*flow)|securities|short.term invest|tr[ée]sorerie|efectivo|\bca[ji]x?a\b|liquide|"
    r"\bkas\b|\bc ?& ?ce\b|\bcce\b|bank balance|"
    r"денежн|现金(?!流)|現金(?!流)|货币资金|金融资产|현금(?!흐름)"
)
NET = _words(r"\bnet(te?|to|a)?\b(?! of)|l[ií]quida|чист|净|淨|순")
CLAIM = _words(
    r"minorit|non.?controlling|\bnci\b|preferred|preference|pension|option|liabilit|provision|少数股东|优先股"
)
ASSET = _words(r"asset|investment|associate|holding|\bnols?\b|book value|投资")
SHARES = _words(
    r"shares|share count|\bs/o\b|\bo/s\b|\bshs\b|\bfdso\b|\bwaso\b|\bnosh\b|outstanding|diluted|"
    r"actions|acciones|a[çc][õo]es|aktien|azioni|saham|акций|股数|股本|股數|株式数|주식\s?수"
)
PER_SHARE = _words(
    r"(per|/|a) ?(\w+ )?share\b|price|\bpps\b|par action|por acci[óo]n|por a[çc][ãa]o|je aktie|cours|precio|"
    r"pre[çc]o|每股|股价|株価|주당"
)
RATIO = _words(
    r"multiple|ebit|sales|revenue|earnings|\bp/e\b|upside|downside|premium|margin|%|percent|ratio\b|"
    r"yield|\bltm\b"
)
MARKET = _words(r"market|price|\bm?cap\b|市值")
MARKET_PRICE = _words(
    r"(current|market|today'?s?|last|closing|actual)\b.{0,15}\bprice|\bcmp\b|price.{0,3}today"
)
DISCOUNT_RATE = _words(
    r"wacc|discount|cost of (equity|capital)|required|(rate of|expected) return|hurdle|capm|^\W*(r|k|"
    r"[kr]_?[es]|coe)\W*$|"
    r"\((r|k|[kr]e)\)|actualisation|cmpc|descuento|desconto|折现率|贴现率"
)
WACC = _words(r"wacc|weighted av|cmpc|加权")
GROWTH = _words(r"growth|^\W*g\W*$|\(g\)|\btgr\b|croissance|crecimiento|crescimento|wachstum|增长")
FACTOR = _words(r"(discount\w*|pv|present value) factor|\bpvi?f\b|折现因子|折现系数")
TERMINAL = _words(r"terminal|\btv\b|exit|continuing|residual|horizon|perpetu|终值|永续")
MULTIPLE = _words(r"multiple|ev ?/|\bp ?/ ?(e|fcf)\b|múltiplo|倍")
PRESENT_VALUE = _words(r"\bn?pvs?\b|present value|discounted|\bdcf\b|cash ?flows?|\bfcf")
DISCOUNTED = _words(r"\bn?pvs?\b|present value|discount|enterprise")
FLOW = _words(r"flow|\bu?fcf|\bcf\b|dividend")
FREE_CASH_FLOW = _words(r"cash ?flow|\bu?fcf")
FIRM_FLOW = _words(r"unlevered|\bfcff\b|\bufcf\b|to (the )?firm")
EQUITY = _words(r"equity|fcfe|market cap")
ENTERPRISE = _words(r"enterprise|entreprise|\bt?ev\b|firm value|value of (the )?(firm|operat)|企业价值")
WORTH = _words(
    r"enterprise|\bt?ev\b|intrinsic|fair value|equity|(firm|company|business) value|\bdcf\b|企业价值"
)
TERMINAL_VALUE = _words(r"terminal|\btv\b|continuing|horizon|终值")
TO_EQUITY = _words(
    r"dividend|\bdps\b|\beps\b|fcfe|to equity|\blevered|net (income|profit)|earnings\b(?! before)|股利"
)
OF_A_SHARE = _words(r"dividend|\bdps\b|\beps\b|per share|^\W*d_?\d\b|股利|每股")
PAST = _words(r"\b(last|latest|current|trailing|ttm|ltm|paid|recent|actual)\b|\b(d|div|fcff?|cf) ?_?[0₀]\b")
COMING = _words(
    r"next|expected|forward|future|forecast|project|estimat|\b(d|div|fcff?|cf) ?_?[1₁]\b|\+ ?1|year 1"
)

MINORITIES = _words(r"minorit|non.?controlling|\bnci\b|少数股东")
PREFERRED = _words(r"preferred|preference|优先股")
_THE_VALUE = _words(r"intrinsic|fair value|equity|(company|business|total|dcf) value|valuation")
_DATE = _words(r"\bdated?\b|\bdatum\b|\bfecha\b|日期")

SERIAL_DATES = range(25_000, 80_000)  # 1968 to 2119.
_LONGEST_TITLE = 200
_MOST_TITLES = 2000
_REACH = {ACROSS: 40, DOWN: 15}  # How many cells away a label may stand.
_HEADING_REACH = 60  # Years are often written once, at the top of a long sheet.
_FIGURE_REACH = 6  # How many cells after its label a figure may stand.
_LONGEST_LABEL = 120  # Longer text is a comment.
_LONGEST_UNIT = 12  # As in "USD millions".
_NO_WORDS = _words(r"[\W\d]*(fy|[aefpx]|n/?a|nm)?[\W\d]*[aefp]?")


def could_be_a_date(number: float) -> bool:
    return math.isfinite(number) and int(number) in SERIAL_DATES


class Labels:
    def __init__(self, book: Book) -> None:
        self.book = book

    def of(self, cell: Cell) -> str:
        """The words to its left, or else above it, and any name it has."""
        words = self.before(cell, ACROSS) or self.before(cell, DOWN)
        return f"{words} {self._names.get(cell, '')}".strip()

    def before(self, cell: Cell, step: Step) -> str:
        """The nearest words, and those before them where the nearest may be only a unit."""
        found: list[str] = []
        step = ACROSS if step[1] else DOWN
        for each in self._back(cell, step):
            value = self.book.value(each)
            if isinstance(value, str) and not _NO_WORDS.fullmatch(value[:_LONGEST_LABEL]):
                found.append(value[:_LONGEST_LABEL].strip())
                if step == DOWN or len(found) == 2 or len(found[0]) > _LONGEST_UNIT:
                    break
            elif found and value is not None:
                break
        return " ".join(reversed(found))

    def title(self, cell: Cell) -> str:
        """The heading of the cell's column, and the words above its label."""
        beside = next(
            (each for each in self._back(cell, ACROSS) if isinstance(self.book.value(each), str)), cell
        )
        return f"{self.before(cell, DOWN)} {self.before(beside, DOWN) if beside != cell else ''}"

    def headings(self, cells: list[Cell], along: Step) -> list[list[Value]]:
        """What stands over or just under these cells of a row, or beside those of a column, line by line."""
        step = DOWN if along[1] else ACROSS
        above = zip(*(self._back(cell, step, _HEADING_REACH) for cell in cells), strict=False)
        lines = [*above, *([cell.moved(step, times) for cell in cells] for times in range(1, 4))]
        return [[self.book.value(cell) for cell in line] for line in lines]

    def calls_it_the_value(self, cell: Cell) -> bool:
        words = self.of(cell)
        return bool(ENTERPRISE.search(words) or _THE_VALUE.search(words)) and not FLOW.search(words)

    def is_date(self, cell: Cell) -> bool:
        """By its format, or by its size and the label."""
        if not could_be_a_date(self.book.number(cell) or 0):
            return False
        return self.book.is_date(cell) or bool(_DATE.search(self.of(cell)))

    def figures(self, sheet: int, pattern: re.Pattern[str]) -> Iterator[Cell]:
        """The first number to the right of each label that matches."""
        return self._first_numbers(sheet, pattern, skip=lambda _: False)

    def amounts(self, sheet: int, pattern: re.Pattern[str]) -> Iterator[Cell]:
        """The same, passing over dates."""
        return self._first_numbers(sheet, pattern, skip=self.is_date)

    def titles(self, sheet: int) -> list[str]:
        return [text for _, text in self.book.texts(sheet) if len(text) < _LONGEST_TITLE][:_MOST_TITLES]

    def scales(self, sheet: int) -> set[str]:
        """Those that the sheet states for its amounts. "Shares in millions" is not about those."""
        of_amounts = [
            text for text in self.titles(sheet) if not SHARES.search(text) or PER_SHARE.search(text)
        ]
        return {scale for text in of_amounts for scale in stated_scales(text)}

    def _first_numbers(
        self, sheet: int, pattern: re.Pattern[str], skip: Callable[[Cell], bool]
    ) -> Iterator[Cell]:
        for cell, text in self.book.texts(sheet):
            if len(text) <= _LONGEST_LABEL and pattern.search(text):
                beside = (cell.moved(ACROSS, times) for times in range(1, _FIGURE_REACH + 1))
                first = next((c for c in beside if self.book.value(c) is not None and not skip(c)), None)
                if first and self.book.number(first) is not None:
                    yield first

    def _back(self, cell: Cell, step: Step, reach: int = 0) -> Iterator[Cell]:
        room = cell.column if step == ACROSS else cell.row
        return (cell.moved(step, -times) for times in range(1, min(room, reach or _REACH[step]) + 1))

    @cached_property
    def _names(self) -> dict[Cell, str]:
        areas = (
            (name, self.book.area(text, 0)) for (_, name), text in self.book.names.items() if "!" in text
        )
        return {area.first: name.replace("_", " ") for name, area in areas if area and area.size == 1}
