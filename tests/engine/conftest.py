import datetime as dt
import itertools
import random

import pytest

from engine import Assumptions

KINDS = list(
    itertools.product(
        ("gordon", "growth", "fade", "own", "own rates"),
        ("growth", "normalised", "multiple", "driver", "blend", "none"),
        ("year end", "mid-year", "stub", "dated"),
        ("share", "firm"),
    )
)
REVENUE_KINDS = list(
    itertools.product(
        ("revenue", "revenue from a loss"),
        ("growth", "normalised", "multiple", "driver", "blend", "none"),
        ("year end", "mid-year", "stub", "dated"),
        ("firm",),
    )
)


def invent(forecast, terminal, timing, basis):
    chance = random.Random(forecast + terminal + timing + basis)

    def between(low, high):
        return round(chance.uniform(low, high), 4)

    years, today = chance.randint(2, 6), dt.date(2026, chance.randint(1, 11), 15)
    inputs = {"r": between(0.08, 0.11), "g": between(0, 0.035), "basis": basis, "price": 50.0}
    if forecast.startswith("own"):
        inputs |= {"forecast": "own", "flows": (between(-2, 3), *(between(2, 5) for _ in range(years - 1)))}
    elif forecast.startswith("revenue"):
        inputs |= {"forecast": "revenue", "revenue": between(25, 35), "margin": between(0.15, 0.2)}
        inputs |= {"sales_to_capital": between(1.5, 3), "high_growth": between(0.07, 0.15), "years": years}
    else:
        inputs |= {"flow": between(2, 4), "flow_is": chance.choice(["d0", "d1"]), "eps": between(5, 7)}
        inputs |= {"high_growth": between(0.07, 0.15), "years": years}
    if forecast == "gordon":
        inputs |= {"model": "gordon", "at_year": chance.choice([0, 3])}
    if forecast == "fade":
        inputs |= {"fade_years": 3, "stable_r": between(0.075, 0.1), "payout": 0.4, "stable_payout": 0.7}
    if forecast == "revenue from a loss":
        inputs |= {"margin": between(-0.1, 0), "target_margin": between(0.2, 0.25), "margin_years": years + 1}
        inputs |= {"fade_years": 3, "stable_r": between(0.075, 0.1), "tax_now": between(0.1, 0.2)}
    if forecast == "own rates":
        inputs |= {"rates": (None, between(0.08, 0.12)), "terminal_r": between(0.075, 0.1)}
    inputs |= {"multiple": between(8, 14), "metric": between(5, 8), "nopat": between(5, 8), "ronic": 0.2}
    inputs |= {"terminal_flow": between(3, 6)} if terminal == "normalised" else {"terminal": terminal}
    inputs["blend_weight"] = between(0.2, 0.8)
    if timing == "dated" and forecast.startswith("own"):
        dates = tuple(dt.date(2026 + year, 12, 31) for year in range(years))
        inputs |= {"valuation_date": today, "flow_dates": dates}
    elif timing != "year end":
        inputs |= {"mid_year": timing != "stub" or chance.random() < 0.5}
        inputs |= {"perpetuity_mid_year": timing != "dated"}
    if timing == "stub":
        inputs |= {
            "valuation_date": today,
            "year_end": dt.date(2026, 12, 31),
            "prorate": chance.random() < 0.5,
        }
    if basis == "firm":
        inputs |= {
            "debt": between(0, 3),
            "cash": 2.0,
            "other_claims": between(-1, 1),
            "shares": between(1, 2),
        }
    if chance.random() < 0.2:
        inputs |= {"rate_method": "capm", "beta": between(1, 1.5)}
    return Assumptions(**inputs)


@pytest.fixture(params=KINDS + REVENUE_KINDS, ids=" ".join)
def company(request):
    """A seeded valuation of every forecast, terminal method, timing and basis."""
    return invent(*request.param)
