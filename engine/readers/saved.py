"""The reader of valuations that the dashboard saved."""

import re
from dataclasses import dataclass

from engine.inputs import saved_file
from engine.inputs.assumptions import Assumptions
from engine.readers.cells.text import listed, plural, quoted
from engine.readers.choices import Choice
from engine.readers.fit import Fit, Reader, Strength, UnknownFile
from engine.sources.workbooks import Source, read_bytes

_OWN_KEYS = re.compile(rf'"format"\s*:\s*"{saved_file.FORMAT}"|"assumptions"\s*:')


@dataclass(frozen=True)
class Saved:
    assumptions: Assumptions
    used: str
    notes: tuple[str, ...] = ()
    choices: tuple[Choice, ...] = ()


def read_saved(source: Source) -> Saved:
    a = saved_file.from_json(read_bytes(source))
    of = f" of {quoted(a.name)}" if a.name.strip() else ""
    names = [quoted(each.name) for each in a.scenarios]
    scenarios = f", with the {plural('scenario', len(names))} {listed(names)}" if names else ""
    return Saved(a, f"Read a valuation{of}{scenarios}.")


def fit(file: UnknownFile) -> Fit:
    return Fit(Strength.CERTAIN if file.is_plain_json and _OWN_KEYS.search(file.head) else Strength.NONE)


READER = Reader("saved", "saved valuation", fit, read_saved)
