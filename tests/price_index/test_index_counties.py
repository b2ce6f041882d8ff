"""Faults that whole counties' files have, on simulated markets whose truth is known."""

import shlex

import numpy as np
import pandas as pd
import pytest

from support.sales import index_tables, simulated_sales

TRUTH = 100 * 1.004 ** np.arange(72)
RISE = 100 * 1.004**60
"""From the first year to the last."""


def market(seed=0):
    return simulated_sales(seed, TRUTH, 900, sales_each=2).drop(columns="month")


def last_year(sales):
    tables = index_tables(sales, period="annual", methods=["case_shiller"])
    dropped = tables["price_index_accounting"].groupby("outcome")["n_sales"].sum()
    return tables["price_index"].iloc[-1], dropped


@pytest.mark.parametrize("share", [0.3, 0.65])
def test_token_prices_do_not_drag_the_floor_beneath_themselves(share):
    sales, random = market(), np.random.default_rng(1)
    is_token = random.random(len(sales)) < share
    sales.loc[is_token, "price"] = random.choice([1, 10, 100], is_token.sum())
    last, dropped = last_year(sales)
    assert dropped["non_market_price"] == is_token.sum()
    assert (last["status"], last["level"]) == ("ok", pytest.approx(RISE, rel=0.04))


def test_a_habit_of_selling_two_parcels_at_one_price_is_found():
    sales = market()
    late = sales[sales["date"] > "2014-06-30"].drop_duplicates("asset").index[:160]
    first, second = late[::2], late[1::2]
    sales.loc[second, "date"] = sales.loc[first, "date"].to_numpy()
    total = sales.loc[first, "price"].to_numpy() + sales.loc[second, "price"].to_numpy()
    sales.loc[late, "price"] = np.repeat(total, 2)
    last, dropped = last_year(sales)
    assert dropped["bundle"] == late.size == 160
    assert last["level"] == pytest.approx(RISE, rel=0.03)


def test_renovation_among_like_homes_is_not_called_a_bad_key():
    random = np.random.default_rng(0)
    month = np.sort(random.integers(72, size=(1500, 2)), axis=1)
    price = 2000 * TRUTH[month] * random.lognormal(0, 0.2, (1500, 1))
    price *= random.lognormal(0, 0.05, month.shape)
    price[:500, 0] *= 0.6
    shown = (np.arange(1500) < 500)[:, None] | (np.arange(2) == random.integers(2, size=(1500, 1)))
    days = (np.datetime64("2010-01") + month[shown]).astype("datetime64[D]")
    sales = {
        "asset": np.nonzero(shown)[0].astype(str),
        "date": days + random.integers(28, size=days.size),
        "price": price[shown],
    }
    assert last_year(pd.DataFrame(sales))[0]["status"] == "renovated_resales"


@pytest.fixture
def wide_file(tmp_path):
    """Prices are flat, but later sales are of larger homes. Size is the twentieth column."""
    random = np.random.default_rng(0)
    year = random.integers(2006, 2011, 600)
    size = (1200 * random.lognormal(0.08 * (year - 2006), 0.3)).round()
    homes = {
        f"Feature {letter}": random.choice(["A", "B"], 600) for letter in "ABCDEFGHIJKLMNOPQRS"
    }
    price = (100 * size * random.lognormal(0, 0.05, 600)).round()
    homes |= {"Gr Liv Area": size, "Assessed Value": 0.7 * price, "Year": year, "Price": price}
    pd.DataFrame(homes).to_csv(tmp_path / "wide.csv", index=False)
    return tmp_path / "wide.csv"


def test_the_advice_for_a_wide_file_keeps_the_size_of_the_home(premia, wide_file):
    advice = premia("estimate", "index", wide_file).err.split("command line add: ")[1]
    rows = premia("estimate", "index", wide_file, *shlex.split(advice), "--format", "json").json
    assert rows[-1]["level"] == pytest.approx(100, rel=0.02)


def test_what_moves_with_the_market_is_no_characteristic(premia, wide_file):
    command = ("estimate", "index", wide_file, "--method", "hedonic", "--characteristics")
    assert '"Price" is the price' in premia(*command, "log(Price)").err
    assert "seems to be a valuation" in premia(*command, "Assessed Value").err


def test_inspect_knows_homes_with_no_identifier_for_sales(premia, wide_file):
    assert "read as kind sales" in premia("inspect", wide_file).out


def test_identifiers_respelt_between_years_are_pointed_at(premia, tmp_path):
    sales = market()
    sales.loc[sales["date"] >= "2013-01-01", "asset"] += "-00"
    sales.to_csv(tmp_path / "sales.csv", index=False)
    said = premia("estimate", "index", tmp_path / "sales.csv", "--period", "annual").err
    assert "no chain of resales links 3 periods" in said


def test_the_advice_for_a_placeholder_parcel_can_be_pasted(premia, tmp_path):
    sales = market().rename(columns={"asset": "Parcel ID"})
    sales.loc[::3, "Parcel ID"] = "9999999999"
    sales.to_csv(tmp_path / "sales.csv", index=False)
    command = ("estimate", "index", tmp_path / "sales.csv", "--period=annual", "--format=json")
    advice = premia(*command).err.split("or add: ")[1].splitlines()[0]
    followed = premia(*command, *shlex.split(advice))
    assert "warning" not in followed.err
    assert followed.json[-1]["status"] == "ok"
    assert followed.json[-1]["level"] == pytest.approx(RISE, rel=0.04)
