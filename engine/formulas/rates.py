"""Building a discount rate, and carrying one into another currency."""

from engine.formulas.guard import Guard, Numbers, quietly


@quietly
def capm(*, risk_free: Numbers, beta: Numbers, premium: Numbers, extra_premium: Numbers = 0.0) -> Numbers:
    """The cost of equity: risk_free + beta × premium + extra_premium.

    >>> round(capm(risk_free=0.025, beta=1.43, premium=0.07, extra_premium=0.011), 4)
    0.1361
    """
    guard = Guard()
    return guard.result(
        guard.number(risk_free, "The risk-free rate")
        + guard.number(beta, "Beta") * guard.number(premium, "The equity risk premium")
        + guard.number(extra_premium, "The extra premium")
    )


@quietly
def wacc(
    *, cost_of_equity: Numbers, cost_of_debt: Numbers, tax_rate: Numbers, debt_weight: Numbers
) -> Numbers:
    """The weighted average cost of capital. `cost_of_debt` is before tax; `debt_weight` is D / (D + E).

    >>> round(wacc(cost_of_equity=0.1361, cost_of_debt=0.065, tax_rate=0.25, debt_weight=0.3), 6)
    0.109895
    """
    guard = Guard()
    weight = guard.share(debt_weight, "The debt weight")
    after_tax = guard.number(cost_of_debt, "The cost of debt") * (1 - guard.share(tax_rate, "The tax rate"))
    return guard.result(
        guard.number(cost_of_equity, "The cost of equity") * (1 - weight) + after_tax * weight
    )


def in_other_currency(rate: Numbers, *, inflation: Numbers, other_inflation: Numbers) -> Numbers:
    """A nominal rate with the same real rate: (1 + rate) (1 + other_inflation) / (1 + inflation) - 1.

    >>> round(in_other_currency(0.134625, inflation=0.025, other_inflation=0.05), 6)
    0.162299
    """
    return (1 + rate) * (1 + other_inflation) / (1 + inflation) - 1
