"""The bases on which filed figures can be valued. Each turns them into inputs, and shows its working."""

from abc import ABC, abstractmethod
from functools import partial
from statistics import fmean
from typing import Any

from engine import display
from engine.errors import ValuationError
from engine.inputs.assumptions import Assumptions
from engine.inputs.declaration import UNIT_SIZES
from engine.inputs.fields import tidy
from engine.readers.filings.reviewed import Reviewed

Inputs = dict[str, Any]

_CLAIMS = ("debt", "cash", "other_claims", "shares")
_UNUSUAL = 0.15  # The gap between the last year and the average of three.
_HEAVY_STOCK_PAY = 0.25  # Of the flow.
# Past buybacks and write-offs can leave almost no capital on the books, but growth still needs some.
MAX_SALES_TO_CAPITAL = 5.0


class Basis(ABC):
    key: str
    title: str
    values: str  # "share" or "firm".
    figure_names: tuple[str, ...]
    needed: tuple[str, ...]  # Those of them without which there is no value per share.
    growth_measures: tuple[str, ...]  # Whose past growth can start the forecast, best first.
    has_forecast = True

    @abstractmethod
    def inputs(self, figures: Reviewed, g: float) -> Inputs:
        """Raises ValuationError with what stands in the way."""

    @abstractmethod
    def working(self, figures: Reviewed, a: Assumptions) -> str:
        """How the figures give `a`, the valuation that holds these inputs."""

    def bridge(self, figures: Reviewed) -> str:
        """What stands between the value of a firm and that of a share."""
        if self.values == "share" or None in map(figures.value, ("debt", "cash", "shares")):
            return ""
        debt, cash, claims = (figures.money(figures.value(name)) for name in ("debt", "cash", "other_claims"))
        others = f", other claims {claims}" if figures.value("other_claims") else ""
        shares = display.money_in_words(figures.value("shares"))
        return f"Debt is {debt}{others} and cash {cash}, with {shares} shares."

    def average(self, figures: Reviewed) -> float | None:
        """A three-year average of the flow, where the last year is far from it."""
        return None


class FreeCashFlow(Basis):
    key, title, values = "cash_flow", "Free cash flow", "firm"
    figure_names = ("operating_cash_flow", "capex", "software", "interest", "tax_rate", "stock_pay", *_CLAIMS)
    needed = ("operating_cash_flow", "capex", "debt", "cash", "shares")
    growth_measures = ("revenue", "free_cash_flow")

    def inputs(self, figures: Reviewed, g: float) -> Inputs:
        last = self.flow(figures)
        flow = (figures.averaged and self.average(figures)) or last
        if flow <= 0:
            raise ValuationError(
                "Free cash flow is not above zero, so it cannot grow for ever. Choose another basis, or "
                "correct a figure."
            )
        return {**_claims(figures), "flow": _six_digits(flow / UNIT_SIZES[figures.units]), "flow_is": "d0"}

    def after_interest(self, figures: Reviewed) -> float:
        return figures.need("operating_cash_flow") - figures.need("capex") - (figures.value("software") or 0)

    def flow(self, figures: Reviewed) -> float:
        return sum(self._terms(figures).values())

    def average(self, figures: Reviewed) -> float | None:
        try:
            return _unusual_average([sum(self._terms(figures, back).values()) for back in range(3)])
        except ValuationError:
            return None

    def working(self, figures: Reviewed, a: Assumptions) -> str:
        (_, operating), *others = self._terms(figures).items()
        text = f"Operating cash flow {figures.money(operating)}"
        for words, amount in others:
            text += f" {'+' if amount > 0 else '−'} {words} {figures.money(abs(amount))}"
        flow, pay = self.flow(figures), figures.value("stock_pay") or 0
        text += f" = {figures.money(flow)}."
        if figures.averaged and (average := self.average(figures)):
            text += f" The three-year average, {figures.money(average)}, is used instead."
        if figures.value("interest") is None:
            text += " Interest is unknown, so none is added."
        if not figures.less_stock_pay and pay > _HEAVY_STOCK_PAY * flow:
            text += f" Stock-based pay of {figures.money(pay)} is not deducted."
        return text

    def _terms(self, figures: Reviewed, years_back: int = 0) -> dict[str, float]:
        """The flow to the firm as a sum."""
        need = partial(figures.need, years_back=years_back)
        terms = {"operating cash flow": need("operating_cash_flow"), "capital spending": -need("capex")}
        if software := figures.value("software", years_back):
            terms["capitalised software"] = -software
        if interest := figures.value("interest", years_back):
            terms["interest after tax"] = interest * (1 - need("tax_rate"))
        if figures.less_stock_pay:
            terms["stock-based pay"] = -need("stock_pay")
        return terms


class Dividends(Basis):
    key, title, values = "dividends", "Dividends", "share"
    figure_names, needed = ("dividend", "eps"), ("dividend",)
    growth_measures = ("dividend", "revenue", "eps")

    def inputs(self, figures: Reviewed, g: float) -> Inputs:
        last, eps = figures.need("dividend"), figures.value("eps") or 0
        dividend = (figures.averaged and self.average(figures)) or last
        if dividend <= 0:
            raise ValuationError("There is no dividend to grow. Choose another basis, or correct it.")
        return {"flow": _six_digits(dividend), "flow_is": "d0", "eps": _six_digits(eps) if eps > 0 else None}

    def average(self, figures: Reviewed) -> float | None:
        known = [each for back in range(3) if (each := figures.value("dividend", back)) is not None]
        if len(known) < 3:
            return None
        # Beside an earlier special dividend, it is the average that is unusual.
        earlier = {figures.record.fiscal_year - back for back in (1, 2)}
        if earlier & figures.record.special_years and known[0] < fmean(known):
            return None
        return _unusual_average(known)

    def working(self, figures: Reviewed, a: Assumptions) -> str:
        which = "three-year average dividend" if figures.averaged and self.average(figures) else "dividend"
        text = f"The {which} is {figures.money(a.flow)} a share"
        return f"{text}, from earnings of {figures.money(a.eps)}." if a.eps else f"{text}."


