"""Whatever the bytes and whatever is chosen, a reader gives a sound result or an InputError."""

import io
import math
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.readers.choices import ChoiceNeeded
from engine.readers.dividends.read import read_dividends
from engine.readers.forecast.read import read_forecast
from engine.readers.watchlist.read import read_watchlist

READERS = {"dividends": read_dividends, "forecast": read_forecast, "watchlist": read_watchlist}
CELLS = st.sampled_from(
    [
        *(
            "",
            "-",
            "0",
            "1",
            "2",
            "-3",
            "0.5",
            "1,234",
            "5%",
            "1e30",
            "1e-300",
            "²",
            "n/a",
            '"',
            "Total",
            "é",
        ),
        *("2027", "2028", "2029E", "2024-03-14", "2024-06-14", "01/02/2023", "Special", "Terminal", "Actual"),
        *("Date", "Year", "Dividend", "FCF", "Ticker", "Name", "Price", "Yield", "g", "Type"),
    ]
)
EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.binary(max_size=3) | CELLS.map(str.encode)), max_size=5
)


def explore(reader, content, data):
    """Read, then answer questions and change choices as a user might."""
    options = {}
    for _ in range(4):
        try:
            result = reader(io.BytesIO(content), **options)
        except ChoiceNeeded as error:
            assert error.choices[0].selected is None
            choice = error.choices[0]
        except InputError:
            return
        else:
            figures = [
                *getattr(result, "flows", ()),
                *getattr(result, "annual", ()),
                getattr(result, "d0", 0) or 0,
            ]
            assert all(map(math.isfinite, figures))
            assert all(choice.selected in choice.values for choice in result.choices)
            choice = data.draw(st.sampled_from(result.choices))
        options[choice.option] = data.draw(st.sampled_from(list(choice.values)))


def edited(content, edits):
    for place, removed, inserted in edits:
        at = int(place * len(content))
        content = content[:at] + inserted + content[at + removed :]
    return content


@pytest.mark.parametrize("name", READERS)
@given(content=st.binary() | st.text().map(str.encode), data=st.data())
def test_any_bytes(name, content, data):
    explore(READERS[name], content, data)


@pytest.mark.parametrize("name", READERS)
@given(
    rows=st.lists(st.lists(CELLS, max_size=5), max_size=6), separator=st.sampled_from(",;\t"), data=st.data()
)
def test_any_table(name, rows, separator, data):
    explore(READERS[name], "\n".join(map(separator.join, rows)).encode(), data)


@pytest.mark.parametrize("name", READERS)
@given(edits=EDITS, data=st.data())
def test_damaged_samples(samples, name, edits, data):
    explore(READERS[name], edited((samples / f"{name}.csv").read_bytes(), edits), data)


@given(edits=EDITS, data=st.data())
def test_damaged_exports(exports, edits, data):
    file = data.draw(st.sampled_from(sorted(exports.glob("*.csv"))))
    explore(data.draw(st.sampled_from(list(READERS.values()))), edited(file.read_bytes(), edits), data)


@settings(max_examples=10)
@given(edits=EDITS, data=st.data())
def test_damaged_workbooks(workbook, edits, data):
    explore(read_forecast, edited(workbook(Data=[["", 2027, 2028], ["FCF", 5, 6]]).getvalue(), edits), data)


@given(
    steps=st.lists(
        st.tuples(
            st.sampled_from([0, 3, 14, 30, 91, 182, 365, 900]),
            st.sampled_from(["", "0", ".1", "1", "2", "9"]),
        ),
        max_size=25,
    ),
    data=st.data(),
)
def test_any_rhythm(steps, data):
    day, lines = date(1990, 12, 28), ["Date,Dividend"]
    for wait, amount in steps:
        day += timedelta(wait)
        lines.append(f"{day},{amount}")
    explore(read_dividends, "\n".join(lines).encode(), data)
