"""Plain sentences on what a set of workbooks lacks and what was left out."""

from collections.abc import Collection, Iterable
from datetime import date

from engine.sectors.catalogue import WORKBOOKS, Workbook
from engine.sectors.editions import is_of_edition
from engine.sectors.names import REGIONS, UNCLASSIFIED
from engine.sectors.tables import PublishedTable

_MOST_NAMES = 8


def listing(names: Iterable[str]) -> str:
    unique = list(dict.fromkeys(names))
    rest = len(unique) - _MOST_NAMES
    return ", ".join(unique[:_MOST_NAMES]) + (f" and {rest} more" if rest > 0 else "")


def on_missing(used: Collection[Workbook]) -> list[str]:
    regions = {workbook.region for workbook in used}
    files = [workbook.name for workbook in WORKBOOKS if workbook.region in regions and workbook not in used]
    return [
        *_sentence("These workbooks are missing or unusable, so their figures are blank", files),
        *_sentence("These regions are missing", [region for region in REGIONS if region not in regions]),
    ]


def on_editions(edition: date, read: list[PublishedTable], used: list[PublishedTable]) -> list[str]:
    chosen = {table.workbook for table in used}
    others = [_with_date(table) for table in read if table.workbook not in chosen]
    misdated = [_with_date(table) for table in used if not is_of_edition(table.dated, edition)]
    return [
        *_sentence(f"Left out, because the date or the firm counts are not of the {edition} edition", others),
        *_sentence(f"Taken as the {edition} edition, because the firm counts match it", misdated),
    ]


def on_gaps(tables: list[PublishedTable], industries: Collection[tuple[str, str]]) -> list[str]:
    """Columns and rows that a workbook lacks. `industries` are pairs of region and industry."""
    headings = [f'"{text}" in {table.workbook.name}' for table in tables for text in table.absent_headings]
    rows = [
        f"{industry} in {table.workbook.name}"
        for table in tables
        for region, industry in industries
        if region == table.workbook.region and industry not in table.firms
    ]
    return _sentence("Not found, so left blank", headings + rows)


def on_unclassified(industries: Iterable[str]) -> list[str]:
    return _sentence(f'These industries have no sector yet and stand under "{UNCLASSIFIED}"', industries)


def on_cleaning(counts: dict[str, int]) -> list[str]:
    reasons = "; ".join(f"{count} {reason}" for reason, count in counts.items())
    return [f"Doubtful published figures are left blank: {reasons}."] if counts else []


def on_ignored(file_names: Iterable[str]) -> list[str]:
    return _sentence("Ignored, as a second copy or not a published file name", file_names)


def _with_date(table: PublishedTable) -> str:
    return f"{table.workbook.name} ({f'dated {table.dated}' if table.dated else 'undated'})"


def _sentence(opening: str, names: Iterable[str]) -> list[str]:
    listed = listing(names)
    return [f"{opening}: {listed}."] if listed else []
