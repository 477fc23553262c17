"""The bound on parser processes, tried with small scripts in place of a parser."""

import io
import subprocess
import sys
import threading
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pytest

from engine.errors import InputError
from engine.sources import workbook_pool
from engine.sources.workbook_pool import MEGABYTE, MEMORY, SLOTS
from engine.sources.workbooks import run_isolated

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux enforces the memory limit.")


@pytest.fixture
def run(tmp_path):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as members:
        members.writestr("sheet", "cells")

    def run(expression, *args):
        script = tmp_path / "parser.py"
        script.write_text(f"import os, pickle, sys\npickle.dump({expression}, sys.stdout.buffer)")
        return run_isolated(script, archive.getvalue(), *args)

    return run


def test_a_script_gets_the_workbook_and_its_arguments(run):
    assert run("(sys.stdin.buffer.read(2), sys.argv[1:])", 7, "B3") == (b"PK", ["7", "B3"])


@linux_only
def test_a_parser_that_outgrows_its_share_gets_all_the_memory(run):
    assert run(f"len(bytes({MEMORY // SLOTS}))") == MEMORY // SLOTS
    with pytest.raises(InputError, match=f"{MEMORY // MEGABYTE} MB of memory"):
        run(f"len(bytes({MEMORY}))")


@linux_only
def test_a_killed_parser_is_not_a_damaged_file(run):
    with pytest.raises(InputError, match="server stopped reading"):
        run("os.kill(os.getpid(), 9)")
    with pytest.raises(InputError, match="damaged"):
        run("1 / 0")


def test_parsers_together_stay_within_the_memory(monkeypatch, tmp_path):
    running, peaks, lock = [], [], threading.Lock()
    real = subprocess.run

    def counted(command, **options):
        memory = int(command[3])
        with lock:
            running.append(memory)
            peaks.append((len(running), sum(running)))
        try:
            return real(command, **options)
        finally:
            with lock:
                running.remove(memory)

    monkeypatch.setattr(subprocess, "run", counted)
    script = tmp_path / "parser.py"
    script.write_text("print(end='done')")
    with ThreadPoolExecutor(9) as pool:
        outputs = pool.map(lambda at: workbook_pool.run_parser(script, b"", [], large=at % 3 == 0), range(9))
        assert list(outputs) == [b"done"] * 9
    assert max(count for count, _ in peaks) <= SLOTS
    assert max(memory for _, memory in peaks) == MEMORY


def test_a_visitor_who_waits_too_long_is_told_so(run, monkeypatch):
    with monkeypatch.context() as patch, workbook_pool._holding(SLOTS):
        patch.setattr(workbook_pool, "MAX_SECONDS", 0.01)
        with pytest.raises(InputError, match="busy"):
            run("1")
    assert run("1") == 1
