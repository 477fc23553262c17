"""A whole year's flow is counted, although only a part of that year is still to come."""

import math
import re

from engine.display import money
from engine.readers.model.finding.dcf import Dcf

_PART_OF_A_YEAR = re.compile(r"YEARFRAC|/36[05]|/12\b")


def check(dcf: Dcf) -> None:
    if len(dcf.flows) < 2:
        return
    first, second = dcf.flows[:2]
    if not (first.cell and 0 < first.time < 0.7 and second.time - first.time > 0.9) or first.time == 0.5:
        return
    formulas = map(dcf.book.formula, dcf.graph.precedents(dcf.graph.node(first.cell), 8))
    if first.amount / (second.amount or math.inf) > 0.8 and not any(map(_PART_OF_A_YEAR.search, formulas)):
        effect = dcf.headline_effect(-first.amount * first.weight * (1 - first.time))
        dcf.notes.append(
            f"The first flow looks like a whole year's, but arrives after {round(first.time * 365)} days. "
            f"Counting only that part of it would change the result by {money(effect)}."
        )
