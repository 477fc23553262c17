"""A mended valuation as the dashboard's inputs. They are believed only if the engine gives the same value."""

import datetime as dt
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

from engine.display import money
from engine.errors import ValuationError
from engine.formulas.guard import MAX_YEARS
from engine.inputs.assumptions import Assumptions, changed, problems
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import FIRST_DATE, LAST_DATE, tidy
from engine.readers.model import labels
from engine.readers.model.bridge import flow_words
from engine.readers.model.chain import ROUNDING
from engine.readers.model.flows import Flow
from engine.readers.model.ledger import Ledger
from engine.readers.model.nodes import close, signed
from engine.readers.model.perpetuity_faults import grown_from, numerator
from engine.readers.model.results import Unreadable
from engine.readers.model.terminal_faults import is_mid_year
from engine.readers.model.terminals import Exit, Perpetuity
from engine.valuation.result import evaluate

Fields = dict[str, Any]
_UNITS = {
    "thousands": re.compile(r"\bthousands\b|['’$(]000s?\b|千元", re.IGNORECASE),
    "millions": re.compile(r"\bmillions?\b|[$€£(] ?(mm?|mn|mln)\b|百万", re.IGNORECASE),
    "billions": re.compile(r"\bbillions?\b|[$€£(] ?bn?\b", re.IGNORECASE),
}
_CURRENCIES = {"$": r"\$|\bUSD\b", "€": r"€|\bEUR\b", "£": r"£|\bGBP\b", "₹": r"₹|\bINR\b|\b[Cc]rores?\b"}
_ANY_YEAR_END = dt.date(2025, 12, 31)


def propose(ledger: Ledger) -> Assumptions:
    fields: Fields = _company(ledger) | {"r": tidy(ledger.rate.number)}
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
        raise Unreadable(f"it has {len(flows)} flows, and the dashboard takes at most {MAX_YEARS}")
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


def is_a_share(ledger: Ledger) -> bool:
    """Whether the flows are one share's, so that the value needs no bridge."""
    if ledger.chain.shares:
        return False
    results = " ".join(ledger.w.labels.of(stage.cell) for stage in ledger.chain.stages if stage.is_whole)
    if labels.ENTERPRISE.search(results):
        return False
    if labels.PER_SHARE.search(results):
        return True
    lone = not ledger.flows and not ledger.items and not labels.FREE_CASH_FLOW.search(flow_words(ledger))
    return (lone or bool(labels.OF_A_SHARE.search(flow_words(ledger)))) and not abs(ledger.value) > 1e5


def _company(ledger: Ledger) -> Fields:
    w = ledger.w
    texts = [text for _, text in w.book.texts(ledger.home.sheet) if len(text) < 200][:2000]
    currencies = [sign for sign, pattern in _CURRENCIES.items() if re.search(pattern, "\n".join(texts))]
    fields: Fields = {"currency": currencies[0] if len(currencies) == 1 else "", "price": _price(ledger)}
    if is_a_share(ledger) and not ledger.items:
        return fields
    claims = {"debt": 0.0, "cash": 0.0, "other_claims": 0.0}
    for item in ledger.items:
        if item.kind in ("debt", "cash", "net debt"):
            claims["cash" if item.amount > 0 else "debt"] += abs(item.amount)
        else:
            claims["other_claims"] -= item.amount
    if not close(share := ledger.chain.last.share, 1):
        claims["other_claims"] += (1 - share) * ledger.value
        ledger.notes.append(
            f"The workbook passes {share:.1%} of the value on to equity. The rest is under other claims."
        )
    amounts = [text for text in texts if not labels.SHARES.search(text) or labels.PER_SHARE.search(text)]
    named = Counter(unit for text in amounts for unit, pattern in _UNITS.items() if pattern.search(text))
    units = next(iter(named)) if len(named) == 1 and not abs(ledger.value) > 1e8 else "ones"
    fields |= {name: tidy(amount) + 0.0 for name, amount in claims.items()} | {
        "basis": "firm",
        "units": units,
    }
    if is_a_share(ledger):
        return fields | {"shares": 1.0, "units": "ones", "share_units": "ones"}
    return fields | {"share_units": units} | _shares(ledger, units)


def _shares(ledger: Ledger, units: str) -> Fields:
    """The count as the workbook has it, where a pair of units explains its scaling."""
    if not (shares := ledger.chain.shares):
        return {}
    pairs = [(amounts, count) for amounts in (units, *UNIT_SIZES) for count in UNIT_SIZES]
    for amounts, count in pairs:
        if close(UNIT_SIZES[amounts] / UNIT_SIZES[count], ledger.scale * shares.number):
            return {"shares": tidy(shares.number), "units": amounts, "share_units": count}
    ledger.notes.append(
        f"The value per share is also multiplied by {ledger.scale * shares.number:,.6g}, for its units "
        "or its "
        "currency. The share count is divided by that."
    )
    return {"shares": tidy(1 / ledger.scale)}


def _price(ledger: Ledger) -> float | None:
    """The market price, where the valuation's sheet names exactly one that could be this share's."""
    w = ledger.w
    if (
        not (ledger.chain.shares or is_a_share(ledger))
        or not math.isfinite(ledger.headline)
        or not ledger.headline
    ):
        return None
    cells = w.labels.figures(ledger.chain.last.cell.sheet, labels.MARKET_PRICE)
    prices = {w.book.number(cell) or 0 for cell in cells if cell not in w.live}
    fitting = [price for price in prices if 0.1 < price / abs(ledger.headline) < 10]
    if len(prices) == 1 and min(prices) > 0 and abs(math.log10(abs(ledger.headline) / min(prices))) > 2.5:
        ledger.notes.append(
            f"The value per share is nowhere near the price of {money(min(prices))}. Check that the "
            "amounts and the "
            "shares are in the same unit."
        )
    return tidy(fitting[0]) if len(fitting) == 1 else None
