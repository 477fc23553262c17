import subprocess
import sys

import pandas as pd
import pytest
from playwright.sync_api import expect

from perf import harness
from perf.harness import ROOT, serve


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
        tab.settle()
    expect(tab.field("Growth g")).to_be_disabled()
    with serve(port=first.port):
        expect(tab.field("Growth g")).to_be_enabled()
        tab.settle()
        tab.page.get_by_role("slider").first.press("ArrowRight")
        expect(tab.field("Discount rate r")).to_have_value("10.6")
        expect(tab.page.locator(".tv-figure")).to_have_count(0)
        expect(tab.figure("Value per share")).to_have_text("$49.75")  # 5.025 / 0.101


def test_the_installed_command_serves_the_themed_dashboard_from_any_folder(visit, tmp_path):
    site = tmp_path / "site"
    offline = ["--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run(
        [sys.executable, "-m", "pip", "install", "-q", *offline, "--target", site, ROOT], check=True
    )
    [command] = site.glob("*/terminal-value*")
    with serve(command=[str(command)], folder=tmp_path, settings={"PYTHONPATH": str(site)}) as installed:
        tab = visit(f"{installed.url}/sector_benchmarks")
        expect(tab.figure("Value per share")).to_have_text("$60.00")
        expect(tab.page.locator("html")).to_have_css("font-size", "15px")
        tab.click("Gordon growth", "link")
        expect(tab.page.get_by_role("slider").first).to_have_attribute("aria-valuetext", "8.0%: $60.00")
        tab.click("Load a company", "link")
        tab.click("DCF model")
        tab.shows("Your workbook says")


@pytest.fixture
def behind_nginx(missing_tool, tmp_path):
    if not harness.find_nginx():
        missing_tool("nginx is missing: install it, for example with `apt-get install nginx-light`")
    hsts = "add_header Strict-Transport-Security max-age=1;"
    with harness.behind_nginx(tmp_path, in_server_block=hsts) as (url, _):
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
            tab.click("Load a company", "link")
            tab.upload(ROOT / "engine" / "readers" / "samples" / "watchlist.csv")
            table = pd.read_csv(tab.download("Watchlist (CSV)", "Download table"))
            assert table.loc[0, "Gordon value"] == pytest.approx(1.64 * 1.035 / 0.035)
            assert table.loc[0, "link"].startswith(f"{behind_nginx}/load?v=1&r=12")
            tab.click("Gordon growth", "link")
            expect(tab.figure("Value per share")).to_have_text("$53.95")
        tab.page.close()
        if len(served_by) == 2:
            break
    assert len(served_by) == 2
    assert visit(f"{behind_nginx}/").page.reload().headers["strict-transport-security"] == "max-age=1"
