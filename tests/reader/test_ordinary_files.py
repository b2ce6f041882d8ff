"""Layouts that people download. Each must give the returns that the test wrote into it."""

import datetime as dt
import io
import struct

import numpy as np
import pandas as pd
import pytest

from support.series_files import AT, BILL, MONTHS, PRICES, WEALTH, A, B, assert_compounds, written
from support.tables import as_csv, saved

FIRSTS = MONTHS - pd.offsets.MonthBegin()
MONDAYS = pd.date_range("2020-01-06", periods=len(A), freq="W-MON")
DAYS = pd.bdate_range("2020-01-01", periods=len(A))


@pytest.fixture
def wealth(premia):
    def run(file, *flags):
        run.ran = premia(*WEALTH, file, *flags, "--format", "json")
        [row] = run.ran.json
        return row

    return run


def test_an_exchanges_bars_need_no_header(wealth, tmp_path):
    times = 1_600_041_600_000 + 86_400_000 * AT
    file = saved(tmp_path, as_csv(zip(times, PRICES, strict=True)))
    assert_compounds(row := wealth(file), A[1:])
    assert (row["sample_start"], row["horizon"]) == ("2020-09-15", 365)


@pytest.mark.parametrize("dates", [FIRSTS, MONDAYS], ids=["monthly", "weekly"])
def test_rows_with_no_values_between_the_periods_are_passed_over(wealth, tmp_path, dates):
    events = dates[::2] + pd.Timedelta(days=2)
    prices = pd.Series(PRICES, dates).reindex(dates.union(events))
    assert_compounds(wealth(written(tmp_path, {"price": prices.values}, dates=prices.index)), A[1:])


def test_a_blank_period_is_still_a_gap(wealth, tmp_path):
    row = wealth(written(tmp_path, {"return": np.where(AT == 50, np.nan, A)}))
    assert (row["n_missing"], row["status"]) == (1, "gaps_skipped")


@pytest.mark.parametrize(
    ("dates", "days_later"),
    [(MONDAYS, 2), (MONDAYS + pd.Timedelta(days=4), 5), (FIRSTS, 16), (MONTHS, 16)],
)
def test_a_live_quote_is_no_period(wealth, tmp_path, dates, days_later):
    live = dates[-1] + pd.Timedelta(days=days_later)
    prices = {"price": np.append(PRICES, 99)[::-1]}
    assert_compounds(wealth(written(tmp_path, prices, dates=[live, *dates[::-1]])), A[1:])
    assert f"left out {live.date()}, which follows {dates[-1].date()}" in wealth.ran.err


@pytest.mark.parametrize(
    ("dates", "days_early"), [(MONDAYS + pd.Timedelta(days=4), 1), (MONTHS, 3)]
)
def test_a_period_that_a_holiday_shortens_is_whole(wealth, tmp_path, dates, days_early):
    dates = [*dates[:-1], dates[-1] - pd.Timedelta(days=days_early)]
    assert_compounds(wealth(written(tmp_path, {"price": PRICES}, dates=dates)), A[1:])


def french(dates, layout, separator=",", blank=""):
    rows = [
        (
            day.strftime(layout),
            f"{100 * gain:.2f}",
            "0.20",
            f"{100 * other:.2f}" if at % 2 else blank,
        )
        for at, (day, gain, other) in enumerate(zip(dates, A, B, strict=True))
    ]
    preamble = f"This file was created using the {dates[-1]:%Y%m} CRSP database.\n\n"
    return preamble + as_csv([("", "Mkt-RF", "RF", "SMB"), *rows], separator) + "\nCopyright\n"


@pytest.mark.parametrize(
    ("text", "periods_a_year"),
    [
        (french(DAYS, "%m/%d/%Y"), 252),
        (french(DAYS, "%d.%m.%Y", ";"), 252),
        (french(MONTHS, "%Y-%m", blank="NA"), 12),
        (french(MONTHS, "%Y%m%d"), 12),
        (french(FIRSTS, "%Y-%m-%d 00:00:00", "\t"), 12),
        (french(MONTHS, "%b-%y"), 12),
        (french(MONTHS, "%Y%m.0"), 12),
    ],
)
def test_frenchs_factors_survive_being_saved_again(wealth, tmp_path, text, periods_a_year):
    assert_compounds(row := wealth(saved(tmp_path, text)), A + 0.002)
    assert row["horizon"] == periods_a_year


def test_a_copy_of_frenchs_that_stops_after_a_separator_is_still_truncated(premia, tmp_path):
    text = french(MONTHS, "%Y%m", blank="1.00").partition("\n\nCopy")[0].rpartition(",")[0] + ","
    assert "truncated" in premia(*WEALTH, saved(tmp_path, text)).err


