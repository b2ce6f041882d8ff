"""Rows in the publisher's layouts, written for these tests."""

import csv
import datetime as dt

import pytest

from premia.core.errors import InputError, UsageError
from premia.core.settings import settings_from
from premia.sources.publishers.land_registry import LandRegistry
from support.loading import staged
from support.publisher import Publisher

EXPORT_HEADER = (
    "unique_id,price_paid,deed_date,postcode,property_type,new_build,estate_type,saon,paon,street,"
    "locality,town,district,county,transaction_category,linked_data_uri"
)


def sale(number, day, price=100_000, **changes):
    return {
        "id": f"{{AB{number:06}-0000-4000-8000-000000000000}}",
        "price": price,
        "date": f"{day} 00:00",
        "postcode": "ZZ1 1AA",
        "type": "F",
        "new_build": "N",
        "tenure": "L",
        "paon": "MILL HOUSE, 12",
        "saon": f"FLAT {number}",
        "street": "HIGH STREET",
        "locality": "",
        "town": "ELMTON",
        "district": "ELM VALE",
        "county": "ELMSHIRE",
        "category": "A",
        "status": "A",
    } | changes


def exported(row):
    swapped = {"paon": row["saon"], "saon": row["paon"], "status": "http://data.example/sale"}
    return row | swapped | {"id": row["id"].strip("{}"), "date": row["date"][:10]}


@pytest.fixture
def write(tmp_path):
    def written(name, rows, header=None):
        with (tmp_path / name).open("w", newline="", encoding="utf-8") as file:
            file.write(f"{header}\r\n" if header else "")
            csv.writer(file, quoting=csv.QUOTE_ALL).writerows(row.values() for row in rows)
        return tmp_path / name

    return written


def prices(result):
    return dict(result.rows("SELECT sale_id[3:8]::INT, price FROM sales"))


SALES = [
    sale(1, "2024-11-05"),
    sale(2, "2025-01-20", 120_000, saon="flat\xa01", postcode="zz1\xa01aa"),
    sale(3, "2025-01-21", category="B", type="O"),
    sale(4, "2025-01-31", postcode="", type="D", tenure="F", new_build="Y"),
]


def test_a_property_is_its_address_and_no_sale_is_dropped(write):
    source = LandRegistry(path=write("pp.csv", SALES), traits=["tenure", "new_build"])
    query = (
        "SELECT asset, date, area, asset_type, excluded, trait_tenure, trait_new_build FROM sales"
    )
    first, second, third, fourth = staged(source).rows(query)
    assert first[1:] == (dt.date(2024, 11, 5), None, "flat", None, "leasehold", "no")
    assert first[0] == second[0] != third[0]
    assert third[3:5] == ("other", "category_b")
    assert fourth[3:] == ("detached", "no_address", "freehold", "yes")


@pytest.mark.parametrize("header", [EXPORT_HEADER, None], ids=["with header", "without"])
def test_a_search_export_gives_the_bulk_files_sales(write, header):
    bulk, export = write("pp.csv", SALES), write("ppd_data.csv", map(exported, SALES), header)
    one, other = (staged(LandRegistry(path=path)).rows("FROM sales") for path in (bulk, export))
    assert one == other


@pytest.mark.parametrize("together", [True, False], ids=["one file", "two files"])
def test_a_renamed_district_stays_one_area(write, together):
    old = [sale(1, "2001-05-01", district="OLD ELM"), sale(2, "2002-05-01", postcode="ZZ9 9ZZ")]
    new = [sale(3, "2015-05-01", district="ELM EAST")]
    files = [write("old.csv", old + new * together), write("new.csv", new)]
    source = LandRegistry(
        path=files[0], more_paths=files[1:] * (not together), columns={"area": "district"}
    )
    areas = staged(source).rows("SELECT area FROM sales ORDER BY date")
    assert areas == [("ELM EAST",), ("ELM VALE",), ("ELM EAST",)]


def test_overlapping_files_hold_each_sale_once(write):
    export = write("ppd_data.csv", map(exported, SALES[1:]), EXPORT_HEADER)
    result = staged(LandRegistry(path=write("pp.csv", SALES[:3]), more_paths=[export]))
    assert result.rows("SELECT count(*), count(DISTINCT sale_id) FROM sales") == [(4, 4)]


FEBRUARY = [
    sale(5, "2025-02-27", 150_000),
    sale(2, "2025-01-20", 125_000, status="C"),
    sale(3, "2025-01-21", status="D"),
]
MARCH = [sale(6, "2025-03-28", 160_000), sale(5, "2025-02-27", status="D")]
AFTER_MARCH = {1: 100_000, 2: 125_000, 4: 100_000, 6: 160_000}


