"""Goyal-Welch, Shiller, Yahoo and Stooq. Expected values are worked out by hand."""

import pytest
from numpy.testing import assert_allclose

from premia.core.errors import UsageError
from premia.core.settings import settings_from
from premia.sources.direct import loaded
from premia.sources.publishers.quotes import Stooq
from premia.sources.recognition import recognise
from support.tables import as_xlsx, saved


def series_of(folder, content, kind):
    source = recognise(saved(folder, content))
    assert source.kind == kind
    with loaded({"x": source}) as datasets:
        return {one.name: one for one in datasets["x"].series}


GOYAL_WELCH = {
    "CSV export": (
        "yyyymm,Index,D12,Rfree,CRSP_SPvw,CRSP_SPvwx\n"
        '192512,"1,012.46",0.6,0.003,NaN,\n192601,12.74,0.6,0.002,0.01,0.008\n'
        "192602,12.18,0.6,0.001,-0.03,-0.04\n"
    ),
    "newer workbook": as_xlsx(
        Annual=[("yyyy", "ret"), (1926, 0.1), (1927, 0.3), (1928, 0.4)],
        Monthly=[
            ("yyyymm", "price", "d12", "ret", "retx", "Rfree"),
            (192512, 12.46, 0.6, "NaN", "NaN", 0.003),
            (192601, 12.74, 0.6, 0.01, 0.008, 0.002),
            (192602, 12.18, 0.6, -0.03, -0.04, 0.001),
        ],
    ),
}


@pytest.mark.parametrize("edition", GOYAL_WELCH)
def test_goyal_welch_gives_a_market_and_a_bill(tmp_path, edition):
    found = series_of(tmp_path, GOYAL_WELCH[edition], "goyal_welch")
    assert {name: one.values.tolist() for name, one in found.items()} == {
        "return": [0.01, -0.03],
        "return_ex_dividends": [0.008, -0.04],
        "risk_free": [0.003, 0.002, 0.001],
    }


SHILLER = {
    "workbook": as_xlsx(
        Disclaimer=[["No advice is given."]],
        Data=[
            ["Stock Market Data"],
            ["", "Comp.", "Dividend", "Earnings", "Index", "Real", "Real"],
            ["Date", "P", "D", "E", "CPI", "Price", "Dividend"],
            [1871.09, 100, 6, 9, 12, 1, 1],
            [1871.1, 110, 12, 9, 12, 1, 1],
            [1871.11, 99, 6.6, 9, 12, 1, 1],
            [1871.12, 99, None, None, 12, 1, None],
            ["", "Dec price is Dec 1st close"],
        ],
    ),
    "CSV with zeros": (
        "Date,SP500,Dividend,Earnings,Consumer Price Index\n1871-09-01,100,6,9,12\n"
        "1871-10-01,110,12,9,12\n1871-11-01,99,6.6,9,12\n1871-12-01,99,0.0,0.0,0.0\n"
    ),
}


@pytest.mark.parametrize("edition", SHILLER)
def test_shillers_return_adds_a_twelfth_of_the_nominal_dividend(tmp_path, edition):
    found = series_of(tmp_path, SHILLER[edition], "shiller")
    assert list(map(str, found["return"].periods)) == ["1871-10-01", "1871-11-01"]
    assert_allclose(found["return"].values, [0.11, -0.095])
    assert_allclose(found["return_ex_dividends"].values, [0.1, -0.1, 0])
    assert "monthly averages" in found["return"].caution


def test_shillers_return_does_not_bridge_a_missing_month(tmp_path):
    text = SHILLER["CSV with zeros"] + "1872-02-01,120,6,9,12\n"
    assert series_of(tmp_path, text, "shiller")["return_ex_dividends"].values.size == 3


QUOTES = {
    "yahoo adjusted": (
        "Date,Open,High,Low,Close,Adj Close,Volume\n2020-03-06,1,1,1,20,10.5,5\n"
        "2020-03-09,1,1,1,22,11,5\n2020-03-10,null,null,null,null,null,null\n"
    ),
    "yahoo offsets": (
        "Date,Open,High,Low,Close,Volume\n2020-03-06 00:00:00-05:00,1,1,1,10.5,5\n"
        "2020-03-09 00:00:00-04:00,1,1,1,11,5\n"
    ),
    "yahoo three headers": (
        "Price,Close,High,Low,Open,Volume\nTicker,^GSPC,^GSPC,^GSPC,^GSPC,^GSPC\nDate,,,,,\n"
        "2020-03-06,10.5,1,1,1,5\n2020-03-09,11,1,1,1,5\n"
    ),
    "stooq English": "Date,Open,High,Low,Close\n2020-03-06,1,1,1,10.5\n2020-03-09,1,1,1,11\n",
    "stooq Polish": (
        "Data,Otwarcie,Najwyzszy,Najnizszy,Zamkniecie\n2020-03-06,1,1,1,10.5\n2020-03-09,1,1,1,11\n"
    ),
    "stooq bulk": (
        "<TICKER>,<PER>,<DATE>,<TIME>,<OPEN>,<HIGH>,<LOW>,<CLOSE>\n"
        "A.US,D,20200306,000000,1,1,1,10.5\nA.US,D,20200309,000000,1,1,1,11\n"
    ),
}


@pytest.mark.parametrize("layout", QUOTES)
def test_quotes_give_the_adjusted_close_on_the_local_day(tmp_path, layout):
    [found] = series_of(tmp_path, QUOTES[layout], layout.split()[0]).values()
    assert (found.measure, found.frequency, found.values.tolist()) == ("price", "daily", [10.5, 11])
    assert list(map(str, found.periods)) == ["2020-03-06", "2020-03-09"]


@pytest.mark.parametrize("order", [1, -1])
def test_yahoos_several_tickers_are_several_series(tmp_path, order):
    headers = ["Price,Close,Close,Open,Open,High,High,Low,Low\n", "Ticker,A,B,A,B,A,B,A,B\n"]
    rows = "Date,,,,,,,,\n2020-03-06,1,2,9,9,9,9,9,9\n2020-03-09,1.1,2.2,9,9,9,9,9,9\n"
    found = series_of(tmp_path, "".join(headers[::order]) + rows, "yahoo")
    assert {name: one.values.tolist() for name, one in found.items()} == {
        "A": [1, 1.1],
        "B": [2, 2.2],
    }


@pytest.mark.parametrize(
    ("keys", "message"),
    [({}, '"path" is missing'), ({"path": "a", "url": "https://example.org/a"}, "not both")],
)
def test_a_file_has_one_origin(keys, message):
    with pytest.raises(UsageError, match=message):
        settings_from(Stooq, keys, "premia.toml")
