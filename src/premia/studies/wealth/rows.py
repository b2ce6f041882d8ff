"""One job: the rows of the three tables for some samples.

Arrays here have an axis for samples, one for horizons, and one for quantiles or ranges.
"""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from premia.core.catalogue import Table
from premia.estimators.arrays import BoolArray, FloatArray
from premia.estimators.wealth import (
    LogMoments,
    WealthEstimate,
    mean_bias_ratio,
    quantile_bias_ratio,
    wealth_mean,
    wealth_probability,
    wealth_quantile,
)
from premia.studies.base import Rows

from .samples import Sample, first_reason
from .tables import MEANS, PROBABILITIES, QUANTILES


def forecast(
    samples: Sequence[Sample],
    *,
    horizons: Sequence[int],
    periods_per_year: int,
    quantiles: Sequence[float],
    ranges: Sequence[tuple[float, float]],
    confidence: float,
) -> Rows:
    """`quantiles` must be in rising order."""
    described = pd.DataFrame(samples).astype({"sample_start": "datetime64[s]"})
    usable = described.loc[described["volatility"].notna()]
    mean, volatility, n_obs = (
        usable[name].to_numpy(float)[:, None, None]
        for name in ("mean_log_return", "volatility", "n_obs")
    )
    moments, horizon = LogMoments(mean, volatility, n_obs), np.array(horizons)[:, None]
    common = {
        "horizon": horizon,
        "horizon_years": horizon / periods_per_year,
        "confidence": np.array([[confidence]]),
    }

    probability = np.array(quantiles)
    fan = wealth_quantile(moments, horizon, probability, confidence=confidence)
    fan_figures = _figures(fan, "quantile") | {
        "approximate_unbiased": fan.approximate_unbiased,
        "bias_ratio": quantile_bias_ratio(volatility, horizon, probability, n_obs=n_obs),
    }
    falls = (fan.unbiased[..., 1:] < fan.unbiased[..., :-1]).any(axis=-1, keepdims=True)
    fan_reasons = _extremes(fan, fan_figures) | {"out_of_order": np.asarray(falls)}

    low, high = np.array(ranges, float).reshape(-1, 2).T
    chance = wealth_probability(moments, horizon, above=low, below=high, confidence=confidence)
    chance_reasons = {
        "horizon_exceeds_sample": horizon > n_obs,
        "horizon_equals_sample": horizon == n_obs,
    }

    expected = wealth_mean(moments, horizon, confidence=confidence)
    mean_figures = _figures(expected, "mean") | {
        "bias_ratio": mean_bias_ratio(volatility, horizon, n_obs=n_obs)
    }
    tables = (
        (QUANTILES, {"probability": probability}, fan_figures, fan_reasons),
        (
            PROBABILITIES,
            {"wealth_low": low, "wealth_high": high},
            _figures(chance, "probability"),
            chance_reasons,
        ),
        (MEANS, {}, mean_figures, _extremes(expected, mean_figures)),
    )
    return {
        table.name: _frame(table, described, common | labels, figures, reasons)
        for table, labels, figures, reasons in tables
    }


def _figures(estimate: WealthEstimate, name: str) -> dict[str, FloatArray]:
    return {
        "plug_in": estimate.plug_in,
        "unbiased": estimate.unbiased,
        f"{name}_low": estimate.low,
        f"{name}_high": estimate.high,
    }


def _extremes(estimate: WealthEstimate, figures: Mapping[str, FloatArray]) -> dict[str, BoolArray]:
    return {
        "imprecise": np.isnan(estimate.unbiased),
        "negative": estimate.unbiased < 0,
        "unstable": estimate.is_unstable,
        "out_of_range": np.logical_or.reduce([~np.isfinite(one) for one in figures.values()]),
    }


def _frame(
    table: Table,
    described: pd.DataFrame,
    labels: Mapping[str, np.ndarray],
    figures: Mapping[str, FloatArray],
    reasons: dict[str, BoolArray],
) -> pd.DataFrame:
    """A row for every sample and label. `figures` and `reasons` cover the usable samples only."""
    grid = np.broadcast_shapes(*(label.shape for label in labels.values()))
    shape, usable = (len(described), *grid), described["volatility"].notna().to_numpy()
    frame = described.take(np.arange(len(described)).repeat(np.prod(grid))).reset_index(drop=True)
    for name, label in labels.items():
        frame[name] = np.broadcast_to(label, shape).ravel()
    for name, values in figures.items():
        filled = np.full(shape, np.nan)
        filled[usable] = np.where(np.isfinite(values), values, np.nan)
        frame[name] = filled.ravel()
    status = np.broadcast_to(described["status"].to_numpy(object)[:, None, None], shape).copy()
    status[usable] = first_reason(reasons, status[usable])
    return frame.assign(status=status.ravel()).reindex(columns=table.names)
