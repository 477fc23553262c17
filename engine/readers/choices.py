"""How a reader tells the page what it decided, and asks where it cannot."""

from dataclasses import dataclass
from typing import Any

from engine.errors import InputError


@dataclass(frozen=True)
class Choice:
    """One correction that the user can make: call the reader again with `option` set to a key of `values`."""

    option: str
    label: str
    values: dict[Any, str]
    selected: Any
    prominent: bool = False


class ChoiceNeeded(InputError):
    """The file cannot be read as chosen so far. The first of `choices` is the open question."""

    def __init__(self, message: str, choices: tuple[Choice, ...] = ()) -> None:
        super().__init__(message)
        self.choices = choices
