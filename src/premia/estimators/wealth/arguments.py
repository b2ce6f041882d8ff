"""Turning arguments into arrays, and refusing the impossible ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from premia.core.errors import InputError
from premia.estimators.arrays import BoolArray, FloatArray


def checked(
    name: str, given: ArrayLike, allowed: Callable[[FloatArray], BoolArray], rule: str
) -> FloatArray:
    try:
        values = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} is not numeric. It must be {rule}.") from None
    wrong = values[~allowed(values)]
    if wrong.size:
        raise InputError(f"{name} holds {wrong[0]:g}. It must be {rule}.")
    return values


def positive(name: str, given: ArrayLike) -> FloatArray:
    return checked(name, given, lambda x: np.isfinite(x) & (x > 0), "finite and above 0")


def fraction(name: str, given: ArrayLike) -> FloatArray:
    return checked(name, given, lambda x: (x > 0) & (x < 1), "between 0 and 1, such as 0.95")


def sample_size(given: ArrayLike) -> FloatArray:
    return checked(
        "n_obs",
        given,
        lambda x: np.isfinite(x) & (x >= 3) & (x == np.floor(x)),
        "a whole number of returns, at least 3",
    )


def together(*arrays: FloatArray) -> tuple[FloatArray, ...]:
    try:
        return tuple(np.broadcast_arrays(*arrays))
    except ValueError:
        shapes = ", ".join(str(array.shape) for array in arrays if array.ndim)
        raise InputError(
            f"The arguments' shapes {shapes} do not broadcast. For every combination, give each "
            "an axis of its own, as in horizons[:, None]."
        ) from None
