"""Advice is pasted into a real shell, and must lead to the returns that the test wrote."""

import shutil
import tomllib

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from premia.sources.advice import spelled, split_at_commas
from support.advice import flags_in, followed, last_line
from support.series_files import (
    AT,
    BILL,
    CPI,
    MONTHS,
    PRICES,
    WEALTH,
    YIELDS,
    A,
    B,
    assert_compounds,
    squared_sharpe,
    written,
)

pytestmark = pytest.mark.skipif(not shutil.which("sh"), reason="needs a POSIX shell")

NAMES = (
    st.text(st.sampled_from("aé0 ,;'\"$`\\!*?()<>|&#~=-%"), min_size=1).map(str.strip).filter(bool)
)


@given(st.lists(NAMES, min_size=1, max_size=3))
def test_any_names_come_through_the_shell_and_through_toml_unchanged(names):
    advice = spelled("select", names)
    key, _, flag = advice.partition("] (--")
    assert tomllib.loads(key + "]") == {"select": names}
    [[word]] = flags_in(f"(--{flag}")
    assert split_at_commas(word.removeprefix("--select=")) == names


TWO_COUNTRIES = {
    "dates": MONTHS.append(MONTHS),
    "columns": {"land (ISO)": np.repeat(["AT", "BE"], len(A)), "pop": 9, "eq_tr": np.append(A, B)},
}
FILES = {
    "odd names": ({"columns": {"Bob's $1, (net)": A, 'the "level"': PRICES}}, A),
    "a panel": (TWO_COUNTRIES, A),
    "a yield beside a price": ({"columns": {"S&P 500": PRICES, "10 Yr": YIELDS}}, A[1:]),
    "negative at first": ({"columns": {"price": np.where(AT < 20, -PRICES, PRICES)}}, A[21:]),
    "negative at last": ({"columns": {"price": np.where(AT < 100, PRICES, -PRICES)}}, A[1:100]),
    "two codes": ({"columns": {"price": np.where(AT < 8, -(AT % 2) / 3, PRICES)}}, A[9:]),
    "prices called returns": ({"columns": {"Total Return": PRICES}}, A[1:]),
    "returns called prices": ({"columns": {"close": A}}, A),
    "gross": ({"columns": {"fund": 1 + A}}, A),
    "basis points": ({"columns": {"fund": 10_000 * A}}, A),
    "logs in percent": ({"columns": {"r": 100 * np.log1p(A)}, "above": "Log returns\n"}, A),
    "cumulative": ({"columns": {"fund": PRICES / 100 - 1}}, A[1:]),
    "cumulative percent": ({"columns": {"Cumulative return": PRICES - 100}}, A[1:]),
    "logs of prices": ({"columns": {"log price": np.log(PRICES)}}, A[1:]),
    "months missing": (
        {
            "columns": {"return": A},
            "dates": pd.date_range("2000", periods=240, freq="MS")[np.r_[0, 1:239:2]],
        },
        None,
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("case", FILES)
def test_the_first_advice_arrives_and_no_advice_leads_back(premia, tmp_path, case):
    layout, returns = FILES[case]
    file = written(tmp_path, **layout)
    first = last_line(premia(*WEALTH, file))
    for flag in flags_in(first)[1:]:
        ran = premia(*WEALTH, file, *flag)
        assert ran.status in (0, 1), ran.err
        assert last_line(ran) != first
    row = followed(premia, *WEALTH, file).json[0]
    if returns is None:
        assert (row["n_obs"], row["status"]) == (len(A), "gaps_skipped")
    else:
        assert_compounds(row, returns)


DEFLATORS = {
    "beside its change": {"columns": {"inflation": YIELDS, "CPI": CPI}},
    "one of several": {"columns": {"All items": CPI, "Food": CPI**2}},
    "unknown to FRED's list": {
        "columns": {"CP0000EZ19": CPI},
        "header": ["observation_date", "CP00"],
    },
    "a word for no value": {"columns": {"level": ["x", *CPI[1:]]}},
}


@pytest.mark.parametrize("case", DEFLATORS)
def test_advice_on_a_deflator_names_the_deflators_flags(premia, tmp_path, case):
    deflator = written(tmp_path, name="d.csv", **DEFLATORS[case])
    file = written(tmp_path, {"return": A})
    real = followed(premia, *WEALTH, file, "--deflator", deflator, "--start", "2005-03").json[1]
    assert_compounds(real, ((1 + A[1:]) * CPI[:-1] / CPI[1:] - 1)[1:])


BILLS = {
    "percent a month": {"columns": {"rf": 100 * BILL}},
    "percent a year": {"columns": {"rate": 1200 * BILL}},
    "one of several": {"columns": {"Stocks": PRICES, "TB3M": 1200 * BILL}},
    "unknown to FRED's list": {
        "columns": {"x": 1200 * BILL},
        "header": ["observation_date", "IR3"],
    },
    "in Goyal's layout": {"columns": {"CRSP_SPvw": A, "CRSP_SPvwx": A, "Rfree": [*BILL[:-1], "x"]}},
}


@pytest.mark.slow
@pytest.mark.parametrize("case", BILLS)
def test_advice_on_a_bill_names_the_bills_flags(premia, tmp_path, case):
    bill = written(tmp_path, name="bill.csv", **BILLS[case])
    words = (written(tmp_path, {"a": A, "b": B}), "--risk-free", bill, "--end", "2014-11")
    [row] = followed(premia, "estimate", "hj", *words).json
    assert row["unconstrained"] == pytest.approx(squared_sharpe((A - BILL)[:-1], (B - BILL)[:-1]))


def test_advice_on_frenchs_dates_is_a_key_that_his_kind_has(premia, tmp_path):
    days = [f"{day}/1/2020" for day in (2, 3, 6, 7, 8, 9, 10)]
    factors = {"Mkt-RF": 100 * A[:7], "RF": 0}
    file = written(tmp_path, factors, above="From the 202001 CRSP database.\n\n", dates=days)
    [row] = followed(premia, *WEALTH, file).json
    assert (row["sample_start"], row["as_of"], row["n_obs"]) == ("2020-01-02", "2020-01-10", 7)


def test_frenchs_table_with_a_column_added_is_sent_to_the_general_reader(premia, tmp_path):
    columns = {"Mkt-RF": 100 * A, "SMB": 100 * B, "RF": 100 * BILL, "note": "checked"}
    file = written(tmp_path, columns, dates=MONTHS.strftime("%Y%m"))
    [row] = followed(premia, "estimate", "hj", file).json
    assert row["unconstrained"] == pytest.approx(squared_sharpe(A, B))


@pytest.mark.parametrize(("values", "wrong", "right"), [(A, "price", A), (PRICES, "return", A[1:])])
def test_a_wrong_measure_is_answered_with_the_right_one(premia, tmp_path, values, wrong, right):
    file = written(tmp_path, {"fund": values})
    assert_compounds(*followed(premia, *WEALTH, file, "--measure", wrong).json, right)
