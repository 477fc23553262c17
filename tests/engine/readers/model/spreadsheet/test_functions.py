"""Every function that the graph follows, against LibreOffice on seeded inputs."""

import datetime as dt
import random

import openpyxl
import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904, CALENDAR_WINDOWS_1900

from engine.readers.model.spreadsheet.book import Cell, open_book
from engine.readers.model.spreadsheet.dates import OF_DATES
from engine.readers.model.spreadsheet.functions import OF_RANGES, OF_SINGLE_VALUES
from engine.readers.model.spreadsheet.graph import Graph, _Formula

# x and y are any numbers, p a positive one, r a rate, n 1 to 5, k -3 to 3, b 0 or 1, and d and e dates.
# A1:A5 rises with a repeat, B1:B5 falls, C1:C5 is mixed with text and a gap, and D1:D5 holds dates.
FORMULAS = {
    **{
        sign: f"({{x}}{sign}{{y}})+({{n}}{sign}3)"
        for sign in ("+", "-", "*", "/", "=", "<>", "<", ">", "<=", ">=")
    },
    "^": "-{n}^2+{p}^{k}^2",
    "(": "({x}+{y})*{k}",
    "%": "{p}%*A{n}%",
    "negative": "-A{n}--{x}",
    "POWER": "POWER({p},{r})",
    "SQRT": "SQRT({p})",
    "ABS": "ABS({x})",
    "N": "N(C{n})",
    "VALUE": 'VALUE("{x}")+VALUE("{p}%")',
    "ROUND": "ROUND({x},{k})+ROUND({k}.5,0)+ROUND({n}.675,2)",
    "ROUNDUP": "ROUNDUP({x},{k})",
    "ROUNDDOWN": "ROUNDDOWN({x},{k})",
    "TRUNC": "TRUNC({x})+TRUNC({y},{k})",
    "INT": "INT({x})",
    "MROUND": "MROUND({p},{n}/4)+MROUND({p},{b})",
    "PV": "PV({r},{n},{x},{y},{b})+PV({r},{p},0,{y})+PV({r},{n},{x})",
    "NOT": "NOT({b})",
    "TRUE": "TRUE()+TRUE",
    "FALSE": "FALSE()+FALSE",
    "ISNUMBER": "ISNUMBER(C{n})+ISNUMBER(1/{b})",
    "ISBLANK": "ISBLANK(C{n})",
    "ISERROR": "ISERROR(1/{b})",
    "UPPER": '(UPPER(C2)="WORD")*{n}',
    "LOWER": '(LOWER(C2)="other")+{n}',
    "DAYS": "_xlfn.DAYS({d},{e})",
    "YEAR": "YEAR(D{n})",
    "MONTH": "MONTH(D{n})",
    "DAY": "DAY(D{n})",
    "DATE": "DATE(2024,{k}*{n},{k}*20)",
    "EDATE": "EDATE({d},{k}*{n})",
    "EOMONTH": "EOMONTH({d},{k}*{n})",
    "YEARFRAC": "YEARFRAC({d},{e})+YEARFRAC({d},{e},{n}-1)",
    "SUM": "SUM(A1:C{n},{x})",
    "SUBTOTAL": "SUBTOTAL(9+100*{b},A1:C{n})",
    "PRODUCT": "PRODUCT(C1:C{n},{x})",
    "SUMPRODUCT": "SUMPRODUCT(A1:A5,C1:C5)+SUMPRODUCT(B1:B5/(1+{r})^A1:A5)",
    "AVERAGE": "AVERAGE(B1:C{n})",
    "NPV": "NPV({r},C1:C{n},{x})",
    "XNPV": "XNPV({r},B1:B5,D1:D5)",
    "MAX": "MAX(C1:C{n},{x})",
    "MIN": "MIN(C1:C{n},{x})",
    "COUNT": "COUNT(A1:C{n})",
    "COUNTA": "COUNTA(A1:C{n})",
    "ROWS": "ROWS(A1:C{n})",
    "COLUMNS": "COLUMNS(A1:C{n})",
    "AND": "AND({b},{k})",
    "OR": "OR({b},{k})",
    "MATCH": "MATCH({n},A1:A5)+10*MATCH(A{n},A1:A5,0)+100*MATCH({n}*7,B1:B5,-1)",
    "INDEX": "INDEX(A1:B5,{n},1+{b})+INDEX(B1:B5,{n})+INDEX(A1:B1,1+{b})",
    "VLOOKUP": "VLOOKUP({n},A1:B5,2)+VLOOKUP(A{n},A1:B5,2,FALSE)",
    "HLOOKUP": "HLOOKUP({n}*15,A1:B5,{n})",
    "LOOKUP": "LOOKUP({n},A1:A5,B1:B5)",
    "SUMIF": "SUMIF(A1:A5,{n},B1:B5)",
    "TRANSPOSE": "SUMPRODUCT(TRANSPOSE(A1:A2),A{n}:B{n})",
    "IF": "IF({x}>{y},{x},{y})+IF({b},{p})",
    "IFS": "_xlfn.IFS({b},{x},{k},{y},TRUE,{p})",
    "IFERROR": "IFERROR({x}/{b},{y})",
    "IFNA": "_xlfn.IFNA(MATCH({n},A1:A5,0),{y})",
    "CHOOSE": "CHOOSE({b}+1,{x},{y})",
    "SWITCH": "_xlfn.SWITCH({n},1,{x},2,{y},{p})",
    "OFFSET": "SUM(OFFSET(A1,{b},{b},{n},1))+OFFSET(B1,{n}-1,0)",
    "ROW": "ROW(A{n})+ROW()",
    "COLUMN": "COLUMN(C{n})+COLUMN()",
}
# LibreOffice 7 lacks these. The results are worked out from Excel's definitions.
NEWER = {
    "XLOOKUP": ("_xlfn.XLOOKUP(4,A1:A5,B1:B5)", 20),
    "SEQUENCE": ("SUM(_xlfn.SEQUENCE(2,2,10,5))", 70),
    "LET": ("_xlfn.LET(_xlpm.a,B1,_xlpm.b,_xlpm.a*2,_xlpm.a+_xlpm.b)", 150),
    "SINGLE": ("_xlfn.SINGLE(B2)", 40),
    "ANCHORARRAY": ("SUM(_xlfn.ANCHORARRAY(F1))", 3),
}
DRAWS = 60


