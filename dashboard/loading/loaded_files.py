"""The files that a visitor has loaded, one of each kind. They stay while other pages are open."""

from dataclasses import dataclass, field
from itertools import count
from typing import Any

import streamlit as st

from engine.errors import InputError

_SERIALS = count()


@dataclass(eq=False)
class Loaded:
    name: str
    data: bytes
    kind: str | None = None  # None until it is known.
    remark: str = ""  # Why a workbook was not taken for a model.
    options: dict[str, Any] = field(default_factory=dict)  # The visitor's corrections, as reader keywords.
    outcome: Any = None  # The reader's result or error, kept so that a click does not read the file again.
    sheets: dict[str, list[list[str]]] | None = None  # The cells, once they have been looked at.
    serial: int = field(default_factory=_SERIALS.__next__)  # Keeps two files' widgets apart.

    @property
    def result(self) -> Any:
        return None if isinstance(self.outcome, InputError) else self.outcome

    def read_with(self, options: dict[str, Any]) -> None:
        self.options, self.outcome = options, None


def shown() -> Loaded | None:
    return _files()[-1] if _files() else None


def by_kind() -> dict[str | None, Loaded]:
    return {file.kind: file for file in _files()}


def show(file: Loaded) -> None:
    """Bring a file to the front. The one that it hides is kept until then, in case its kind is corrected."""
    _files()[:] = [*(other for kind, other in by_kind().items() if kind and other is not file), file]


def remove(file: Loaded) -> None:
    _files()[:] = [other for other in _files() if other is not file]


def _files() -> list[Loaded]:
    files: list[Loaded] = st.session_state.setdefault("loaded files", [])
    return files
