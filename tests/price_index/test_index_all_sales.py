"""Indexes from all sales, against statsmodels, the handbook's formulas and known truths."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from premia.core.errors import InputError
from premia.estimators.price_index import Sales, all_sales_index, regression

TRUTH = 100 * np.exp(np.cumsum([0, 0.03, 0.05, -0.02, 0.04, 0.01]))
FORMULA = "np.log(price) ~ size + C(town) + C(kind)"
METHODS = ["hedonic", "hedonic_rolling", "hedonic_laspeyres", "hedonic_paasche", "hedonic_fisher"]


def homes(seed=0, n=1500):
    """What is sold grows larger and moves to dearer towns, so plain averages overstate the rise."""
    random = np.random.default_rng(seed)
    period, kind = random.integers(6, size=n), random.integers(3, size=n)
    town, size = random.binomial(4, 0.35 + 0.05 * period), random.normal(0.05 * period, 0.3)
    worth = 12 + 0.8 * size + 0.2 * town + 0.1 * kind + random.normal(0, 0.05 + 0.05 * kind)
    frame = pd.DataFrame({"period": period, "kind": kind, "town": town.clip(1, 3), "size": size})
    return frame.assign(price=np.exp(worth + 0.2 * (frame["town"] - town)) * TRUTH[period])


def sales_of(frame, **more):
    columns = {"numbers": [frame["size"]], "categories": [frame["town"], frame["kind"]]}
    return Sales.of(frame["period"], frame["price"], **columns | more)


def period_effects(fit):
    return fit.params.filter(like="C(period)").to_numpy()


@pytest.mark.parametrize("most_dense", [10**9, 0])
def test_the_time_dummy_index_and_its_errors_are_those_of_statsmodels(monkeypatch, most_dense):
    monkeypatch.setattr(regression, "_MOST_DENSE_CELLS", most_dense)
    frame = homes(n=6000)
    weight = 1 + frame["kind"]
    fit = smf.wls(f"{FORMULA} + C(period)", frame, weights=weight).fit(cov_type="HC1")
    index = all_sales_index(sales_of(frame, weight=weight))
    assert index.level[1:] == pytest.approx(100 * np.exp(period_effects(fit)), rel=1e-10)
    assert index.log_se[1:] == pytest.approx(fit.bse.filter(like="C(period)").to_numpy(), rel=0.01)
    assert index.effects[0] == pytest.approx(fit.params["size"])


def test_the_rolling_index_chains_each_windows_newest_move():
    frame, expected = homes(), [100.0]
    for end in range(1, 6):
        window = frame[frame["period"].between(end - 2, end)]
        effects = np.append(0, period_effects(smf.ols(f"{FORMULA} + C(period)", window).fit()))
        expected.append(expected[-1] * np.exp(effects[-1] - effects[-2]))
    index = all_sales_index(sales_of(frame), "hedonic_rolling", window=3)
    assert index.level == pytest.approx(expected, rel=1e-10)


def test_imputation_prices_one_periods_sales_by_both_periods_regressions():
    frame = homes()
    periods = [own for _, own in frame.groupby("period")]
    fits = [smf.ols(FORMULA, own).fit() for own in periods]
    links = [
        [(fits[at + 1].predict(own) - fits[at].predict(own)).mean() for own in periods[at : at + 2]]
        for at in range(5)
    ]
    laspeyres, paasche = 100 * np.exp(np.cumsum([[0, 0], *links], axis=0).T)
    expected = {"laspeyres": laspeyres, "paasche": paasche, "fisher": np.sqrt(laspeyres * paasche)}
    for name, level in expected.items():
        assert all_sales_index(sales_of(frame), f"hedonic_{name}").level == pytest.approx(level)


def test_imputation_leaves_out_a_town_that_the_other_period_lacks():
    frame = homes()
    new = frame[frame["period"] == 3].head(30).assign(town=9, price=lambda own: 5 * own["price"])
    level = all_sales_index(sales_of(pd.concat([frame, new])), "hedonic_fisher").level
    assert level == pytest.approx(TRUTH, rel=0.03)


def test_the_stratified_median_weights_each_stratums_change_by_its_value():
    frame = homes()
    cells = frame.assign(price=np.log(frame["price"])).groupby(["town", "period"])["price"]
    medians = cells.median().unstack()
    value = (np.exp(medians) * cells.size().unstack()).sum(axis=1)
    expected = 100 * np.exp(medians.sub(medians[0], axis=0).T @ value / value.sum())
    index = all_sales_index(sales_of(frame, numbers=[], categories=[frame["town"]]), "median")
    assert index.level == pytest.approx(expected.to_numpy())


@pytest.mark.parametrize("method", [*METHODS[:2], "hedonic_fisher", "median"])
def test_errors_of_levels_and_changes_match_their_spread_over_samples(method):
    indexes = [all_sales_index(sales_of(homes(seed, 900)), method, window=3) for seed in range(80)]
    logs = np.log([index.level for index in indexes])
    claimed = np.mean([index.log_se**2 for index in indexes])
    assert np.sqrt(claimed / logs.var(axis=0, ddof=1).mean()) == pytest.approx(1, abs=0.17)
    change = TRUTH[1:] / TRUTH[:-1] - 1
    limits = np.array([index.changes() for index in indexes])[:, 1:, 1:]
    assert 0.91 < np.mean((limits[:, 0] < change) & (change < limits[:, 1])) < 0.985


@pytest.mark.parametrize("method", METHODS[1:])
def test_later_sales_revise_no_level_of_a_chained_index(method):
    frame = homes()
    frame.loc[::50, "price"] *= 20
    early, late = (
        all_sales_index(sales_of(own), method, outlier_threshold=3.5)
        for own in (frame[frame["period"] < 4], frame)
    )
    assert late.level[:4] == pytest.approx(early.level, rel=1e-10)
    assert late.level == pytest.approx(TRUTH, rel=0.04)


def test_a_category_inside_another_and_missing_numbers_do_no_harm():
    frame = homes()
    nested = sales_of(frame, categories=[frame["town"], frame["kind"], frame["town"] > 1])
    assert all_sales_index(nested).level == pytest.approx(all_sales_index(sales_of(frame)).level)
    frame.loc[::40, "size"] = np.nan
    index = all_sales_index(sales_of(frame))
    assert index.n_sales.sum() == len(frame)
    assert index.level == pytest.approx(TRUTH, rel=0.03)


def test_a_period_whose_sales_share_no_category_with_the_rest_has_no_level():
    frame = homes()
    frame.loc[frame["period"] == 2, "town"] = 9
    assert np.flatnonzero(np.isnan(all_sales_index(sales_of(frame)).level)).tolist() == [2]


def test_characteristics_that_reveal_the_date_are_refused():
    frame = homes()
    with pytest.raises(InputError, match="reveal the date"):
        all_sales_index(sales_of(frame, numbers=[frame["size"], frame["period"] - frame["size"]]))


@pytest.fixture
def index(premia, real_data):
    def run(file, *words):
        return premia("estimate", "index", real_data / "files" / file, *words, "--format", "json")

    return run


def test_seattles_hedonic_index_is_that_of_an_independent_regression(index):
    names = "log(tot_sf),log(lot_sf),bldg_grade,age,category(area),use_type"
    words = ("--method", "hedonic", "--characteristics", names, "--period", "quarterly")
    rows = index("seattle_sales.csv", *words, "--no-filters").json
    assert [rows[15]["level"], rows[27]["level"]] == pytest.approx([108.6765, 152.2708], abs=5e-5)


def test_singapores_hedonic_index_is_within_4_percent_of_the_official_one(index, real_data):
    names = "log(floor_area_sqm),lease_commence_date,town,flat_type,storey_range"
    official = real_data / "files/singapore_official_index.csv"
    words = ("--method", "hedonic", "--characteristics", names, "--benchmark", official)
    last = index("singapore_resales.csv.gz", *words, "--period", "annual", "--table", "benchmark")
    last = last.json[-1]
    assert (last["period"], last["status"]) == ("2022-01-01", "ok")
    assert last["level"] == pytest.approx(120.72, abs=0.01)
    assert abs(last["level"] / 124.6 - 1) < 0.04
    assert abs(last["gap"]) < 0.04
