"""A cell's formula with some of its parts replaced: the formula to put there."""

from collections.abc import Mapping

from engine.readers.model.book import Book, Cell
from engine.readers.model.nodes import Node, signed

Swaps = Mapping[Node, str | None]  # None drops the part from its sum or product.


def figure(number: float) -> str:
    return f"{number:.10g}"


def write(book: Book, node: Node, at: Cell, swaps: Swaps | None = None, fix: str = "") -> str:
    """The node as it would be written in the cell `at`."""
    swaps = swaps or {}

    def touched(part: Node) -> bool:
        return part in swaps or any(map(touched, part.parts))

    def bracketed(part: Node) -> str:
        text = of(part)
        depth, outside = 0, ""
        for letter in text:
            depth += (letter == "(") - (letter == ")")
            outside += "" if depth else letter
        return f"({text})" if "+" in outside or "-" in outside else text

    def of(part: Node) -> str:
        if part in swaps:
            return swaps[part] or "0"
        if part.cell:
            return book.address(part.cell, at=at, fix=fix)
        if part.text and not touched(part) and not (fix and part.parts):
            return part.text
        if part.kind == "same":
            inner = part.parts[0]
            return (
                part.text.replace(inner.text, of(inner))
                if inner.text and part.text and not fix
                else of(inner)
            )
        if part.kind == "power":
            base, years = (f"({of(each)})" if each.signs else bracketed(each) for each in part.parts)
            return f"{base}^{years}"
        kept = (
            [(each, sign) for each, sign in signed(part) if swaps.get(each, "") is not None]
            if part.signs
            else []
        )
        if part.kind == "product":
            text = "".join("*" + bracketed(each) if sign > 0 else "/" + divisor(each) for each, sign in kept)
            return text[1:] if text.startswith("*") else "1" + text
        if part.signs == (-1,) and part.kind == "sum" and part.parts[0].signs == (-1,):
            return of(part.parts[0].parts[0])  # -PV() negates twice.
        if part.kind == "sum":
            npv, kept = _leading_npv(part, kept)
            return (npv + "".join("+" + of(e) if s > 0 else "-" + bracketed(e) for e, s in kept)).lstrip(
                "+"
            ) or "0"
        return figure(part.number)

    def divisor(part: Node) -> str:
        text = bracketed(part)
        return (
            f"({text})"
            if part.kind != "power" and not text.endswith(")") and {"*", "/"} & set(text)
            else text
        )

    def _leading_npv(part: Node, kept: list[tuple[Node, int]]) -> tuple[str, list[tuple[Node, int]]]:
        count = next((n for n, each in enumerate(part.parts) if touched(each)), 0)
        cells = [each.parts[0].cell for each in part.parts[:count]] if part.function == "NPV" else []
        if (
            len(cells) < 2
            or not cells[0]
            or not cells[-1]
            or not all(cells)
            or sum(cells[-1]) - sum(cells[0]) != count - 1
        ):
            return "", kept
        rate = part.parts[0].parts[1].parts[0].parts[1]
        return f"NPV({of(rate)},{book.address(cells[0], cells[-1], at=at)})", kept[count:]

    return of(node)
