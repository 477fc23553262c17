"""The memory for reading files, in slots, and the parser processes that run within it.

A slot pays first for a parser and then for the cells that it returned, so a reader keeps it to the end.
"""

import contextlib
import ctypes
import gc
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

MEGABYTE = 2**20
# The smallest host guarantees 690 MB. The server takes about 250, and the uploads themselves need room.
MEMORY = 320 * MEGABYTE
SLOTS = 2
MAX_SECONDS = 60

_CONFINEMENT = Path(__file__).with_name("workbook_confinement.py")
_OUT_OF_MEMORY = re.compile(rb"(?i)MemoryError|memory allocation|out of memory|allocate memory|cell limit")
_ENDED_FROM_OUTSIDE = {-getattr(signal, name, signal.SIGTERM) for name in ("SIGKILL", "SIGTERM", "SIGXCPU")}
_queue = threading.Lock()
_slots = threading.BoundedSemaphore(SLOTS)


class _Held(threading.local):
    slots = 0


_held = _Held()


class ParserFailed(Exception):
    """Its argument is the cause: busy, time, memory, killed, unstarted or damaged."""


def run_parser(script: Path, data: bytes, arguments: Sequence[str], *, large: bool) -> bytes:
    """The script's output. It gets one share of the memory, or all of it if it is large or runs out."""
    if not large:
        try:
            return _run(script, data, arguments, slots=1)
        except ParserFailed as failure:
            if failure.args != ("memory",):
                raise
    return _run(script, data, arguments, slots=SLOTS)


@contextlib.contextmanager
def holding(slots: int) -> Iterator[None]:
    """Wait for so many slots. A thread that has some already keeps the most that it has asked for."""
    is_outermost = not _held.slots
    try:
        if slots > _held.slots:
            # Two threads that each kept one slot while they waited for the other would wait for ever.
            _give_back()
            _take(slots)
            if slots == SLOTS:
                _return_freed_memory()
        yield
    finally:
        if is_outermost:
            _give_back()


def _take(slots: int) -> None:
    # One thread at a time gathers slots, or two could each hold half of what both need.
    if not _queue.acquire(timeout=MAX_SECONDS):
        raise ParserFailed("busy")
    try:
        for _ in range(slots):
            if not _slots.acquire(timeout=MAX_SECONDS):
                raise ParserFailed("busy")
            _held.slots += 1
    finally:
        _queue.release()


def _give_back() -> None:
    if _held.slots == SLOTS:
        _return_freed_memory()
    if _held.slots:
        _slots.release(_held.slots)
        _held.slots = 0


def _return_freed_memory() -> None:
    """Allocators keep what a thread has freed for that thread, but the next file is read by another."""
    gc.collect()  # A model's graph refers to itself.
    if arrow := sys.modules.get("pyarrow"):  # It holds pandas' text, and is not worth loading for this.
        arrow.default_memory_pool().release_unused()
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _run(script: Path, data: bytes, arguments: Sequence[str], *, slots: int) -> bytes:
    # -P keeps this folder's modules from shadowing the standard library's.
    command = [sys.executable, "-P", str(_CONFINEMENT), str(MEMORY * slots // SLOTS), str(script), *arguments]
    with holding(slots):
        try:
            done = subprocess.run(
                command,
                input=data,
                capture_output=True,
                timeout=MAX_SECONDS,
                env=os.environ | {"RUST_BACKTRACE": "0"},
            )
        except subprocess.TimeoutExpired:
            raise ParserFailed("time") from None
        except OSError as error:
            raise ParserFailed("unstarted") from error
    if done.returncode in _ENDED_FROM_OUTSIDE:
        raise ParserFailed("killed")
    if done.returncode:
        cause = "memory" if _OUT_OF_MEMORY.search(done.stderr) else "damaged"
        raise ParserFailed(cause) from RuntimeError(done.stderr[-2000:].decode(errors="replace"))
    return done.stdout
