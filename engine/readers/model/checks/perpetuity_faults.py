"""Mistakes in the perpetuity's own formula."""

from engine.display import money, percent
from engine.readers.model.checks.ledger import Ledger, holder
from engine.readers.model.finding import labels
from engine.readers.model.finding.flows import direction
from engine.readers.model.finding.terminals import Perpetuity
from engine.readers.model.finding.workbook import Workbook
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.nodes import Node, Signed, close, signed, typed
from engine.readers.model.spreadsheet.rewrite import ITSELF, Writer

_LEAP = 3


def perpetuity_cell(ledger: Ledger, perpetuity: Perpetuity) -> Cell:
    return holder(perpetuity.term.path, perpetuity.spread.joined) or ledger.home


def numerator(ledger: Ledger, perpetuity: Perpetuity) -> list[tuple[Node, Cell]]:
    """What is capitalised, as factors, each with the cell that it is written in.

    It looks into a cell that only prepares next year's flow, and stops at the forecast's own.
    """
    graph = ledger.w.graph
    flows = {graph.source(graph.node(flow.cell)) for flow in ledger.flows if flow.cell}
    found = [
        (node, perpetuity_cell(ledger, perpetuity)) for node, sign in perpetuity.term.factors if sign > 0
    ]
    for _ in range(2):
        lead = max(
            found, key=lambda each: (not _growth_rate(ledger.w, each[0]), abs(each[0].number)), default=None
        )
        if (
            not lead
            or any(_growth_rate(ledger.w, node) for node, _ in found)
            or graph.source(lead[0]) in flows
        ):
            break
        inner = graph.factors(graph.plain(lead[0]))
        if len(inner) < 2 or any(sign < 0 for _, sign in inner):
            break
        found.remove(lead)
        found += [(node, next(reversed(graph.cells(lead[0])), lead[1])) for node, _ in inner]
    return found


def _growth_rate(w: Workbook, node: Node) -> Node | None:
    """x, where the node is 1 + x."""
    plain = w.graph.plain(node)
    if plain.kind != "sum" or len(plain.parts) != 2 or not 0.7 < plain.number < 1.6:
        return None
    rest: list[Signed] = [(part, sign) for part, sign in signed(plain) if part.number * sign != 1]
    return rest[0][0] if len(rest) == 1 and rest[0][1] > 0 else None


def grown_from(ledger: Ledger, perpetuity: Perpetuity) -> Node | None:
    """The flow that the perpetuity's formula grows by a year."""
    factors = [node for node, _ in numerator(ledger, perpetuity)]
    others = [node for node in factors if not _growth_rate(ledger.w, node)]
    return max(others, key=lambda node: abs(node.number)) if 0 < len(others) < len(factors) else None


def audit_perpetuity(ledger: Ledger) -> None:
    if perpetuity := ledger.perpetuity:
        _check_divisor(ledger, perpetuity)
        _check_growth_step(ledger, perpetuity)
        _note_leap(ledger, perpetuity)
        if perpetuity.divisor <= 0:
            message = (
                f"g ({percent(perpetuity.g)}) is not below r ({percent(perpetuity.rate.number)}), so the "
                "perpetuity has no value. Lower g or raise r."
            )
            ledger.fault("g_not_below_r", perpetuity_cell(ledger, perpetuity), message)


def _note_leap(ledger: Ledger, perpetuity: Perpetuity) -> None:
    """A terminal flow may be normalised, but one this far off is more often a slip in the formula."""
    last = ledger.flows[-1].amount if ledger.flows else 0
    if last > 0 and not 1 / _LEAP < perpetuity.next_flow / last < _LEAP:
        ledger.notes.append(
            f"The perpetuity in {ledger.w.book.address(perpetuity_cell(ledger, perpetuity))} starts from "
            f"{money(perpetuity.next_flow)}, far from the last flow of {money(last)}. Check its brackets and "
            "the cells that it reads."
        )


def _mend_divisor(ledger: Ledger, perpetuity: Perpetuity, growth: Node) -> str:
    cell = perpetuity_cell(ledger, perpetuity)
    perpetuity.growth, perpetuity.divisor = growth, perpetuity.rate.number - growth.number
    right = f"({ledger.write(perpetuity.rate, cell)}-{ledger.write(growth, cell)})"
    factor, joined = perpetuity.spread.factor, perpetuity.spread.joined
    if factor.cell:  # Its other uses in this formula are right.
        return ledger.rewritten(cell, {joined: Writer(ledger.w.book, cell, {factor: right}).write(joined)})
    return ledger.rewritten(cell, {factor: right})


def _check_divisor(ledger: Ledger, perpetuity: Perpetuity) -> None:
    growth, spread = perpetuity.growth, perpetuity.spread
    grown = [rate for node, _ in numerator(ledger, perpetuity) if (rate := _growth_rate(ledger.w, node))]
    if spread.sign > 0 and growth.number and any(close(rate.number, growth.number) for rate in grown):
        message = "The perpetuity divides by r + g instead of r − g."
    elif spread.first is not perpetuity.rate and spread.sign < 0 and perpetuity.next_flow > 0:
        message = "The perpetuity divides by g − r instead of r − g."
    else:
        return
    fix = _mend_divisor(ledger, perpetuity, growth)
    ledger.fault("wrong_divisor", perpetuity_cell(ledger, perpetuity), message, fix)