class BookValue(Basis):
    """book × (ROE − g) / (r − g), as the value driver with no forecast years, so the payout follows g."""

    key, title, values = "book", "Book value", "share"
    figure_names = needed = ("equity", "roe", "shares")
    growth_measures = ("eps", "dividend", "revenue")
    has_forecast = False

    def inputs(self, figures: Reviewed, g: float) -> Inputs:
        book, roe = self._per_share(figures), figures.need("roe")
        if book <= 0:
            raise ValuationError("Common equity is not above zero. Choose another basis, or correct it.")
        if roe <= max(g, 0):
            raise ValuationError(
                f"A return on equity of {display.percent(roe, 1)} cannot pay for growth of "
                f"{display.rate(g)}. Lower g, type the return that you expect, or choose another basis."
            )
        earnings = tidy(book * roe)
        return {
            "model": "two_stage",
            "years": 0,
            "terminal": "driver",
            "nopat": earnings,
            "ronic": roe,
            # What is left of next year's earnings after growth, so that Gordon's formula agrees.
            "flow": tidy(book * (roe - g)),
            "flow_is": "d1",
            "eps": earnings,
        }

    def working(self, figures: Reviewed, a: Assumptions) -> str:
        roe, g = figures.need("roe"), a.g or 0
        r = "r" if a.r is None else display.rate(a.r)
        source = "" if "roe" in figures.corrections else " ROE is the mean of up to five past years."
        return (
            f"Book value {figures.money(self._per_share(figures))} a share × (ROE {display.rate(roe)} − g "
            f"{display.rate(g)}) / ({r} − {display.rate(g)}). Growth needs {display.percent(g / roe, 0)} "
            f"of earnings, and the rest can be paid out.{source}"
        )

    def _per_share(self, figures: Reviewed) -> float:
        return _six_digits(figures.need("equity") / figures.need("shares"))


class RevenueAndMargin(Basis):
    key, title, values = "revenue", "Revenue and margin", "firm"
    figure_names = ("revenue", "operating_income", "tax_rate", "equity", *_CLAIMS)
    needed = ("revenue", "operating_income", "equity", "debt", "cash", "shares")
    growth_measures = ("revenue",)

    def inputs(self, figures: Reviewed, g: float) -> Inputs:
        if figures.need("revenue") <= 0:
            raise ValuationError("There is no revenue to grow. Type your own forecast on the Two-stage page.")
        margin = round(figures.need("operating_income") / figures.need("revenue"), 4)
        if margin <= 0 and figures.target_margin is None:
            raise ValuationError(
                f"The operating margin is {display.percent(margin, 1)}. Type the target margin that you "
                "expect the company to reach."
            )
        return {
            **_claims(figures),
            "forecast": "revenue",
            "flow": None,
            "revenue": figures.in_units(figures.need("revenue")),
            "margin": margin,
            "target_margin": figures.target_margin,
            "tax_now": figures.value("tax_rate"),
            "sales_to_capital": self._sales_to_capital(figures),
        }

    def working(self, figures: Reviewed, a: Assumptions) -> str:
        revenue = figures.money(figures.value("revenue"))
        text = f"Revenue of {revenue} at an operating margin of {display.percent(a.margin, 1)}"
        if a.target_margin is not None:
            text += f", which reaches {display.rate(a.target_margin)} in {a.margin_years} years"
        ratio = self._sales_to_capital(figures)
        source = (
            "the most that is proposed" if ratio == MAX_SALES_TO_CAPITAL else "as the capital in place does"
        )
        return f"{text}. Each unit invested adds {display.fixed(ratio)} of revenue, {source}."

    def _sales_to_capital(self, figures: Reviewed) -> float:
        raised = figures.need("equity") + (figures.value("other_claims") or 0) + figures.need("debt")
        invested, revenue = raised - figures.need("cash"), figures.need("revenue")
        if invested * MAX_SALES_TO_CAPITAL <= revenue:
            return MAX_SALES_TO_CAPITAL
        return float(f"{revenue / invested:.3g}")


FREE_CASH_FLOW, DIVIDENDS, BOOK_VALUE, REVENUE = FreeCashFlow(), Dividends(), BookValue(), RevenueAndMargin()
BASES = {basis.key: basis for basis in (FREE_CASH_FLOW, DIVIDENDS, BOOK_VALUE, REVENUE)}


def _claims(figures: Reviewed) -> Inputs:
    count = figures.value("shares")
    return {
        "units": figures.units,
        "debt": figures.in_units(figures.value("debt")),
        "cash": figures.in_units(figures.value("cash")),
        # Most companies have none, and then file none.
        "other_claims": figures.in_units(figures.value("other_claims") or 0.0),
        "shares": None if count is None else tidy(count / UNIT_SIZES["millions"]),
    }


def _unusual_average(latest_first: list[float]) -> float | None:
    mean = fmean(latest_first)
    return mean if mean > 0 and abs(latest_first[0] / mean - 1) > _UNUSUAL else None


def _six_digits(number: float) -> float:
    return float(f"{number:.6g}")
