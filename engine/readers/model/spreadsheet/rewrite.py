"""A cell's formula with some of its parts replaced: the formula to put there."""

from collections.abc import Iterator, Mapping

from engine.readers.model.spreadsheet.book import Book, Cell
from engine.readers.model.spreadsheet.nodes import Node, Signed, signed

ITSELF = "\0"  # In a replacement, the part that is replaced.
NEGATED = "-" + ITSELF
Swaps = Mapping[Node, str | None]  # None drops the part from its sum or product.


def figure(number: float) -> str:
    return f"{number:.10g}"


class Writer:
    """Writes nodes as the cell `at` would. `fix="$"` makes the references absolute."""

    def __init__(self, book: Book, at: Cell, swaps: Swaps | None = None, fix: str = "") -> None:
        self.book, self.at, self.swaps, self.fix = book, at, swaps or {}, fix

    def write(self, node: Node) -> str:
        swap = self.swaps.get(node, ITSELF) or "0"
        if ITSELF not in swap:
            return swap
        text = self._unswapped(node)
        binds_tighter = swap.startswith(("-", ITSELF + "*", ITSELF + "/"))
        return swap.replace(ITSELF, _bracketed(text, "+-") if binds_tighter else text)

    def _swapped_inside(self, node: Node) -> Iterator[Node]:
        for part in node.parts:
            yield from [part] if part in self.swaps else self._swapped_inside(part)

    def _unswapped(self, node: Node) -> str:
        if node.cell:
            return self.book.address(node.cell, at=self.at, fix=self.fix)
        if text := self._as_written(node):
            return text
        if node.kind == "same":
            return self.write(node.parts[0])
        if node.kind == "power":
            return "^".join(_bracketed(self.write(each), "+-*/") for each in node.parts)
        if node.kind == "product":
            return self._product(node)
        return self._sum(node) if node.kind == "sum" else figure(node.number)

    def _as_written(self, node: Node) -> str:
        """The author's own text, with the swaps made in it. Empty where it has to be written anew."""
        if not node.text or (self.fix and node.parts):
            return ""
        if not (inside := set(self._swapped_inside(node))):
            return node.text
        # A function keeps its form where the parts that change are arguments of their own.
        parts = node.parts if node.kind == "same" else inside if node.function else ()
        if not parts or not all(self._can_replace(each, node) for each in parts):
            return ""
        text = node.text
        for each in parts:
            text = text.replace(each.text, self.write(each))
        return text

    def _product(self, node: Node) -> str:
        text = ""
        for part, sign in self._kept(node):
            written = self.write(part)
            text += "*" + _bracketed(written, "+-") if sign > 0 else "/" + _bracketed(written, "+-*/")
        return text[1:] if text.startswith("*") else "1" + text

    def _can_replace(self, part: Node, whole: Node) -> bool:
        return bool(part.text) and whole.text.count(part.text) == 1 and self.swaps.get(part, "") is not None

    def _kept(self, node: Node) -> list[Signed]:
        return [(each, sign) for each, sign in signed(node) if self.swaps.get(each, "") is not None]

    def _sum(self, node: Node) -> str:
        if node.signs == (-1,) and node.parts[0].kind == "sum" and node.parts[0].signs == (-1,):
            return self.write(node.parts[0].parts[0])  # -PV() negates twice.
        text, count = self._leading_npv(node)
        for part, sign in self._kept(node)[count:]:
            negated = self.swaps.get(part) == NEGATED
            written = self._unswapped(part) if negated else self.write(part)
            text += "+" + written if (sign > 0) != negated else "-" + _bracketed(written, "+-")
        return text.removeprefix("+") or "0"

    def _leading_npv(self, node: Node) -> tuple[str, int]:
        """The terms of an NPV() before the first that changes, still as an NPV(), and their number."""
        if node.function != "NPV":
            return "", 0
        changes = (each in self.swaps or any(self._swapped_inside(each)) for each in node.parts)
        count = next((at for at, changed in enumerate(changes) if changed), 0)
        cells = [cell for each in node.parts[:count] if (cell := each.parts[0].cell)]
        if count < 2 or len(cells) < count or sum(cells[-1]) - sum(cells[0]) != count - 1:
            return "", 0
        _, divisor = node.parts[0].parts  # Each term is amount / (1 + rate)^n.
        _, rate = divisor.parts[0].parts
        return f"NPV({self.write(rate)},{self.book.address(cells[0], cells[-1], at=self.at)})", count


def _bracketed(text: str, operators: str) -> str:
    """In brackets if any of these operators stands outside all brackets and quoted sheet names."""
    depth, quoted = 0, False
    for letter in text:
        if letter == "'":
            quoted = not quoted
        elif not quoted and letter in "()":
            depth += 1 if letter == "(" else -1
        elif not quoted and not depth and letter in operators:
            return f"({text})"
    return text
