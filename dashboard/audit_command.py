"""`terminal-value audit`: the faults and doubts of DCF workbooks, in the shell."""

import json
import math
import shutil
import sys
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, TextIO

from engine import ValuationError, evaluate, read_model
from engine.display import MISSING, count, money
from engine.errors import if_possible
from engine.readers.choices import ChoiceNeeded
from engine.readers.model.doubts.results import Doubt
from engine.readers.model.results import Fault, Model

NO_FAULT, SOME_FAULT, NOT_READ = 0, 1, 2
_WIDEST = 110
# Control codes, marks that reorder text, line breaks, and the bytes of a name that is in no encoding.
_UNPRINTABLE = ("Cc", "Cf", "Zl", "Zp", "Cs")


@dataclass(frozen=True)
class FileAudit:
    """Either `model`, or the `error` that says why there is none, with any valuations to choose between."""

    file: str
    model: Model | None = None
    error: str = ""
    choices: list[str] = field(default_factory=list)

    @property
    def status(self) -> int:
        if not self.model:
            return NOT_READ
        # With no cell chosen, a warning is of a fault in another of the workbook's valuations.
        return SOME_FAULT if self.model.faults or self.model.warnings else NO_FAULT


def run(files: Sequence[str], *, as_json: bool) -> int:
    """Print each file's audit as it is made, and return the exit status."""
    audits = []
    for number, file in enumerate(files, 1):
        _print([f"{number}/{len(files)} {file}"], sys.stderr)
        audits.append(_audit(file))
        if not as_json:
            _print([*_report(audits[-1]), ""], sys.stdout)
    if as_json:
        print(json.dumps([_as_data(audit) for audit in audits], indent=1))
    else:
        _print(_summary(audits), sys.stdout)
    return max(audit.status for audit in audits)


def _audit(file: str) -> FileAudit:
    try:
        return FileAudit(file, read_model(file))
    except ChoiceNeeded as question:
        choices = [shown for choice in question.choices[:1] for shown in choice.values.values()]
        return FileAudit(file, error=str(question), choices=choices)
    except ValuationError as error:
        return FileAudit(file, error=str(error))
    except Exception as error:  # One odd workbook must not cost the rest of a class their audit.
        cause = type(error).__name__
        return FileAudit(
            file, error=f"The reader failed ({cause}). Save the workbook again as XLSX, and retry."
        )


def _print(lines: Sequence[str], stream: TextIO) -> None:
    """Names of files and sheets are anyone's text. A console that lacks a character shows "?" for it."""
    encoding = stream.encoding or "utf-8"
    for line in lines:
        text = "".join("?" if unicodedata.category(letter) in _UNPRINTABLE else letter for letter in line)
        print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)


def _corrected(model: Model) -> tuple[float | None, float | None]:
    """The value and the value per share, with every fault corrected."""
    result = if_possible(evaluate, model.assumptions)
    return (result.value, result.per_share) if result else (None, None)


def _headlines(model: Model) -> tuple[str, str, str]:
    """The saved and the corrected figure, and what they are."""
    value, per_share = _corrected(model)
    currency = model.assumptions.currency
    if model.per_share is None:
        return money(model.value, currency), money(value, currency), "value"
    return money(model.per_share, currency), money(per_share, currency), "value per share"


def _report(audit: FileAudit) -> Iterator[str]:
    yield audit.file
    if not (model := audit.model):
        yield from _wrapped(f"Not read. {audit.error}")
        yield from (f"    {choice}" for choice in audit.choices)
        if audit.choices:
            yield from _wrapped("To choose, drop the file on Load a company in the dashboard.")
        return
    saved, corrected, what = _headlines(model)
    yield from _wrapped(f"{model.used} Saved {what}: {saved}. Corrected: {corrected}.")
    for fault in model.faults:
        yield from _finding("Fault", fault, model)
        formulas = (("Formula", fault.formula), ("Suggested", fault.fix))
        yield from (f"    {title + ':':<11}{formula}" for title, formula in formulas if formula)
        yield from (f"    In {cell}: {formula}" for cell, formula in fault.other_fixes)
    for warning in model.warnings:
        yield from _wrapped(f"Warning: {warning}")
    for doubt in model.doubts:
        yield from _finding("Doubt", doubt, model)
    for note in model.notes:
        yield from _wrapped(f"Note: {note}")
    yield from _wrapped(f"No fault found. {model.checked}" if audit.status == NO_FAULT else model.checked)


def _finding(title: str, finding: Fault | Doubt, model: Model) -> list[str]:
    effect = ""
    if finding.effect is not None:
        sign = "+" if finding.effect > 0 else ""
        effect = f" Effect: {sign}{money(finding.effect, model.assumptions.currency)}."
    return _wrapped(f"{title} in {finding.cell} ({finding.code}): {finding.message}{effect}")


def _wrapped(text: str) -> list[str]:
    width = min(shutil.get_terminal_size((_WIDEST, 0)).columns, _WIDEST)
    return textwrap.wrap(text, width, initial_indent="  ", subsequent_indent="    ", break_on_hyphens=False)


def _summary(audits: list[FileAudit]) -> list[str]:
    rows = [("File", "Saved", "Corrected", "Faults", "Doubts", ""), *map(_summary_row, audits)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for file, *figures, remark in rows:
        aligned = (figure.rjust(width) for figure, width in zip(figures, widths[1:], strict=False))
        lines.append("  ".join([file.ljust(widths[0]), *aligned, remark]).rstrip())
    statuses = [audit.status for audit in audits]
    return [
        *lines,
        "",
        f"{count(len(audits), 'file')}: {statuses.count(NO_FAULT)} with no fault found, "
        f"{statuses.count(SOME_FAULT)} with faults, {statuses.count(NOT_READ)} not read.",
    ]


def _summary_row(audit: FileAudit) -> tuple[str, ...]:
    if not (model := audit.model):
        return audit.file, *[MISSING] * 4, "needs a choice" if audit.choices else "not read"
    saved, corrected, what = _headlines(model)
    remark = f"{what}; see its warning" if model.warnings else what
    return audit.file, saved, corrected, str(len(model.faults)), str(len(model.doubts)), remark


def _as_data(audit: FileAudit) -> dict[str, Any]:
    """Every item has every key."""
    model = audit.model
    figures = (model.value, model.per_share, *_corrected(model)) if model else [None] * 4
    names = ("value", "per_share", "corrected_value", "corrected_per_share")
    return {
        "file": audit.file,
        "error": audit.error or None,
        "choices": audit.choices,
        **{name: _finite(figure) for name, figure in zip(names, figures, strict=True)},
        "faults": [asdict(fault) for fault in model.faults] if model else [],
        "doubts": [asdict(doubt) for doubt in model.doubts] if model else [],
        "warnings": model.warnings if model else [],
        "notes": model.notes if model else [],
        "checked": model.checked if model else "",
    }


def _finite(number: float | None) -> float | None:
    return number if number is not None and math.isfinite(number) else None