def test_frenchs_factors_in_decimals_are_a_plain_table(premia, tmp_path):
    file = written(tmp_path, {"mktrf": A, "smb": B, "rf": BILL}, dates=MONTHS.strftime("%Y%m%d"))
    rows = premia("inspect", file, "--format", "json").json
    assert [(one["measure"], one["median"]) for one in rows[:2]] == [
        ("excess_return", np.median(A)),
        ("excess_return", np.median(B)),
    ]


@pytest.mark.parametrize(
    "headings",
    [
        ("Schlusskurs", "Eröffnung", "Volumen"),
        ("Dernier", "Plus Haut", "Variation %"),
        ("Último", "Apertura", "% var."),
        ("Chiusura", "Massimo", "Minimo"),
        ("Slotkoers", "Hoog", "Laag"),
        ("Kurs", "Umsatz", "Veränderung"),
        ("PX_LAST", "PX_OPEN", "PX_VOLUME"),
    ],
)
def test_the_close_is_found_among_quotes_in_any_language(wealth, tmp_path, headings):
    close, *others = headings
    columns = dict.fromkeys(others, PRICES[::-1]) | {close: PRICES}
    assert_compounds(wealth(written(tmp_path, columns, sep=";", decimal=",")), A[1:])


def test_a_column_that_is_not_read_can_show_the_decimal_mark(premia, tmp_path):
    text = 'Data,Último,Var%\n2020-01-31,998,"0,10%"\n2020-02-28,1.002,"0,40%"\n'
    [row] = premia("inspect", saved(tmp_path, text), "--format", "json").json
    assert row["median"] == 1000


@pytest.mark.parametrize(
    ("year", "months"),
    [
        (
            "Year",
            "January February March April May June July August Sept October November December",
        ),
        ("Jahr", "Jan Feb Mär Apr Mai Jun Jul Aug Sep Okt Nov Dez"),
        ("", "M01 M02 M03 M04 M05 M06 M07 M08 M09 M10 M11 M12"),
    ],
)
def test_a_grid_of_years_and_months_is_one_series(wealth, tmp_path, year, months):
    cells = np.where((AT < 2) | (AT > 114), "", [f"{one:.2%}" for one in A]).reshape(-1, 12)
    rows = [(2005 + at, "9.99%", *row) for at, row in enumerate(cells)]
    file = saved(tmp_path, as_csv([(year, "YTD", *months.split()), *rows[::-1]]))
    assert_compounds(row := wealth(file), A[2:115])
    assert (row["sample_start"], row["as_of"]) == ("2005-03-01", "2014-07-01")


def test_a_grid_of_fiscal_years_is_not_read_as_the_calendars(premia, tmp_path):
    months = MONTHS[6:18].strftime("%b")
    rows = [(2005 + at, *row) for at, row in enumerate(A.reshape(-1, 12))]
    ran = premia(*WEALTH, saved(tmp_path, as_csv([("Year", *months), *rows])))
    assert (ran.status, ran.out) == (1, "")
    assert "begin with Jul" in ran.err


def test_a_grid_with_years_across_is_told_to_turn(premia, tmp_path):
    rows = zip(MONTHS[:12].strftime("%b"), *A.reshape(-1, 12), strict=True)
    file = saved(tmp_path, as_csv([("Month", *range(2005, 2015)), *rows]))
    assert "transpose it" in premia(*WEALTH, file).err


def test_statistics_below_the_table_are_left_out_aloud(wealth, tmp_path):
    below = "\nGeometric average,\n1885-2004,0.07\nStd. dev.,0.2\n"
    file = written(tmp_path, {"return": A}, dates=range(1885, 2005), below=below)
    assert_compounds(wealth(file), A)
    assert "left out 2 rows with no date" in wealth.ran.err


def irregular_xls(rows):
    """A workbook whose directory lists an empty stream, which calamine cannot open."""
    import xlwt

    book, data = xlwt.Workbook(), io.BytesIO()
    sheet, as_date = book.add_sheet("History"), xlwt.easyxf(num_format_str="MMM DD, YYYY")
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            sheet.write(at, column, cell, *[as_date][: isinstance(cell, dt.date)])
    sheet.row(len(rows) - 1).set_cell_error(2, "#N/A!")
    book.save(data)
    whole = bytearray(data.getvalue())
    directory = 512 * (1 + struct.unpack_from("<i", whole, 48)[0])
    name = "\x05SummaryInformation\0".encode("utf-16-le")
    struct.pack_into("<64sHB", whole, directory + 256, name, len(name), 2)
    struct.pack_into("<i", whole, directory + 128 + 68, 2)  # As the workbook's left sibling.
    return bytes(whole)


def test_an_xls_file_that_bends_the_format_is_read(wealth, tmp_path):
    rows = [("Index Level :", "Net"), ("Date", "WORLD"), *zip(MONTHS.date, PRICES, strict=True)]
    file = saved(tmp_path, irregular_xls(rows), "index.xls")
    assert_compounds(wealth(file), A[1:])
