"""A valued watchlist, for the screen and for CSV."""

import pandas as pd

from engine.tables.table import Format, Table, build

_COLUMNS: dict[str, tuple[str, Format | None]] = {
    "ticker": ("Ticker", None),
    "name": ("Name", None),
    "price": ("Price", "money"),
    "d0": ("Dividend", "money"),
    "value": ("Gordon value", "money"),
    "upside": ("Upside", "percent"),
    "implied_growth": ("Implied growth", "percent"),
    "implied_return": ("Implied return", "percent"),
    "r": ("r", "percent"),
    "g": ("g", "percent"),
    "r_from": ("r from", None),
    "note": ("Note", None),
}


def watchlist_table(valued: pd.DataFrame) -> Table:
    return build({title: (valued[key].to_numpy(), kind) for key, (title, kind) in _COLUMNS.items()})
