"""The spreadsheet functions that are followed. A cell with any other keeps its saved value, unexplained."""

import math
import operator
from collections.abc import Callable
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Decimal
from functools import partial
from typing import Any

from engine.readers.model.spreadsheet.nodes import (
    Grid,
    Node,
    Signed,
    discounted,
    opaque,
    power,
    product,
    same,
    total,
    typed,
)

_MOST_PAYMENTS = 200  # PV() is spelt out, one term a payment.
_LONGEST_SEQUENCE = 1000
_ZERO, _ONE = typed(0.0), typed(1.0)


def flat(*grids: Grid) -> list[Node]:
    return [node for grid in grids for row in grid for node in row]


def numbers(*grids: Grid) -> list[Node]:
    return [node for node in flat(*grids) if isinstance(node.value, float)]


def each_cell(function: Callable[..., Node], *grids: Grid) -> Grid:
    """Apply a function of single values across arrays, repeating single rows and columns."""
    rows, columns = max(map(len, grids)), max(len(grid[0]) for grid in grids)
    return [
        [
            function(*(grid[row if len(grid) > 1 else 0][at if len(grid[0]) > 1 else 0] for grid in grids))
            for at in range(columns)
        ]
        for row in range(rows)
    ]


def _key(node: Node) -> tuple[bool, Any]:
    """Excel's order: numbers, then text in any letter case."""
    return (True, node.value.lower()) if isinstance(node.value, str) else (False, node.number)


def _compare(test: Callable[[Any, Any], bool], left: Node, right: Node) -> Node:
    if None in (left.value, right.value) and "" in (left.value, right.value):
        return opaque(test(0, 0))  # An empty cell equals empty text.
    return opaque(test(_key(left), _key(right)))


def _joined(kind: str, sign: int, left: Node, right: Node) -> Node:
    """a + b + c is one sum of three parts."""
    before = (
        zip(left.parts, left.signs, strict=True) if left.kind == kind and not left.function else [(left, 1)]
    )
    return (total if kind == "sum" else product)([*before, (right, sign)])


def _round(mode: str, node: Node, digits: Node = _ZERO) -> Node:
    if not math.isfinite(node.number):
        return same(node)
    places = int(digits.number)
    whole = Decimal(f"{node.number:.15g}").scaleb(places).to_integral_value(mode)
    return same(node, float(whole.scaleb(-places)))


def _present_value(rate: Node, years: Node, payment: Node, final: Node = _ZERO, due: Node = _ZERO) -> Node:
    parts = [_paid(final, rate, years)] if final.number or not payment.number else []
    if payment.number:
        if years.number not in range(1, _MOST_PAYMENTS + 1):
            raise ValueError("An annuity of part years is not followed.")
        first = 0 if due.number else 1
        times = range(first, first + int(years.number))
        parts += [_paid(payment, rate, typed(float(time))) for time in times]
    return total(parts)


def _paid(amount: Node, rate: Node, years: Node) -> Signed:
    """PV() turns the sign, so its amounts are often negated."""
    if amount.kind == "sum" and amount.signs == (-1,):
        return discounted(amount.parts[0], rate, years), 1
    return discounted(amount, rate, years), -1


def _to_multiple(node: Node, step: Node) -> Node:
    return same(node, math.floor(node.number / step.number + 0.5) * step.number if step.number else 0.0)


OF_SINGLE_VALUES: dict[str, Callable[..., Node]] = {
    "+": partial(_joined, "sum", 1),
    "-": partial(_joined, "sum", -1),
    "*": partial(_joined, "product", 1),
    "/": partial(_joined, "product", -1),
    "^": power,
    "(": same,
    "%": lambda x: typed(x.number / 100) if x.kind == "typed" else product([(x, 1), (typed(100.0), -1)]),
    "negative": lambda x: typed(-x.number) if x.kind == "typed" else total([(x, -1)]),
    "=": partial(_compare, operator.eq),
    "<>": partial(_compare, operator.ne),
    "<": partial(_compare, operator.lt),
    ">": partial(_compare, operator.gt),
    "<=": partial(_compare, operator.le),
    ">=": partial(_compare, operator.ge),
    "POWER": power,
    "SQRT": lambda x: power(x, typed(0.5)),
    "ABS": lambda x: total([(x, -1 if x.number < 0 else 1)]),
    "N": lambda x: opaque(0) if isinstance(x.value, str) else same(x),
    "VALUE": lambda x: same(x, x.number),
    "SINGLE": same,
    "ROUND": partial(_round, ROUND_HALF_UP),
    "ROUNDUP": partial(_round, ROUND_UP),
    "ROUNDDOWN": partial(_round, ROUND_DOWN),
    "TRUNC": partial(_round, ROUND_DOWN),
    "INT": lambda x: same(x, float(math.floor(x.number))),
    "MROUND": _to_multiple,
    "PV": _present_value,
    "NOT": lambda x: opaque(not x.number),
    "TRUE": lambda: _ONE,
    "FALSE": lambda: _ZERO,
    "ISNUMBER": lambda x: opaque(isinstance(x.value, float) and not x.is_error),
    "ISBLANK": lambda x: opaque(x.value is None),
    "ISERROR": lambda x: opaque(x.is_error),
    "UPPER": lambda x: opaque(str(x.value).upper()),
    "LOWER": lambda x: opaque(str(x.value).lower()),
    "DAYS": lambda end, start: total([(end, 1), (start, -1)]),
}


