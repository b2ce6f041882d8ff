"""A repeat-sales index for thin markets, whose log level is the state of a local linear trend.

The model follows Francke (2010), "Repeat Sales Index for Thin Markets". An area's level is its
market's plus a trend of its own. A pair ties together two distant periods, so the smoother is
solved as one linear system and not by Kalman's recursion. The variances of the shocks are not
fixed at a best guess: a grid of them is averaged by likelihood, which keeps intervals honest.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import ArrayLike
from scipy.linalg import cholesky, solve_triangular
from scipy.special import softmax

from premia.core.errors import InputError
from premia.estimators.arrays import FloatArray, IntArray

from .index import RepeatSalesIndex, calendar_size
from .levels import base_periods, rebased
from .pair_noise import Equations, PairNoise
from .pairs import Pairs
from .solver import HoldingVariance

# Standard deviations, in log points and years: of shocks to the level, of the first slope, and of
# shocks to the slope.
_ALONE = np.array([*product(np.geomspace(0.004, 1.5, 10), [0.3], np.geomspace(0.001, 1, 7))])
_AROUND_MARKET = np.array(
    [
        (level, slope, bend * slope)
        for level in (0.002, 0.005, 0.011, 0.022, 0.045, 0.09)
        for slope in (0.001, 0.004, 0.01, 0.022, 0.05)
        for bend in (0, 1)
    ]
)
_ODD_AREAS = 0.02
"""The chance that an area strays from its market in another way than the other areas do."""
_MOST_AREAS = 60
_NEGLIGIBLE = 1e-3


@dataclass(frozen=True)
class Prior:
    """What is known of an index before its own pairs are seen.

    Its log levels are normal about `mean` with `covariance`, plus a trend of their own whose
    three standard deviations are one row of `grid`, with these `log_odds`.
    """

    mean: FloatArray
    covariance: FloatArray
    periods_per_year: float
    grid: FloatArray
    log_odds: FloatArray
    noise: HoldingVariance | None = None

    @classmethod
    def alone(cls, size: int, periods_per_year: float) -> "Prior":
        nothing = np.zeros((size, size))
        return cls(np.zeros(size), nothing, periods_per_year, _ALONE, _first_odds(_ALONE))

    def trends(self) -> FloatArray:
        """The covariances of a random walk, a straight line, and a line whose slope wanders."""
        years = np.arange(self.mean.size) / self.periods_per_year
        early, late = np.minimum.outer(years, years), np.maximum.outer(years, years)
        return np.array([early, early * late, early**2 * (3 * late - early) / 6])


class _Smoother:
    """One set of equations under one prior."""

    def __init__(self, equations: Equations, prior: Prior) -> None:
        self._prior, self._trends = prior, prior.trends()
        self._design, observed = equations.whitened()
        self._surprise = observed - self._design @ prior.mean
        self._seen_trends = self._design @ self._trends @ self._design.T
        self._seen = np.eye(observed.size) + self._design @ prior.covariance @ self._design.T

    @cached_property
    def log_likelihoods(self) -> FloatArray:
        def one(deviations: FloatArray) -> float:
            root = self._root(deviations)
            standardised = solve_triangular(root, self._surprise, lower=True, check_finite=False)
            return -np.log(np.diag(root)).sum() - standardised @ standardised / 2

        return np.array([one(deviations) for deviations in self._prior.grid])

    @property
    def chances(self) -> FloatArray:
        return softmax(self.log_likelihoods + self._prior.log_odds)

    @property
    def likeliest(self) -> FloatArray:
        return self._prior.grid[self.chances.argmax()]

    def given(self, deviations: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The mean and covariance of the log levels, if these are the standard deviations."""
        root = self._root(deviations)
        before = self._prior.covariance + np.tensordot(deviations**2, self._trends, 1)
        gain = solve_triangular(root, self._design @ before, lower=True, check_finite=False)
        standardised = solve_triangular(root, self._surprise, lower=True, check_finite=False)
        return self._prior.mean + gain.T @ standardised, before - gain.T @ gain

    def averaged(self) -> tuple[FloatArray, FloatArray]:
        chances = np.where(self.chances > _NEGLIGIBLE, self.chances, 0)
        chances /= chances.sum()
        means, covariance = [], np.zeros(self._prior.covariance.shape)
        for at in np.flatnonzero(chances):
            mean, own = self.given(self._prior.grid[at])
            means.append(mean)
            covariance += chances[at] * own
        chances = chances[chances > 0]
        apart = np.array(means) - chances @ np.array(means)
        return chances @ np.array(means), covariance + (apart.T * chances) @ apart

    def _root(self, deviations: FloatArray) -> FloatArray:
        seen = self._seen + np.tensordot(deviations**2, self._seen_trends, 1)
        return cholesky(seen, lower=True, check_finite=False)


