import shutil
import subprocess
import sys
from contextlib import ExitStack

import pandas as pd
import pytest
from playwright.sync_api import expect

from perf.harness import ROOT, free_port, serve, wait_until_up


def test_an_open_tab_survives_a_restart(visit):
    with serve() as first:
        tab = visit(f"{first.url}/gordon?r=12&g=2.5&d0=5")
        tab.type("Discount rate r", "10.5")
        expect(tab.figure("Value per share")).to_have_text("$64.06")
        tab.settle()
    expect(tab.field("Growth g")).to_be_disabled()
    with serve(port=first.port):
        expect(tab.field("Growth g")).to_be_enabled()
        tab.settle()
        expect(tab.figure("Value per share")).to_have_text("$64.06")
        tab.type("Growth g", "0.5")
        expect(tab.figure("Value per share")).to_have_text("$50.25")  # 5.025 / 0.10


def test_the_installed_command_serves_the_themed_dashboard_from_any_folder(visit, tmp_path):
    site = tmp_path / "site"
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", site, ROOT], check=True
    )
    [command] = site.glob("*/terminal-value*")
    with serve(command=[str(command)], folder=tmp_path, settings={"PYTHONPATH": str(site)}) as installed:
        tab = visit(f"{installed.url}/sector_benchmarks")
        expect(tab.figure("Gordon value")).to_have_text("$60.00")
        expect(tab.page.locator("html")).to_have_css("font-size", "15px")
        tab.click("Gordon growth", "link")
        tab.click("Dividend history", "tab")
        assert tab.download("Sample file", menu=None).read_text().startswith("Date,")


@pytest.fixture
def behind_nginx(missing_tool, tmp_path):
    """The documented configuration, with only its ports changed."""
    if not (nginx := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        missing_tool("nginx is missing: install it, for example with `apt-get install nginx-light`")
    with ExitStack() as stack:
        secret = {"STREAMLIT_SERVER_COOKIE_SECRET": "the same for both"}
        replicas = [stack.enter_context(serve(base_path="terminal-value", settings=secret)) for _ in range(2)]
        port, site = free_port(), (ROOT / "docs" / "nginx.conf").read_text()
        for old, new in zip((8080, 8501, 8502), (port, *(each.port for each in replicas)), strict=True):
            site = site.replace(f":{old};", f":{new};")
        temporary = "".join(
            f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        log = "log_format replica $upstream_addr; access_log replicas.log replica;"
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid nginx.pid; events {{}} http {{ {temporary} {log} {site} }}"
        )
        process = stack.enter_context(
            subprocess.Popen([nginx, "-p", tmp_path, "-c", "nginx.conf", "-e", "stderr"])
        )
        stack.callback(process.kill)
        wait_until_up(url := f"http://127.0.0.1:{port}/terminal-value", process)
        yield url


def test_links_uploads_and_downloads_work_on_both_replicas_under_a_sub_path(visit, behind_nginx, tmp_path):
    log, served_by = tmp_path / "replicas.log", set()
    for _ in range(16):
        seen = len(log.read_text().split())
        tab = visit(f"{behind_nginx}/implied_growth?r=12&g=2.5&d0=5&price=50")
        expect(tab.figure("Implied growth")).to_have_text("1.82%")
        [replica] = set(log.read_text().split()[seen + 1 :])
        if replica not in served_by:
            served_by.add(replica)
            tab.click("Watchlist", "tab")
            tab.upload(ROOT / "engine" / "readers" / "samples" / "watchlist.csv")
            table = pd.read_csv(tab.download("Watchlist (CSV)", "Download table"))
            assert table.loc[0, "Gordon value"] == pytest.approx(1.64 * 1.035 / 0.035)
            assert table.loc[0, "link"].startswith(f"{behind_nginx}/implied_growth?v=1&r=12")
            tab.click("Gordon growth", "link")
            expect(tab.figure("Value per share")).to_have_text("$53.95")
        tab.page.close()
        if len(served_by) == 2:
            break
    assert len(served_by) == 2
