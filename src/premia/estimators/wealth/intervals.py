"""Confidence limits for what the forecasts estimate. These are not in the paper.

For any level of wealth w, (ln w - Hμ̂) / (Hσ̂/√T) is noncentral t with T - 1 degrees of freedom
and noncentrality Φ⁻¹(P(W < w)) √(T/H). Solving its distribution function for the statistic
gives exact limits for a quantile, and solving for the noncentrality those for a probability.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri, nctdtr, nctdtrit, ndtr, ndtri

from premia.estimators.arrays import FloatArray

Limits = tuple[FloatArray, FloatArray]


def quantile_limits(
    score: FloatArray, horizon: FloatArray, n_obs: FloatArray, confidence: float
) -> Limits:
    """Limits of the log quantile at a normal `score`, less Hμ̂ and in units of σ̂."""
    centre = score * np.sqrt(n_obs / horizon)
    # The limits do not depend on the data, so samples of one length share the slow inversion.
    pairs, where = np.unique((n_obs - 1 + 1j * centre).ravel(), return_inverse=True)
    tail = (1 - confidence) / 2
    low, high = (
        _statistic(pairs.imag, pairs.real, level)[where].reshape(centre.shape)
        for level in (tail, 1 - tail)
    )
    return low * horizon / np.sqrt(n_obs), high * horizon / np.sqrt(n_obs)


def probability_limits(
    score: FloatArray, horizon: FloatArray, n_obs: FloatArray, confidence: float
) -> Limits:
    """Limits of the probability whose plug-in estimate is Φ(score)."""
    scale = np.sqrt(n_obs / horizon)
    tail = (1 - confidence) / 2
    return (
        ndtr(_noncentrality(score * scale, n_obs - 1, 1 - tail, 40 * scale) / scale),
        ndtr(_noncentrality(score * scale, n_obs - 1, tail, 40 * scale) / scale),
    )


def mean_limits(
    volatility: FloatArray, horizon: FloatArray, n_obs: FloatArray, confidence: float
) -> Limits:
    """Limits of the log of expected wealth, less its plug-in estimate.

    The distances to the separate limits of μ and σ²/2 add in squares (the method of variance
    estimates recovery), which keeps the skew of the second.
    """
    tail, half_variance = (1 - confidence) / 2, volatility**2 / 2
    drift = ndtri(tail) * volatility / np.sqrt(n_obs)
    below, above = (
        horizon * np.hypot(drift, half_variance * ((n_obs - 1) / chdtri(n_obs - 1, level) - 1))
        for level in (tail, 1 - tail)
    )
    return -below, above


def _statistic(centre: FloatArray, freedom: FloatArray, level: float) -> FloatArray:
    """A quantile of the noncentral t. SciPy's search fails now and then in large samples."""

    def miss(at: FloatArray, which: NDArray[np.intp]) -> FloatArray:
        return ndtri(nctdtr(freedom[which], centre[which], at)) - ndtri(level)

    t = nctdtrit(freedom, centre, level)
    failed = np.flatnonzero(np.isnan(t))
    width = np.sqrt(1 + centre[failed] ** 2 / (2 * freedom[failed]))
    t[failed] = _secant(miss, failed, centre[failed] + ndtri(level) * width, 1 / width)
    return t


def _noncentrality(
    statistic: FloatArray, freedom: FloatArray, level: float, farthest: FloatArray
) -> FloatArray:
    """Where the distribution function at `statistic` equals `level`.

    SciPy's `nctdtrinc` is right to only four decimals. Beyond `farthest` the answer is a
    probability of 0 or 1 to all digits, and the first approximation is kept.
    """
    t, df = statistic.ravel(), freedom.ravel()
    width = np.sqrt(1 + t * t / (2 * df))
    ratio = np.sqrt(chdtri(df, np.where(t > 0, level, 1 - level)) / df)
    with np.errstate(invalid="ignore"):
        distance = np.copysign(np.hypot(ndtri(level), t * (ratio - 1)), level - 0.5)
        guess = np.where(np.isinf(t), t, t - distance)

    def miss(at: FloatArray, which: NDArray[np.intp]) -> FloatArray:
        return ndtri(nctdtr(df[which], at, t[which])) - ndtri(level)

    near = np.flatnonzero(np.abs(guess) < farthest.ravel())
    guess[near] = _secant(miss, near, guess[near], -1 / width[near])
    return guess.reshape(statistic.shape)


def _secant(
    miss: Callable[[FloatArray, NDArray[np.intp]], FloatArray],
    which: NDArray[np.intp],
    at: FloatArray,
    slope: FloatArray,
) -> FloatArray:
    """Roots of nearly linear functions; NaN for one that does not settle."""
    roots, left = np.full(at.shape, np.nan), np.arange(at.size)
    error = miss(at, which)
    with np.errstate(all="ignore"):
        for _ in range(30):
            step = -error / slope
            at, settled = at + step, np.abs(error) < 1e-9
            roots[left[settled]] = at[settled]
            going = ~settled & np.isfinite(at)
            left, at, step, before = left[going], at[going], step[going], error[going]
            if not left.size:
                break
            error = miss(at, which[left])
            slope = (error - before) / step
    return roots
