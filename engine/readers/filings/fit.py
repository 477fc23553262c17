"""Whether a file holds the SEC's company facts."""

import re

from engine.readers.filings.company import read_filings
from engine.readers.fit import Fit, Reader, Strength, UnknownFile


def fit(file: UnknownFile) -> Fit:
    has_keys = re.match(r'\{\s*"', file.head) and re.search(r'"(?:entityName|facts)"\s*:', file.head)
    return Fit(Strength.CERTAIN if has_keys else Strength.NONE)


READER = Reader("filings", "file of company facts", fit, read_filings)
