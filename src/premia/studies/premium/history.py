"""The rows of `equity_premium`: one estimate for each window."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from premia.core.catalogue import DOUBTFUL, OK
from premia.estimators.arrays import FloatArray
from premia.estimators.premium import estimate_windows
from premia.estimators.premium.dividends import MONTHS
from premia.estimators.premium.levels import levels
from premia.estimators.premium.parameters import PARAMETER_NAMES
from premia.estimators.premium.windows import Windows
from premia.studies.base import Rows

from .market import Market
from .tables import ESTIMATES

DISTORTED = "distorted_data"


def history(market: Market, rolling_years: Sequence[int], min_months: int) -> Rows:
    """A window that ends in each month: from the first month, and of each rolling length."""
    n_months = len(market.months)
    stops = [np.arange(1, n_months + 1)]
    starts = [np.zeros(n_months, int)]
    for years in set(rolling_years):
        stops.append(np.arange(MONTHS * years, n_months + 1))
        starts.append(stops[-1] - MONTHS * years)
    rows = _rows(market, Windows(np.concatenate(starts), np.concatenate(stops)), min_months)
    rows.loc[n_months:, "scheme"] = "rolling"
    return {ESTIMATES.name: rows.sort_values(list(ESTIMATES.key), ignore_index=True)}


def newest(market: Market, min_months: int) -> pd.DataFrame:
    """The one row of the whole sample."""
    n_months = len(market.months)
    return _rows(market, Windows.within(n_months, 0, n_months), min_months)


def _rows(market: Market, windows: Windows, min_months: int) -> pd.DataFrame:
    numbers = _numbers(market, windows)
    no_yield = np.isnan(market.yields[:-1] + market.yields[1:])
    marks = np.stack([~market.complete, no_yield, market.doubted])
    holes, unpaid, doubted = windows.totals(marks.astype(float)) > 0
    failures = {
        "too_short": windows.n_obs < min_months,
        "missing_data": holes,
        "no_dividends": unpaid,
        "not_identified": ~np.isfinite(numbers["mle"] + numbers["mle_robust_se"]),
    }
    fine = np.where(doubted, DOUBTFUL, DISTORTED if market.caution else OK)
    status = np.select(list(failures.values()), list(failures), fine)
    described = {
        "market": market.name,
        "scheme": "expanding",
        "sample_start": market.months[windows.starts],
        "as_of": market.months[windows.stops - 1],
        "n_obs": windows.n_obs,
        "caution": market.caution,
        "status": status,
    }
    shown = {name: np.where(status == fine, values, np.nan) for name, values in numbers.items()}
    return pd.DataFrame(described | shown)[ESTIMATES.names]


def _numbers(market: Market, windows: Windows) -> dict[str, FloatArray]:
    found = estimate_windows(
        market.log_excess_returns, market.yields, starts=windows.starts, stops=windows.stops
    )
    simple = levels(
        market.returns, market.returns_ex_dividends, market.risk_free, market.yields, windows
    )
    numbers = {
        "sample_mean": found.ols.mu_r,
        "sample_mean_se": found.ols_se.mu_r,
        "sample_mean_model_se": found.sample_mean_model_se,
        "mle": found.mle.mu_r,
        "mle_se": found.mle_se.mu_r,
        "mle_robust_se": found.robust_se,
        "mle_annual_low": MONTHS * found.low,
        "mle_annual_high": MONTHS * found.high,
        "level_mle": simple.of(found.mle.mu_r),
        "level_mle_annual_low": MONTHS * simple.of(found.low),
        "level_mle_annual_high": MONTHS * simple.of(found.high),
        "level_sample_mean": simple.sample_mean,
        "level_sample_mean_se": simple.sample_mean_se,
        "fama_french": simple.dividend_growth,
        "fama_french_se": simple.dividend_growth_se,
        "correlated_shock": found.correlated_shock,
        "predictability": found.predictability,
        "log_dividend_yield": market.yields[windows.stops],
        "conditional": found.conditional,
        "conditional_se": found.conditional_se,
    }
    suffixes = {"": found.mle, "_se": found.mle_se, "_ols": found.ols, "_ols_se": found.ols_se}
    for suffix, parameters in suffixes.items():
        numbers |= {name + suffix: getattr(parameters, name) for name in PARAMETER_NAMES[1:]}
    annual = [name for name in ESTIMATES.names if name.endswith("_annual")]
    return numbers | {name: MONTHS * numbers[name.removesuffix("_annual")] for name in annual}
