"""How long a 4 MB company facts file takes to read and value: python -m perf.filings [FILE ...]

With no file, the sample is padded to 4 MB with a large company's number of tags and repeated facts. The
target is half a second, and the ratio to `json.loads` alone is what carries over to another machine.
"""

import gzip
import io
import json
import sys
import time
from collections.abc import Callable
from importlib.resources import files
from pathlib import Path
from statistics import median
from typing import Any

from engine.readers.filings.company import read_filings
from engine.readers.filings.facts import unpacked

SIZE, TARGET_SECONDS, REPEATS = 4_000_000, 0.5, 7


def quarters_after(row: dict[str, Any]) -> list[dict[str, Any]]:
    """A first quarter's report, so that the last twelve months have to be worked out."""
    report = row | {"form": "10-Q", "filed": "2026-11-02", "accn": "0000000000-26-000002"}
    if "start" not in row:
        return [report, report | {"end": "2026-09-30"}]
    return [report | {"start": f"{year}-07-01", "end": f"{year}-09-30"} for year in (2025, 2026)]


def padded_sample(size: int = SIZE) -> bytes:
    document = json.loads((files("engine.readers") / "samples" / "filings.json").read_bytes())
    tags = document["facts"]["us-gaap"]
    for tag in tags.values():
        for rows in tag["units"].values():
            rows += quarters_after(max(rows, key=lambda row: row["end"]))
            rows *= 300 // len(rows)
    filler = tags["Revenues"]
    fillers = (size - len(json.dumps(document))) // len(json.dumps(filler)) + 1
    tags |= {f"Other{number}": filler for number in range(fillers)}
    return json.dumps(document).encode()


def seconds(work: Callable[[], object]) -> float:
    times = []
    for _ in range(REPEATS):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return median(times)


def measure(name: str, data: bytes) -> None:
    packed = gzip.compress(data)
    ours, parsing = (
        seconds(lambda: read_filings(io.BytesIO(packed)).assumptions),
        seconds(lambda: json.loads(data)),
    )
    print(
        f"{name:24} {len(data) / 1e6:4.1f} MB  {ours:.3f} s of CPU, {ours / parsing:.1f} times json.loads  "
        f"at most {TARGET_SECONDS} s: {'met' if ours <= TARGET_SECONDS else 'MISSED'}"
    )


def main() -> None:
    for path in map(Path, sys.argv[1:]):
        measure(path.name, unpacked(path.read_bytes()))
    if not sys.argv[1:]:
        measure("padded sample", padded_sample())


if __name__ == "__main__":
    main()
