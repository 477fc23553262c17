"""Formulas that no author would write."""

import contextlib
import io
import random

import pytest
import xlsxwriter

from engine import InputError, read_model


@pytest.mark.usefixtures("in_process")
def test_random_arithmetic_is_read_to_its_own_value_or_not_at_all():
    """Formulas made at random from a valuation's parts, each saved with the value that Python gives it."""
    draw, read = random.Random(1), 0
    for _ in range(150):
        cells = {
            "B1": 0.1,
            "B2": draw.choice([0.02, 0.02, 0.1, 0, -0.3]),
            "B3": 100.0,
            "B4": 110.0,
            "B5": -20.0,
        }
        parts = ["{}/(1+B1)", "{}/(1+B1)**2", "{}*(1+B2)/(B1-B2)", "{}+{}", "{}+{}", "{}-{}", "{}*9", "{}/{}"]
        with xlsxwriter.Workbook(file := io.BytesIO(), {"in_memory": True}) as made:
            sheet = made.add_worksheet("DCF")
            sheet.write_column("A1", ["WACC", "Growth"])
            sheet.write_column("B1", cells.values())
            for row in range(6, 16):
                formula = draw.choice(parts).format(*draw.choices(list(cells)[2:], k=2))
                with contextlib.suppress(ZeroDivisionError):
                    cells[f"B{row}"] = eval(formula, {}, cells)
                    sheet.write_formula(f"B{row}", formula.replace("**", "^"), None, cells[f"B{row}"])
        with contextlib.suppress(InputError):
            model = read_model(file)
            assert model.headline in cells.values()
            read += 1
    assert read > 5
