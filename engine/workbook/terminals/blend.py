"""A weighted mean of perpetual growth and an exit multiple."""

from engine.inputs.assumptions import Assumptions
from engine.workbook.formulas import Case, Formula
from engine.workbook.terminals import growth, multiple
from engine.workbook.terminals.method import Part, ValueInGrowth

PARTS: tuple[Part, ...] = (
    Part("As a perpetuity", "perpetuity_value", "growth"),
    Part("As a sale", "sale_value", "multiple"),
)


def note(a: Assumptions) -> str:
    return "The perpetuity and the sale, weighted."


def value(a: Assumptions, at: Case, at_year_end: bool) -> Formula:
    perpetuity, sale = growth.value(a, at, at_year_end), multiple.value(a, at, at_year_end)
    return Formula(
        f"(blend_weight*{perpetuity.expression}+(1-blend_weight)*{sale.expression})",
        (*perpetuity.requires, *sale.requires),
    )


def in_growth(a: Assumptions) -> ValueInGrowth:
    return growth.in_growth(a)._replace(weight="blend_weight", rest="(1-blend_weight)*multiple*metric")
