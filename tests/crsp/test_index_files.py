"""Expected values are the files' own."""

import pytest

from premia.core.errors import InputError
from premia.sources.publishers.crsp import CrspIndex
from support.loading import staged

STACKED = """IndNo,MthCalDt,MthTotRet,MthPrcRet
1000201,2020-01-31,0.05,0.04
1000200,2020-02-28,-0.08,-0.09
1000200,2020-01-31,0.02,0.01
1000201,2020-02-28,-0.07,-0.075
1000502,2020-01-31,0.3,0.2
"""


@pytest.fixture
def read(tmp_path):
    def load(text, **keys):
        (tmp_path / "msi.csv").write_text(text)
        return staged(CrspIndex(path=tmp_path / "msi.csv", **keys))

    return load


def test_a_legacy_file_loses_its_blank_first_row_and_dates_months_by_their_first_day(read):
    result = read(
        "CALDT,VWRETD,VWRETX,EWRETD,T30RET\n19251231,,,,\n"
        "19260130,0.000561,-0.001395,0.023174,0.002951\n19260227,-0.033046,-0.036587,-99,0.002768\n"
    )
    assert result.values == {
        "return": [0.000561, -0.033046],
        "return_ex_dividends": [-0.001395, -0.036587],
        "risk_free": [0.002951, 0.002768],
        "equal_weighted": [0.023174],
    }
    market, *others = result.dataset.series
    assert market.periods.astype(str).tolist() == ["1926-01-01", "1926-02-01"]
    assert (market.frequency, market.role, market.is_main) == ("monthly", "market", True)
    assert [one.role for one in others] == ["market_ex_dividends", "risk_free", None]
    assert not any(one.is_main for one in others)


@pytest.mark.parametrize("header", ["date,vwretd", "dlycaldt,dlytotret"])
def test_a_daily_file_keeps_its_days(read, header):
    [market] = read(f"{header}\n30JAN2020,0.01\n31JAN2020,-0.02\n03FEB2020,0.03\n").dataset.series
    assert market.frequency == "daily"
    assert market.periods.astype(str).tolist() == ["2020-01-30", "2020-01-31", "2020-02-03"]


def test_stacked_indexes_are_told_apart(read):
    assert read(STACKED).values == {
        "return": [0.02, -0.08],
        "return_ex_dividends": [0.01, -0.09],
        "equal_weighted": [0.05, -0.07],
        "equal_weighted_ex_dividends": [0.04, -0.075],
    }
    assert read(STACKED, indno=1000502).values == {"return": [0.3], "return_ex_dividends": [0.2]}


def test_another_index_is_never_taken_for_the_market(read):
    with pytest.raises(InputError, match="holds index 1000201, but not 1000200"):
        read("indno,mthcaldt,mthtotret\n1000201,2020-01-31,0.05\n")


def test_repeated_rows_are_merged_only_if_they_agree(read):
    text = "date,vwretd\n20200131,0.02\n20200228,0.03\n20200131,"
    assert read(text + "0.02\n").values == {"return": [0.02, 0.03]}
    with pytest.raises(InputError, match="2020-01-31: this date has rows with different returns"):
        read(text + "0.04\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("date,ewretd\n20200131,0.02\n20200228,0.01\n", 'no column "vwretd"'),
        ("date,vwretd,ewretd\n20200131,,0.02\n20200228,,0.01\n", "blank in every row"),
        ("date,vwretd\n20200131,-2.5\n20200228,-8.1\n20200331,1.2\n", "percent"),
        ("date,vwretd\n20191231,0.2\n20201231,0.1\n", "neither a month nor a trading day"),
    ],
)
def test_what_is_no_market_is_refused(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_crsp_is_marked_as_licensed(tmp_path):
    is_licensed, credit = CrspIndex(path=tmp_path).terms()
    assert is_licensed
    assert "Center for Research in Security Prices" in credit


def test_an_index_saved_in_percent_is_read_once_told(read):
    text = "caldt,vwretd,vwretx\n20200131,2.5,2%\n20200228,-8,-9%\n20200331,-12.5,-13%\n"
    with pytest.raises(InputError, match='units = "percent"'):
        read(text)
    assert read(text, units="percent").values == {
        "return": [0.025, -0.08, -0.125],
        "return_ex_dividends": [0.02, -0.09, -0.13],
    }


@pytest.mark.parametrize("mark", ",. ")
def test_days_that_a_spreadsheet_took_for_amounts_are_still_days(read, mark):
    result = read("caldt;vwretd\n20_191_231;0.02\n20_200_131;0.01\n".replace("_", mark))
    assert result.dataset.series[0].periods.astype(str).tolist() == ["2019-12-01", "2020-01-01"]