def _fit(pairs: Pairs, prior: Prior) -> tuple[_Smoother, PairNoise]:
    """Take turns at the index and at the noise of the pairs about it."""
    size = prior.mean.size
    noise = PairNoise.first_guess(pairs, prior.mean, prior.noise)
    for _ in range(1 if prior.noise else 3):
        equations = noise.equations(size)
        smoother = _Smoother(equations, prior)
        mean, covariance = smoother.given(smoother.likeliest)
        noise = noise.about(mean, float(np.sum(equations.precision * covariance)), prior.noise)
    return _Smoother(noise.equations(size), prior), noise


class Market:
    """The pairs of every area, from which each area's index borrows.

    `areas` labels each pair. How far areas stray from their market is learnt from them all.
    """

    def __init__(
        self,
        pairs: Pairs,
        areas: ArrayLike,
        *,
        n_periods: int | None = None,
        periods_per_year: float = 12,
    ) -> None:
        self._pairs, self._areas = pairs, np.asarray(areas)
        if self._areas.shape != pairs.bought.shape:
            raise InputError("areas must hold one label for each pair.")
        self._alone = Prior.alone(calendar_size(pairs, n_periods), periods_per_year)
        whole, self._noise = _fit(pairs, self._alone)
        self._deviations = np.sqrt(whole.chances @ _ALONE**2)
        self._equations = self._noise.equations(self._alone.mean.size)
        self.covariance = whole.given(self._deviations)[1]

    def prior(self, area: object) -> Prior:
        """What the other areas say of this one."""
        others = [odds for name, odds in self._evidence.items() if name != area]
        usual = np.sum([_first_odds(_AROUND_MARKET), *others], axis=0)
        return replace(self._rest(area), log_odds=_or_odd(usual))

    def _rest(self, area: object) -> Prior:
        own = self._noise.take(self._areas == area).equations(self._alone.mean.size)
        mean, covariance = _Smoother(self._equations.less(own), self._alone).given(self._deviations)
        odds, per_year = _first_odds(_AROUND_MARKET), self._alone.periods_per_year
        return Prior(mean, covariance, per_year, _AROUND_MARKET, odds, self._noise.variance)

    @cached_property
    def _evidence(self) -> dict[object, FloatArray]:
        names, counts = np.unique(self._areas, return_counts=True)
        evidence = {}
        for name in names[np.argsort(-counts, kind="stable")[:_MOST_AREAS]].tolist():
            smoother, _ = _fit(self._pairs.take(self._areas == name), self._rest(name))
            evidence[name] = _or_odd(smoother.log_likelihoods)
        return evidence


def _first_odds(grid: FloatArray) -> FloatArray:
    """Odds that were even over the grid would favour lines too smooth to be true, and intervals
    too short. These rise with the size of shocks to the level, at a rate set by simulation."""
    return 2 / 3 * np.log(grid[:, 0])


def _or_odd(log_odds: FloatArray) -> FloatArray:
    chances = softmax(log_odds)
    return np.log((1 - _ODD_AREAS) * chances + _ODD_AREAS / chances.size)


def state_space_index(
    pairs: Pairs,
    prior: Prior | None = None,
    *,
    n_periods: int | None = None,
    base: int | Sequence[int] | None = None,
    periods_per_year: float = 12,
) -> RepeatSalesIndex:
    """Estimate a smoothed geometric index, which has a level even in periods with no pair.

    Parameters
    ----------
    pairs
        The repeat sales, already cleaned.
    prior
        ``Market.prior(area)``, to borrow from the other areas; it then sets the calendar.
        Without one, each period borrows only from its neighbours.
    n_periods, periods_per_year
        The length of the calendar, by default up to the last sale, and the length of a year.
    base
        The period whose level is 100, or several that average 100. By default the first.

    Returns
    -------
    RepeatSalesIndex
        Its errors include the doubt about how smooth the index is.

    References
    ----------
    Francke, M. (2010), "Repeat Sales Index for Thin Markets", Journal of Real Estate Finance and
    Economics 41.

    Examples
    --------
    >>> bought = np.arange(30) % 12
    >>> sold, paid = bought + 6 + np.arange(30) % 7, np.full(30, 100.0)
    >>> pairs = Pairs(
    ...     bought=bought, sold=sold, purchase_price=paid, sale_price=paid * 1.01 ** (sold - bought)
    ... )
    >>> round(float(state_space_index(pairs).level[12]))
    113
    """
    size = calendar_size(pairs, prior.mean.size if prior else n_periods)
    smoother, noise = _fit(pairs, prior or Prior.alone(size, periods_per_year))
    chosen = base_periods(0 if base is None else base, size)
    level, log_se, chosen, covariance = rebased(*smoother.averaged(), chosen)
    n_pairs: IntArray = np.bincount(np.append(pairs.bought, pairs.sold), minlength=size)
    return RepeatSalesIndex(
        "state_space", level, log_se, n_pairs, chosen, noise.variance, covariance
    )
