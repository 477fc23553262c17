"""The Assumptions sheet: each input that the formulas read, with its name and its check."""

import dataclasses

from xlsxwriter.utility import xl_range_abs, xl_rowcol_to_cell

from engine.formulas.guard import MIN_SPREAD
from engine.inputs.assumptions import Assumptions, built_cost_of_equity, label, need, unit
from engine.inputs.declaration import FIELDS, is_dated
from engine.inputs.fields import FIRST_DATE, LAST_DATE, MAX_AMOUNT, Field
from engine.valuation.break_evens import TARGET_INPUTS
from engine.valuation.terminals import TERMINALS
from engine.valuation.values import by_model, terminal, uses_multiple
from engine.workbook.axes import has_live_implied_grid, live_steps
from engine.workbook.bridge import claims_rows
from engine.workbook.forecasts import forecast_formulas
from engine.workbook.forecasts.kind import Solution
from engine.workbook.formulas import limits
from engine.workbook.guards import check_name, checked, input_name
from engine.workbook.reasons import why_not
from engine.workbook.rows import (
    LABEL,
    NAME,
    NOTE,
    UNIT,
    VALUE,
    Row,
    amount_unit,
    rows_sheet,
    write_row,
    write_section,
)
from engine.workbook.shape import (
    forecast_years,
    has_single_flow,
    has_terminal_flow,
    has_yearly_rates,
    solution,
)
from engine.workbook.styles import NumberKind
from engine.workbook.writers import BookWriter, SheetWriter

CHECK = NOTE + 1
_KINDS: dict[str, NumberKind] = {"rate": "typed_percent", "number": "typed", "whole": "whole"}
_WORDS = {">": "above", ">=": "at least", "<=": "at most"}
_COUNTS_OF_ROWS = ("years", "fade_years", "grid_size")
_WHEN_EMPTY = {
    "stable_r": "Empty means r.",
    "terminal_r": "Empty means r.",
    "rates": "Empty means r.",
    "terminal_flow": "Empty means that it follows from the forecast and g.",
    "target_margin": "Empty means no change.",
    "margin_years": "It counts only with a target margin.",
    "tax_now": "Empty means the tax rate.",
    "payout": "Empty means no change.",
    "stable_payout": "Empty means no change.",
    "valuation_date": "With both dates empty there is no stub.",
    "year_end": "At most a year after the valuation date.",
}
_REFUSE_EDITS = {
    "validate": "custom",
    "value": "=FALSE",
    "error_title": "Fixed at export",
    "error_message": "No formula reads this cell. Change it in the dashboard and export again.",
}


def write_assumptions(book: BookWriter, a: Assumptions) -> None:
    caption = "Type in the blue cells. To change a grey one, change it in the dashboard and export again."
    sheet = rows_sheet(book, "Assumptions", caption, "In use")
    sheet.worksheet.ignore_errors({"number_stored_as_text": "B1:B1000"})  # The fixed counts.
    for title, names in _sections(a).items():
        if listed := [name for name in names if _is_read(a, name)]:
            sheet.section(title, CHECK + 1)
            for name in listed:
                _write_field(sheet, a, name)
                sheet.row += 1
            sheet.row += 1
    if derived := [*_equity_cost_rows(a), *claims_rows(a)]:
        write_section(sheet, "Derived from the inputs", derived, CHECK + 1)
    _write_minimum_spread(sheet)


def _sections(a: Assumptions) -> dict[str, tuple[str, ...]]:
    of_the_forecast = forecast_formulas(a).INPUTS
    of_a_method = {name for method in TERMINALS.values() for name in method.INPUTS} - {"g"}
    return {
        "Rates and flow": ("filing", "basis", "r", "g", "flow", "flow_is", "price", "at_year", "eps"),
        "Cost of capital": (
            *("rate_method", "risk_free", "beta", "premium", "extra_premium"),
            *(name for name in ("cost_of_debt", "tax_rate", "debt_weight") if name not in of_the_forecast),
        ),
        "Firm": ("units", "debt", "cash", "other_claims", "shares", "share_units"),
        "Forecast": ("forecast", *of_the_forecast),
        "Terminal value": ("terminal", *(name for name in FIELDS if name in of_a_method)),
        "Timing": ("mid_year", "perpetuity_mid_year", "valuation_date", "year_end", "prorate", "flow_dates"),
        "Implied growth": ("target", "target_value"),
        "Grids": ("grid_size", "r_step", "g_step", "multiple_step", "price_step"),
    }


