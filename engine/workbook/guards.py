"""The names of the input cells, and the wrappers that turn an impossible result into "n/a".

A spreadsheet reads a blank cell as zero, so no formula trusts an input: each input has a check cell that is 1
while it is usable. A result that reads "n/a" is text, and arithmetic on it fails into "n/a" in turn.
"""

import re

from engine.display import MISSING
from engine.inputs.declaration import FIELDS

NO_RESULT = f'"{MISSING}"'
_RENAMED = {"r": "discount_rate", "g": "terminal_growth"}  # Excel reads r as a reference to a row.
_MAY_BE_BLANK = ("terminal_flow", "terminal_r", "stable_r")  # Their formulas say what a blank means.
_LONGEST_LITERAL = 250  # Excel refuses a file with more than 255 characters between quotes.


def input_name(field_name: str) -> str:
    return _RENAMED.get(field_name, field_name)


def check_name(name: str) -> str:
    return name + "_ok"


_INPUT_NAMES = frozenset(map(input_name, FIELDS))


def only_if(expression: str, *conditions: str) -> str:
    """The expression where every condition holds and the arithmetic succeeds.

    >>> only_if("1/stub", "forecast_ok")
    'IFERROR(IF(forecast_ok,1/stub,"n/a"),"n/a")'
    """
    tests = list(dict.fromkeys(conditions))
    if tests:
        test = tests[0] if len(tests) == 1 else f"AND({','.join(tests)})"
        expression = f"IF({test},{expression},{NO_RESULT})"
    return f"IFERROR({expression},{NO_RESULT})"


def checked(expression: str, *conditions: str) -> str:
    """`only_if`, which also requires every input that is mentioned to be usable.

    >>> checked("flow/eps")
    'IFERROR(IF(AND(flow_ok,eps_ok),flow/eps,"n/a"),"n/a")'
    """
    words = re.findall(r"\w+", " ".join([expression, *conditions]))
    return only_if(expression, *(_is_usable(word) for word in words if word in _INPUT_NAMES), *conditions)


def _is_usable(name: str) -> str:
    return f"OR(ISBLANK({name}),{check_name(name)})" if name in _MAY_BE_BLANK else check_name(name)


def quoted(text: str) -> str:
    """Text as a formula's literal."""
    parts = [text[at : at + _LONGEST_LITERAL] for at in range(0, len(text), _LONGEST_LITERAL)] or [""]
    return "&".join('"' + part.replace('"', '""') + '"' for part in parts)
