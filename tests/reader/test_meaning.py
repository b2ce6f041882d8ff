"""What a column is taken to be. Expected figures come from NumPy on the numbers written."""

import numpy as np
import pytest

from support.series_files import (
    BILL,
    MONTHS,
    PRICES,
    WEALTH,
    YIELDS,
    A,
    B,
    C,
    assert_compounds,
    squared_sharpe,
    written,
)
from support.tables import as_xlsx, saved

FUND = (A + C / 3).round(4)
PRICED = {
    "q factors": ({"R_F": BILL, "R_MKT": A, "R_ROE": B, "R_EG": C}, "", (A, B, C)),
    "two of them": ({"R_F": BILL, "R_MKT": A, "R_ME": B}, "", (A, B)),
    "without their market": ({"rf": BILL, "ia": A, "roe": B}, "", (A, B)),
    "tidy names": ({"risk_free": BILL, "mkt_excess": A, "roe": B, "liq": C}, "", (A, B, C)),
    "a fund beside factors": (
        {"RF": BILL, "Mkt-RF": A, "SMB": B, "Magellan": FUND},
        "",
        (A, B, FUND - BILL),
    ),
    "other authors' factors": ({"rf": BILL, "SMB": A, "MGMT": B, "PERF": C}, "", (A, B, C)),
    "a name that only a factor has": ({"rf": BILL, "Oil": A, "TSMOM": B}, "", (A - BILL, B)),
    "names that others have too": ({"rf": BILL, "Fin": A, "Perf": B}, "", (A - BILL, B - BILL)),
    "abbreviations": ({"rf": BILL, "mkt_vw_exc": A, "retrf": B}, "", (A, B)),
    "a double sort": ({"rf": BILL, "1-1": A, "5-1": B}, "", (A - BILL, B - BILL)),
    "one factor by name": ({"rf": BILL, "Steel": A, "HML": B}, "", (A - BILL, B)),
    "a title": ({"rf": BILL, "a": A, "b": B}, "Returns over the one-month T-bill\n", (A, B)),
    "a heading against the title": (
        {"rf": BILL, "a": A, "b total return": B},
        "Self-financing portfolios\n",
        (A, B - BILL),
    ),
    "a title that denies it": (
        {"rf": BILL, "a": A, "b": B},
        "Total returns (not excess returns) of funds with assets in excess of $1bn\n",
        (A - BILL, B - BILL),
    ),
    "a style of hedge fund": (
        {"rf": BILL, "Long/Short Equity": A, "Macro": B},
        "",
        (A - BILL, B - BILL),
    ),
    "no bill, and none needed": ({"SMB": A, "HML": B}, "", (A, B)),
}


@pytest.mark.parametrize("case", PRICED)
def test_the_bill_is_subtracted_from_total_returns_alone(premia, tmp_path, case):
    columns, title, excess = PRICED[case]
    [row] = premia("estimate", "hj", written(tmp_path, columns, above=title), "--format=json").json
    assert (row["unconstrained"], row["status"]) == (pytest.approx(squared_sharpe(*excess)), "ok")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("columns", "title"),
    [
        ({"mkt_excess": A, "size": B}, ""),
        ({"R_MKT": A}, ""),
        ({"10-1": A}, ""),
        ({"Active return": A}, ""),
        ({"mkt": A, "me": B}, ""),
        ({"Market": A, "SMB": B, "HML": C}, ""),
        ({"Winners minus losers": A, "b": B}, ""),
        ({"a": A, "b": B}, "Total returns and excess returns\n"),
        ({"a": A, "b": B}, "Long-short anomaly portfolios\n"),
    ],
)
def test_thin_evidence_is_asked_about_only_where_it_matters(premia, tmp_path, columns, title):
    file = written(tmp_path, {"rf": BILL} | columns, above=title)
    for command in (("estimate", "hj"), WEALTH):
        ran = premia(*command, file)
        assert (ran.status, ran.out) == (1, "")
        assert "If excess, set " in ran.err.splitlines()[-1]
    assert premia("estimate", "mean-ratio", file, "--horizons", 2).status == 0
    for flags in (["--no-risk-free"], ["--already-excess", ",".join(columns)]):
        [row] = premia("estimate", "hj", file, *flags, "--format", "json").json
        assert row["unconstrained"] == pytest.approx(squared_sharpe(*columns.values()))


