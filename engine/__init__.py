"""Valuation arithmetic, checks, readers and exports. Only the names in `__all__` are promised."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from engine.analysis.findings.finding import Finding
from engine.analysis.findings.review import review
from engine.errors import InputError, ValuationError
from engine.formulas.discounting import Valuation
from engine.formulas.implied import implied_growth, implied_multiple
from engine.formulas.models import dcf, gordon, h_model, two_stage
from engine.formulas.rates import capm, wacc
from engine.formulas.solver import solve
from engine.formulas.terminal import ExitMultiple, Perpetuity, ValueDriver
from engine.inputs.assumptions import Assumptions
from engine.valuation.result import Result, evaluate

if TYPE_CHECKING:
    from engine.readers.dividends.read import read_dividends
    from engine.readers.filings.company import read_filings
    from engine.readers.forecast.read import read_forecast
    from engine.readers.model.read import read_model
    from engine.readers.watchlist.read import read_watchlist
    from engine.sectors.industries import load_industries
    from engine.sectors.summary import sector_benchmarks
    from engine.workbook.book import to_excel

__all__ = [
    "Assumptions",
    "ExitMultiple",
    "Finding",
    "InputError",
    "Perpetuity",
    "Result",
    "Valuation",
    "ValuationError",
    "ValueDriver",
    "capm",
    "dcf",
    "evaluate",
    "gordon",
    "h_model",
    "implied_growth",
    "implied_multiple",
    "load_industries",
    "read_dividends",
    "read_filings",
    "read_forecast",
    "read_model",
    "read_watchlist",
    "review",
    "sector_benchmarks",
    "solve",
    "to_excel",
    "two_stage",
    "wacc",
]

# These bring in pandas or a workbook library, so they load on first use.
_LAZY = {
    "load_industries": "engine.sectors.industries",
    "read_dividends": "engine.readers.dividends.read",
    "read_filings": "engine.readers.filings.company",
    "read_forecast": "engine.readers.forecast.read",
    "read_model": "engine.readers.model.read",
    "read_watchlist": "engine.readers.watchlist.read",
    "sector_benchmarks": "engine.sectors.summary",
    "to_excel": "engine.workbook.book",
}


def __getattr__(name: str) -> Any:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)
