"""Invented histories whose right totals follow from how they are built."""

import io
import random
from datetime import date, timedelta

import pytest
from pytest import approx

from engine.readers.dividends.read import read_dividends

QUARTERS = ("03-15", "06-15", "09-15", "12-15")
MONTHS = tuple(f"{month:02}-15" for month in range(1, 13))
YEARS = range(2014, 2025)
SCHEDULES = {
    "monthly": dict.fromkeys(MONTHS, 0.1),
    "month ends": {f"{month:02}-28": 0.1 for month in range(1, 13)},
    "quarterly": dict.fromkeys(QUARTERS, 0.5),
    "quarterly from new year": dict.fromkeys(("01-03", "04-03", "07-03", "10-03"), 0.5),
    "three interims and a final": {"02-10": 0.2, "05-10": 0.9, "08-10": 0.2, "11-10": 0.2},
    "two small and two large": {"02-18": 0.5, "05-25": 0.2, "08-18": 0.2, "11-25": 0.5},
    "three a year": {"02-10": 0.3, "06-10": 0.6, "10-10": 0.3},
    "half-yearly": {"03-10": 1.0, "09-10": 1.0},
    "final and interim": {"04-28": 1.6, "08-04": 0.4},
    "annual": {"05-12": 2.0},
    "annual at new year": {"12-29": 2.0},
}


def history(schedule, years=YEARS, growth=0.0):
    return [
        (f"{year}-{day}", amount * (1 + growth) ** (year - years[0]))
        for year in years
        for day, amount in schedule.items()
    ]


def read(payments, **options):
    text = "Date,Dividend\n" + "".join(f"{day},{amount:.8f}\n" for day, amount in payments)
    return read_dividends(io.BytesIO(text.encode()), **options)


def offered(result):
    return {choice.option: choice for choice in result.choices if choice.prominent}


def moved(payments, old, new):
    return [(new if day == old else day, amount) for day, amount in payments]


@pytest.mark.parametrize("name", SCHEDULES)
@pytest.mark.parametrize("seed", range(4))
def test_steady_growth_survives_dates_that_wander_over_year_ends(name, seed):
    wander = random.Random(seed)
    exact = history(SCHEDULES[name], growth=0.06)
    inner = [(date.fromisoformat(day) + timedelta(wander.randint(-5, 5)), size) for day, size in exact[1:-1]]
    result = read([exact[0], *inner, exact[-1]])
    first_total = sum(SCHEDULES[name].values())
    assert result.annual.to_dict() == approx({year: first_total * 1.06 ** (year - 2014) for year in YEARS})
    assert result.growth == approx({3: 0.06, 5: 0.06, 10: 0.06}, abs=1e-6)
    assert result.d0 == approx(first_total * 1.06**10)
    assert not offered(result)


@pytest.mark.parametrize("name", SCHEDULES)
@pytest.mark.parametrize("day", ["2019-01-24", "2019-07-01", "2019-11-01", "2024-07-01"])
def test_a_large_extra_payment_is_special_and_can_be_put_back(name, day):
    payments = [*history(SCHEDULES[name]), (day, 7.0)]
    total = sum(SCHEDULES[name].values())
    result = read(payments)
    assert result.annual.to_dict() == approx(dict.fromkeys(YEARS, total))
    assert result.d0 == approx(total)
    assert result.payments.status.str.contains("special").sum() == 1
    assert read(payments, specials=True).annual[int(day[:4])] == approx(total + 7)


@pytest.mark.parametrize("name", [name for name in SCHEDULES if len(SCHEDULES[name]) > 1])
def test_part_years_at_both_ends_are_left_out(name):
    result = read(history(SCHEDULES[name])[1:-1])
    assert list(result.annual.index) == list(range(2015, 2024))
    assert any("2014" in note and "2024" in note and "incomplete" in note for note in result.notes)
    assert result.d0 == approx(sum(SCHEDULES[name].values()))


@pytest.mark.parametrize("name", SCHEDULES)
@pytest.mark.parametrize("ratio", [2, 3, 10, 0.1])
def test_a_split_is_offered_and_not_applied_unasked(name, ratio):
    smooth = history(SCHEDULES[name], growth=0.05)
    payments = [(day, amount * ratio if day < "2021-07" else amount) for day, amount in smooth]
    result = read(payments)
    assert result.growth[5] == approx(1.05 / ratio**0.2 - 1)
    _, adjustment = offered(result)["splits"].values
    assert read(payments, splits=adjustment).growth == approx({3: 0.05, 5: 0.05, 10: 0.05}, abs=1e-6)


