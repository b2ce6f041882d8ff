"""Expected values are worked by hand, or come from the literal definition in `support.crsp`."""

import numpy as np
import pytest

from premia.core.errors import InputError
from premia.sources.publishers.crsp import CrspStocks, panel
from support import crsp
from support.loading import staged

HEADER = "permno,date,ret,retx,prc,shrout,dlret\n"
# A second security keeps every month in the file.
STEADY = "2,20200131,0,0,1,100,\n2,20200228,0,0,1,100,\n2,20200331,0,0,1,100,\n"


@pytest.fixture
def read(tmp_path):
    def load(content, delistings=None, **keys):
        text = content if isinstance(content, str) else content.to_csv(index=False)
        (tmp_path / "msf.csv").write_text(text)
        if delistings:
            keys["delistings"] = tmp_path / "msedelist.csv"
            keys["delistings"].write_text(delistings)
        return staged(CrspStocks(path=tmp_path / "msf.csv", **keys))

    return load


def returns_of(result, security="1", column="total_return"):
    query = f"SELECT {column} FROM securities WHERE security = '{security}' ORDER BY period"
    return [value for (value,) in result.rows(query)]


@pytest.mark.parametrize("frequency", ["monthly", "daily"])
@pytest.mark.parametrize("layout", ["legacy", "CIZ"])
def test_each_format_gives_the_markets_of_the_definition(read, layout, frequency):
    rows = crsp.history(daily=frequency == "daily")
    prefix = "dly" if frequency == "daily" else "mth"
    export = crsp.as_legacy(rows) if layout == "legacy" else crsp.as_ciz(rows, prefix)
    result = read(export)
    crsp.assert_markets(result.dataset, crsp.markets(rows))
    assert result.dataset.security_frequency == frequency
    assert result.dataset.facts["format"] == layout
    assert result.dataset.facts["repeated_rows_merged"] == str(len(export) - len(rows))
    assert not result.warnings
    found = np.array(result.rows("SELECT total_return, price, market_cap FROM securities"), float)
    truth = [crsp.with_delistings(rows, "ret"), rows["prc"], rows["prc"] * rows["shrout"]]
    np.testing.assert_allclose(found, np.transpose(truth), rtol=1e-14, atol=1e-15)


def test_tidyfinances_filter_keeps_only_active_listings_in_the_markets(read):
    rows = crsp.history()
    listings = crsp.listings(rows)
    export = crsp.as_ciz(rows).join(listings)
    crsp.assert_markets(read(export).dataset, crsp.markets(rows))
    strict = read(export, listed_only=True)
    crsp.assert_markets(strict.dataset, crsp.markets(crsp.as_tidyfinance_sees(rows)))
    assert "primaryexch" in strict.dataset.facts["market_universe"]
    assert len(strict.rows("FROM securities")) == len(rows)


def test_that_filter_refuses_a_file_that_cannot_tell(read):
    with pytest.raises(InputError, match="CIZ columns conditionaltype, tradingstatusflg"):
        read(crsp.as_ciz(crsp.history()).assign(primaryexch="N"), listed_only=True)


def test_row_order_and_batches_do_not_move_a_bit(read, monkeypatch):
    export = crsp.as_legacy(crsp.history(n_securities=60))
    whole = read(export)
    monkeypatch.setattr(panel, "ROWS_PER_BATCH", 400)
    shuffled = read(export.sample(frac=1, random_state=1))
    assert shuffled.values == whole.values
    assert shuffled.rows("FROM securities") == whole.rows("FROM securities ORDER BY 1, 2")


def test_a_new_month_leaves_the_old_ones_as_they_were(read):
    export = crsp.as_legacy(crsp.history())
    before, after = read(export[export["DATE"] < "20211201"]).values, read(export).values
    assert before == {name: values[:-1] for name, values in after.items()}


def test_funds_join_the_market_only_on_request(read):
    rows = crsp.history()
    result = read(crsp.as_legacy(rows), common_only=False)
    crsp.assert_markets(result.dataset, crsp.markets(rows, common_only=False))


