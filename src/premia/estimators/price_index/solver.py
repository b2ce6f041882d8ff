"""Solving an estimator's equations: each period's weighted residuals, sold less bought, are 0."""

from dataclasses import dataclass

import numpy as np

from premia.estimators.arrays import FloatArray, IntArray

from .cells import Cells
from .methods import Method
from .network import Network


@dataclass(frozen=True)
class HoldingVariance:
    """The variance of a pair's relative error: ``constant + per_period * holding time``.

    Neither term may be negative. `constrained` says that least squares made one so.
    """

    constant: float
    per_period: float
    constrained: bool = False

    def at(self, holding: IntArray) -> FloatArray:
        return self.constant + self.per_period * holding.astype(np.float64)


def holding_variance(
    holding: IntArray | FloatArray, squares: FloatArray, mass: FloatArray
) -> HoldingVariance:
    """Non-negative least squares of `squares / mass` on holding time, weighted by `mass`."""
    if not mass.sum():
        return HoldingVariance(0.0, 0.0)
    mean, mean_holding = squares.sum() / mass.sum(), mass @ holding / mass.sum()
    centred = holding - mean_holding
    slope = squares @ centred / (mass @ centred**2) if np.ptp(holding) else 0.0
    if slope < 0:
        return HoldingVariance(float(mean), 0.0, constrained=True)
    if slope * mean_holding > mean:
        return HoldingVariance(0.0, float(squares @ holding / (mass @ holding**2)), True)
    return HoldingVariance(float(mean - slope * mean_holding), float(slope))


@dataclass(frozen=True)
class Solution:
    """Log levels, each part of the network starting from 0, and the cells that gave them."""

    cells: Cells
    network: Network
    method: Method
    variance: HoldingVariance | None
    log_level: FloatArray

    def weight(self, holding: IntArray) -> FloatArray:
        return _interval_weight(self.method, holding, self.variance)

    def move(self, bought: IntArray, sold: IntArray) -> FloatArray:
        """The log change between periods; NaN where no chain of pairs links them."""
        linked = self.network.part[bought] == self.network.part[sold]
        return np.where(linked, self.log_level[sold] - self.log_level[bought], np.nan)


def solve(
    cells: Cells, method: Method, size: int, pooling: int = 1, for_variance: Cells | None = None
) -> Solution:
    """The index of `size` periods, and of the `pooling - 1` more that pooled copies reach.

    `for_variance` holds the same pairs under other weights, to fit their variance with.
    """
    if method.interval_weight == "one_period":
        cells = cells.take(cells.holding == 1)
    cells = cells.pooled(pooling)
    network = Network.of(cells.bought, cells.sold, size + pooling - 1)
    holding, variance = cells.holding, None
    levels = {"geometric": _geometric, "equal": _equal, "price": _price}[method.form]
    log_level = levels(network, cells, _interval_weight(method, holding, None))
    if method.interval_weight == "fitted" and len(cells):
        # One factor for all pairs, so that the fit is the textbook's but carries no currency.
        own = cells if for_variance is None else for_variance.pooled(pooling)
        typical = own.coefficients(log_level)[2] ** 2 @ own.zz / own.mass.sum()
        squares = own.squared_residuals(log_level) / typical
        variance = holding_variance(own.holding, squares, own.mass)
        log_level = levels(network, cells, _interval_weight(method, holding, variance))
    return Solution(cells, network, method, variance, log_level)


def _interval_weight(
    method: Method, holding: IntArray, variance: HoldingVariance | None
) -> FloatArray:
    if method.interval_weight == "inverse":
        return 1 / holding**method.holding_exponent
    if method.interval_weight == "one_period":
        return (holding == 1).astype(float)
    if variance and (first := variance.constant + variance.per_period):
        return first / variance.at(holding)
    return np.ones(holding.size)


def _geometric(network: Network, cells: Cells, weight: FloatArray) -> FloatArray:
    return network.solve(network.laplacian(weight * cells.z), network.net(weight * cells.x))


def _price(network: Network, cells: Cells, weight: FloatArray) -> FloatArray:
    """Linear in the reciprocal of the index; Peng (2001), appendix."""
    matrix = network.laplacian(weight * cells.x, weight * cells.z)
    fixed = np.ones(network.size)
    fixed[network.free] = 0
    return -np.log(fixed + network.solve(matrix, -matrix @ fixed))


def _equal(network: Network, cells: Cells, weight: FloatArray) -> FloatArray:
    """Damped Newton steps on the convex function whose gradient is Peng's equation 13."""
    x, z = weight * cells.x, weight * cells.z
    log_level = network.solve(network.laplacian(z), network.net(z * np.log(x / z)))
    for _ in range(200):
        proxy = x * np.exp(log_level[cells.bought] - log_level[cells.sold])
        step = network.solve(network.laplacian(proxy), network.net(proxy - z))
        longest = np.abs(step[cells.sold] - step[cells.bought]).max(initial=0)
        # The third derivative is bounded by the second, so this length always descends.
        log_level += step * (np.log1p(longest) / longest if longest > 0.1 else 1)
        if longest < 1e-7:
            return log_level
    raise np.linalg.LinAlgError("Newton's method did not converge")
