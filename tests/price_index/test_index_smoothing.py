"""The state-space and spliced indexes, against literal formulas and known truths."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from premia.estimators.price_index import (
    HoldingVariance,
    Market,
    Pairs,
    repeat_sales_index,
    spliced_index,
    state_space_index,
)
from premia.estimators.price_index.pair_noise import PairNoise
from premia.estimators.price_index.state_space import Prior
from support.sales import index_tables, joined_pairs, simulated_sales, thin_pairs

MONTHS = np.arange(36)
BOOM = np.cumsum([0.0] * 8 + [np.log(1.45) / 12] * 18 + [-0.003] * 10)


def areas(seed, sizes):
    random = np.random.default_rng(seed)
    truths = [
        BOOM + random.normal(0, 0.001) * MONTHS + random.normal(0, 0.004, 36).cumsum()
        for _ in sizes
    ]
    parts = [thin_pairs(random, truth, size) for truth, size in zip(truths, sizes, strict=True)]
    market = Market(joined_pairs(parts), np.repeat(range(len(sizes)), sizes), n_periods=36)
    return [100 * np.exp(truth - truth[0]) for truth in truths], parts, market


def test_the_smoother_is_the_conditional_normal_of_the_pairs_own_covariance():
    # Sales with noise of their own and a walk between them, written out one by one.
    sales = simulated_sales(0, 100 * np.exp(BOOM), 30, sales_each=4, noise=0.02, drift=0)
    pairs = Pairs.from_sales(sales["asset"], sales["month"], sales["price"])
    grid = np.array([[0.05, 0.2, 0.1]])
    index = state_space_index(pairs, replace(Prior.alone(36, 12), grid=grid, log_odds=np.zeros(1)))
    years, steps = MONTHS / 12, np.arange(0.5, 3600) / 1200
    walk, bend = years[:, None] > steps, np.maximum(years[:, None] - steps, 0)
    prior = (0.05**2 * walk @ walk.T + 0.1**2 * bend @ bend.T) / 1200 + 0.04 * np.outer(
        years, years
    )
    design = np.eye(36)[pairs.sold] - np.eye(36)[pairs.bought]
    shared = np.diag(-index.variance.constant / 2 * pairs.follows[1:], 1)
    noise = np.diag(index.variance.at(pairs.sold - pairs.bought)) + shared + shared.T
    gain = prior @ design.T @ np.linalg.inv(design @ prior @ design.T + noise)
    expected = gain @ np.log(pairs.sale_price / pairs.purchase_price)
    assert np.log(index.level / 100) == pytest.approx(expected, abs=1e-6)
    assert index.covariance == pytest.approx(prior - gain @ design @ prior, abs=1e-8)


def test_the_equations_of_areas_add_up_to_the_markets():
    pairs = thin_pairs(np.random.default_rng(0), BOOM, 50)
    noise, own = PairNoise(pairs, HoldingVariance(0.01, 1e-4), np.ones(50)), np.arange(50) < 20
    rest = noise.equations(36).less(noise.take(own).equations(36))
    assert rest.precision == pytest.approx(noise.take(~own).equations(36).precision)


def test_borrowing_beats_smoothing_alone_which_beats_the_plain_index():
    errors = []
    for seed in range(4):
        truths, parts, market = areas(seed, [60, 60, 600])
        for at in (0, 1):
            indexes = (
                state_space_index(parts[at], market.prior(at)),
                state_space_index(parts[at], n_periods=36),
                repeat_sales_index(parts[at], n_periods=36),
            )
            errors.append([np.nanvar(np.log(one.level / truths[at])) for one in indexes])
    borrowed, alone, plain = np.sqrt(np.mean(errors, axis=0))
    assert borrowed < alone < plain / 2


def test_an_area_unlike_all_others_keeps_its_own_trend():
    random = np.random.default_rng(0)
    parts = [thin_pairs(random, BOOM - 0.01 * MONTHS * (at == 0), 150) for at in range(6)]
    market = Market(joined_pairs(parts), np.repeat(range(6), 150))
    level = state_space_index(parts[0], market.prior(0)).level
    assert level[-1] == pytest.approx(100 * np.exp(BOOM[-1] - 0.35), rel=0.05)


def test_a_mistyped_price_hardly_moves_the_smoothed_index():
    pairs = thin_pairs(np.random.default_rng(1), BOOM, 60)
    wrong = replace(pairs, sale_price=pairs.sale_price * np.where(np.arange(60) == 7, 10, 1))
    without = state_space_index(pairs.take(np.arange(60) != 7))
    assert state_space_index(wrong).level == pytest.approx(without.level, rel=0.02)


@pytest.mark.slow
def test_intervals_of_areas_with_40_and_150_pairs_cover_93_to_97_percent():
    covered = []
    for seed in range(120):
        truths, parts, market = areas(seed, [40, 150] * 4)
        for at in range(4):
            low, high = state_space_index(parts[at], market.prior(at)).interval()
            covered.append(np.mean(((low < truths[at]) & (truths[at] < high))[1:]))
    for share in np.reshape(covered, (-1, 2)).mean(axis=0):
        assert 0.93 < share < 0.97


def test_a_thin_areas_headline_is_smoothed_and_a_large_ones_is_not():
    truth = 100 * np.exp(BOOM)
    sizes = {"large": 2500, "small": 90}
    parts = [simulated_sales(n, truth, n, sales_each=2).assign(area=a) for a, n in sizes.items()]
    rows = index_tables(pd.concat(parts))["price_index"]
    headline = rows[rows["is_headline"]].set_index("area")
    assert not headline.reset_index().duplicated(["area", "period"]).any()
    assert set(headline.loc["large", "method"]) == {"case_shiller"}
    small = headline.loc["small"]
    assert (set(small["method"]), set(small["status"])) == ({"state_space"}, {"ok"})
    assert small["level"].to_numpy() == pytest.approx(truth[-len(small) :], rel=0.04)
    pinned = index_tables(parts[1], headline="case_shiller")["price_index"]
    assert "state_space" not in set(pinned["method"])


def test_the_spliced_index_keeps_the_mean_of_each_windows_published_levels():
    pairs = thin_pairs(np.random.default_rng(0), BOOM, 1500)
    expected = list(np.log(repeat_sales_index(pairs.take(pairs.sold < 26), "bmn").level))
    for end in range(26, 36):
        own = pairs.take((pairs.sold > end - 26) & (pairs.sold <= end))
        window = np.log(repeat_sales_index(own, "bmn").level)
        expected.append(window[end] + np.mean(expected[end - 25 :] - window[end - 25 : end]))
    assert np.log(spliced_index(pairs, 26).level) == pytest.approx(expected)


def test_the_spliced_indexs_errors_match_the_spread_of_its_estimates():
    samples = (thin_pairs(np.random.default_rng(seed), BOOM, 800) for seed in range(100))
    indexes = [spliced_index(pairs, 30) for pairs in samples]
    spread = np.log([index.level for index in indexes]).var(axis=0, ddof=1)[30:].mean()
    claimed = np.mean([index.log_se[30:] ** 2 for index in indexes])
    assert np.sqrt(claimed / spread) == pytest.approx(1, abs=0.15)


def test_later_sales_revise_the_headline_but_not_the_spliced_index():
    sales = simulated_sales(0, 100 * 1.01 ** np.arange(72), 1500, flips=0.2)
    sales.loc[::37, "price"] *= 1.35
    keys = {"methods": ["spliced", "case_shiller"], "period": "quarterly"}
    early, late = (
        index_tables(own, **keys)["price_index"].set_index(["method", "period"])
        for own in (sales[sales["month"] < 54], sales)
    )
    moved = (late[["level", "log_se"]] - early[["level", "log_se"]]).abs().groupby("method").max()
    assert moved.loc["spliced"].max() < 1e-9 < 0.1 < moved.loc["case_shiller", "level"]
