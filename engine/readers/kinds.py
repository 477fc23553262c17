"""What kind of file this is, told from its contents."""

import io
import json
import re
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.inputs import saved_file
from engine.inputs.assumptions import Assumptions
from engine.readers.cells import listed, quoted
from engine.readers.choices import Choice, ChoiceNeeded
from engine.readers.dividends import read_dividends
from engine.readers.filings.company import read_filings
from engine.readers.forecast import read_forecast
from engine.readers.watchlist import read_watchlist
from engine.sources.workbooks import Source, read_bytes

NAMES = {
    "filings": "company facts file",
    "forecast": "forecast",
    "dividends": "dividend history",
    "watchlist": "watchlist",
    "saved": "saved valuation",
}
_GZIP_MARK = b"\x1f\x8b"


@dataclass(frozen=True)
class Saved:
    assumptions: Assumptions
    used: str
    notes: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()


def read_saved(source: Source) -> Saved:
    a = saved_file.from_json(read_bytes(source))
    of = f" of {quoted(a.name)}" if a.name.strip() else ""
    names = listed([quoted(each.name) for each in a.scenarios])
    scenarios = f", with the scenario{'s' * (len(a.scenarios) > 1)} {names}" if names else ""
    return Saved(a, f"Read a valuation{of}{scenarios}.")


READERS: dict[str, Callable[..., Any]] = {
    "filings": read_filings,
    "forecast": read_forecast,
    "dividends": read_dividends,
    "watchlist": read_watchlist,
    "saved": read_saved,
}


class Recognised(NamedTuple):
    kind: str | None
    outcome: Any
    remark: str = ""


def recognise(data: bytes) -> Recognised:
    try:
        if kind := _json_kind(data):
            return Recognised(kind, read_as(kind, data))
    except InputError as error:
        return Recognised(None, error)
    outcomes = {kind: read_as(kind, data) for kind in ("watchlist", "dividends", "forecast")}
    read = [kind for kind, outcome in outcomes.items() if not isinstance(outcome, InputError)]
    if read:
        return Recognised(read[0], outcomes[read[0]])
    return Recognised(None, ChoiceNeeded("The file does not say what it holds. Choose what to read it as."))


def read_as(kind: str, data: bytes, **options: Any) -> Any:
    """The reader's result, or its error."""
    try:
        return READERS[kind](io.BytesIO(data), **options)
    except InputError as error:
        # Its frames would keep the whole parsed file alive.
        error.__cause__ = error.__context__ = None
        return error.with_traceback(None)


def _json_kind(data: bytes) -> str | None:
    head = data[: saved_file.MAX_BYTES]
    if packed := data.startswith(_GZIP_MARK):
        try:
            head = zlib.decompressobj(wbits=31).decompress(data, saved_file.MAX_BYTES)
        except zlib.error:
            raise InputError("The compressed file is damaged. Download it again.") from None
    text = head.decode(json.detect_encoding(head), errors="replace").lstrip()
    if re.match(r'\{\s*"', text) and re.search(r'"(?:entityName|facts)"\s*:', text):
        return "filings"
    if packed:
        raise InputError(
            "The file is compressed, and holds no company facts. Unpack it and load what it holds."
        )
    if not re.match(r'(?:\[\s*)?\{\s*["}]', text):
        return None
    if re.search(rf'"format"\s*:\s*"{saved_file.FORMAT}"|"assumptions"\s*:', text):
        return "saved"
    raise InputError(
        "This JSON is neither a saved valuation nor the SEC's company facts. Save a table as CSV or XLSX."
    )
