"""Index levels as rows, nominal and real."""

import numpy as np
import pandas as pd

from premia.core.catalogue import DOUBTFUL, OK
from premia.core.errors import InputError
from premia.core.series import Series
from premia.estimators.arrays import FloatArray, IntArray
from premia.estimators.price_index import RepeatSalesIndex

from .periods import Calendar
from .settings import IndexSettings


def estimated_rows(
    index: RepeatSalesIndex, calendar: Calendar, settings: IndexSettings
) -> pd.DataFrame:
    low, high = index.interval(settings.confidence)
    is_thin = (index.n_pairs < settings.thin_below) | np.isnan(index.log_se)
    # A change of units moves every pair that spans it alike, so no pair is an outlier.
    is_broken = (np.abs(np.diff(np.log10(index.level[~is_thin]))) > 1).any()
    status = np.select(
        [
            index.n_pairs == 0,
            np.isnan(index.level),
            is_broken,
            is_thin,
        ],
        ["no_pairs", "not_linked", "tenfold_jump", "thin"],
        OK,
    )
    nominal = {"level": index.level, "level_low": low, "level_high": high}
    return _rows(nominal, index.base, calendar).assign(
        log_se=index.log_se, n_pairs=index.n_pairs, status=status
    )


def failed_row(status: str, calendar: Calendar) -> pd.DataFrame:
    """The one row, in the last period, of an index that could not be made at all."""
    nothing = {"level": np.array([np.nan])}
    return _rows(nothing, np.zeros(0, int), calendar.part(slice(-1, None))).assign(status=status)


def published_rows(
    series: Series, deflator: Series | None, settings: IndexSettings
) -> pd.DataFrame:
    """A publisher's index, rebased like the estimated ones."""
    if series.measure != "price":
        raise InputError(
            f"{series.name} holds neither sales nor a price index. Name a source that does."
        )
    series = series.between(settings.start, settings.end).trimmed()
    calendar = Calendar.of(series.frequency, series.periods, deflator)
    values = np.where(series.values > 0, series.values, np.nan)
    base = calendar.within(*settings.base_days) if settings.base_days else np.arange(values.size)
    base = base[np.isfinite(values[base])][: None if settings.base else 1]
    if not base.size:
        raise InputError(
            f"{series.name} has no value for the base. Change the study's base, start or end."
        )
    doubts = np.searchsorted(series.doubted, series.periods, "right")
    is_doubted = (doubts != doubts[base[0]]) | (doubts != doubts[base[-1]])
    return _rows({"level": 100 * (values / values[base].mean())}, base, calendar).assign(
        sales=series.name,
        area="all",
        method="published",
        is_headline=True,
        published_level=series.values,
        status=np.select([np.isnan(values), is_doubted], ["missing", DOUBTFUL], OK),
        caution=series.caution,
    )


def _rows(nominal: dict[str, FloatArray], base: IntArray, calendar: Calendar) -> pd.DataFrame:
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
