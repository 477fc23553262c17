"""Why a formula cannot be followed."""


class Unreadable(Exception):
    """A formula cannot be followed. The message ends the sentence "B2 cannot be read, because"."""
