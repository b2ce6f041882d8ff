"""The study's calendars, areas, real levels and side tables, on sales with a known index."""

import pickle

import numpy as np
import pandas as pd
import pytest

from premia.core.database import connect
from premia.core.dataset import Dataset
from premia.core.errors import InputError, UsageError
from premia.core.series import Series
from premia.core.settings import settings_from
from premia.sources.direct import loaded
from premia.sources.sample.sales import THIN_AREA, true_index, write_sales
from premia.sources.stage import Stage
from premia.studies.frames import typed
from premia.studies.inputs import Inputs
from premia.studies.price_index import DEFAULTS, SAMPLE, PriceIndex
from support.sales import index_tables, simulated_sales, staged_sales
from support.staging import inputs_of, monthly

TRUTH = 100 * 1.01 ** np.arange(36)


def consumer_prices(values, start="2010-01"):
    return [monthly(values, start, "cpi", "price", role="consumer_prices")]


def levels(sales, **keys):
    return index_tables(sales, **{"methods": ["bmn"], "filters": False} | keys)["price_index"]


def one_asset(*dates):
    return pd.DataFrame({"asset": "a", "date": dates, "price": 100 + np.arange(len(dates))})


@pytest.fixture(scope="module")
def sample_tables(tmp_path_factory):
    with loaded({"sample_sales": write_sales(tmp_path_factory.mktemp("sample"))}) as datasets:
        cpi = inputs_of(cpi=consumer_prices(np.linspace(200, 300, 200))).datasets
        national = inputs_of(csushpinsa=[monthly(TRUTH, "2012-01", measure="price")]).datasets
        return SAMPLE[0].run(Inputs({**datasets, **cpi, **national}))


@pytest.mark.parametrize("table", PriceIndex.tables, ids=lambda table: table.name)
def test_the_sample_fills_every_table_as_it_is_declared(sample_tables, table):
    rows = sample_tables[table.name]
    assert typed(table, rows).num_rows > 0
    assert not rows.duplicated(list(table.key)).any()
    for column in table.columns:
        values = rows[column.name]
        assert not column.required or values[rows["status"] == "ok"].notna().all()
        assert column.low is None or not (values < column.low).any()
        assert column.high is None or not (values > column.high).any()
    declared = table.columns[table.names.index("status")].meaning
    assert all(f"`{status}`" in declared for status in rows["status"].unique())


def steady_sales():
    """Forty assets sold each month for two years, at prices that rise 1% a month."""
    months = pd.date_range("2010-01-15", periods=24, freq=pd.DateOffset(months=1))
    sales = pd.DataFrame({"asset": list(map(str, range(40)))}).merge(
        pd.DataFrame({"date": months, "price": 1e5 * 1.01 ** np.arange(24)}), how="cross"
    )
    days = sales["asset"].astype(int) % 10
    return sales.assign(
        date=sales["date"] + pd.to_timedelta(days, "D"),
        price=sales["price"] * np.random.default_rng(0).uniform(0.9999, 1.0001, len(sales)),
    )


@pytest.mark.parametrize("day", ["1900-01-01", "1970-01-01", "2099-12-31"])
def test_a_placeholder_date_is_neither_the_base_nor_the_newest_period(day):
    sales = steady_sales()
    strays = sales[sales["date"].dt.year == 2011][::12].assign(date=pd.Timestamp(day))
    tables = index_tables(pd.concat([sales, strays]), methods=["bmn"], min_holding_days=0)
    np.testing.assert_allclose(tables["price_index"]["level"], TRUTH[:24], rtol=1e-3)
    counts = tables["price_index_accounting"].set_index("outcome")["n_sales"]
    assert counts["outside_dates"] == len(strays)


def test_prices_that_turn_to_thousands_give_no_index_fit_to_quote():
    sales = steady_sales()
    assert set(levels(sales)["status"]) == {"ok"}
    sales.loc[sales["date"].dt.year == 2011, "price"] /= 1000
    assert set(levels(sales)["status"]) == {"tenfold_jump"}


