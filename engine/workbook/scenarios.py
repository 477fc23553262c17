"""The Scenarios sheet: the kept scenarios side by side, as they stood at export."""

from collections.abc import Sequence

from engine.analysis.scenarios import (
    compared_inputs,
    floor_note,
    probabilities,
    scenario_value,
    weighted_value,
)
from engine.errors import if_possible
from engine.inputs.assumptions import Assumptions, label
from engine.inputs.declaration import FIELDS
from engine.valuation.equity import headline_label, market_price, upside
from engine.valuation.values import MODELS, model_in_force
from engine.workbook.reasons import attempt
from engine.workbook.styles import NumberKind
from engine.workbook.writers import BookWriter, SheetWriter

_COLUMN_WIDTH = 28


def write_scenarios(book: BookWriter, a: Assumptions) -> None:
    if not a.scenarios:
        return
    sheet = book.sheet("Scenarios", "Fixed at export: nothing on this sheet follows the inputs.")
    sheet.header(
        ("Scenario", "header"), *((each.name, "header_right") for each in a.scenarios), frozen_columns=1
    )
    for column in range(1, len(a.scenarios) + 1):
        sheet.widen(column, _COLUMN_WIDTH)
    _write_results(sheet, a)
    _write_weighted_value(sheet, a)
    sheet.row += 1
    sheet.section("Inputs (≠ marks those that differ)", len(a.scenarios) + 1)
    cases = [each.assumptions for each in a.scenarios]
    for name, differs in compared_inputs(a).items():
        field = FIELDS[name]
        words = " or ".join(dict.fromkeys(label(case, name) for case in cases))
        shown = [field.show(getattr(case, name)) if field.used_when(case) else "" for case in cases]
        _write_words(sheet, words + (" ≠" if differs else ""), shown)
    sheet.worksheet.ignore_errors({"number_stored_as_text": "B1:Z1000"})


def _write_results(sheet: SheetWriter, a: Assumptions) -> None:
    cases = [each.assumptions for each in a.scenarios]
    outcomes = [attempt(scenario_value, each) for each in a.scenarios]
    values = [outcome.value for outcome in outcomes]
    upsides = list(map(_upside, values, cases))
    typed = [each.probability for each in a.scenarios]
    weights = if_possible(probabilities, a) or typed

    _write_words(sheet, "Model", [MODELS[model_in_force(case)] for case in cases])
    _write_words(sheet, "Figure", [f"{headline_label(case)} {case.currency}".strip() for case in cases])
    _write_numbers(sheet, "Value", values, "money")
    _write_numbers(sheet, "Upside", upsides, "percent")
    _write_numbers(sheet, "Probability", weights, "percent")
    if any(reasons := [outcome.reason for outcome in outcomes]):
        _write_words(sheet, "Why there is no value", reasons)


def _upside(value: float | None, a: Assumptions) -> float | None:
    return None if value is None else upside(value, market_price(a))


def _write_weighted_value(sheet: SheetWriter, a: Assumptions) -> None:
    weighted, reason = attempt(weighted_value, a)
    sheet.text(0, "Probability-weighted value", "key_label")
    sheet.number(1, weighted, "money")
    sheet.row += 1
    if remark := reason or floor_note(a):
        sheet.paragraph(remark)


def _write_numbers(sheet: SheetWriter, title: str, cells: Sequence[float | None], kind: NumberKind) -> None:
    sheet.text(0, title)
    for column, number in enumerate(cells, 1):
        sheet.number(column, number, kind)
    sheet.row += 1


def _write_words(sheet: SheetWriter, title: str, cells: list[str]) -> None:
    sheet.text(0, title)
    for column, words in enumerate(cells, 1):
        sheet.text(column, words, "fixed_prose")
    sheet.row += 1
