"""Each of a company's figures with its sources, and a box to correct it."""

from functools import partial

import streamlit as st

from dashboard import ui
from dashboard.inputs import show
from dashboard.text import plain
from engine import display
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import MAX_AMOUNT, tidy
from engine.readers.filings.facts import Fact
from engine.readers.filings.figure import LABELS, PER_SHARE, RATES
from engine.readers.filings.proposal import Proposal
from engine.readers.filings.reviewed import Reviewed

Corrections = dict[str, float | None]
_OFTEN_NONE = ("software", "other_claims")  # That these are empty is no cause for a warning.


def corrections_to(reviewed: Reviewed, key: str) -> Corrections:
    """The visitor's corrections, which belong to one period of one file."""
    kept: Corrections = st.session_state.setdefault(f"{key} corrections {reviewed.period.label}", {})
    return kept


def figures(proposal: Proposal, key: str) -> None:
    used = proposal.basis.figure_names
    for name in used:
        row(proposal.figures, name, key)

    def others() -> None:
        for name in LABELS:
            if name not in (*used, "free_cash_flow"):
                row(proposal.figures, name, key)

    ui.section("Figures that this basis does not use", others)


def row(reviewed: Reviewed, name: str, key: str, *, place: str = "", shows_sources: bool = True) -> None:
    """`place` tells the boxes apart where a figure stands on the page twice."""
    figure, (unit, size) = reviewed.period.figures[name], _unit(reviewed, name)
    corrections, key = corrections_to(reviewed, key), f"{key} {place} {name}"

    def correct() -> None:
        typed = st.session_state[key]
        corrections[name] = None if typed is None else max(-MAX_AMOUNT, min(typed * size, MAX_AMOUNT))
        if typed == _in(figure.proposed, size):
            undo()

    def undo() -> None:
        corrections.pop(name, None)

    box, about = st.columns([1, 2], vertical_alignment="center")
    show(key, _in(reviewed.value(name), size))
    box.number_input(
        f"{LABELS[name]} ({unit})",
        value=None,
        step=0.01 if name in PER_SHARE else 1.0,
        format="%g",
        key=key,
        on_change=correct,
        placeholder="Empty",
    )
    with about, st.container(gap="xxsmall"):
        if figure.note:
            is_lacking = figure.value is None and (figure.is_assumed or name not in _OFTEN_NONE)
            st.markdown((":orange[:material/warning:] " if is_lacking else "") + plain(figure.note))
        if figure.parts and shows_sources:
            st.caption("  \n".join(_source(part, name, size) for part in figure.parts))
        if name in corrections:
            st.button("Undo my correction", f"undo {key}", on_click=undo)
        elif figure.estimate and figure.proposed is None:
            estimate = float(f"{figure.estimate:.4g}") if name in PER_SHARE else round(figure.estimate)
            take = partial(corrections.update, {name: estimate})
            st.button(
                f"Use {display.exact(estimate / size)} as an estimate", f"estimate {key}", on_click=take
            )


def _unit(reviewed: Reviewed, name: str) -> tuple[str, float]:
    if name in RATES:
        return "%", 0.01
    if name == "shares":
        return "millions", UNIT_SIZES["millions"]
    if name in PER_SHARE:
        return f"{reviewed.record.currency} per share", 1.0
    return f"{reviewed.record.currency} {reviewed.units}", UNIT_SIZES[reviewed.units]


def _in(value: float | None, size: float) -> float | None:
    return None if value is None else tidy(round(value / size, 6))


def _source(part: Fact, name: str, size: float) -> str:
    number = (
        display.short_money(part.value) if name in (*RATES, "shares") else display.exact(part.value / size)
    )
    report = f"[{plain(part.report)}]({part.url})" if part.url else plain(part.report)
    return f"**{plain(number)}** {part.taxonomy}\u2060:\u2060{part.tag} · {part.period} · {report}"
