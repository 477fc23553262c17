"""A server on loopback and a browser to drive it. The browser tests use these too."""

import os
import shutil
import socket
import subprocess
import sys
import time
import urllib.request
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from playwright.sync_api import Browser, Playwright

ROOT = Path(__file__).parents[1]
PAGES = ("", "gordon", "two_stage", "implied_growth", "sector_benchmarks")


class Server(NamedTuple):
    url: str
    port: int
    process: "subprocess.Popen[bytes]"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


@contextmanager
def serve(
    script: str = "app.py",
    *,
    port: int | None = None,
    base_path: str = "",
    settings: Mapping[str, str] | None = None,
    command: Sequence[str] = (),
    folder: Path = ROOT,
) -> Iterator[Server]:
    """Run from the project's root, so that every script gets the same Streamlit configuration."""
    port = port or free_port()
    flags = {"port": port, "address": "127.0.0.1", "headless": "true", "baseUrlPath": base_path}
    process = subprocess.Popen(
        [
            *(command or (sys.executable, "-m", "streamlit", "run", script)),
            *(f"--server.{name}={value}" for name, value in flags.items()),
        ],
        cwd=folder,
        env={**os.environ, "STREAMLIT_LOGGER_LEVEL": "warning", **(settings or {})},
        stdout=subprocess.DEVNULL,
    )
    url = f"http://127.0.0.1:{port}/{base_path}".rstrip("/")
    try:
        wait_until_up(url, process)
        yield Server(url, port, process)
    finally:
        process.kill()
        process.wait()


def find_nginx() -> str | None:
    return shutil.which("nginx") or shutil.which("/usr/sbin/nginx")


@contextmanager
def behind_nginx(
    folder: Path, *, settings: Mapping[str, str] | None = None, in_server_block: str = ""
) -> Iterator[tuple[str, list[Server]]]:
    """The documented configuration with only its ports changed: its address, and the two replicas."""
    with ExitStack() as stack:
        shared = {"STREAMLIT_SERVER_COOKIE_SECRET": "the same for both", **(settings or {})}
        replicas = [stack.enter_context(serve(base_path="terminal-value", settings=shared)) for _ in range(2)]
        port, site = free_port(), (ROOT / "docs" / "nginx.conf").read_text()
        for old, new in zip((8080, 8501, 8502), (port, *(each.port for each in replicas)), strict=True):
            site = site.replace(f":{old};", f":{new};")
        site = site.replace("server {", "server {" + in_server_block)
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        temporary = "".join(f"{kind}_temp_path {kind};" for kind in kinds)
        log = "log_format replica $upstream_addr; access_log replicas.log replica;"
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events { worker_connections 1000; } "
            f"http {{ {temporary} {log} {site} }}"
        )
        command = [find_nginx() or "nginx", "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"]
        process = stack.enter_context(subprocess.Popen(command))
        stack.callback(process.kill)
        wait_until_up(url := f"http://127.0.0.1:{port}/terminal-value", process)
        yield url, replicas


def wait_until_up(url: str, process: "subprocess.Popen[bytes]") -> None:
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + 180
    while process.poll() is None and time.monotonic() < deadline:
        try:
            direct.open(f"{url}/_stcore/health", timeout=2).close()
            return
        except OSError:
            time.sleep(0.02)
    raise RuntimeError(f"The server at {url} did not start.")


def find_chromium(playwright: Playwright) -> str | None:
    on_path = (shutil.which(name) for name in ("chromium", "chromium-browser", "google-chrome"))
    candidates = (os.environ.get("CHROMIUM"), *on_path, playwright.chromium.executable_path)
    return next((path for path in candidates if path and Path(path).exists()), None)


def launch(playwright: Playwright) -> Browser:
    # The rule keeps the browser's own background requests from leaving the machine.
    loopback_only = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(executable_path=find_chromium(playwright), args=[loopback_only])


def report(work: str, ours: str, other: str, ratio: float, *, least: float = 0, most: float = 0) -> None:
    met = ratio >= least if least else ratio <= most
    target = f"at least {least:g}" if least else f"at most {most:g}"
    print(
        f"{work:44} {ours:>11} against {other:>11}  "
        f"ratio {ratio:7.2f}  {target}: {'met' if met else 'MISSED'}",
        flush=True,
    )
