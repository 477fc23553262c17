"""A table with one record a row, and the column that plays each role in it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.numbers import looks_numeric
from engine.readers.cells.roles import NAME, TICKER, Role, Title, title_of
from engine.readers.cells.text import (
    cell_at,
    column_letter,
    filled,
    folded,
    is_missing,
    listed,
    plural,
    quoted,
    sample_of,
    sampled,
    text_of,
)
from engine.readers.choices import Choice, Reading
from engine.sources.workbooks import MAX_CELLS, Rows

NO_COLUMN = ""
COLUMNS_SEARCHED = 300
ROWS_SAMPLED = 200  # Enough to judge what a column holds.
_LEADING, _CELLS_SAMPLED = 40, 60
_MOSTLY_DISTINCT = 0.75  # A list may hold a few companies twice, in two accounts.


@dataclass(frozen=True)
class Heading:
    """A column's title, with what the header's other rows hold over and under it."""

    text: str
    above: str = ""
    below: str = ""

    @property
    def whole(self) -> str:
        return " ".join(filter(None, (self.above, self.text, self.below)))

    @cached_property
    def title(self) -> Title:
        return title_of(self.whole)

    def rank(self, role: Role) -> float | None:
        rank = role.rank(self.title)
        if self.whole == self.text or (rank is not None and not role.is_loose(rank)):
            return rank
        own = role.rank(title_of(self.text))
        if own is None or role.rules_out(title_of(self.below)):
            return rank
        # What stands above may be half of the title, as in "Target" over "Price", or name a group of columns.
        return len(role.names) if role.rules_out(title_of(self.above)) else own + 0.25


@dataclass(frozen=True)
class Columns:
    """The records of a table, each with its index in the sheet. Columns are known by unique names.

    `captions` is the text above the header, and `turned` tells that the records stand in columns.
    """

    headings: dict[str, Heading]
    rows: Rows
    indices: list[int]
    has_header: bool
    may_overflow: bool
    captions: str = ""
    turned: bool = False

    @cached_property
    def names(self) -> list[str]:
        return list(self.headings)

    @cached_property
    def _memo(self) -> dict[object, Any]:
        return {}

    def cells(self, name: str) -> list[Any]:
        if name not in self._memo:
            at = self.names.index(name) if name else MAX_CELLS
            self._memo[name] = [row[at] if at < len(row) else "" for row in self.rows]
        cells: list[Any] = self._memo[name]
        return cells

    def labels(self, name: str, label_of: Callable[[Any], str]) -> list[str]:
        """A label for each cell of a column. Equal cells are labelled only once."""
        labels = {cell: label_of(cell) for cell in set(self.cells(name))}
        return [labels[cell] for cell in self.cells(name)]

    @property
    def leading(self) -> list[str]:
        """The columns whose cells are searched for words: all of an export, but not of a huge sheet."""
        return self.names[:_LEADING]

    def text(self, record: int) -> str:
        """The leading cells of a record, as one text in lower case."""
        return folded(" ".join(map(text_of, self.rows[record][:_LEADING])))

    @property
    def title_words(self) -> str:
        return " ".join(self.headings[name].title.words for name in self.names[:COLUMNS_SEARCHED])

    def whole_title(self, name: str) -> str:
        return self.headings[name].whole if name else ""

    def only(self, kept: Sequence[int]) -> "Columns":
        return replace(self, rows=[self.rows[at] for at in kept], indices=[self.indices[at] for at in kept])

    def with_column(self, name: str, cells: Sequence[Any]) -> "Columns":
        """The table with one more column, which is worked out and not in the file."""
        width = len(self.names)
        rows = [
            [*(cell_at(row, at) for at in range(width)), cell, *row[width:]]
            for row, cell in zip(self.rows, cells, strict=True)
        ]
        return replace(self, headings=self.headings | {name: Heading(name)}, rows=rows)

    def where(self, *records: int) -> str:
        """Such as "row 3" or "rows 3 and 4"."""
        places = [column_letter(self.indices[at]) if self.turned else self.indices[at] + 1 for at in records]
        return f"{plural('column' if self.turned else 'row', len(places))} {listed(places)}"

    def follows_gap(self, record: int) -> bool:
        return record > 0 and self.indices[record] > self.indices[record - 1] + 1

    def subject(self, record: int) -> str:
        """A record's place at the start of a sentence."""
        place = self.where(record)
        return place[0].upper() + place[1:]

    def share(self, name: str, holds: Callable[[Any], object]) -> float:
        """About what part of the records has a value, other than zero, that passes `holds`."""
        if (name, "values") not in self._memo:
            values = [cell for cell in self.cells(name) if _is_something(cell)]
            self._memo[name, "values"] = len(values), sampled(values, _CELLS_SAMPLED)
        count, sample = self._memo[name, "values"]
        passing = sum(bool(holds(cell)) for cell in sample)
        return float(passing / len(sample) * count / len(self.rows)) if passing else 0

    def share_named(self, *roles: Role) -> float:
        """The `share` of the fullest column that is named for one of the roles."""
        return max(self.share(self.find(role), role.holds) for role in roles)

    def has_one_row_a_company(self) -> bool:
        """Whether most rows are of different companies, as in a list and not in a history."""
        names = [cell for cell in self.cells(self.find(TICKER) or self.find(NAME)) if cell != ""]
        return 2 * len(names) > len(self.rows) and len(set(names)) > _MOSTLY_DISTINCT * len(names)

    def is_best_named(self, name: str, role: Role, names: int = 1) -> bool:
        """Whether the column has one of the role's first so many names."""
        rank = self.headings[name].rank(role) if name else None
        return rank is not None and rank < names

    def holding(self, holds: Callable[[Any], object]) -> list[str]:
        """The columns in which most records pass `holds`, whatever their titles."""
        return [name for name in self.names[:COLUMNS_SEARCHED] if self.share(name, holds) > 0.5]

    def candidates(self, role: Role) -> list[str]:
        """The columns named for a role, best first, without those that hold something else.

        A column with half the values of another loses to it, unless the other's name is only a loose fit.
        """
        ranks = {
            name: rank
            for name in self.names[:COLUMNS_SEARCHED]
            if (rank := self.headings[name].rank(role)) is not None
        }
        shares = {name: self.share(name, role.holds) for name in ranks}
        fullest = max((shares[name] for name in ranks if not role.is_loose(ranks[name])), default=0)
        fitting = [
            name
            for name in ranks
            if 2 * shares[name] >= self.share(name, lambda cell: not is_missing(cell))
            and (shares[name] or not role.is_loose(ranks[name]))
        ]
        return sorted(
            fitting,
            key=lambda name: (
                not shares[name],
                2 * shares[name] < fullest and not role.sparse,
                ranks[name],
            ),
        )

    def find(self, role: Role) -> str:
        return next(iter(self.candidates(role)), NO_COLUMN)

    def named(self, role: Role) -> str:
        """The column with a role's name, whatever it holds."""
        ranks = {name: self.headings[name].rank(role) for name in self.names[:COLUMNS_SEARCHED]}
        return next(
            (name for name, rank in ranks.items() if rank is not None and not role.is_loose(rank)), ""
        )

    def choose(self, role: Role, proposal: str, reading: Reading, *, required: bool) -> str:
        """The caller's column for a role, or else `proposal`. A doubtful proposal is asked about or noted."""
        rank = self.headings[proposal].rank(role) if proposal else None
        loose = rank is not None and role.is_loose(rank)
        rivals = [] if rank is None else self._rivals(role, proposal)
        either = f"{listed([quoted(name) for name in (proposal, *rivals)])} could each be the {role.label}."
        unnamed = f"No header names the {role.label}. Choose its column, or add one to the file."
        unsure = (required and not proposal) or (loose and rivals)
        values = ({} if required else {NO_COLUMN: "None"}) | self._descriptions
        name: str = reading.decide(
            Choice(role.option, f"Column of the {role.label}", values, None if unsure else proposal),
            f"{either} Choose one." if rivals else unnamed,
        )
        if reading.given[role.option] is not None:
            return name
        if rivals and self.share(name, looks_numeric) > self.share(name, looks_like_date):
            reading.doubt(role.option, f"{either} The first was read.")
        elif loose:
            reading.doubt(role.option, f"{quoted(name)} was taken for the {role.label}. Check that it is.")
        return name

    def _rivals(self, role: Role, name: str) -> list[str]:
        """The columns that are named as well for the role as this one, and hold other values."""
        rank = self.headings[name].rank(role)
        equals = (other for other in self.candidates(role) if self.headings[other].rank(role) == rank)
        return [
            other
            for other in equals
            if self.cells(other) != self.cells(name) and self.share(other, role.holds)
        ]

    @cached_property
    def _descriptions(self) -> dict[str, str]:
        """Each column that holds anything, with its title and its first cells."""
        top = self.only(range(min(len(self.rows), ROWS_SAMPLED)))
        samples = {name: sample_of(top.cells(name)) for name in self.names[:COLUMNS_SEARCHED]}
        return {
            name: f"{self.whole_title(name) or name}: {samples[name]}" if name in samples else name
            for name in self.names
            if self.whole_title(name) or samples.get(name) != "empty"
        }

    def overflows(self, row: Sequence[Any]) -> bool:
        """Whether an unquoted comma has pushed the row's cells out of their columns."""
        return self.may_overflow and filled(row[len(self.names) :]) > 0


def _is_something(cell: Any) -> bool:
    """Neither empty nor zero, however that is written: 0, 0.0000, $0,00 or 0%."""
    return bool(cell.strip("0.,$€£ %")) if isinstance(cell, str) else cell != 0
