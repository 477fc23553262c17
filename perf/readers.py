"""How the readers' time and memory grow from 10,000 to 100,000 rows: python -m perf.readers

Linear growth gives ratios near 10. Memory is the peak that Python allocates in this process, so it leaves
out the process that parses a workbook; the time includes it.
"""

import io
import time
import tracemalloc
from collections.abc import Callable, Iterator
from datetime import date, timedelta
from functools import partial
from statistics import median
from typing import Any

import xlsxwriter

from engine.readers.dividends.read import read_dividends
from engine.readers.forecast.read import read_forecast
from engine.readers.watchlist.read import read_watchlist

SIZES = (10_000, 100_000)
REPEATS = 5

Table = Iterator[list[Any]]
Reader = Callable[[io.BytesIO], object]


def watchlist(rows: int) -> Table:
    yield ["Ticker", "Name", "Price", "Dividend yield", "Beta"]
    for row in range(rows):
        yield [f"T{row}", f"Company {row}", 20 + row % 9000 / 100, f"{1 + row % 400 / 100:.2f}%", 0.75]


def price_history(rows: int) -> Table:
    yield ["Date", "Close", "Dividends"]
    for row in range(rows):
        day = date(1850, 1, 1) + timedelta(row)
        yield [day.isoformat(), 50 + row % 900 / 100, 0.5 if day.day == 15 and day.month % 3 == 0 else 0]


def statement(rows: int) -> Table:
    """A broker's file of many companies, with a row of tax after each dividend."""
    yield ["Date", "Action", "Symbol", "Quantity", "Amount"]
    for row in range(rows):
        company, quarter = divmod(row // 2, 40)
        day = date(2015 + quarter // 4, 3 * (quarter % 4) + 2, 14).isoformat()
        yield [day, "Foreign tax" if row % 2 else "Dividend", f"T{company}", 200, -9.5 if row % 2 else 64.5]


def model(rows: int) -> Table:
    yield ["", 2027, 2028, 2029, 2030, 2031]
    for row in range(rows):
        yield [f"Item {row}" if row else "FCF", *(row + year + 0.5 for year in range(5))]


def as_csv(table: Table) -> bytes:
    return "\n".join(",".join(map(str, row)) for row in table).encode()


def as_xlsx(table: Table) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(table):
            sheet.write_row(index, 0, row)
    return file.getvalue()


def seconds(reader: Reader, data: bytes) -> float:
    start = time.perf_counter()
    reader(io.BytesIO(data))
    return time.perf_counter() - start


def megabytes(reader: Reader, data: bytes) -> float:
    tracemalloc.start()
    reader(io.BytesIO(data))
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 2**20


def main() -> None:
    cases: list[tuple[str, Reader, Callable[[int], Table], Callable[[Table], bytes]]] = [
        ("watchlist, CSV", read_watchlist, watchlist, as_csv),
        ("watchlist, XLSX", read_watchlist, watchlist, as_xlsx),
        ("dividends, CSV", read_dividends, price_history, as_csv),
        ("statement, CSV", partial(read_dividends, ticker="T7"), statement, as_csv),
        ("forecast, CSV", read_forecast, model, as_csv),
    ]
    print(f"{SIZES[0]:,} -> {SIZES[1]:,} rows")
    for name, reader, table, save in cases:
        files = [save(table(rows)) for rows in SIZES]
        fast, slow = (median(seconds(reader, data) for _ in range(REPEATS)) for data in files)
        small, large = (megabytes(reader, data) for data in files)
        print(
            f"{name:16} time {fast:.2f} -> {slow:.2f} s (×{slow / fast:.1f})   "
            f"memory {small:.0f} -> {large:.0f} MB (×{large / small:.1f})"
        )


if __name__ == "__main__":
    main()
