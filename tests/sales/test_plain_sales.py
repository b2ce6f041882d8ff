"""Expected values are the files' own."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from premia.core.errors import InputError
from premia.sources.files.sales import Sales
from premia.sources.sample.sales import MONTHS, THIN_AREA, true_index, write_sales
from support.loading import staged

RICH = """Parcel,Sale Date,Sale Price,Area,Weight,Deed,Floor area,Style,Zip
007,2020-01-15,"$250,000",North,2,d1,81.5,flat,01234
7,2021-03-02,0,South,,d2,,house,98101
"""


@pytest.fixture
def read(tmp_path):
    def load(text, **keys):
        (tmp_path / "sales.csv").write_text(text)
        return staged(Sales(path=tmp_path / "sales.csv", **keys))

    return load


def test_three_columns_are_read_and_others_are_not_guessed_at(read):
    assert read(RICH).rows("FROM sales") == [
        ("007", dt.date(2020, 1, 15), 250_000, *[None] * 5),
        ("7", dt.date(2021, 3, 2), 0, *[None] * 5),
    ]


def test_named_columns_and_traits_are_staged(read):
    result = read(
        RICH,
        columns={"area": "area", "weight": "weight", "sale_id": "deed"},
        traits=["floor area", "style"],
        categories=["zip"],
    )
    query = 'SELECT area, weight, sale_id, "trait_floor area", trait_style, trait_zip FROM sales'
    assert result.rows(query) == [
        ("North", 2, "d1", 81.5, "flat", "01234"),
        ("South", None, "d2", None, "house", "98101"),
    ]


@pytest.mark.parametrize("last", ["z,2021-04-01,7", 'z,2021-04-01,"$7"', "z,2021-04-01,7\nNotes"])
def test_a_long_file_is_staged_once_however_late_its_first_odd_row(read, last):
    rows = "".join(f"a{number},2020-01-15,5\n" for number in range(300_000))
    result = read(f"asset,date,price\n{rows}{last}\n")
    assert result.rows("SELECT count(*), sum(price) FROM sales") == [(300_001, 1_500_007)]


def test_two_spellings_of_an_area_are_warned_of(read):
    assert not read(RICH, columns={"area": "area"}).warnings
    result = read(RICH.replace("South", "NORTH."), columns={"area": "area"})
    assert '"NORTH." and "North" count as two' in result.warnings["area_spelt_alike"]


@pytest.mark.parametrize(
    ("assets", "warned"),
    [
        (["ab1", "AB1"], ["asset_spelt_alike"]),
        (["007", "7"], ["asset_spelt_alike"]),
        (["Unknown"] * 11, ["no_placeholder_assets"]),
        (["0", "0", "70", "7"], []),
    ],
)
def test_doubtful_identifiers_are_warned_of(read, assets, warned):
    rows = "".join(f"{asset},2020-01-{day + 13},5\n" for day, asset in enumerate(assets))
    assert list(read(f"asset,date,price\n{rows}").warnings) == warned


def test_a_traits_name_stays_text_in_sql(read):
    name = 'x"; DROP TABLE sales; --'
    text = 'asset,date,price,"x""; DROP TABLE sales; --"\na,2020-01-15,5,1\nb,2020-01-16,6,2\n'
    assert [row[-1] for row in read(text, traits=[name]).rows("FROM sales")] == [1, 2]


@pytest.mark.parametrize(
    ("row", "keys", "message"),
    [
        ("9,2021-04-01,ask,,,,,,\n", {}, 'line 4: Sale Price "ask" is not a number'),
        (",2021-04-01,5,,,,,,\n", {}, "line 4: Parcel is blank"),
        ("9,2021-04-01,5,,-1,,,,\n", {"columns": {"weight": "weight"}}, "asset 9.*below zero"),
        ("", {"traits": ["stile"]}, 'no column "stile". Did you mean "Style"'),
        ("", {"columns": {"aera": "area"}}, '"aera" in columns.*Did you mean "area"'),
    ],
)
def test_bad_input_is_refused_by_name(read, row, keys, message):
    with pytest.raises(InputError, match=message):
        read(RICH + row, **keys)


def test_seattle_is_read_whole_and_as_one_area(real_data):
    path = real_data / "files" / "seattle_sales.csv"
    columns = {"asset": "pinx", "date": "sale_date", "price": "sale_price"}
    found = staged(Sales(path=path, columns=columns)).rows(
        "SELECT count(*), count(DISTINCT asset), sum(price), count(area) FROM sales"
    )
    table = pd.read_csv(path)
    assert found == [(43_313, table["pinx"].nunique(), table["sale_price"].sum(), 0)]


@pytest.fixture(scope="module")
def sample(tmp_path_factory):
    return write_sales(tmp_path_factory.mktemp("sample"))


def test_the_sample_is_the_same_on_every_run(sample, tmp_path):
    assert write_sales(tmp_path).path.read_bytes() == sample.path.read_bytes()


def test_the_sample_has_a_thin_area_traits_and_dirt(sample):
    sales = staged(sample).dataset.connection.sql("FROM sales").df()
    sizes = sales["area"].value_counts()
    assert 24_000 < len(sales) < 26_000
    assert sizes[THIN_AREA] < 40 < 5_000 < sizes.drop(THIN_AREA).min()
    assert set(sales["trait_type"]) == {"flat", "house"}
    assert sales.duplicated().sum() >= 150
    assert (sales["price"] <= 100).sum() > 100
    deeds = sales[sales["price"] > 100].groupby(["date", "price"])["asset"].nunique()
    assert (deeds == 5).sum() > 15


def test_the_samples_long_holds_follow_its_true_index(sample):
    sales = pd.read_csv(sample.path, parse_dates=["date"]).query("price > 100")
    month = np.searchsorted(MONTHS, sales["date"].to_numpy().astype("datetime64[M]"))
    truth = true_index()
    level = truth.to_numpy()[month, truth.columns.get_indexer(sales["area"])]
    homes = sales.assign(deflated=np.log(sales["price"] / level)).groupby("asset")
    excess, days = homes["deflated"].diff(), homes["date"].diff().dt.days
    # The market itself rose by 0.2 or so in logs over such a hold.
    assert abs(excess[days > 3 * 365].median()) < 0.015
    assert (excess[days < 330] > 0.25).sum() > 350
