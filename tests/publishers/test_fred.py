"""FRED's two kinds of source. Expected values are those that the tests put in the files."""

import json
import logging

import numpy as np
import pytest

from premia.core.errors import FetchError, InputError, UsageError
from premia.core.settings import settings_from
from premia.sources.fetch import Fetcher
from premia.sources.publishers.fred import Fred, FredApi
from support.nights import Time, night
from support.publisher import API_KEY, Publisher, body, html, status, truncated

BILLS = "observation_date,TB3MS\n2024-01-01,5.22\n2024-02-01,\n2024-03-01,0.00\n"


@pytest.fixture
def fred(tmp_path):
    def load(text, series="TB3MS", previous=None, **keys):
        (tmp_path / f"{series}.csv").write_text(text, encoding="utf-8", newline="")
        return night(Fred(series=series, **keys), mirror=tmp_path, previous=previous)

    return load


@pytest.mark.parametrize(
    "text",
    [
        BILLS,
        "DATE,TB3MS\r\n2024-01-01,5.22\r\n2024-02-01,.\r\n2024-03-01,0.00",
        "\ufeffobservation_date;TB3MS\n2024-03-01;0\n2024-02-01;#N/A\n2024-01-01;5,22\n",
        "Bills\n\nDate,tb3ms,OTHER\nJan 2024,5.22%,1\nFeb 2024,,2\nMar 2024,0%,3\n",
    ],
    ids=["current", "older", "spreadsheet", "titled"],
)
def test_a_bill_rate_becomes_decimal_with_its_hole_kept(fred, text):
    got = fred(text)
    bills = got["TB3MS"]
    assert (bills.measure, bills.role, bills.frequency) == ("annual_rate", "risk_free", "monthly")
    np.testing.assert_allclose(bills.values, [0.0522, np.nan, 0])
    assert got.errors == {}
    assert "2024-02" in got.warnings["periods_complete"]


def test_an_unknown_series_stays_as_published_until_its_measure_is_given(fred):
    text = BILLS.replace("TB3MS", "XYZ")
    unknown = fred(text, "XYZ")["XYZ"]
    assert (unknown.measure, unknown.values[0]) == ("other", 5.22)
    with pytest.raises(InputError, match="measure"):
        unknown.as_returns()
    assert fred(text, "XYZ", measure="return")["XYZ"].values[0] == pytest.approx(0.0522)
    assert fred(text, "XYZ", measure="return", units="decimal")["XYZ"].values[0] == 5.22


