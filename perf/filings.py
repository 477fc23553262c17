"""How long a 4 MB company facts file takes to read: python -m perf.filings [FILE ...]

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

from engine.readers.filings.company import read_filings
from engine.readers.filings.facts import unpacked

SIZE, TARGET_SECONDS, REPEATS = 4_000_000, 0.5, 7


def padded_sample() -> bytes:
    document = json.loads((files("engine.readers") / "samples" / "filings.json").read_bytes())
    tags = document["facts"]["us-gaap"]
    for tag in tags.values():
        for rows in tag["units"].values():
            rows *= 300 // len(rows)
    filler = tags["Revenues"]
    fillers = (SIZE - len(json.dumps(document))) // len(json.dumps(filler)) + 1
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
    ours, parsing = seconds(lambda: read_filings(io.BytesIO(packed))), seconds(lambda: json.loads(data))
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