def _is_read(a: Assumptions, name: str) -> bool:
    """Where the workbook's use of an input differs from the dashboard's, which has findings to serve."""
    return {
        "risk_free": a.rate_method != "typed",
        "ronic": "ronic" in terminal(by_model(a, "two_stage")).INPUTS,
        "prorate": not is_dated(a),  # The dates can be filled in later.
        "filing": bool(a.filing),
        "eps": a.basis == "share" and has_single_flow(a),
        "terminal_flow": has_terminal_flow(a),
        "rates": has_yearly_rates(a),
        "flow_dates": is_dated(a),
        **{step: step in live_steps(a) for step in ("multiple_step", "price_step")},
    }.get(name, FIELDS[name].used_when(a))


def _is_fixed(a: Assumptions, name: str) -> bool:
    """It shapes the workbook, or is only the target of a growth rate that is fixed at export."""
    if FIELDS[name].kind in ("choice", "flag", "text") or name in _COUNTS_OF_ROWS:
        return True
    staged = by_model(a, "two_stage")
    if name == "multiple" and (uses_multiple(staged) or solution(staged) is not Solution.FIXED):
        return False  # The terminal value or the cross-check reads it.
    is_live_target = name == TARGET_INPUTS[a.target] and has_live_implied_grid(a)
    return name in ("target_value", "multiple") and not is_live_target


def _write_field(sheet: SheetWriter, a: Assumptions, name: str) -> None:
    field = FIELDS[name]
    if field.item:
        _write_yearly(sheet, a, name, field.item)
    elif _is_fixed(a, name):
        _write_fixed(sheet, label(a, name), field.show(getattr(a, name)) or "empty")
    else:
        if name == "r" and a.rate_method != "typed":
            write_row(sheet, _built_rate_row(a))
        else:
            _write_input(sheet, a, name)
        _write_check(sheet, name)


def _write_fixed(sheet: SheetWriter, words: str, shown: str) -> None:
    sheet.text(LABEL, words)
    sheet.text(VALUE, shown, "fixed")
    sheet.text(NOTE, "Fixed at export.", "note")
    sheet.worksheet.data_validation(sheet.row, VALUE, sheet.row, VALUE, dict(_REFUSE_EDITS))


def _write_minimum_spread(sheet: SheetWriter) -> None:
    """In a cell, because not every spreadsheet program can name a constant."""
    sheet.text(LABEL, "Minimum spread r − g")
    sheet.number(VALUE, MIN_SPREAD, "typed_percent")
    sheet.text(NAME, "min_spread", "aside")
    sheet.text(NOTE, "Below it, a perpetuity reads n/a.", "note")
    sheet.define("min_spread", VALUE)


def _write_input(sheet: SheetWriter, a: Assumptions, name: str) -> None:
    field = FIELDS[name]
    is_money = field.unit in ("amount", "per share")
    sheet.text(LABEL, label(a, name))
    sheet.input(VALUE, getattr(a, name), _KINDS.get(field.kind))
    sheet.text(
        UNIT, amount_unit(a, name) if is_money else unit(a, name) if field.kind != "rate" else "", "aside"
    )
    sheet.text(NAME, input_name(name), "aside")
    when_empty = "" if name == "valuation_date" and is_dated(a) else _WHEN_EMPTY.get(name, "")
    sheet.text(NOTE, f"{_allowed(field)} {when_empty}".strip(), "note")
    sheet.define(input_name(name), VALUE)


