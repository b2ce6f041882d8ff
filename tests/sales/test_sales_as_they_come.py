"""Keys, dates, selections and several files. Expected values are the files' own."""

import datetime as dt
import gzip
import re
import shlex

import numpy as np
import pandas as pd
import pytest

from premia.core.errors import InputError
from premia.core.settings import settings_from
from premia.sources.files.sales import Sales
from premia.sources.recognition import recognise
from support.loading import staged
from support.sales import simulated_sales

TRUTH = 100 * 1.005 ** np.arange(48)


@pytest.fixture
def read(tmp_path):
    def load(content, **keys):
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (tmp_path / "sales.csv").write_text(text, "utf-8")
        return staged(Sales(path=tmp_path / "sales.csv", **keys))

    return load


def homes():
    sales = simulated_sales(0, TRUTH, 400, sales_each=2).drop(columns="month").round({"price": 0})
    return sales.drop(columns="asset"), sales["asset"].astype(int)


def test_a_key_of_several_columns_may_have_blank_parts(read):
    rows = ["1,12,", "11,2,4\xa0 b", ",,"]
    text = "Block,Lot,Apt No,date,price\n" + "".join(f"{row},2020-01-15,5\n" for row in rows)
    found = read(text, columns={"asset": "Block+Lot+Apt No"}).rows("SELECT asset FROM sales")
    assert found == [("1|12|",), ("11|2|4 B",), (None,)]


@pytest.mark.parametrize(
    ("text", "columns", "day"),
    [
        ("Yr Sold,Mo Sold,price\n2020,3,5\n2021,12,6\n", {}, 1),
        ("J,M,T,price\n2020,3,14,5\n2021,12,1,6\n", {"year": "J", "month": "M", "day": "T"}, 14),
        ("J,M,price\n2020,Mar,5\n2021,Dec,6\n", {"year": "J", "month": "M"}, 1),
        ("J,M,price\n2020,3,5\n2021,12,6\n", {"date": "J", "month": "M"}, 1),
        ("month,price\n2020-03,5\n2021-12,6\n", {}, 1),
    ],
)
def test_dates_come_in_parts(read, text, columns, day):
    found = read(text, columns=columns).rows("SELECT date FROM sales")
    assert found == [(dt.date(2020, 3, day),), (dt.date(2021, 12, 1),)]


def test_a_missing_price_is_counted_and_stops_nothing(read):
    prices = ["$100", "-", "NULL", " $ -   ", "", "$200"]
    result = read("asset,date,price\n" + "".join(f"a,2020-01-15,{one}\n" for one in prices))
    assert [one for (one,) in result.rows("SELECT price FROM sales")] == [100, *[None] * 4, 200]
    assert "4 rows" in result.warnings["prices_are_given"]


def test_rows_are_kept_by_value(read):
    rows = ["a,Flat,1.0", "b,house,1", "c,land,1", "d,flat,2", ",land,1", "e,flat,"]
    text = "asset,use,code,date,price\n" + "".join(f"{row},2020-01-15,5\n" for row in rows)
    query = "SELECT asset FROM sales WHERE excluded IS NULL"
    assert read(text, where={"use": ["flat", "house"], "code": 1}).rows(query) == [("a",), ("b",)]
    assert read(text, where={"use": "flat"}, where_not={"code": ["", 2]}).rows(query) == [("a",)]
    assert '"falt"' in read(text, where={"use": "falt"}).warnings["selected_values_occur"]


def test_rows_left_out_by_value_stay_out_without_filters(premia, tmp_path):
    sales, home = homes()
    gifts = sales.assign(asset=home, kind="gift", price=1000 + sales.index)
    pd.concat([sales.assign(asset=home, kind="sale"), gifts]).to_csv(tmp_path / "all.csv")
    words = ("--where", "kind!=gift", "--no-filters", "--table", "accounting", "--format", "json")
    rows = premia("estimate", "index", "all.csv", *words).json
    assert {row["outcome"]: row["n_sales"] for row in rows}["excluded: not_selected"] == 800


