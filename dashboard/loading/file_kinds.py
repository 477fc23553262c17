"""The kinds of file on the Load page. Each is drawn by `draw` in the module of its name."""

from typing import NamedTuple


class Kind(NamedTuple):
    """A kind with no `how_to_point` has no cells to show.

    A panel that `shows_notes` is given the reader's result, and any other the loaded file.
    """

    title: str
    sample: str
    gives: str
    how_to_point: str = ""
    shows_notes: bool = False


KINDS = {
    "model": Kind(
        "DCF model",
        "model.xlsx",
        "An Excel valuation, and the cells that went wrong.",
        "Click the cell that holds the value, or type its address.",
        shows_notes=True,
    ),
    "filings": Kind(
        "Company facts",
        "filings.json",
        "A company's figures, each traced to its SEC filing.",
        shows_notes=True,
    ),
    "forecast": Kind(
        "Forecast",
        "forecast.csv",
        "Your yearly cash flows, with years down or across.",
        "Drag over the years and the cash flows, tick their rows, or type a range.",
    ),
    "dividends": Kind(
        "Dividend history",
        "dividends.csv",
        "Dates and amounts give D0 and past growth.",
        "Drag over the dates and the dividends, click their columns, or type a range.",
    ),
    "watchlist": Kind(
        "Watchlist",
        "watchlist.csv",
        "Tickers, prices and dividends, all valued at once.",
        "Drag over the companies and their header, or type a range.",
    ),
    "saved": Kind("Saved valuation", "valuation.json", "A file from Save, with its scenarios."),
}
