"""What looking above the flows gives."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Doubt:
    """`effect` is what correcting it alone would add to the headline figure, with the faults corrected."""

    code: str
    cell: str
    message: str
    effect: float | None = None


@dataclass(frozen=True)
class FlowPart:
    """A row of the last flow's table. `amount` is what it adds to the flow."""

    what: str
    cell: str
    amount: float


@dataclass(frozen=True)
class AboveTheFlows:
    """The last of `parts` is the flow itself. The topics are short phrases, such as "tax"."""

    checked_topics: list[str]
    unchecked_topics: list[str]
    parts: list[FlowPart] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
