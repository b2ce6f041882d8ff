"""A headline index's changes, its seasonally adjusted level, and its gap to a benchmark."""

import numpy as np
import pandas as pd

from premia.core.catalogue import DOUBTFUL, OK
from premia.core.series import PERIODS_PER_YEAR, Series, months_later
from premia.estimators.arrays import BoolArray, FloatArray, IntArray
from premia.estimators.price_index.levels import change_between, margin, rebased

from .estimate import Estimate
from .levels import worse_of
from .periods import Calendar, Days, Period, longer_of, period_start
from .settings import IndexSettings

_FEWEST_SEASONAL_YEARS = 3


def change_rows(
    estimate: Estimate, status: np.ndarray, calendar: Calendar, settings: IndexSettings
) -> pd.DataFrame:
    """`status` is that of each period's level, as it is for the functions below."""
    now = np.arange(calendar.periods.size)
    rows = pd.DataFrame({"period": calendar.periods, "level": estimate.level})
    for name, then in (
        ("change", _period_before(calendar)),
        ("annual_change", _year_before(calendar)),
    ):
        found = change_between(estimate, then.clip(min=0), now, settings.confidence)
        for suffix, values in zip(("", "_low", "_high"), found, strict=True):
            rows[name + suffix] = np.where(then >= 0, values, np.nan)
        status_then = np.where(rows[name].isna(), "no_earlier_level", status[then])
        rows["status" if name == "change" else "annual_status"] = worse_of(status, status_then)
    if settings.seasonal and calendar.frequency in ("monthly", "quarterly"):
        rows["adjusted_level"] = _seasonally_adjusted(estimate, calendar)
        rows["adjusted_change"] = rows["adjusted_level"].pct_change()
    return rows[estimate.shown].assign(method=estimate.method, frequency=calendar.frequency)


def _period_before(calendar: Calendar) -> IntArray:
    if calendar.frequency not in ("monthly", "quarterly", "annual"):
        return np.arange(calendar.periods.size) - 1
    return _position(
        calendar.periods, months_later(calendar.periods, -12 // calendar.periods_per_year)
    )


def _year_before(calendar: Calendar) -> IntArray:
    periods = calendar.periods
    if calendar.frequency in ("monthly", "quarterly", "annual"):
        return _position(periods, months_later(periods, -12))
    return np.searchsorted(periods, periods - np.timedelta64(364, "D"), "right") - 1


def _position(periods: Days, wanted: Days) -> IntArray:
    """Where each of `wanted` is among the periods, or -1."""
    at = np.searchsorted(periods, wanted).clip(max=periods.size - 1)
    return np.where(periods[at] == wanted, at, -1)


def _seasonally_adjusted(estimate: Estimate, calendar: Calendar) -> FloatArray:
    """STL (Cleveland and others, 1990) on the logs of the newest unbroken run of levels."""
    # Imported here because it takes a second or two.
    from statsmodels.tsa.seasonal import STL

    log_level, per_year = estimate.log_level, calendar.periods_per_year
    adjusted, known = np.full(log_level.size, np.nan), np.flatnonzero(np.isfinite(log_level))
    goes_on = np.isin(_period_before(calendar)[known], known)
    run = known[np.flatnonzero(~goes_on).max(initial=0) :]
    if run.size >= _FEWEST_SEASONAL_YEARS * per_year:
        # A pattern that changes only slowly takes less of an index's noise for a season.
        fit = STL(log_level[run], period=per_year, seasonal=13, seasonal_deg=0).fit()
        adjusted[run] = np.exp(log_level[run] - fit.seasonal)
    return adjusted


def benchmark_rows(
    estimate: Estimate,
    status: np.ndarray,
    benchmark: Series,
    calendar: Calendar,
    settings: IndexSettings,
) -> pd.DataFrame:
    """Both indexes, averaged to the longer of their periods and put on one base."""
    frequency = longer_of(calendar.frequency, benchmark.frequency)
    published = np.log(np.where(benchmark.values > 0, benchmark.values, np.nan))
    periods = np.unique(period_start(calendar.periods, frequency))
    own = _averaging(calendar.periods, calendar.frequency, estimate.log_level, periods, frequency)
    theirs = _averaging(benchmark.periods, benchmark.frequency, published, periods, frequency)
    names = {"benchmark": benchmark.name, "method": estimate.method, "frequency": frequency}
    shared = own.any(axis=1) & theirs.any(axis=1)
    if shared.sum() < 2:
        return pd.DataFrame({"period": periods[-1:], "status": "no_overlap"}).assign(**names)
    own, theirs = own[shared], theirs[shared]
    base = np.flatnonzero(own[:, estimate.base].any(axis=1))
    base = base if base.size else np.zeros(1, int)
    covariance = own @ np.nan_to_num(estimate.spread) @ own.T
    level, log_se, _, _ = rebased(own @ np.nan_to_num(estimate.log_level), covariance, base)
    other = rebased(theirs @ np.nan_to_num(published), covariance, base)[0]
    has_error = np.isfinite(estimate.log_se[own.any(axis=0)]).all()
    factor = margin(log_se, settings.confidence) if has_error else np.nan
    rows = {
        "period": periods[shared],
        "level": level,
        "benchmark_level": other,
        "gap": level / other - 1,
        "gap_low": level / other / factor - 1,
        "gap_high": level / other * factor - 1,
        "base_period": periods[shared][base[0]],
        "status": [next((one for one in status[row > 0] if one != OK), OK) for row in own],
    }
    ends = benchmark.periods[theirs.shape[1] - 1 - theirs[:, ::-1].astype(bool).argmax(axis=1)]
    is_doubted = across_doubt(benchmark, ends, base)
    rows["status"] = worse_of(np.array(rows["status"]), np.where(is_doubted, DOUBTFUL, OK))
    return pd.DataFrame(rows).assign(**names)


def across_doubt(series: Series, periods: Days, base: IntArray) -> BoolArray:
    """Whether a doubted move of a published index lies between each period and the base."""
    doubts = np.searchsorted(series.doubted, periods, "right")
    return (doubts != doubts[base[0]]) | (doubts != doubts[base[-1]])


def _averaging(
    periods: Days, frequency: Period, values: FloatArray, longer: Days, length: Period
) -> FloatArray:
    """A row of weights for each longer period: its mean, or zeros if a month or quarter lacks."""
    inside = (period_start(periods, length) == longer[:, None]) & np.isfinite(values)
    count, needed = inside.sum(axis=1, keepdims=True), 1
    if frequency in ("monthly", "quarterly") and length in ("quarterly", "annual"):
        needed = PERIODS_PER_YEAR[frequency] // PERIODS_PER_YEAR[length]
    return np.where(count >= needed, inside / np.maximum(count, 1), 0.0)
