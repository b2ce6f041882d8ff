"""Ten years of invented monthly returns, and writing them under any headings."""

import numpy as np
import pandas as pd
from pytest import approx

_RANDOM = np.random.default_rng(3)
MONTHS = pd.date_range("2005-01-31", periods=120, freq="ME")
AT = np.arange(len(MONTHS))
A, B, C = _RANDOM.normal(0.007, 0.045, (3, len(MONTHS))).round(4)
BILL = (0.002 + 0.001 * np.sin(AT / 15)).round(5)
PRICES = 100 * np.cumprod(1 + A)
YIELDS = (3 + np.cumsum(_RANDOM.normal(0, 0.1, len(MONTHS)))).round(2)
CPI = 200 * np.cumprod(1 + _RANDOM.normal(0.002, 0.002, len(MONTHS)))

WEALTH = ("estimate", "wealth", "--years", 1, "--mean")


def written(folder, columns, name="data.csv", above="", below="", dates=MONTHS, **layout):
    table = pd.DataFrame({"date": dates} | columns).to_csv(index=False, **layout)
    (folder / name).write_text(above + table + below, encoding="utf-8")
    return name


def assert_compounds(row, returns):
    """That a row of `estimate wealth --mean` was made from these returns, and may be quoted."""
    logs = np.log1p(returns)
    assert (row["n_obs"], row["status"]) == (len(logs), "ok")
    assert (row["mean_log_return"], row["volatility"]) == approx((logs.mean(), logs.std(ddof=1)))


def squared_sharpe(*excess_returns):
    means, covariance = np.mean(excess_returns, axis=1), np.cov(excess_returns, bias=True)
    return means @ np.linalg.solve(np.atleast_2d(covariance), means)
