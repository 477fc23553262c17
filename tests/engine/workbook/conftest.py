"""Three independent results: the engine's, the values saved in an export, and LibreOffice's."""

import csv
import io
import shutil
import subprocess
import zipfile
from functools import cached_property
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from openpyxl.utils import range_boundaries
from python_calamine import CalamineWorkbook

from engine.analysis.grids import implied, implied_grid, terminal_share, value_grid
from engine.errors import if_possible
from engine.formulas.guard import Guard
from engine.inputs.assumptions import changed, problem
from engine.valuation.break_evens import cross_check, growth_implied_by_target
from engine.valuation.equity import is_per_share, market_price, market_value
from engine.valuation.gordon_figures import gordon_figures
from engine.valuation.values import MODELS, by_model, forecast, headline_value, rests_on_one_flow, valuation
from engine.workbook.book import to_excel

NAMES = {"r": "discount_rate", "g": "terminal_growth"}
FIXED_WITH_REVENUE = ("implied_growth", "growth_from_multiple")
WORKINGS = {
    "Revenue": "forecast_revenue",
    "Margin": "forecast_margins",
    "Profit after tax": "forecast_profit",
    "Reinvestment": "forecast_reinvestment",
}
# Every sheet, unrounded, as UTF-8. LibreOffice writes this in half the time of a workbook.
AS_CSV = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,false,false,false,false,-1"


class Values:
    """The values of an .xlsx file, by sheet or by name: those saved in it, unless others are given."""

    def __init__(self, content, sheets=None):
        self.content, self.sheets = content, sheets
        if sheets is None:
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.sheets = {
                name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
                for name in book.sheet_names
            }
        index = ElementTree.fromstring(zipfile.ZipFile(io.BytesIO(content)).read("xl/workbook.xml"))
        self.names = {each.get("name"): each.text for each in index.iterfind(".//{*}definedName")}

    @cached_property
    def layout(self):
        """The same workbook with its formulas and formats."""
        return openpyxl.load_workbook(io.BytesIO(self.content))

    def cell(self, sheet, row, column):
        rows = self.sheets[sheet]
        return rows[row - 1][column - 1] if row <= len(rows) and column <= len(rows[0]) else ""

    def block(self, name):
        sheet, cells = self.names[name].replace("'", "").split("!")
        left, top, right, bottom = range_boundaries(cells)
        return [[self.cell(sheet, y, x) for x in range(left, right + 1)] for y in range(top, bottom + 1)]

    def __getitem__(self, name):
        return self.block(name)[0][0]


def read_csv(path):
    def value(text):
        try:
            return float(text.removesuffix("%")) / (100 if text.endswith("%") else 1)
        except ValueError:
            return text

    with path.open(encoding="utf-8", newline="") as file:
        return [[value(text) for text in row] for row in csv.reader(file)]


def type_into(book, edits):
    for name, value in edits.items():
        ((sheet, cells),) = book.defined_names[NAMES.get(name, name)].destinations
        left, top, _, _ = range_boundaries(cells)
        for row, each in enumerate(value if isinstance(value, tuple) else [value], top):
            book[sheet].cell(row, left).value = each


@pytest.fixture(scope="session")
def exported():
    """The values saved in the workbook of some assumptions."""
    return lambda a, **options: Values(to_excel(a, **options))


@pytest.fixture(scope="session")
def recalculate(missing_tool, tmp_path_factory):
    """Export each case, type its edits into the file, and have LibreOffice calculate them all.

    openpyxl saves formulas without their saved values, so every result is LibreOffice's own.
    """
    soffice = shutil.which("soffice")
    if not soffice:
        missing_tool("LibreOffice is not installed: apt install libreoffice-calc, or see libreoffice.org")
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def run(cases):
        folder = tmp_path_factory.mktemp("workbooks")
        books = {}
        for number, (key, (a, edits)) in enumerate(cases.items()):
            book = openpyxl.load_workbook(io.BytesIO(to_excel(a)))
            type_into(book, edits)
            book.save(folder / f"{number}.xlsx")
            books[key] = book.sheetnames
        command = [soffice, f"-env:UserInstallation={profile}", "--headless", "--convert-to", AS_CSV]
        subprocess.run(
            [*command, *folder.iterdir()], cwd=folder, check=True, capture_output=True, timeout=600
        )
        return {
            key: Values(
                (folder / f"{number}.xlsx").read_bytes(),
                {name: read_csv(folder / f"{number}-{name}.csv") for name in sheet_names},
            )
            for number, (key, sheet_names) in enumerate(books.items())
        }

    return run


