"""All that the forecasts need from a sample."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from premia.core.errors import InputError
from premia.estimators.labels import require_same_labels
from premia.estimators.returns import require_net

from .arguments import checked, positive, sample_size

NO_VARIATION = 1e-12
"""A deviation below this is the rounding error of a constant return."""


@dataclass(frozen=True)
class LogMoments:
    """The sufficient statistics of one sample, or of an array of samples; eq. 4.

    Attributes
    ----------
    mean
        The mean of the log returns, per period.
    volatility
        Their standard deviation, with divisor T - 1.
    n_obs
        The number of returns, T; at least 3.
    """

    mean: ArrayLike
    volatility: ArrayLike
    n_obs: ArrayLike

    def __post_init__(self) -> None:
        require_same_labels(mean=self.mean, volatility=self.volatility, n_obs=self.n_obs)
        checked("mean", self.mean, np.isfinite, "finite")
        positive("volatility", self.volatility)
        sample_size(self.n_obs)

    @classmethod
    def from_returns(cls, returns: ArrayLike) -> Self:
        """The moments of simple returns in decimals, with time along the first axis."""
        rule = "known decimals above -1, such as 0.05 for 5%"
        simple = checked("returns", returns, lambda x: np.isfinite(x) & (x > -1), rule)
        require_net("returns", simple)
        # Percent betrays itself by a loss beyond -1, unless the asset is calm and seldom falls.
        if simple.ndim and len(simple) >= 24 and np.any(np.median(simple, axis=0) > 0.3):
            raise InputError("returns holds percent, by their size. Give 0.05 for a gain of 5%.")
        logs = np.log1p(simple)
        n_obs = len(np.atleast_1d(logs))
        sample_size(n_obs)
        volatility = logs.std(axis=0, ddof=1)
        if np.any(volatility < NO_VARIATION):
            raise InputError("The returns never vary, so wealth is certain. Give risky returns.")
        return cls(logs.mean(axis=0), volatility, n_obs)
