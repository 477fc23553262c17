"""A mended valuation as the dashboard's inputs. They are believed only if the engine gives the same value."""

import datetime as dt
from collections.abc import Iterator
from typing import Any

from engine.errors import ValuationError
from engine.formulas.guard import MAX_YEARS
from engine.inputs.assumptions import Assumptions, changed, problems
from engine.inputs.fields import FIRST_DATE, LAST_DATE, tidy
from engine.readers.model.checks.ledger import Ledger
from engine.readers.model.checks.perpetuity_faults import grown_from, numerator
from engine.readers.model.checks.terminal_faults import is_mid_year
from engine.readers.model.company import Fields, company
from engine.readers.model.finding.chain import ROUNDING
from engine.readers.model.finding.flows import Flow
from engine.readers.model.finding.terminals import Exit, Perpetuity
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import close, signed
from engine.valuation.result import evaluate

_ANY_YEAR_END = dt.date(2025, 12, 31)


def propose(ledger: Ledger) -> Assumptions:
    fields: Fields = company(ledger) | {"r": tidy(ledger.rate.number)}
    perpetuity = ledger.perpetuity
    if perpetuity:
        fields["g"] = tidy(round(perpetuity.g, 14))
    options = list(_forecasts(ledger, fields)) if ledger.flows else [Assumptions(**fields, **_gordon(ledger))]
    if perpetuity and perpetuity.divisor <= 0:
        return options[0]
    gaps = []
    for a in options:
        if wrong := problems(a):
            raise Unreadable(
                f"the dashboard cannot take its inputs. {next(iter(wrong.values()))}".rstrip(".")
            )
        try:
            gaps.append(abs(evaluate(a).value - ledger.value) / abs(ledger.value or 1))
        except ValuationError as error:
            if perpetuity and perpetuity.next_flow <= 0:
                ledger.notes.append(f"The dashboard has no value for these inputs. {error}")
                return a
            raise Unreadable(f"the dashboard cannot take its inputs. {error}".rstrip(".")) from error
        if gaps[-1] < 1e-8:
            break
    if not min(gaps) < ROUNDING:
        raise Unreadable("its timing or its rates have no equivalent in the dashboard")
    a = options[gaps.index(min(gaps))]
    if a.valuation_date and not ledger.first_day:
        ledger.notes.append(
            f"The workbook gives the flows' times but no date, so they are counted from {a.valuation_date}. "
            "Only the gaps between the dates matter."
        )
    if a.rates and any(len(term.discounts) == 1 and term.time > 1.5 for term in ledger.flow_terms):
        ledger.notes.append(
            "Each flow is discounted at its own rate for the whole time. The dashboard chains yearly "
            "rates, so it "
            "holds those that give the same discount factors."
        )
    return a


def _gordon(ledger: Ledger) -> Fields:
    perpetuity = ledger.perpetuity
    if not perpetuity or len(ledger.terminals) > 1:
        raise Unreadable("it has no flows")
    is_past = grown_from(ledger, perpetuity) or any(fault.code == "no_growth_step" for fault in ledger.faults)
    flow = perpetuity.next_flow / (1 + perpetuity.g) if is_past else perpetuity.next_flow
    fields = {"flow": tidy(flow), "flow_is": "d0" if is_past else "d1", "at_year": round(perpetuity.time)}
    return fields | {"model": "gordon"}


def _forecasts(ledger: Ledger, fields: Fields) -> Iterator[Assumptions]:
    """The ways to time these flows, simplest first."""
    flows = ledger.flows
    if len(flows) > MAX_YEARS:
        flows = _shortened(ledger)
    fields = fields | {"model": "two_stage", "forecast": "own"}
    perpetuity, first = ledger.perpetuity, flows[0].time
    at_year_end = (
        {"perpetuity_mid_year": False} if perpetuity and perpetuity.time > flows[-1].time + 0.25 else {}
    )
    start = _start(ledger)

    def built(flows: list[Flow], lengths: list[float], **timing: Any) -> Assumptions:
        rates = () if ledger.has_one_rate else _rates(ledger, flows, lengths, timing.get("mid_year", False))
        a = Assumptions(**fields, **timing, **_terminal(ledger, flows[-1].amount), rates=rates)
        return changed(a, flows=tuple(tidy(flow.amount) for flow in flows))

    for offset, timing in ((0.0, {}), (0.5, {"mid_year": True} | at_year_end)):
        years = {
            round(flow.time + offset): flow
            for flow in flows
            if close(flow.time + offset, round(flow.time + offset))
        }
        if len(years) == len(flows) and first and max(years) <= MAX_YEARS:
            filled = [
                years.get(n, Flow(0, n - offset, ledger.factor(n - offset))) for n in range(1, max(years) + 1)
            ]
            yield built(filled, [1.0] * len(filled), **timing)
    if is_mid_year(flows) and 0 < (days := round(730 * first)) < 365:
        stub = {
            "valuation_date": start,
            "year_end": start + dt.timedelta(days),
            "prorate": False,
            "mid_year": True,
        }
        yield built(flows, [2 * first] + [1.0] * len(flows), **stub | at_year_end)
    late = [each for each in ledger.terminals if each.time > flows[-1].time + 1 / 730]
    dated = flows + [Flow(0, each.time, each.weight) for each in late[:1]]
    dates = tuple(start + dt.timedelta(round(365 * flow.time)) for flow in dated)
    lengths = [
        flow.time - before for flow, before in zip(dated, [0, *(each.time for each in dated)], strict=False)
    ]
    if dates[-1] > LAST_DATE:
        raise Unreadable(f"its flows run beyond {LAST_DATE.year}")
    yield built(dated, lengths, valuation_date=start, flow_dates=dates)


