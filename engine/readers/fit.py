"""What a reader tells `kinds.py`: how well a file fits it."""

import json
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.readers.cells.columns import Columns
from engine.readers.cells.headers import WantedTable
from engine.readers.cells.text import key_of
from engine.readers.table import Sheet, load_sheets

_GZIP_MARK = b"\x1f\x8b"
_JSON_START = re.compile(r'(?:\[\s*)?\{\s*["}]')
_HEAD_BYTES = 200_000  # A JSON file's own keys come well before this.
_HEADER_ROWS = 30


class Strength(IntEnum):
    NONE = 0
    POSSIBLE = 1  # Worth naming in a question, but too little to read the file unasked.
    LIKELY = 2  # The cells have the right shape, or the headers are right but the contents odd.
    NAMED = 3  # The headers name what the reader needs, and the contents agree.
    CERTAIN = 4  # No other reader need look.


class Fit(NamedTuple):
    """A reader that had to read the file to tell passes on its result or its error as `outcome`.

    `remark` says why it could not read the file. That is not worth saying of the kinds in `needless_for`.
    """

    strength: int
    outcome: Any = None
    remark: str = ""
    needless_for: tuple[str, ...] = ()


@dataclass
class UnknownFile:
    """A file's bytes, and the views of them that readers share. Each is made once, when it is first used."""

    data: bytes

    @cached_property
    def head(self) -> str:
        """The start of the file as text, unpacked if it is gzipped."""
        head = self.data[:_HEAD_BYTES]
        if self.data.startswith(_GZIP_MARK):
            try:
                head = zlib.decompressobj(wbits=31).decompress(self.data, _HEAD_BYTES)
            except zlib.error:
                raise InputError("The compressed file is damaged. Download it again.") from None
        return head.decode(json.detect_encoding(head), errors="replace").lstrip()

    @property
    def is_plain_json(self) -> bool:
        return not self.data.startswith(_GZIP_MARK) and _JSON_START.match(self.head) is not None

    @cached_property
    def sheets(self) -> list[Sheet]:
        """The file as tables. Raises `InputError` if it holds none that a reader of tables should try."""
        if self.data.startswith(_GZIP_MARK):
            raise InputError(
                "The file is compressed, and holds no company facts. Unpack it and load what it holds."
            )
        if self.is_plain_json:
            raise InputError(
                "This JSON is neither a saved valuation nor the SEC's company facts. "
                "Save a table as CSV or XLSX."
            )
        sheets = load_sheets(self.data, [])
        first_cells = (row[0] for sheet in sheets if sheet.name for row in sheet.rows[:_HEADER_ROWS] if row)
        if "industryname" in map(key_of, first_cells):
            raise InputError(
                "These are industry averages. Add them on Sector benchmarks, under All industries."
            )
        return sheets


def by_best_table(
    table: WantedTable, strength: Callable[[Columns], Strength]
) -> Callable[[UnknownFile], Fit]:
    """The `fit` of a reader of records: the strength of the file's best table."""
    return lambda file: Fit(
        max(int(WantedTable(table.roles, strength).score_of(sheet)) for sheet in file.sheets)
    )


class Reader(NamedTuple):
    """`noun` names the kind in a question. `read` takes a source and the user's choices as keywords."""

    kind: str
    noun: str
    fit: Callable[[UnknownFile], Fit]
    read: Callable[..., Any]
