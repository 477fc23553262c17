"""A company's filed history, its growth, and where each figure in it comes from."""

from engine.inputs.declaration import UNIT_SIZES
from engine.readers.filings.figure import LABELS, PER_SHARE
from engine.readers.filings.history import MEASURES, SPANS
from engine.readers.filings.record import Record
from engine.tables.table import Format, Table, build


def measure_title(filings: Record, name: str, units: str) -> str:
    return f"{LABELS[name]} ({filings.currency} {'per share' if name in PER_SHARE else units})"


def scaled_history(filings: Record, name: str, units: str) -> dict[int, float]:
    """The years that have this figure."""
    size = 1 if name in PER_SHARE else UNIT_SIZES[units]
    values = {year: figures[name].value for year, figures in filings.years.items()}
    return {year: value / size for year, value in values.items() if value is not None}


def history_table(filings: Record, units: str) -> Table:
    years = sorted(filings.years, reverse=True)
    columns: dict[str, tuple[object, Format | None]] = {"Year": ([f"FY{year}" for year in years], None)}
    for name in MEASURES:
        values = scaled_history(filings, name, units)
        columns[measure_title(filings, name, units)] = ([values.get(year) for year in years], "money")
    if filings.special_years:
        flags = ["Probably" if year in filings.special_years else "" for year in years]
        columns["Special dividend"] = (flags, None)
    return build(columns)


def growth_table(filings: Record) -> Table:
    columns: dict[str, tuple[object, Format | None]] = {
        "Yearly growth": ([LABELS[name] for name in MEASURES], None)
    }
    for span in SPANS:
        columns[f"{span} years"] = ([filings.growth[name].get(span) for name in MEASURES], "percent")
    return build(columns)


def sources_table(filings: Record) -> Table:
    """One row for each fact behind the history, as it was filed."""
    rows = [
        (year, name, part)
        for year in sorted(filings.years, reverse=True)
        for name in MEASURES
        if filings.years[year][name].value is not None
        for part in filings.years[year][name].parts
    ]
    return build(
        {
            "Year": ([f"FY{year}" for year, _, _ in rows], None),
            "Figure": ([LABELS[name] for _, name, _ in rows], None),
            "As filed": ([part.value for *_, part in rows], None),
            "Tag": ([f"{part.taxonomy}:{part.tag}" for *_, part in rows], None),
            "Period": ([str(part.period) for *_, part in rows], None),
            "Report": ([part.report for *_, part in rows], None),
            "Link": ([part.url or None for *_, part in rows], None),
        }
    )
