"""Numbers and dates as people write them. Expected values are worked out by hand."""

import datetime as dt

import pytest

from premia.core.errors import InputError
from premia.sources.tabular import Date, Number, ReaderOptions
from premia.sources.tabular.dates import DateColumn
from support.tables import as_csv, read


def prices(folder, cells, separator=";", **options):
    rows = [("asset", "date", "price"), *(("a", "2020-01-31", cell) for cell in cells)]
    return read(folder, as_csv(rows, separator), **options).column(2)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "1,234", "12,34,567", "+.5", "1E-3"], [1234.5, 1234, 1234567, 0.5, 0.001]),
        (["1.234,5", "1.234", "-0,5", "1,5e2"], [1234.5, 1234, -0.5, 150]),
        (["0.123", "1.234"], [0.123, 1.234]),
        (["1\u202f234,5", "1\xa0000"], [1234.5, 1000]),
        (["1'234.5", "1’000"], [1234.5, 1000]),
        (["$1,234", "($5)", "-$6", "$-7", "8"], [1234, -5, -6, -7, 8]),
        (["1.234,50 €", "5 €"], [1234.5, 5]),
        (["CHF 5", "6 CHF"], [5, 6]),
        (["−1.5", "(2.5)", "3.5-", "１２"], [-1.5, -2.5, -3.5, 12]),
        (["1.1%", "-0.07 %", "(2%)", "0"], [0.011, -0.0007, -0.02, 0]),
        (["1", "", "NA", "NaN", "#N/A", ".", " - ", "null"], [1, *[None] * 7]),
    ],
)
def test_numbers_are_read_as_meant(tmp_path, cells, values):
    assert prices(tmp_path, cells) == values


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1.234", "12.500"], r'ambiguous.*decimal = "point" \(--decimal point\)'),
        (["1,234", "950"], r'ambiguous.*decimal = "comma" \(--decimal comma\)'),
        (["1.5", "2.5", "3,5"], 'line 4: price "3,5" is not a number'),
        (["1,5", "2,5", "3.5"], r'line 4: price "3.5" .* \(decimal comma\)'),
        (["1%", "2%", "0.03"], r'line 4: price "0.03" .* \(percent signs\)'),
        (["0.01", "0.02", "3%"], 'line 4: price "3%"'),
        (["$1", "$2", "€3"], r'line 4: price "€3" .* \(in \$\)'),
        (["1.5", "1,23.4"], 'line 3: price "1,23.4"'),
        (["1", "inf"], 'line 3: price "inf"'),
        (["1", "(-2)"], "line 3"),
        (["1", "#DIV/0!"], "line 3.*skip_bad_rows = true"),
        (["1", "1.2M"], "line 3"),
    ],
)
def test_doubtful_numbers_are_refused(tmp_path, cells, message):
    with pytest.raises(InputError, match=message):
        prices(tmp_path, cells)


def test_the_decimal_mark_is_settled_by_option_separator_or_neighbour(tmp_path):
    assert prices(tmp_path, ["1.234"], decimal="comma") == [1234]
    assert prices(tmp_path, ["1.234"], decimal="point") == [1.234]
    assert prices(tmp_path, ["289,000"], ",") == [289_000]

    def both(table):
        return {"a": Number(1), "b": Number(2)}

    assert read(tmp_path, "date;a;b\n2020-01-31;1.234;0,5\n", both).rows == [(1234, 0.5)]


def test_codes_for_missing_numbers_match_in_any_spelling(tmp_path):
    cells = ["1", "b", "-99.000000", "-99.5", "Unknown"]
    assert prices(tmp_path, cells, missing=["B", -99, "unknown"]) == [1, None, None, -99.5, None]


def meanings(texts, **options):
    column = DateColumn(dict.fromkeys(texts, 1), "data.csv, date", ReaderOptions(**options))
    return [str(column.dates.get(text)) for text in texts]


@pytest.mark.parametrize(
    "text",
    [
        *("2020-01-31", "2020/1/31", "2020.01.31", "20200131", "20200131.0", "2020年1月31日"),
        *("31/01/2020", "1/31/2020", "31.1.2020", "1/31/20", "43861", "43861.75"),
        *(
            "31JAN2020",
            "31-Jan-20",
            "31. Januar 2020",
            "Jan 31, 2020",
            "Friday, January 31st, 2020",
        ),
        *("2020-01-31 23:30:00-05:00", "2020-01-31T00:00:00Z", "1/31/2020 4:00 PM"),
        "31JAN2020:00:00:00",
        *("20200131T000000", "20200131T235959Z", "20200131 1600", "202001311600", "20200131160000"),
        *("1580428800", "1580428800.5", "1580481000000", "1580428800000000000"),
        *("31 de enero de 2020", "31 stycznia 2020 r.", "2020. jan. 31.", "31 января 2020 г."),
    ],
)
def test_a_day_is_read_as_written(text):
    assert meanings([text]) == ["2020-01-31"]


@pytest.mark.parametrize(
    "text",
    ["2020-10", "202010", "202,010", "2020M10", "2020:10", "10/2020", "Oct-20", "October 2020",
     "2020.1", "2020.10", "2020Q4", "Q4 2020"],
)  # fmt: skip
def test_a_month_or_quarter_is_read_as_its_first_day(text):
    assert meanings([text]) == ["2020-10-01"]


