"""What a price, a terminal value or a multiple implies, in closed form."""

from engine.inputs.assumptions import Assumptions
from engine.valuation.break_evens import as_perpetuity
from engine.valuation.values import is_all_sale, rests_on_one_flow, terminal, uses_growth
from engine.workbook import discounting, formulas
from engine.workbook.formulas import OWN, Case, Formula
from engine.workbook.guards import NO_RESULT, check_name
from engine.workbook.shape import starts_with_next_flow
from engine.workbook.terminals import lacks_years, terminal_formulas


def with_growth(a: Assumptions) -> Assumptions:
    """The valuation whose g is sought. A blend stays one, unless its multiple is the target."""
    return a if uses_growth(a) and a.target != "multiple" else as_perpetuity(a)


def is_worth_at_year_end(a: Assumptions) -> bool:
    """Otherwise the target is a terminal value as quoted, with no mid-year gain."""
    return a.target != "terminal_value" or is_all_sale(a)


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
        forecast = "pv_explicit" if at == OWN else discounting.forecast_value(a, at)
        amount = f"(({amount}-{forecast})/{at.year_end_factor})"
    if (value := terminal_formulas(a).in_growth(a)).weight:
        amount = f"(({amount}-{value.rest})/{value.weight})"
    return Formula(amount, requires)


def implied_growth(a: Assumptions, amount: str, at: Case) -> Formula:
    """The g at which (level + slope g) / (rate - g) is that amount."""
    case, is_one_flow = with_growth(a), rests_on_one_flow(a)
    has_no_last_flow = a.target == "multiple" and starts_with_next_flow(a) and not is_one_flow
    if has_no_last_flow or lacks_years(case):
        return Formula(NO_RESULT)
    rate, value = at.r if is_one_flow else at.terminal_rate, terminal_formulas(case).in_growth(case)

    def gained(part: str) -> str:
        return discounting.sooner(a, part, at) if is_worth_at_year_end(a) else part

    if value.slope == "0":
        g = f"({rate}-{gained(value.level)}/{amount})"
    else:
        g = f"(({amount}*{rate}-{gained(value.level)})/({amount}+{gained(value.slope)}))"
    has_timing = check_name("at_year") if is_one_flow else f"ISNUMBER({at.year_end_factor})"
    limits = [formulas.stays_below(g, name) for name in terminal(case).GROWTH_LIMITS]
    return Formula(g, (has_timing, f"{amount}>0", *value.requires, *formulas.can_grow(rate, g), *limits))


def implied_multiple(a: Assumptions, amount: str) -> Formula:
    multiple = f"{amount}/metric"
    return Formula(NO_RESULT) if lacks_years(a) else Formula(multiple, formulas.within("multiple", multiple))