@pytest.mark.parametrize("amount", [0.15, 0.8, 3.0])
def test_a_fifth_payment_every_year_is_special(amount):
    result = read(history({**SCHEDULES["quarterly"], "12-28": amount}))
    assert result.annual.to_dict() == approx(dict.fromkeys(YEARS, 2.0))
    assert result.frequency == "quarterly"


def test_a_special_on_the_day_of_a_regular_payment():
    result = read([*history(SCHEDULES["quarterly"]), ("2020-06-15", 1.0)])
    assert result.annual[2020] == approx(2.0)


def test_a_special_added_into_a_regular_payment_leaves_the_regular_part():
    payments = [(day, 3.5 if day == "2020-12-15" else size) for day, size in history(SCHEDULES["quarterly"])]
    assert read(payments).annual[2020] == approx(2.0)
    assert read(payments, specials=True).annual[2020] == approx(5.0)


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("quarterly", "2019-12-15", "2020-01-08"),
        ("quarterly", "2024-12-15", "2025-01-02"),
        ("quarterly", "2014-12-15", "2015-01-04"),
        ("quarterly from new year", "2020-01-03", "2019-12-12"),
        ("annual at new year", "2019-12-29", "2020-01-20"),
        ("month ends", "2021-12-28", "2022-01-03"),
    ],
)
def test_a_slip_over_a_year_end_is_not_growth(name, old, new):
    result = read(moved(history(SCHEDULES[name]), old, new))
    assert result.annual.to_dict() == approx(dict.fromkeys(YEARS, sum(SCHEDULES[name].values())))
    assert any(new in note for note in result.notes)


def test_a_missing_payment_is_not_filled_from_the_next_year():
    payments = [p for p in history(SCHEDULES["quarterly from new year"]) if p[0] != "2023-01-03"]
    assert list(read(payments).annual.index) == [year for year in YEARS if year != 2023]


@pytest.mark.parametrize("change", [2019, 2024])
@pytest.mark.parametrize(
    ("old", "new", "word"),
    [
        (("06-15", "12-15"), QUARTERS, "quarterly"),
        (QUARTERS, MONTHS, "monthly"),
        (MONTHS, QUARTERS, "quarterly"),
        (QUARTERS, ("06-15", "12-15"), "half-yearly"),
        (("12-15",), ("06-15", "12-15"), "half-yearly"),
        (("06-15",), QUARTERS, "quarterly"),
    ],
)
def test_a_change_of_frequency_is_no_split_special_or_growth(old, new, word, change):
    before = history(dict.fromkeys(old, 2.4 / len(old)), range(2014, change))
    result = read(before + history(dict.fromkeys(new, 2.4 / len(new)), range(change, 2025)))
    assert result.annual.to_dict() == approx(dict.fromkeys(YEARS, 2.4))
    assert (result.frequency, result.d0) == (word, approx(2.4))
    assert not offered(result)


def test_growth_is_not_measured_across_a_gap():
    result = read([p for p in history(SCHEDULES["quarterly"], growth=0.04) if not "2020" < p[0] < "2021"])
    assert result.growth == approx({3: 0.04})
    assert any("gap" in note and "2020" in note for note in result.notes)


def test_d0_is_annualised_after_a_cut():
    result = read([(day, 0.29 if day > "2024-08" else size) for day, size in history(SCHEDULES["quarterly"])])
    assert result.d0 == approx(4 * 0.29)
    assert "annualised" in result.d0_basis


def test_short_histories():
    assert read([("2025-03-15", 0.5)]).d0 is None
    new_payer = read([("2025-03-15", 0.5), ("2025-06-15", 0.5)])
    assert (new_payer.d0, len(new_payer.annual), new_payer.growth) == (2.0, 0, {})
    assert read([("2025-04-28", 1.6), ("2025-08-04", 0.4)]).d0 is None


def test_a_modest_special_in_the_last_year_is_no_new_frequency():
    result = read([*history(SCHEDULES["half-yearly"]), ("2024-06-20", 1.5)])
    assert (result.frequency, result.d0) == ("half-yearly", approx(2.0))


def test_a_new_interim_out_of_the_final_is_no_special():
    result = read([*history({"12-10": 2.4}, range(2014, 2024)), ("2024-06-10", 0.8), ("2024-12-10", 1.6)])
    assert (result.annual[2024], result.d0) == approx((2.4, 2.4))


def test_a_slip_does_not_hide_a_missing_year():
    payments = moved(history(SCHEDULES["annual at new year"]), "2021-12-29", "2022-01-03")
    result = read([payment for payment in payments if payment[0] != "2020-12-29"])
    assert len(result.annual) == 10
    assert 5 not in result.growth
