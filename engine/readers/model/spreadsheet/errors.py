"""Why a formula cannot be followed."""


class Unreadable(Exception):
    """One formula or candidate cannot be followed. The message ends the sentence "It is left out because"."""