def _npv(rate: Grid, *flows: Grid) -> Node:
    return total(
        (discounted(flow, rate[0][0], typed(at + 1.0)), 1) for at, flow in enumerate(numbers(*flows))
    )


def _xnpv(rate: Grid, flows: Grid, dates: Grid) -> Node:
    first = dates[0][0]

    def years(date: Node) -> Node:
        return Node("opaque", (int(date.number) - int(first.number)) / 365, (first, date), function="XNPV")

    pairs = zip(flat(flows), flat(dates), strict=True)
    return total((discounted(flow, rate[0][0], years(date)), 1) for flow, date in pairs)


def _sum_product(*grids: Grid) -> Node:
    rows = (row for row in zip(*map(flat, grids), strict=True) if len(numbers([list(row)])) == len(row))
    return total((product((node, 1) for node in row), 1) for row in rows)


def _average(*grids: Grid) -> Node:
    parts = numbers(*grids)
    return product([(total((part, 1) for part in parts), 1), (typed(float(len(parts))), -1)])


def _position(wanted: Grid, among: list[Node], mode: float) -> int:
    """As MATCH, from zero. Mode 0 is exact; 1 takes the last that is not above, and -1 not below."""
    keys, key = [_key(node) for node in among], _key(wanted[0][0])
    if not mode:
        return keys.index(key)
    fits = operator.le if mode > 0 else operator.ge
    alike = (at for at, node in enumerate(among) if node.value is not None and keys[at][0] == key[0])
    return max(at for at in alike if fits(keys[at], key))


def _index(grid: Grid, row: Grid, column: Grid | None = None) -> Node:
    down, across = int(row[0][0].number), int(column[0][0].number) if column else 1
    if len(grid) == 1 and not column:
        down, across = 1, down
    return same(grid[max(down, 1) - 1][max(across, 1) - 1])


def _vertical(wanted: Grid, table: Grid, column: Grid, near: Grid | None = None) -> Node:
    at = _position(wanted, [row[0] for row in table], near[0][0].number if near else 1)
    return same(table[at][int(column[0][0].number) - 1])


def _transposed(grid: Grid) -> Grid:
    return [list(column) for column in zip(*grid, strict=True)]


def _sequence(*grids: Grid) -> Grid:
    given = [grid[0][0].value for grid in grids] + [None] * 4
    rows, columns, start, step = (1.0 if each is None else float(each) for each in given[:4])
    if not 1 <= rows * columns <= _LONGEST_SEQUENCE:
        raise ValueError("The sequence is too long to follow.")
    return [
        [typed(start + (row * columns + at) * step) for at in range(int(columns))] for row in range(int(rows))
    ]


OF_RANGES: dict[str, Callable[..., Node | Grid]] = {
    "SUM": lambda *grids: total((node, 1) for node in numbers(*grids)),
    "SUBTOTAL": lambda _, *grids: total((node, 1) for node in numbers(*grids)),  # Other kinds fail the check.
    "PRODUCT": lambda *grids: product((node, 1) for node in numbers(*grids)),
    "SUMPRODUCT": _sum_product,
    "AVERAGE": _average,
    "NPV": _npv,
    "XNPV": _xnpv,
    "MAX": lambda *grids: same(max(numbers(*grids), key=_key)),
    "MIN": lambda *grids: same(min(numbers(*grids), key=_key)),
    "COUNT": lambda *grids: opaque(len(numbers(*grids))),
    "COUNTA": lambda *grids: opaque(sum(node.value is not None for node in flat(*grids))),
    "ROWS": lambda grid: opaque(len(grid)),
    "COLUMNS": lambda grid: opaque(len(grid[0])),
    "AND": lambda *grids: opaque(all(node.number for node in numbers(*grids))),
    "OR": lambda *grids: opaque(any(node.number for node in numbers(*grids))),
    "MATCH": lambda key, grid, mode=None: opaque(
        _position(key, flat(grid), mode[0][0].number if mode else 1) + 1
    ),
    "INDEX": _index,
    "VLOOKUP": _vertical,
    "HLOOKUP": lambda key, table, *rest: _vertical(key, _transposed(table), *rest),
    "XLOOKUP": lambda key, among, found, *_: same(flat(found)[_position(key, flat(among), 0)]),
    "LOOKUP": lambda key, among, found: same(flat(found)[_position(key, flat(among), 1)]),
    "SUMIF": lambda among, key, found: total(
        (node, 1)
        for each, node in zip(flat(among), flat(found), strict=True)
        if _key(each) == _key(key[0][0])
    ),
    "TRANSPOSE": _transposed,
    "SEQUENCE": _sequence,
}
