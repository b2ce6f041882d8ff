"""The French parser, against tables whose numbers the tests wrote themselves."""

import io
import zipfile

import numpy as np
import pytest
import requests
from hypothesis import given, settings
from hypothesis import strategies as st

from premia.core.errors import InputError
from premia.sources.publishers.french.parser import parse_french
from premia.sources.publishers.french.series import french_series

STEPS = {"daily": ("D", 1), "weekly": ("D", 7), "monthly": ("M", 1), "annual": ("Y", 1)}
NAMES = ["SMALL LoBM", "ME1 BM2", "Hlth", "Lo 30", "<= 0", "Dec 2", "Mkt-RF", "1"]


def series_of(file):
    return [one for _, series in french_series(file) for one in series]


@st.composite
def tables(draw):
    frequency = draw(st.sampled_from(list(STEPS)))
    unit, step = STEPS[frequency]
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))
    cell = st.one_of(st.integers(-9000, 99_999), st.sampled_from([-9999, -99_900]))
    row = st.lists(cell, min_size=len(names), max_size=len(names))
    values = np.array(draw(st.lists(row, min_size=2, max_size=6))) / 100
    first = np.datetime64("1926-07-01", unit) + np.timedelta64(draw(st.integers(0, 90)), unit)
    return frequency, names, first + step * np.arange(len(values)), values


@st.composite
def files(draw):
    held = draw(st.lists(tables(), min_size=1, max_size=3))
    pad = draw(st.sampled_from(["", "  "]))
    lines = ["This file was created using the 202512 CRSP database.", "Café, naïve: -99.99.", ""]
    for _, names, periods, values in held:
        lines += draw(st.lists(st.sampled_from([" Value Weight Returns", "June of t"]), max_size=2))
        lines.append("".join(f",{name}{pad}" for name in names))
        for period, row in zip(periods, values, strict=True):
            lines.append(
                pad + str(period).replace("-", "") + "".join(f",{pad}{x:.2f}" for x in row)
            )
        lines += [""] * draw(st.integers(1, 2))
    lines += draw(st.sampled_from([[], ["Copyright 2025 Kenneth R. French", ""]]))
    return draw(st.sampled_from(["\r\n", "\n", "\r"])).join(lines), held


def known(values):
    return np.where(np.isin(values, [-99.99, -999]), np.nan, values)


@settings(max_examples=120)
@given(files())
def test_any_file_in_frenchs_layout_round_trips(file):
    text, held = file
    parsed = parse_french(text, "f")
    assert parsed.vintage == "202512"
    for table, (frequency, names, periods, values) in zip(parsed.tables, held, strict=True):
        assert (table.frequency, table.columns) == (frequency, tuple(names))
        np.testing.assert_array_equal(table.periods, periods)
        np.testing.assert_array_equal(table.values, known(values))
    names = [one.name for one in series_of(parsed)]
    assert len(set(names)) == len(names) == sum(len(table[1]) for table in held)


@settings(max_examples=120)
@given(files(), st.floats(0.2, 1))
def test_a_file_cut_anywhere_gives_only_true_numbers_or_an_error(file, share):
    text, held = file
    try:
        parsed = parse_french(text[: int(share * len(text))], "f")
    except InputError:
        return
    for table, (*_, values) in zip(parsed.tables, held, strict=False):
        np.testing.assert_array_equal(table.values, known(values)[: len(table.values)])


@settings(max_examples=120)
@given(files(), st.floats(0, 1), st.integers(0, 9), st.text('0159,;.-e" \n\t\x00٣x', max_size=5))
def test_damage_raises_nothing_but_premias_error_and_drops_no_sound_row(file, share, cut, noise):
    text, held = file
    at = int(share * len(text))
    try:
        parsed = parse_french(text[:at] + noise + text[at + cut :], "f")
    except InputError:
        return
    series_of(parsed)
    # The damage can touch two lines.
    rows = sum(len(table.values) for table in parsed.tables)
    is_told = any(table.fault for table in parsed.tables[1:])
    assert is_told or rows >= sum(len(values) for *_, values in held) - 2
    assert len(parsed.tables[0].periods) >= len(held[0][-1]) - 2


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("192608, 1.00", "line 3: 1 values under 2 headings"),
        ("192608, 1.00, 2.00, 3.00", "line 3: 3 values under 2 headings"),
        ("192608, 1.00, n/a", 'line 3: "n/a" is not a number'),
        ("192608, nan, 1.00", 'line 3: "nan" is not a number'),
        ("192608, , 1.00", 'line 3: "" is not a number'),
        ("192613, 1.00, 2.00", "line 3: 192613 is not a date"),
        ("1926, 1.00, 2.00", "line 3: 1926 is not a date"),
        ("19260, 1.00, 2.00", "line 3: .* is not a whole row"),
        ("1926-08, 1.00, 2.00", "line 3: .* is not a whole row"),
        (", 1.00, 2.00", "line 3: .* is not a whole row"),
        ("Aug-26, 1.00, 2.00", "line 3: .* is not a whole row"),
    ],
)
@pytest.mark.parametrize("after", ["", "192609, 1.00, 2.00\n"], ids=["last", "inner"])
def test_a_bad_row_is_named(row, cause, after):
    with pytest.raises(InputError, match=cause):
        parse_french(f",A,B\n192607, 1.00, 2.00\n{row}\n{after}", "f")


