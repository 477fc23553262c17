"""What a model's value assumes, in the engine's words, with figures that follow the inputs."""

import re

from engine.analysis.headlines import differs_from_headline
from engine.display import exact, rate
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed
from engine.valuation.values import MODELS, by_model, model_in_force, what_it_assumes
from engine.workbook.guards import input_name, quoted
from engine.workbook.rows import LiveNote
from engine.workbook.shape import has_single_flow

_GROWTH, _HIGH_GROWTH, _FLOW, _YEAR = 0.111111, 0.222222, 333.333, 444_444


def assumed(a: Assumptions) -> LiveNote:
    """The sentence is worded for stand-in figures, and each of those is replaced by its cell."""
    a = by_model(a, model_in_force(a))
    stand_ins = changed(a, g=_GROWTH, high_growth=_HIGH_GROWTH, flow=_FLOW if has_single_flow(a) else None)
    now, later = (if_possible(what_it_assumes, changed(stand_ins, at_year=year)) for year in (0, _YEAR))
    if now is None or later is None:
        return LiveNote(quoted(" "))
    return LiveNote(_live(now) if now == later else f"IF(at_year=0,{_live(now)},{_live(later)})")


def beside_remark(a: Assumptions, model: str) -> str:
    """For the caption of a sheet whose value is not the headline."""
    is_beside = differs_from_headline(a, model)
    return f" It is for comparison: {MODELS[model_in_force(a)]} is in force." if is_beside else ""


def _live(words: str) -> str:
    cells = {
        rate(_GROWTH): f'ROUND({input_name("g")}*100,6)&"%"',
        rate(_HIGH_GROWTH): 'ROUND(high_growth*100,6)&"%"',
        exact(_FLOW): "flow",
        str(_YEAR): "at_year",
    }
    parts = re.split(f"({'|'.join(map(re.escape, cells))})", _sentence(words))
    return "&".join(cells.get(part) or quoted(part) for part in parts if part)


def _sentence(words: str) -> str:
    return f"{words[:1].upper()}{words[1:]}."