def _allowed(field: Field) -> str:
    if field.kind == "date":
        return "A date."
    plain = dataclasses.replace(field, unit="")  # A step in points is typed as a percentage too.
    rules = [
        f"{_WORDS[sign]} {plain.show(limit)}" for sign, limit in limits(field) if abs(limit) < MAX_AMOUNT
    ]
    rules = ["a whole number", *rules] if field.kind == "whole" else rules or ["any number"]
    return ", ".join(rules).capitalize() + "."


def _check(field: Field, cell: str) -> str:
    """1 while the cell holds a number within the field's bounds, and otherwise 0."""
    if field.kind == "date":
        tests = [f"{cell}>=DATE({FIRST_DATE.year},1,1)", f"{cell}<=DATE({LAST_DATE.year},12,31)"]
    else:
        tests = [f"{cell}{sign}{limit:G}" for sign, limit in limits(field)]
    if field.kind in ("whole", "date"):
        tests.append(f"{cell}=INT({cell})")
    return f"IF(ISNUMBER({cell}),IF(AND({','.join(tests)}),1,0),0)"


def _write_check(sheet: SheetWriter, name: str) -> None:
    field, cell = FIELDS[name], input_name(name)
    sheet.formula(CHECK, _check(field, cell), "flag")
    sheet.define(check_name(cell), CHECK)

    value, check = (xl_rowcol_to_cell(sheet.row, column, True, True) for column in (VALUE, CHECK))
    _mark_fault(sheet, f"{check}=0" if field.required else f"AND({check}=0,NOT(ISBLANK({value})))")


def _mark_fault(sheet: SheetWriter, condition: str) -> None:
    rule = {"type": "formula", "criteria": "=" + condition, "format": sheet.book.fault}
    sheet.worksheet.conditional_format(sheet.row, VALUE, sheet.row, VALUE, rule)


def _write_yearly(sheet: SheetWriter, a: Assumptions, name: str, item: Field) -> None:
    """A heading with the whole list's check, then a cell and a check for each year."""
    years, given = forecast_years(a), getattr(a, name)
    if name == "flows":
        _write_fixed(sheet, "Years", str(len(given)))
    else:
        sheet.text(LABEL, label(a, name))
        sheet.text(NOTE, f"{_allowed(item)} {_WHEN_EMPTY.get(name, '')}".strip(), "note")
    if not years:
        return
    values = [*given, *[None] * (years - len(given))]
    first_row = sheet.row + 1
    checks = xl_range_abs(first_row, CHECK, sheet.row + years, CHECK)
    sheet.formula(CHECK, f"MIN({checks})", "flag")
    sheet.define(check_name(name), CHECK)
    words = label(a, "flow") if name == "flows" else item.label.capitalize()
    for year, value in enumerate(values, 1):
        sheet.row += 1
        sheet.text(LABEL, f"{words}, year {year}")
        sheet.input(VALUE, value, _KINDS.get(item.kind))
        sheet.text(UNIT, amount_unit(a) if name == "flows" else "", "aside")
        sheet.text(NAME, name, "aside")
        cell, check = (xl_rowcol_to_cell(sheet.row, column, True, True) for column in (VALUE, CHECK))
        test = _check(item, cell)
        sheet.formula(CHECK, test if item.required else f"IF(ISBLANK({cell}),1,{test})", "flag")
        _mark_fault(sheet, f"{check}=0")
    sheet.define(name, VALUE, first_row=first_row)


def _built_rate_row(a: Assumptions) -> Row:
    formula = "cost_of_equity"
    if a.rate_method == "wacc":
        formula += "*(1-debt_weight)+cost_of_debt*(1-tax_rate)*debt_weight"
    return Row(
        label(a, "r"),
        input_name("r"),
        checked(formula),
        "percent",
        note=f"Built by {FIELDS['rate_method'].show(a.rate_method)}. {_allowed(FIELDS['r'])}",
        reason=why_not(need, a, "r"),
    )


def _equity_cost_rows(a: Assumptions) -> list[Row]:
    if a.rate_method == "typed":
        return []
    formula = checked("risk_free+beta*premium+extra_premium")
    return [
        Row("Cost of equity", "cost_of_equity", formula, "percent", reason=why_not(built_cost_of_equity, a))
    ]
