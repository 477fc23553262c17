"""Mistakes in when the terminal value is counted."""

from engine.display import exact, money, percent
from engine.readers.model.checks.factor_faults import disagrees
from engine.readers.model.checks.ledger import Ledger, holder
from engine.readers.model.checks.perpetuity_faults import grown_from
from engine.readers.model.finding import labels
from engine.readers.model.finding.flows import Flow, beyond, direction
from engine.readers.model.finding.terminals import Exit, Perpetuity, Terminal
from engine.readers.model.finding.terms import Discount
from engine.readers.model.spreadsheet.book import Cell
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import Node, close, raised
from engine.readers.model.spreadsheet.rewrite import ITSELF

_DAYS = 0.02  # Leap days and rounded stubs move a date by this much of a year.


def audit_timing(ledger: Ledger) -> None:
    if not ledger.flows:
        return
    waiting = list(ledger.terminals)
    while waiting:
        # The halves of a blend are usually discounted by one formula, and then share one fault.
        together = [each for each in waiting if close(each.time, waiting[0].time)]
        waiting = [each for each in waiting if not close(each.time, together[0].time)]
        _check_time(ledger, together)
    for terminal in ledger.terminals:
        _check_rate(ledger, terminal)
        _note_convention(ledger, terminal)


def is_mid_year(flows: list[Flow]) -> bool:
    """With or without a stub, which halves the first period instead."""
    if len(flows) == 1:
        return close(flows[0].time, 0.5)
    return flows[0].time < 0.51 and abs(flows[1].time - 2 * flows[0].time - 0.5) < _DAYS


def _weight(ledger: Ledger, time: float) -> float:
    """The last flow's discounting, carried on to this time."""
    last = ledger.flows[-1]
    rates = [each.rate.number for term in last.terms[:1] for each in term.discounts]
    rate = ledger.rate.number if ledger.has_one_rate or not rates else rates[-1]
    return last.weight * raised(1 + rate, last.time - time)


def _move(ledger: Ledger, terminals: list[Terminal], time: float) -> None:
    for terminal in terminals:
        terminal.time, terminal.weight = time, _weight(ledger, time)


def _check_time(ledger: Ledger, terminals: list[Terminal]) -> None:
    terminal, last = terminals[0], ledger.flows[-1].time
    late, half = terminal.time - last, 0.5 * is_mid_year(ledger.flows)
    if -_DAYS < late < 1 - _DAYS:
        return None
    was = terminal.time
    if abs(was) < _DAYS:
        return _undiscounted(ledger, terminals, last + half * isinstance(terminals[-1], Exit))
    if late > last - 0.51 and last > 1 and _twice(ledger, terminals):
        return None
    if late > 0 and (omitted := _omitted_flow(ledger, terminal)) and late < 1 + half + _DAYS:
        return _add_last_flow(ledger, omitted)
    if 1 - _DAYS < late < 1 + half + _DAYS:
        code, right = "tv_discounted_n_plus_1", was - 1
    elif not _stands_on_last_flow(ledger, terminal):
        raise Unreadable(f"its terminal value stands at year {was:.3g}, but its flows end at year {last:.3g}")
    elif late > 0:
        code, right = "tv_discounted_twice" if abs(late - last) < 0.51 else "tv_wrong_period", last + half
    elif abs(late + 1) < _DAYS and _counts_terminal_flow(ledger, terminal):
        return None
    else:
        code, right = "tv_wrong_period", last + half * isinstance(terminal, Exit)
    _move(ledger, terminals, right)
    message = (
        f"The terminal value stands at the last of {len(ledger.flows)} flows, but is discounted for "
        f"{exact(round(was, 2))} years instead of {exact(round(right, 2))}."
    )
    discount = max(terminal.term.discounts, key=lambda each: each.time)
    cell, fix = _rediscounted(ledger, terminal, discount, right - was)
    return ledger.fault(code, cell, message, fix)


def _stands_on_last_flow(ledger: Ledger, terminal: Terminal) -> bool:
    last, step = ledger.flows[-1], direction(ledger.flows)
    if not step or not last.cell:
        return False
    if isinstance(terminal, Perpetuity) and close(terminal.next_flow, last.amount * (1 + terminal.g)):
        return True
    after = last.cell.moved(step)
    return not ledger.w.book.number(after.moved(step)) and len(ledger.flows) > 2


def _own_node(ledger: Ledger, terminal: Terminal) -> Node:
    """The largest part of a formula that holds an undiscounted terminal value and no flow."""
    terms = ledger.w.expansion.of_cell(ledger.chain.last.cell)
    shared = {node for term in terms if term.discounts for node in term.path}
    return next((node for node in terminal.term.path if node not in shared), terminal.term.path[-1])


