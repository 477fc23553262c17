"""The rows that lead from a model's value to a value per share and its gap to the price."""

from functools import partial

from engine.inputs.assumptions import Assumptions, label, need
from engine.inputs.declaration import UNIT_SIZES
from engine.valuation.equity import net_debt, share_count, upside
from engine.valuation.values import model_in_force, valuation
from engine.workbook import formulas
from engine.workbook.assumed import assumed
from engine.workbook.cached import value_per_share
from engine.workbook.guards import checked
from engine.workbook.lines import Line, amount_unit

TODAY = {"gordon": "gordon_today", "two_stage": "two_stage_value"}


def claims_lines(a: Assumptions) -> list[Line]:
    if a.basis != "firm":
        return []
    scale = UNIT_SIZES[a.share_units] / UNIT_SIZES[a.units]
    return [
        Line(
            "Net debt",
            "net_debt",
            checked("debt+other_claims-cash"),
            partial(net_debt, a),
            unit=amount_unit(a),
            note="Debt and other claims, less cash.",
        ),
        Line(
            "Shares, in the unit of the amounts",
            "share_count",
            checked("shares" if scale == 1 else f"shares*{scale:G}"),
            partial(share_count, a),
            "typed",
            a.units,
        ),
    ]


def bridge_lines(a: Assumptions) -> list[Line]:
    """These and the lines below belong to the model in force."""
    return [*(_equity_lines(a) if a.basis == "firm" else []), *per_share_lines(a)]


def per_share_lines(a: Assumptions) -> list[Line]:
    model = model_in_force(a)
    return [
        Line(
            "Value per share",
            f"{model}_per_share",
            checked(formulas.per_share(a, TODAY[model])),
            partial(value_per_share, a),
            unit=amount_unit(a, "price"),
            note=assumed(a),
            key=True,
        ),
        Line(
            label(a, "price"), "", checked("price"), partial(need, a, "price"), unit=amount_unit(a, "price")
        ),
        Line(
            "Gap to price",
            f"{model}_upside",
            checked(f"{model}_per_share/price-1"),
            lambda: upside(value_per_share(a), need(a, "price")),
            "percent",
            note="Above zero, the value exceeds the price.",
        ),
    ]


def enterprise_line(a: Assumptions) -> Line:
    return Line(
        "Enterprise value", "", TODAY[model_in_force(a)], lambda: valuation(a).value, unit=amount_unit(a)
    )


def _equity_lines(a: Assumptions) -> list[Line]:
    model = model_in_force(a)

    def step(words: str, name: str) -> Line:
        return Line(words, "", checked(name), partial(need, a, name), unit=amount_unit(a))

    return [
        enterprise_line(a),
        step("Less debt", "debt"),
        step("Less other claims", "other_claims"),
        step("Plus cash", "cash"),
        Line(
            "Equity value",
            f"{model}_equity",
            checked(f"{TODAY[model]}-net_debt"),
            lambda: valuation(a).value - net_debt(a),
            unit=amount_unit(a),
            note="Below zero, lenders would not be repaid in full.",
            key=True,
        ),
        Line("Shares", "", "share_count", partial(share_count, a), "typed", a.units),
    ]
