"""Checks of the discount rate, and of rates typed in the wrong unit."""

from collections.abc import Iterator

from engine import display
from engine.analysis import peers
from engine.analysis.findings.finding import Finding, value_at
from engine.analysis.yardsticks import currency_words, dollar_caution
from engine.display import percent, rate, times
from engine.inputs.assumptions import Assumptions, label, need, usable
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import to_percent
from engine.valuation.values import rests_on_one_flow, uses_multiple

_FORECAST_RATES = ("high_growth", "stable_r", "terminal_r", "payout", "stable_payout", "blend_weight")


def fractions(a: Assumptions) -> Iterator[Finding]:
    typos = {
        name: value
        for name, each in FIELDS.items()
        if each.typo_below
        and not (name in _FORECAST_RATES and rests_on_one_flow(a))
        and (name != "r" or a.rate_method == "typed")
        and (value := usable(a, name))
        and abs(value) < each.typo_below
    }
    if typos:
        typed = " and ".join(f"{label(a, name)} is {rate(value)}" for name, value in typos.items())
        meant = {name: to_percent(value) for name, value in typos.items()}
        offer = " and ".join(map(rate, meant.values()))
        message = f"{typed}, but rates are typed in percent: did you mean {offer}?"
        yield Finding("rate_looks_like_fraction", "warning", message, meant)


def method(a: Assumptions) -> Iterator[Finding]:
    if (a.basis, a.rate_method) in (("share", "wacc"), ("firm", "capm")):
        built, fits = ("WACC", "the cost of equity") if a.basis == "share" else ("a cost of equity", "WACC")
        yield Finding(
            "rate_does_not_fit_flow",
            "note",
            f"The rate of {percent(need(a, 'r'))} is built as {built}, but a {a.basis} needs {fits}.",
        )


def sector(a: Assumptions) -> Iterator[Finding]:
    if not (found := a.sector and peers.select(peers.built_in(), a).sector):
        return
    where = f"the middle half of {a.region} {a.sector} industries"
    r, name = need(a, "r"), peers.rate_name(a)
    low, high = found[name + "_q1"], found[name + "_q3"]
    # Compared as displayed, so that the sector's own rate is never outside its range.
    if display.rounded(r, 4) < display.rounded(low, 4) or display.rounded(r, 4) > display.rounded(high, 4):
        close = value_at(a, "their median of " + percent(found[name]), r=found[name])
        yield Finding(
            "rate_outside_sector",
            "note",
            f"The rate of {rate(r)} is {'below' if r < low else 'above'} {where} ({percent(low)} to "
            f"{percent(high)}, {currency_words(a)}){close} {dollar_caution(a)}".strip(),
        )
    if uses_multiple(a):
        multiple, name = need(a, "multiple"), "ev_ebitda" if a.basis == "firm" else "pe"
        low, high = found[name + "_q1"], found[name + "_q3"]
        if multiple < low or multiple > high:
            yield Finding(
                "multiple_outside_sector",
                "note",
                f"The exit multiple of {times(multiple)} is {'below' if multiple < low else 'above'} {where} "
                f"({times(low)} to {times(high)})"
                f"{value_at(a, 'their median of ' + times(found[name]), multiple=found[name])}",
            )
