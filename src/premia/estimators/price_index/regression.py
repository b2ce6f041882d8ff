"""Least squares on numbers and categories, without ever building the table of dummies.

The normal equations are cross-tabulations, each one pass over the sales. The category with the
most values, usually the location, is absorbed: every column is measured from its mean within it.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from premia.core.errors import InputError
from premia.estimators.arrays import BoolArray, FloatArray, IntArray

from .sales import Sales

_MOST_COLUMNS = 6_000
_MOST_DENSE_CELLS = 20_000_000
_MEDIAN_TO_SD = 1.4826
_NEAREST_OUTLIER = np.log(4)
"""A few characteristics leave much unexplained, so a price within this of the fit is believed."""


class _Term(NamedTuple):
    """`size` columns: a dummy for each code; or, with no codes, the one column of `values`."""

    size: int
    codes: IntArray | None = None
    values: FloatArray = np.zeros(0)


class Regression:
    """Log price on period, numbers and categories. The periods' coefficients come first.

    `sizes` counts the codes of each category, where other sales than these will be predicted.
    """

    def __init__(
        self, sales: Sales, weight: FloatArray, n_periods: int, sizes: Sequence[int] = ()
    ) -> None:
        self.sales, self.weight, self._n_periods = sales, weight, n_periods
        self._sizes = sizes or category_sizes(sales)
        self._largest = int(np.argmax(self._sizes)) if self._sizes else None
        self._centres = [column.mean() for column in sales.numbers]
        self._group, self._terms = self._design(sales)
        self._edges = np.cumsum([0, *(term.size for term in self._terms)])
        if self._edges[-1] > _MOST_COLUMNS:
            raise InputError(
                f"Besides the largest category there are {self._edges[-1]:,} periods and values, "
                f"and at most {_MOST_COLUMNS:,} can be fitted. Use fewer or coarser categories."
            )
        self._mass = self._by_group(weight)
        self._per_mass = np.divide(1, self._mass, np.zeros(self._mass.size), where=self._mass > 0)
        sums, gram = self._group_sums(weight), self._gram(weight)
        self._means = sums * self._per_mass[:, None]
        self._invert(gram - _dense(sums.T @ self._means), np.sqrt(np.diag(gram)))
        moments = self._column_sums(self._terms, weight * self._within(sales.log_price))
        self.coefficients = self._inverse @ moments
        self.residuals = self._within(sales.log_price - self._dot(self._terms, self.coefficients))
        self.n_spare = np.count_nonzero(weight) - np.count_nonzero(self._mass) - self._rank

    @classmethod
    def screened(
        cls, sales: Sales, n_periods: int, threshold: float, sizes: Sequence[int] = ()
    ) -> "Regression":
        """The fit without the sales that lie `threshold` robust standard deviations from it."""
        weight = np.ones(len(sales)) if sales.weight is None else sales.weight
        fit = cls(sales, weight, n_periods, sizes)
        if not np.isfinite(threshold) or fit.n_spare <= 0:
            return fit
        distance = np.abs(fit.residuals)
        spread = _MEDIAN_TO_SD * np.median(distance) * np.sqrt(len(sales) / fit.n_spare)
        near = distance <= max(threshold * spread, _NEAREST_OUTLIER)
        if near.all():
            return fit
        del fit, distance
        return cls(sales, np.where(near, weight, 0.0), n_periods, sizes)

    @cached_property
    def n_sales(self) -> IntArray:
        """The sales that count in each period."""
        period = self.sales.period if self.weight.all() else self.sales.period[self.weight > 0]
        return np.bincount(period, minlength=self._n_periods)

    def noise(self) -> FloatArray:
        """Each sale's variance: its squared residual, and in a thin period mostly the mean one."""
        if self.n_spare <= 0:
            return np.full(len(self.sales), np.nan)
        used = self.weight > 0
        squares = self.residuals**2 * (used.sum() / self.n_spare)
        pooled = squares.mean(where=used)
        own = self.n_sales / (self.n_sales + 20)
        squares -= pooled
        squares *= own[self.sales.period]
        return np.add(squares, pooled, out=squares)

    def covariance(self, noise: FloatArray) -> FloatArray:
        """The sandwich covariance of the coefficients, given each sale's variance."""
        spread = self.weight**2 * noise
        cross = _dense(self._group_sums(spread).T @ self._means)
        between = _dense(self._means.T @ (self._means * self._by_group(spread)[:, None]))
        return self._inverse @ (self._gram(spread) - cross - cross.T + between) @ self._inverse

    def linked(self, period: int) -> BoolArray:
        """The periods whose prices can be told apart from the characteristics, against this one."""
        return np.abs(self._blind[: self._n_periods] - self._blind[period]) < 1e-6

    def separable(self) -> BoolArray:
        """For each number, whether its effect can be told apart from the other columns'."""
        return np.abs(self._blind[self._n_periods :][: len(self._centres)]) < 1e-9

    def move(self, start: int, end: int) -> FloatArray:
        """The weights on the log prices that give the log change between two periods."""
        contrast = np.zeros(self._edges[-1])
        contrast[[start, end]] = -1, 1
        return self._influence(contrast)

    def can_predict(self, others: Sales) -> BoolArray:
        group, terms = self._design(others)
        unseen = self._dot(terms, self._blind) - (self._means @ self._blind)[group]
        return (self._mass[group] > 0) & (np.abs(unseen) < 1e-6)

    def prediction(self, others: Sales, shares: FloatArray) -> FloatArray:
        """The weights on the log prices that give the mean fitted log price of other sales."""
        group, terms = self._design(others)
        by_group = np.bincount(group, shares, self._mass.size)
        contrast = self._column_sums(terms, shares) - self._means.T @ by_group
        return self._influence(contrast) + self.weight * (by_group * self._per_mass)[self._group]

    def _influence(self, contrast: FloatArray) -> FloatArray:
        return self.weight * self._within(self._dot(self._terms, self._inverse @ contrast))

    def _design(self, sales: Sales) -> tuple[IntArray, list[_Term]]:
        terms = [_Term(self._n_periods, sales.period)]
        for column, centre in zip(sales.numbers, self._centres, strict=True):
            terms.append(_Term(1, values=column - centre))
        terms += [
            _Term(size, codes)
            for at, (size, codes) in enumerate(zip(self._sizes, sales.categories, strict=True))
            if at != self._largest
        ]
        if self._largest is None:
            return np.zeros(len(sales), np.int64), terms
        return sales.categories[self._largest], terms

    def _invert(self, gram: FloatArray, norms: FloatArray) -> None:
        """Columns may repeat each other, as a town repeats its postcodes, so invert what can be."""
        norms = np.where(norms > 0, norms, 1)
        values, vectors = np.linalg.eigh(gram / np.outer(norms, norms))
        vectors, seen = vectors / norms[:, None], values > 1e-10
        self._inverse = (vectors[:, seen] / values[seen]) @ vectors[:, seen].T
        self._rank = int(seen.sum())
        # One mixture of the directions that the sales say nothing about stands for them all.
        unseen = vectors[:, ~seen] / np.abs(vectors[:, ~seen]).max(axis=0)
        self._blind = unseen @ np.sqrt(np.arange(2, unseen.shape[1] + 2))

    def _by_group(self, values: FloatArray) -> FloatArray:
        return np.bincount(self._group, values, max(self._sizes, default=1)).astype(float)

    def _within(self, values: FloatArray) -> FloatArray:
        return values - (self._by_group(self.weight * values) * self._per_mass)[self._group]

    def _dot(self, terms: Sequence[_Term], coefficients: FloatArray) -> FloatArray:
        parts = zip(terms, np.split(coefficients, self._edges[1:-1]), strict=True)
        return np.asarray(
            sum(own * term.values if term.codes is None else own[term.codes] for term, own in parts)
        )

    def _column_sums(self, terms: Sequence[_Term], values: FloatArray) -> FloatArray:
        return np.concatenate([_sums(term, values) for term in terms])

    def _gram(self, weight: FloatArray) -> FloatArray:
        gram = np.zeros((self._edges[-1], self._edges[-1]))
        spans = list(map(slice, self._edges, self._edges[1:]))
        for at, one in enumerate(self._terms):
            for other, span in zip(self._terms[at:], spans[at:], strict=True):
                gram[spans[at], span] = _cross(one, other, weight)
                gram[span, spans[at]] = gram[spans[at], span].T
        return gram

    def _group_sums(self, weight: FloatArray) -> FloatArray:
        """A row for each value of the absorbed category; sparse if there are very many."""
        group = _Term(max(self._sizes, default=1), self._group)
        if group.size * self._edges[-1] <= _MOST_DENSE_CELLS:
            return np.hstack([_cross(group, term, weight) for term in self._terms])
        blocks = [
            sparse.csr_array(_cross(group, term, weight))
            if term.codes is None
            else sparse.csr_array((weight, (self._group, term.codes)), (group.size, term.size))
            for term in self._terms
        ]
        return sparse.hstack(blocks, "csr")  # pyright: ignore[reportReturnType]


def category_sizes(sales: Sales) -> list[int]:
    return [int(codes.max()) + 1 for codes in sales.categories]


def _sums(term: _Term, weight: FloatArray) -> FloatArray:
    if term.codes is None:
        return np.array([weight @ term.values])
    return np.bincount(term.codes, weight, term.size).astype(float)


def _cross(one: _Term, other: _Term, weight: FloatArray) -> FloatArray:
    if one.codes is None:
        return _sums(other, weight * one.values)[None, :]
    if other.codes is None:
        return _sums(one, weight * other.values)[:, None]
    if one is other:
        return np.diag(_sums(one, weight))
    cell = np.multiply(one.codes, other.size, dtype=np.int64)
    cell += other.codes
    return _sums(_Term(one.size * other.size, cell), weight).reshape(one.size, other.size)


def _dense(matrix: FloatArray | sparse.csr_array) -> FloatArray:
    return matrix if isinstance(matrix, np.ndarray) else matrix.toarray()
