import os
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests get outside programs through `missing_tool`, and third-party files through `real_data`."""
    for item in items:
        if {"missing_tool", "real_data"} & set(getattr(item, "fixturenames", ())):
            item.add_marker(pytest.mark.slow)


@pytest.fixture(autouse=True, scope="session")
def loopback_only():
    """Whatever a test forgets, neither the SEC nor the industries' publisher is reached."""
    with pytest.MonkeyPatch.context() as patch:
        for service in ("SEC", "DATA"):
            patch.setenv(f"TERMINAL_VALUE_{service}_URL", "http://127.0.0.1:9")
        yield


@pytest.fixture(scope="session")
def real_data():
    """The folder of third-party files, which is never committed."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party files are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def missing_tool():
    """Skip for want of a program, saying how to get it. CI installs them all, so there it fails."""

    def report(how_to_get_it):
        (pytest.fail if os.environ.get("REQUIRE_TEST_TOOLS") else pytest.skip)(how_to_get_it)

    return report


@pytest.fixture
def publish(monkeypatch, tmp_path):
    """Serve a folder on loopback in place of the industry workbooks' publisher."""
    servers = []

    def serve(folder):
        servers.append(
            ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=folder))
        )
        threading.Thread(target=servers[-1].serve_forever, daemon=True).start()
        monkeypatch.setenv("TERMINAL_VALUE_DATA_URL", f"http://127.0.0.1:{servers[-1].server_port}")
        monkeypatch.setenv("TERMINAL_VALUE_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")

    yield serve
    for server in servers:
        server.shutdown()
        server.server_close()