def _shortened(ledger: Ledger) -> list[Flow]:
    """Some models spell out the perpetuity. What lies beyond the limit becomes an exit value."""
    flows, last = ledger.flows[:MAX_YEARS], ledger.flows[MAX_YEARS - 1]
    sale = (ledger.value - sum(flow.amount * flow.weight for flow in flows)) / last.weight
    if ledger.terminals or sale <= 0 or last.amount <= 0:
        raise Unreadable(f"it has {len(ledger.flows)} flows, and the dashboard takes at most {MAX_YEARS}")
    ledger.notes.append(
        f"The dashboard takes {MAX_YEARS} of the {len(ledger.flows)} flows. The rest are kept as an "
        "exit multiple."
    )
    ledger.tail = sale
    return flows


def _start(ledger: Ledger) -> dt.date:
    if (
        ledger.first_day
        and FIRST_DATE <= (day := ledger.w.book.date(min(abs(ledger.first_day), 1e5))) <= LAST_DATE
    ):
        return day
    ledger.first_day = None
    first = ledger.flows[0].time * (2 if is_mid_year(ledger.flows) else 1)
    return _ANY_YEAR_END - dt.timedelta(round(365 * min(first, 50)))


def _rates(ledger: Ledger, flows: list[Flow], lengths: list[float], mid_year: bool) -> tuple[float, ...]:
    """The yearly rates whose chain gives each flow its weight."""
    rates, reached = [], 1.0
    for flow, length in zip(flows, lengths, strict=False):
        span = length / 2 if mid_year else length
        growth = (reached / flow.weight) ** (1 / span) if span > 0 else 1 + ledger.rate.number
        rates.append(tidy(round(growth - 1, 13)))
        reached /= growth**length
    return tuple(rates)


def _terminal(ledger: Ledger, last_flow: float) -> Fields:
    fields: Fields = {"terminal": "none"}
    for each in ledger.terminals:
        if isinstance(each, Perpetuity):
            fields |= _perpetuity(ledger, each, last_flow)
        elif isinstance(each, Exit):
            base = abs(ledger.flows[-1].amount) or each.sale
            multiple = each.multiple.number if each.multiple else min(each.sale / base, 1000)
            fields |= {
                "terminal": "multiple",
                "multiple": tidy(multiple),
                "metric": tidy(each.sale / multiple),
            }
    if ledger.tail:
        fields |= {
            "terminal": "multiple",
            "multiple": tidy(ledger.tail / last_flow),
            "metric": tidy(last_flow),
        }
    if len(ledger.terminals) > 1:
        fields |= {"terminal": "blend", "blend_weight": tidy(ledger.terminals[0].share)}
    return fields


def _perpetuity(ledger: Ledger, perpetuity: Perpetuity, last_flow: float) -> Fields:
    fields: Fields = {"terminal": "growth"}
    if not close(perpetuity.rate.number, ledger.rate.number):
        fields["terminal_r"] = tidy(perpetuity.rate.number)
    next_flow = perpetuity.next_flow * perpetuity.scaled
    if close(next_flow, last_flow * (1 + perpetuity.g)):
        return fields
    if len(ledger.terminals) == 1 and (ronic := _return_on_new_capital(ledger, perpetuity)):
        nopat = next_flow / (1 - perpetuity.g / ronic)
        return fields | {"terminal": "driver", "nopat": tidy(nopat), "ronic": tidy(ronic)}
    return fields | {"terminal_flow": tidy(next_flow)} if next_flow > 0 or last_flow > 0 else fields


def _return_on_new_capital(ledger: Ledger, perpetuity: Perpetuity) -> float | None:
    """The return in a factor of the form 1 - g / return."""
    graph = ledger.w.graph
    for node, _ in numerator(ledger, perpetuity):
        plain = graph.plain(node)
        if plain.kind == "sum" and plain.signs == (1, -1) and plain.parts[0].number == 1:
            ratio = graph.plain(signed(plain)[1][0])
            if (
                ratio.kind == "product"
                and ratio.signs == (1, -1)
                and close(ratio.parts[0].number, perpetuity.g)
            ):
                return ratio.parts[1].number if 0 < perpetuity.g < ratio.parts[1].number else None
    return None
