"""One file over HTTP, within limits of size and time."""

import threading
import time
from concurrent.futures import Future
from http.client import HTTPException, IncompleteRead
from urllib.error import HTTPError, URLError
from urllib.request import Request, urlopen

from engine.errors import InputError

# The largest published workbook has about 80 kB.
MAX_BYTES = 2 * 2**20
SILENCE_SECONDS = 20.0
_CHUNK_BYTES = 2**16


def fetch(url: str, deadline: float) -> bytes:
    """The body of the reply, or InputError by `deadline`, a time on `time.monotonic`."""
    outcome: Future[bytes] = Future()

    def work() -> None:
        try:
            outcome.set_result(_receive(url, deadline))
        except Exception as error:  # raised again in the caller's thread
            outcome.set_exception(error)

    # A socket's time-out covers neither the name look-up nor headers that drip in, so the wait is timed here.
    threading.Thread(target=work, daemon=True).start()
    try:
        return outcome.result(timeout=deadline - time.monotonic())
    except InputError:
        raise
    except (OSError, HTTPException, ValueError) as error:
        raise InputError(_cause(error)) from error


def _receive(url: str, deadline: float) -> bytes:
    request = Request(url, headers={"User-Agent": "terminal-value"})
    body = bytearray()
    with urlopen(request, timeout=SILENCE_SECONDS) as reply:
        while chunk := reply.read1(_CHUNK_BYTES):
            body += chunk
            if len(body) > MAX_BYTES:
                raise InputError(f"It is larger than the limit of {MAX_BYTES // 2**20} MB.")
            if time.monotonic() > deadline:
                raise TimeoutError
        # read1 ends quietly when the connection closes with promised bytes outstanding.
        if reply.length:
            raise IncompleteRead(bytes(body), reply.length)
    return bytes(body)


def _cause(error: Exception) -> str:
    if isinstance(error, HTTPError):
        error.close()
        return f"The server answered with HTTP status {error.code}."
    reason = error.reason if isinstance(error, URLError) else error
    if isinstance(reason, TimeoutError):
        return "The server was too slow and the download timed out."
    if isinstance(reason, IncompleteRead):
        return "The connection closed before the whole file had arrived."
    return f"The connection failed ({getattr(reason, 'strerror', None) or reason})."
