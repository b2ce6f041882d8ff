"""Index levels as rows, nominal and real."""

import numpy as np
import pandas as pd
import pyarrow as pa

from premia.core.catalogue import DOUBTFUL, OK
from premia.estimators.arrays import FloatArray, IntArray
from premia.estimators.price_index.all_sales import ALL_SALES_METHODS

from .estimate import Estimate
from .periods import Calendar
from .settings import FEWEST_IN_BASE, IndexSettings

_MOST_SMOOTHED_PERIODS = 600
_LARGEST_SMOOTHED_ERROR = 0.15


def estimated_rows(
    index: Estimate, calendar: Calendar, settings: IndexSettings, doubt: str | None = None
) -> pd.DataFrame:
    low, high = index.interval(settings.confidence)
    if index.is_smoothed:
        is_empty, has_base = np.zeros(index.count.size, bool), True
        is_weak = index.log_se > _LARGEST_SMOOTHED_ERROR
    else:
        is_empty = index.count == 0
        has_base = index.count[index.base].sum() >= min(FEWEST_IN_BASE, settings.thin_below)
        is_weak = (index.count < settings.thin_below) | np.isnan(index.log_se)
    # A change of units moves every pair that spans it alike, so no pair is an outlier.
    is_broken = (np.abs(np.diff(np.log10(index.level[~is_weak]))) > 1).any()
    faults = {
        "no_sales" if index.method in ALL_SALES_METHODS else "no_pairs": is_empty,
        "not_linked": np.isnan(index.level),
        "tenfold_jump": is_broken,
        doubt or "": doubt is not None,
        "thin_base": not has_base and not is_weak.all(),
        "thin": is_weak,
    }
    status = np.select(list(faults.values()), list(faults), OK)
    nominal = {"level": index.level, "level_low": low, "level_high": high}
    rows = level_rows(nominal, index.base, calendar)
    return rows.assign(log_se=index.log_se, n_pairs=index.count, status=status)[index.shown]


def is_thin(n_pairs: IntArray, settings: IndexSettings, *, has_market: bool) -> bool:
    """Whether smoothing is worth its assumptions; sooner where there is a market to borrow from."""
    enough = settings.thin_below * (4 if has_market else 2)
    return 4 <= n_pairs.size <= _MOST_SMOOTHED_PERIODS and bool(np.median(n_pairs) < enough)


def may_be_thin(pairs: pa.Table, settings: IndexSettings) -> bool:
    """The same before outliers are known, and so with room to spare."""
    if not (settings.headline_may_move and len(pairs)):
        return False
    held = ~pairs["quick_resale"].to_numpy()
    ends = np.concatenate([pairs[end].to_numpy()[held] for end in ("bought", "sold")])
    n_pairs = np.bincount(ends - pairs["bought"].to_numpy().min())
    return is_thin(n_pairs * 2 // 3, settings, has_market=True)


def worse_of(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """For a figure that rests on two levels: the first's status, unless the other's is worse."""
    return np.where((one == OK) | ((one == "thin") & (other != OK)), other, one)


def failed_row(status: str, calendar: Calendar) -> pd.DataFrame:
    """The one row, in the last period, of an index that could not be made at all."""
    nothing = {"level": np.array([np.nan])}
    last = calendar.part(slice(-1, None))
    return level_rows(nothing, np.zeros(0, int), last).assign(status=status)


def level_rows(nominal: dict[str, FloatArray], base: IntArray, calendar: Calendar) -> pd.DataFrame:
    level, prices = nominal["level"], calendar.consumer_prices
    factor = np.full(level.size, np.nan)
    if prices is not None and base.size:
        factor = 100 / np.mean(level[base] / prices[base]) / prices
    is_rebased = np.zeros(level.size, bool)
    if (bases := calendar.price_bases) is not None:
        is_rebased = np.isfinite(factor) & (bases[:, None] != bases[base]).any(axis=1)
        factor[is_rebased] = np.nan
    missing = "no_deflator" if prices is None else "deflator_missing"
    return pd.DataFrame(
        {
            "period": calendar.periods,
            **nominal,
            **{f"real_{name}": values * factor for name, values in nominal.items()},
            "real_status": np.select(
                [np.isnan(level), is_rebased, np.isnan(factor)], ["no_level", DOUBTFUL, missing], OK
            ),
            "base_period": np.full(
                level.size, calendar.periods[base[0]] if base.size else "NaT", "datetime64[D]"
            ),
            "frequency": calendar.frequency,
        }
    )
