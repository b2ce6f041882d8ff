"""Comparing two copies of a series where both have values."""

import numpy as np
from numpy.typing import NDArray

from premia.core.series import Series


def differences(
    first: Series, second: Series
) -> tuple[NDArray[np.datetime64], NDArray[np.float64]]:
    """The shared periods, and the gap in each: relative for levels, absolute for rates."""
    theirs = first.at(second.periods)
    shared = np.isfinite(theirs) & np.isfinite(second.values)
    one, other = theirs[shared], second.values[shared]
    gaps = np.abs(one - other)
    if second.measure in ("price", "other"):
        size = np.maximum(np.abs(one), np.abs(other))
        gaps = np.divide(gaps, size, out=np.zeros_like(gaps), where=size > 0)
    return second.periods[shared], gaps
