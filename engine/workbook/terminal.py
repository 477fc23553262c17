"""The terminal value as text, by the method of the model in force."""

from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import is_dated
from engine.valuation.timing import is_mid_year
from engine.valuation.values import rests_on_one_flow, terminal_method, uses_growth
from engine.workbook.formulas import OWN, Case, Formula, can_grow, within
from engine.workbook.guards import NO_RESULT
from engine.workbook.shape import forecast_years, has_terminal_flow, starts_with_next_flow


def is_sooner(a: Assumptions) -> bool:
    """Whether the perpetuity's flows go on arriving in the middle of each year."""
    return is_mid_year(a) and a.perpetuity_mid_year and not rests_on_one_flow(a)


def sooner(a: Assumptions, amount: str, at: Case) -> str:
    """A perpetuity as it is quoted, brought to its worth at the last year end."""
    return f"{amount}*(1+{at.terminal_rate})^0.5" if is_sooner(a) else amount


def next_flow(a: Assumptions, at: Case) -> Formula:
    """The perpetuity's first flow."""
    if terminal_method(a) == "driver":
        return Formula(f"{_following('nopat', at)}*(1-{at.g}/ronic)", (f"{at.g}<ronic",))
    grown = "flow" if starts_with_next_flow(a) else f"{at.final_flow}*(1+{at.g})"
    return Formula(_unless_given(a, grown, _following("terminal_flow", at)), flow_requires(a))


def next_flow_in_g(a: Assumptions) -> tuple[str, str]:
    """The same flow as a straight line in g: its level at no growth, and its slope."""
    if terminal_method(a) == "driver":
        return "nopat", "(-nopat/ronic)"
    base = "flow" if rests_on_one_flow(a) else "final_flow"
    level, slope = ("flow", "0") if starts_with_next_flow(a) else (base, base)
    if rests_on_one_flow(a):
        return level, slope
    return _unless_given(a, level, "terminal_flow"), _unless_given(a, slope, "0")


def flow_requires(a: Assumptions) -> tuple[str, ...]:
    """Only a positive flow of a whole year can grow for ever, and only an own flow may fail to be one."""
    if a.forecast != "own" or rests_on_one_flow(a) or terminal_method(a) == "driver":
        return ()
    may_be_part = forecast_years(a) == 1 and not a.prorate and not is_dated(a)
    return (_unless_given(a, "AND(final_flow>0,stub=1)" if may_be_part else "final_flow>0", "TRUE"),)


def perpetuity(a: Assumptions, at: Case) -> Formula:
    flow, requires = next_flow(a, at)
    return Formula(f"{flow}/({at.terminal_rate}-{at.g})", (*can_grow(at.terminal_rate, at.g), *requires))


def sale(at: Case) -> Formula:
    bounds = () if at.multiple == OWN.multiple else within("multiple", at.multiple)
    return Formula(f"{at.multiple}*{_following('metric', at)}", bounds)


def lacks_years(a: Assumptions) -> bool:
    """Only a pure perpetuity can do without a forecast."""
    return not forecast_years(a) and terminal_method(a) not in ("growth", "driver")


def terminal_value(a: Assumptions, at: Case, *, at_year_end: bool = False) -> Formula:
    """As it is quoted, or as what it is worth at the last year end, which is when a sale happens."""
    method = terminal_method(a)
    if lacks_years(a):
        return Formula(NO_RESULT)
    if not uses_growth(a):
        return sale(at) if method == "multiple" else Formula("0")
    for_ever, requires = perpetuity(a, at)
    for_ever = sooner(a, for_ever, at) if at_year_end else for_ever
    if method != "blend":
        return Formula(for_ever, requires)
    return Formula(blended(for_ever, sale(at).expression), (*requires, *sale(at).requires))


def blended(for_ever: str, sold: str) -> str:
    return f"(blend_weight*{for_ever}+(1-blend_weight)*{sold})"


def _following(figure: str, at: Case) -> str:
    """A figure of the last year or the next keeps its ratio to a final flow that has moved."""
    return figure if at.final_flow == OWN.final_flow else f"{figure}*{at.final_flow}/{OWN.final_flow}"


def _unless_given(a: Assumptions, usual: str, given: str) -> str:
    return f"IF(ISBLANK(terminal_flow),{usual},{given})" if has_terminal_flow(a) else usual
