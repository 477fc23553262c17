import subprocess
import sys
from pathlib import Path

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