def _undiscounted(ledger: Ledger, terminals: list[Terminal], time: float) -> None:
    _move(ledger, terminals, time)
    term, node = terminals[0].term, _own_node(ledger, terminals[0])
    body = node.cell and ledger.w.graph.body(node.cell)
    if node.cell and body and len(ledger.w.graph.cells(node)) > 1:
        cell, node = node.cell, body  # It only repeats the terminal value, so it was meant to discount it.
    else:
        cell = holder(term.path, node) or ledger.home
    fix = ITSELF + _discounting(ledger, cell, time)
    message = f"The terminal value stands at year {exact(round(time, 2))}, but is added without discounting."
    ledger.fault("tv_undiscounted", cell, message, ledger.rewritten(cell, {node: fix}))


def _discounting(ledger: Ledger, cell: Cell, time: float) -> str:
    factors = [each.factor for term in ledger.flows[-1].terms[:1] for each in term.discounts]
    if ledger.has_one_rate or not (factors and factors[0] and factors[0].cell):
        rates = [each.rate for term in ledger.flows[-1].terms[:1] for each in term.discounts]
        if not ledger.has_one_rate and len(rates) == 1:
            return f"/(1+{ledger.write(rates[0], cell)})^{exact(time)}"
        return "/" + ledger.compounded(cell, time)
    return ("*" if factors[0].number < 1 else "/") + ledger.write(factors[0], cell)


def _twice(ledger: Ledger, terminals: list[Terminal]) -> bool:
    term, last = terminals[0].term, ledger.flows[-1]
    times: dict[tuple[Node, Node], float] = {}
    for each in term.discounts:
        if each.joined and each.factor:
            times[each.joined, each.factor] = times.get((each.joined, each.factor), 0) + each.time
    long = [step for step, time in times.items() if time > last.time - 0.51]
    if len(long) < 2:
        return False
    of_flows = {mark for each in ledger.flow_terms for mark in each.marks}
    spread = term.spread
    if spread and last.cell and long[0][0] in of_flows and long[0][0] in term.path:
        # The perpetuity starts from the last flow's present value.
        extra, below = long[0], term.path[term.path.index(spread.joined) :]
        inner = next((node for node in below if node in last.terms[0].path), extra[0])
        cell = holder(term.path, inner) or ledger.home
        fix = ledger.rewritten(cell, {inner: ledger.name(last.cell, cell)})
        message = (
            "The terminal value is built on the present value of the last flow, and then discounted again."
        )
    else:
        own = [step for step in long if step[0] not in of_flows]
        extra = max(own or long, key=lambda step: (times[step], long.index(step)))
        cell = holder(term.path, extra[0]) or ledger.home
        fix = ledger.rewritten(cell, {extra[1]: None}) if own else ""
        message = "The terminal value is already a present value here, and is discounted a second time."
    _move(ledger, terminals, terminals[0].time - times[extra])
    ledger.fault("tv_discounted_twice", cell, message, fix)
    _check_time(ledger, terminals)
    return True


def _rediscounted(ledger: Ledger, terminal: Terminal, discount: Discount, change: float) -> tuple[Cell, str]:
    joined = discount.joined or terminal.term.path[-1]
    cell = holder(terminal.term.path, joined) or ledger.home
    own = [each for each in terminal.term.discounts if each.joined is discount.joined]
    if not discount.factor or any(joined in term.marks for term in ledger.flow_terms):
        return cell, ""
    years = sum(each.time for each in own) + change
    if not ledger.has_one_rate and not close(years, ledger.flows[-1].time):
        return cell, ""
    dropped: dict[Node, str | None] = {each.factor: None for each in own if each.factor}
    return cell, ledger.rewritten(cell, dropped | {joined: ITSELF + _discounting(ledger, cell, years)})


def _omitted_flow(ledger: Ledger, terminal: Terminal) -> Cell | None:
    """The year after the last that is counted, if the terminal value stands on it."""
    w, flows = ledger.w, ledger.flows
    step, last = direction(flows), flows[-1]
    if not (step and last.cell):
        return None
    own = {*terminal.term.cells}
    after = [cell.moved(step) for cell in w.graph.cells(w.graph.node(last.cell))]
    free = [cell for cell in after if w.book.number(cell) and cell not in own and not w.is_discounted(cell)]
    if isinstance(terminal, Perpetuity) and terminal.g:
        # The amounts tell, however the growth step is written.
        before = terminal.next_flow / (1 + terminal.g)
        if free and close(w.book.number(free[0]) or 0, before) and not close(before, last.amount):
            return free[0]
    base = grown_from(ledger, terminal) if isinstance(terminal, Perpetuity) else None
    if isinstance(terminal, Exit):
        base = terminal.metric
    if base is None:
        # The numerator is the next year's flow itself, or stands a year further on.
        numerator = w.graph.cells(terminal.term.lead)
        return next((cell for cell in free if cell.moved(step) in numerator), None)
    axis = 2 if step[1] else 1
    homes = w.graph.cells(base)
    if isinstance(terminal, Perpetuity):
        if close(base.number, last.amount) and not {*free} & {*homes}:
            return None
        level = (
            home for home in homes for cell in after if (home.sheet, home[axis]) == (cell.sheet, cell[axis])
        )
        same = (cell for cell in free if close(w.book.number(cell) or 0, base.number))
        return next(same, None) or (free[0] if free and any(level) else next(level, None))
    stays = any((home.sheet, home[axis]) == (last.cell.sheet, last.cell[axis]) for home in homes)
    called_terminal = any(
        labels.TERMINAL.search(w.labels.before(cell, (step[1], step[0]))) for cell in free[:1]
    )
    return free[0] if free and not stays and not called_terminal else None