@pytest.fixture(scope="session")
def differences():
    """The formula cells in which two copies of a workbook differ. Notes and fixed figures are left out."""

    def compare(found, expected):
        for sheet in found.layout:
            for row in sheet.iter_rows():
                for cell in row:
                    if cell.data_type == "f" and not cell.alignment.wrap_text and not cell.font.italic:
                        place = sheet.title, cell.row, cell.column
                        one, other = found.cell(*place), expected.cell(*place)
                        if one != (
                            other if isinstance(other, str) else pytest.approx(other, rel=1e-9, abs=1e-11)
                        ):
                            yield sheet.title, cell.coordinate, one, other

    return lambda found, expected: list(compare(found, expected))


def engines_results(a):
    """What the engine gives for the workbook's names. None is no result."""
    gordon, staged = (by_model(a, model) for model in MODELS)
    results = {"gordon_today": None, "two_stage_value": None, "market_value": if_possible(market_value, a)}
    if found := if_possible(valuation, gordon):
        results |= {"gordon_today": found.value, "gordon_value": found.terminal_value}
        if rests_on_one_flow(gordon):
            figures = gordon_figures(gordon)
            results |= {"next_flow": figures.next_flow, "spread": figures.spread}
            if earnings := figures.earnings:
                results |= earnings._asdict()
                results["payout_ratio"] = results.pop("payout")
    if found := if_possible(valuation, staged):
        results |= {name: getattr(found, name) for name in ("pv_explicit", "pv_terminal", "terminal_value")}
        results |= {"two_stage_value": found.value, "terminal_share": terminal_share(staged)}
        results |= {"discount_rate": a.r, **cross_check(staged)._asdict()}
        results["implied_growth"] = if_possible(growth_implied_by_target, a)
        if implied(a).input == "multiple":
            results["implied_multiple"] = if_possible(implied(a).figure, a)
        if len(years := found.schedule):
            results |= {"forecast_times": years.time, "forecast_rates": years.rate}
            results |= {"discount_factors": years.discount_factor, "present_values": years.present_value}
    for model, case in zip(MODELS, (gordon, staged), strict=True):
        value = if_possible(headline_value, case) if is_per_share(a) else None
        results[f"{model}_per_share"] = value
        results[f"{model}_upside"] = value and market_price(a) and value / a.price - 1
    return results | engines_workings(staged) | engines_grids(a)


def engines_workings(a):
    if not if_possible(valuation, a):
        return {}
    years = forecast(Guard(), a)
    results = {WORKINGS[each.title]: each.values for each in years.workings if years.flows}
    return results | ({"forecast_flows": years.flows} if years.flows else {})


def engines_grids(a):
    if problem(
        a, "rates"
    ):  # A heatmap moves a faulty rate back within its bounds, and the workbook does not.
        return {"two_stage_grid": None}
    across = "high_growth" if a.across == "high_growth" else "terminal"
    live = {"gordon": {"down": "r", "across": "terminal"}, "two_stage": {"down": "r", "across": across}}
    grids = {
        f"{model}_grid": if_possible(value_grid, changed(a, model=model, show="value", **pair))
        for model, pair in live.items()
    }
    if grid := if_possible(implied_grid, a):
        grids[f"{grid.measure}_grid"] = grid
    results = {name: grid and grid.cells for name, grid in grids.items()}
    for name, grid in grids.items():
        if grid:
            results |= {f"{name}_rows": grid.rows.values, f"{name}_columns": grid.columns.values}
    return results


@pytest.fixture(scope="session")
def assert_engine_agrees():
    """Every named result and grid is the engine's, and reads n/a where the engine has none."""

    def check(found, a, *, is_edited=False):
        for name, expected in engines_results(a).items():
            if is_edited and a.forecast == "revenue" and name.startswith(FIXED_WITH_REVENUE):
                continue
            cells = [np.nan if cell == "n/a" else cell for row in found.block(name) for cell in row]
            expected = np.array(expected, dtype=float).ravel()
            expected = expected if expected.size > 1 else np.repeat(expected, len(cells))
            np.testing.assert_allclose(cells, expected, rtol=1e-9, atol=1e-11, err_msg=name)

    return check
