"""The outside view: how often large companies have grown their sales as fast as a forecast does."""

from typing import NamedTuple

import numpy as np

from engine.analysis.yardsticks import DOLLAR_INFLATION, dollar_caution
from engine.display import count, percent, rate
from engine.formulas.guard import Numbers
from engine.inputs.assumptions import Assumptions, usable
from engine.valuation.flows import total_growth

SOURCE = (
    "Mauboussin, Callahan and Majd, The Base Rate Book (Credit Suisse, 2016), Exhibit 2: the world's 1,000 "
    "largest companies, 1950 to 2015"
)
# Growth after inflation, in bands of 5 points. The outer two are open, and are taken to be as wide.
_EDGES = np.linspace(-0.30, 0.50, 17)
_PERCENT_OF_COMPANIES = {
    3: (0.6, 0.4, 1.0, 2.2, 5.2, 13.2, 25.2, 21.3, 12.3, 6.7, 3.9, 2.3, 1.5, 1.0, 0.7, 2.5),
    5: (0.3, 0.3, 0.7, 1.6, 4.2, 12.9, 28.8, 24.2, 12.6, 6.0, 3.1, 1.9, 1.0, 0.7, 0.5, 1.3),
    10: (0.0, 0.1, 0.3, 0.9, 3.2, 12.4, 34.2, 28.3, 11.6, 4.5, 2.0, 1.1, 0.6, 0.3, 0.2, 0.3),
}
SHORTEST_SPAN, LONGEST_SPAN = min(_PERCENT_OF_COMPANIES), max(_PERCENT_OF_COMPANIES)
_NUMBER_WORDS = dict(enumerate(("three", "four", "five", "six", "seven", "eight", "nine", "ten"), start=3))
_SIMPLE_ODDS_UP_TO = 0.36  # Above this, "1 in 2" or "1 in 3" would be too coarse.


class OutsideView(NamedTuple):
    growth: float  # The forecast's yearly average, before inflation is taken out.
    years: int
    share: float  # Of the companies that grew at least as fast.
    is_upper_bound: bool  # The growth lies in the open top band.

    @property
    def growth_in_words(self) -> str:
        return f"{percent(self.growth, 0)} a year over {_NUMBER_WORDS.get(self.years, self.years)} years"

    @property
    def share_in_words(self) -> str:
        span = f" even for {count(LONGEST_SPAN, 'year')}" if self.years > LONGEST_SPAN else ""
        if self.share > _SIMPLE_ODDS_UP_TO:
            tenths = round(self.share * 10)
            some = f"About {tenths} in 10" if tenths < 10 else "Nearly all"
            return f"{some} large companies have grown their sales that fast{span}."
        odds = int(float(f"{1 / self.share:.2g}") + 0.5)
        about = "At most" if self.is_upper_bound else "About"
        return f"{about} 1 in {odds} large companies has grown its sales that fast{span}."


def outside_view(a: Assumptions) -> OutsideView | None:
    """For a firm that grows in stages for at least three years. Own flows say too little about sales.

    >>> view = outside_view(Assumptions.from_query("basis=firm&d0=100&high_growth=13&years=10"))
    >>> view.growth_in_words, view.share_in_words
    ('13% a year over ten years', 'About 1 in 5 large companies has grown its sales that fast.')
    """
    total = total_growth(a) if a.basis == "firm" else None
    if total is None or total.years < SHORTEST_SPAN:
        return None
    edges, shares = distribution(a, total.years)
    at_least = np.cumsum(shares[::-1])[::-1]  # From each band's lower edge.
    share = float(np.interp(total.average, edges[:-1], at_least))
    return OutsideView(total.average, total.years, share, bool(total.average > edges[-2]))


def distribution(a: Assumptions, years: int) -> tuple[Numbers, Numbers]:
    """The bands' edges, with the currency's inflation added, and each band's share of the companies."""
    by_band = zip(*_PERCENT_OF_COMPANIES.values(), strict=True)
    percents = np.array([np.interp(years, list(_PERCENT_OF_COMPANIES), band) for band in by_band])
    return (1 + _EDGES) * (1 + inflation(a)) - 1, percents / percents.sum()


def inflation(a: Assumptions) -> float:
    given = usable(a, "inflation")
    return DOLLAR_INFLATION if given is None else float(given)


def cautions(a: Assumptions) -> list[str]:
    """What a comparison with sales growth takes for granted."""
    sentences = [] if usable(a, "revenue") else ["For a cash flow, that assumes steady margins."]
    if dollar_caution(a):
        sentences.append(f"It allows for US dollar inflation of {rate(DOLLAR_INFLATION)}.")
    return sentences
