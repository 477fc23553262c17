"""Bytes and workbooks, read within the limits and never written to disk."""

import contextlib
import io
import os
import pickle
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from engine.errors import InputError
from engine.sources.workbook_pool import (
    MAX_SECONDS,
    MEGABYTE,
    MEMORY,
    SLOTS,
    ParserFailed,
    holding,
    run_parser,
)

Source = str | os.PathLike[str] | IO[bytes]
Rows = list[list[Any]]

MAX_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 200 * MEGABYTE
MAX_ROWS = 200_000
# Titles and a header do not count against the limit.
MAX_LINES = MAX_ROWS + 100
MAX_CELLS = 5_000_000
# Unpacked, a workbook above this size seldom fits in one parser's share of the memory.
_LARGE = 20 * MEGABYTE
# Cut into cells, text takes up to 30 times its size. Small text needs no slot, and large text needs all.
_SMALL_TEXT, _LARGE_TEXT = MEGABYTE // 8, 4 * MEGABYTE

_ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_GZIP_MARK = b"\x1f\x8b"
_REFUSALS = {
    "damaged": "The file is damaged, or is not an Excel workbook. Open it and save it again as XLSX or CSV.",
    "password": "The workbook is protected by a password. Save a copy without one.",
    "size": (
        f"The workbook is too large: the limits are {MAX_ROWS:,} rows a sheet and {MAX_CELLS:,} cells. "
        "A stray cell far from the table counts too. Copy the table alone into a new workbook."
    ),
    "unpacked": (
        f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // MEGABYTE} MB. "
        "Copy the table alone into a new workbook."
    ),
    "time": f"The workbook took over {MAX_SECONDS} seconds to open. Save the table alone as CSV.",
    "memory": (
        f"The workbook is too large to open in {MEMORY // MEGABYTE} MB of memory. A stray cell far from the "
        "table can cause that. Copy the table alone into a new workbook, or save it as CSV."
    ),
    "busy": "The server is busy reading other files. Try again in a minute.",
    "killed": (
        "The server stopped reading the workbook, probably because it is short of memory. "
        "Try again in a minute, or save the table as CSV."
    ),
    "unstarted": "The server could not start its workbook reader. Try again, or save the table as CSV.",
}


def read_bytes(source: Source) -> bytes:
    """The whole of a path or a binary file object, which is read from its start."""
    try:
        if isinstance(source, str | os.PathLike):
            with open(source, "rb") as file:
                data = file.read(MAX_BYTES + 1)
        else:
            if source.seekable():
                source.seek(0)
            data = source.read(MAX_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"The file cannot be opened ({cause}). Check its name and try again.") from error
    if not isinstance(data, bytes):
        raise InputError('The file is open as text. Open it in binary mode, "rb", or give its path.')
    if len(data) > MAX_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB. "
            "Remove the rows, columns or sheets that are not needed."
        )
    if not data:
        raise InputError("The file is empty. Save or download it again, or choose another.")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_MARK, _XLS_MARK))


@contextlib.contextmanager
def room_to_read(data: bytes) -> Iterator[None]:
    """Wait until there is memory to read this file, and keep it for as long as its cells are in use.

    Blocks may be nested. A workbook starts with one slot, and its parser asks for more if it needs them.
    """
    if is_workbook(data):
        slots = 1
    elif len(data) > _LARGE_TEXT or data.startswith(_GZIP_MARK):
        slots = SLOTS
    else:
        slots = 1 if len(data) > _SMALL_TEXT else 0
    try:
        with holding(slots):
            yield
    except ParserFailed as failure:
        raise refusal(failure.args[0]) from failure


def workbook_sheets(data: bytes) -> list[tuple[str, Rows]]:
    """The name and rows, from cell A1, of each visible sheet that holds anything.

    A cell is text, a number, a bool, a date or a time. Empty cells and Excel errors are "".
    """
    script = Path(__file__).with_name("workbook_process.py")
    outcome: list[tuple[str, Rows]] | str = run_isolated(script, data, MAX_LINES, MAX_CELLS)
    if isinstance(outcome, str):
        raise refusal(outcome)
    return outcome


def run_isolated(script: str | os.PathLike[str], data: bytes, *args: object, request: object = None) -> Any:
    """Check a workbook, run a parser script on it in a confined process, and return what that pickled.

    The script reads the workbook from standard input and `args` from `sys.argv[1:]`, and pickles built-in
    types to standard output. It is confined before it starts, and can import neither numpy nor the engine.
    A `request`, for what is too long for arguments, is pickled ahead of the workbook.
    """
    if not is_workbook(data):
        raise refusal("damaged")
    size = _unpacked_size(data) if data.startswith(_ZIP_MARK) else len(data)
    given = data if request is None else pickle.dumps(request) + data
    try:
        output = run_parser(Path(script), given, [str(arg) for arg in args], large=size > _LARGE)
    except ParserFailed as failure:
        raise refusal(failure.args[0]) from failure
    if len(output) > MAX_UNPACKED_BYTES:
        raise refusal("unpacked")
    return pickle.loads(output)


def refusal(cause: str) -> InputError:
    """The error for a cause that a parser script reports, such as "password" or "size"."""
    return InputError(_REFUSALS[cause])


def _unpacked_size(data: bytes) -> int:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
            # Workbooks use only these two methods, and zipfile unpacks the others without a bound.
            plain = all(
                member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                for member in archive.infolist()
            )
            # The checksums also expose a member that understates its size.
            sound = plain and size <= MAX_UNPACKED_BYTES and archive.testzip() is None
    except Exception as error:  # zipfile raises a dozen unrelated types on damaged archives
        raise refusal("damaged") from error
    if not sound:
        raise refusal("unpacked" if size > MAX_UNPACKED_BYTES else "damaged")
    return size
