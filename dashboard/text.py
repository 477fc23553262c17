"""Text that is safe to hand to anything in Streamlit that reads Markdown."""

import re

from engine import display
from engine.analysis.verdict import Markup
from engine.inputs.assumptions import Assumptions
from engine.valuation.equity import amount_format, headline_format

_MARKUP = re.compile(r"[\\`*_\[\]<>$~|&#]|^[-+](?=\s)")
# Emoji codes, links and arrows are found after escapes are undone, so an invisible joiner breaks them up.
_FOUND_LATER = re.compile(r"(?<=:)(?=[\w/+-])|(?<=www)(?=\.)|(?=@)|(?<=[-<>~])(?=[->=])", re.IGNORECASE)


def plain(text: str) -> str:
    """Text that shows as it was typed."""
    return _MARKUP.sub(r"\\\g<0>", _FOUND_LATER.sub("\u2060", " ".join(text.split())))


def money(a: Assumptions, amount: float | None) -> str:
    return plain(display.short_money(amount, a.currency))


def amount(a: Assumptions, number: float | None) -> str:
    """A flow or a value in a sentence. A firm's is in words, such as "$3.51 trillion"."""
    return plain(amount_format(a)(number))


def value(a: Assumptions, number: float | None) -> str:
    """A headline value: per share, or that of a firm with no share count."""
    return plain(headline_format(a)(number))


MARKDOWN = Markup(plain, "**")