@pytest.mark.parametrize("path", ["y_*.csv", ["y_2020.csv", "y_2021.csv"]])
def test_a_file_for_each_year_may_order_and_spell_its_columns_in_its_own_way(tmp_path, path):
    (tmp_path / "y_2020.csv").write_text("parcel,date,price\n01,2020-01-15,5\n")
    (tmp_path / "y_2021.csv").write_text("Price;Sale Date;PARCEL\n6;15.01.2021;01\n")
    source = settings_from(Sales, {"path": path}, "premia.toml", tmp_path)
    assert staged(source).rows("SELECT asset, year(date), price FROM sales") == [
        ("01", 2020, 5),
        ("01", 2021, 6),
    ]
    with pytest.raises(InputError, match="no file matches"):
        staged(Sales(path=tmp_path / "z_*.csv"))


def test_the_identifier_that_finds_true_resales_is_chosen(read):
    sales, home = homes()
    renumbered = home + 1000 * (sales["date"].dt.year > 2011)
    # The building finds the most pairs, but of different homes.
    keys = {"property_id": renumbered, "address": home // 8, "id": sales.index, "taxkey": home}
    result = read(sales.assign(**keys))
    assert [int(one) for (one,) in result.rows("SELECT asset FROM sales")] == home.tolist()
    assert "--columns asset=taxkey" in result.warnings["asset_is_named"]
    assert not read(sales.assign(parcel=home, pid=home + 7, city="X")).warnings


def test_a_rows_number_is_no_asset(read):
    sales, _ = homes()
    assert read(sales.assign(id=sales.index)).rows("SELECT count(asset) FROM sales") == [(0,)]


def test_a_place_that_was_renamed_is_no_doubt(read):
    sales, home = homes()
    renamed = np.where(sales["date"].dt.year > 2011, "New", "Old")
    assert not read(sales.assign(parcel=home, district=renamed)).warnings


def test_a_key_that_pairs_across_places_is_doubted_and_its_cure_works(premia, tmp_path):
    sales, home = homes()
    # A third of the addresses are shared by two flats.
    shared = home % 3 == 0
    keys = {"Address": home.where(~shared, home // 6 * 6), "Unit No": (home % 2).where(shared)}
    sales.assign(**keys).to_csv(tmp_path / "flats.csv", index=False)
    sales.assign(asset=home).to_csv(tmp_path / "twin.csv", index=False)
    words = ("--period", "annual", "--format", "json")
    ran = premia("estimate", "index", "flats.csv", *words)
    assert {row["status"] for row in ran.json} == {"bad_key"}
    cure = shlex.split(re.search(r"\((--columns .*)\)", ran.err)[1])
    cured, twin = (
        [(round(row["level"], 6), row["status"]) for row in premia("estimate", "index", *more).json]
        for more in (("flats.csv", *words, *cure), ("twin.csv", *words))
    )
    assert cured == twin


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_search_export_whose_header_has_no_line_end_loses_no_sale(tmp_path, quote, pack):
    names = (
        "unique_id price_paid deed_date postcode property_type new_build estate_type saon paon "
        "street locality town district county transaction_category linked_data_uri"
    )
    rows = [
        f'"A{n}","{n}000","2020-01-15","AB1 2CD","{kind}","N","F","","{n}","W","","T","D","C","A",'
        f'"http://example.invalid/{n}"\r\n'
        for n, kind in enumerate("TFT", 1)
    ]
    header = ",".join(f"{quote}{name}{quote}" for name in names.split())
    (tmp_path / "export.csv").write_bytes(pack((header + "".join(rows)).encode()))
    keys = {"where": {"property_type": "T"}, "traits": ["postcode_sector"]}
    result = staged(recognise(tmp_path / "export.csv", "sales", keys))
    assert result.rows("SELECT price, excluded, trait_postcode_sector FROM sales") == [
        (1000, None, "AB1 2"),
        (2000, "not_selected", "AB1 2"),
        (3000, None, "AB1 2"),
    ]
