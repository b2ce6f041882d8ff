"""The noise of pairs about a smooth index, and the normal equations that it implies."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import sparse

from premia.estimators.arrays import BoolArray, FloatArray

from .pairs import Pairs
from .solver import HoldingVariance, holding_variance

_LEAST_VARIANCE = 1e-5
_FAR = 3.0
"""Beyond this many standard deviations, a pair counts for less the farther it is."""
_BORROWED_PAIRS = 20
"""The market's noise counts as much as this many of an area's own pairs."""
_LONGEST_CHAIN = 8


@dataclass(frozen=True)
class Equations:
    """``precision @ log levels = target``. Those of separate sets of pairs add up."""

    precision: FloatArray
    target: FloatArray

    def less(self, other: Self) -> Self:
        return type(self)(self.precision - other.precision, self.target - other.target)

    def whitened(self) -> tuple[FloatArray, FloatArray]:
        """A design and observations with unit noise, at most one a period, that say the same."""
        values, vectors = np.linalg.eigh(self.precision)
        seen = values > 1e-9 * max(values[-1], 1)
        roots, vectors = np.sqrt(values[seen]), vectors[:, seen]
        return roots[:, None] * vectors.T, self.target @ vectors / roots


@dataclass(frozen=True)
class PairNoise:
    """`trust` is 1 for a pair that is as noisy as `variance` says, and less for a far one."""

    pairs: Pairs
    variance: HoldingVariance
    trust: FloatArray

    @classmethod
    def first_guess(
        cls, pairs: Pairs, log_level: FloatArray, usual: HoldingVariance | None
    ) -> Self:
        excess, holding = _excess(pairs, log_level), pairs.sold - pairs.bought
        excess -= holding * np.median(excess / holding)
        spread = max(float(1.4826 * np.median(np.abs(excess))) ** 2, _LEAST_VARIANCE)
        variance = usual or HoldingVariance(spread, 0.0)
        return cls(pairs, variance, _trust(excess**2 / np.maximum(variance.at(holding), spread)))

    def about(self, log_level: FloatArray, n_fitted: float, usual: HoldingVariance | None) -> Self:
        """The noise about an index that has used up `n_fitted` of the pairs' freedom."""
        holding, count = self.pairs.sold - self.pairs.bought, len(self.pairs)
        squares, n_spare = _excess(self.pairs, log_level) ** 2, max(count - n_fitted, 1)
        trust = _trust(squares / self.variance.at(holding))
        if usual:
            own = np.sum(trust**2 * squares / usual.at(holding))
            scale = (_BORROWED_PAIRS + own) / (_BORROWED_PAIRS + n_spare - 2)
            variance = HoldingVariance(scale * usual.constant, scale * usual.per_period)
        else:
            # Dividing by two fewer gives the variance of Student's t, as the noise is estimated.
            scaled = trust**2 * squares * count / max(n_spare - 2, 1)
            variance = holding_variance(holding, scaled, np.ones(count))
        variance = replace(variance, constant=max(variance.constant, _LEAST_VARIANCE))
        return type(self)(self.pairs, variance, trust)

    def take(self, which: BoolArray) -> Self:
        return type(self)(self.pairs.take(which), self.variance, self.trust[which])

    def equations(self, size: int) -> Equations:
        pairs, count = self.pairs, len(self.pairs)
        root = np.sqrt(self.trust)
        if (weight := pairs.sampling_weight) is not None and weight.any():
            # Unequal weights hold less information than as many equal ones.
            root = root * np.sqrt(weight * weight.sum() / (weight @ weight))
        ends = (np.tile(np.arange(count), 2), np.append(pairs.sold, pairs.bought))
        design = sparse.csr_array((np.append(root, -root), ends), (count, size))
        weighted = design.T @ self._inverse_covariance()
        growth = np.log(pairs.sale_price / pairs.purchase_price)
        return Equations((weighted @ design).toarray(), weighted @ (root * growth))

    def _inverse_covariance(self) -> sparse.csr_array:
        """A sale between two pairs puts its noise into both, with opposite signs."""
        pairs, count = self.pairs, len(self.pairs)
        position = np.arange(count)
        follows = np.zeros(count, bool) if pairs.follows is None else pairs.follows
        place = position - np.maximum.accumulate(np.where(follows, 0, position))
        starts = np.flatnonzero(place % _LONGEST_CHAIN == 0)
        lengths = np.diff(starts, append=count)
        variance = self.variance.at(pairs.sold - pairs.bought)
        inverse = sparse.csr_array((count, count))
        for length in np.unique(lengths):
            members = starts[lengths == length, None] + np.arange(length)
            shared = self.variance.constant / 2 * (np.eye(length, k=1) + np.eye(length, k=-1))
            blocks = np.linalg.inv(variance[members][:, :, None] * np.eye(length) - shared)
            cells = (np.repeat(members, length), np.tile(members, length).ravel())
            inverse += sparse.csr_array((blocks.ravel(), cells), (count, count))
        return inverse


def _excess(pairs: Pairs, log_level: FloatArray) -> FloatArray:
    growth = np.log(pairs.sale_price / pairs.purchase_price)
    return growth - log_level[pairs.sold] + log_level[pairs.bought]


def _trust(squared_distance: FloatArray) -> FloatArray:
    return _FAR**2 / np.maximum(squared_distance, _FAR**2)
