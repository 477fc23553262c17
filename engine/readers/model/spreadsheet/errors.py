"""Why a file or a formula cannot be followed."""

from engine.errors import InputError


class FormatWithoutFormulas(InputError):
    """The file is of a kind whose formulas cannot be read, though its values may be."""


class Unreadable(Exception):
    """A formula cannot be followed. The message ends the sentence "B2 cannot be read, because"."""
