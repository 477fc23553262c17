"""`terminal-value value`: a link's or a saved file's result, in the shell."""

import json
import math
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any

import engine
from engine import Assumptions, InputError, evaluate, review
from engine.analysis import headlines
from engine.analysis.findings.review import what_was_checked
from engine.errors import if_possible
from engine.inputs.links import PARAMETERS, query_pairs
from engine.inputs.saved_file import from_json
from engine.sources.workbooks import read_bytes
from engine.valuation.equity import market_price, upside
from engine.valuation.values import model_in_force


def run(source: str, *, as_json: bool, excel: Path | None, summary: Path | None = None) -> str:
    a = _read(source)
    text = json.dumps(_as_data(a), indent=1) if as_json else _as_text(a)
    address = source.partition("?")[0] if source.startswith(("http://", "https://")) else ""
    if excel:
        _write(excel, engine.to_excel(a, address=address))
    if summary:
        from engine.summary.page import to_html  # It brings in pandas, which a plain result does without.

        _write(summary, to_html(a, address=address))
    return text


def _write(path: Path, content: bytes) -> None:
    try:
        path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{path} cannot be written ({error.strerror}). Choose another place.") from error


def _read(source: str) -> Assumptions:
    if os.path.isfile(source):  # Unlike Path.is_file, it takes a link too long for a file name.
        return from_json(read_bytes(source))
    # Without this, a mistyped file name would open the bare address's example.
    is_address = source.startswith(("http://", "https://")) and "?" not in source
    if not is_address and PARAMETERS.isdisjoint(name for name, _ in query_pairs(source)):
        raise InputError(
            f"{source[:80]} is neither a saved file nor a link with inputs. Check the name, or put the "
            "link in quotes."
        )
    return Assumptions.from_query(source)


def _as_data(a: Assumptions) -> dict[str, Any]:
    result, price = evaluate(a), market_price(a)
    parts = ("pv_explicit", "terminal_value", "pv_terminal", "terminal_share")
    numbers = {name: getattr(result.valuation, name) for name in parts}
    return {
        "name": a.name,
        "model": model_in_force(a),
        "currency": a.currency,
        "units": a.units if a.basis == "firm" else "ones",
        "value": result.value,
        "per_share": result.per_share,
        "price": price,
        "upside": upside(result.per_share, price),
        "target": a.target,
        "implied_growth": result.implied_growth,
        "valuation": {name: number if math.isfinite(number) else None for name, number in numbers.items()},
        "findings": [asdict(finding) for finding in review(a)],
        "query": a.to_query(),
    }


def _as_text(a: Assumptions) -> str:
    evaluate(a)  # Says why, if there is no value.
    lines = [a.name] if a.name else []
    for label, calculate, show, note in (*headlines.overview(a), headlines.implied_growth(a)[0]):
        if (number := if_possible(calculate, a)) is not None:
            lines.append(
                f"{label:<28}{show(number):>14}  {note if isinstance(note, str) else note(a)}".rstrip()
            )
    findings = [f"{finding.severity.capitalize()}: {finding.message}" for finding in review(a)]
    return "\n".join([*lines, "", *(findings or [what_was_checked(a)])])
