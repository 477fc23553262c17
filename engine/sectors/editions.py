"""Which tables belong to one edition.

A date cell can be stale, so content decides first: the tables of one region and edition count the same
firms in each industry, and the counts change every year.
"""

from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta

from engine.errors import InputError
from engine.sectors.tables import PublishedTable

_LEAST_SHARE_OF_EQUAL_COUNTS = 0.9
# The files of one edition may be saved some days apart.
_EDITION_SPAN = timedelta(days=60)


def choose_edition(tables: list[PublishedTable]) -> tuple[date, list[PublishedTable]]:
    """The date and tables of the edition with the most workbooks, or the newest of equals."""
    dated_groups = [
        (dated, group)
        for group in _groups_by_content(tables)
        if (dated := _commonest(table.dated for table in group))
    ]
    edition = _commonest(dated for dated, group in dated_groups for _ in group)
    if edition is None:
        raise InputError("No workbook has a date, so the edition is unknown. Use the files as published.")
    by_region: dict[str, list[PublishedTable]] = {}
    for dated, group in sorted(dated_groups, key=lambda pair: len(pair[1]), reverse=True):
        if is_of_edition(dated, edition):
            by_region.setdefault(group[0].workbook.region, group)
    chosen = {table.workbook for group in by_region.values() for table in group}
    return edition, [table for table in tables if table.workbook in chosen]


def is_of_edition(dated: date | None, edition: date) -> bool:
    return dated is not None and abs(dated - edition) <= _EDITION_SPAN


def _groups_by_content(tables: list[PublishedTable]) -> list[list[PublishedTable]]:
    groups: list[list[PublishedTable]] = []
    for table in tables:
        group = next((group for group in groups if _count_the_same_firms(group[0], table)), None)
        if group is None:
            groups.append([table])
        else:
            group.append(table)
    return groups


def _count_the_same_firms(one: PublishedTable, other: PublishedTable) -> bool:
    shared = one.firms.keys() & other.firms.keys()
    if one.workbook.region != other.workbook.region or not shared:
        return False
    equal = sum(one.firms[industry] == other.firms[industry] for industry in shared)
    return equal >= _LEAST_SHARE_OF_EQUAL_COUNTS * len(shared)


def _commonest(dates: Iterable[date | None]) -> date | None:
    counts = Counter(dated for dated in dates if dated)
    return max(counts, key=lambda dated: (counts[dated], dated), default=None)
