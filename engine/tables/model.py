"""The audit of a workbook, as tables."""

from engine.readers.model.results import Model
from engine.tables.table import Table, build


def faults_table(model: Model) -> Table:
    """One row for each fault, then one for each note. The effects add up to the gap."""
    effect = "Effect on the value" + " per share" * (model.per_share is not None)
    faults, blanks = model.faults, [""] * len(model.notes)
    return build(
        {
            "Kind": ([fault.code for fault in faults] + ["note"] * len(blanks), None),
            "Cell": ([fault.cell for fault in faults] + blanks, None),
            "Formula": ([fault.formula for fault in faults] + blanks, None),
            "What is wrong": ([fault.message for fault in faults] + model.notes, None),
            "Formula to put there": ([fault.fix for fault in faults] + blanks, None),
            effect: ([fault.effect for fault in faults] + [None] * len(blanks), "money"),
        }
    )


def cells_table(model: Model) -> Table:
    return build(
        {
            "Read as": ([found.what for found in model.cells], None),
            "Cell": ([found.cell for found in model.cells], None),
            "Value": ([found.shown for found in model.cells], None),
        }
    )
