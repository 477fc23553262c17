"""A company's figures for one period, with the user's corrections and choices."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from engine import display
from engine.errors import ValuationError
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import MAX_AMOUNT, tidy
from engine.readers.filings.dividends import is_a_jump
from engine.readers.filings.figure import LABELS, RATES
from engine.readers.filings.record import Record
from engine.readers.filings.trailing import TwelveMonths

_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£"}
_SIGNED = ("eps", "operating_income", "operating_cash_flow", "other_claims", "equity", "roe")


@dataclass(frozen=True)
class Reviewed:
    record: Record
    uses_fiscal_year: bool = False  # Otherwise the last twelve months.
    corrections: Mapping[str, float | None] = field(default_factory=dict)  # In ones.
    less_stock_pay: bool = False
    averaged: bool = False
    target_margin: float | None = None

    @property
    def period(self) -> TwelveMonths:
        return self.record.annual if self.uses_fiscal_year else self.record.trailing

    @property
    def currency(self) -> str:
        return _SYMBOLS.get(self.record.currency, self.record.currency)

    @property
    def units(self) -> str:
        size = abs(self.record.operating_cash_flow or 0)
        return "billions" if size >= 5e11 else "millions" if size >= 1e7 else "thousands"

    def value(self, name: str, years_back: int = 0) -> float | None:
        """As corrected, as filed or as assumed. Earlier years are counted back from the last fiscal year."""
        if not years_back:
            return self.corrections.get(name, self.period.figures[name].proposed)
        figures = self.record.years.get(self.record.fiscal_year - years_back)
        return figures[name].proposed if figures else None

    def need(self, name: str, years_back: int = 0) -> float:
        if (value := self.value(name, years_back)) is None:
            raise ValuationError(f"{LABELS[name]} is empty. Type it from the company's report.")
        return value

    def check(self, names: Iterable[str]) -> None:
        """Raises ValuationError for a correction that cannot be right."""
        for name in names:
            value = self.value(name)
            if value is None:
                continue
            if name == "tax_rate" and not 0 <= value <= 1:
                raise ValuationError("The tax rate must be from 0% to 100%. Correct it below.")
            if not abs(value) < (10 if name in RATES else MAX_AMOUNT):
                raise ValuationError(f"{LABELS[name]} is too large. Check its unit, and correct it below.")
            if (value < 0 and name not in _SIGNED) or (name == "shares" and value <= 0):
                raise ValuationError(f"{LABELS[name]} must be a positive number. Correct it below.")

    def assumptions_about(self, names: Iterable[str]) -> list[str]:
        """A sentence for each of these figures that is assumed rather than filed."""
        figures = {name: self.period.figures[name] for name in names if name not in self.corrections}
        return [f"{LABELS[name]}: {figure.note}" for name, figure in figures.items() if figure.is_assumed]

    def pays_dividends(self) -> bool:
        return bool(self.value("dividend") or self.period.figures["dividend"].estimate)

    def may_hold_a_special_dividend(self) -> bool:
        """Whether the dividend is far above that of the last regular year."""
        special = self.record.special_years
        regular = [each["dividend"].value for year, each in self.record.years.items() if year not in special]
        last_regular = next(filter(None, reversed(regular)), None)
        return last_regular is not None and is_a_jump(self.value("dividend") or 0, last_regular)

    def in_units(self, amount: float | None) -> float | None:
        return None if amount is None else tidy(round(amount) / UNIT_SIZES[self.units])

    def money(self, amount: float | None) -> str:
        return display.money_in_words(amount, self.currency)
