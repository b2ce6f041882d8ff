"""Rows in the Assessor's layout, written for these tests."""

import datetime as dt
import zipfile

import pytest

from premia.sources.publishers.king_county import KingCounty
from support.loading import staged
from support.publisher import Publisher

EXTRACT = """"ExciseTaxNbr","Major","Minor","DocumentDate","SalePrice","SellerName","PrincipalUse",\
"SaleInstrument","SaleReason","PropertyClass"
2600001,"001800","0010","02/06/2013",289000,"PEÑA A, B   ",6,3,1,8
2600002.0,"1800","10.0","03/07/2016",401000,"C",6,2,1,8
2600003,"001800","0020","03/07/2016",0,"C",6,3,1,8
0,"001800","0030","03/07/2016",5000,"C",6,3,11,8
2600005,"001800","0040","03/07/2016",5000,"C",6,15,1,8
2600006,"001800","0050","03/07/2016",5000,"C",2,3,1,8
2600007,"001800","0060","03/07/2016",5000,"C",6,3,1,
2600008,"000000","0000","03/07/2016",5000,"C",6,3,1,8
2600009,"      ","    ","03/07/2016",5000,"C",6,3,1,8
"""


@pytest.fixture
def extract(tmp_path):
    path = tmp_path / "EXTR_RPSale.csv"
    path.write_text(EXTRACT, encoding="cp1252")
    return path


def test_a_parcel_is_the_same_with_or_without_its_zeros(extract):
    assert staged(KingCounty(path=extract)).rows("SELECT #1, #2, #3, sale_id FROM sales")[:4] == [
        ("0018000010", dt.date(2013, 2, 6), 289_000, "2600001"),
        ("0018000010", dt.date(2016, 3, 7), 401_000, "2600002"),
        ("0018000020", dt.date(2016, 3, 7), 0, "2600003"),
        ("0018000030", dt.date(2016, 3, 7), 5000, None),
    ]


def test_every_sale_is_kept_with_the_code_that_excludes_it(extract):
    rows = staged(KingCounty(path=extract)).rows("SELECT excluded, asset FROM sales")
    codes = ["sale_reason", "sale_instrument", "principal_use", "property_class"]
    assert [reason for reason, _ in rows] == [None] * 3 + codes + ["no_parcel"] * 2
    assert rows[-1][1] != rows[-2][1]


def test_the_accepted_codes_can_be_changed(extract):
    source = KingCounty(path=extract, principal_uses=[2, 6], sale_reasons=[], property_classes=[])
    reasons = staged(source).rows("SELECT DISTINCT excluded FROM sales ORDER BY 1")
    assert reasons == [("no_parcel",), ("sale_instrument",), (None,)]


def test_a_filter_that_cannot_be_applied_is_warned_of(extract):
    extract.write_text(EXTRACT.replace("SaleReason", "Other"))
    assert "SaleReason" in staged(KingCounty(path=extract)).warnings["has_sale_reason"]


def test_the_zip_is_downloaded_or_its_member_found_in_a_mirror(extract, tmp_path_factory):
    served, folder = tmp_path_factory.mktemp("served"), tmp_path_factory.mktemp("downloads")
    with zipfile.ZipFile(served / "Real Property Sales.zip", "w") as packed:
        packed.write(extract, extract.name)
    with Publisher(served) as publisher:
        source = KingCounty(url=publisher.url("Real%20Property%20Sales.zip"))
        downloaded = staged(source, folder).rows("FROM sales")
    assert len(downloaded) == 9
    assert staged(source, mirror=extract.parent).rows("FROM sales") == downloaded
