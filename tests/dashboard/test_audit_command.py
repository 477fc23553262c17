import json
import sys
from dataclasses import replace
from importlib.resources import files

import pytest
import xlsxwriter

from dashboard import audit_command, launcher

FAULTY = str(files("engine.readers") / "samples" / "model.xlsx")
FLOW = 100 * 0.75 + 40 - 10
VALUE = FLOW / 1.1 + FLOW / 1.1**2 + FLOW * 1.02 / 0.08 / 1.1**2


@pytest.fixture
def audit(monkeypatch, capsys):
    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["terminal-value", "audit", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            launcher.main()
        return ended.value.code, *capsys.readouterr()

    return run


def write(path, sheets=("DCF",)):
    """A valuation with no fault, whose capital spending is a quarter of its depreciation."""
    with xlsxwriter.Workbook(path) as book:
        for number, name in enumerate(sheets):
            rows = [("WACC", 0.1 + number / 100), ("Growth", 0.02), ("EBIT", 100, 100), ("Tax", 25, 25)]
            rows += [("Depreciation", 40, 40), ("Capex", 10, 10), ("FCF", "=B3-B4+B5-B6", "=C3-C4+C5-C6")]
            rows += [("Enterprise value", "=NPV(B1,B7:C7)+C7*(1+B2)/(B1-B2)/(1+B1)^2")]
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)
    return path


def test_a_doubt_alone_is_no_fault(audit, tmp_path):
    status, out, _ = audit(write(tmp_path / "sound.xlsx"))
    assert status == 0
    assert "Doubt in DCF!C6 (capex_below_depreciation)" in out
    assert out.splitlines()[-3].split()[1:5] == [f"{VALUE:,.2f}", f"{VALUE:,.2f}", "0", "1"]


def test_faults_are_printed_with_their_formulas_and_both_values(audit):
    status, out, err = audit(FAULTY)
    assert (status, err) == (1, f"1/1 {FAULTY}\n")
    assert all(words in out for words in ("$24.91", "$34.82", "Fault in DCF!B19", "Suggested: =B18-B7+B6"))


def test_json_keeps_the_order_and_goes_on_past_files_that_are_not_read(audit, tmp_path):
    given = [
        tmp_path / "absent.xlsx",
        FAULTY,
        write(tmp_path / "three.xlsx", "ABC"),
        write(tmp_path / "a.xlsx"),
    ]
    status, out, err = audit(*given, "--json")
    absent, faulty, three, sound = items = json.loads(out)
    assert (status, len(err.splitlines())) == (2, 4)
    assert [item["file"] for item in items] == list(map(str, given))
    assert all(item.keys() == faulty.keys() for item in items)
    assert "cannot be opened" in absent["error"]
    assert [fault["code"] for fault in faulty["faults"]] == ["tv_discounted_n_plus_1", "cash_subtracted"]
    assert ("several valuations" in three["error"], len(three["choices"])) == (True, 3)
    assert (sound["error"], sound["corrected_value"]) == (None, pytest.approx(VALUE))
    assert sound["doubts"][0]["effect"] == pytest.approx(-30 * 1.02 / 0.08 / 1.1**2)


def test_a_file_with_a_warning_is_not_called_clean(audit, monkeypatch):
    model = replace(audit_command.read_model(FAULTY), faults=[], warnings=["Another valuation has a fault."])
    monkeypatch.setattr(audit_command, "read_model", lambda _: model)
    status, out, _ = audit("two.xlsx")
    assert (status, "Warning: Another valuation" in out, "No fault found" in out) == (1, True, False)


def test_an_unexpected_error_costs_only_its_own_file(audit, monkeypatch):
    read = audit_command.read_model
    monkeypatch.setattr(audit_command, "read_model", lambda file: read(file) if file == FAULTY else 1 / 0)
    status, out, _ = audit("odd.xlsx", FAULTY)
    assert status == 2
    assert out.endswith("2 files: 0 with no fault found, 1 with faults, 1 not read.\n")


def test_names_cannot_send_control_codes_to_the_terminal(audit, tmp_path):
    book = write(tmp_path / "a.xlsx", ["DCF\x9b2J\u202e"])
    _, out, err = audit(book, tmp_path / "red\x1b31m\nline\udcff.xlsx")
    assert "DCF?2J?" in out
    assert "red?31m?line?.xlsx" in err
    assert all(line.isprintable() for line in (out + err).split("\n"))
