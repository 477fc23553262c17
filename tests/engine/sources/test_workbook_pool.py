"""The bound on parser processes, tried with small scripts in place of a parser."""

import contextlib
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
from engine.sources.workbooks import room_to_read, run_isolated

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


@pytest.fixture
def another_visitor(monkeypatch):
    """While the block lasts, another thread is reading this file. Nobody waits long."""
    monkeypatch.setattr(workbook_pool, "MAX_SECONDS", 0.01)

    @contextlib.contextmanager
    def reading(data):
        with ThreadPoolExecutor(1) as thread, contextlib.ExitStack() as room:
            thread.submit(room.enter_context, room_to_read(data)).result()
            try:
                yield
            finally:
                thread.submit(room.close).result()

    return reading


def has_room(data):
    try:
        with room_to_read(data):
            return True
    except InputError as error:
        assert "busy" in str(error)
        return False


SMALL, MIDDLING, LARGE = b"1,2\n", bytes(MEGABYTE), bytes(5 * MEGABYTE)


def test_a_large_file_is_read_alone_but_a_small_one_never_waits(another_visitor, run):
    with another_visitor(LARGE):
        assert [has_room(data) for data in (SMALL, MIDDLING, LARGE)] == [True, False, False]
        with pytest.raises(InputError, match="busy"):
            run("1")
    with another_visitor(MIDDLING):
        assert [has_room(data) for data in (SMALL, LARGE, MIDDLING)] == [True, False, True]
    assert has_room(LARGE)


@linux_only
def test_the_memory_that_a_parser_needed_is_kept_for_its_cells(run, monkeypatch):
    with ThreadPoolExecutor(1) as other:
        with room_to_read(MIDDLING):
            run(f"len(bytes({MEMORY // SLOTS}))")
            monkeypatch.setattr(workbook_pool, "MAX_SECONDS", 0.01)
            assert not other.submit(has_room, MIDDLING).result()
        assert other.submit(has_room, LARGE).result()
