"""The audit of a workbook, as tables."""

from engine.display import money
from engine.readers.model.results import Model
from engine.tables.table import Table, build


def faults_table(model: Model) -> Table:
    """A row for each fault and each further cell that it takes, then for each doubt, warning and note."""
    effect = "Effect on the value" if model.per_share is None else "Effect on the value per share"
    rows: list[tuple[str, str, str, str, str, float | None]] = []
    for fault in model.faults:
        rows.append((fault.code, fault.cell, fault.formula, fault.message, fault.fix, fault.effect))
        rows += [(fault.code, cell, "", "The same fault.", fix, None) for cell, fix in fault.other_fixes]
    for doubt in model.doubts:
        # Its effect stays out of the last column, which adds up to the gap between the two values.
        size = "" if doubt.effect is None else f" {effect}, if corrected: {money(doubt.effect)}."
        rows.append((doubt.code, doubt.cell, "", doubt.message + size, "", None))
    rows += [("warning", "", "", warning, "", None) for warning in model.warnings]
    rows += [("note", "", "", note, "", None) for note in model.notes]
    titles = ("Kind", "Cell", "Formula", "What is wrong", "Formula to put there", effect)
    return build(
        {
            title: ([row[at] for row in rows], "money" if title == effect else None)
            for at, title in enumerate(titles)
        }
    )


def flow_parts_table(model: Model) -> Table:
    return build(
        {
            "Part": ([part.what for part in model.flow_parts], None),
            "Cell": ([part.cell for part in model.flow_parts], None),
            "Amount": ([part.amount for part in model.flow_parts], "money"),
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
