"""The covariance of log levels: a sandwich that holds up in thin periods and on resold assets."""

from dataclasses import dataclass

import numpy as np

from premia.estimators.arrays import FloatArray

from .cells import Cells
from .pairs import Pairs, thinned
from .solver import Solution, holding_variance

_MOST_LINKS = 100_000
_PRIOR_PAIRS = 20
"""The variance of all pairs counts as much as this many of a period's own."""


@dataclass(frozen=True)
class Links:
    """Pairs that share a sale, or an even sample in which each stands for `multiple` of them."""

    earlier: Pairs
    later: Pairs
    multiple: float

    @classmethod
    def among(cls, pairs: Pairs) -> "Links":
        every = np.flatnonzero([] if pairs.follows is None else pairs.follows[1:])
        chosen = every[thinned(every.size, _MOST_LINKS)]
        return cls(pairs.take(chosen), pairs.take(chosen + 1), every.size / max(chosen.size, 1))


def standard_errors(
    solution: Solution, links: Links, base: FloatArray, pooling: int
) -> tuple[FloatArray, FloatArray]:
    """Of each log level less the `base`-weighted mean of log levels, and their covariance.

    Both are NaN if the fit is exact.
    """
    cells, network = solution.cells, solution.network
    spare = 1 - network.free.size / max(cells.count.sum(), 1)
    if cells.count.sum() <= network.free.size * pooling:
        return np.full(network.size, np.nan), np.full((network.size, network.size), np.nan)
    weight = solution.weight(cells.holding)
    a, _, k = cells.coefficients(solution.log_level)
    size = weight * k * cells.z
    if cells.form == "geometric":
        jacobian = network.laplacian(size)
    else:
        proxy = weight * a * cells.x
        jacobian = network.laplacian(proxy, size if cells.form == "price" else None)
    inverse = network.solve(jacobian, np.eye(network.size))

    # A residual hides the share of its variance that its own pair moved the index by: all of
    # it, if the pair is alone in its period. That share comes from the variance of all pairs.
    squares, scale = cells.squared_residuals(solution.log_level), k * k * cells.zz
    variance = holding_variance(cells.holding, squares / spare, scale)
    b, s = cells.bought, cells.sold
    resistance = inverse[s, s] + inverse[b, b] - inverse[b, s] - inverse[s, b]
    leverage = np.clip(resistance * size * cells.zz / cells.z**2, 0, 1)
    expected = scale * variance.at(cells.holding)
    # A few residuals measure a period's own noise so badly that intervals would be too short.
    n_pairs = network.touching(cells.count)
    borrowed = _PRIOR_PAIRS / (_PRIOR_PAIRS + np.minimum(n_pairs[b], n_pairs[s]))
    spread = weight**2 * ((1 - borrowed) * (squares + leverage * expected) + borrowed * expected)

    # Pooled copies of a pair are one observation, which enters the equations of several periods.
    own = np.zeros(len(cells))
    own[: len(cells) // pooling] = spread.reshape(pooling, -1).mean(axis=0)
    influence = inverse - base @ inverse
    if pooling > 1:
        influence = influence @ sum(np.eye(network.size, k=-delay) for delay in range(pooling))
    of_pairs, shared = network.laplacian(own), _shared(solution, links, spare)
    alone = ((influence @ of_pairs) * influence).sum(axis=1)
    linked = ((influence @ shared) * influence).sum(axis=1)
    covariance = influence @ (of_pairs + shared + shared.T) @ influence.T
    # Covariances of neighbours alone need not make a positive sum in a small sample.
    return np.sqrt(np.maximum(alone + 2 * linked, alone / 4).clip(min=0)), covariance


def _shared(solution: Solution, links: Links, spare: float) -> FloatArray:
    """The covariance of the equations that comes from a sale's noise entering two pairs."""
    sides = [Cells.single(pairs, solution.method) for pairs in (links.earlier, links.later)]
    products, scales, weights = np.ones((3, len(links.earlier)))
    for side in sides:
        a, c, k = side.coefficients(solution.log_level)
        weight = solution.weight(side.holding)
        products *= (a * side.x - c * side.z) * (weight > 0)
        scales *= k * side.z * (weight > 0)
        weights *= weight
    covariance = products.sum() / scales.sum() / spare if scales.any() else 0.0
    terms = links.multiple * covariance * scales * weights
    first, middle, last = sides[0].bought, sides[0].sold, sides[1].sold
    table = solution.network.table
    ending, beginning = table(first, middle, terms), table(middle, last, terms)
    return ending + beginning - table(first, last, terms) - np.diag(ending.sum(axis=0))
