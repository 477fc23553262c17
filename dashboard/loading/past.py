"""The past growth of a loaded dividend history. Other pages import this, so it imports no reader."""

from typing import TYPE_CHECKING

from dashboard import ui
from dashboard.loading import loaded_files
from dashboard.text import plain
from engine import display

if TYPE_CHECKING:
    from engine.readers.dividends.read import DividendHistory

_LONGEST_NAME = 30


def dividend_growth() -> ui.Metric | None:
    """Over the longest span. It names the file, which may be of another company than the one on the page."""
    file = loaded_files.by_kind().get("dividends")
    if not (file and file.result and file.result.growth):
        return None
    figure = growth_figure(file.result, max(file.result.growth))
    name = file.name if len(file.name) <= _LONGEST_NAME else f"{file.name[:_LONGEST_NAME]}…"
    return figure._replace(note=f"{figure.note}, in {plain(name)}")


def growth_figure(history: "DividendHistory", span: int) -> ui.Metric:
    note = "a year, ignoring a possible split" if ignores_a_split(history) else "a year"
    return ui.Metric(f"Past {span}-year growth", display.percent(history.growth[span]), note)


def ignores_a_split(history: "DividendHistory") -> bool:
    """Past growth must not look settled while a possible split is unadjusted."""
    splits = [choice for choice in history.choices if choice.option == "splits"]
    return any(choice.selected != max(choice.values, key=len) for choice in splits)
