"""The one HTTP client: one file, within limits of size and time."""

import os
import ssl
import threading
import time
from concurrent.futures import Future
from typing import Any

import requests
from urllib3.exceptions import DecodeError, HTTPError, IncompleteRead, ReadTimeoutError

from engine.errors import InputError

SILENCE_SECONDS = 20.0
_CHUNK_BYTES = 2**16


class StatusError(InputError):
    """The server answered, but not with the file."""

    def __init__(self, status: int) -> None:
        super().__init__(f"The server answered with HTTP status {status}.")
        self.status = status


def base_url(setting: str, default: str) -> str:
    """The address in one of the host's settings, without a closing slash."""
    url = os.environ.get(setting) or default
    if not url.lower().startswith(("http://", "https://")):
        raise InputError(f"{setting} is not a web address. Start it with https:// or http://.")
    return url.rstrip("/")


def fetch(url: str, *, deadline: float, max_bytes: int, contact: str = "") -> bytes:
    """The body of the reply, or InputError by `deadline`, a time on `time.monotonic`.

    `max_bytes` counts after decompression. A `contact` goes into User-Agent and to this address alone, so
    with one no redirect is followed.
    """
    outcome: Future[bytes] = Future()

    def work() -> None:
        try:
            outcome.set_result(_receive(url, deadline, max_bytes, contact))
        except Exception as error:  # raised again in the caller's thread
            outcome.set_exception(error)

    # A socket's time-out covers neither the name look-up nor headers that drip in, so the wait is timed here.
    threading.Thread(target=work, daemon=True).start()
    try:
        return outcome.result(timeout=deadline - time.monotonic())
    except InputError:
        raise
    except (OSError, HTTPError, ValueError) as error:
        raise InputError(_cause(error)) from error


def _receive(url: str, deadline: float, max_bytes: int, contact: str) -> bytes:
    body = bytearray()
    with requests.get(
        url,
        auth=lambda request: request,  # Otherwise a password in the host's .netrc would be sent.
        headers={"User-Agent": f"terminal-value {contact}".strip(), "Accept-Encoding": "gzip"},
        timeout=SILENCE_SECONDS,
        stream=True,
        allow_redirects=not contact,
        hooks={"response": _drop_redirect_body},
        verify=_certificates(),
    ) as reply:
        if reply.status_code != 200:
            raise StatusError(reply.status_code)
        # Unlike iter_content, read1 returns what has arrived, so a dripping body meets the deadline.
        while chunk := reply.raw.read1(_CHUNK_BYTES, decode_content=True):
            body += chunk
            if len(body) > max_bytes:
                raise InputError(f"It is larger than the limit of {max_bytes // 2**20} MB.")
            if time.monotonic() > deadline:
                raise TimeoutError
    return bytes(body)


def _certificates() -> str | bool:
    """The host's own choice, else the system's, where a company's proxy is listed, else the library's."""
    for setting in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        if path := os.environ.get(setting):
            return path
    return ssl.get_default_verify_paths().cafile or True


def _drop_redirect_body(reply: requests.Response, **_: Any) -> None:
    """requests would read it whole, whatever its size."""
    if reply.is_redirect:
        reply.close()


def _cause(error: BaseException) -> str:
    chain = [error]
    while (inner := chain[-1].__cause__ or chain[-1].__context__) and inner not in chain:
        chain.append(inner)
    if any(isinstance(each, TimeoutError | ReadTimeoutError | requests.Timeout) for each in chain):
        return "The server was too slow and the download timed out."
    if any(isinstance(each, IncompleteRead) for each in chain):
        return "The connection closed before the whole file had arrived."
    if isinstance(error, DecodeError):
        return "The reply was damaged and could not be unpacked."
    if "CA certificate bundle" in str(error):
        return "The certificate file in the host's REQUESTS_CA_BUNDLE or CURL_CA_BUNDLE does not exist."
    # The library's own messages hold the address, and with it any password of the host's proxy.
    root = chain[-1]
    reason = getattr(root, "strerror", None)
    if not reason:
        reason = "the server hung up" if isinstance(root, ConnectionError) else type(error).__name__
    return f"The connection failed ({reason})."
