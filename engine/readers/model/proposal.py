"""A corrected valuation as the dashboard's inputs. They stand only if the engine gives the same value."""

import datetime as dt
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from engine.errors import ValuationError
from engine.formulas.guard import MAX_YEARS
from engine.inputs.assumptions import Assumptions, changed, problems
from engine.inputs.fields import FIRST_DATE, LAST_DATE, tidy
from engine.readers.model.company import Fields, company
from engine.readers.model.finding.dcf import ROUNDING, Dcf
from engine.readers.model.finding.flows import Flow, is_mid_year
from engine.readers.model.finding.perpetuity import grown_from, numerator
from engine.readers.model.finding.terminals import ExitValue, PerpetuityValue
from engine.readers.model.spreadsheet.errors import Unreadable
from engine.readers.model.spreadsheet.nodes import close, signed
from engine.valuation.result import evaluate

_EXACT = 1e-8  # A timing that comes this close needs no better one.
_HALF_A_DAY = 1 / 730
_LARGEST_SERIAL = 1e5  # Keeps any number within the calendar.
_LONGEST_WAIT = 50  # In years. Keeps an assumed valuation date within the dashboard's range.
_LARGEST_MULTIPLE = 1000  # The most that the dashboard takes.
_ANY_YEAR_END = dt.date(2025, 12, 31)


def propose(dcf: Dcf) -> Assumptions:
    fields: Fields = company(dcf) | {"r": tidy(dcf.rate.number)}
    perpetuity = dcf.perpetuity
    if perpetuity:
        fields["g"] = tidy(round(perpetuity.g, 14))
    options = list(_forecasts(dcf, fields)) if dcf.flows else [Assumptions(**fields, **_gordon(dcf))]
    if perpetuity and perpetuity.divisor <= 0:
        return options[0]
    a = _closest(dcf, options)
    _note_translations(dcf, a)
    return a


def _closest(dcf: Dcf, options: list[Assumptions]) -> Assumptions:
    gaps = []
    for a in options:
        if wrong := problems(a):
            raise Unreadable(
                f"the dashboard cannot take its inputs. {next(iter(wrong.values()))}".rstrip(".")
            )
        try:
            gaps.append(abs(evaluate(a).value - dcf.value) / abs(dcf.value or 1))
        except ValuationError as error:
            if dcf.perpetuity and dcf.perpetuity.next_flow <= 0:
                dcf.notes.append(f"The dashboard has no value for these inputs. {error}")
                return a
            raise Unreadable(f"the dashboard cannot take its inputs. {error}".rstrip(".")) from error
        if gaps[-1] < _EXACT:
            break
    if not min(gaps) < ROUNDING:
        raise Unreadable("its timing or its rates have no equivalent in the dashboard")
    return options[gaps.index(min(gaps))]


def _note_translations(dcf: Dcf, a: Assumptions) -> None:
    """Say what the dashboard has to express differently from the workbook."""
    if a.valuation_date and not dcf.valuation_day:
        dcf.notes.append(
            f"The workbook gives the flows' times but no date, so they are counted from {a.valuation_date}. "
            "Only the gaps between the dates matter."
        )
    if a.rates and any(len(term.discounts) == 1 and term.time > 1.5 for term in dcf.flow_terms):
        dcf.notes.append(
            "Each flow is discounted at its own rate for the whole time. The dashboard chains yearly rates, "
            "so it holds those that give the same discount factors."
        )
    for sale in dcf.terminals:
        if isinstance(sale, ExitValue) and not sale.multiple:
            where = dcf.workbook.where(sale.metric, dcf.cell_of(sale.term.path, sale.term.path[-1]))
            dcf.notes.append(
                f"The terminal value in {where} is neither a perpetuity nor a multiple. It is kept as a "
                "multiple of the last flow."
            )


def _gordon(dcf: Dcf) -> Fields:
    perpetuity = dcf.perpetuity
    if not perpetuity or len(dcf.terminals) > 1:
        raise Unreadable("it has no flows")
    is_past = grown_from(dcf, perpetuity) or dcf.has_fault("no_growth_step")
    flow = perpetuity.next_flow / (1 + perpetuity.g) if is_past else perpetuity.next_flow
    fields = {"flow": tidy(flow), "flow_is": "d0" if is_past else "d1", "at_year": round(perpetuity.time)}
    return fields | {"model": "gordon"}


def _forecasts(dcf: Dcf, fields: Fields) -> Iterator[Assumptions]:
    """The ways to time these flows, simplest first."""
    flows, tail = _shortened(dcf) if len(dcf.flows) > MAX_YEARS else (dcf.flows, {})
    fields = fields | {"model": "two_stage", "forecast": "own"}
    for timing in filter(
        None, (way(dcf, flows) for way in (_at_year_ends, _at_mid_years, _after_a_stub, _dated))
    ):
        rates = () if dcf.has_one_rate else _rates(dcf, timing)
        terminal = _terminal(dcf, timing.flows[-1].amount) | tail
        a = Assumptions(**fields, **timing.fields, **terminal, rates=rates)
        yield changed(a, flows=tuple(tidy(flow.amount) for flow in timing.flows))


class _Timing(NamedTuple):
    flows: list[Flow]
    lengths: list[float]  # Of each flow's period, in years.
    fields: Fields


def _at_year_ends(dcf: Dcf, flows: list[Flow]) -> _Timing | None:
    return _yearly(dcf, flows, 0.0, {})


def _at_mid_years(dcf: Dcf, flows: list[Flow]) -> _Timing | None:
    return _yearly(dcf, flows, 0.5, _mid_year_fields(dcf, flows))


