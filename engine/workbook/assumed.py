"""What a model's value assumes, in the engine's words, with figures that follow the inputs."""

import re

from engine.analysis.headlines import differs_from_headline
from engine.display import exact, rate
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed
from engine.valuation.values import MODELS, by_model, model_in_force, what_it_assumes
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.formulas import G
from engine.workbook.guards import quoted
from engine.workbook.rows import LiveNote
from engine.workbook.shape import has_single_flow

# Placeholders that no other part of a sentence can hold. The rates are multiples of the first.
_RATE, _FLOW, _YEAR = 0.111111, 333.333, 444_444


def assumed(a: Assumptions) -> LiveNote:
    """The engine words the sentence for placeholders, and each of those is replaced by its cell."""
    a = by_model(a, model_in_force(a))
    cells = {"g": G, **forecast_formulas(a).DESCRIBED}
    rates = {name: _RATE * number for number, name in enumerate(cells, 1)}
    live = {rate(rates[name]): f'ROUND({cell}*100,6)&"%"' for name, cell in cells.items()}
    live |= {exact(_FLOW): "flow", str(_YEAR): "at_year"}

    marked = changed(a, **rates, flow=_FLOW if has_single_flow(a) else None)
    now, later = (if_possible(what_it_assumes, changed(marked, at_year=year)) for year in (0, _YEAR))
    if now is None or later is None:
        return LiveNote(quoted(" "))
    today = _with_cells(now, live)
    return LiveNote(today if now == later else f"IF(at_year=0,{today},{_with_cells(later, live)})")


def beside_remark(a: Assumptions, model: str) -> str:
    """For the caption of a sheet whose value is not the headline."""
    is_beside = differs_from_headline(a, model)
    return f" It is for comparison: your model is {MODELS[model_in_force(a)]}." if is_beside else ""


def _with_cells(words: str, live: dict[str, str]) -> str:
    sentence = f"{words[:1].upper()}{words[1:]}."
    parts = re.split(f"({'|'.join(map(re.escape, live))})", sentence)
    return "&".join(live.get(part) or quoted(part) for part in parts if part)
