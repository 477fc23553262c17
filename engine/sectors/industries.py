"""The published workbooks, joined into one row per region and industry."""

import io
import os
import warnings
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd

from engine.errors import InputError
from engine.sectors import notes
from engine.sectors.catalogue import WORKBOOKS, Workbook, identify
from engine.sectors.cleaning import clean
from engine.sectors.editions import choose_edition
from engine.sectors.names import REGIONS, UNCLASSIFIED, sector_of
from engine.sectors.tables import PublishedTable, read_table
from engine.sources.workbooks import Source, read_bytes

_FIGURES = (
    *("beta", "unlevered_beta", "cost_of_equity", "cost_of_debt", "debt_weight", "tax_rate", "wacc"),
    *("risk_free", "premium", "payout", "dividend_yield", "cash_yield"),
    *("market_cap", "net_income", "cash_returned"),
    *("roe", "roic", "pe", "expected_growth", "price_to_book", "ev_ebitda"),
)
COLUMNS = ("region", "industry", "sector", "firms", *_FIGURES, "edition")

# Each workbook is parsed in a process of its own, so threads overlap the waiting.
_PARSERS = 2


def load_industries(folder: str | os.PathLike[str]) -> pd.DataFrame:
    """One row per region and industry, from a folder of Damodaran's workbooks under their published names.

    Rates are fractions, and costs of capital are US dollar rates in every region. Amounts are in millions
    of US dollars. A missing or doubtful figure is NaN, and `attrs["notes"]` says what was left out.
    An incomplete folder gives what it has, with one warning.
    """
    try:
        paths = {path.name: path for path in Path(folder).iterdir() if identify(path.name)}
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"The folder {folder} cannot be opened ({cause}). Give a folder of industry workbooks."
        ) from error
    frame, shortfall = _assemble(paths)
    if shortfall:
        warnings.warn(" ".join(shortfall), stacklevel=2)
    return frame


def read_industries(files: Mapping[str, bytes]) -> pd.DataFrame:
    """As `load_industries`, from contents by file name, with no warning and nothing written to disk."""
    return _assemble({name: io.BytesIO(data) for name, data in files.items()})[0]


def _assemble(sources: Mapping[str, Source]) -> tuple[pd.DataFrame, list[str]]:
    """The industries, and those of the notes that tell of workbooks missing or unread."""
    names = _file_names(sources)
    read, failures = _read_tables({workbook: (name, sources[name]) for workbook, name in names.items()})
    if not read:
        cause = failures[0] if failures else "Use the published file names, such as wacc.xls and divfund.xls."
        raise InputError(f"No industry workbook could be used. {cause}")
    edition, tables = choose_edition(read)

    frame, set_aside = clean(_join(tables))
    frame["cash_yield"] = frame.cash_returned / frame.market_cap
    frame["sector"] = frame.industry.map(sector_of)
    frame["edition"] = edition.isoformat()
    frame = frame[list(COLUMNS)]

    shortfall = failures + notes.on_missing({table.workbook for table in tables})
    frame.attrs["notes"] = [
        *shortfall,
        *notes.on_ignored(name for name in sources if name not in names.values()),
        *notes.on_editions(edition, read, tables),
        *notes.on_gaps(tables, list(zip(frame.region, frame.industry, strict=True))),
        *notes.on_unclassified(frame.industry[frame.sector == UNCLASSIFIED]),
        *notes.on_cleaning(set_aside),
    ]
    return frame, shortfall


def _file_names(sources: Mapping[str, Source]) -> dict[Workbook, str]:
    """The file for each workbook, in catalogue order. Of two copies, the one with the shorter name."""
    found: dict[Workbook | None, str] = {}
    for name in sorted(sources, key=lambda name: (len(name), name)):
        found.setdefault(identify(name), name)
    return {workbook: found[workbook] for workbook in WORKBOOKS if workbook in found}


def _read_tables(files: Mapping[Workbook, tuple[str, Source]]) -> tuple[list[PublishedTable], list[str]]:
    """The tables that can be read, and a note for each cause of failure."""

    def read(workbook: Workbook, source: Source) -> PublishedTable:
        return read_table(workbook, read_bytes(source))

    with ThreadPoolExecutor(_PARSERS) as pool:
        jobs = {name: pool.submit(read, workbook, source) for workbook, (name, source) in files.items()}
    tables = []
    failed: dict[str, list[str]] = {}
    for name, job in jobs.items():
        try:
            tables.append(job.result())
        except InputError as error:
            failed.setdefault(str(error), []).append(name)
    return tables, [f"Could not read {notes.listing(names)}. {cause}" for cause, names in failed.items()]


def _join(tables: list[PublishedTable]) -> pd.DataFrame:
    rows: dict[tuple[str, str], dict[str, object]] = {}
    for table in tables:
        region = table.workbook.region
        for industry, firms in table.firms.items():
            row = rows.setdefault(
                (region, industry), {"region": region, "industry": industry, "firms": firms}
            )
            row.update({figure: values[industry] for figure, values in table.figures.items()})
    order = sorted(rows, key=lambda key: (REGIONS.index(key[0]), key[1].lower()))
    # Dividends serve only to check the other figures.
    figures = [*_FIGURES, "dividends"]
    frame = pd.DataFrame([rows[key] for key in order], columns=["region", "industry", "firms", *figures])
    return frame.astype(dict.fromkeys(figures, float))
