"""One row of the paper's Tables 2 to 4."""

from dataclasses import dataclass

import numpy as np

from premia.estimators.arrays import FloatArray


@dataclass(frozen=True)
class Summary:
    """The distribution of simulated estimates, with the Monte Carlo errors of its moments."""

    n_simulations: int
    mean: float
    mean_se: float
    sd: float
    sd_se: float
    p05: float
    p50: float
    p95: float


def summarise(estimates: FloatArray) -> Summary:
    """Of the samples that have an estimate, which `n_simulations` counts."""
    known = estimates[np.isfinite(estimates)]
    n = len(known)
    if n < 2 or not np.ptp(known):
        return Summary(n, *[np.nan] * 7)
    mean, sd = known.mean(), known.std(ddof=1)
    sd_se = ((known - mean) ** 2).std() / (2 * sd * np.sqrt(n))
    return Summary(n, mean, sd / np.sqrt(n), sd, sd_se, *np.quantile(known, [0.05, 0.5, 0.95]))
