"""Simulated markets with one known fault each, and sound ones that must not be doubted."""

import shlex

import numpy as np
import pandas as pd
import pytest

from support.sales import index_tables, simulated_sales

TRUTH = 100 * 1.003 ** np.arange(72)
BOOM = 100 * np.exp(np.cumsum([0.0] * 12 + [np.log(1.45) / 12] * 24 + [-0.003] * 12))
ANNUAL = {"period": "annual", "methods": ["case_shiller"]}


def headline(tables):
    return tables["price_index"].query("is_headline")


def statuses(sales, **keys):
    return set(headline(index_tables(sales, **keys))["status"])


def outcomes(tables):
    return tables["price_index_accounting"].groupby("outcome")["n_sales"].sum().to_dict()


def renovated(seed=0, n_assets=1500, premium=0.35):
    """A third of the homes sell twice, the first time run down. Size explains most of a price."""
    random = np.random.default_rng(seed)
    month = np.sort(random.integers(72, size=(n_assets, 2)), axis=1)
    size = random.normal(0, 0.4, (n_assets, 1))
    log_price = 12 + size + random.normal(0, 0.05, month.shape) + np.log(TRUTH[month])
    twice = np.arange(n_assets) % 3 == 0
    log_price[twice, 0] -= premium
    shown = twice[:, None] | (np.arange(2) == random.integers(2, size=(n_assets, 1)))
    days = (np.datetime64("2010-01") + month[shown]).astype("datetime64[D]")
    asset = np.nonzero(shown)[0]
    return pd.DataFrame(
        {
            "asset": asset.astype(str),
            "date": days + random.integers(28, size=asset.size),
            "price": np.exp(log_price[shown]),
            "trait_size": size[asset, 0],
        }
    )


def test_renovated_resales_are_measured_and_withhold_every_method(caplog):
    tables = index_tables(renovated(), period="annual")
    levels = tables["price_index"].dropna(subset="level")
    assert set(levels["status"]) == {"renovated_resales"}
    assert headline(tables)["level"].iloc[-1] > 1.3 * TRUTH[-6]
    [row] = tables["price_index_diagnostics"].query("is_headline & test == 'holding_time'").index
    # The premium is 0.35 in logs.
    assert "gains 4" in tables["price_index_diagnostics"].loc[row, "reason"]
    assert "not fit to quote (renovated_resales)" in caplog.text
    assert statuses(renovated(premium=0), **ANNUAL) == {"ok"}


def test_with_characteristics_the_headline_moves_to_the_hedonic_index():
    sales = renovated(n_assets=3000)
    tables = index_tables(sales, period="annual", characteristics=["size"])
    rows = headline(tables)
    assert (set(rows["method"]), set(rows["status"])) == ({"hedonic"}, {"ok"})
    assert sum(outcomes(tables).values()) == len(sales)
    usual = tables["price_index"].query("method == 'case_shiller'")["level"].iloc[-1]
    truth = 100 * TRUTH[-12:].mean() / TRUTH[:12].mean()
    assert abs(rows["level"].iloc[-1] - truth) < abs(usual - truth) / 2


def test_without_filters_the_levels_stay_and_the_status_tells():
    keys = {"period": "annual", "characteristics": ["size"], "filters": False}
    rows = headline(index_tables(renovated(), **keys))
    assert (set(rows["method"]), set(rows["status"])) == ({"case_shiller"}, {"renovated_resales"})


def test_a_doubt_can_be_accepted():
    accepted = ["renovated_resales", "unlike_all_sales"]
    assert statuses(renovated(), accept_doubts=accepted, **ANNUAL) == {"ok"}


def test_a_small_area_inherits_the_doubt_that_it_is_too_small_to_find():
    parts = [renovated().assign(area="large"), renovated(1, 150).assign(area="small")]
    tables = index_tables(pd.concat(parts), period="quarterly")
    assert set(headline(tables).dropna(subset="level")["status"]) == {"renovated_resales"}
    assert set(tables["price_index_aggregate"]["status"]) == {"no_areas"}


def test_a_change_in_the_mix_of_sales_is_no_doubt_against_sound_resales():
    sales = simulated_sales(0, TRUTH, 1500, sales_each=2)
    dear = simulated_sales(1, 2 * TRUTH, 2500, sales_each=1).query("month >= 48")
    mixed = pd.concat([sales, dear.assign(asset="new " + dear["asset"])])
    tables = index_tables(mixed, **ANNUAL)
    gap = tables["price_index_diagnostics"].set_index("test").loc["all_sales", "value"]
    assert gap < -0.2
    assert set(headline(tables)["status"]) == {"ok"}