def test_the_samples_areas_follow_their_truths_and_the_thin_one_fails_alone(sample_tables):
    for area, rows in sample_tables["price_index"].query("is_headline").groupby("area"):
        if area == THIN_AREA:
            assert rows["status"].tolist() == ["too_few_pairs"]
            assert rows["level"].isna().all()
        else:
            error = np.log(rows["level"].to_numpy() / true_index()[area].to_numpy())
            assert error.std() < 0.02
            assert abs(error[-12:].mean() - error[:12].mean()) < 0.03


def test_the_evidence_prefers_the_filters_on_the_samples_dirty_sales(sample_tables):
    rows = sample_tables["price_index_evidence"].query("method == 'case_shiller'")
    for measure in ("median_error", "volatility_annual", "revision"):
        both = rows.pivot(index="area", columns="filters", values=measure)
        assert (both["configured"] < both["all_pairs"]).all()


def test_the_evidence_measures_the_simulated_noise_and_the_published_index():
    sales = simulated_sales(0, TRUTH, n_assets=5000, sales_each=2, drift=0)
    tables = index_tables(sales, evidence_areas=1, methods=["bmn"])
    row = tables["price_index_evidence"].query("is_headline").iloc[0]
    returns = np.log(tables["price_index"]["level"]).diff().dropna()
    assert row["rms_error"] == pytest.approx(0.05 * 2**0.5, rel=0.04)
    assert row["median_error"] == pytest.approx(0.6745 * 0.05 * 2**0.5, rel=0.05)
    assert row["volatility_annual"] == pytest.approx(returns.std(ddof=0) * 12**0.5)


def test_held_out_assets_are_not_in_the_fit_that_predicts_them():
    # Five pairs, five folds: each is predicted by the mean of the other four.
    growth = np.array([0.0, 0.1, 0.2, 0.3, 0.9])
    sales = pd.DataFrame(
        {
            "asset": [*"abcde"] * 2,
            "date": ["2010-01-01"] * 5 + ["2010-02-01"] * 5,
            "price": np.exp(np.append(np.zeros(5), growth)),
        }
    )
    rows = index_tables(sales, filters=False, methods=["bmn"], evidence_areas=1)
    errors = (growth.sum() - growth) / 4 - growth
    assert rows["price_index_evidence"]["rms_error"][0] == pytest.approx(np.mean(errors**2) ** 0.5)


def test_revision_compares_early_estimates_with_the_final_one():
    sales = simulated_sales(0, TRUTH[:20], n_assets=300)
    final, moved = np.log(levels(sales)["level"].to_numpy()), []
    for end in (12, 15, 18):
        change = final[:end] - np.log(levels(sales[sales["month"] < end])["level"].to_numpy())
        moved += list(np.abs(change - change.mean())[-12:])
    rows = index_tables(sales, filters=False, methods=["bmn"], evidence_areas=1)
    assert rows["price_index_evidence"]["revision"][0] == pytest.approx(np.mean(moved))


def test_each_areas_index_is_that_of_its_own_sales_even_if_assets_share_names():
    north = simulated_sales(0, TRUTH, 300).assign(area="North'; --")
    south = simulated_sales(1, TRUTH[::-1], 300).assign(area=None)
    rows = levels(pd.concat([north, south]))
    for area, own in (("North'; --", north), ("unassigned", south)):
        alone = levels(own.drop(columns="area"))["level"].to_numpy()
        assert rows[rows["area"] == area]["level"].to_numpy() == pytest.approx(alone)
    assert set(levels(pd.concat([north, south]), by_area=False)["area"]) == {"all"}


@pytest.mark.parametrize(
    ("period", "first", "count"),
    [
        ("daily", "2019-11-17", 52),
        ("trading_days", "2019-11-17", 3),
        ("weekly", "2019-11-11", 9),
        ("monthly", "2019-11-01", 3),
        ("quarterly", "2019-10-01", 2),
        ("annual", "2019-01-01", 2),
    ],
)
def test_the_calendar_has_a_row_for_every_period(period, first, count):
    rows = levels(one_asset("2019-11-17", "2019-11-18", "2020-01-07"), period=period)
    assert (rows["period"][0], len(rows)) == (pd.Timestamp(first), count)


