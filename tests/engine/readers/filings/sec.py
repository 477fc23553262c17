"""A loopback server in place of the SEC."""

import gzip
import json
import threading
import time
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from importlib.resources import files

TICKERS = "/files/company_tickers.json"
LISTED = [
    ("SMPL", "Sample Brands Inc", 7),
    ("SMPW", "Sample Works Corp", 8),
    ("SMPL-PA", "Sample Brands Inc", 7),
    ("FUND", "Index Trust", 9),
]
OK = b"HTTP/1.0 200 OK\r\n"


def facts_path(cik):
    return f"/api/xbrl/companyfacts/CIK{cik:010d}.json"


def sample(cik):
    document = json.loads((files("engine.readers") / "samples" / "filings.json").read_bytes())
    return json.dumps(document | {"cik": cik}).encode()


def good(handler, data):
    data = gzip.compress(data, 1)
    handler.wfile.write(OK + b"Content-Encoding: gzip\r\nContent-Length: %d\r\n\r\n" % len(data) + data)


def status(code):
    return lambda handler, _: handler.send_error(code)


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append((self.path, self.headers, time.monotonic()))
        usual = good if self.path in self.server.files else status(404)
        with suppress(ConnectionError):
            self.server.faults.get(self.path, usual)(self, self.server.files.get(self.path))

    def log_message(self, *_):
        pass


@contextmanager
def serve_sec():
    """The server has `files` and `faults` by path, the `requests` it saw, and `settings` that point to it."""
    rows = {
        at: {"cik_str": cik, "ticker": ticker, "title": name} for at, (ticker, name, cik) in enumerate(LISTED)
    }
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files = {
            TICKERS: json.dumps(rows).encode(),
            **{facts_path(cik): sample(cik) for cik in (7, 8)},
        }
        server.faults, server.requests, server.closing = {}, [], threading.Event()
        url = f"http://127.0.0.1:{server.server_port}"
        server.settings = {
            "TERMINAL_VALUE_SEC_URL": url,
            "TERMINAL_VALUE_SEC_DATA_URL": url,
            "TERMINAL_VALUE_CONTACT": "",
            "TERMINAL_VALUE_LOOKUP": "",
            "no_proxy": "127.0.0.1",
        }
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