def test_growth_that_only_resold_homes_have_is_unlike_all_sales():
    resold = simulated_sales(0, TRUTH * 1.01 ** np.arange(72), 400, sales_each=2)
    others = simulated_sales(1, TRUTH, 8000, sales_each=1)
    sales = pd.concat([resold, others.assign(asset="once " + others["asset"])])
    assert statuses(sales, **ANNUAL) == {"unlike_all_sales"}


@pytest.mark.parametrize("n_keys", [5, 500])
@pytest.mark.parametrize("filters", [True, False])
def test_a_key_that_lumps_homes_together_is_a_bad_key(n_keys, filters):
    sales = simulated_sales(0, TRUTH, 1500, sales_each=1)
    sales["asset"] = (sales["asset"].astype(int) % n_keys).astype(str)
    assert statuses(sales, filters=filters, **ANNUAL) == {"bad_key"}


def test_a_steep_rise_is_neither_a_bad_key_nor_below_the_price_floor():
    truth = 100 * 1.2 ** np.arange(60)
    tables = index_tables(simulated_sales(0, truth, 1200), methods=["case_shiller"])
    assert "non_market_price" not in outcomes(tables)
    assert set(headline(tables)["status"]) == {"ok"}
    assert headline(tables)["level"].to_numpy() == pytest.approx(truth, rel=0.08)


def test_a_hedonic_index_whose_characteristics_explain_nothing_is_unadjusted():
    sales = renovated(premium=0)
    keys = {"methods": ["hedonic"], "period": "annual", "characteristics": ["size"]}
    assert statuses(sales, **keys) == {"ok"}
    sales["trait_size"] = np.random.default_rng(0).permutation(sales["trait_size"])
    assert statuses(sales, **keys) == {"unadjusted"}


@pytest.mark.parametrize(("grain", "frequency"), [("Y", "annual"), ("Q", "quarterly")])
def test_coarse_dates_set_the_period_and_let_no_quick_resale_pass(grain, frequency):
    sales = simulated_sales(0, TRUTH, 1000, sales_each=2, flips=0.5)
    coarse = sales.assign(date=sales["date"].dt.to_period(grain).dt.to_timestamp())
    tables = index_tables(coarse, methods=["bmn"], outlier_threshold=np.inf)
    assert set(headline(tables)["frequency"]) == {frequency}
    once = coarse.drop_duplicates(["asset", "date"]).sort_values("date")
    least = {"Y": 700, "Q": 440}[grain]
    surely_held = (once.groupby("asset")["date"].diff().dt.days > least).sum()
    assert headline(tables)["n_pairs"].sum() == 2 * surely_held


@pytest.mark.parametrize("day", ["2016-01-20", "2016-06-01", "2061-11-05"])
def test_one_late_date_is_never_the_latest_figure(day):
    sales = simulated_sales(0, TRUTH, 800)
    stray = sales.head(1).assign(date=pd.Timestamp(day), price=1e5)
    rows = headline(index_tables(pd.concat([sales, stray]), methods=["bmn"]))
    assert rows["period"].max() == pd.Timestamp("2015-12-01")


def test_without_filters_a_stray_date_has_its_own_status():
    sales = simulated_sales(0, TRUTH, 800)
    stray = sales.head(1).assign(date=pd.Timestamp("2016-09-01"))
    rows = headline(index_tables(pd.concat([sales, stray]), methods=["bmn"], filters=False))
    assert rows["status"].iloc[-1] == "stray_date"


def test_a_base_of_one_pair_gives_way_or_is_no_base():
    sales = simulated_sales(0, TRUTH, 800, sales_each=2).query("month >= 1")
    lone = pd.DataFrame({"asset": "x", "date": ["2010-01-20", "2013-01-20"], "price": [2e5, 2e5]})
    sales = pd.concat([sales, lone.astype({"date": sales["date"].dtype})])
    rows = headline(index_tables(sales, methods=["bmn"]))
    assert (rows["base_period"].iloc[0], rows["level"].iloc[1]) == (pd.Timestamp("2010-02"), 100)
    assert statuses(sales, methods=["bmn"], base="2010-01") == {"thin_base"}


