"""Below a company's proposal: each figure with its source and a box to correct it, and the history."""

from functools import partial

import streamlit as st

from dashboard import ui
from dashboard.inputs import show
from dashboard.text import plain
from engine import display
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import MAX_AMOUNT, tidy
from engine.readers.filings.company import LABELS, PER_SHARE
from engine.readers.filings.facts import Fact
from engine.readers.filings.proposal import Proposal
from engine.tables import filings as tables

Corrections = dict[str, float | None]


def figures(proposal: Proposal, corrections: Corrections, key: str) -> None:
    for name in proposal.figure_names:
        _row(proposal, corrections, name, key)

    def others() -> None:
        for name in LABELS:
            if name not in (*proposal.figure_names, "free_cash_flow"):
                _row(proposal, corrections, name, key)

    ui.section("Figures that this basis does not use", others)


def notes(proposal: Proposal) -> None:
    lines = [f"- {plain(note)}" for note in proposal.filings.notes]
    st.markdown("\n".join(lines) or "There are no notes.")


def history(proposal: Proposal) -> None:
    filings = proposal.filings
    st.caption("On today's share basis. Free cash flow here is operating cash flow less capital spending.")
    ui.table(tables.history_table(filings, proposal.units), "The company's figures in each fiscal year")
    ui.table(tables.growth_table(filings), "Compound yearly growth of each figure")

    def sources() -> None:
        columns = {
            "As filed": st.column_config.NumberColumn(format="localized"),
            "Link": st.column_config.LinkColumn(display_text="Open"),
        }
        frame = tables.sources_table(filings).frame
        st.dataframe(frame, column_config=columns, hide_index=True, alt="The fact behind each figure")

    ui.section("Sources of the history", sources)


def _row(proposal: Proposal, corrections: Corrections, name: str, key: str) -> None:
    figure, (unit, size) = proposal.filings.figures[name], _unit(proposal, name)
    key = f"{key} {name}"

    def correct() -> None:
        typed = st.session_state[key]
        corrections[name] = None if typed is None else max(-MAX_AMOUNT, min(typed * size, MAX_AMOUNT))
        if typed == _in(figure.value, size):
            undo()

    def undo() -> None:
        corrections.pop(name, None)

    box, about = st.columns([1, 3], vertical_alignment="center")
    show(key, _in(proposal.value(name), size))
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
            st.markdown((":orange[:material/warning:] " if figure.value is None else "") + plain(figure.note))
        if figure.parts:
            st.caption("  \n".join(_source(part, name, size) for part in figure.parts))
        if name in corrections:
            st.button("Undo my correction", f"undo {key}", on_click=undo)
        else:
            offer_estimate(proposal, corrections, name, key)


def offer_estimate(proposal: Proposal, corrections: Corrections, name: str, key: str) -> None:
    estimate = proposal.filings.figures[name].estimate
    if estimate and name not in corrections:
        estimate = float(f"{estimate:.4g}") if name in PER_SHARE else round(estimate)
        st.button(
            f"Use {display.exact(estimate / _unit(proposal, name)[1])} as an estimate",
            f"estimate {key}",
            on_click=partial(corrections.update, {name: estimate}),
        )


def _unit(proposal: Proposal, name: str) -> tuple[str, float]:
    if name == "tax_rate":
        return "%", 0.01
    if name == "shares":
        return "millions", UNIT_SIZES["millions"]
    if name in PER_SHARE:
        return f"{proposal.filings.currency} per share", 1.0
    return f"{proposal.filings.currency} {proposal.units}", UNIT_SIZES[proposal.units]


def _in(value: float | None, size: float) -> float | None:
    return None if value is None else tidy(round(value / size, 6))


def _source(part: Fact, name: str, size: float) -> str:
    number = (
        display.short_money(part.value)
        if name in ("tax_rate", "shares")
        else display.exact(part.value / size)
    )
    report = f"[{plain(part.report)}]({part.url})" if part.url else plain(part.report)
    return f"**{plain(number)}** {part.taxonomy}\u2060:\u2060{part.tag} · {part.period} · {report}"