def test_weights_are_last_months_caps(read):
    result = read(HEADER + "1,20200131,C,C,-3,100,\n1,20200228,1.0,0.9,5.7,100,\n" + STEADY)
    assert result.values["return"] == pytest.approx([0.75, 0])
    assert result.values["return_ex_dividends"] == pytest.approx([0.675, 0])
    assert result.values["equal_weighted"] == pytest.approx([0.5, 0])
    assert [one.role for one in result.dataset.series[:2]] == ["market", "market_ex_dividends"]
    assert [one.name for one in result.dataset.series if one.is_main] == ["return"]


@pytest.mark.parametrize(
    "february", ["", "1,20200228,-99,-99,0,100,\n"], ids=["absent", "unpriced"]
)
def test_a_cap_from_before_a_gap_is_no_weight(read, february):
    rows = f"1,20200131,0,0,9,100,\n{february}1,20200331,0.5,0.5,13.5,100,\n"
    assert read(HEADER + rows + STEADY).values["return"] == [0, 0]


def test_a_month_missing_from_the_whole_file_leaves_a_hole(read):
    months = ["20200131", "20200228", "20200430", "20200529"]
    result = read(HEADER + "".join(f"1,{month},0.25,0.25,9,100,\n" for month in months))
    np.testing.assert_equal(result.values["return"], [0.25, np.nan, 0.25])
    assert "periods_complete" in result.warnings


@pytest.mark.parametrize("code", ["-44", "-55", "-66.0", "-77", "-88", "-99", "B", "c", ".B", ""])
def test_a_missing_code_is_no_return_but_can_be_a_price(read, code):
    result = read(HEADER + f"1,20200131,0,0,1,1,\n1,20200228,{code},{code},-44,1,T\n" + STEADY)
    assert returns_of(result) == [0, None]
    assert returns_of(result, column="price") == [1, 44]


LAST_MONTH = "1,20200131,0,0,10,10,\n1,20200228,-0.6,-0.6,4,10,-0.6\n"
NO_DLRET = "permno,date,ret,retx,prc,shrout,other\n" + LAST_MONTH + STEADY


def test_a_delisting_is_compounded_once_though_its_row_repeats(read):
    result = read(HEADER + LAST_MONTH * 2 + "1,20200228,-0.6,-0.6,4,10,\n" + STEADY)
    assert returns_of(result) == pytest.approx([0, -0.84])
    assert result.values["return"] == pytest.approx([-0.42, 0])
    assert result.dataset.facts["delistings_compounded"] == "1"


def test_a_delisting_stands_alone_when_the_month_has_no_return(read):
    header = "permno,date,ret,retx,prc,shrout,shrcd,dlret,dlretx\n"
    result = read(header + "1,20200131,0,0,10,10,11,,\n1,20200228,,,,,,-0.3,-0.4\n")
    assert (result.values["return"], result.values["return_ex_dividends"]) == ([-0.3], [-0.4])


@pytest.mark.parametrize(
    ("header", "keys"),
    [
        ("permno,mthcaldt,mthret,mthretx,mthprc,shrout,dlret\n", {}),
        (HEADER, {"delistings_included": True}),
    ],
    ids=["CIZ", "said to be included"],
)
def test_a_delisting_already_in_the_return_is_not_added_again(read, header, keys):
    result = read(header + LAST_MONTH + STEADY, **keys)
    assert returns_of(result) == [0, -0.6]
    assert not result.warnings


@pytest.mark.parametrize(
    ("day", "expected"),
    [("2020-02-14", [0, -0.8]), ("2020-03-09", [0, -0.6, -0.5]), ("2020-04-01", [0, -0.6])],
    ids=["in the last month", "in the month after", "after the file ends"],
)
def test_delistings_can_come_from_their_own_file(read, day, expected):
    result = read(NO_DLRET, f"PERMNO,DLSTDT,DLRET\n1.0,{day},-0.5\n2,2020-03-31,A\n7,{day},-1\n")
    assert returns_of(result) == pytest.approx(expected)
    assert result.dataset.facts["delistings_outside_the_file"] == str(int(day > "2020-04"))


