"""How long `read_model` takes on a model of 2 MB and on one ten times as large: python -m perf.model_reader

Each workbook is a small DCF with one fault, and bulk of one kind. The baseline is openpyxl reading the same
file's formulas and values, with no search. Times include the processes that parse and calculate it.
The smaller model is also read without saved values: as the same cells, and with as many more as make it 2 MB.
"""

import io
import random
import re
import sys
import time
import tracemalloc
import zipfile
from collections.abc import Callable
from functools import partial
from statistics import median
from typing import Any

import openpyxl
import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from engine import read_model
from perf.harness import report

MEGABYTES = (1.98, 19.8)  # The larger stays just under the readers' limit.
TARGET_SECONDS = 3
REPEATS = 3

Bulk = Callable[[Any, int, random.Random], None]


def prices(book: Any, units: int, draw: random.Random) -> None:
    """Long sheets of typed prices, with a column of returns."""
    for number in range(0, units, 50):
        sheet = book.add_worksheet(f"Prices {number}")
        for row in range(1, 1000 * min(50, units - number)):
            sheet.write_row(row, 0, [40_000 + row, *(draw.uniform(10, 90) for _ in range(4))])
            sheet.write_formula(row, 5, f"=E{row + 1}/E{row}-1", None, draw.gauss(0, 0.02))


def schedules(book: Any, units: int, draw: random.Random) -> None:
    """Many sheets that are all formulas, which grow, divide and add up as a forecast does."""
    columns = [xl_col_to_name(at) for at in range(31)]
    for number in range(units):
        sheet = book.add_worksheet(f"Segment {number}")
        for top in range(1, 200, 4):
            sales, growth = draw.uniform(50, 500), draw.uniform(0.01, 0.08)
            sheet.write_row(top - 1, 0, [sales])
            sheet.write_row(top, 0, [growth])
            for at in range(1, 31):
                before, here, sales = columns[at - 1], columns[at], sales * (1 + growth)
                lines = (
                    (f"={before}{top}*(1+$A{top + 1})", sales),
                    (f"={here}{top}*DCF!$B$2", sales * 0.02),
                    (f"={here}{top}-{here}{top + 1}", sales * 0.98),
                    (f"={here}{top + 2}/({here}{top}+{here}{top + 1})", 0.98 / 1.02),
                )
                for row, (formula, value) in enumerate(lines, top - 1):
                    sheet.write_formula(row, at, formula, None, value)


def workbook(bulk: Bulk, units: int) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet, flows = book.add_worksheet("DCF"), (100, 110, 120, 130)
        for row, cells in enumerate([("WACC", 0.1), ("Growth", 0.02), ("Free cash flow", *flows)]):
            sheet.write_row(row, 0, cells)
        value = sum(flow / 1.1**year for year, flow in enumerate(flows, 1)) + 130 * 1.02 / 0.08
        sheet.write_formula("B4", "=NPV(B1,B3:E3)+E3*(1+B2)/(B1-B2)", None, value)
        bulk(book, units, random.Random(1))
    return file.getvalue()


def without_values(data: bytes) -> bytes:
    """As a script would have saved it."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, re.sub(rb"</f><v>[^<]*</v>", b"</f>", old.read(name)))
    return file.getvalue()


def of_size(bulk: Bulk, megabytes: float, saved: Callable[[bytes], bytes] = bytes) -> bytes:
    per_unit = len(saved(workbook(bulk, 10))) / 10 / 2**20
    return saved(workbook(bulk, int(megabytes / per_unit * 0.97)))


def read(data: bytes) -> None:
    found = [fault.code for fault in read_model(io.BytesIO(data)).faults]
    if found != ["tv_undiscounted"]:
        sys.exit(f"The model was read wrongly: {found}")


def by_openpyxl(data: bytes) -> None:
    for values in (False, True):
        for sheet in openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=values):
            for _ in sheet.iter_rows(values_only=True):
                pass


def seconds(work: Callable[[], None]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def report_time(name: str, data: bytes) -> float:
    taken = median(seconds(partial(read, data)) for _ in range(REPEATS))
    size = f"{len(data) / 2**20:.1f} MB"
    report(f"{name}, {size}", f"{taken:.2f} s", f"{TARGET_SECONDS} s", taken / TARGET_SECONDS, most=1)
    return taken


def main() -> None:
    for bulk in (prices, schedules):
        small, large = (of_size(bulk, size) for size in MEGABYTES)
        quick = report_time(bulk.__name__, small)
        for unsaved in (without_values(small), of_size(bulk, MEGABYTES[0], without_values)):
            report_time(f"{bulk.__name__}, calculated here", unsaved)
        slow, baseline = seconds(partial(read, large)), seconds(partial(by_openpyxl, small))
        sizes = [f"{len(data) / 2**20:.1f} MB" for data in (small, large)]
        name = f"{bulk.__name__}, {sizes[0]}"
        report(f"{name}, against openpyxl", f"{quick:.2f} s", f"{baseline:.2f} s", quick / baseline, most=1)
        report(
            f"{bulk.__name__}, {sizes[1]} against {sizes[0]}",
            f"{slow:.2f} s",
            f"{quick:.2f} s",
            slow / quick,
            most=12,
        )
        tracemalloc.start()
        read(large)
        print(
            f"{bulk.__name__}, {sizes[1]}: {tracemalloc.get_traced_memory()[1] / 2**20:.0f} MB outside "
            "the parser"
        )
        tracemalloc.stop()


if __name__ == "__main__":
    main()
