"""Faults planted in simulated series are found where they lie, and sound series pass."""

from dataclasses import replace

import numpy as np
import pytest

from premia.sources.checks.doubts import doubted_periods
from premia.sources.checks.rebasing import rebased
from premia.sources.direct import loaded
from premia.sources.recognition import recognise
from support.staging import monthly

AT = np.arange(240)


def walk(seed, volatility=0.045, drift=0.007):
    return 100 * np.exp(np.cumsum(np.random.default_rng(seed).normal(drift, volatility, AT.size)))


def prices(values, frequency="monthly"):
    series = monthly(values, measure="price")
    days = np.busday_offset("2020-01-01", np.arange(len(values)))
    return replace(series, frequency="daily", periods=days) if frequency == "daily" else series


def found(series, accepted=()):
    return np.searchsorted(series.periods, doubted_periods(series, accepted)).tolist()


@pytest.mark.parametrize(
    ("frequency", "volatility", "ratio"),
    [
        *(("daily", 0.012, ratio) for ratio in (2 / 3, 10, 0.01)),
        *(("daily", 0.035, ratio) for ratio in (1 / 2, 2)),
        *(("monthly", 0.05, ratio) for ratio in (1 / 2, 1 / 3, 5)),
    ],
)
def test_a_split_is_found_on_its_day(frequency, volatility, ratio):
    for seed in range(20):
        split = walk(seed, volatility, 0) * np.where(AT < 100, 1, ratio)
        assert found(prices(split, frequency)) == [100]


def test_a_slip_in_a_short_series_is_found_going_and_coming():
    assert found(prices(walk(0)[:14] * np.where(AT[:14] == 6, 10, 1))) == [6, 7]


@pytest.mark.parametrize(
    ("measure", "role", "usual", "stray"),
    [
        ("return", None, 0.045, 0.8),
        ("excess_return", None, 0.03, -0.9),
        ("return", "risk_free", 0.002, 0.04),
    ],
)
def test_a_stray_return_is_found(measure, role, usual, stray):
    values = np.random.default_rng(1).normal(0, usual, AT.size)
    assert found(monthly(np.where(AT == 9, stray, values), measure=measure, role=role)) == [9]


def test_a_stretch_of_returns_divided_twice_is_found_to_within_two_periods():
    values = np.random.default_rng(2).normal(0, 0.045, AT.size) / np.where(AT < 200, 1, 100)
    assert set(range(202, 240)) <= set(found(monthly(values))) <= set(range(198, 240))


@pytest.mark.parametrize("in_logs", [False, True])
@pytest.mark.parametrize(
    "observed",
    [AT[::3], AT[::12], AT[AT % 7 < 5], np.r_[:100, 108:240]],
    ids=["3", "12", "weekends", "hole"],
)
def test_interpolation_is_found_in_prices_and_in_their_returns(observed, in_logs):
    levels = walk(3)[observed]
    filled = np.interp(AT, observed, np.log(levels) if in_logs else levels)
    series = prices((np.exp(filled) if in_logs else filled).round(2))
    after_a_filled_price = set(np.setdiff1d(AT, observed) + 1)
    assert len(after_a_filled_price & set(found(series))) > 0.7 * len(after_a_filled_price)
    assert found(replace(series.as_returns(), values=series.as_returns().values.round(5)))


def test_padding_is_found_at_either_end_but_not_in_what_often_stands_still():
    assert found(prices(walk(0)[np.minimum(AT, 199)])) == list(range(200, 240))
    returns = np.random.default_rng(1).normal(0, 0.045, AT.size)
    assert found(monthly(np.where(AT < 12, 0, returns))) == list(range(12))
    assert not found(monthly(np.where(AT < 11, 0, returns)))
    assert not found(monthly(np.where(AT // 20 % 2, returns, 0)))
    assert not found(monthly(np.where(AT < 40, 0, abs(returns) / 20)))


def test_sound_series_are_seldom_doubted_however_fat_tailed_coarse_or_smooth():
    random, doubted = np.random.default_rng(4), 0
    for _ in range(100):
        shocks = random.standard_t(4, AT.size) / 2**0.5
        stock = 20 * np.exp(np.cumsum(0.02 * shocks))
        growth = np.convolve(random.normal(0.003, 0.01, AT.size), np.ones(6) / 6, "same")
        sound = (
            prices(stock.round(2), "daily"),
            prices((8 * stock).round() / 8, "daily"),
            prices((100 * np.exp(np.cumsum(growth))).round(1)),
            monthly(np.expm1(0.04 * shocks).round(4)),
            monthly(np.where(AT < 120, 0.004, 0.00002) * random.uniform(0.9, 1.1, AT.size)),
        )
        doubted += sum(bool(found(one)) for one in sound)
    assert doubted <= 5


def test_a_day_a_month_or_a_span_accepts_the_periods_that_it_meets():
    series = prices(walk(0) * np.where(AT < 100, 1, 4) * np.where(AT < 200, 1, 4))
    assert found(series) == [100, 200]
    for span in ("1958-05-31", "1958-05", "1958", "1951..1960-02"):
        assert found(series, [span]) == [200]
    assert found(series, ["1958-04-30", "1958-06..1966-08"]) == [100, 200]


CPI = walk(5, 0.002, 0.0025)
SALES = np.tile([-0.02, 0, 0.02, 0.004, 0, 0, -0.018, 0, 0.014, 0, 0, 0], 20)


@pytest.mark.parametrize(
    ("levels", "breaks"),
    [
        (100 * CPI / np.r_[[100] * 12, CPI[11:-1:12].repeat(12)], AT[12::12]),
        (100 * CPI / CPI.reshape(-1, 12).mean(axis=1).repeat(12), AT[12::12]),
        (np.where(AT < 30, CPI, 100 * CPI / CPI[30]), [30]),
        (100 * CPI[12:] / CPI[:-12], AT[1:-12]),
        (CPI[1:] / CPI[:-1], AT[1:-1]),
        (CPI, []),
        (walk(6, 0.002, 0) * np.exp(np.cumsum(SALES)), []),
    ],
    ids=["on December", "on the year", "once", "on a year ago", "on a month ago", "sound", "sales"],
)
def test_a_deflators_changes_of_base_are_found(levels, breaks):
    assert np.flatnonzero(rebased(prices(levels))).tolist() == list(breaks)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        *("mirror/25_Portfolios_5x5_CSV.zip", "mirror/SP500.csv", "mirror/DEXUSUK.csv"),
        *("mirror/CPIAUCNS.csv", "additions/F-F_Momentum_Factor.csv", "files/GSPC.csv"),
        *("files/DowJones30.csv.gz", "files/49_Industry_Portfolios_CSV.zip"),
    ],
)
def test_the_true_crashes_of_1929_1987_and_2020_pass(real_data, name):
    with loaded({"x": recognise(real_data / name)}) as datasets:
        for one in datasets["x"].series:
            assert found(one) == [], one.name
            if one.role == "consumer_prices":
                assert not rebased(one.take(np.isfinite(one.values))).any()
