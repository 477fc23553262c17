"""Where the industry workbooks are, and downloading them from the publisher when asked."""

import os
import threading
import time
from collections.abc import Callable
from pathlib import Path

from engine.errors import InputError
from engine.sectors.cache import cached_folder, store
from engine.sectors.catalogue import WORKBOOKS, Workbook
from engine.sectors.tables import read_table
from engine.sources import http
from engine.sources.workbooks import is_workbook

PUBLISHER_URL = "https://pages.stern.nyu.edu/~adamodar/pc/datasets/"
DEADLINE_SECONDS = 300.0
# The largest published workbook has about 80 kB.
MAX_BYTES = 2 * 2**20

_downloading = threading.Lock()


def industries_folder() -> Path | None:
    """The folder in TERMINAL_VALUE_INDUSTRIES if that is set, else the last download if there is one."""
    setting = os.environ.get("TERMINAL_VALUE_INDUSTRIES")
    return Path(os.path.expanduser(setting)) if setting else cached_folder()


def download_industries(progress: Callable[[int, int, str], None] | None = None) -> Path:
    """Download all the workbooks into the cache and give their folder, which changes with their content.

    `progress(done, total, file_name)` is called in the caller's thread after each file. Any failure raises
    InputError and leaves the previous download in place.
    """
    base_url = http.base_url("TERMINAL_VALUE_DATA_URL", PUBLISHER_URL)
    before = cached_folder()
    deadline = time.monotonic() + DEADLINE_SECONDS
    if not _downloading.acquire(timeout=DEADLINE_SECONDS):
        raise InputError("Another download of the workbooks is still running. Try again in a few minutes.")
    try:
        # Of two visitors who ask at once, the second takes what the first has just fetched.
        if (current := cached_folder()) and current != before:
            return current
        files = {}
        for done, workbook in enumerate(WORKBOOKS, start=1):
            files[workbook.name] = _verified(workbook, base_url, deadline)
            if progress:
                progress(done, len(WORKBOOKS), workbook.name)
        return store(files)
    finally:
        _downloading.release()


def _verified(workbook: Workbook, base_url: str, deadline: float) -> bytes:
    try:
        data = http.fetch(f"{base_url}/{workbook.name}", deadline=deadline, max_bytes=MAX_BYTES)
        if not is_workbook(data):
            raise InputError("The server sent something that is not a workbook, such as a web page.")
    except InputError as error:
        raise _failure(workbook, str(error)) from error
    try:
        read_table(workbook, data)
    except InputError as error:
        raise _failure(workbook, "The file is damaged or does not hold the expected table.") from error
    return data


def _failure(workbook: Workbook, cause: str) -> InputError:
    return InputError(
        f"{workbook.name} could not be downloaded. {cause} Nothing was changed. "
        "Try again later, or get the workbooks with a browser and upload them."
    )
