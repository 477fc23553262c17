"""From a company's filed figures, and the user's corrections and choices, to a valuation."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from engine import display
from engine.errors import ValuationError
from engine.inputs.assumptions import DEFAULTS, Assumptions, changed
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import MAX_AMOUNT, tidy
from engine.readers.filings.company import LABELS, Filings

_SYMBOLS = {"USD": "$", "EUR": "€", "GBP": "£"}
_UNUSUAL = 0.15  # The gap between the last year and the average of three.
_SIGNED = ("eps", "operating_cash_flow", "other_claims")
_OF_A_BASIS = {
    "share": ("dividend", "eps"),
    "firm": (
        *("operating_cash_flow", "capex", "interest", "tax_rate", "stock_pay"),
        *("debt", "cash", "other_claims", "shares"),
    ),
}
# These say nothing of a company. Everything else is cleared with the previous one.
_OF_THE_USER = ("r", "g", "region", "grid_size", "r_step", "g_step")
_OF_THE_CURRENCY = ("risk_free", "premium", "gdp_growth", "inflation")


class Fit(NamedTuple):
    basis: str | None  # None where neither works.
    why: str


class Growth(NamedTuple):
    measure: str
    years: int
    rate: float


@dataclass(frozen=True)
class Proposal:
    filings: Filings
    basis: str = "firm"
    corrections: Mapping[str, float | None] = field(default_factory=dict)  # To the last year, in ones.
    less_stock_pay: bool = False
    averaged: bool = False

    @property
    def currency(self) -> str:
        return _SYMBOLS.get(self.filings.currency, self.filings.currency)

    @property
    def units(self) -> str:
        size = abs(self.filings.operating_cash_flow or 0)
        return "billions" if size >= 5e11 else "millions" if size >= 1e7 else "thousands"

    @property
    def figure_names(self) -> tuple[str, ...]:
        return _OF_A_BASIS[self.basis]

    def value(self, name: str, years_back: int = 0) -> float | None:
        if not years_back and name in self.corrections:
            return self.corrections[name]
        figures = self.filings.years.get(self.filings.fiscal_year - years_back)
        return figures[name].value if figures else None

    def fit(self) -> Fit:
        """The basis that suits the figures as corrected."""
        business, pays = self.filings.business, self._pays()
        if business != "other":
            kind = f"{'an' if business == 'insurer' else 'a'} {business}"
            why = f"The filings are those of {kind}, whose free cash flow means little"
        else:
            free, to_firm = self._free_cash_flow(), self._to_the_firm(0, less_stock_pay=False)
            if free is not None and free > 0:
                return Fit("firm", "Free cash flow fits: it is positive, and counts buybacks as well.")
            if free is not None and not pays and (to_firm or 0) > 0:
                return Fit("firm", "Free cash flow fits, barely: it is positive only before interest.")
            why = "Free cash flow is " + ("unknown without capital spending" if free is None else "negative")
        if pays:
            return Fit("share", f"Dividends fit. {why}.")
        return Fit(
            None,
            f"Neither basis works. {why}, and no dividend is filed. Correct a figure below, or type your own "
            "forecast on the Two-stage page.",
        )

    def starting_basis(self) -> str:
        return self.fit().basis or ("firm" if self.filings.business == "other" else "share")

    def last_flow(self, years_back: int = 0) -> float | None:
        if self.basis == "share":
            return self.value("dividend", years_back)
        return self._to_the_firm(years_back, less_stock_pay=self.less_stock_pay)

    def average(self) -> float | None:
        """Of the last three years, where the last is far enough from it to be worth offering."""
        known = [flow for back in range(3) if (flow := self.last_flow(back)) is not None]
        if len(known) < 3:
            return None
        mean = sum(known) / 3
        # Beside an earlier special dividend, it is the average that is unusual.
        earlier = {self.filings.fiscal_year - back for back in (1, 2)}
        if self.basis == "share" and earlier & self.filings.special_years and known[0] < mean:
            return None
        return mean if mean > 0 and abs(known[0] / mean - 1) > _UNUSUAL else None

    def flow(self) -> float | None:
        return (self.averaged and self.average()) or self.last_flow()

    def workings(self) -> str:
        """The last year's flow to the firm as a sum, in the proposal's units."""
        operating, spent, interest = (
            self.value(name) for name in ("operating_cash_flow", "capex", "interest")
        )
        if self.basis != "firm" or operating is None or spent is None or (flow := self.last_flow()) is None:
            return ""

        def shown(amount: float | None) -> str:
            return display.fixed(self.in_units(amount), 0 if abs(self.in_units(operating) or 0) >= 1e3 else 1)

        text = f"Operating cash flow {shown(operating)} − capital spending {shown(spent)}"
        if interest:
            text += f" + interest after tax {shown(self._interest_after_tax(0))}"
        if self.less_stock_pay:
            text += f" − stock-based pay {shown(self.value('stock_pay'))}"
        unknown = " Interest is unknown, so none is added." if interest is None else ""
        return f"{text} = {shown(flow)}, in {self.units}.{unknown}"

    def net_debt(self) -> float | None:
        debt, cash = self.value("debt"), self.value("cash")
        return None if debt is None or cash is None else debt - cash

    def in_units(self, amount: float | None) -> float | None:
        return None if amount is None else tidy(round(amount) / UNIT_SIZES[self.units])

    def past_growths(self) -> list[Growth]:
        """The most telling first: that of the flow itself, over five years."""
        measures = ("dividend", "eps") if self.basis == "share" else ("free_cash_flow",)
        return [
            Growth(measure, span, self.filings.growth[measure][span])
            for measure in (*measures, "revenue")
            for span in (5, 10, 3)
            if span in self.filings.growth[measure]
        ]

    def missing(self) -> list[str]:
        """What the valuation will ask for, since empty is not zero."""
        needed = ("debt", "cash", "shares") if self.basis == "firm" else ()
        return [LABELS[name].lower() for name in needed if self.value(name) is None]

    def check(self) -> float:
        """The flow, or ValuationError with what stands in the way."""
        for name in self.figure_names:
            value = self.value(name)
            if value is None:
                continue
            if name == "tax_rate" and not 0 <= value <= 1:
                raise ValuationError("The tax rate must be from 0% to 100%. Correct it below.")
            if not abs(value) < MAX_AMOUNT:
                raise ValuationError(f"{LABELS[name]} is too large. Check its unit, and correct it below.")
            if (value < 0 and name not in _SIGNED) or (name == "shares" and value <= 0):
                raise ValuationError(f"{LABELS[name]} must be a positive number. Correct it below.")
        needed = ["dividend"] if self.basis == "share" else ["operating_cash_flow", "capex"]
        if self.basis == "firm":
            needed += ["stock_pay"] * self.less_stock_pay + ["tax_rate"] * bool(self.value("interest"))
        if absent := next((name for name in needed if self.value(name) is None), None):
            raise ValuationError(f"{LABELS[absent]} is empty. Type it below, from the annual report.")
        flow = self.flow()
        if flow is None or flow <= 0:
            raise ValuationError(
                "The flow is not above zero, so it cannot grow for ever. Change the basis or a figure, or "
                "type your own forecast on the Two-stage page."
            )
        return flow

    def carried_over(self, a: Assumptions) -> Assumptions:
        """What stays of the previous valuation, on this basis and in this currency."""
        kept = (*_OF_THE_USER, *(_OF_THE_CURRENCY if a.currency == self.currency else ()))
        inputs = {name: getattr(a, name) for name in kept}
        return changed(DEFAULTS, **inputs, basis=self.basis, currency=self.currency)

    def applied(
        self,
        a: Assumptions,
        *,
        ticker: str = "",
        price: float | None = None,
        high_growth: Growth | None = None,
    ) -> Assumptions:
        """This company in place of the one in `a`. r and g stay as they are, with r as a typed rate."""
        flow, eps = self.check(), self.value("eps")
        inputs: dict[str, Any] = {}
        if self.basis == "share":
            inputs |= {"flow": tidy(round(flow, 6)), "eps": tidy(round(eps, 6)) if eps and eps > 0 else None}
        else:
            inputs |= {name: self.in_units(self.value(name)) for name in ("debt", "cash")}
            inputs |= {"flow": float(f"{flow / UNIT_SIZES[self.units]:.6g}"), "units": self.units}
            # Most companies have none, and then file none.
            inputs["other_claims"] = self.in_units(self.value("other_claims") or 0.0)
            inputs["shares"] = (count := self.value("shares")) and tidy(count / UNIT_SIZES["millions"])
        if past := high_growth or next(iter(self.past_growths()), None):
            measure = "dividends" if past.measure == "dividend" else past.measure
            inputs |= {"past_growth": round(past.rate, 4), "past_years": past.years, "past_measure": measure}
        if high_growth:
            inputs |= {"high_growth": round(high_growth.rate, 4), "model": "two_stage"}
        filer = ticker or (f"CIK {self.filings.cik}" if self.filings.cik else "Sample")
        return changed(
            self.carried_over(a),
            **inputs,
            name=self.filings.name[:80],
            filing=f"{filer} FY{self.filings.fiscal_year}",
            flow_is="d0",
            price=price,
        )

    def _pays(self) -> bool:
        filed = self.filings.figures["dividend"]
        return bool(self.value("dividend") or filed.estimate)

    def _free_cash_flow(self, years_back: int = 0) -> float | None:
        operating, spent = self.value("operating_cash_flow", years_back), self.value("capex", years_back)
        return None if operating is None or spent is None else operating - spent

    def _interest_after_tax(self, years_back: int) -> float | None:
        interest, rate = self.value("interest", years_back), self.value("tax_rate", years_back)
        if not interest:
            return 0.0
        return None if rate is None else interest * (1 - rate)

    def _to_the_firm(self, years_back: int, *, less_stock_pay: bool) -> float | None:
        free, interest = self._free_cash_flow(years_back), self._interest_after_tax(years_back)
        pay = self.value("stock_pay", years_back) if less_stock_pay else 0.0
        return None if free is None or interest is None or pay is None else free + interest - pay