def test_a_column_is_judged_among_its_neighbours_though_they_are_not_selected(premia, tmp_path):
    file = written(tmp_path, {"R_F": BILL, "R_MKT": A, "R_ME": B, "R_IA": C})
    assert "do not compound" in premia(*WEALTH, file, "--select", "R_MKT").err


def test_a_footnote_or_a_sheets_name_can_say_that_returns_are_excess(premia, tmp_path):
    note = written(tmp_path, {"a": A}, below="\nAll returns are net of the risk-free rate.\n")
    rows = [("date", "a"), *zip(MONTHS.date, A, strict=True)]
    for file in (note, saved(tmp_path, as_xlsx(ExcessReturns=rows), "book.xlsx")):
        assert "do not compound" in premia(*WEALTH, file).err


def test_jkps_layout_says_that_returns_are_excess(premia, tmp_path):
    keys = {"location": "usa", "name": "be_me", "freq": "monthly", "weighting": "vw_cap"}
    assert "do not compound" in premia(*WEALTH, written(tmp_path, keys | {"ret": A})).err


def test_a_factor_named_in_every_row_is_asked_about(premia, tmp_path):
    assert "If excess, set" in premia(*WEALTH, written(tmp_path, {"name": "HML", "ret": A})).err


@pytest.mark.parametrize("heading", ["lret", "dlog_price", "stetige Rendite"])
def test_log_returns_are_known_by_their_other_names(premia, tmp_path, heading):
    assert "(--units log)" in premia(*WEALTH, written(tmp_path, {heading: np.log1p(A)})).err


def test_inflation_as_a_deflator_is_told_to_give_the_index(premia, tmp_path):
    rates = written(tmp_path, {"CPI YoY": YIELDS}, "cpi.csv")
    ran = premia(*WEALTH, written(tmp_path, {"return": A}), "--deflator", rates)
    assert "Give the index itself" in ran.err


def test_a_code_for_no_value_is_named_before_it_can_pass_for_a_loss(premia, tmp_path):
    file = written(tmp_path, {"return": np.r_[[-99] * 12, 100 * A[12:]]})
    assert "(--missing=-99)" in premia(*WEALTH, file).err
    assert_compounds(*premia(*WEALTH, file, "--missing=-99", "--format=json").json, A[12:])


RATES = {
    "a high policy rate": ({"Policy rate": 15 * YIELDS}, ""),
    "a central bank's code": ({"IUMABEDR": YIELDS}, ""),
    "a unit above it": ({"Wert": YIELDS}, "Einheit: Prozent\n"),
    "a title in each row": ({"TITLE": "Euribor - Historical close", "OBS_VALUE": YIELDS}, ""),
    "a name in each row": ({"Serie": "SE GVB 10Y", "value": YIELDS}, ""),
    "a maturity": ({"10 Yr": YIELDS}, ""),
    "a FRED code among others": ({"DGS2": YIELDS, "DGS10": YIELDS + 1}, ""),
    "in German": ({"Leitzins": YIELDS}, ""),
    "below zero": ({"EURIBOR 3M": YIELDS - np.median(YIELDS)}, ""),
    "in decimals": ({"Bond yield": YIELDS / 100}, ""),
    "a percent sign": ({"Bund (%)": YIELDS}, ""),
    "a spread": ({"OAS, bps": 100 * YIELDS}, ""),
    "a title over a price": ({"Price": YIELDS}, "10-Year Bond Yield Historical Data\n"),
    "a title over quotes": (dict.fromkeys(("Open", "High", "Low", "Close"), YIELDS), "Yields\n"),
    "last year's base": ({"CPI (previous year = 100)": 100 + YIELDS}, ""),
    "round steps": ({"value": np.repeat([5.25, 5, 4.5, 2, 0.5, 0.75], 20)}, ""),
}


@pytest.mark.parametrize("case", RATES)
def test_a_rate_is_not_compounded_as_a_price(premia, tmp_path, case):
    columns, title = RATES[case]
    ran = premia(*WEALTH, written(tmp_path, columns, above=title))
    assert (ran.status, ran.out) == (1, "")
    assert "--measure annual_rate" in ran.err


