"""Named sets of assumptions, kept beside the current one."""

import math

from engine.display import rate
from engine.errors import ValuationError, if_possible
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS, MAX_SCENARIOS, PROBABILITY, Scenario
from engine.valuation.equity import headline_label, is_per_share
from engine.valuation.values import headline_value


def keep(a: Assumptions, name: str) -> Assumptions:
    """Store the current assumptions under `name`, in place of any scenario of that name."""
    name = FIELDS["name"].read(name).strip()
    if not name:
        raise ValuationError("The scenario has no name. Type one, such as Bear, Base or Bull.")
    snapshot = changed(a, scenarios=())
    if any(each.name == name for each in a.scenarios):
        kept = [Scenario(name, snapshot, s.probability) if s.name == name else s for s in a.scenarios]
    elif len(a.scenarios) < MAX_SCENARIOS:
        kept = [*a.scenarios, Scenario(name, snapshot)]
    else:
        raise ValuationError(f"There are already {MAX_SCENARIOS} scenarios. Remove one, or reuse its name.")
    return changed(a, scenarios=tuple(kept))


def switch_to(a: Assumptions, index: int) -> Assumptions:
    return changed(a.scenarios[index].assumptions, scenarios=a.scenarios)


def remove(a: Assumptions, index: int) -> Assumptions:
    return changed(a, scenarios=a.scenarios[:index] + a.scenarios[index + 1 :])


def weigh(a: Assumptions, index: int, probability: float | None) -> Assumptions:
    kept = list(a.scenarios)
    kept[index] = Scenario(kept[index].name, kept[index].assumptions, probability)
    return changed(a, scenarios=tuple(kept))


def scenario_value(scenario: Scenario[Assumptions]) -> float:
    return float(headline_value(scenario.assumptions))


def counted_value(scenario: Scenario[Assumptions]) -> float:
    """A shareholder can lose the share and no more."""
    value = scenario_value(scenario)
    return max(value, 0.0) if is_per_share(scenario.assumptions) else value


def floor_note(a: Assumptions) -> str:
    """Which scenarios count as zero in the weighted value, if any."""
    names = [s.name for s in a.scenarios if if_possible(counted_value, s) != if_possible(scenario_value, s)]
    if not names:
        return ""
    return (
        f"Equity is negative in {' and '.join(names)}. A share cannot be worth less than nothing, so there "
        "it counts as zero in the weighted value."
    )


def probabilities(a: Assumptions) -> list[float]:
    """Each scenario's probability. Those left empty share what remains equally."""
    given = [each.probability for each in a.scenarios if each.probability is not None]
    for probability in given:
        if why := PROBABILITY.problem(probability, "A probability"):
            raise ValuationError(why)
    total, empty = math.fsum(given), len(a.scenarios) - len(given)
    if total > 1 + 1e-9 or (not empty and total < 1 - 1e-9):
        raise ValuationError(
            f"The probabilities add up to {rate(total)}. Make them add up to 100%, or leave one empty."
        )
    rest = max(1 - total, 0) / (empty or 1)
    return [rest if each.probability is None else each.probability for each in a.scenarios]


def weighted_value(a: Assumptions) -> float:
    if len({(s.assumptions.currency, headline_label(s.assumptions)) for s in a.scenarios}) > 1:
        raise ValuationError("The scenarios differ in currency or unit, so they cannot be weighted together.")
    total = 0.0
    for scenario, probability in zip(a.scenarios, probabilities(a), strict=True):
        try:
            total += probability * counted_value(scenario)
        except ValuationError as error:
            raise ValuationError(f"Scenario {scenario.name} has no value. {error}") from None
    return total


def compared_inputs(a: Assumptions) -> dict[str, bool]:
    """The inputs worth showing side by side, and whether each differs between the scenarios."""
    cases = [each.assumptions for each in a.scenarios]
    compared = {}
    for name, field in FIELDS.items():
        values = {getattr(case, name) if field.used_when(case) else None for case in cases}
        if not field.setting and (len(values) > 1 or (name in ("r", "g", "flow") and values != {None})):
            compared[name] = len(values) > 1
    return compared
