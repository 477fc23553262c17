"""The Sector sheet: the built-in figures of the chosen sector, or of every sector in the region."""

from collections.abc import Sequence

from engine.analysis.peers import FIGURES, Peer, built_in, is_thin_sample, select
from engine.inputs.assumptions import Assumptions
from engine.tables.peers import credit, figure_format
from engine.workbook.styles import NumberKind
from engine.workbook.writers import BookWriter, SheetWriter

_QUARTILES = {"_q1": "Lower quartile", "": "Median", "_q3": "Upper quartile"}


def write_sector(book: BookWriter, a: Assumptions) -> None:
    peers, _, chosen, _ = select(built_in(), a)
    caption = "Published figures, fixed at export. No formula reads them."
    if a.sector and not chosen:
        caption += f" There are none for {a.sector} in this region."
    if a.industry:
        whose = f"those of its sector, {a.sector}" if chosen else "those of whole sectors"
        caption += f" Your industry is {a.industry}; the figures are {whose}."
    sheet = book.sheet("Sector", caption, title=f"{a.sector if chosen else 'All sectors'}, {a.region}")
    if chosen:
        _write_one(sheet, chosen)
    else:
        _write_all(sheet, peers)
    sheet.row += 1
    sheet.paragraph(credit(peers))


def _kind(figure: str) -> NumberKind:
    return "percent" if figure_format(figure) == "percent" else "number"


def _write_one(sheet: SheetWriter, sector: Peer) -> None:
    sheet.header(("Figure", "header"), *((t, "header_right") for t in (*_QUARTILES.values(), "Industries")))
    for figure, title in FIGURES.items():
        sheet.text(0, title)
        for column, part in enumerate(_QUARTILES, 1):
            sheet.number(column, sector[figure + part], _kind(figure))
        sheet.number(len(_QUARTILES) + 1, sector[figure + "_n"], "whole")
        sheet.row += 1
    sheet.row += 1
    caution = " The sample is thin." if is_thin_sample(sector) else ""
    sheet.paragraph(f"Firms: {sector['firms']:,.0f}. Industries: {sector['industries']:,.0f}.{caution}")


def _write_all(sheet: SheetWriter, peers: Sequence[Peer]) -> None:
    titles = ("Firms", *FIGURES.values(), "Sample")
    sheet.header(("Sector medians", "header"), *((t, "header_right") for t in titles), frozen_columns=1)
    for peer in peers:
        sheet.text(0, peer["name"])
        sheet.number(1, peer["firms"], "whole")
        for column, figure in enumerate(FIGURES, 2):
            sheet.number(column, peer[figure], _kind(figure))
        sheet.text(len(titles), "Thin" if is_thin_sample(peer) else "", "fixed")
        sheet.row += 1