def test_trading_days_can_come_from_a_daily_series():
    days = np.arange("2024-01-01", "2024-01-06", dtype="datetime64[D]")
    market = Series("market", "price", "daily", days, np.array([1, 1, np.nan, 1, 1]))
    tables = index_tables(
        one_asset("2024-01-01", "2024-01-03", "2024-01-05"),
        {"market": [market]},
        period="trading_days",
        calendar="market",
        methods=["bmn"],
        min_pairs=1,
    )
    assert tables["price_index"]["period"].dt.day.tolist() == [1, 2, 4, 5]
    assert tables["price_index"]["status"].tolist() == ["thin", "no_pairs", "no_pairs", "thin"]
    assert "not_a_trading_day" in set(tables["price_index_accounting"]["outcome"])


def test_periods_without_a_chain_to_the_base_say_so():
    other = one_asset("2020-03-01", "2020-04-01").assign(asset="b")
    rows = levels(pd.concat([one_asset("2020-01-01", "2020-02-01"), other]))
    assert rows["status"].tolist() == ["thin", "thin", "not_linked", "not_linked"]
    assert rows["level"].isna().tolist() == [False, False, True, True]


def test_a_base_year_averages_100_and_one_outside_the_data_is_a_status():
    sales = simulated_sales(0, TRUTH, 300)
    assert levels(sales, base=2011)["level"][12:24].mean() == pytest.approx(100)
    assert levels(sales, base="2011-03-15")["level"][14] == 100
    assert levels(sales, base="1999")["status"].tolist() == ["no_base"]


def test_real_levels_divide_by_the_periods_mean_consumer_prices():
    sales = one_asset("2010-02-01", "2010-05-01", "2010-08-01")
    cpi = consumer_prices([99, 100, 101, 120, 125, 130, 140, np.nan, 150])
    rows = levels(sales, series={"cpi": cpi}, deflator="cpi", period="quarterly")
    assert rows["real_level"].tolist() == pytest.approx([100, 101 / 1.25, np.nan], nan_ok=True)
    assert rows["real_status"].tolist() == ["ok", "ok", "deflator_missing"]


def test_a_published_index_is_rebased_and_deflated():
    series = monthly([np.nan, 50, 55, np.nan, 60], "2009-12", "CSUSHPINSA", "price")
    inputs = inputs_of(csushpinsa=[series], cpi=consumer_prices([200, 220, 220, np.nan]))
    rows, nan = DEFAULTS[0].run(inputs)["price_index"], np.nan
    assert set(rows["method"]) == {"published"}
    assert rows["level"].tolist() == pytest.approx([100, 110, nan, 120], nan_ok=True)
    assert rows["real_level"].tolist() == pytest.approx([100, 100, nan, nan], nan_ok=True)
    assert rows["status"].tolist() == ["ok", "ok", "missing", "ok"]


def test_a_published_indexs_caution_stands_beside_levels_that_are_ok(caplog):
    series = monthly([50, 55], "2010-01", "CSUSHPINSA", "price", caution="Averaged.")
    rows = DEFAULTS[0].run(inputs_of(csushpinsa=[series], cpi=consumer_prices([200, 220])))
    assert rows["price_index"][["status", "caution"]].values.tolist() == [["ok", "Averaged."]] * 2
    assert not caplog.records


@pytest.mark.parametrize(("method", "level"), [("gmm_weighted", 175), ("gmm_value", 160)])
def test_weights_are_those_at_purchase_and_a_pair_without_one_is_left_out(method, level):
    sales = pd.DataFrame(
        {
            "asset": [*"aabbcc"],
            "date": ["2020-01-01", "2020-02-01"] * 3,
            "price": [10, 20, 20, 20, 5, 50],
            "weight": [3, 99, 1, 99, None, 99],
        }
    )
    rows = levels(sales, methods=[method])
    assert (rows["level"][1], rows["n_pairs"][1]) == (pytest.approx(level), 2)