@pytest.mark.parametrize(
    ("frequency", "dates"),
    [
        ("daily", "2024-01-04 2024-01-05 2024-01-08"),
        ("weekly", "2024-01-04 2024-01-11 2024-01-18"),
        ("quarterly", "2024-01-01 2024-04-01 2024-07-01"),
        ("annual", "2022-01-01 2023-01-01 2024-01-01"),
    ],
)
def test_the_frequency_is_read_from_the_dates(fred, frequency, dates):
    text = "DATE,X\n" + "".join(f"{date},1\n" for date in dates.split())
    assert fred(text, "X")["X"].frequency == frequency


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (BILLS.replace("TB3MS", "TB6MS"), "wrong series: its header says TB6MS"),
        (BILLS.replace("TB3MS", "TB6MS").replace(",", ";"), "wrong series"),
        ("<!DOCTYPE html><html></html>", "HTML page"),
        ("", "empty"),
        ("observation_date,TB3MS\n", "empty"),
        (BILLS + "2024-0", "line 5: the file is truncated"),
        (BILLS + "2024-04-01,oops\n", "line 5.*oops"),
        (BILLS + "2024-13-01,1.00\n", "line 5.*2024-13-01"),
        ("DATE,TB3MS\n2024-01-01,1\n2024-07-01,1\n2025-01-01,1\n", "182 days apart"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(fred, text, cause):
    with pytest.raises(InputError, match=cause):
        fred(text)


@pytest.mark.parametrize("lost", [2, 3, 4, 5, 6, 7])
def test_a_last_number_that_was_cut_is_never_read(fred, sample_mirror, lost):
    with pytest.raises(InputError, match="truncated"):
        fred((sample_mirror / "TB3MS.csv").read_text()[:-lost])


def test_decades_of_rates_in_decimals_fail_unless_declared(fred):
    text = "DATE,TB3MS\n" + "".join(f"{year}-01-01,0.05\n" for year in range(1990, 2020))
    assert "holds decimals" in fred(text).errors["rates_in_percent"]
    assert fred(text, units="decimal").errors == {}


def test_a_level_that_loses_a_digit_fails(fred):
    text = "DATE,CPIAUCNS\n2024-01-01,308.4\n2024-02-01,31.03\n"
    assert "2024-02" in fred(text, "CPIAUCNS").errors["moves_possible"]


@pytest.mark.parametrize("keys", [{}, {"series": "A,B"}, {"series": "X", "api_key": "k"}])
def test_settings_name_one_series_and_hold_no_key(keys):
    with pytest.raises(UsageError):
        settings_from(FredApi, keys, "[sources.x]")


@pytest.mark.parametrize(
    ("series", "licensed", "credit"),
    [("sp500", True, "S&P"), ("SEXRNSA", True, "S&P"), ("CPIAUCNS", False, "Labor Statistics")],
)
def test_terms_name_the_owner(series, licensed, credit):
    terms = Fred(series=series).terms()
    assert terms[0] is licensed
    assert credit in terms[1]


def window(first, last, scale=1, revised=()):
    days = np.busday_offset("2024-01-01", np.arange(first, last))
    rows = (
        f"{day},{scale * (1000 + at) + (at in revised)}\n" for at, day in enumerate(days, first)
    )
    return "DATE,SP500\n" + "".join(rows)


def test_a_rolling_series_keeps_what_rolls_off_and_takes_revisions(fred):
    got = None
    for text in (window(0, 20), window(5, 25), window(10, 30, revised=[12])):
        got = fred(text, "SP500", previous=got)
        assert got.errors == {}
    assert got["SP500"].values.tolist() == [1000 + at + (at == 12) for at in range(30)]
    assert Fred(series="SP500").accumulates()
    assert not Fred(series="TB3MS").accumulates()


def test_keeping_history_does_not_hide_a_file_that_lost_its_end(fred):
    first = fred(window(0, 20), "SP500")
    assert "history_kept" in fred(window(5, 15), "SP500", previous=first).errors
    assert "history_kept" in fred(window(5, 25), "SP500", first, keep_history=False).errors


def test_a_rebased_rolling_series_is_not_joined(fred):
    with pytest.raises(InputError, match="cannot be joined"):
        fred(window(5, 25, scale=2), "SP500", previous=fred(window(0, 20), "SP500"))


@pytest.fixture
def api(publisher, tmp_path, monkeypatch):
    monkeypatch.setenv("FRED_API_KEY", API_KEY)

    def load(time=None, server=publisher, **keys):
        fetcher = (time or Time()).fetcher(
            tmp_path / "downloads", server.network(backoff_seconds=1)
        )
        return night(FredApi(**{"series": "TB3MS"} | keys), fetcher)

    return load


def test_pages_join_into_the_keyless_series_at_120_requests_a_minute(api, publisher):
    time = Time()
    paged = api(time, page_size=400)["TB3MS"]
    whole = night(Fred(series="TB3MS"), mirror=publisher.folder)["TB3MS"]
    np.testing.assert_array_equal(paged.values, whole.values)
    np.testing.assert_array_equal(paged.periods, whole.periods)
    assert [request.query["offset"] for request in publisher.requests] == ["0", "400", "800"]
    assert time.waits == [0.5, 0.5]


def test_the_rate_limit_is_waited_out(api, publisher):
    publisher.misbehave("TB3MS.json", status(429, 30), status(429))
    time = Time()
    assert api(time).errors == {}
    assert time.waits == [30, 20]


def test_a_vintage_gives_the_values_of_its_day(api, tmp_path):
    (tmp_path / "TB3MS.csv").write_text(BILLS)
    (tmp_path / "TB3MS_2024-02-29.csv").write_text("DATE,TB3MS\n2024-01-01,5.00\n")
    with Publisher(tmp_path) as server:
        got = api(server=server, vintage="2024-02")
    assert server.requests[0].query["realtime_start"] == "2024-02-29"
    assert (got["TB3MS"].values.tolist(), got.dataset.facts) == ([0.05], {"vintage": "2024-02-29"})


def test_the_key_is_in_no_file_origin_or_log(api, publisher, tmp_path, caplog):
    caplog.set_level(logging.DEBUG)
    [file] = FredApi(series="TB3MS").fetch(Time().fetcher(tmp_path, publisher.network()))
    assert "series_id=TB3MS" in file.origin
    assert API_KEY not in repr(file) + file.path.read_text() + caplog.text


def test_a_bad_key_and_an_unknown_series_are_told_apart(api, monkeypatch):
    with pytest.raises(FetchError, match="series does not exist"):
        api(series="NOSUCH")
    monkeypatch.setenv("FRED_API_KEY", "mistyped")
    with pytest.raises(FetchError, match=r"api_key \*\*\* is not registered"):
        api()
    monkeypatch.delenv("FRED_API_KEY")
    with pytest.raises(FetchError, match="FRED_API_KEY"):
        api()


def page(count, offset, dates):
    rows = [{"date": date, "value": "1"} for date in dates]
    return body(json.dumps({"count": count, "offset": offset, "observations": rows}).encode())


@pytest.mark.parametrize(
    ("faults", "cause"),
    [
        ([html()], "HTML"),
        ([truncated()], "truncated"),
        ([page(0, 0, [])], "empty"),
        ([page(2, 0, ["2024-01-01"]), page(2, 1, [])], "1 of 2 observations"),
        ([page(2, 0, ["2024-01-01"]), page(3, 1, ["2024-02-01"])], "updated the series"),
        ([page(2, 0, ["2024-01-01"])], "does not follow on"),
        ([page(1, 0, ["January"])], "not a date"),
    ],
)
def test_bad_pages_end_the_paging_and_are_named(api, publisher, faults, cause):
    publisher.misbehave("TB3MS.json", *faults, forever=True)
    with pytest.raises(InputError, match=cause):
        api()
    assert len(publisher.requests) <= 2


def test_recorded_replies_of_the_real_api(real_data):
    got = night(FredApi(series="UNRATE"), Fetcher(real_data, mirror=real_data / "files"))["UNRATE"]
    assert (got.values.size, got.values[0], got.values[-1]) == (868, 3.4, 14.7)
    with pytest.raises(InputError, match="empty"):
        night(FredApi(path=real_data / "files/api_observations_empty.json"))
