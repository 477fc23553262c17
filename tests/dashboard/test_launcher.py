import json
import subprocess
import sys
from pathlib import Path

import openpyxl
import pytest

from engine import Assumptions
from engine.inputs.saved_file import to_json

ROOT = Path(__file__).parents[2]


def python(*arguments):
    return subprocess.run([sys.executable, *map(str, arguments)], cwd=ROOT, capture_output=True, text=True)


def test_the_documented_command_rebuilds_the_committed_summary(real_data, tmp_path):
    rebuilt = tmp_path / "sectors.csv"
    python("-m", "dashboard.launcher", "summarise-industries", real_data / "damodaran" / "2026-01", rebuilt)
    assert rebuilt.read_text() == (ROOT / "engine" / "sectors" / "sector_benchmarks.csv").read_text()


def test_a_failed_command_says_why_without_a_traceback(tmp_path):
    result = python("-m", "dashboard.launcher", "summarise-industries", tmp_path, tmp_path / "out.csv")
    assert result.returncode == 1
    assert "workbook" in result.stderr
    assert "Traceback" not in result.stderr


def test_the_engine_needs_no_user_interface_and_loads_heavy_libraries_late():
    loaded = "print(sorted({'streamlit', 'altair', 'pandas', 'scipy'} & set(sys.modules)))"
    result = python("-c", f"import sys, engine; {loaded}; from engine import *; {loaded}")
    assert result.stdout.splitlines() == ["[]", "['pandas']"]


def test_the_download_command_fills_the_cache(publish, real_data, tmp_path):
    publish(real_data / "damodaran" / "2026-01")
    assert python("-m", "dashboard.launcher", "download-industries").returncode == 0
    assert len(list((tmp_path / "cache").rglob("*.xls"))) == 64


def value(*arguments):
    return python("-m", "dashboard.launcher", "value", *arguments)


def test_the_value_of_a_link_is_printed_with_its_findings():
    printed = value("https://example.org/gordon?r=6&g=5.5&d0=2&price=500").stdout
    assert all(words in printed for words in ("$422.00", "-15.6%", "5.58%", "Warning: Growth of 5.5%"))


def test_a_saved_file_gives_json_and_a_workbook(tmp_path):
    saved, book = tmp_path / "saved.json", tmp_path / "out.xlsx"
    saved.write_bytes(to_json(Assumptions.from_query("basis=firm&r=9&g=5&d1=4&debt=20&shares=10&price=6")))
    found = json.loads(value(saved, "--json", "--excel", book).stdout)
    assert [found[name] for name in ("value", "per_share", "implied_growth")] == pytest.approx([100, 8, 0.04])
    assert found["findings"][0]["code"] == "growth_above_economy"
    assert "Summary" in openpyxl.load_workbook(book).sheetnames


def test_a_summary_is_written(tmp_path):
    assert value("r=8&g=3&d1=2", "--summary", page := tmp_path / "summary.html").returncode == 0
    assert "40.00" in page.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["absent.json"], "neither a saved file nor a link"),
        (["r=3&g=5"], "must be below the discount rate"),
        (["r=abc"], "r=abc"),
        (["r=8", "--excel", "absent/out.xlsx"], "cannot be written"),
    ],
)
def test_a_valuation_that_fails_says_why(arguments, words):
    result = value(*arguments)
    assert (result.returncode, result.stdout) == (1, "")
    assert words in result.stderr
    assert "Traceback" not in result.stderr
