"""The equity premium: every expanding window, and the Monte Carlo."""

from collections.abc import Iterator
from dataclasses import astuple

import numpy as np
from scipy.optimize import brentq

from premia.estimators.arrays import FloatArray
from premia.estimators.premium import Parameters, estimate_windows, simulate_estimates
from premia.estimators.premium.simulation import paths
from premia.estimators.premium.uncertainty import sample_mean_error

from .measure import Comparison, timed

POSTWAR = Parameters(0.00322, -3.504, 0.00686, 0.993, 0.04416, 0.046, -0.961)
SHORTEST = 24


def one_window(returns: FloatArray, yields: FloatArray) -> float:
    """The premium alone, by `brentq` on the paper's first-order condition and one regression."""
    n, before, after = len(returns), yields[:-1], yields[1:]
    sum_before, sum_after = before.sum(), after.sum()

    def fitted(theta: float) -> tuple[float, FloatArray, FloatArray]:
        total = (1 + theta) * yields[0] + sum_after - theta * sum_before
        mu = total / (1 + theta + (1 - theta) * n)
        gap = before - mu
        return mu, gap, after - mu - theta * gap

    def condition(theta: float) -> float:
        mu, gap, v = fitted(theta)
        start = n * theta * (yields[0] - mu) ** 2
        return theta / (1 - theta**2) * (v @ v) - (n + 1) * (gap @ v) - start

    _, gap, v = fitted(brentq(condition, -1 + 1e-9, 1 - 1e-9))
    return np.linalg.lstsq(np.column_stack([np.ones(n), gap, v]), returns)[0][0]


def run() -> Iterator[Comparison]:
    noise = np.random.default_rng(0).standard_normal((2, 1101, 1))
    returns, yields = (one.ravel() for one in paths(POSTWAR, noise))
    stops = np.arange(SHORTEST, len(returns) + 1)
    # Premia's time includes all seven parameters, least squares and every standard error.
    ours, found = timed(lambda: estimate_windows(returns, yields, starts=0, stops=stops), 20)
    theirs, expected = timed(lambda: [one_window(returns[:n], yields[: n + 1]) for n in stops])
    np.testing.assert_allclose(found.mle.mu_r, expected, rtol=0, atol=1e-10)
    yield Comparison(
        "All expanding-window premium estimates, 1,100 months",
        "SciPy root-finding per window",
        *(ours, theirs, "faster", 50),
    )

    def draw() -> None:
        # In pieces that fit the cache, which is quicker than one array of them all.
        random = np.random.default_rng(0)
        for _ in range(40):
            random.standard_normal((2, 709, 250))

    ours, simulated = timed(lambda: simulate_estimates(POSTWAR, n_obs=708, n_samples=10_000))
    theirs, _ = timed(draw)
    _check_against_theory(simulated.ols.mu_r)
    yield Comparison(
        "10,000 simulated samples of 708 months, estimated",
        "drawing their random numbers",
        *(ours, theirs, "at most", 3),
    )


def _check_against_theory(sample_means: FloatArray) -> None:
    """Random numbers are no answer to compare with, so the exact spread of the mean stands in."""
    model = Parameters(*np.array(astuple(POSTWAR))[:, None])
    exact = sample_mean_error(model, np.array([708.0]))
    np.testing.assert_allclose(sample_means.std(), exact, rtol=0.03)