def _yearly(dcf: Dcf, flows: list[Flow], early: float, fields: Fields) -> _Timing | None:
    """Flows that each come so `early` in a year of their own. A year without one gets a zero."""
    years = {
        round(flow.time + early): flow for flow in flows if close(flow.time + early, round(flow.time + early))
    }
    if len(years) < len(flows) or not flows[0].time or max(years) > MAX_YEARS:
        return None
    filled = [years.get(n, Flow(0, n - early, dcf.factor(n - early))) for n in range(1, max(years) + 1)]
    return _Timing(filled, [1.0] * len(filled), fields)


def _mid_year_fields(dcf: Dcf, flows: list[Flow]) -> Fields:
    at_year_end = dcf.perpetuity and dcf.perpetuity.time > flows[-1].time + 0.25  # Nearer to it than not.
    return {"mid_year": True, "perpetuity_mid_year": False} if at_year_end else {"mid_year": True}


def _after_a_stub(dcf: Dcf, flows: list[Flow]) -> _Timing | None:
    stub = 2 * flows[0].time
    if not is_mid_year(flows) or not 0 < (days := round(365 * stub)) < 365:
        return None
    start = _start(dcf)
    dates = {"valuation_date": start, "year_end": start + dt.timedelta(days), "prorate": False}
    return _Timing(flows, [stub] + [1.0] * len(flows), dates | _mid_year_fields(dcf, flows))


def _dated(dcf: Dcf, flows: list[Flow]) -> _Timing:
    """A terminal value after the last flow stands on a flow of zero."""
    late = [each for each in dcf.terminals if each.time > flows[-1].time + _HALF_A_DAY]
    flows = flows + [Flow(0, each.time, each.weight) for each in late[:1]]
    start = _start(dcf)
    dates = tuple(start + dt.timedelta(round(365 * flow.time)) for flow in flows)
    if dates[-1] > LAST_DATE:
        raise Unreadable(f"its flows run beyond {LAST_DATE.year}")
    lengths = [time - before for before, time in pairwise([0, *(flow.time for flow in flows)])]
    return _Timing(flows, lengths, {"valuation_date": start, "flow_dates": dates})


def _shortened(dcf: Dcf) -> tuple[list[Flow], Fields]:
    """Some models spell out the perpetuity. What lies beyond the limit becomes an exit value."""
    flows, last = dcf.flows[:MAX_YEARS], dcf.flows[MAX_YEARS - 1]
    sale = (dcf.value - sum(flow.amount * flow.weight for flow in flows)) / last.weight
    if dcf.terminals or sale <= 0 or last.amount <= 0:
        raise Unreadable(f"it has {len(dcf.flows)} flows, and the dashboard takes at most {MAX_YEARS}")
    dcf.notes.append(
        f"The dashboard takes {MAX_YEARS} of the {len(dcf.flows)} flows. The rest are kept "
        "as an exit multiple."
    )
    return flows, {"terminal": "multiple", "multiple": tidy(sale / last.amount), "metric": tidy(last.amount)}


def _start(dcf: Dcf) -> dt.date:
    if (
        dcf.valuation_day
        and FIRST_DATE <= (day := dcf.book.date(min(abs(dcf.valuation_day), _LARGEST_SERIAL))) <= LAST_DATE
    ):
        return day
    dcf.valuation_day = None
    first = dcf.flows[0].time * (2 if is_mid_year(dcf.flows) else 1)
    return _ANY_YEAR_END - dt.timedelta(round(365 * min(first, _LONGEST_WAIT)))


def _rates(dcf: Dcf, timing: _Timing) -> tuple[float, ...]:
    """The yearly rates whose chain gives each flow its weight."""
    rates, reached = [], 1.0
    for flow, length in zip(timing.flows, timing.lengths, strict=False):
        span = length / 2 if timing.fields.get("mid_year") else length
        growth = (reached / flow.weight) ** (1 / span) if span > 0 else 1 + dcf.rate.number
        rates.append(tidy(round(growth - 1, 13)))
        reached /= growth**length
    return tuple(rates)


def _terminal(dcf: Dcf, last_flow: float) -> Fields:
    fields: Fields = {"terminal": "none"}
    for each in dcf.terminals:
        if isinstance(each, PerpetuityValue):
            fields |= _perpetuity(dcf, each, last_flow)
        elif isinstance(each, ExitValue):
            base = abs(dcf.flows[-1].amount) or each.sale
            multiple = each.multiple.number if each.multiple else min(each.sale / base, _LARGEST_MULTIPLE)
            fields |= {
                "terminal": "multiple",
                "multiple": tidy(multiple),
                "metric": tidy(each.sale / multiple),
            }
    if len(dcf.terminals) > 1:
        fields |= {"terminal": "blend", "blend_weight": tidy(dcf.terminals[0].share)}
    return fields


def _perpetuity(dcf: Dcf, perpetuity: PerpetuityValue, last_flow: float) -> Fields:
    fields: Fields = {"terminal": "growth"}
    if not close(perpetuity.rate.number, dcf.rate.number):
        fields["terminal_r"] = tidy(perpetuity.rate.number)
    next_flow = perpetuity.next_flow * perpetuity.scaled
    if close(next_flow, last_flow * (1 + perpetuity.g)):
        return fields
    if len(dcf.terminals) == 1 and (ronic := _return_on_new_capital(dcf, perpetuity)):
        nopat = next_flow / (1 - perpetuity.g / ronic)
        return fields | {"terminal": "driver", "nopat": tidy(nopat), "ronic": tidy(ronic)}
    return fields | {"terminal_flow": tidy(next_flow)} if next_flow > 0 or last_flow > 0 else fields


def _return_on_new_capital(dcf: Dcf, perpetuity: PerpetuityValue) -> float | None:
    """The return in a factor of the form 1 - g / return."""
    graph = dcf.graph
    for node, _ in numerator(dcf, perpetuity):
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
