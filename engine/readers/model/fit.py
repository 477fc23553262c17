"""Whether a file is a DCF model. Only reading its formulas tells."""

import io
import re
from collections import Counter

from engine.errors import InputError
from engine.readers.choices import Choice, ChoiceNeeded
from engine.readers.fit import Fit, Reader, Strength, UnknownFile
from engine.readers.model.read import read_model
from engine.readers.model.results import Model, NoValuation
from engine.readers.watchlist import fit as watchlist
from engine.sources.workbooks import is_workbook

_FILLED_DOWN = 3  # So many valuations in one column are one formula, copied down.
# Labels that a valuation has, and that a plain forecast or a screener's list has not.
_DISCOUNTING = re.compile(
    r"(?i)terminal value|continuing value|present value|discount(?:ing)? factor|discounted|\bnpv\b|\bpv of\b|"
    r"barwert|restwert|valeur terminale|valor (?:terminal|presente)|终值|折现"
)


def fit(file: UnknownFile) -> Fit:
    if not is_workbook(file.data):
        return Fit(Strength.NONE)
    outcome: Model | ChoiceNeeded
    try:
        outcome = read_model(io.BytesIO(file.data))
    except ChoiceNeeded as question:
        outcome = question
    except InputError as error:
        return _fit_of_unreadable(file, error)
    # A list with Gordon's formula in every row holds many valuations, and may still be wanted as a list.
    is_list = (
        any(map(_is_filled_down, outcome.choices)) and watchlist.READER.fit(file).strength == Strength.NAMED
    )
    return Fit(Strength.NAMED if is_list else Strength.CERTAIN, outcome)


def _fit_of_unreadable(file: UnknownFile, error: InputError) -> Fit:
    """A valuation that cannot be followed is still one, and its flows must not pass for a plain forecast."""
    try:
        sheets = file.sheets
    except InputError:
        if isinstance(error, NoValuation):
            raise
        raise error from None
    cells = (cell for sheet in sheets for row in sheet.rows for cell in row)
    is_valuation = any(_DISCOUNTING.search(cell) for cell in cells if isinstance(cell, str))
    remark = f"Not read as a DCF model. {error}"
    if is_valuation:
        return Fit(Strength.NAMED, error, remark)
    # Nobody expects a valuation in a list, but damage to the file is always worth knowing of.
    lists = ("watchlist", "dividends") if isinstance(error, NoValuation) else ()
    return Fit(Strength.NONE, remark=remark, needless_for=lists)


def _is_filled_down(valuations: Choice) -> bool:
    columns = Counter(str(address).rstrip("0123456789") for address in valuations.values)
    return max(columns.values(), default=0) >= _FILLED_DOWN


READER = Reader("model", "DCF model", fit, read_model)
