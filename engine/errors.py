"""The one error family. Every message is fit to show a user."""


class ValuationError(ValueError):
    """The inputs have no valuation. The message names the cause and the cure."""


class InputError(ValuationError):
    """A file or a link cannot be read."""
