"""What reading a model gives."""

from dataclasses import dataclass, field

from engine.errors import InputError
from engine.inputs.assumptions import Assumptions
from engine.readers.choices import Choice
from engine.readers.model.doubts.results import Doubt, FlowPart


class NoValuation(InputError):
    """The file holds no valuation that can be followed. It may still hold a forecast."""


@dataclass(frozen=True)
class Fault:
    """`effect` is what correcting it adds to the headline figure, once the faults before it are corrected.

    `fix` belongs in the first cell of `cell`. `other_fixes` pairs any further cells with their formulas.
    """

    code: str
    cell: str
    message: str
    formula: str = ""
    fix: str = ""
    effect: float | None = None
    other_fixes: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class Found:
    """An input or a result, and where it was read."""

    what: str
    cell: str
    shown: str


@dataclass(frozen=True)
class Model:
    """`value` and `per_share` are the workbook's own, faults included; None where it has saved none.

    `assumptions` is a correct valuation of the same inputs.
    """

    value: float | None
    per_share: float | None
    assumptions: Assumptions
    faults: list[Fault] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cells: list[Found] = field(default_factory=list)
    used: str = ""
    choices: tuple[Choice, ...] = ()
    doubts: list[Doubt] = field(default_factory=list)  # Likely mistakes above the flows. None is corrected.
    flow_parts: list[FlowPart] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # What else stands against a clean verdict.
    checked: str = ""  # What was checked, and what was not.

    @property
    def headline(self) -> float | None:
        return self.value if self.per_share is None else self.per_share
