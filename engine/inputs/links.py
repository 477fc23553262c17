"""Assumptions to and from the query string of a link. A link gives the same numbers in every release."""

from collections.abc import Iterable
from typing import Any, Generic, NamedTuple
from urllib.parse import parse_qsl, urlencode

from engine.inputs.declaration import FIELDS, MAX_SCENARIOS, PROBABILITY, Case, Inputs, Scenario
from engine.inputs.fields import Field, clean_text

VERSION = "1"
# Common proxies refuse a request line over 8 kB, and browsers repeat the address in a header.
MAX_QUERY_LENGTH = 4000

_FLOW_NAMES = tuple(FIELDS["flow_is"].choices)
_PLAIN_FIELDS = {name: field for name, field in FIELDS.items() if name not in ("flow", "flow_is")}
_SCENARIO_KEYS = [f"s{number}" for number in range(1, MAX_SCENARIOS + 1)]
PARAMETERS = frozenset({"v", *_FLOW_NAMES, *_PLAIN_FIELDS})
_SCENARIO_PARAMETERS = {key + part for key in _SCENARIO_KEYS for part in ("", "_name", "_p")}
ALWAYS_WRITTEN = ("g", "high_growth", "years", "fade_years")
BARE_ADDRESS = "name=Mature utility&r=8&g=3&d1=3&price=55&sector=Utilities"
_DEFAULTS = Inputs()


class Reading(NamedTuple, Generic[Case]):
    assumptions: Case
    unreadable: dict[str, str]  # A message for each input that could not be read.


def to_parameters(a: Inputs) -> dict[str, str]:
    parameters = {"v": VERSION}
    for name, field in FIELDS.items():
        value = getattr(a, name)
        if name == "flow":
            if field.used_when(a):
                parameters[a.flow_is] = field.write(value)
        elif name == "r":
            if a.rate_method == "typed":
                parameters[name] = field.write(value)
        elif name in _PLAIN_FIELDS and (name in ALWAYS_WRITTEN or value != getattr(_DEFAULTS, name)):
            parameters[name] = field.write(value)
    for key, scenario in zip(_SCENARIO_KEYS, a.scenarios, strict=False):
        parameters[key] = write_query(scenario.assumptions)
        parameters[key + "_name"] = scenario.name
        if scenario.probability is not None:
            parameters[key + "_p"] = PROBABILITY.write(scenario.probability)
    return parameters


def write_query(a: Inputs) -> str:
    return urlencode(to_parameters(a), safe=",")


def read_link(pairs: Iterable[tuple[str, str]], kind: type[Case], *, nested: bool = False) -> Reading[Case]:
    """Read what can be read. An unreadable number is left empty, so no default stands in for it."""
    given: dict[str, str] = {}
    unreadable: dict[str, str] = {}
    for name, text in pairs:
        ours = name in PARAMETERS or (name in _SCENARIO_PARAMETERS and not nested)
        if ours and given.setdefault(name, str(text)) != str(text):
            unreadable[name] = f"The link gives {name} twice. The first is used; check that it is right."
    if not given:
        given = dict(query_pairs(BARE_ADDRESS))
    if given.get("v", VERSION) != VERSION:
        unreadable["v"] = (
            f"The link's format is v={_quoted(given['v'])}, and this release reads v={VERSION}. "
            "Check every input, or open the link in a newer release."
        )

    def read(parameter: str, field: Field, name: str) -> Any:
        try:
            return field.read(given[parameter])
        except ValueError as expected:
            unreadable[name] = (
                f"The link's {parameter}={_quoted(given[parameter])} cannot be read: it should be "
                f"{expected}. Enter {field.label} again."
            )
            return getattr(_DEFAULTS, name) if field.kind in ("choice", "flag", "yearly") else None

    values = {name: read(name, field, name) for name, field in _PLAIN_FIELDS.items() if name in given}
    flow_names = [name for name in _FLOW_NAMES if name in given]
    if len(flow_names) > 1:
        unreadable["flow"] = "The link gives both d0 and d1. Enter just one of them."
        values["flow"] = None
    elif flow_names:
        values |= {"flow": read(flow_names[0], FIELDS["flow"], "flow"), "flow_is": flow_names[0]}
    if "r" in given and values.get("rate_method", "typed") != "typed":
        unreadable["r"] = (
            "The link gives r and also builds it. The built rate is used; check that it is right."
        )

    scenarios: list[Any] = []
    for key in (key for key in _SCENARIO_KEYS if key in given):
        title = FIELDS["name"].read(given.get(key + "_name", key))
        stored = query_pairs(given[key])
        reading = read_link(stored, kind, nested=True)
        if reading.unreadable or not PARAMETERS & dict(stored).keys():
            unreadable[key] = " ".join(
                [f"Scenario {title} is damaged; save it again.", *reading.unreadable.values()]
            )
        if PARAMETERS & dict(stored).keys():
            probability = read(key + "_p", PROBABILITY, key) if key + "_p" in given else None
            scenarios.append(Scenario(title, reading.assumptions, probability))
    return Reading(kind(**values, scenarios=tuple(scenarios)), unreadable)


def query_pairs(link: str) -> list[tuple[str, str]]:
    address, mark, query = link.strip().partition("?")
    if not mark or "=" in address:
        query = link.strip()
    return parse_qsl(query.partition("#")[0], keep_blank_values=True)


def _quoted(text: str) -> str:
    return clean_text(text[:30]) + ("…" if len(text) > 30 else "")
