"""How a reader tells the page what it decided, and asks where it cannot."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NoReturn

from engine.display import exact
from engine.errors import InputError
from engine.readers.cells.text import listed


@dataclass(frozen=True)
class Choice:
    """One correction that the user can make: call the reader again with `option` set to a key of `values`.

    Where `number` is set, the option also takes any positive number.
    """

    option: str
    label: str
    values: dict[Any, str]
    selected: Any
    prominent: bool = False
    number: bool = False


class ChoiceNeeded(InputError):
    """The file cannot be read as chosen so far. The first of `choices` is the open question."""

    def __init__(self, message: str, choices: tuple[Choice, ...] = ()) -> None:
        super().__init__(message)
        self.choices = choices


@dataclass
class Reading:
    """One call of a reader: the keywords it was given, and the choices and notes made so far."""

    given: dict[str, Any]
    choices: dict[str, Choice] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)

    def decide(self, proposal: Choice, question: str = "") -> Any:
        """The caller's value for this option, else the proposed one. With neither, ask `question`."""
        given = self.given_among(proposal.option, proposal.values)
        if given is None and proposal.selected is None:
            self.ask(proposal, question)
        if proposal.number and isinstance(given, int | float) and 1e-9 < given < 1e15:
            proposal = replace(proposal, values={given: exact(given)} | proposal.values)
        if given is not None and given not in list(proposal.values):
            self.ask(proposal, f'{proposal.label}: this file has no choice "{given}". Choose again.')
        choice = proposal if given is None else replace(proposal, selected=given)
        self.choices[choice.option] = choice
        return choice.selected

    def given_among(
        self, option: str, values: Collection[Any], key: Callable[[str], str] = str.casefold
    ) -> Any:
        """The caller's value for an option, spelt as the one of `values` that it is in any letter case."""
        given = self.given.get(option)
        if given is None or given in list(values):
            return given
        alike = [value for value in values if isinstance(value, str) and key(value) == key(str(given))]
        if len(alike) == 1:
            self.given[option] = alike[0]
        return self.given[option]

    def note_each(self, what: str, items: Sequence[object], advice: str = "") -> None:
        """Add a note that lists the items, if there are any."""
        if items:
            self.notes.append(f"{what}: {listed(items)}. {advice}".rstrip())

    def doubt(self, option: str, note: str) -> None:
        """Say what was assumed, and put its choice in view."""
        self.notes.append(note)
        self.choices[option] = replace(self.choices[option], prominent=True)

    def ask(self, choice: Choice, message: str) -> NoReturn:
        others = (other for other in self.choices.values() if other.option != choice.option)
        raise ChoiceNeeded(message, (replace(choice, selected=None), *others))

    def ask_again(self, option: str, message: str) -> NoReturn:
        """Reopen a choice that has turned out wrong."""
        self.ask(self.choices[option], message)

    def fail(self, error: InputError) -> NoReturn:
        """Raise `error`, reopening the choice most likely to be its cause so that the user is not stuck."""
        made_by_user = [option for option in self.choices if self.given.get(option) is not None]
        for option in (*reversed(made_by_user), "row", "table", "sheet"):
            if option in self.choices and len(self.choices[option].values) > 1:
                self.ask_again(option, str(error))
        raise error
