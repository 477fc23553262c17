"""The rows that lead from a model's value to a value per share and its upside."""

from engine.inputs.assumptions import Assumptions, label, need
from engine.inputs.declaration import UNIT_SIZES
from engine.valuation.equity import net_debt, share_count
from engine.valuation.values import headline_value, model_in_force, valuation
from engine.workbook import formulas
from engine.workbook.assumed import assumed
from engine.workbook.guards import checked
from engine.workbook.reasons import why_not
from engine.workbook.rows import Row, amount_unit, input_row

TODAY = {"gordon": "gordon_today", "two_stage": "two_stage_value"}


def claims_rows(a: Assumptions) -> list[Row]:
    if a.basis != "firm":
        return []
    scale = UNIT_SIZES[a.share_units] / UNIT_SIZES[a.units]
    return [
        Row(
            "Net debt",
            "net_debt",
            checked("debt+other_claims-cash"),
            unit=amount_unit(a),
            note="Debt and other claims, less cash.",
            reason=why_not(net_debt, a),
        ),
        Row(
            "Shares, in the unit of the amounts",
            "share_count",
            checked("shares" if scale == 1 else f"shares*{scale:G}"),
            "typed",
            a.units,
            reason=why_not(share_count, a),
        ),
    ]


def bridge_rows(a: Assumptions) -> list[Row]:
    """These and the rows below belong to the chosen model."""
    return [*(_equity_rows(a) if a.basis == "firm" else []), *per_share_rows(a)]


def per_share_rows(a: Assumptions) -> list[Row]:
    model, unit = model_in_force(a), amount_unit(a, "price")
    no_value = why_not(headline_value, a) or (why_not(share_count, a) if a.basis == "firm" else "")
    return [
        Row(
            "Value per share",
            f"{model}_per_share",
            checked(formulas.per_share(a, TODAY[model])),
            unit=unit,
            note=assumed(a),
            key=True,
            reason=no_value,
        ),
        input_row(a, "price", label(a, "price"), unit=unit),
        Row(
            "Upside",
            f"{model}_upside",
            checked(f"{model}_per_share/price-1"),
            "percent",
            note="Above zero, the value exceeds the price.",
            reason=no_value or why_not(need, a, "price"),
        ),
    ]


def enterprise_row(a: Assumptions) -> Row:
    today = TODAY[model_in_force(a)]
    return Row("Enterprise value", "", today, unit=amount_unit(a), reason=why_not(valuation, a))


def _equity_rows(a: Assumptions) -> list[Row]:
    model, enterprise = model_in_force(a), enterprise_row(a)
    return [
        enterprise,
        input_row(a, "debt", "Less debt", unit=amount_unit(a)),
        input_row(a, "other_claims", "Less other claims", unit=amount_unit(a)),
        input_row(a, "cash", "Plus cash", unit=amount_unit(a)),
        Row(
            "Equity value",
            f"{model}_equity",
            checked(f"{TODAY[model]}-net_debt"),
            unit=amount_unit(a),
            note="Below zero, lenders would not be repaid in full.",
            key=True,
            reason=enterprise.reason or why_not(net_debt, a),
        ),
        Row("Shares", "", "share_count", "typed", a.units, reason=why_not(share_count, a)),
    ]
