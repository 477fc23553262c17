"""The company facts file: its facts by tag, and the one to believe for a period."""

import gzip
import io
import json
import re
import zlib
from collections.abc import Iterable, Iterator
from datetime import date, timedelta
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.inputs.fields import MAX_AMOUNT, clean_text
from engine.readers.filings.tags import ANY_OPERATING_CASH_FLOW

MAX_BYTES = 50 * 2**20
_TAXONOMIES = ("us-gaap", "ifrs-full", "dei")
_FOREIGN_FORMS = ("20-F", "40-F", "6-K")
_ANNUAL_FORMS = ("10-K", "20-F", "40-F")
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
    is_annual: bool  # Whether the filing is an annual report.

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
        self._annual_6ks: set[str] = set()
        self._annual_6ks = self._find_annual_6ks()

    @property
    def has_statements(self) -> bool:
        return bool(self._taxonomies["us-gaap"] or self._taxonomies["ifrs-full"])

    def tags(self) -> list[str]:
        return [tag for tags in self._taxonomies.values() for tag in tags]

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

    def _find_annual_6ks(self) -> set[str]:
        """Some foreign companies tag their yearly accounts in a 6-K, which is otherwise an interim report."""
        flows = [
            f for tag in ANY_OPERATING_CASH_FLOW for unit in self.units(tag) for f in self._read(tag, unit)
        ]
        covered = {fact.period.end for fact in flows if fact.is_annual}
        longest_latest: dict[str, Period] = {}
        for fact in sorted(flows, key=lambda fact: (fact.period.end, fact.period.days)):
            if fact.form.startswith("6-K"):
                longest_latest[fact.accession] = fact.period
        # An interim report can hold twelve months too, but they do not end when the company's years do.
        months = {nominal_end(end).month for end in covered}
        return {
            accession
            for accession, period in longest_latest.items()
            if period.is_year and period.end not in covered
            if not months or nominal_end(period.end).month in months
        }

    def _read(self, tag: str, unit: str) -> Iterator[Fact]:
        for taxonomy, tags in self._taxonomies.items():
            rows = _within(tags, tag, "units").get(unit)
            for row in rows if isinstance(rows, list) else ():
                if fact := self._fact(taxonomy, tag, row):
                    yield fact

    def _fact(self, taxonomy: str, tag: str, row: Any) -> Fact | None:
        """None for a row that is damaged, or not from an annual or interim report."""
        try:
            start = date.fromisoformat(row["start"]) if row.get("start") else None
            end, filed = date.fromisoformat(row["end"]), date.fromisoformat(row["filed"])
            form, accession, value, year = row["form"], row["accn"], row["val"], row.get("fy")
            is_sound = _REPORT.fullmatch(form) and _ACCESSION.fullmatch(accession) and _is_amount(value)
        except (AttributeError, KeyError, TypeError, ValueError):
            return None
        # A period that ends after its filing is a forecast, or a slip in the year.
        if not (is_sound and 1990 < end.year < 2200 and end <= filed):
            return None
        year = year if isinstance(year, int) else None
        is_annual = form.startswith(_ANNUAL_FORMS) or accession in self._annual_6ks
        period = Period(start, end)
        return Fact(taxonomy, tag, period, float(value), form, filed, accession, self.cik, year, is_annual)


def nominal_end(end: date) -> date:
    """A day in the month that a period is named after. A year of 53 weeks can run into the next month."""
    return end - timedelta(days=10)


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
