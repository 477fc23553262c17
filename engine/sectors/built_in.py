"""The sector table that ships with the package, as plain rows: a first screen should not wait for pandas."""

import csv
from pathlib import Path
from typing import Any

BUILT_IN = Path(__file__).with_name("sector_benchmarks.csv")
_TEXT_COLUMNS = ("region", "sector", "edition")


def built_in_rows() -> list[dict[str, Any]]:
    with BUILT_IN.open(encoding="utf-8", newline="") as file:
        return [{name: _cell(name, text) for name, text in row.items()} for row in csv.DictReader(file)]


def _cell(name: str, text: str) -> Any:
    if name in _TEXT_COLUMNS:
        return text
    return int(text) if text.isdigit() else float(text or "nan")
