"""What can pass for a rate or a discount factor."""

HIGHEST_RATE = 0.6  # Above even a venture's cost of capital.
_LOWEST_STEP = 0.6  # About 1 / (1 + HIGHEST_RATE).


def could_be_a_year_apart(factor: float, other: float) -> bool:
    """Whether two discount factors are no further apart than a year at the highest rate."""
    return _LOWEST_STEP < factor / other < 1 + HIGHEST_RATE