@pytest.mark.parametrize(
    "names",
    [
        "jan feb mar apr maj jun jul aug sep okt nov dec",
        "Jan Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez",
        "janv. févr. mars avr. mai juin juil. aout sept. oct. nov. déc.",
        "gen feb mar apr mag giu lug ago set ott nov dic",
        "jan feb mrt apr mei jun jul aug sep okt nov dec",
        "sty lut mar kwi maj cze lip sie wrz paź lis gru",
        "tammi helmi maalis huhti touko kesä heinä elo syys loka marras joulu",
        "leden únor březen duben květen červen červenec srpen září říjen listopad prosinec",
        "Oca Şub Mar Nis May Haz Tem Ağu Eyl Eki Kas Ara",
    ],
)
def test_months_are_named_in_the_languages_of_europe(names):
    days = [f"15 {name} 2020" for name in names.split()]
    assert meanings(days) == [f"2020-{month:02}-15" for month in range(1, 13)]


def test_a_name_cut_so_short_that_it_fits_two_months_is_no_date():
    assert meanings(["15 juin 2020", "15 jui 2020"]) == ["2020-06-15", "None"]


def unix(days, zone=0, hour=0, per_second=1):
    place = dt.timezone(dt.timedelta(hours=zone))
    times = (dt.datetime.combine(day, dt.time(hour), place) for day in days)
    return [str(int(one.timestamp()) * per_second) for one in times]


@pytest.mark.parametrize("per_second", [1, 1000, 10**9])
def test_unix_times_reach_back_past_1970(per_second):
    days = [dt.date(year, month, 1) for year in range(1960, 2030) for month in (1, 7)]
    assert meanings(unix(days, per_second=per_second)) == list(map(str, days))


def test_a_zero_or_another_unit_among_unix_times_is_no_date():
    texts = ["1580428800000", "1580515200000", "1580601600000", "1580688000", "0"]
    assert meanings(texts)[2:] == ["2020-02-02", "None", "None"]


@pytest.mark.parametrize(("zone", "hour"), [(9, 0), (1, 0), (-5, 0), (-5, 16)])
def test_trading_days_in_unix_time_stay_on_their_weekdays(zone, hour):
    days = [dt.date(2020, 1, day) for day in range(1, 32) if dt.date(2020, 1, day).weekday() < 5]
    assert meanings(unix(days, zone, hour)) == list(map(str, days))


def test_months_that_begin_east_of_greenwich_need_their_offset():
    days = [dt.date(2020, month, 1) for month in range(1, 13)]
    with pytest.raises(InputError, match="--utc-offset 2"):
        meanings(unix(days, zone=2))
    assert meanings(unix(days, zone=2), utc_offset=2) == list(map(str, days))


def test_one_telling_date_settles_the_whole_column():
    assert meanings(["01/02/2020", "13/02/2020"])[0] == "2020-02-01"
    assert meanings(["01/02/2020", "02/13/2020"])[0] == "2020-01-02"


@pytest.mark.parametrize("layout", ["01/{month}/{year}", "{month}/01/{year}"])
@pytest.mark.parametrize("step", [1, 3])
def test_firsts_of_successive_months_settle_the_order(layout, step):
    days = [dt.date(year, month, 1) for year in (2019, 2020) for month in range(1, 13, step)]
    texts = [layout.format(month=day.month, year=day.year) for day in days]
    assert meanings(texts) == list(map(str, days))


def test_two_digit_years_stay_together():
    texts = [f"12/31/{year % 100:02}" for year in range(1926, 2025)]
    assert meanings(texts) == [f"{year}-12-31" for year in range(1926, 2025)]


@pytest.mark.parametrize(
    ("texts", "message", "option", "first"),
    [
        (["01/02/2020", "03/04/2020"], "--date-order dmy", {"date_order": "mdy"}, "2020-01-02"),
        (["24-01-31", "24-02-15"], "--date-order ymd", {"date_order": "ymd"}, "2024-01-31"),
        (["Jan-35", "Jan-36"], "--first-year 1935", {"first_year": 1935}, "1935-01-01"),
        (["21945"], "--date-origin 1960-01-01", {"date_origin": "1960-01-01"}, "2020-01-31"),
    ],
)
def test_an_ambiguous_column_is_refused_with_the_option_that_settles_it(
    texts, message, option, first
):
    with pytest.raises(InputError, match=message):
        meanings(texts)
    assert meanings(texts, **option)[0] == first


def test_dates_half_converted_by_a_foreign_spreadsheet_are_refused():
    with pytest.raises(InputError, match="swapped day and month"):
        meanings(["2020-11-01", "2020-12-01", "13/01/2020", "14/01/2020"])


@pytest.mark.parametrize("text", ["2020-02-30", "2020-03", "9999-12-31", "0", "2020-03-31 or so"])
def test_what_is_no_day_among_days_has_no_meaning(text):
    assert meanings(["2020-01-31", "2020-02-28", text])[-1] == "None"


def test_year_and_month_columns_make_a_date(tmp_path):
    def fields(table):
        return {"date": Date(0, month=1)}

    found = read(tmp_path, "year,month,x\n2019,12,1\n2020.0,Jan,2\n", fields)
    assert found.column(0) == [dt.date(2019, 12, 1), dt.date(2020, 1, 1)]
