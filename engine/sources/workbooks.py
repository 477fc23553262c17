"""Bytes and workbooks, read within the limits and never written to disk."""

import io
import os
import pickle
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from typing import IO, Any

from engine.errors import InputError

Source = str | os.PathLike[str] | IO[bytes]
Rows = list[list[Any]]

_MEGABYTE = 2**20
MAX_BYTES = 20 * _MEGABYTE
MAX_UNPACKED_BYTES = 200 * _MEGABYTE
MAX_ROWS = 200_000
# Titles and a header do not count against the limit.
MAX_LINES = MAX_ROWS + 100
MAX_CELLS = 5_000_000
_MAX_PARSER_MEMORY = 768 * _MEGABYTE
_MAX_PARSER_SECONDS = 60

_ZIP_MARK = b"PK\x03\x04"
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_REFUSALS = {
    "damaged": "The file is damaged, or is not an Excel workbook. Open it and save it again as XLSX or CSV.",
    "password": "The workbook is protected by a password. Save a copy without one.",
    "size": (
        f"The workbook is too large: the limits are {MAX_ROWS:,} rows a sheet and {MAX_CELLS:,} cells. "
        "A stray cell far from the table counts too. Copy the table alone into a new workbook."
    ),
    "unpacked": (
        f"The workbook unpacks to more than the limit of {MAX_UNPACKED_BYTES // _MEGABYTE} MB. "
        "Copy the table alone into a new workbook."
    ),
    "time": f"The workbook took over {_MAX_PARSER_SECONDS} seconds to open. Save the table alone as CSV.",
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
            f"The file is larger than the limit of {MAX_BYTES // _MEGABYTE} MB. "
            "Remove the rows, columns or sheets that are not needed."
        )
    if not data:
        raise InputError("The file is empty. Choose a file that holds a table.")
    return data


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_MARK, _XLS_MARK))


def workbook_sheets(data: bytes) -> list[tuple[str, Rows]]:
    """The name and rows, from cell A1, of each visible sheet that holds anything.

    A cell is text, a number, a bool, a date or a time. Empty cells and Excel errors are "".
    """
    if not is_workbook(data):
        raise InputError(_REFUSALS["damaged"])
    if data.startswith(_ZIP_MARK):
        _check_archive(data)
    outcome = _parse_in_own_process(data)
    if isinstance(outcome, str):
        raise InputError(_REFUSALS[outcome])
    return outcome


def _check_archive(data: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            too_large = sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES
            # Workbooks use only these two methods, and zipfile unpacks the others without a bound.
            plain = all(
                member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                for member in archive.infolist()
            )
            # The checksums also expose a member that understates its size.
            sound = plain and not too_large and archive.testzip() is None
    except Exception as error:  # zipfile raises a dozen unrelated types on damaged archives
        raise InputError(_REFUSALS["damaged"]) from error
    if not sound:
        raise InputError(_REFUSALS["unpacked" if too_large else "damaged"])


def _parse_in_own_process(data: bytes) -> list[tuple[str, Rows]] | str:
    script = Path(__file__).with_name("workbook_process.py")
    limits = map(str, (_MAX_PARSER_MEMORY, MAX_LINES, MAX_CELLS))
    try:
        # -P keeps this folder's modules from shadowing the standard library's.
        done = subprocess.run(
            [sys.executable, "-P", str(script), *limits],
            input=data,
            capture_output=True,
            timeout=_MAX_PARSER_SECONDS,
            env=os.environ | {"RUST_BACKTRACE": "0"},
        )
    except subprocess.TimeoutExpired:
        return "time"
    if done.returncode:
        return "size" if re.search(rb"(?i)memory|cell limit", done.stderr) else "damaged"
    if len(done.stdout) > MAX_UNPACKED_BYTES:
        return "unpacked"
    outcome: list[tuple[str, Rows]] | str = pickle.loads(done.stdout)
    return outcome
