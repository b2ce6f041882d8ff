"""The few sums on which every estimate depends.

Throughout, z is the log dividend yield at the start of a period, d its change over the period
and r the period's log excess return. Changes stand in for next period's level because z and
that level are so nearly collinear that their sums of squares would cancel.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from premia.estimators.arrays import FloatArray

from .windows import Windows

_PAIRS = ((0, 0), (0, 1), (1, 1), (0, 2), (1, 2), (2, 2))

FEWEST_RETURNS = 4
"""Three coefficients fit any three returns exactly."""

_ROUNDING = 1e-11
"""A centred sum of squares below this share of the raw one is rounding error, not variation."""


@dataclass(frozen=True)
class Moments:
    """Per sample: its length, first and last yields, means, and centred sums of products."""

    n_obs: FloatArray
    first: FloatArray
    last: FloatArray
    z: FloatArray
    d: FloatArray
    r: FloatArray
    zz: FloatArray
    zd: FloatArray
    dd: FloatArray
    zr: FloatArray
    dr: FloatArray
    rr: FloatArray

    @classmethod
    def of_windows(cls, returns: FloatArray, yields: FloatArray, windows: Windows) -> Self:
        series = (yields[:-1], np.diff(yields), returns)
        totals = windows.totals(np.stack([*series, *(series[i] * series[j] for i, j in _PAIRS)]))
        ends = yields[windows.starts], yields[windows.stops]
        return cls._centred(windows.n_obs.astype(float), *ends, totals)

    @classmethod
    def of_paths(cls, returns: FloatArray, yields: FloatArray) -> Self:
        """Of samples that lie in columns."""
        series = (yields[:-1], np.diff(yields, axis=0), returns)
        totals = [one.sum(axis=0) for one in series]
        totals += [np.einsum("tp,tp->p", series[i], series[j]) for i, j in _PAIRS]
        n_obs = np.full(returns.shape[1], float(len(returns)))
        return cls._centred(n_obs, yields[0].copy(), yields[-1].copy(), np.stack(totals))

    @classmethod
    def joined(cls, batches: Sequence[Self]) -> Self:
        names = (field.name for field in fields(cls))
        return cls(*(np.concatenate([getattr(one, name) for one in batches]) for name in names))

    @classmethod
    def _centred(
        cls, n_obs: FloatArray, first: FloatArray, last: FloatArray, totals: FloatArray
    ) -> Self:
        means = totals[:3] / n_obs
        centred = [
            total - totals[i] * means[j] for total, (i, j) in zip(totals[3:], _PAIRS, strict=True)
        ]
        zz, zd, dd = centred[:3]
        # A yield that is constant, or moves without shocks, identifies nothing.
        varies = (zz > _ROUNDING * totals[3]) & (zz * dd - zd**2 > _ROUNDING * zz * totals[5])
        varies &= (centred[5] > _ROUNDING * totals[8]) & (n_obs >= FEWEST_RETURNS)
        return cls(n_obs, first, last, *means, *np.where(varies, centred, np.nan))
