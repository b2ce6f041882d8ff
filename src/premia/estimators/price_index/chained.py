"""Hedonic indexes made of links from one period to the next, so that no level is ever revised.

Eurostat (2013), Handbook on Residential Property Prices Indices, chapter 5. Every link is a
weighted sum of log prices. Links share sales, and their covariance follows from those weights.
"""

from dataclasses import replace

import numpy as np

from premia.estimators.arrays import FloatArray, IntArray

from .regression import Regression, category_sizes
from .sales import Sales

_FEWEST_SPARE = 5
_LEAST_MATCHED = 0.5
"""The share of a period's sales that the other period's regression must be able to price."""


class Chain:
    """Log levels, each reached by a link from an earlier one, and their covariance."""

    def __init__(self, sales: Sales, size: int) -> None:
        order = np.argsort(sales.period, kind="stable")
        self.rows = np.split(order, np.cumsum(np.bincount(sales.period, minlength=size))[:-1])
        self.log_level, self.n_sales = np.full(size, np.nan), np.zeros(size, np.int64)
        self._log_price = sales.log_price
        self._link_covariance = np.zeros((size, size))
        self._noise: dict[int, FloatArray] = {}
        self._weights: dict[int, dict[int, FloatArray]] = {}
        self._path = np.zeros((size, size))

    def enter(self, period: int, noise: FloatArray, n_sales: int) -> None:
        self._noise[period], self._weights[period], self.n_sales[period] = noise, {}, n_sales

    def link(self, start: int, end: int, weights: dict[int, FloatArray]) -> None:
        """Reach `end` from `start`, by these weights on each period's log prices."""
        move = sum(own @ self._log_price[self.rows[period]] for period, own in weights.items())
        self.log_level[end] = self.log_level[start] + move
        self._path[end] = self._path[start]
        self._path[end, end] = 1
        for period, own in weights.items():
            self._weights[period][end] = own

    def close(self, before: int) -> None:
        """No further link will use the periods before this one, so their weights can go."""
        for period in [period for period in self._weights if period < before]:
            links, noise = self._weights.pop(period), self._noise.pop(period)
            if links:
                weights = np.array(list(links.values()))
                self._link_covariance[np.ix_([*links], [*links])] += (weights * noise) @ weights.T

    def covariance(self) -> FloatArray:
        self.close(len(self.rows))
        return self._path @ self._link_covariance @ self._path.T


def rolling_chain(sales: Sales, size: int, window: int, threshold: float) -> Chain:
    """Each period's move is that of a time-dummy regression on the `window` that ends with it."""
    chain, last = Chain(sales, size), None
    for end in range(size):
        first = max(0, end - window + 1)
        if last is not None:
            first = min(first, last)
        if not chain.rows[end].size:
            continue
        rows = chain.rows[first : end + 1]
        own = sales.take(np.concatenate(rows))
        fit = Regression.screened(replace(own, period=own.period - first), len(rows), threshold)
        chain.close(first)
        noise = np.nan_to_num(fit.noise()[-rows[-1].size :], nan=float(np.var(own.log_price)))
        chain.enter(end, noise, fit.n_sales[-1])
        if fit.n_spare < _FEWEST_SPARE or not fit.n_sales[-1]:
            continue
        if last is None:
            chain.log_level[end], last = 0, end
        elif fit.linked(last - first)[-1]:
            parts = np.split(fit.move(last - first, end - first), _ends(rows))
            chain.link(last, end, {first + at: one for at, one in enumerate(parts) if one.size})
            last = end
    return chain


def imputation_chain(sales: Sales, size: int, later_share: float, threshold: float) -> Chain:
    """Each period has its own regression, and neighbours price the same sales.

    Those are the earlier period's (Laspeyres) if `later_share` is 0, and the later one's
    (Paasche) if it is 1. A half gives Fisher's index, the geometric mean of the two.
    """
    chain, sizes = Chain(sales, size), category_sizes(sales)
    last: tuple[int, Regression] | None = None
    for end, rows in enumerate(chain.rows):
        if not rows.size:
            continue
        own = replace(sales.take(rows), period=np.zeros(rows.size, np.int64))
        fit = Regression.screened(own, 1, threshold, sizes)
        chain.enter(end, fit.noise(), fit.n_sales[0])
        if fit.n_spare < _FEWEST_SPARE:
            continue
        if last is None:
            chain.log_level[end], last = 0, (end, fit)
        elif weights := _imputed_move(last[1], fit, later_share):
            chain.link(last[0], end, {last[0]: weights[0], end: weights[1]})
            chain.close(end)
            last = end, fit
    return chain


def _imputed_move(earlier: Regression, later: Regression, later_share: float) -> list[FloatArray]:
    """The weights on the two periods' log prices; none if too few sales can be priced in both."""
    weights = [np.zeros(len(earlier.sales)), np.zeros(len(later.sales))]
    for basket, other, share in ((earlier, later, 1 - later_share), (later, earlier, later_share)):
        if not share:
            continue
        matched = np.where(other.can_predict(basket.sales), basket.weight, 0.0)
        if matched.sum() < _LEAST_MATCHED * basket.weight.sum():
            return []
        weights[0] -= share * earlier.prediction(basket.sales, matched / matched.sum())
        weights[1] += share * later.prediction(basket.sales, matched / matched.sum())
    return weights


def _ends(rows: list[IntArray]) -> IntArray:
    return np.cumsum([one.size for one in rows])[:-1]
