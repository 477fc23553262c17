"""The one error family. Every message is fit to show a user."""

from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")


class ValuationError(ValueError):
    """The inputs have no valuation. The message names the cause and the cure."""


class InputError(ValuationError):
    """A file or a link cannot be read."""


def if_possible(calculate: Callable[..., Result], *args: Any, **kwargs: Any) -> Result | None:
    """A side result, or None where the inputs allow none."""
    try:
        return calculate(*args, **kwargs)
    except ValuationError:
        return None
