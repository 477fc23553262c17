"""What a price, a terminal value or a multiple implies, in closed form."""

from engine.inputs.assumptions import Assumptions
from engine.valuation.break_evens import as_perpetuity
from engine.valuation.values import rests_on_one_flow, terminal_method, uses_growth
from engine.workbook import formulas, terminal
from engine.workbook.formulas import OWN, Case, Formula
from engine.workbook.guards import NO_RESULT, check_name
from engine.workbook.shape import starts_with_next_flow


def with_growth(a: Assumptions) -> Assumptions:
    """The valuation whose g is sought. A blend stays one, unless its multiple is the target."""
    return a if uses_growth(a) and a.target != "multiple" else as_perpetuity(a)


def is_worth_at_year_end(a: Assumptions) -> bool:
    """Otherwise the target is a terminal value as quoted, with no mid-year gain."""
    return a.target != "terminal_value" or terminal_method(a) == "multiple"


def target_amount(a: Assumptions, level: str, at: Case) -> Formula:
    """What the terminal value must be worth, where it stands, for the target to be at `level`.

    For a blend, it is what the perpetuity must be worth.
    """
    if a.target == "multiple":
        return Formula(f"({level}*metric)")
    amount, requires = formulas.market_value(a, level) if a.target == "price" else Formula(level)
    if a.target == "price" and rests_on_one_flow(a):
        amount = f"({amount}*{formulas.compounding(at.r)})"
    elif a.target == "price":
        forecast = "pv_explicit" if at == OWN else formulas.forecast_value(a, at)
        amount = f"(({amount}-{forecast})/{at.year_end_factor})"
    if terminal_method(a) == "blend":
        amount = f"(({amount}-(1-blend_weight)*multiple*metric)/blend_weight)"
    return Formula(amount, requires)


def implied_growth(a: Assumptions, amount: str, at: Case) -> Formula:
    """The g at which (level + slope g) / (rate - g) is that amount."""
    case, is_one_flow = with_growth(a), rests_on_one_flow(a)
    has_no_last_flow = a.target == "multiple" and starts_with_next_flow(a) and not is_one_flow
    if has_no_last_flow or terminal.lacks_years(case):
        return Formula(NO_RESULT)
    rate, (level, slope) = at.r if is_one_flow else at.terminal_rate, terminal.next_flow_in_g(case)
    if terminal.is_sooner(a) and is_worth_at_year_end(a):
        level, slope = (each if each == "0" else terminal.sooner(a, each, at) for each in (level, slope))
    g = f"({rate}-{level}/{amount})" if slope == "0" else f"(({amount}*{rate}-{level})/({amount}+{slope}))"
    requires = [check_name("at_year") if is_one_flow else f"ISNUMBER({at.year_end_factor})", f"{amount}>0"]
    requires += [*terminal.flow_requires(case), *formulas.can_grow(rate, g)]
    if terminal_method(case) == "driver":
        requires.append(formulas.stays_below(g, "ronic"))
    return Formula(g, tuple(requires))


def implied_multiple(a: Assumptions, amount: str) -> Formula:
    multiple = f"{amount}/metric"
    return (
        Formula(NO_RESULT)
        if terminal.lacks_years(a)
        else Formula(multiple, formulas.within("multiple", multiple))
    )
