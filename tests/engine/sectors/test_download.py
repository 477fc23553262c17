"""Downloads from a loopback server. No test reaches the publisher."""

import gzip
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from engine.errors import InputError
from engine.sectors import download
from engine.sectors.download import download_industries, industries_folder
from engine.sectors.industries import load_industries
from engine.sources import http

pytestmark = pytest.mark.usefixtures("quick_parser")

SUFFIXES = ["", "Global", "Europe", "Japan", "emerg", "China", "India", "Rest"]
OK = b"HTTP/1.0 200 OK\r\n"


class Publisher(BaseHTTPRequestHandler):
    def do_GET(self):
        name = self.path.removeprefix("/datasets/")
        fault = self.server.faults.get(name, good)
        with suppress(ConnectionError):
            fault(self, self.server.files[name])

    def log_message(self, *_):
        pass


def good(handler, data):
    handler.wfile.write(OK + b"Content-Length: %d\r\n\r\n" % len(data) + data)


def missing(handler, _):
    handler.send_error(404)


def truncated(handler, data):
    handler.wfile.write(OK + b"Content-Length: %d\r\n\r\n" % len(data) + data[:1000])


def truncated_without_length(handler, data):
    handler.wfile.write(OK + b"\r\n" + data[:1000])


def too_large(handler, data):
    handler.wfile.write(OK + b"\r\n" + data + bytes(3 * 2**20))


def web_page(handler, _):
    good(handler, b"<!doctype html><title>Sign in</title>")


def other_table(handler, _):
    good(handler, handler.server.files["roe.xls"])


def moved(handler, _):
    """With a body that never ends, which must not be waited for."""
    handler.wfile.write(b"HTTP/1.0 302 Found\r\nLocation: /datasets/elsewhere.xls\r\n\r\n")
    handler.server.closing.wait()


def compressed(handler, data):
    handler.wfile.write(OK + b"Content-Encoding: gzip\r\n\r\n" + gzip.compress(data))


def hangs_up(*_):
    pass


def silent(handler, _):
    handler.server.closing.wait()


def dripping_headers(handler, _):
    handler.wfile.write(OK)
    while not handler.server.closing.wait(0.02):
        handler.wfile.write(b"x")


def dripping_body(handler, _):
    handler.wfile.write(OK + b"\r\n")
    while not handler.server.closing.wait(0.02):
        handler.wfile.write(b"x")


@pytest.fixture(scope="module")
def edition(look_alikes):
    return {name: data for suffix in SUFFIXES for name, data in look_alikes(suffix=suffix).items()}


@pytest.fixture(autouse=True)
def server(edition, monkeypatch, tmp_path):
    with ThreadingHTTPServer(("127.0.0.1", 0), Publisher) as server:
        server.files, server.faults, server.closing = dict(edition), {}, threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        monkeypatch.setenv("TERMINAL_VALUE_DATA_URL", f"http://127.0.0.1:{server.server_port}/datasets/")
        monkeypatch.setenv("TERMINAL_VALUE_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("TERMINAL_VALUE_INDUSTRIES", raising=False)
        yield server
        server.closing.set()
        server.shutdown()


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_good_download_reports_progress_and_loads(edition):
    assert industries_folder() is None
    steps = []
    folder = download_industries(lambda *step: steps.append(step))
    assert [step[:2] for step in steps] == [(done, 64) for done in range(1, 65)]
    assert {step[2] for step in steps} == set(edition)
    assert industries_folder() == folder
    assert contents(folder) == edition
    frame = load_industries(folder)
    assert (len(frame), frame.attrs["notes"]) == (8, [])


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        (missing, "status 404"),
        (truncated, "before the whole file"),
        (truncated_without_length, "damaged"),
        (too_large, "limit of 2 MB"),
        (web_page, "not a workbook"),
        (other_table, "expected table"),
        (hangs_up, "connection failed"),
    ],
)
def test_a_failure_says_why_and_keeps_the_previous_download(server, edition, look_alikes, fault, cause):
    previous = download_industries()
    server.files |= look_alikes({"Shoe": {}}, only=["wacc"])
    server.faults["betas.xls"] = fault
    with pytest.raises(InputError, match=rf"betas\.xls.*{cause}"):
        download_industries()
    assert industries_folder() == previous
    assert contents(previous) == edition


@pytest.mark.parametrize(
    ("fault", "module", "limit"),
    [
        (silent, http, "SILENCE_SECONDS"),
        (dripping_headers, download, "DEADLINE_SECONDS"),
        (dripping_body, download, "DEADLINE_SECONDS"),
    ],
)
def test_a_slow_server_times_out(server, monkeypatch, fault, module, limit):
    monkeypatch.setattr(module, limit, 0.2)
    server.faults["wacc.xls"] = fault
    with pytest.raises(InputError, match="timed out"):
        download_industries()
    assert industries_folder() is None


def test_a_redirect_is_followed_and_a_compressed_reply_unpacked(server, edition):
    server.files["elsewhere.xls"] = server.files["wacc.xls"]
    server.faults |= {"wacc.xls": moved, "roe.xls": compressed}
    assert contents(download_industries()) == edition


def test_two_visitors_at_once_get_one_whole_folder(edition):
    with ThreadPoolExecutor(2) as pool:
        first, second = pool.map(download_industries, [None, None])
    assert first == second
    assert contents(first) == edition


def test_a_visitor_who_leaves_does_not_block_the_next():
    def leave(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        download_industries(leave)
    assert industries_folder() is None
    assert download_industries().is_dir()


def test_downloading_again_repairs_the_cache(edition):
    (download_industries() / "roe.xls").unlink()
    assert contents(download_industries()) == edition


def test_only_the_last_two_downloads_are_kept(server, look_alikes, tmp_path):
    stranger = tmp_path / "cache" / "industries-mine"
    stranger.mkdir(parents=True)
    os.utime(stranger, (0, 0))
    folders = []
    for industry in ["Shoe", "Power", "Tobacco"]:
        server.files |= look_alikes({industry: {}}, only=["wacc"])
        folders.append(download_industries())
        os.utime(folders[-1], (0, 0))
    assert [folder.exists() for folder in [*folders, stranger]] == [False, True, True, True]


def test_a_cache_that_cannot_be_written_names_the_setting(tmp_path):
    (tmp_path / "cache").write_text("a file in the way")
    with pytest.raises(InputError, match="TERMINAL_VALUE_CACHE"):
        download_industries()


def test_the_address_must_be_a_web_address(monkeypatch, tmp_path):
    monkeypatch.setenv("TERMINAL_VALUE_DATA_URL", tmp_path.as_uri())
    with pytest.raises(InputError, match="not a web address"):
        download_industries()


def test_the_hosts_folder_comes_before_the_cache(monkeypatch, tmp_path):
    download_industries()
    monkeypatch.setenv("TERMINAL_VALUE_INDUSTRIES", str(tmp_path))
    assert industries_folder() == tmp_path
