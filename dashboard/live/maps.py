"""A heatmap with its sliders, its settings and its downloads."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import streamlit as st

from dashboard import downloads, state, ui
from dashboard.charts.heatmap import heatmap
from dashboard.inputs import field, widget
from dashboard.live import sliders
from engine import display
from engine.analysis import axes, grids, headlines
from engine.analysis.grids import Grid
from engine.analysis.sensitivity import heatmap_inputs
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, changed
from engine.inputs.declaration import FIELDS
from engine.tables import reports
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.forecasts import forecast_kind
from engine.valuation.forecasts.kind import Pair
from engine.valuation.moving import title
from engine.valuation.values import (
    MODELS,
    by_model,
    model_in_force,
    rests_on_one_flow,
)


class LiveMap(NamedTuple):
    """`model` is whose value it maps: "" for the chosen model, or "implied" for what a target implies."""

    figures: Callable[[Assumptions], Sequence[headlines.Headline]]
    model: str = ""

    def draw(self, a: Assumptions) -> None:
        case = self._case(a)
        with st.container(key="live", gap="xxsmall"), ui.explained():
            place = st.container(key="sliders")
            grid = self.grid(a)
            heatmap(a, grid)
            sliders.prepare(place, grid, self._centre(a) or a, self.figures, self._mapped(a))
        with st.container(horizontal=True, vertical_alignment="center"):
            if self.model != "implied" and len(options := grids.views(case)) > 1:
                field("show", options=options, label_visibility="collapsed")
            if self._is_free and (pair := _offered_pair(case)):
                st.button(pair.title, on_click=state.edit, kwargs=axes.with_pair(pair.down, pair.across))
            ui.popover("Grid", partial(self._settings, case), icon=":material/grid_on:")

    def grid(self, a: Assumptions) -> Grid:
        centre = self._centre(a)
        if self.model == "implied":
            return grids.implied_grid(a, centre)
        grid = grids.value_grid(self._case(a), centre)
        return grid if self._mapped(a) == 0 else grid.by(MODELS[self.model])

    def tables(self) -> downloads.Tables:
        return {
            "Heatmap": lambda a: reports.wide_grid_table(self.grid(a)),
            "Heatmap as a list": lambda a: reports.grid_table(self.grid(a)),
        }

    @property
    def _is_free(self) -> bool:
        """Whether the user chooses its two inputs."""
        return self.model not in ("gordon", "implied")

    def _case(self, a: Assumptions) -> Assumptions:
        case = by_model(a, self.model) if self.model in MODELS and self.model != model_in_force(a) else a
        return case if self._is_free else changed(case, down="r", across="terminal")

    def _pair(self, a: Assumptions) -> tuple[str, str]:
        return ("r", TARGET_INPUTS[a.target]) if self.model == "implied" else axes.heatmap_pair(self._case(a))

    def _centre(self, a: Assumptions) -> Assumptions | None:
        window = state.visit().window
        return window.centre if window and window.pair == self._pair(a) else None

    def _settings(self, case: Assumptions) -> None:
        pair = self._pair(case)
        if self._is_free:
            _choose_pair(case, *pair)
        field("grid_size")
        for setting, name in {axes.step_field(case, name): name for name in pair}.items():
            usual = if_possible(axes.step, case, name)
            field(setting, placeholder=usual and display.exact(usual * 100 if axes.is_rate(name) else usual))

    def _mapped(self, a: Assumptions) -> int:
        """Which of the page's figures the heatmap shows."""
        if self.model not in MODELS or not headlines.differs_from_headline(a, self.model):
            return 0
        return [figure.label for figure in self.figures(a)].index(f"{MODELS[self.model]} value")


def _offered_pair(a: Assumptions) -> Pair | None:
    """The forecast's own pair, or while that is shown, the way back."""
    pair = None if rests_on_one_flow(a) else forecast_kind(a).suggested_pair(a)
    if pair and axes.heatmap_pair(a) == (pair.down, pair.across):
        _, usual = axes.heatmap_pair(changed(a, down="r", across="terminal"))
        return Pair(f"r × {usual.replace('_', ' ')}", "r", "terminal")
    return pair


def _choose_pair(a: Assumptions, down: str, across: str) -> None:
    """Choosing the other side's input swaps the two."""
    moving = if_possible(heatmap_inputs, a) or axes.axis_inputs(a)
    titles = {name: title(a, name) for name in axes.axis_inputs(a) if name in moving}
    titles |= {name: title(a, name) for name in (down, across)}

    def set_down(name: str) -> None:
        state.edit(**axes.with_pair(name, down if name == across else across))

    def set_across(name: str) -> None:
        state.edit(**axes.with_pair(across if name == down else down, name))

    for side, now, store in (("down", down, set_down), ("across", across, set_across)):
        declared = replace(FIELDS[side], choices=titles)
        widget(declared, declared.label, f"field_{side}", now, store, menu=True)
