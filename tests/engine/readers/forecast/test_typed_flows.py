import pytest

from engine.readers.forecast.typed_flows import read_typed_flows


@pytest.mark.parametrize(
    ("cells", "flows", "note"),
    [
        ([1.234, "1.234,5", "2,5"], (1.234, 1234.5, 2.5), ""),
        (["1.234"], (1.234,), ""),
        (["1,234", "2,000"], (1234, 2000), "1,234 is read as 1234"),
        ([1.0, "", "3", None, ""], (1, None, 3), ""),
        (["12%", "abc"], (None, None), "Year 1 holds 12%"),
        ([], (), ""),
    ],
)
def test_cells(cells, flows, note):
    read = read_typed_flows(cells)
    assert read.flows == flows
    assert read.note.startswith(note)
    assert bool(read.note) == bool(note)