def two_towns():
    fast = simulated_sales(0, TRUTH, 3000, noise=0.01, drift=0).assign(area="A", trait_zip=1.0)
    flat = simulated_sales(1, np.full(36, 100), 1000, noise=0.01, drift=0)
    return pd.concat([fast, flat.assign(area="B", trait_zip=2.0)])


def test_a_sample_is_reweighted_to_the_populations_shares():
    keys = {"by_area": False, "reweight_by": "zip", "evidence_areas": 1}
    rows = levels(two_towns(), shares={"1": 0.5, "2": 0.5}, **keys)
    assert rows["level"].iloc[-1] == pytest.approx((100 * TRUTH[-1]) ** 0.5, rel=0.02)
    absent = levels(two_towns(), shares={"1": 1, "2": 1, "3": 1}, **keys)
    assert absent["status"].tolist() == ["missing_group"]


def test_groups_get_sub_indexes_and_the_slower_one_is_not_taken_for_outliers():
    tables = index_tables(two_towns(), by_area=False, groups=["area"], methods=["gmm_hedonic"])
    last = tables["price_index_groups"].groupby("group_name")["level"].last()
    assert last.tolist() == pytest.approx([TRUTH[-1], 100], rel=0.02)
    assert tables["price_index_terms"]["term"].tolist() == ["area = B"]


def test_a_method_that_cannot_be_solved_fails_alone():
    rows = levels(two_towns(), by_area=False, groups=["area", "zip"])
    assert rows.groupby("method")["status"].last().to_dict() == {
        "bmn": "ok",
        "gmm_hedonic": "not_solvable",
    }


def test_jobs_pickle_and_a_read_only_database_is_left_as_it_was(tmp_path):
    sales, connection = simulated_sales(0, TRUTH, 300), connect()
    connection.execute(f"ATTACH '{tmp_path}/staged.duckdb' AS staged")
    Stage("sales", connection, "staged")
    connection.register("given", sales[["asset", "date", "price"]])
    connection.execute("INSERT INTO sales BY NAME FROM given; USE memory; DETACH staged")
    connection.execute(f"ATTACH '{tmp_path}/staged.duckdb' AS staged (READ_ONLY)")
    study = PriceIndex(sales="sales", methods=("bmn",))
    jobs = pickle.dumps(
        list(study.jobs(Inputs({"sales": Dataset("sales", connection, "staged")}), 0))
    )
    rows = study.finish([job() for job in pickle.loads(jobs)])
    pd.testing.assert_frame_equal(
        rows["price_index"], study.run(staged_sales(sales))["price_index"]
    )
    assert not connection.execute("FROM duckdb_tables() WHERE temporary").fetchall()


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"methods": ["gmm_prise"]}, 'Did you mean "gmm_price"'),
        ({"headline": "gmm_hedonic"}, "needs `characteristics`"),
        ({"base": "last year"}, "not a date"),
        ({"reweight_by": "town"}, "go together"),
        ({"groups": ["area"]}, "by_area = false"),
        ({"calendar": "sp500"}, "trading_days"),
        ({"start": "2020", "end": "2010"}, "after `end`"),
    ],
)
def test_settings_that_cannot_work_are_refused(keys, complaint):
    with pytest.raises(UsageError, match=complaint):
        settings_from(PriceIndex, {"sales": "sales"} | keys, "premia.toml")


@pytest.mark.parametrize(
    ("keys", "complaint"),
    [
        ({"methods": ["gmm_value"]}, "needs weights"),
        ({"characteristics": ["size"]}, 'no trait "size"'),
        ({"start": "2030"}, "no usable sale"),
        ({"period": "daily"}, "Set a start"),
    ],
)
def test_a_study_that_the_sales_cannot_support_says_why(keys, complaint):
    with pytest.raises(InputError, match=complaint):
        levels(one_asset("2000-01-01", "2020-01-01"), **keys)
