"""The median price of each stratum in each period; Eurostat (2013), chapter 4."""

import numpy as np

from premia.estimators.arrays import FloatArray, IntArray

from .sales import Sales

_BANDS = 4
_MEDIAN_TO_SD = 1.4826


def stratum_medians(sales: Sales, size: int) -> tuple[Sales, FloatArray]:
    """One "sale" for each stratum and period, at its median price, and that median's variance.

    A stratum is a combination of categories, and of quarters of each number's range of values.
    Its weight is its share of the value of all sales, the same in every period.
    """
    stratum = np.zeros(len(sales), np.int64)
    for codes in (*sales.categories, *map(_bands, sales.numbers)):
        stratum = np.unique(stratum * (int(codes.max()) + 1) + codes, return_inverse=True)[1]
    weight = np.ones(len(sales)) if sales.weight is None else sales.weight
    keys, cell = np.unique(stratum * size + sales.period, return_inverse=True)
    medians = group_medians(cell, sales.log_price, weight)
    mass, of_cell = np.bincount(cell, weight), keys // size
    count = mass**2 / np.bincount(cell, weight**2)
    # The mean of one or two sales is their median; for many, a median has π/2 of its variance.
    inefficiency = np.where(count > 2, np.pi / 2 - 0.6 / count, 1)
    variance = _spread(sales, stratum, cell, medians)[of_cell] ** 2 * inefficiency / count
    value = np.bincount(of_cell, mass * np.exp(medians))
    return Sales(keys % size, medians, (), (of_cell,), (value / value.sum())[of_cell]), variance


def group_medians(
    group: IntArray, values: FloatArray, weight: FloatArray | None = None
) -> FloatArray:
    """The weighted median of each group, numbered from 0 with none empty."""
    weight = np.ones(group.size) if weight is None else weight
    order = np.argsort(values)
    narrow = group.astype(np.min_scalar_type(group.max()))
    order = order[np.argsort(narrow[order], kind="stable")]
    reached, mass = np.cumsum(weight[order]), np.bincount(group, weight)
    half, slack = np.cumsum(mass) - mass / 2, 1e-7 * weight.min()
    below, above = (np.searchsorted(reached, half + side) for side in (-slack, slack))
    return (values[order[below]] + values[order[above]]) / 2


def _bands(values: FloatArray) -> IntArray:
    return np.searchsorted(np.quantile(values, np.arange(1, _BANDS) / _BANDS), values)


def _spread(sales: Sales, stratum: IntArray, cell: IntArray, medians: FloatArray) -> FloatArray:
    """Each stratum's robust standard deviation within a period, drawn toward that of all."""
    counts = np.bincount(cell)
    # A median lies on or beside one of a few sales, which would hide much of their spread.
    centres = np.where(counts < 10, np.bincount(cell, sales.log_price) / counts, medians)
    count = counts[cell]
    shared = count > 1
    if not shared.any():
        return np.full(stratum.max() + 1, np.nan)
    distance = np.abs(sales.log_price - centres[cell])[shared]
    distance *= _MEDIAN_TO_SD * np.sqrt(count[shared] / (count[shared] - 1))
    present, group = np.unique(stratum[shared], return_inverse=True)
    own, n_own = group_medians(group, distance), np.bincount(group)
    spread = np.full(stratum.max() + 1, np.median(distance))
    spread[present] += (own - spread[present]) * n_own / (n_own + 20)
    return spread
