"""A table with one record a row, and the column that plays each role in it."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from engine.readers.cells.dates import looks_like_date
from engine.readers.cells.numbers import looks_numeric
from engine.readers.cells.roles import Role, Title, title_of
from engine.readers.cells.text import cell_at, column_letter, filled, is_missing, listed, quoted, sample_of
from engine.readers.choices import Choice, Reading
from engine.sources.workbooks import MAX_CELLS, Rows

NO_COLUMN = ""
COLUMNS_SEARCHED = 300
_CELLS_SAMPLED = 60
_NOTHING = {"", 0, "0", "0.0"}
_ZERO = re.compile(r"[$€£]?0(?:[.,]0*)? ?%?")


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
        return f"{'column' if self.turned else 'row'}{'s' * (len(places) > 1)} {listed(places)}"

    def subject(self, record: int) -> str:
        """A record's place at the start of a sentence."""
        place = self.where(record)
        return place[0].upper() + place[1:]

    def share(self, name: str, holds: Callable[[Any], object]) -> float:
        """About what part of the records has a value, other than zero, that passes `holds`."""
        if (name, "values") not in self._memo:
            values = [cell for cell in self.cells(name) if cell not in _NOTHING]
            self._memo[name, "values"] = len(values), values[:: len(values) // _CELLS_SAMPLED + 1]
        count, sample = self._memo[name, "values"]
        passing = sum(
            bool(holds(cell)) and not (isinstance(cell, str) and _ZERO.fullmatch(cell)) for cell in sample
        )
        return float(passing / len(sample) * count / len(self.rows)) if passing else 0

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
        top = self.only(range(min(len(self.rows), 200)))
        samples = {name: sample_of(top.cells(name)) for name in self.names[:COLUMNS_SEARCHED]}
        values = ({} if required else {NO_COLUMN: "None"}) | {
            name: f"{self.whole_title(name) or name}: {samples[name]}" if name in samples else name
            for name in self.names
            if self.whole_title(name) or samples.get(name) != "empty"
        }
        rank = self.headings[proposal].rank(role) if proposal else None
        loose = rank is not None and role.is_loose(rank)
        rivals = [
            name
            for name in (self.candidates(role) if rank is not None else ())
            if self.headings[name].rank(role) == rank
            and self.cells(name) != self.cells(proposal)
            and self.share(name, role.holds)
        ]
        both = listed([quoted(name) for name in (proposal, *rivals)])
        unsure = (required and not proposal) or (loose and rivals)
        name: str = reading.decide(
            Choice(role.option, f"Column of the {role.label}", values, None if unsure else proposal),
            f"{both} could each be the {role.label}. Choose one."
            if rivals
            else f"No header names the {role.label}. Choose its column, or add one to the file.",
        )
        if (
            reading.given[role.option] is None
            and rivals
            and self.share(name, looks_numeric) > self.share(name, looks_like_date)
        ):
            reading.doubt(role.option, f"{both} could each be the {role.label}. The first was read.")
        elif reading.given[role.option] is None and loose:
            reading.doubt(role.option, f"{quoted(name)} was taken for the {role.label}. Check that it is.")
        return name

    def overflows(self, row: Sequence[Any]) -> bool:
        """Whether an unquoted comma has pushed the row's cells out of their columns."""
        return self.may_overflow and filled(row[len(self.names) :]) > 0
