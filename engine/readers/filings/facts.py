"""The company facts file: its facts by tag, and the one to believe for a period."""

import gzip
import io
import json
import re
import zlib
from collections.abc import Iterable, Iterator
from datetime import date
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.inputs.fields import MAX_AMOUNT, clean_text

MAX_BYTES = 50 * 2**20
_TAXONOMIES = ("us-gaap", "ifrs-full", "dei")
_FOREIGN_FORMS = ("20-F", "40-F")
_ANNUAL_FORMS = ("10-K", *_FOREIGN_FORMS)
# Proxies, prospectuses and recast statements repeat figures on other bases.
_REPORT = re.compile(r"(10-K|10-Q|20-F|40-F|6-K)(405|T)?(/A)?")
_ACCESSION = re.compile(r"\d{10}-\d\d-\d{6}", re.ASCII)
_CURE = "Save the company's facts from the SEC again, or look the company up."


class Period(NamedTuple):
    start: date | None  # None for a balance or a count on one day.
    end: date

    @property
    def days(self) -> int:
        return (self.end - self.start).days if self.start else 0

    @property
    def is_year(self) -> bool:
        return 350 <= self.days <= 380

    def __str__(self) -> str:
        return f"{self.start} to {self.end}" if self.start else f"at {self.end}"


class Fact(NamedTuple):
    """One number in one filing."""

    taxonomy: str
    tag: str
    period: Period
    value: float
    form: str
    filed: date
    accession: str
    cik: int
    fiscal_year: int | None  # Of the filing, not of the period.

    @property
    def is_annual(self) -> bool:
        return self.form.startswith(_ANNUAL_FORMS)

    @property
    def is_foreign(self) -> bool:
        return self.form.startswith(_FOREIGN_FORMS)

    @property
    def report(self) -> str:
        return f"{self.form} of {self.filed}"

    @property
    def url(self) -> str:
        """Empty for the sample, whose CIK is 0."""
        folder = f"{self.cik}/{self.accession.replace('-', '')}"
        return f"https://www.sec.gov/Archives/edgar/data/{folder}/" if self.cik else ""


class Facts:
    """Tags are parsed when first asked for, since a reading needs about one in ten."""

    def __init__(self, data: bytes) -> None:
        document = parse(data)
        if not isinstance(document, dict) or not isinstance(document.get("facts"), dict):
            raise InputError(f"The file is JSON, but not the SEC's company facts. {_CURE}")
        if not re.fullmatch(r"\d{1,10}", str(document.get("cik")), re.ASCII):
            raise InputError(f"The file does not say which company it is about: it has no CIK. {_CURE}")
        self.cik = int(document["cik"])
        name = document.get("entityName")
        name = clean_text(" ".join(name.split())) if isinstance(name, str) else ""
        self.name = name or f"CIK {self.cik}"
        self._taxonomies = {each: _within(document["facts"], each) for each in _TAXONOMIES}
        self._parsed: dict[tuple[str, str], dict[Period, list[Fact]]] = {}

    def units(self, tag: str) -> list[str]:
        every = (_within(tags, tag, "units") for tags in self._taxonomies.values())
        return [unit for units in every for unit, rows in units.items() if rows]

    def by_period(self, tag: str, unit: str) -> dict[Period, list[Fact]]:
        """Each period's facts, in the order in which they were filed."""
        if (tag, unit) not in self._parsed:
            periods: dict[Period, list[Fact]] = {}
            for fact in sorted(self._read(tag, unit), key=filing_order):
                periods.setdefault(fact.period, []).append(fact)
            self._parsed[tag, unit] = periods
        return self._parsed[tag, unit]

    def every(self, tags: Iterable[str], unit: str) -> list[Fact]:
        return [fact for tag in tags for facts in self.by_period(tag, unit).values() for fact in facts]

    def _read(self, tag: str, unit: str) -> Iterator[Fact]:
        for taxonomy, tags in self._taxonomies.items():
            rows = _within(tags, tag, "units").get(unit)
            for row in rows if isinstance(rows, list) else ():
                try:
                    start = date.fromisoformat(row["start"]) if row.get("start") else None
                    end, filed = date.fromisoformat(row["end"]), date.fromisoformat(row["filed"])
                    form, accession, value, year = row["form"], row["accn"], row["val"], row.get("fy")
                    sound = _REPORT.fullmatch(form) and _ACCESSION.fullmatch(accession) and _is_amount(value)
                except (AttributeError, KeyError, TypeError, ValueError):
                    continue
                # A period that ends after its filing is a forecast, or a slip in the year.
                if sound and 1990 < end.year < 2200 and end <= filed:
                    year = year if isinstance(year, int) else None
                    yield Fact(
                        taxonomy,
                        tag,
                        Period(start, end),
                        float(value),
                        form,
                        filed,
                        accession,
                        self.cik,
                        year,
                    )


def filing_order(fact: Fact) -> tuple[date, str]:
    return fact.filed, fact.accession


def unpacked(data: bytes) -> bytes:
    if not data.startswith(b"\x1f\x8b"):
        return data
    try:
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(MAX_BYTES + 1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"The compressed file is damaged or cut short. {_CURE}") from error
    if len(data) > MAX_BYTES:
        raise InputError(f"The file unpacks to more than the limit of {MAX_BYTES // 2**20} MB. {_CURE}")
    return data


def parse(data: bytes) -> Any:
    data = unpacked(data)
    # Only names can hold letters outside ASCII, so another code page costs no figure.
    text = data.decode(json.detect_encoding(data), errors="replace").strip("\ufeff\x1a\0 \t\r\n")
    if text.startswith("<"):
        raise InputError(f"The file is a web page or XML, not the SEC's company facts. {_CURE}")
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"The file is not JSON, or is cut short. {_CURE}") from error


def _is_amount(value: Any) -> bool:
    return type(value) in (int, float) and (value == 0 or 1e-9 < abs(value) < MAX_AMOUNT)


def _within(tree: Any, *keys: str) -> dict[str, Any]:
    for key in keys:
        tree = tree.get(key) if isinstance(tree, dict) else None
    return tree if isinstance(tree, dict) else {}
