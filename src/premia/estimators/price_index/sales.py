"""Single sales and what is known of each: the observations of indexes that need no resale."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from premia.core.errors import InputError
from premia.estimators.arrays import BoolArray, FloatArray, IntArray


@dataclass(frozen=True)
class Sales:
    """Sales with their characteristics. Build them with `Sales.of`.

    Attributes
    ----------
    period
        The period of each sale, numbered from 0.
    log_price
        The log of its price.
    numbers
        A column for each characteristic that is a quantity.
    categories
        A column for each that is a label, as codes from 0.
    weight
        How many sales each stands for, or None for one each.
    """

    period: IntArray
    log_price: FloatArray
    numbers: tuple[FloatArray, ...] = ()
    categories: tuple[IntArray, ...] = ()
    weight: FloatArray | None = None

    @classmethod
    def of(
        cls,
        period: ArrayLike,
        price: ArrayLike,
        *,
        numbers: Sequence[ArrayLike] = (),
        categories: Sequence[ArrayLike] = (),
        weight: ArrayLike | None = None,
    ) -> Self:
        """Check the columns and code the labels.

        A number may be NaN. Such sales stay in, with a category of their own in its place.
        """
        period, price = np.asarray(period), np.asarray(price, float)
        columns = [period, *numbers, *categories, *([] if weight is None else [weight])]
        if price.ndim != 1 or not price.size or any(np.shape(c) != price.shape for c in columns):
            raise InputError("There must be sales, and every column must hold one value for each.")
        if period.dtype.kind not in "iu" or period.min() < 0:
            raise InputError("period must hold whole period numbers, from 0.")
        if not (price.min() > 0 and price.max() < np.inf):
            raise InputError("price must be positive and finite. Drop the other sales.")
        if weight is not None:
            weight = np.asarray(weight, float)
            if not (weight.min() > 0 and weight.max() < np.inf):
                raise InputError("weight must be positive and finite. Drop the other sales.")
        quantities, labels = [], [_codes(np.asarray(column)) for column in categories]
        for column in (np.asarray(column, float) for column in numbers):
            if not (known := np.isfinite(column)).all():
                column = np.where(known, column, column[known.argmax()] if known.any() else 0.0)
                labels.append(_codes(~known))
            quantities.append(column)
        period = period.astype(np.int64) if period.dtype == np.uint64 else period
        return cls(period, np.log(price), tuple(quantities), tuple(labels), weight)

    def __len__(self) -> int:
        return self.period.size

    def take(self, which: BoolArray | IntArray) -> Self:
        """The sales marked, or at the positions given."""
        return type(self)(
            self.period[which],
            self.log_price[which],
            tuple(column[which] for column in self.numbers),
            tuple(column[which] for column in self.categories),
            None if self.weight is None else self.weight[which],
        )


def _codes(labels: np.ndarray) -> IntArray:
    if labels.dtype.kind in "iu" and labels.min() >= 0 and labels.max() < labels.size:
        return labels.astype(np.int64) if labels.dtype == np.uint64 else labels
    return np.unique(labels, return_inverse=True)[1]