def test_a_delisting_on_a_closed_day_goes_to_the_next_trading_day(read):
    rows = "".join(f"2,2020010{day},0\n" for day in "2367") + "1,20200102,0\n1,20200103,0.1\n"
    result = read("permno,date,ret\n" + rows, "permno,dlstdt,dlret\n1,20200104,-0.5\n")
    assert returns_of(result) == [0, 0.1, -0.5]
    assert str(returns_of(result, column="period")[-1]) == "2020-01-06"


@pytest.mark.parametrize("header", [HEADER, "permno,mthcaldt,mthret,mthretx,mthprc,shrout,x\n"])
def test_a_second_supply_of_delistings_is_refused(read, header):
    with pytest.raises(InputError, match=r"msedelist\.csv would count twice"):
        read(header + LAST_MONTH, "permno,dlstdt,dlret\n1,20200214,-0.6\n")


def test_a_delisting_merged_onto_every_row_needs_its_date(read):
    rows = "1,20200131,0,-0.5,20200214\n1,20200228,-0.6,-0.5,20200214\n"
    assert returns_of(read("permno,date,ret,dlret,dlstdt\n" + rows)) == pytest.approx([0, -0.8])
    with pytest.raises(InputError, match="permno 1: it has 2 delisting returns"):
        read("permno,date,ret,dlret,other\n" + rows)


def test_a_legacy_file_without_delistings_is_warned_of(read):
    assert "overstated" in read(NO_DLRET).warnings["has_delistings"]


def test_without_sizes_there_is_no_value_weighted_market(read):
    result = read("permno,date,ret\n1,202001,0\n1,202002,0.5\n2,202001,0\n2,202002,0\n")
    assert result.values == {"equal_weighted": [0.25], "n_securities": [2]}
    assert "has_market_caps" in result.warnings


def test_a_file_of_funds_alone_says_why_it_has_no_market(read):
    result = read("permno,date,ret,prc,shrout,shrcd\n1,202001,0,5,9,73\n1,202002,0.5,5,9,73\n")
    assert "common_only = false" in result.warnings["has_market"]
    assert returns_of(result) == [0, 0.5]


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("1,20200131,0.1,0,1,1,\n1,20200131,0.2,0,1,1,\n", "permno 1, 2020-01: its rows .* differ"),
        ("1,20200131,-2.5,-2.5,1,1,\n", "permno 1, 2020-01-31: .* not percent"),
        ("1.5,20200131,0,0,1,1,\n", "1.5 is no permno"),
        ("1,20200131,1e300,0,1,1,\n", "impossible"),
        ("1,20200131,0,0,1,-5,\n", "shares cannot be negative"),
        ("1,20200131,0,0,1,1,-30\n", "delisting return is impossible"),
        ("1,20200131,oops,0,1,1,\n", 'line 5: ret "oops" is not a number'),
    ],
)
def test_bad_rows_are_refused_by_name(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(HEADER + STEADY + rows)


@pytest.mark.parametrize(
    "dates", [["20200331", "20200630", "20200930"], ["20200103", "20200110", "20200117"]]
)
def test_quarterly_and_weekly_files_are_refused(read, dates):
    with pytest.raises(InputError, match="neither a month nor a trading day"):
        read("permno,date,ret\n" + "".join(f"1,{date},0.1\n" for date in dates))


@pytest.mark.parametrize("spelling", ["%Y-%m-%d", "%m/%d/%Y", "%d%b%Y"])
def test_every_export_option_gives_the_same_markets(read, spelling):
    rows = crsp.history(n_securities=8)
    export = rows.assign(date=rows["date"].dt.strftime(spelling).str.upper())
    crsp.assert_markets(read(export.to_csv(index=False, sep="\t")).dataset, crsp.markets(rows))


def test_a_mistyped_share_class_does_not_leave_the_market_in_silence(read):
    export = crsp.as_ciz(crsp.history(n_securities=3, n_periods=12))
    export.loc[:1, "sharetype"] = ["NS.", "N/A"]
    assert '"NS." is not written like' in read(export).warnings["sharetype_is_coded"]
