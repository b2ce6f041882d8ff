"""Random numbers that stay the same when a sample grows by a period."""

import numpy as np

from .arrays import FloatArray, IntArray

_TRIES = 16


def nested_normals(random: np.random.Generator, shape: tuple[int, int, int]) -> FloatArray:
    """Standard normals from a stream of their own, whose second axis, time, is filled last."""
    first, periods, last = shape
    [own] = random.spawn(1)
    return np.ascontiguousarray(own.standard_normal((periods, first, last)).swapaxes(0, 1))


def nested_integers(random: np.random.Generator, below: int, size: int) -> IntArray:
    """Uniform integers, of which a higher `below` changes only those that it makes new values.

    Each is the first of several tries, up to the next power of two, that is low enough.
    """
    tries = random.integers(1 << (below - 1).bit_length(), size=(size, _TRIES))
    return tries[np.arange(size), (tries < below).argmax(axis=1)] % below
