"""The Gordon model turned round, in closed form."""

from engine.display import exact
from engine.formulas.guard import Guard, Numbers, has_finite_value, quietly
from engine.formulas.terminal import capitalise, mid_year_uplift


@quietly
def implied_growth(
    *, value: Numbers, r: Numbers, d0: Numbers = None, d1: Numbers = None, mid_year: bool = False
) -> Numbers:
    """The perpetual growth at which the flow is worth `value`.

    From d0 it is (V r - d0 k) / (V + d0 k) and from d1 it is r - d1 k / V, where k is (1 + r)^0.5 under
    mid-year timing and otherwise 1.

    >>> round(implied_growth(value=53.47, r=0.075, d0=2.22), 4)
    0.0321
    """
    guard = Guard()
    d0, d1 = guard.either_flow(d0, d1)
    value, r = guard.positive(value, "The target value"), guard.discount_rate(r)
    k = mid_year_uplift(r, mid_year)
    g = (value * r - d0 * k) / (value + d0 * k) if d1 is None else r - d1 * k / value
    guard.require(
        g > -1,
        lambda: (
            f"No growth rate gives a value as low as {exact(value)}: next year's flow alone is worth more. "
            "Check that both are in the same units."
        ),
    )
    guard.require(
        has_finite_value(r - g),
        lambda: (
            f"No growth rate below r gives a value as high as {exact(value)}. "
            "Check that it is in the same units as the flow."
        ),
    )
    return guard.result(g)


@quietly
def implied_return(*, value: Numbers, g: Numbers, d0: Numbers = None, d1: Numbers = None) -> Numbers:
    """The discount rate at which the flow is worth `value`: d1 / V + g."""
    guard = Guard()
    d0, d1 = guard.either_flow(d0, d1)
    value, g = guard.positive(value, "The target value"), guard.growth(g)
    r = (d0 * (1 + g) if d1 is None else d1) / value + g
    guard.require(
        (r > 0) & (r <= 1) & has_finite_value(r - g),
        lambda: (
            f"No discount rate above 0% and g, up to 100%, gives a value of {exact(value)}. "
            "Check g, and that the value is in the same units as the flow."
        ),
    )
    return guard.result(r)


@quietly
def implied_multiple(
    *, d0: Numbers, g: Numbers, r: Numbers, metric: Numbers, mid_year: bool = False
) -> Numbers:
    """The exit multiple of `metric` that is worth as much as growing the last flow `d0` at g for ever.

    >>> round(implied_multiple(d0=540.5, g=0.026151, r=0.11, metric=929.2, mid_year=True), 2)
    7.5
    """
    guard = Guard()
    d0, _ = guard.either_flow(d0, None)
    r, g = guard.discount_rate(r), guard.growth(g)
    value = capitalise(guard, d0 * (1 + g), r, g) * mid_year_uplift(r, mid_year)
    return guard.result(value / guard.positive(metric, "The metric of the exit multiple"))
