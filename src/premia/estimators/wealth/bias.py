"""How far the plug-in estimates miss on average, given the true volatility."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from premia.estimators.arrays import FloatArray
from premia.estimators.labels import require_same_labels

from .arguments import fraction, positive, sample_size, together


def quantile_bias_ratio(
    volatility: ArrayLike, horizon: ArrayLike, probability: ArrayLike, *, n_obs: ArrayLike
) -> FloatArray:
    """The expected plug-in quantile over the true one; eq. 10 for the median, and Figure 1.

    It is exp(H²σ²/2T) E[exp(C√H (σ̂ - σ))], where Φ(C) is the probability.
    """
    require_same_labels(
        volatility=volatility, horizon=horizon, probability=probability, n_obs=n_obs
    )
    sigma, periods = positive("volatility", volatility), positive("horizon", horizon)
    score, size = ndtri(fraction("probability", probability)), sample_size(n_obs)
    together(sigma, periods, score, size)
    spread, freedom = score * np.sqrt(periods) * sigma, size - 1
    tilt = spread / (2 * freedom)
    mode = tilt + np.sqrt(1 + tilt * tilt)
    peak = spread * (mode - 1) + freedom * (np.log(mode) - (mode * mode - 1) / 2)
    tilted = sum(weight for _, weight in _ratios(freedom, mode, spread))
    plain = sum(weight for _, weight in _ratios(freedom))
    with np.errstate(over="ignore"):
        return np.exp((periods * sigma) ** 2 / (2 * size) + peak + np.log(tilted / plain))


def mean_bias_ratio(volatility: ArrayLike, horizon: ArrayLike, *, n_obs: ArrayLike) -> FloatArray:
    """The expected plug-in mean over the true one; eq. 6. Infinite once Hσ² reaches T - 1."""
    require_same_labels(volatility=volatility, horizon=horizon, n_obs=n_obs)
    sigma, periods, size = together(
        positive("volatility", volatility), positive("horizon", horizon), sample_size(n_obs)
    )
    variance = periods * sigma**2
    with np.errstate(divide="ignore", over="ignore"):
        from_variance = -(size - 1) / 2 * np.log1p(-np.minimum(variance / (size - 1), 1))
        return np.exp(variance * (periods / size - 1) / 2 + from_variance)


def probability_bias(probability: ArrayLike, horizon: ArrayLike, *, n_obs: ArrayLike) -> FloatArray:
    """The expected plug-in probability of ending below a level, less the true one; eq. 26."""
    require_same_labels(probability=probability, horizon=horizon, n_obs=n_obs)
    true, periods, size = together(
        fraction("probability", probability), positive("horizon", horizon), sample_size(n_obs)
    )
    score, total, mass = ndtri(true), np.zeros(true.shape), np.zeros(true.shape)
    for s, weight in _ratios(size - 1):
        total, mass = total + weight * ndtr(score / np.sqrt(s * s + periods / size)), mass + weight
    return total / mass - true


def _ratios(
    freedom: FloatArray, mode: FloatArray | float = 1.0, spread: FloatArray | float = 0.0
) -> Iterator[tuple[FloatArray, FloatArray]]:
    """Nodes for s = σ̂/σ weighted by its density times exp(spread·s), relative to their `mode`.

    This is the trapezoid rule in ln s, stretched to reach the long left tail of a tiny sample.
    """
    width = 1 / np.sqrt(freedom * (1 + mode * mode))
    for u in np.arange(-32, 21) / 12:
        shift = width * (3.6 * np.sinh(u))
        growth = np.expm1(shift)
        log_density = freedom * (shift - mode * mode * growth * (1 + growth / 2))
        yield mode * (1 + growth), width * np.cosh(u) * np.exp(log_density + spread * mode * growth)