def _add_last_flow(ledger: Ledger, omitted: Cell) -> None:
    flows, w = ledger.flows, ledger.w
    last, time = flows[-1], flows[-1].time + 1
    time = next((each.time for each in ledger.terminals if abs(each.time - time) < _DAYS), time)
    present = [
        c
        for c in beyond(w, last, flows[-2])
        if c in w.live and omitted in w.graph.precedents(w.graph.node(c), 6)
    ]
    weight = _weight(ledger, time)
    if not ledger.has_one_rate:
        weight = next((each.weight for each in ledger.terminals if each.time == time), weight)
    terms = ledger.flow_terms
    flows.append(Flow(w.book.number(omitted) or 0, time, weight, omitted))
    total = [node for node in terms[0].path if all(node in term.path for term in terms)][-1]
    cell = holder(terms[0].path, total) or ledger.home
    spare = [c for c in present if all(c not in each.term.cells for each in ledger.terminals)]
    missing = (
        ledger.name(spare[0], cell)
        if spare
        else ledger.name(omitted, cell) + _discounting(ledger, cell, time)
    )
    message = f"The flow of year {len(flows)}, in {ledger.name(omitted, cell)}, is in no sum."
    ledger.fault(
        "last_flow_omitted",
        cell,
        message,
        ledger.rewritten(cell, {total: f"{ITSELF}+{missing}"}),
    )


def _counts_terminal_flow(ledger: Ledger, terminal: Terminal) -> bool:
    last = ledger.flows[-1]
    if (
        not isinstance(terminal, Perpetuity)
        or not close(terminal.next_flow, last.amount)
        or len(ledger.flows) < 3
    ):
        return False
    del ledger.flows[-1]
    shared = {node for term in ledger.flow_terms for node in term.path}
    node = next(each for each in last.terms[0].path if each not in shared)
    cell = holder(last.terms[0].path, node) or ledger.home
    message = "The first flow of the perpetuity is also counted as a forecast year."
    ledger.fault("terminal_flow_counted_twice", cell, message, ledger.rewritten(cell, {node: None}))
    return True


def _check_rate(ledger: Ledger, terminal: Terminal) -> None:
    right = _weight(ledger, terminal.time)
    if close(terminal.weight, right, 1e-7) or not terminal.term.discounts:
        return None
    discount, was = max(terminal.term.discounts, key=lambda each: each.time), terminal.weight
    terminal.weight = right
    if discount.typed_in or ledger.w.graph.is_literal(discount.rate):
        if not disagrees(was, right):
            ledger.notes.append(
                "The terminal value's discounting is typed, and will not follow a change of r."
            )
            return ledger.settle()
        cell, fix = _rediscounted(ledger, terminal, discount, 0)
        message = f"The terminal value is discounted at a typed {percent(discount.rate.number)}, not at r."
        return ledger.fault("hard_coded", cell, message, fix)
    effect = ledger.headline_effect(terminal.share * terminal.amount * (right - was))
    if isinstance(terminal, Perpetuity):
        terminal.scaled = was / right
    elif isinstance(terminal, Exit):
        terminal.sale *= was / right
    if not close(was, right, 1e-3):
        ledger.notes.append(
            "The terminal value is not discounted at the rates of the forecast years, so its amount "
            "is scaled "
            f"to give the same present value. At those rates the result would change by {money(effect)}."
        )
    return None


def _note_convention(ledger: Ledger, terminal: Terminal) -> None:
    late = terminal.time - ledger.flows[-1].time
    if not is_mid_year(ledger.flows):
        return
    if isinstance(terminal, Perpetuity) and late > 0.4:
        usual, words = (
            -0.5,
            "The flows are mid-year, but the perpetuity is discounted from the year end. At mid-year",
        )
    elif isinstance(terminal, Exit) and late < 0.1 and close(ledger.flows[0].time, 0.5):
        usual, words = (
            0.5,
            "The exit value is discounted like the last mid-year flow. As a sale at the year end",
        )
    else:
        return
    effect = terminal.share * terminal.amount * (_weight(ledger, terminal.time + usual) - terminal.weight)
    ledger.notes.append(f"{words} it would change the result by {money(ledger.headline_effect(effect))}.")