@pytest.mark.parametrize(
    "text",
    [
        "Title,,,\n,,,\n,A,B,\n192607,1.5,-2,\n192608,0,3.25,\n,,,\nCopyright,,,\n",
        "Title;;\n;A;B\n192607;1,5;-2\n192608;0;3,25\n",
        "\tA\tB\n192607\t1.5\t-2\n192608\t0\t3.25",
        '"","A","B"\n"192607","1.5","-2"\n"192608","0","3.25"\n',
        "Date,A,B\n192607,1.5,-2\n\n192608,0,3.25\n",
    ],
    ids=["padded", "semicolons", "tabs", "quoted", "named key"],
)
def test_a_file_saved_by_a_spreadsheet_reads_the_same(text):
    [table] = parse_french(text, "f").tables
    assert (table.columns, table.values.tolist()) == (("A", "B"), [[1.5, -2], [0, 3.25]])


def test_thousands_marks_that_could_be_decimal_marks_are_refused():
    with pytest.raises(InputError, match=r"1\.234"):
        parse_french(";A\n192607;2,5\n\nNumber of Firms\n;A\n192607;1.234\n", "f")


def test_deciles_keep_one_name_across_releases():
    assert parse_french(",Lo 10,2-Dec\n192607,1,2\n", "f").tables[0].columns == ("Lo 10", "Dec 2")


def test_breakpoints_have_no_header_and_are_not_returns():
    row = ",".join(str(number) for number in range(21))
    series = series_of(parse_french(f"Breakpoints.\n\n192512,{row}\n192601,{row}\n", "f"))
    assert [one.name for one in series[:2] + series[-1:]] == ["firms", "p5", "p100"]
    assert {one.measure for one in series} == {"other"}
    assert series[-1].values.tolist() == [20, 20]


def test_a_lone_factor_is_a_main_excess_return():
    text = (
        "Built from prior returns.\n\n,Mom  \n192701, 0.36\n\nAnnual Factors:\n\n,Mom\n1927, 24\n"
    )
    monthly, annual = series_of(parse_french(text, "f"))
    assert (monthly.name, monthly.measure, monthly.is_main) == ("Mom", "excess_return", True)
    assert (annual.name, annual.is_main, annual.values[0]) == ("annual:Mom", False, 0.24)


@pytest.mark.parametrize(
    "name",
    [
        "mirror/F-F_Research_Data_Factors",
        "mirror/25_Portfolios_5x5",
        "files/49_Industry_Portfolios",
    ],
)
def test_real_zips_agree_with_pandas_datareader(real_data, name):
    from pandas_datareader.famafrench import FamaFrenchReader

    content = (real_data / f"{name}_CSV.zip").read_bytes()

    class Replay(requests.Session):
        def get(self, *_, **__):
            reply = requests.Response()
            reply.status_code, reply.raw = 200, io.BytesIO(content)
            return reply

    theirs = FamaFrenchReader("any", start="1900-01-01", end="2100-01-01", session=Replay()).read()
    archive = zipfile.ZipFile(io.BytesIO(content))
    ours = parse_french(archive.read(archive.namelist()[0]).decode("cp1252"), name).tables
    assert len(ours) == len(theirs) - 1
    for number, table in enumerate(ours):
        frame = theirs[number]
        assert table.columns == tuple(frame.columns.str.strip())
        np.testing.assert_array_equal(table.periods, frame.index.to_timestamp())
        np.testing.assert_array_equal(table.values, known(frame.to_numpy(float)))