def inputs(epoch=CALENDAR_WINDOWS_1900):
    made = openpyxl.Workbook()
    made.epoch = epoch
    days = [dt.date(2023, 12, 31) + dt.timedelta(days) for days in (0, 60, 425, 800, 1500)]
    for row in zip((1, 2, 2, 4, 5), (50, 40, 30, 20, 10), (3.5, "Word", None, -2, 8), days, strict=True):
        made.active.append(row)
    return made


def arguments(draw):
    def date():
        """Most are at a month's end, and many in February, where the conventions differ."""
        month = draw.choice([3, 3, draw.randint(1, 12)])
        return f"DATE({draw.randint(2023, 2028)},{month},{draw.choice([0, 0, 0, -1, -2, 15, 31])})"

    numbers = {name: round(draw.uniform(-999, 999), 4) for name in "xy"}
    numbers |= {"p": round(draw.uniform(0.5, 30), 3), "r": round(draw.uniform(0.01, 0.2), 4)}
    whole = {"n": draw.randint(1, 5), "k": draw.randint(-3, 3), "b": draw.randint(0, 1)}
    return numbers | whole | {"d": date(), "e": date()}


def graph_of(made):
    return Graph(open_book(made.getvalue()))


def test_every_function_is_listed(saved):
    special = _Formula(graph_of(saved(inputs())), Cell(0, 0, 0)).special
    assert {*FORMULAS, *NEWER} == {*OF_SINGLE_VALUES, *OF_DATES, *OF_RANGES, *special}


@pytest.mark.parametrize("epoch", [CALENDAR_WINDOWS_1900, CALENDAR_MAC_1904], ids=["1900", "1904"])
def test_each_function_gives_what_libreoffice_does(recalculated, epoch):
    made, draw, formulas = inputs(epoch), random.Random(1), {}
    for row, template in enumerate(FORMULAS.values(), 10):
        for column in range(DRAWS):
            formulas[Cell(0, row, column)] = formula = template.format(**arguments(draw))
            made.active.cell(row + 1, column + 1, "=" + formula)
    book = open_book(recalculated({"functions": made})["functions"].read_bytes())
    assert book.day_zero == epoch.date()
    graph = Graph(book)
    results = [(text, graph.calculate(text, cell), book.number(cell)) for cell, text in formulas.items()]
    assert [each for each in results if each[1] != pytest.approx(each[2], rel=1e-9)] == []


@pytest.mark.parametrize(("formula", "expected"), NEWER.values(), ids=NEWER)
@pytest.mark.usefixtures("in_process")
def test_the_newer_functions(saved, formula, expected):
    made = inputs()
    made.active["F1"] = openpyxl.worksheet.formula.ArrayFormula("F1:F2", "=A1:A2")
    made.active["F2"] = 3
    assert graph_of(saved(made)).calculate(formula, Cell(0, 9, 0)) == expected


@pytest.mark.usefixtures("in_process")
def test_from_one_end_of_february_to_the_next_is_a_year(saved):
    formula = "YEARFRAC(DATE(2024,2,29),DATE(2025,2,28))"
    assert graph_of(saved(inputs())).calculate(formula, Cell(0, 9, 0)) == 1
