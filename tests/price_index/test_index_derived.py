"""Changes, benchmarks, aggregates, tiers, values and all pairs, against arithmetic and truths."""

import numpy as np
import pandas as pd
import pytest

from premia.core.errors import InputError
from premia.core.series import Series
from premia.estimators.price_index import Pairs, repeat_sales_index
from support.sales import index_tables, simulated_sales
from support.staging import monthly

TRUTH = 100 * 1.005 ** np.arange(48)
SEASON = np.exp(0.04 * np.sin(2 * np.pi * np.arange(48) / 12))
BMN = {"methods": ["bmn"]}


def test_a_changes_interval_is_that_of_the_index_based_on_the_earlier_period():
    sales = simulated_sales(0, TRUTH, 900)
    change = index_tables(sales, **BMN)["price_index_changes"].set_index("period").loc["2012-06-01"]
    for name, base in (("change", "2012-05"), ("annual_change", "2011-06")):
        rows = index_tables(sales, base=base, **BMN)["price_index"].set_index("period")
        expected = rows.loc["2012-06-01", ["level", "level_low", "level_high"]] / 100 - 1
        assert change[[name, f"{name}_low", f"{name}_high"]].tolist() == pytest.approx(
            list(expected)
        )


def test_seasonal_adjustment_recovers_the_trend():
    sales = simulated_sales(0, TRUTH * SEASON, 3000, noise=0.01, drift=0)
    rows = index_tables(sales, **BMN)["price_index_changes"]
    assert rows["adjusted_level"].to_numpy() == pytest.approx(TRUTH, rel=0.006)
    assert rows["annual_status"].tolist() == ["no_earlier_level"] * 12 + ["ok"] * 36


def quarterly(name, values):
    months = np.datetime64("2009-01") + 3 * np.arange(len(values))
    return Series(name, "price", "quarterly", months.astype("datetime64[D]"), np.asarray(values))


def two_areas():
    parts = {"Up": TRUTH, "Flat": np.full(48, 100.0)}
    return pd.concat(
        simulated_sales(len(area), truth, 1500, noise=0.01, drift=0).assign(area=area)
        for area, truth in parts.items()
    )


def test_each_area_is_compared_with_the_benchmark_of_its_name_by_the_longer_period():
    published = [quarterly("UP", 70 * 1.01 ** np.arange(18)), quarterly("other", np.ones(18))]
    tables = index_tables(two_areas(), {"fhfa": published}, benchmark="fhfa", **BMN)
    rows = tables["price_index_benchmark"]
    assert (set(rows["area"]), set(rows["frequency"]), len(rows)) == ({"Up"}, {"quarterly"}, 14)
    assert rows["gap"].to_numpy() == pytest.approx(
        (1.005**3 / 1.01) ** np.arange(14) - 1, abs=0.005
    )


def test_a_benchmark_that_cannot_serve_says_so():
    sales, old = simulated_sales(0, TRUTH, 300), [monthly([1, 2], "1990-01", measure="price")]
    rows = index_tables(sales, {"old": old}, benchmark="old", **BMN)["price_index_benchmark"]
    assert rows["status"].tolist() == ["no_overlap"]
    with pytest.raises(InputError, match="not a price index"):
        index_tables(sales, {"old": [monthly([0.1, 0.2])]}, benchmark="old")


def test_the_aggregate_is_the_weighted_mean_of_the_areas():
    tables = index_tables(two_areas(), area_weights={"Up": 3, "Flat": 1}, base="2010-01", **BMN)
    rows, areas = tables["price_index_aggregate"], tables["price_index"].set_index("area")
    up, flat = (areas.loc[name].reset_index() for name in ("Up", "Flat"))
    assert rows["level"].to_numpy() == pytest.approx(0.75 * up["level"] + 0.25 * flat["level"])
    error = np.hypot(0.75 * up["level"] * up["log_se"], 0.25 * flat["level"] * flat["log_se"])
    assert (rows["level_high"] - rows["level"]).to_numpy() == pytest.approx(1.96 * error, rel=0.01)
    with pytest.raises(InputError, match=r'no area "up" to weight. Did you mean "Up"'):
        index_tables(two_areas(), area_weights={"up": 1})


def test_tiers_follow_their_own_truths_and_noise_makes_no_difference_between_them():
    cheap = simulated_sales(0, TRUTH, 1500, noise=0.02)
    dear = simulated_sales(1, np.full(48, 1000.0), 1500, noise=0.02)
    sales = pd.concat([cheap, dear.assign(asset="dear " + dear["asset"])])
    keys = {"tiers": 2, "outlier_threshold": np.inf, **BMN}
    last = index_tables(sales, **keys)["price_index_tiers"].groupby("tier")["level"].last()
    assert last.tolist() == pytest.approx([TRUTH[-1], 100], rel=0.025)
    noisy = simulated_sales(2, TRUTH, 20_000, sales_each=2, noise=0.2)
    rows = index_tables(noisy, period="annual", **keys)["price_index_tiers"]
    low, high = rows.groupby("tier")["level"].last()
    assert low == pytest.approx(high, rel=0.03)


def test_values_hold_the_prices_of_resales_that_the_study_never_saw():
    sales = simulated_sales(0, TRUTH, 6000, sales_each=4, drift=0.005)
    unseen = sales[(sales["month"] == 47) & (sales["asset"].astype(int) % 2 == 0)]
    seen = sales.drop(unseen.index)
    rows = index_tables(seen, revalue=True, **BMN)["price_index_values"].set_index("asset")
    assert rows["last_sale"].to_dict() == seen.groupby("asset")["date"].max().dt.date.to_dict()
    own, price = rows.loc[unseen["asset"]], unseen["price"].to_numpy()
    assert 0.91 < np.mean((own["value_low"] < price) & (price < own["value_high"])) < 0.985


def test_every_pair_is_every_two_sales_of_an_asset():
    pairs = Pairs.from_sales([1, 1, 1, 2, 2], [0, 1, 3, 0, 3], [10, 11, 15, 20, 26])
    every = pairs.with_every_pair()
    found = zip(every.bought, every.sold, every.purchase_price, every.sale_price, strict=True)
    assert sorted(found) == [(0, 1, 10, 11), (0, 3, 10, 15), (0, 3, 20, 26), (1, 3, 11, 15)]
    assert repeat_sales_index(every, "bmn").level[3] != repeat_sales_index(pairs, "bmn").level[3]


def test_all_of_seattles_pairs_give_the_regression_on_every_combination(premia, real_data):
    path = real_data / "files/seattle_sales.csv"
    words = ("--pairs", "all", "--no-filters", "--method", "bmn", "--format", "json")
    rows = pd.DataFrame(premia("estimate", "index", path, *words).json)
    sales = pd.read_csv(path)
    sales["month"] = pd.factorize(sales["sale_date"].str[:7], sort=True)[0]
    sales = sales.groupby(["pinx", "month"], as_index=False)["sale_price"].max()
    pairs = sales.merge(sales, on="pinx").query("month_x < month_y")
    design = (np.eye(84)[pairs["month_y"]] - np.eye(84)[pairs["month_x"]])[:, 1:]
    effects = np.linalg.lstsq(design, np.log(pairs["sale_price_y"] / pairs["sale_price_x"]))[0]
    # hpiR's own tests count 5,102 pairs.
    assert rows["n_pairs"].sum() / 2 == len(pairs) == 5102
    assert rows["level"][1:].to_numpy() == pytest.approx(100 * np.exp(effects))
