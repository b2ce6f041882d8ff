"""The Python functions refuse what cannot be their input, and honour pandas' labels."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from premia.core.errors import InputError
from premia.estimators import hj, mean_ratio, premium, wealth
from support.premium import market_returns

RANDOM = np.random.default_rng(8)
NET = RANDOM.normal(0.0004, 0.012, 1000)
PRICES = np.cumprod(1 + NET)
TOTAL, GAINS, _ = market_returns(1001)
YIELDS = np.nan_to_num(premium.log_dividend_yield(TOTAL, GAINS), nan=-3.5)
LEVELS = {
    "prices": 100 * PRICES,
    "prices from 1": PRICES,
    "log prices": np.log(100 * PRICES),
    "log prices near 1": np.log(3 * PRICES),
    "a few prices": 100 * PRICES[:12],
}

TAKING_GROSS = {
    **{
        one.__name__: lambda values, one=one: one(values, [2])
        for one in (
            *(mean_ratio.variance_ratio, mean_ratio.circular_test, mean_ratio.mean_ratio),
            *(mean_ratio.fads_measure, mean_ratio.non_overlapping_ratio),
            mean_ratio.subsampling_band,
        )
    },
    "portfolio_ratio": lambda values: mean_ratio.portfolio_ratio(np.c_[values, values[::-1]], [2]),
    "estimate_bounds": lambda values: hj.estimate_bounds(values, costs=1),
}
TAKING_NET = {
    "from_returns": wealth.LogMoments.from_returns,
    "estimate_premium": lambda values: premium.estimate_premium(values, YIELDS[: len(values) + 1]),
    "log_dividend_yield": lambda values: premium.log_dividend_yield(values, values - 0.002),
    "bounds_history": hj.bounds_history,
    "discount_factors": hj.discount_factors,
}


@pytest.mark.parametrize("name", TAKING_GROSS)
def test_gross_returns_must_be_gross_returns(name):
    TAKING_GROSS[name](1 + NET)
    for wrong in (*LEVELS.values(), NET, abs(NET), 100 + 100 * NET, 1 + 100 * NET):
        with pytest.raises(InputError, match="Give "):
            TAKING_GROSS[name](wrong)


@pytest.mark.parametrize("name", TAKING_NET)
def test_net_returns_must_be_net_returns(name):
    TAKING_NET[name](NET)
    for wrong in (*LEVELS.values(), np.cumsum(NET), 1 + NET):
        with pytest.raises(InputError, match="Give "):
            TAKING_NET[name](wrong)


@pytest.mark.parametrize("name", ["from_returns", "estimate_premium", "log_dividend_yield"])
def test_percent_is_refused_where_it_would_change_the_answer(name):
    with pytest.raises(InputError, match="%"):
        TAKING_NET[name](100 * TOTAL[:1000])


def test_percent_is_refused_though_no_loss_passes_one():
    with pytest.raises(InputError, match="percent"):
        wealth.LogMoments.from_returns(RANDOM.uniform(-0.5, 1.5, 60))


def test_returns_that_are_persistent_or_wild_are_still_returns():
    bill = 0.003 + 0.002 * np.sin(np.arange(300) / 20)
    for net in (bill, np.tile([1.0, -0.5, 0.1], 20)):
        assert wealth.LogMoments.from_returns(net).mean == pytest.approx(np.log1p(net).mean())
        assert mean_ratio.variance_ratio(1 + net, [2]).ratio[0] > 0


def test_dividend_yields_must_be_logs():
    with pytest.raises(InputError, match="Give their logs"):
        premium.estimate_premium(NET, np.exp(YIELDS))


def dated(values, start, frequency="MS"):
    return pd.Series(values, pd.date_range(start, periods=len(values), freq=frequency))


def test_yields_are_aligned_with_the_returns_by_month_or_refused():
    returns, plain = dated(TOTAL[101:400], "1950-02"), premium.estimate_premium
    expected = plain(TOTAL[101:400], YIELDS[100:400]).mle.mu_r
    for yields in (
        dated(YIELDS[100:400], "1950-01", "ME"),
        dated(YIELDS[88:450], "1949-01").to_period(),
        pd.Series(YIELDS[100:400]),
    ):
        assert plain(returns, yields).mle.mu_r == expected
    for start in ("1960-01", "1940-01", "1950-02"):
        with pytest.raises(InputError, match="indexes"):
            plain(returns, dated(YIELDS[100:400], start))
    with pytest.raises(InputError, match="order of date"):
        plain(returns[::-1], dated(YIELDS[100:400], "1950-01")[::-1])
    with pytest.raises(InputError, match="indexes"):
        premium.log_dividend_yield(dated(TOTAL, "1920"), dated(GAINS, "1930"))


def test_weights_and_costs_are_matched_to_columns_by_name():
    gross = pd.DataFrame(1 + NET.reshape(-1, 2), columns=["a", "b"])
    by_name, in_order = pd.Series({"b": 0.2, "a": 0.8}), [0.8, 0.2]
    ratios = (mean_ratio.portfolio_ratio(gross, [2], one).ratio for one in (by_name, in_order))
    assert_array_equal(*ratios)
    mixed = gross - [0, 1]
    bounds = (hj.estimate_bounds(mixed, costs=one) for one in (pd.Series({"b": 0, "a": 1}), [1, 0]))
    assert_array_equal(*(one.unconstrained for one in bounds))
    with pytest.raises(InputError, match="does not name the returns' columns"):
        mean_ratio.portfolio_ratio(gross, [2], pd.Series({"a": 0.5, "c": 0.5}))


def test_moments_of_different_assets_are_not_paired_by_position():
    means, volatilities = pd.Series({"a": 0.01, "b": 0.0}), pd.Series({"b": 0.1, "a": 0.04})
    with pytest.raises(InputError, match="indexes of mean and volatility differ"):
        wealth.LogMoments(means, volatilities, 100)


def test_a_ratio_takes_dated_returns_in_either_direction_but_not_shuffled():
    gross = dated(1 + NET, "1930-01-01")
    mean_ratio.mean_ratio(gross[::-1], [2])
    with pytest.raises(InputError, match="not in order of date"):
        mean_ratio.mean_ratio(gross.sort_values(key=lambda one: one.index.month), [2])


def test_gross_returns_do_not_pass_for_prices():
    times = np.arange(NET.size)
    mean_ratio.unequally_spaced_ratio(PRICES / np.median(PRICES), times, [2])
    with pytest.raises(InputError, match="holds gross returns"):
        mean_ratio.unequally_spaced_ratio(1 + NET, times, [2])
