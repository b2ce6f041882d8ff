"""One test for many horizons, so that looking at more of them is not more chances to reject."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import owens_t

from premia.estimators.arrays import FloatArray

from .arguments import check_confidence
from .sums import two_sided


@dataclass(frozen=True)
class JointTest:
    """The largest absolute z over the horizons, judged as the largest.

    For it to exceed c, either the first z does or some z does while the one before does not.
    Adding those chances, each a bivariate normal probability, gives the bound of Hunter and
    Worsley. Neighbouring horizons are so alike that the bound is close to exact for small
    p-values; large ones are overstated. It needs no simulation.

    Attributes
    ----------
    statistic
        The largest absolute z.
    horizon
        Where it occurs.
    correlations
        Of each horizon's z with the next one's, estimated from the sample.
    """

    statistic: float
    horizon: int
    correlations: FloatArray

    @property
    def p_value(self) -> float:
        """For the hypothesis that returns are unpredictable at every horizon."""
        return float(self.p_value_of(self.statistic))

    def p_value_of(self, z: ArrayLike) -> FloatArray:
        """The chance that the largest absolute z exceeds that of each value given."""
        size = np.abs(np.asarray(z, dtype=np.float64))
        half_angles = np.arccos(np.abs(self.correlations)) / 2
        crossings = 4 * owens_t(size[..., None], np.tan(half_angles)).sum(axis=-1)
        return np.minimum(two_sided(size) + crossings, 1)

    def critical_value(self, confidence: float = 0.95) -> float:
        """The absolute z that all horizons stay within, with this probability."""
        check_confidence(confidence)
        low, high = 0.0, 10.0
        # Bisection spares every caller the import of scipy.optimize.
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (
                (middle, high) if self.p_value_of(middle) > 1 - confidence else (low, middle)
            )
        return high
