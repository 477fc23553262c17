"""The Assumptions sheet: each input that the formulas read, with its name and its check."""

import dataclasses

from xlsxwriter.utility import xl_rowcol_to_cell

from engine.inputs.assumptions import Assumptions, built_cost_of_equity, label, need, problem, unit, usable
from engine.inputs.declaration import FIELDS
from engine.inputs.fields import FIRST_DATE, LAST_DATE, MAX_AMOUNT, Field
from engine.workbook.bridge import claims_lines
from engine.workbook.guards import check_name, checked, input_name
from engine.workbook.lines import (
    LABEL,
    NAME,
    NOTE,
    UNIT,
    VALUE,
    Line,
    amount_unit,
    lines_sheet,
    write_line,
    write_section,
)
from engine.workbook.shape import each_year, forecast_years
from engine.workbook.sheet import Book, Sheet
from engine.workbook.styles import NumberKind

CHECK = NOTE + 1
_SECTIONS = {
    "Rates and flow": ("basis", "r", "g", "flow", "flow_is", "price", "at_year", "eps"),
    "Discount rate": (
        *("rate_method", "risk_free", "beta", "premium", "extra_premium"),
        *("cost_of_debt", "tax_rate", "debt_weight"),
    ),
    "Firm": ("units", "debt", "cash", "other_claims", "shares", "share_units"),
    "Forecast": (
        "forecast",
        "high_growth",
        "years",
        "fade_years",
        "stable_r",
        "payout",
        "stable_payout",
        "flows",
    ),
    "Terminal value": ("terminal", "multiple", "metric", "nopat", "ronic"),
    "Timing": ("mid_year", "valuation_date", "year_end", "prorate"),
    "Implied growth": ("target", "target_value"),
    "Grids": ("grid_size", "r_step", "g_step", "multiple_step", "price_step"),
}
_COUNTS_OF_ROWS = ("years", "fade_years", "grid_size")
_WHEN_EMPTY = {
    "stable_r": "Empty means r.",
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


def write_assumptions(book: Book, a: Assumptions) -> None:
    caption = "Type in the blue cells. To change a grey one, change it in the dashboard and export again."
    sheet = lines_sheet(book, "Assumptions", caption, "In use")
    sheet.worksheet.ignore_errors({"number_stored_as_text": "B1:B1000"})  # The fixed counts.
    for title, names in _SECTIONS.items():
        if listed := [name for name in names if _is_read(a, name)]:
            sheet.section(title, CHECK + 1)
            for name in listed:
                _write_field(sheet, a, name)
                sheet.row += 1
            sheet.row += 1
    if derived := [*_equity_cost_lines(a), *claims_lines(a)]:
        write_section(sheet, "Derived from the inputs", derived, CHECK + 1)


def _is_read(a: Assumptions, name: str) -> bool:
    """Where the workbook's use of an input differs from the dashboard's, which has findings to serve."""
    return {
        "risk_free": a.rate_method != "typed",
        "ronic": a.terminal == "driver",
        "prorate": True,  # The dates can be filled in later.
        "multiple_step": "multiple" in (a.terminal, a.target),
        "price_step": a.target != "multiple",
    }.get(name, FIELDS[name].used_when(a))


def _write_field(sheet: Sheet, a: Assumptions, name: str) -> None:
    field = FIELDS[name]
    if name == "flows":
        _write_flows(sheet, a)
    elif field.kind in ("choice", "flag") or name in _COUNTS_OF_ROWS:
        _write_fixed(sheet, label(a, name), field.show(getattr(a, name)) or "empty")
    else:
        if name == "r" and a.rate_method != "typed":
            write_line(sheet, _built_rate_line(a))
        else:
            _write_input(sheet, a, name)
        _write_check(sheet, a, name)


def _write_fixed(sheet: Sheet, words: str, shown: str) -> None:
    sheet.text(LABEL, words)
    sheet.text(VALUE, shown, "fixed")
    sheet.text(NOTE, "Fixed at export.", "note")
    sheet.worksheet.data_validation(sheet.row, VALUE, sheet.row, VALUE, dict(_REFUSE_EDITS))


def _write_input(sheet: Sheet, a: Assumptions, name: str) -> None:
    field = FIELDS[name]
    kinds: dict[str, NumberKind] = {"rate": "typed_percent", "number": "typed", "whole": "whole"}
    is_money = field.unit in ("amount", "per share")
    sheet.text(LABEL, label(a, name))
    sheet.input(VALUE, getattr(a, name), kinds.get(field.kind))
    sheet.text(
        UNIT, amount_unit(a, name) if is_money else unit(a, name) if field.kind != "rate" else "", "aside"
    )
    sheet.text(NAME, input_name(name), "aside")
    sheet.text(NOTE, f"{_allowed(field)} {_WHEN_EMPTY.get(name, '')}".strip(), "note")
    sheet.define(input_name(name), VALUE)


def _limits(field: Field) -> list[tuple[str, str, float]]:
    """Each bound as an operator, in words, and its value."""
    lower = (">=", "at least", field.least) if field.above is None else (">", "above", field.above)
    return [lower, ("<=", "at most", field.most)]


def _allowed(field: Field) -> str:
    if field.kind == "date":
        return "A date."
    plain = dataclasses.replace(field, unit="")  # A step in points is typed as a percentage too.
    rules = [f"{words} {plain.show(limit)}" for _, words, limit in _limits(field) if abs(limit) < MAX_AMOUNT]
    return ", ".join(["a whole number", *rules] if field.kind == "whole" else rules).capitalize() + "."


def _write_check(sheet: Sheet, a: Assumptions, name: str) -> None:
    field, cell = FIELDS[name], input_name(name)
    if field.kind == "date":
        tests = [f"{cell}>=DATE({FIRST_DATE.year},1,1)", f"{cell}<=DATE({LAST_DATE.year},12,31)"]
    else:
        tests = [f"{cell}{operator}{limit:G}" for operator, _, limit in _limits(field)]
    if field.kind in ("whole", "date"):
        tests.append(f"{cell}=INT({cell})")
    passes = getattr(a, name) is not None and not problem(a, name)
    sheet.formula(CHECK, f"IF(ISNUMBER({cell}),IF(AND({','.join(tests)}),1,0),0)", passes, "flag")
    sheet.define(check_name(cell), CHECK)

    value, check = (xl_rowcol_to_cell(sheet.row, column, True, True) for column in (VALUE, CHECK))
    _mark_fault(sheet, f"{check}=0" if field.required else f"AND({check}=0,NOT(ISBLANK({value})))")


def _mark_fault(sheet: Sheet, condition: str) -> None:
    rule = {"type": "formula", "criteria": "=" + condition, "format": sheet.book.fault}
    sheet.worksheet.conditional_format(sheet.row, VALUE, sheet.row, VALUE, rule)


def _write_flows(sheet: Sheet, a: Assumptions) -> None:
    _write_fixed(sheet, "Years", str(len(a.flows)))
    years = forecast_years(a)
    if not years:
        return
    sheet.formula(CHECK, f"IF(COUNT(flows)={years},1,0)", usable(a, "flows") is not None, "flag")
    sheet.define(check_name("flows"), CHECK)
    first_row = sheet.row + 1
    for year, flow in zip(each_year(a), a.flows, strict=True):
        sheet.row += 1
        sheet.text(LABEL, f"{label(a, 'flow')}, year {year}")
        sheet.input(VALUE, flow, "typed")
        sheet.text(UNIT, amount_unit(a), "aside")
        sheet.text(NAME, "flows", "aside")
        _mark_fault(sheet, f"NOT(ISNUMBER({xl_rowcol_to_cell(sheet.row, VALUE, True, True)}))")
    sheet.define("flows", VALUE, first_row=first_row)


def _built_rate_line(a: Assumptions) -> Line:
    formula = "cost_of_equity"
    if a.rate_method == "wacc":
        formula += "*(1-debt_weight)+cost_of_debt*(1-tax_rate)*debt_weight"
    return Line(
        label(a, "r"),
        input_name("r"),
        checked(formula),
        lambda: need(a, "r") if a.r is None else a.r,  # A rate out of range is shown, and fails its check.
        "percent",
        note=f"Built by {FIELDS['rate_method'].show(a.rate_method)}. {_allowed(FIELDS['r'])}",
    )


def _equity_cost_lines(a: Assumptions) -> list[Line]:
    if a.rate_method == "typed":
        return []
    formula = checked("risk_free+beta*premium+extra_premium")
    return [Line("Cost of equity", "cost_of_equity", formula, lambda: built_cost_of_equity(a), "percent")]