@pytest.fixture
def night(write):
    def refresh(update, previous=None, history=SALES, **keys):
        files = {"path": write("pp.csv", history), "monthly_update": write("monthly.csv", update)}
        return staged(LandRegistry(**files, **keys), previous=previous)

    return refresh


def test_monthly_files_add_change_and_delete_in_turn(night):
    february = night(FEBRUARY)
    assert prices(february) == {1: 100_000, 2: 125_000, 4: 100_000, 5: 150_000}
    march = night(MARCH, february)
    assert prices(march) == AFTER_MARCH
    assert march.dataset.facts["vintage"] == "2025-03"
    assert march.dataset.facts["last_update_deleted"] == "1"
    again = night(MARCH, march, attribution="A new credit")
    assert prices(again) == AFTER_MARCH
    assert not february.warnings | march.warnings | again.warnings


def test_saved_monthly_files_give_the_same(write):
    saved = [write("february.csv", FEBRUARY), write("march.csv", MARCH)]
    assert (
        prices(staged(LandRegistry(path=write("pp.csv", SALES), more_paths=saved))) == AFTER_MARCH
    )


def test_a_missed_month_is_refused_until_the_history_is_reloaded(night):
    april, february = [sale(7, "2025-04-29", 170_000)], night(FEBRUARY)
    with pytest.raises(
        InputError, match=r"for 2025-04, but .* end in 2025-02.*complete file again"
    ):
        night(april, february)
    reloaded = night(april, february, history=[*SALES, MARCH[0]])
    assert set(prices(reloaded)) == {1, 2, 3, 4, 6, 7}


def test_a_change_to_a_sale_never_added_is_warned_of(night):
    result = night(
        [*FEBRUARY, sale(9, "2024-12-01", status="C"), sale(8, "1999-01-04", status="D")]
    )
    assert "deletes 1 sale(s) that were never added" in result.warnings["amended_sales_known"]


def test_an_old_update_cannot_undo_a_newer_one(night):
    result = night(FEBRUARY, night(MARCH, night(FEBRUARY)))
    assert prices(result) == AFTER_MARCH
    assert "not applied" in result.warnings["update_is_current"]


def test_a_new_area_key_starts_again_from_the_history(night):
    result = night(FEBRUARY, night(FEBRUARY), columns={"area": "county"})
    assert result.rows("SELECT area, count(*) FROM sales GROUP BY 1") == [("ELMSHIRE", 4)]


def test_a_monthly_file_alone_is_warned_of(write):
    result = staged(LandRegistry(path=write("monthly.csv", FEBRUARY)))
    assert set(prices(result)) == {2, 5}
    assert "holds_history" in result.warnings


def test_yearly_and_monthly_files_are_downloaded_from_beside_the_complete_one(write, tmp_path):
    write("pp-2024.csv", SALES[:1])
    write("pp-2025.csv", SALES[1:])
    write("pp-monthly-update-new-version.csv", FEBRUARY)
    (tmp_path / "downloads").mkdir()
    with Publisher(tmp_path) as publisher:
        url = publisher.url("pp-complete.csv")
        source = LandRegistry(url=url, years=[2025, 2024], monthly_update=True)
        assert set(prices(staged(source, tmp_path / "downloads"))) == {1, 2, 4, 5}
    assert source.accumulates()
    assert "Open Government Licence" in source.terms()[1]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([*SALES, sale(5, "2025-01-01", status="X")], 'the status "X" is not A or C or D'),
        ([*SALES, sale(5, "2025-01-01", category="Q")], 'the category "Q"'),
        ([*SALES, sale(5, "2025-01-01", price="")], "line 5: column 2 is blank"),
        ([dict(list(row.items())[:9]) for row in SALES], "neither the 16 columns"),
    ],
)
def test_an_altered_file_is_refused(write, rows, message):
    with pytest.raises(InputError, match=message):
        staged(LandRegistry(path=write("pp.csv", rows)))


@pytest.mark.parametrize(
    "keys",
    [{"columns": {"area": "street"}}, {"path": "pp.csv", "years": [2020]}, {"years": [1990]}],
)
def test_impossible_keys_are_refused(keys):
    with pytest.raises(UsageError, match=r"area|years"):
        settings_from(LandRegistry, keys, "premia.toml")


def test_the_publishers_own_file_is_read_whole(real_data):
    path = real_data / "files" / "pp_complete_head_1995.csv"
    with path.open(newline="") as file:
        rows = list(csv.reader(file))
    query = "SELECT count(*), sum(price), count(excluded) FROM sales"
    expected = (len(rows), sum(int(row[1]) for row in rows), sum(not row[3] for row in rows))
    assert staged(LandRegistry(path=path)).rows(query) == [expected]
