"""Everything as one small JSON file. Its values are a link's parameters, so the two share one reader."""

import json
from typing import Any

from engine.errors import InputError
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS, FROM_ONE_FLOW, MAX_SCENARIOS, PROBABILITY, Scenario
from engine.inputs.links import ALWAYS_WRITTEN, PARAMETERS, read_link, to_parameters

FORMAT = "terminal-value"
VERSION = 1
MAX_BYTES = 200_000
_NOT_OURS = "This is not a file saved by Terminal Value. Choose the .json file that Save produced."


def to_json(a: Assumptions) -> bytes:
    scenarios = [
        {
            "name": each.name,
            "probability": PROBABILITY.write(each.probability),
            "assumptions": to_parameters(each.assumptions),
        }
        for each in a.scenarios
    ]
    current = to_parameters(changed(a, scenarios=()))
    content = {"format": FORMAT, "version": VERSION, "assumptions": current, "scenarios": scenarios}
    return json.dumps(content, indent=1, ensure_ascii=False).encode()


def from_json(data: bytes) -> Assumptions:
    if len(data) > MAX_BYTES:
        raise InputError(_NOT_OURS)
    try:
        content = json.loads(data)
    except (ValueError, RecursionError):
        raise _damaged("it is not complete JSON") from None
    if not isinstance(content, dict) or content.get("format") != FORMAT:
        raise InputError(_NOT_OURS)
    version = content.get("version")
    if type(version) is not int or version < 1:
        raise _damaged("it has no version number")
    if version > VERSION:
        raise InputError(
            f"The file has format version {version}, and this release reads up to {VERSION}. "
            "Open it in a newer release of Terminal Value."
        )
    scenarios = content.get("scenarios")
    if not isinstance(scenarios, list) or len(scenarios) > MAX_SCENARIOS:
        raise _damaged(f"it should list from 0 to {MAX_SCENARIOS} scenarios")
    return changed(_assumptions(content), scenarios=tuple(_scenario(each) for each in scenarios))


def _scenario(stored: Any) -> Scenario[Assumptions]:
    assumptions = _assumptions(stored)
    if not isinstance(stored.get("name"), str):
        raise _damaged("a scenario has no name")
    try:
        probability = PROBABILITY.read(str(stored.get("probability")))
    except ValueError:
        raise _damaged("a scenario's probability is not a number") from None
    return Scenario(FIELDS["name"].read(stored["name"]), assumptions, probability)


def _assumptions(holder: Any) -> Assumptions:
    stored = holder.get("assumptions") if isinstance(holder, dict) else None
    if not isinstance(stored, dict):
        raise _damaged("its assumptions are missing")
    for name, value in stored.items():
        if name not in PARAMETERS or not isinstance(value, str | int | float):
            raise _damaged(f"{FIELDS['name'].read(name)} is not an input with a value")
    flow = ("d0", "d1") if stored.get("forecast") in FROM_ONE_FLOW else ("d0", "d1", "forecast")
    for names in (("r", "rate_method"), flow, *((name,) for name in ALWAYS_WRITTEN)):
        if stored.keys().isdisjoint(names):
            raise _damaged(f"{names[0]} is missing")
    assumptions, unreadable = read_link(stored.items(), Assumptions)
    if unreadable:
        raise _damaged(f"{', '.join(unreadable)} cannot be read")
    return assumptions


def _damaged(why: str) -> InputError:
    return InputError(
        f"The file is damaged: {why}. Nothing was changed. Open another copy, or save it again."
    )
