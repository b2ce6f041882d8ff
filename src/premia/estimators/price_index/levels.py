"""What every index offers once its log levels and their covariance are known."""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from premia.core.errors import InputError
from premia.estimators.arrays import FloatArray, IntArray

MOST_PERIODS = 4_000
"""The equations are dense, so time grows with the cube of the number of periods."""


class Levels:
    """An index, one value a period, and the intervals that follow from its covariance."""

    method: str
    level: FloatArray
    log_se: FloatArray
    base: IntArray
    covariance: FloatArray | None

    def interval(self, confidence: float = 0.95) -> tuple[FloatArray, FloatArray]:
        """The lower and upper confidence limits of each level."""
        factor = margin(self.log_se, confidence)
        return self.level / factor, self.level * factor

    def changes(
        self, lag: int = 1, confidence: float = 0.95
    ) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Each level's change on `lag` periods before, as a decimal, and its confidence limits."""
        if lag < 1:
            raise InputError(f"lag is {lag}; it must be at least 1.")
        now = np.arange(self.level.size)
        found = change_between(self, np.maximum(now - lag, 0), now, confidence)
        change, low, high = np.where(now >= lag, found, np.nan)
        return change, low, high


def change_between(
    index: Levels, start: IntArray, end: IntArray, confidence: float
) -> tuple[FloatArray, FloatArray, FloatArray]:
    ratio = index.level[end] / index.level[start]
    factor = margin(np.sqrt(move_variance(index, start, end)), confidence)
    return ratio - 1, ratio / factor - 1, ratio * factor - 1


def move_variance(index: Levels, start: IntArray, end: IntArray) -> FloatArray:
    """The variance of the index's log change between periods; NaN where it is not known."""
    if (covariance := index.covariance) is None:
        return np.full(start.size, np.nan)
    variance = covariance[start, start] + covariance[end, end] - 2 * covariance[start, end]
    return np.where(variance >= 0, variance, np.nan)


def margin(log_se: FloatArray, confidence: float) -> FloatArray:
    """The factor by which a confidence limit lies from its estimate."""
    if not 0 < confidence < 1:
        raise InputError(f"confidence is {confidence}; it must lie between 0 and 1.")
    return np.exp(np.minimum(ndtri((1 + confidence) / 2) * log_se, 300))


def base_periods(base: int | Sequence[int] | IntArray, size: int) -> IntArray:
    periods = np.unique(base)
    if periods.dtype.kind not in "iu" or periods[0] < 0 or periods[-1] >= size:
        raise InputError(f"base must be among the periods 0 to {size - 1}.")
    return periods


def rebased(
    log_level: FloatArray, covariance: FloatArray, base: IntArray
) -> tuple[FloatArray, FloatArray, IntArray, FloatArray]:
    """Levels that average 100 in `base`, their log errors, the base that has levels, and the
    covariance of their logs."""
    known = np.isfinite(log_level)
    base = base[known[base]]
    if not base.size:
        nothing = np.full(log_level.size, np.nan)
        return nothing, nothing, base, np.full(covariance.shape, np.nan)
    raw = np.exp(log_level - log_level[base[0]])
    shares = raw[base] / raw[base].sum()
    with_base = covariance[:, base] @ shares
    covariance = covariance - with_base - with_base[:, None] + with_base[base] @ shares
    covariance[~known], covariance[:, ~known] = np.nan, np.nan
    log_se = np.sqrt(np.diag(covariance).clip(min=0))
    return 100 * (raw / raw[base].mean()), log_se, base, covariance
