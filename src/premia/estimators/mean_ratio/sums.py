"""The running sums and products that the statistics share. Time is the last axis."""

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from premia.estimators.arrays import FloatArray, IntArray


def dot(left: FloatArray, right: FloatArray) -> float:
    # BLAS splits a long sum among its threads, so the last bit would depend on the machine.
    return float(np.einsum("i,i->", left, right))


def running_total(values: FloatArray) -> FloatArray:
    """Element i is the sum of the first i values."""
    total = np.empty(len(values) + 1)
    total[0] = 0
    np.cumsum(values, out=total[1:])
    return total


def compounded(gross: FloatArray, horizons: IntArray) -> Iterator[FloatArray]:
    """For each horizon, every overlapping product of that many returns; valid until the next.

    Each is the last times one more return. Quotients of a price level would be as quick, but
    the level underflows in long volatile samples and cannot pass a total loss.
    """
    products, reached = gross.copy(), 1
    for horizon in horizons.tolist():
        for lag in range(reached, horizon):
            products = products[..., :-1]
            products *= gross[..., lag:]
        reached = horizon
        yield products


def overlap_covariance(
    longer: FloatArray, horizon: int, shorter_total: FloatArray, shorter_horizon: int
) -> float:
    """The sum of two multi-period returns' covariances at every lag at which they overlap.

    These are the Υ of eq. 12. `shorter_total` is the `running_total` of the second series.
    """
    count = len(longer)
    ends = shorter_total[horizon : horizon + count]
    starts = shorter_total[: max(count - shorter_horizon + 1, 0)]
    up_to_end = dot(longer[: len(ends)], ends) + longer[len(ends) :].sum() * shorter_total[-1]
    return float(up_to_end - dot(longer[count - len(starts) :], starts)) / count


def root_of_positive(variance: FloatArray) -> FloatArray:
    return np.sqrt(np.where(variance > 0, variance, np.nan))


def two_sided(z: FloatArray) -> FloatArray:
    return 2 * ndtr(-np.abs(z))
