"""Cells as nodes. A formula is worked out from its precedents' saved values, and only when it is asked for.

So a circular reference or a long chain costs nothing, and a formula that does not give its own saved
value is not believed.
"""

import contextlib
import math
from collections.abc import Callable, Iterator
from functools import partial

from engine.readers.model.spreadsheet.book import Area, Book, Cell
from engine.readers.model.spreadsheet.dates import OF_DATES
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.functions import OF_RANGES, OF_SINGLE_VALUES, each_cell
from engine.readers.model.spreadsheet.nodes import Grid, Node, Signed, close, opaque, same, signed, typed
from engine.readers.model.spreadsheet.syntax import Syntax, parse

# Each cell of a range becomes a node. Once the allowance is spent, only small ranges are read.
_SMALL_RANGE, _LARGEST_RANGE, _MOST_CELLS_IN_RANGES = 200, 5_000, 400_000
_LONGEST_ECHO = 50  # Cells may repeat each other in a circle.
# Some programs save ten digits, and a circular reference stops short of converging.
_SAVED_PRECISION = 1e-5
_CANNOT_CALCULATE = (Unreadable, ArithmeticError, LookupError, TypeError, ValueError, RecursionError)


class Graph:
    def __init__(self, book: Book) -> None:
        self.book = book
        self.unexplained: dict[Cell, str] = {}  # Why each formula that could not be followed could not.
        self._nodes: dict[Cell, Node] = {}
        self._bodies: dict[Cell, Node | None] = {}
        self._arrays: dict[Cell, Grid] = {}
        self._allowance = _MOST_CELLS_IN_RANGES

    def node(self, cell: Cell) -> Node:
        if cell not in self._nodes:
            self._nodes[cell] = Node("cell", self.book.value(cell), cell=cell)
        return self._nodes[cell]

    def body(self, cell: Cell) -> Node | None:
        """The cell's formula. None where it is typed or cannot be followed."""
        if cell not in self._bodies:
            self._bodies[cell] = None
            try:
                self._bodies[cell] = self._checked(cell)
            except _CANNOT_CALCULATE as error:
                reason = str(error) if isinstance(error, Unreadable) else "its formula cannot be followed"
                self.unexplained[cell] = reason
        return self._bodies[cell]

    def calculate(self, formula: str, cell: Cell) -> float | None:
        """What a formula would give in a cell."""
        try:
            return _Formula(self, cell).single(parse(formula)).number
        except _CANNOT_CALCULATE:
            return None

    def echoes(self, node: Node) -> Iterator[Node]:
        """The node, then each that it merely repeats. With =B2 in C2 and =(A1+1) in B2: C2, B2, A1+1."""
        found: Node | None = node
        for _ in range(_LONGEST_ECHO):
            if found is None:
                return
            yield found
            if found.cell:
                found = self.body(found.cell)
            else:
                found = found.parts[0] if found.kind == "same" else _only_part(found)

    def plain(self, node: Node) -> Node:
        """The arithmetic or the typed cell behind any echoes."""
        return list(self.echoes(node))[-1]

    def cells(self, node: Node) -> list[Cell]:
        """The cells among the echoes, nearest first."""
        return [each.cell for each in self.echoes(node) if each.cell]

    def source(self, node: Node) -> Node:
        """The last cell among the echoes, which is the same for every reference to one input."""
        return self.node(cells[-1]) if (cells := self.cells(node)) else self.plain(node)

    def is_literal(self, node: Node) -> bool:
        """Whether it is a number written into the formula that uses it."""
        return self.source(node).kind == "typed"

    def is_typed(self, node: Node) -> bool:
        """Whether it is a number written into a formula or into a cell."""
        source = self.source(node)
        return not self.book.formula(source.cell) if source.cell else source.kind == "typed"

    def factors(self, node: Node, sign: int = 1) -> list[Signed]:
        """What one formula multiplies, through its brackets but not into other cells."""
        if node.kind == "same" and node.parts[0].kind in ("same", "product"):
            return self.factors(node.parts[0], sign)
        if node.kind != "product":
            return [(node, sign)]
        return [factor for part, its in signed(node) for factor in self.factors(part, sign * its)]

    def precedents(self, node: Node, most: int = 300) -> list[Cell]:
        """The nearest cells that a node depends on."""
        found: dict[Cell, None] = {}
        waiting = [node]
        for each in waiting:
            if len(found) >= most:
                break
            if each.cell and each.cell not in found:
                found[each.cell] = None
                waiting += filter(None, [self.body(each.cell)])
            waiting += each.parts
        return list(found)

    def _checked(self, cell: Cell) -> Node | None:
        home = self.book.spilled.get(cell, cell)
        if not (formula := self.book.formula(home)):
            return None
        if home not in self._arrays:
            self._arrays[home] = _Formula(self, home).result(parse(formula))
        body = self._arrays[home][cell.row - home.row][cell.column - home.column]
        saved = self.node(cell)
        if not close(body.number, saved.number, _SAVED_PRECISION):
            raise Unreadable("its saved value is not what its formula gives")
        return body

    def range(self, area: Area) -> Grid:
        if area.size > 1:
            self._allowance -= min(area.size, _LARGEST_RANGE)
        if area.size > _LARGEST_RANGE or (area.size > _SMALL_RANGE and self._allowance < 0):
            raise Unreadable("its formula reads too many cells")
        return [[self.node(cell) for cell in row] for row in area.rows()]


