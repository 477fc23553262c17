"""What a company has filed: its last fiscal year, the years before it, and the last twelve months."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import pandas as pd

from engine.readers.choices import Choice
from engine.readers.filings.business import Business
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import LABELS, Figure, MainFigures, day
from engine.readers.filings.trailing import TwelveMonths


@dataclass(frozen=True, eq=False)
class Record(MainFigures):
    """Amounts are in ones, and figures per share on today's basis. One that cannot be trusted is None."""

    name: str
    cik: int
    currency: str
    year_end: date
    fiscal_year: int
    report: Fact  # From the annual report that the year's cash flow comes from.
    business: Business
    years: Mapping[int, Mapping[str, Figure]]  # Oldest first. Only the last has balances and shares.
    annual: TwelveMonths  # The last fiscal year, with its own report's shares instead of the latest.
    trailing: TwelveMonths
    special_years: frozenset[int]
    history: pd.DataFrame
    growth: Mapping[str, Mapping[int, float]]  # By measure, then by span in years.
    age_warning: str
    remarks: tuple[str, ...]  # On the history.
    choices: tuple[Choice, ...] = ()

    @property
    def figures(self) -> Mapping[str, Figure]:
        return self.years[self.fiscal_year]

    @property
    def is_foreign(self) -> bool:
        return self.report.is_foreign or self.currency != "USD"

    @property
    def used(self) -> str:
        if self.trailing.period_end == self.year_end:
            return f"The filings of {self.name}, to the fiscal year that ended on {day(self.year_end)}."
        return f"The filings of {self.name}, to {day(self.trailing.period_end)}."

    @property
    def warnings(self) -> tuple[str, ...]:
        about_receipts = (
            f"The figures are in {self.currency} and per ordinary share. A US price is in dollars, and "
            "usually for a receipt that can stand for several shares."
        )
        return tuple(filter(None, [self.age_warning, about_receipts if self.is_foreign else ""]))

    @property
    def notes(self) -> list[str]:
        about_figures = (
            f"{LABELS[name]}{', left empty' if figure.value is None else ''}: {figure.note}"
            for name, figure in self.figures.items()
            if figure.note
        )
        return [*self.warnings, *filter(None, [self.trailing.note]), *about_figures, *self.remarks]
