"""A heatmap with its sliders, its settings and its downloads."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import streamlit as st

from dashboard import downloads, state, ui
from dashboard.charts.heatmap import heatmap
from dashboard.inputs import field
from dashboard.live import sliders
from engine.analysis import grids, headlines
from engine.analysis.grids import Grid
from engine.inputs.assumptions import Assumptions
from engine.tables import reports
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.values import MODELS, by_model, grows_in_stages, has_terminal_value, model_in_force


class LiveMap(NamedTuple):
    """`model` is whose value it maps: "" for the model in force, or "implied" for what a target implies."""

    figures: Callable[[Assumptions], Sequence[headlines.Figure]]
    model: str = ""

    def draw(self, a: Assumptions) -> None:
        grid, case = None, self._case(a)
        with st.container(key="live", gap="xxsmall"), ui.explained():
            place = st.container(key="sliders")
            grid = self.grid(a)
            heatmap(a, grid)
            sliders.prepare(place, grid, self._centre(a) or a, self.figures, self._mapped(a))
        with st.container(horizontal=True, vertical_alignment="center"):
            if self.model != "implied" and len(options := grids.views(case)) > 1:
                field("show", options=options, label_visibility="collapsed")
            if self.model != "implied" and grows_in_stages(case) and has_terminal_value(case):
                field("across", label_visibility="collapsed")
            ui.popover("Grid", partial(_settings, grid), icon=":material/grid_on:")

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

    def _case(self, a: Assumptions) -> Assumptions:
        return by_model(a, self.model) if self.model in MODELS and self.model != model_in_force(a) else a

    def _centre(self, a: Assumptions) -> Assumptions | None:
        column = TARGET_INPUTS[a.target] if self.model == "implied" else grids.column_input(self._case(a))
        window = state.visit().window
        return window.centre if window and window.column == column else None

    def _mapped(self, a: Assumptions) -> int:
        """Which of the page's figures the heatmap shows."""
        if self.model not in MODELS or not headlines.differs_from_headline(a, self.model):
            return 0
        return [figure.label for figure in self.figures(a)].index(f"{MODELS[self.model]} value")


def _settings(grid: Grid | None) -> None:
    # With no grid, one of the steps may be the cause, so all must be within reach.
    names = ("r", grid.columns.name) if grid else grids.STEP_FIELDS
    for name in ("grid_size", *dict.fromkeys(grids.STEP_FIELDS[each] for each in names)):
        field(name)
