"""The downloaded workbooks on disk.

Each download has a folder named after its content, and a small file names the current one. Replacing that
file is atomic on every system, which replacing a folder is not, so a reader never sees half a download.
"""

import hashlib
import os
import re
import shutil
import time
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from platformdirs import user_cache_path

from engine.errors import InputError

_POINTER = "industries-current"
_FOLDER_NAME = re.compile(r"industries-[0-9a-f]{16}")
# A younger folder may be one that another process is still writing.
_SECONDS_BEFORE_REMOVAL = 3600


def cached_folder() -> Path | None:
    root = _root()
    try:
        name = (root / _POINTER).read_text(encoding="ascii")
        return root / name if _FOLDER_NAME.fullmatch(name) and (root / name).is_dir() else None
    except (OSError, ValueError):
        return None


def store(files: Mapping[str, bytes]) -> Path:
    """Make these files the current download. On failure the previous one stays current."""
    root = _root()
    previous = cached_folder()
    folder = root / f"industries-{hashlib.sha256(b''.join(files.values())).hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for name, data in files.items():
            _write_atomically(folder / name, data)
        _write_atomically(root / _POINTER, folder.name.encode())
    except OSError as error:
        raise InputError(
            f"The workbooks cannot be saved in {root} ({error.strerror}). "
            "Set TERMINAL_VALUE_CACHE to a folder that can be written."
        ) from error
    # The previous folder stays, because a visitor may be reading it.
    _remove_old_folders(root, keep={folder, previous})
    return folder


def _root() -> Path:
    setting = os.environ.get("TERMINAL_VALUE_CACHE")
    return (
        Path(os.path.expanduser(setting)) if setting else user_cache_path("terminal-value", appauthor=False)
    )


def _write_atomically(path: Path, data: bytes) -> None:
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(data)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _remove_old_folders(root: Path, keep: set[Path | None]) -> None:
    for folder in set(root.glob("industries-*")) - keep:
        # Tidying up must not fail a download that has succeeded.
        with suppress(OSError):
            age = time.time() - folder.stat().st_mtime
            if _FOLDER_NAME.fullmatch(folder.name) and age > _SECONDS_BEFORE_REMOVAL:
                shutil.rmtree(folder)
