"""What kind of file this is. Each reader says how well the file fits it, and the best fit wins."""

import io
from typing import Any, NamedTuple

from engine.errors import InputError
from engine.readers import saved
from engine.readers.choices import ChoiceNeeded
from engine.readers.dividends import fit as dividends
from engine.readers.filings import fit as filings
from engine.readers.fit import Fit, Reader, Strength, UnknownFile
from engine.readers.forecast import fit as forecast
from engine.readers.model import fit as model
from engine.readers.watchlist import fit as watchlist
from engine.sources.workbooks import read_bytes, room_to_read

# Those that can be certain come first, which spares the others the work.
READERS = (filings.READER, saved.READER, model.READER, forecast.READER, dividends.READER, watchlist.READER)


class Recognised(NamedTuple):
    """`outcome` is the reader's result or its error. With no `kind` it is the question, or the refusal."""

    kind: str | None
    outcome: Any
    remark: str = ""


def recognise(data: bytes) -> Recognised:
    """Tell the kind of a file and read it as that. The name of the file plays no part.

    >>> recognise(b"Year,FCF\\n1,90\\n2,96").kind, recognise(b"Ticker,Price,Yield\\nQRV,40,3.5%").kind
    ('forecast', 'watchlist')
    """
    try:
        with room_to_read(read_bytes(io.BytesIO(data))):
            return _read_as_best(_fits(UnknownFile(data)), data)
    except InputError as error:
        return Recognised(None, _without_frames(error))


def read_as(kind: str, data: bytes, **options: Any) -> Any:
    """The reader's result, or its error."""
    reader = {reader.kind: reader for reader in READERS}[kind]
    try:
        with room_to_read(data):
            return reader.read(io.BytesIO(data), **options)
    except InputError as error:
        return _without_frames(error)


def _fits(file: UnknownFile) -> dict[Reader, Fit]:
    fits = {}
    for reader in READERS:
        fits[reader] = reader.fit(file)
        if fits[reader].strength == Strength.CERTAIN:
            break
    return fits


def _read_as_best(fits: dict[Reader, Fit], data: bytes) -> Recognised:
    strongest = max(fit.strength for fit in fits.values())
    best = [reader for reader, fit in fits.items() if strongest and fit.strength == strongest]
    if len(best) != 1 or strongest < Strength.LIKELY:
        remark = _remarks(fits, None)
        return Recognised(None, ChoiceNeeded(f"{remark} {_question(best)}".lstrip()), remark)
    [reader] = best
    outcome = fits[reader].outcome or read_as(reader.kind, data)
    if isinstance(outcome, InputError):
        outcome = _without_frames(outcome)
    if remark := _remarks(fits, reader.kind):
        remark += f" It is read as a {reader.noun} instead."
    return Recognised(reader.kind, outcome, remark)


def _remarks(fits: dict[Reader, Fit], kind: str | None) -> str:
    """Why the other readers could not read the file."""
    others = (fit for reader, fit in fits.items() if kind not in (reader.kind, *fit.needless_for))
    return " ".join(fit.remark for fit in others if fit.remark)


def _question(readers: list[Reader]) -> str:
    nouns = " or ".join(f"a {reader.noun}" for reader in reversed(readers))
    doubt = f"This could be {nouns}." if readers else "Nothing in the file says what it holds."
    return f"{doubt} Choose what to read it as."


def _without_frames(error: InputError) -> InputError:
    """An error that is kept must not keep the parsed file alive through its frames."""
    error.__cause__ = error.__context__ = None
    return error.with_traceback(None)
