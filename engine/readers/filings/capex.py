"""Capital spending and capitalised software. A tag is the whole in one filing, and a part in another."""

from engine.readers.filings import tags
from engine.readers.filings.business import Business
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import (
    ABSENT,
    Figure,
    amount,
    assumed,
    empty,
    largest,
    listed,
    near,
    short,
    total,
)
from engine.readers.filings.spans import Span, newest

# As shares of depreciation, which a going concern has to replace.
_ENOUGH, _LOW, _TOKEN_FOR_A_TRUST, _SLIVER = 0.5, 0.4, 0.25, 0.15
_WIDER = 1.1  # Nearer than this, two tags are one spending, as paid and as accrued.
_WORTH_A_NOTE = 0.1  # Of capital spending.
_ROUNDING = 0.02


def capex(span: Span, business: Business) -> Figure:
    plant, wells = _under_a_usual_tag(span), largest(span.flows(tags.OIL_AND_GAS_CAPEX))
    depreciation = amount(*span.flows(tags.DEPRECIATION)[:1])
    if wells and wells.value > amount(plant):
        return _with_note(span, [wells, *listed(plant or span.flow(tags.OTHER_CAPEX[:1]))], depreciation)
    if business == "property trust" and amount(plant) <= _TOKEN_FOR_A_TRUST * depreciation:
        return empty("A property trust has no one figure for it: it builds, buys and improves.")

    other = largest(span.flows(tags.OTHER_CAPEX))
    if other and not 0 < _ENOUGH * depreciation <= other.value:
        other = None
    if not plant:
        return _with_note(span, [other], depreciation) if other else empty(ABSENT)
    if plant.value < 0:
        return _wrong_sign(plant, depreciation)
    low = f"The usual tag holds only {short(plant.value)}, against depreciation of {short(depreciation)}."
    if other and plant.value < _LOW * depreciation:
        both = amount(plant, other)
        return assumed(both, f"{low} With another kind of spending, {short(both)} is assumed.", plant, other)
    if _is_sliver(span, plant, depreciation):
        return empty(f"{low} The rest may be on a line that the company names itself.", plant)
    return _with_note(span, [plant], depreciation)


def _under_a_usual_tag(span: Span) -> Fact | None:
    """The first tag, unless another is clearly wider, as productive assets can be than plant."""
    usual = newest(span.flows(tags.CAPEX))
    widest = largest(usual)
    if not widest:
        return None
    first, capitalised = usual[0], amount(*_software(span))
    beside = amount(*span.flows(tags.SPENDING_BESIDE_CAPEX))
    # Software is a figure of its own, and a lesser spending on intangibles gets a note.
    shown_apart = capitalised + (beside if beside <= first.value else 0)
    is_explained = near(first.value + shown_apart, widest.value, _ROUNDING)
    return widest if widest.value > _WIDER * first.value and not is_explained else first


def _wrong_sign(plant: Fact, depreciation: float) -> Figure:
    reason = "It is filed with the wrong sign, or net of sales."
    if -plant.value < _ENOUGH * depreciation:
        return empty(reason, plant)
    return assumed(-plant.value, f"{reason} Spending of {short(-plant.value)} is assumed.", plant)


def _is_sliver(span: Span, plant: Fact, depreciation: float) -> bool:
    """Whether it is far too little, while much more was invested in something other than companies."""
    wear = depreciation
    if not span.flow(["Depreciation"]):
        wear -= amount(span.flow(tags.AMORTISATION))
    invested = -amount(span.flow(tags.INVESTING_CASH_FLOW), span.flow(tags.ACQUISITIONS))
    return plant.value < _SLIVER * wear and invested > _ENOUGH * wear


def _with_note(span: Span, parts: list[Fact], depreciation: float) -> Figure:
    spent, beside = amount(*parts), amount(*span.flows(tags.SPENDING_BESIDE_CAPEX))
    note = ""
    if beside > _WORTH_A_NOTE * spent:
        note = f"It leaves out {short(beside)} spent on intangibles or equipment to lease out."
    elif spent < _LOW * depreciation:
        note = f"It is far below depreciation of {short(depreciation)}, and may be only a part."
    return total(*parts, note=note)


def software(span: Span) -> Figure:
    """What was spent on software and capitalised, apart from capital spending."""
    if not (parts := _software(span)):
        return empty("None is filed apart from capital spending, so none is deducted.")
    if any(fact.value == amount(*parts) for fact in span.flows(tags.CAPEX)):
        return empty("It is the same line as capital spending, so it is not deducted again.", *parts)
    return total(*parts)


def _software(span: Span) -> list[Fact]:
    filed = span.flows(tags.ALL_SOFTWARE) or span.flows(tags.KINDS_OF_SOFTWARE)
    return list({fact.value: fact for fact in filed if fact.value > 0}.values())
