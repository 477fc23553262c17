"""Delimited text: its encoding, its separator and its rows."""

import codecs
import csv
import io
import re
import sys
import unicodedata
from itertools import islice

from charset_normalizer import from_bytes

from engine.errors import InputError
from engine.readers.cells.text import filled
from engine.sources.workbooks import MAX_CELLS, MAX_LINES, MAX_ROWS, Rows

MAX_COLUMNS = 16_384

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8-sig"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]
_SEPARATORS = "\t;,|"
_SHORT = 6  # Figures as short as 123.45 repeat in a long table.
_SAMPLE_SIZE = 65_536
_SAMPLE_ROWS = 200
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f]")
_INVISIBLE = re.compile(_CONTROL.pattern + "|[\u200b\u200e\u200f\ufeff]")
_STRAY_BYTE = re.compile("[\udc80-\udcff]+")
_FIGURE = re.compile(r"[-+($€£ ]*\d[-\d.,/:+ \xa0\u202f]*[)%$€£]*")
_NUMBER_WITH_COMMA = re.compile(r"[-(]?[$€£]?(?:\d{1,3}(?:,\d{3})+(?:\.\d+)?|[\d. \xa0]+,\d+)\)? ?€?")


def decode(data: bytes, notes: list[str]) -> str:
    encoding = _unicode_encoding(data)
    # Text pasted into a UTF-8 file from a Windows one leaves single bytes of its code page.
    errors = "surrogateescape" if encoding in ("utf-8", "utf-8-sig") else "replace"
    text, strays = _STRAY_BYTE.subn(_as_windows_letter, data.decode(encoding or _code_page(data), errors))
    sample = text[:_SAMPLE_SIZE].rstrip("\0")
    if data.startswith(b"%PDF") or len(_CONTROL.findall(sample)) > 2 + len(sample) / 20:
        raise InputError("The file is neither text nor an Excel workbook. Save the table as CSV or XLSX.")
    if re.match(r'(?i)\s*(?:<[?!a-z]|\{\s*"|\[\s*[{\[])', sample):
        raise InputError("The file is a web page, XML or JSON. Open it in a spreadsheet and save it as CSV.")
    if encoding is None or strays:
        notes.append("The file is not plain UTF-8. If letters look wrong, save it as CSV UTF-8.")
    return unicodedata.normalize("NFC", _INVISIBLE.sub("", text))


def _as_windows_letter(stray: re.Match[str]) -> str:
    return stray[0].encode("utf-8", "surrogateescape").decode("cp1252", "replace")


def _unicode_encoding(data: bytes) -> str | None:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return encoding
    sample = data[:_SAMPLE_SIZE]
    for high_bytes, encoding in ((sample[1::2], "utf-16-le"), (sample[::2], "utf-16-be")):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return encoding
    text = data.decode("utf-8", errors="replace")
    broken = text.count("\ufffd")
    sound = len(text) - len(text.encode("ascii", errors="ignore")) - broken
    return "utf-8" if 2 * broken <= sound else None


def _code_page(data: bytes) -> str:
    # Detectors misjudge a table whose only unusual bytes are a few accents, £ or €: they need whole words.
    word = re.search(rb"[\x81-\x95\x98-\x9f\xa1-\xff]{3}", data)
    if word is None:
        return "cp1252"
    start = data.rfind(b"\n", 0, word.start()) + 1
    lines = data[start : start + _SAMPLE_SIZE].splitlines()[:_SAMPLE_ROWS]
    fields = [field for line in lines for field in re.split(rb"[,;\t]", line) if not field.isascii()]
    match = from_bytes(b" ".join(fields), cp_isolation=_CODE_PAGES).best()
    return match.encoding if match else "cp1252"


def find_separator(text: str) -> str:
    """The separator that leaves the most figures whole, so that `1,5;2,5` is cut at the semicolon."""
    sample = text[:_SAMPLE_SIZE]
    if declared := re.match(r'(?i)"?sep=([\t;,|])', sample):
        return declared[1]

    def score(separator: str) -> tuple[int, int, int]:
        reader = csv.reader(io.StringIO(sample, newline=None), delimiter=separator, skipinitialspace=True)
        rows = [row for row in islice(reader, _SAMPLE_ROWS) if filled(row) > 1]
        figures = sum(len(cell) for row in rows for cell in row if _FIGURE.fullmatch(cell.strip()))
        return figures, len(rows), sample.count(separator)

    scores = {separator: score(separator) for separator in _SEPARATORS}
    separator = max(scores, key=scores.__getitem__)
    if separator == ",":
        # Commas turn up inside cells. Tabs and semicolons on as many lines do not.
        separator = next((other for other in "\t;" if scores[other][1] >= scores[","][1] > 0), ",")
    return "\t" if separator == "," and _is_one_column(sample) else separator


def _is_one_column(sample: str) -> bool:
    """Whether every comma is inside a number, as in a column pasted from a spreadsheet."""
    lines = [line.strip() for line in sample.splitlines() if line.strip()]
    with_comma = [line for line in lines if "," in line]
    if not all(_NUMBER_WITH_COMMA.fullmatch(line) for line in with_comma):
        return False
    if len(lines) == 1:
        return lines[0].count(",") == 1
    return not _starts_with_years(with_comma, len(lines))


def _starts_with_years(lines: list[str], count: int) -> bool:
    """Whether lines such as `2027,95` or `1,95` are a year and a figure. The text has `count` lines."""
    if re.fullmatch(r"20\d\d,20\d\d", lines[0]):
        return True
    starts = [int(start[1]) for line in lines if (start := re.match(r"(\d{1,4}),", line))]
    return starts == list(range(1, count + 1)) or (bool(starts) and all(1900 < s < 2200 for s in starts))


def split_rows(text: str, separator: str) -> Rows:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    # Spreadsheets can save a million empty rows below the table, each as bare separators.
    end = text.find("\n", len(text.rstrip(f"\n {separator}")))
    text = text if end < 0 else text[:end]
    # Count before splitting, so that a refusal costs no memory.
    too_many = text.count("\n") >= MAX_LINES or text.count(separator) > MAX_CELLS
    lines = [] if too_many else [line + "\n" for line in text.split("\n")]
    if too_many or any(line.count(separator) >= MAX_COLUMNS for line in lines):
        raise InputError(
            f"The table is too large: the limits are {MAX_ROWS:,} rows, {MAX_COLUMNS:,} columns and "
            f"{MAX_CELLS:,} cells. Remove the rows and columns that are not needed."
        )
    rows = _cut(lines, separator, strict=False)
    # A cell may span lines, but so does a stray quotation mark, which swallows the rows below it.
    return _cut(lines, separator, strict=True) if len(lines) > len(rows) else rows


def _cut(lines: list[str], separator: str, *, strict: bool) -> Rows:
    rows: Rows = []
    try:
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict):
            # Short cells repeat, and sharing them takes a sixth of the memory.
            rows.append([sys.intern(cell) if len(cell) <= _SHORT else cell for cell in map(str.strip, row)])
    except csv.Error as error:
        raise InputError(
            f"Row {len(rows) + 1} has a quotation mark that is never closed, or a cell too long to read. "
            "Correct that row."
        ) from error
    return rows