@pytest.mark.parametrize("n_parcels", [4, 30])
def test_a_bundle_is_found_without_a_deed(n_parcels, caplog):
    sales = simulated_sales(0, TRUTH, 800).round({"price": -4})
    bundle = sales.drop_duplicates("asset").head(n_parcels)
    bundle = bundle.assign(date=pd.Timestamp("2012-03-30"), price=bundle["price"].sum())
    clean, dirty = (index_tables(own, **ANNUAL) for own in (sales, pd.concat([sales, bundle])))
    assert outcomes(dirty) == outcomes(clean) | {"bundle": n_parcels}
    assert f"{n_parcels} rows of 2012-03-30" in caplog.text
    if n_parcels == 30:
        keys = {"filters": False, "methods": ["bmn"]}
        assert "ok" not in statuses(pd.concat([sales, bundle]), **keys)


def test_round_prices_on_coarse_dates_are_no_bundles():
    sales = simulated_sales(0, TRUTH, 8000).round({"price": -4})
    sales["date"] = sales["date"].dt.to_period("Y").dt.to_timestamp()
    assert "bundle" not in outcomes(index_tables(sales, **ANNUAL))


@pytest.mark.parametrize("filters", [True, False])
def test_a_deed_never_pairs_with_itself(filters):
    sales = simulated_sales(0, TRUTH, 300).assign(sale_id=lambda own: own.index.astype(str))
    again = sales.query("month < 50").iloc[::5]
    again = again.assign(date=again["date"] + pd.Timedelta(days=400))
    clean, dirty = (
        headline(index_tables(own, filters=filters, **ANNUAL))
        for own in (sales, pd.concat([sales, again]))
    )
    assert dirty["level"].tolist() == pytest.approx(clean["level"].tolist())


@pytest.mark.parametrize("method", ["case_shiller", "case_shiller_arithmetic", "hedonic", "median"])
def test_a_weight_counts_as_so_many_copies_of_the_asset(method):
    sales = renovated(n_assets=600, premium=0).assign(trait_kind=lambda own: own["asset"].str[-1])
    sales["weight"] = 1 + 2 * (sales["trait_size"] > 0)
    copies = sales.loc[sales.index.repeat(sales.pop("weight"))]
    copies["asset"] += "-" + copies.groupby(level=0).cumcount().astype(str)
    keys = {"period": "annual", "methods": [method], "filters": False, "characteristics": ["kind"]}
    weighted = index_tables(sales.assign(weight=1 + 2 * (sales["trait_size"] > 0)), **keys)
    expected = headline(index_tables(copies, **keys))["level"].tolist()
    assert headline(weighted)["level"].tolist() == pytest.approx(expected)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("truth", "n_assets", "period"),
    [
        (BOOM, 100, "monthly"),
        (BOOM, 2000, "annual"),
        (BOOM, 600, "monthly"),
        (TRUTH, 300, "quarterly"),
    ],
)
def test_sound_markets_are_doubted_in_under_5_percent_of_runs(truth, n_assets, period):
    last = [
        headline(index_tables(simulated_sales(seed, truth, n_assets), period=period)).iloc[-1]
        for seed in range(50)
    ]
    assert np.mean([row["status"] not in ("ok", "thin") for row in last]) < 0.05


def test_the_advice_for_a_file_without_resales_can_be_pasted(premia, tmp_path):
    sales = renovated(premium=0).assign(area=lambda own: np.exp(own.pop("trait_size") + 4).round())
    sales = sales.drop(columns="asset").rename(columns={"area": "Floor area (m2)"})
    sales.to_csv(tmp_path / "sales.csv", index=False)
    words = ("estimate", "index", "sales.csv", "--period", "annual", "--format", "json")
    ran = premia(*words)
    assert ran.status == 1
    last = premia(*words, *shlex.split(ran.err.rpartition("add: ")[2])).json[-1]
    assert (last["method"], last["status"]) == ("hedonic", "ok")
    assert last["level"] == pytest.approx(100 * TRUTH[-12:].mean() / TRUTH[:12].mean(), rel=0.02)


def test_quick_resales_alone_bring_no_advice_to_drop_the_filters(premia, tmp_path):
    simulated_sales(0, TRUTH[:11], 100).to_csv(tmp_path / "sales.csv", index=False)
    ran = premia("estimate", "index", "sales.csv")
    assert (ran.status, "hedonic" in ran.err, "--no-filters" in ran.err) == (1, True, False)


@pytest.mark.parametrize("words", [(), ("--no-filters",)])
def test_cook_county_is_not_ok(premia, real_data, words):
    path = real_data / "files/cook_county_sales.csv.gz"
    rows = premia("estimate", "index", path, *words, "--format", "json").json
    assert [row["status"] for row in rows] == ["renovated_resales"] * 5