def _check_growth_step(ledger: Ledger, perpetuity: Perpetuity) -> None:
    w, g = ledger.w, perpetuity.g
    factors = numerator(ledger, perpetuity)
    steps = [(node, rate, cell) for node, cell in factors if (rate := _growth_rate(w, node))]
    last = ledger.flows[-1].amount if ledger.flows else None
    if last is not None and close(perpetuity.next_flow, last * (1 + g), 1e-7):
        return
    for node, cell in factors if last and not steps else []:
        if (
            w.graph.is_literal(node)
            and 0.9 < node.number < 1.2
            and close(perpetuity.next_flow, (last or 0) * node.number)
        ):
            steps = [(node, typed(node.number - 1), cell)] if node.number != 1 else []
    if not steps and abs(g) > 1e-9:
        if close(perpetuity.next_flow, last, 1e-7) if last is not None else _is_past_flow(ledger, perpetuity):
            _no_growth_step(ledger, perpetuity)
    elif len(steps) == 1 and not close(steps[0][1].number, g, 1e-4) and abs(steps[0][1].number - g) > 5e-5:
        node, rate, cell = steps[0]
        if (
            last is None
            or close(perpetuity.next_flow, last * node.number, 1e-7)
            or cell == perpetuity_cell(ledger, perpetuity)
        ):
            _two_rates(ledger, perpetuity, node, rate, cell)
    elif (
        last is not None
        and abs(g) > 1e-9
        and close(perpetuity.next_flow, last * (1 + g) ** 2, 1e-7)
        and steps
    ):
        perpetuity.next_flow /= 1 + g
        node, _, cell = steps[0]
        message = "The last flow is grown twice: the perpetuity starts from the flow of year N + 2."
        ledger.fault("growth_step_twice", cell, message, ledger.rewritten(cell, {node: None}))


def _is_past_flow(ledger: Ledger, perpetuity: Perpetuity) -> bool:
    """With no forecast, only its label or its place in the history of g says which year a flow is."""
    w, lead = ledger.w, perpetuity.term.lead
    words = w.says(lead)
    if labels.COMING.search(words):
        return False
    history = w.graph.precedents(perpetuity.growth, 60)
    is_latest = any(cell in history for cell in w.graph.cells(lead)) and len(history) > 5
    if labels.PAST.search(words) or is_latest:
        return True
    if w.graph.is_typed(lead):
        ledger.notes.append(
            f"The flow in {w.where(lead, ledger.home)} is taken to be next year's. If it is the last "
            "one paid, the "
            f"value should be {percent(perpetuity.g)} higher."
        )
    return False


def _no_growth_step(ledger: Ledger, perpetuity: Perpetuity) -> None:
    cell, joined = perpetuity_cell(ledger, perpetuity), perpetuity.spread.joined
    perpetuity.next_flow *= 1 + perpetuity.g
    sign = "-" if perpetuity.spread.sign > 0 else "+"
    step = f"(1{sign}{ledger.write(perpetuity.growth, cell)})"
    lead = next((part for part in joined.parts if part is perpetuity.term.lead), joined)
    fix = ledger.rewritten(cell, {lead: f"{ITSELF}*{step}"})
    message = (
        "The perpetuity starts from the last flow itself. Its first flow is a year later, so 1 + g is "
        "missing."
    )
    ledger.fault("no_growth_step", cell, message, fix)


def _two_rates(ledger: Ledger, perpetuity: Perpetuity, step: Node, rate: Node, cell: Cell) -> None:
    graph, home = ledger.w.graph, perpetuity_cell(ledger, perpetuity)
    message = (
        f"The last flow is grown at {percent(rate.number)}, but capitalised with g at "
        f"{percent(perpetuity.g)}."
    )
    if cell != home and _is_forecast_year(ledger, cell):
        ledger.notes.append(f"{message} It is kept as the terminal flow.")
    elif (
        graph.is_literal(perpetuity.growth)
        and not graph.is_literal(rate)
        and rate.number < perpetuity.rate.number
    ):
        ledger.fault("two_growth_rates", home, message, _mend_divisor(ledger, perpetuity, rate))
    else:
        perpetuity.next_flow *= (1 + perpetuity.g) / step.number
        sign = "-" if perpetuity.spread.sign > 0 else "+"
        fix = ledger.rewritten(cell, {step: f"(1{sign}{ledger.write(perpetuity.growth, cell)})"})
        ledger.fault("two_growth_rates", cell, message, fix)


def _is_forecast_year(ledger: Ledger, cell: Cell) -> bool:
    """A year N + 1 that carries on the forecast's line and its formula is a forecast, whatever its growth."""
    w, step = ledger.w, direction(ledger.flows)
    if not ledger.flows:
        return bool(labels.COMING.search(w.labels.of(cell)))
    last = ledger.flows[-1].cell
    if not (step and last) or cell.moved(step, -1) not in w.graph.cells(w.graph.node(last)):
        return False
    before = w.graph.factors(w.graph.plain(w.graph.node(cell.moved(step, -1))))
    return any(_growth_rate(w, node) for node, _ in before)
