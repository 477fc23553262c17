"""What kind of file this is, told from its contents."""

import io
import json
import re
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.inputs import saved_file
from engine.inputs.assumptions import Assumptions
from engine.readers.cells.text import key_of, listed, quoted
from engine.readers.choices import Choice, ChoiceNeeded
from engine.readers.dividends import columns as dividend_columns
from engine.readers.dividends.read import read_dividends
from engine.readers.filings.company import read_filings
from engine.readers.forecast.flow_line import FlowLine
from engine.readers.forecast.lines import find_lines
from engine.readers.forecast.read import read_forecast
from engine.readers.model.read import read_model
from engine.readers.table import Sheet, load_sheets
from engine.readers.watchlist import columns as watchlist_columns
from engine.readers.watchlist.read import read_watchlist
from engine.sources.workbooks import Source, is_workbook, read_bytes

_NAMES = {
    "model": "DCF model",
    "forecast": "forecast",
    "dividends": "dividend history",
    "watchlist": "watchlist",
}
_GZIP_MARK = b"\x1f\x8b"
# The readers' own scores: a table's `fit` where headers name its dividends, and a line's `merit`.
_NAMED_TABLE, _NAMED_AMOUNTS, _NAMED_CASH_FLOW = 2, 40, 60
_BASE_YEARS = 2  # A forecast may start from last year and this one.
_MANY_VALUATIONS = 3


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


_READERS: dict[str, Callable[..., Any]] = {
    "model": read_model,
    "filings": read_filings,
    "forecast": read_forecast,
    "dividends": read_dividends,
    "watchlist": read_watchlist,
    "saved": read_saved,
}


class Recognised(NamedTuple):
    """`outcome` is the reader's result or its error. With no `kind` it is the question, or the refusal."""

    kind: str | None
    outcome: Any
    remark: str = ""


def recognise(data: bytes) -> Recognised:
    """Tell the kind of a file and read it as that. The name of the file plays no part.

    >>> recognise(b"Year,FCF\\n1,90\\n2,96").kind, recognise(b"Ticker,Price,Yield\\nQRV,40,3.5%").kind
    ('forecast', 'watchlist')
    """
    try:
        data = read_bytes(io.BytesIO(data))
        if kind := _json_kind(data):
            return Recognised(kind, read_as(kind, data))
        return _workbook(data) if is_workbook(data) else _table(data, load_sheets(data, []))
    except InputError as error:
        return Recognised(None, _bare(error))


def read_as(kind: str, data: bytes, **options: Any) -> Any:
    """The reader's result, or its error."""
    try:
        return _READERS[kind](io.BytesIO(data), **options)
    except InputError as error:
        return _bare(error)


def _bare(error: InputError) -> InputError:
    """An error that is kept must not keep the parsed file alive through its frames."""
    error.__cause__ = error.__context__ = None
    return error.with_traceback(None)


def _workbook(data: bytes) -> Recognised:
    model = read_as("model", data)
    is_refused = isinstance(model, InputError) and not isinstance(model, ChoiceNeeded)
    if not is_refused and all(len(choice.values) < _MANY_VALUATIONS for choice in model.choices):
        return Recognised("model", model)
    sheets = load_sheets(data, [])
    if not is_refused:
        # A list with Gordon's formula in every row holds many valuations, and is still a list.
        is_list = _likely_kinds(data, sheets) == ["watchlist"]
        return _ask(["watchlist", "model"]) if is_list else Recognised("model", model)
    if any(key_of(cell) == "industryname" for sheet in sheets for row in sheet.rows[:30] for cell in row[:1]):
        raise InputError("These are industry averages. Add them on Sector benchmarks, under All industries.")
    found = _table(data, sheets)
    if found.kind not in (None, "forecast"):
        return found
    instead = " It is read as a forecast instead." if found.kind else ""
    return found._replace(remark=f"Not read as a DCF model. {model}{instead}")


def _table(data: bytes, sheets: Sequence[Sheet]) -> Recognised:
    likely = _likely_kinds(data, sheets)
    return Recognised(likely[0], read_as(likely[0], data)) if len(likely) == 1 else _ask(likely)


def _ask(kinds: Sequence[str]) -> Recognised:
    names = " or ".join(f"a {_NAMES[kind]}" for kind in kinds)
    doubt = f"This could be {names}." if kinds else "Nothing in the file says what it holds."
    return Recognised(None, ChoiceNeeded(f"{doubt} Choose what to read it as."))


def _likely_kinds(data: bytes, sheets: Sequence[Sheet]) -> list[str]:
    """The kinds that the headers name, or failing that, those whose shape the cells have."""
    companies = max(map(watchlist_columns.fit, sheets))
    payments = max(map(dividend_columns.fit, sheets))
    lines = [line for sheet in sheets for line in find_lines(sheet)]
    if companies and payments:
        # A list can give each company's last ex-dividend date, and a broker's statement each price.
        is_list = any(map(watchlist_columns.lists_each_once, sheets))
        companies, payments = (companies, 0) if is_list else (0, payments)
    if companies >= _NAMED_TABLE:  # Numbered rows of companies are no years.
        lines = [line for line in lines if line.merit >= _NAMED_CASH_FLOW and _has_calendar_years(line)]
    line = max(lines, key=lambda line: (line.merit, _years_ahead(line)), default=None)

    names_a_flow = line is not None and line.merit >= _NAMED_AMOUNTS
    ahead = _years_ahead(line) if line else 0
    is_history = payments >= _NAMED_TABLE
    if line and names_a_flow and is_history:
        if line.merit < _NAMED_CASH_FLOW:  # Dividends, past or to come. The next one may be declared already.
            names_a_flow = ahead > 1
            is_history = not names_a_flow or len(line.figures) - ahead > _BASE_YEARS
        else:  # A company's statements: they are no rival unless past and with dividends that can be read.
            is_history = not ahead and not isinstance(read_as("dividends", data), InputError)
    named = {"watchlist": companies >= _NAMED_TABLE, "dividends": is_history, "forecast": names_a_flow}
    if any(named.values()):
        return [kind for kind, is_named in named.items() if is_named]
    shaped = {"watchlist": companies, "dividends": payments and ahead < 2, "forecast": ahead > 1}
    return [kind for kind, has_shape in shaped.items() if has_shape]


def _has_calendar_years(line: FlowLine) -> bool:
    return line.axis is not None and line.axis.periods[0].is_calendar


def _years_ahead(line: FlowLine) -> int:
    """Figures with no years, or with years counted from 1, can only be a forecast."""
    if line.axis is None:
        return len(line.figures)
    this_year = date.today().year
    periods = line.axis.periods
    return len(
        {p.number for p in periods if not p.is_calendar or p.status == "estimate" or p.number > this_year}
    )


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