def _only_part(node: Node) -> Node | None:
    """B2 in =B2+C2, where C2 is empty or zero. Beside a fraction a zero still counts: it may be a rate."""
    if node.kind != "sum":
        return None
    if abs(node.number) > 1:
        filled = [(part, sign) for part, sign in signed(node) if part.number]
    else:
        filled = [(part, sign) for part, sign in signed(node) if part.value is not None]
    return filled[0][0] if len(filled) == 1 and filled[0][1] > 0 else None


def _constant(kind: str, text: str) -> Node:
    if kind == "missing":
        return typed(None)
    if kind == "text":
        return typed(text[1:-1].replace('""', '"'))
    if text in ("TRUE", "FALSE"):
        return typed(float(text == "TRUE"))
    return typed(math.nan if text.startswith("#") else float(text))


class _Formula:
    """The evaluation of one cell's formula."""

    def __init__(self, graph: Graph, cell: Cell) -> None:
        self.graph, self.cell = graph, cell
        self.corner: Cell | None = None  # Of the last range read.
        self.variables: dict[str, Grid] = {}
        # These need their arguments unevaluated: as branches, names or addresses.
        self.special: dict[str, Callable[..., Grid]] = {
            "IF": self._if,
            "IFS": self._first_true,
            "IFERROR": self._unless_error,
            "IFNA": self._unless_error,
            "CHOOSE": lambda at, *options: self._chosen(options[int(self.single(at).number) - 1]),
            "SWITCH": self._switch,
            "LET": self._let,
            "OFFSET": self._offset,
            "ROW": lambda *of: [[opaque(row[0].row + 1)] for row in self._area(*of).rows()],
            "COLUMN": lambda *of: [[opaque(cell.column + 1) for cell in self._area(*of).rows()[0]]],
            "ANCHORARRAY": self._spill,
        }

    def result(self, tree: Syntax) -> Grid:
        found = self.grid(tree)
        if self.cell in self.graph.book.spilled or not self.corner:
            return found
        # Outside an array formula, a range where one value belongs means the cell level with the formula.
        row, column = self.cell.row - self.corner.row, self.cell.column - self.corner.column
        return [[found[row if len(found) > 1 else 0][column if len(found[0]) > 1 else 0]]]

    def single(self, tree: Syntax) -> Node:
        return self.grid(tree)[0][0]

    def grid(self, tree: Syntax) -> Grid:
        """The tree's values. A single one keeps its text, so that the formula can be written again."""
        found = self._calculate(tree)
        if len(found) == len(found[0]) == 1 and not (node := found[0][0]).cell and tree.kind != "reference":
            function = tree.kind if tree.kind.isupper() else node.function
            return [[Node(node.kind, node.value, node.parts, node.signs, None, tree.text, function)]]
        return found

    def _calculate(self, tree: Syntax) -> Grid:
        kind, text, parts = tree
        if kind in ("number", "text", "missing"):
            return [[_constant(kind, text)]]
        if kind == "reference":
            return self._reference(text)
        if kind == "array":
            return [[self.single(each) for each in row.parts] for row in parts]
        if kind in self.special:
            return self.special[kind](*parts)
        if kind in OF_SINGLE_VALUES:
            function = OF_SINGLE_VALUES[kind]
            return each_cell(function, *map(self.grid, parts)) if parts else [[function()]]
        if kind in OF_DATES:
            return each_cell(partial(OF_DATES[kind], self.graph.book.day_zero), *map(self.grid, parts))
        if kind in OF_RANGES:
            found = OF_RANGES[kind](*map(self.grid, parts))
            return [[found]] if isinstance(found, Node) else found
        raise Unreadable(f"its formula uses {kind[:30]}, which is not followed")

    def _reference(self, text: str) -> Grid:
        book = self.graph.book
        if text.lower() in self.variables:
            return self.variables[text.lower()]
        if area := book.area(text, self.cell.sheet):
            self.corner = area.first if area.size > 1 else self.corner
            return self.graph.range(area)
        if (definition := book.definition(text, self.cell.sheet)) and definition != text:
            self.variables[text.lower()] = self.grid(parse(definition))
            return self.variables[text.lower()]
        raise Unreadable("its formula refers to cells that the file does not hold")

    def _area(self, tree: Syntax | None = None) -> Area:
        area = self.graph.book.area(tree.text, self.cell.sheet) if tree else Area(self.cell, self.cell)
        if area is None or area.size > _LARGEST_RANGE:
            raise Unreadable("its formula cannot be followed")
        return area

    def _chosen(self, tree: Syntax) -> Grid:
        return each_cell(same, self.grid(tree))

    def _if(self, test: Syntax, yes: Syntax, no: Syntax | None = None) -> Grid:
        tests, no = self.grid(test), no or Syntax("number", "0")
        if len(tests) == len(tests[0]) == 1:
            return self._chosen(yes if tests[0][0].number else no)
        return each_cell(lambda t, a, b: same(a if t.number else b), tests, self.grid(yes), self.grid(no))

    def _first_true(self, *pairs: Syntax) -> Grid:
        at = [bool(self.single(test).number) for test in pairs[::2]].index(True)
        return self._chosen(pairs[2 * at + 1])

    def _switch(self, key: Syntax, *pairs: Syntax) -> Grid:
        keys, wanted = [self.single(each).value for each in pairs[:-1:2]], self.single(key).value
        return self._chosen(pairs[2 * keys.index(wanted) + 1] if wanted in keys else pairs[-1])

    def _unless_error(self, first: Syntax, otherwise: Syntax) -> Grid:
        with contextlib.suppress(ArithmeticError, LookupError, ValueError):
            found = self._chosen(first)
            if not found[0][0].is_error:
                return found
        return self._chosen(otherwise)

    def _let(self, *parts: Syntax) -> Grid:
        for name, tree in zip(parts[:-1:2], parts[1::2], strict=True):
            self.variables[name.text.lower()] = self.grid(tree)
        return self._chosen(parts[-1])

    def _offset(self, start: Syntax, *moves: Syntax) -> Grid:
        first, last = self._area(start)
        down, across, height, width = ([int(self.single(each).number) for each in moves] + [0, 0])[:4]
        size = (height or last.row - first.row + 1) - 1, (width or last.column - first.column + 1) - 1
        first = first.moved((down, across))
        if min(*first, *size) < 0:
            raise Unreadable("its formula cannot be followed")
        return self.graph.range(Area(first, first.moved(size)))

    def _spill(self, start: Syntax) -> Grid:
        first = self._area(start).first
        area = self.graph.book.area(self.graph.book.sheets[first.sheet].spills[first.place], first.sheet)
        return self.graph.range(area or Area(first, first))
