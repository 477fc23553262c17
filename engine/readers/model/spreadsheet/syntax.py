"""A formula's text as a tree, from openpyxl's tokens."""

from typing import NamedTuple

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError

from engine.readers.model.spreadsheet.errors import Unreadable

# An operator with a higher number binds more tightly.
_BINDING = {"^": 5, "*": 4, "/": 4, "+": 3, "-": 3, "&": 2} | dict.fromkeys(
    ("=", "<>", "<", ">", "<=", ">="), 1
)
_SIGN = 6  # In Excel, -2^2 is 4.


class Syntax(NamedTuple):
    """`kind` is an operator, a function's name, or one of number, text, reference, missing, array and row."""

    kind: str
    text: str
    parts: tuple["Syntax", ...] = ()


def parse(formula: str) -> Syntax:
    try:
        tokens = [token for token in Tokenizer("=" + formula).items if token.type != Token.WSPACE]
        tokens.reverse()
        tree = _expression(tokens)
    except (TokenizerError, IndexError):
        raise Unreadable("its formula is incomplete") from None
    if tokens:
        raise Unreadable("its formula has an unknown form")
    return tree


def _expression(tokens: list[Token], above: int = 0) -> Syntax:
    left = _operand(tokens)
    while tokens:
        sign = tokens[-1].value
        if tokens[-1].type == Token.OP_POST:
            tokens.pop()
            left = Syntax("%", left.text + sign, (left,))
        elif tokens[-1].type == Token.OP_IN and _BINDING.get(sign, 0) > above:
            tokens.pop()
            right = _expression(tokens, _BINDING[sign])
            left = Syntax(sign, left.text + sign + right.text, (left, right))
        else:
            break
    return left


def _operand(tokens: list[Token]) -> Syntax:
    if tokens[-1].type == Token.SEP or tokens[-1].subtype == Token.CLOSE:
        return Syntax("missing", "")
    token = tokens.pop()
    if token.type == Token.OPERAND:
        kinds = {Token.RANGE: "reference", Token.TEXT: "text"}
        return Syntax(kinds.get(token.subtype, "number"), token.value)
    if token.type == Token.OP_PRE:
        inner = _expression(tokens, _SIGN)
        return Syntax("negative" if token.value == "-" else "(", token.value + inner.text, (inner,))
    if token.subtype != Token.OPEN:
        raise Unreadable("its formula has an unknown form")
    return _enclosed(token, tokens)


def _enclosed(token: Token, tokens: list[Token]) -> Syntax:
    """A function call, brackets or an array, from its opening token to its closing one."""
    rows: list[list[Syntax]] = [[]]
    text = token.value
    while True:
        rows[-1].append(part := _expression(tokens))
        mark = tokens.pop()
        text += part.text + mark.value
        if mark.subtype == Token.CLOSE:
            break
        if mark.subtype == Token.ROW:
            rows.append([])
    if token.type == Token.ARRAY:
        return Syntax("array", text, tuple(Syntax("row", "", tuple(row)) for row in rows))
    name = token.value[:-1].upper().removeprefix("_XLFN.").removeprefix("_XLWS.")
    return Syntax(name or "(", text, tuple(part for part in rows[0] if part.text or len(rows[0]) > 1))
