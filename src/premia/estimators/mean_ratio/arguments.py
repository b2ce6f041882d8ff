"""Refusing the arguments from which no ratio can be formed."""

import numpy as np
from numpy.typing import ArrayLike

from premia.core.errors import InputError
from premia.estimators.arrays import FloatArray, IntArray
from premia.estimators.labels import require_in_sequence
from premia.estimators.returns import require_gross


def floats(values: ArrayLike, name: str, ndim: int = 1) -> FloatArray:
    try:
        array = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be an array of numbers.") from None
    if array.ndim != ndim or not array.size:
        shape = "a list of numbers" if ndim == 1 else "a row per period and a column per asset"
        raise InputError(f"{name} has shape {array.shape}. Give {shape}.")
    if not np.isfinite(array).all():
        raise InputError(f"{name} has missing or infinite values. Leave them out.")
    return array


def varies(gross: FloatArray) -> bool:
    """Whether the returns differ by more than rounding, as those of a fixed rate do not."""
    return bool(np.ptp(gross, axis=0).max() > 1e-12)


def checked_sample(
    gross_returns: ArrayLike, horizons: ArrayLike, ndim: int = 1
) -> tuple[FloatArray, IntArray]:
    gross = floats(gross_returns, "gross_returns", ndim)
    if gross.min() < 0 or not gross.any(axis=0).all():
        raise InputError(
            "gross_returns has a negative value, or only zeros. Give 1.02 for a gain of 2%."
        )
    steps = checked_horizons(horizons)
    if steps[-1] >= len(gross):
        raise InputError(
            f"A horizon of {steps[-1]:,} needs more than the {len(gross):,} returns given. "
            "Shorten it, or give a longer sample."
        )
    if not varies(gross):
        raise InputError("gross_returns never varies, so there is nothing to predict.")
    require_gross("gross_returns", gross)
    require_in_sequence("gross_returns", gross_returns)
    return gross, steps


def checked_horizons(horizons: ArrayLike) -> IntArray:
    steps = floats(np.atleast_1d(horizons), "horizons")
    if (steps % 1).any() or steps[0] < 2 or steps[-1] > 2**53 or (np.diff(steps) <= 0).any():
        raise InputError("horizons must be whole numbers of 2 or more, in increasing order.")
    return steps.astype(np.int64)


def check_confidence(confidence: float) -> None:
    if not 0 < confidence < 1:
        raise InputError(f"confidence is {confidence}. Give a probability, such as 0.95.")