def test_a_downloads_name_can_say_that_its_prices_are_yields(premia, tmp_path):
    quotes = {"Price": PRICES / 50}
    assert "file's name" in premia(*WEALTH, written(tmp_path, quotes, "Bond Yield Data.csv")).err
    fund = written(tmp_path, quotes, "High Yield Bond.csv")
    assert_compounds(*premia(*WEALTH, fund, "--format=json").json, A[1:])


def test_the_users_word_outranks_the_heading(premia, tmp_path):
    file = written(tmp_path, {"yield": PRICES / 50})
    for flags in (("--measure", "price"), ("--columns", "price=yield")):
        assert_compounds(*premia(*WEALTH, file, *flags, "--format", "json").json, A[1:])


def test_prices_whose_names_only_sound_like_rates_or_quotes_need_no_options(premia, tmp_path):
    names = ("High Yield Index", "EUR/USD rate", "Floating Rate Fund NAV", "VOD LN", "Cummins")
    for columns in (names, ("AAPL Close", "LOW Close"), ("Gold price", "Low Volatility price")):
        file = written(tmp_path, dict.fromkeys(columns, PRICES / 20))
        rows = premia(*WEALTH, file, "--format", "json").json
        assert len(rows) == len(columns)
        assert_compounds(rows[0], A[1:])


@pytest.mark.parametrize(
    "columns",
    [
        {"Change": np.diff(PRICES, prepend=100)},
        {"fund": 100 + 100 * A},
        {"Trailing 12m return": np.convolve(A, np.ones(12))[: len(A)]},
        {"QTD": A.reshape(-1, 3).cumsum(axis=1).ravel()},
        {"Commodity Excess Return Index": PRICES},
    ],
    ids=["in points", "100 plus the return", "overlapping", "to date", "an excess index"],
)
def test_other_changes_are_taken_neither_for_returns_nor_for_levels(premia, tmp_path, columns):
    assert premia(*WEALTH, written(tmp_path, columns)).status == 1


def test_cash_among_assets_is_a_return_however_steady(premia, tmp_path):
    file = written(tmp_path, {"Stocks": A, "3-month T-bill rate": BILL})
    assert_compounds(premia(*WEALTH, file, "--format", "json").json[0], BILL)


@pytest.mark.parametrize("name", ["Price", "Level"])
def test_one_heading_does_not_speak_for_other_columns(premia, tmp_path, name):
    for columns in ({"Accruals": A, name: B}, {"Accruals": A, name: PRICES}):
        file = written(tmp_path, columns)
        assert_compounds(*premia(*WEALTH, file, "--select=Accruals", "--format=json").json, A)


def test_a_title_gives_the_units_that_a_calm_fund_does_not_show(premia, tmp_path):
    calm = abs(A) / 4
    file = written(tmp_path, {"return": 100 * calm}, above="Net returns, in percent\n")
    assert_compounds(*premia(*WEALTH, file, "--format", "json").json, calm)


def test_each_estimate_says_what_it_took_each_input_for_and_what_it_did(premia, tmp_path):
    assets = written(tmp_path, {"Steel (%)": 100 * A, "Oil excess (%)": 100 * B})
    bill = written(tmp_path, {"yield": 12 * BILL}, "bill.csv")
    cpi = written(tmp_path, {"cpi": np.linspace(100, 120, len(A))}, "cpi.csv")
    others = ("--risk-free", bill, "--risk-free-measure", "annual_rate", "--deflator", cpi)
    assert premia("estimate", "hj", assets, *others).err.splitlines()[-3:] == [
        'data.csv: took "Steel (%)" as monthly total returns in percent, and subtracted the '
        'risk-free return; took "Oil excess (%)" as monthly excess returns in percent, and priced '
        "them as excess returns, with nothing subtracted.",
        'bill.csv: took "yield" as monthly readings of a yearly rate in decimals, and earned '
        "the risk-free return from them.",
        'cpi.csv: took "cpi" as monthly prices, and deflated by them.',
    ]
    quotes = written(tmp_path, {"Close": 2 * PRICES, "Adj Close": PRICES})
    assert 'took "Adj Close" as monthly prices' in premia("estimate", "mean-ratio", quotes).err
    market = written(tmp_path, {"vwretd": A + 0.002, "vwretx": A, "rf": BILL})
    assert "subtracted the risk-free return" in premia("estimate", "premium", market).err
