"""Any method's index on the study's calendar, so that all can be compared and published alike."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from premia.estimators.arrays import FloatArray, IntArray
from premia.estimators.price_index import AllSalesIndex, RepeatSalesIndex
from premia.estimators.price_index.levels import Levels

from .settings import SMOOTHED


@dataclass(frozen=True)
class Estimate(Levels):
    """`count` is each period's pairs or sales. `shown` is the periods that get a row."""

    method: str
    level: FloatArray
    log_se: FloatArray
    base: IntArray
    covariance: FloatArray | None
    count: IntArray
    shown: slice

    @classmethod
    def of(
        cls, index: RepeatSalesIndex | AllSalesIndex, size: int, shown: slice, first: int = 0
    ) -> Self:
        """The index, whose own periods begin at `first`, on a calendar of `size`."""
        around = (first, size - first - index.level.size)

        def padded(values: FloatArray) -> FloatArray:
            return np.pad(values, around, constant_values=np.nan) if any(around) else values

        count = index.n_pairs if isinstance(index, RepeatSalesIndex) else index.n_sales
        covariance = None if index.covariance is None else padded(index.covariance)
        level, log_se = padded(index.level), padded(index.log_se)
        placed = cls(
            index.method,
            level,
            log_se,
            index.base + first,
            covariance,
            np.pad(count, around),
            shown,
        )
        outside = np.ones(size, bool)
        outside[shown] = False
        return replace(placed, level=np.where(outside, np.nan, level))

    @property
    def log_level(self) -> FloatArray:
        return np.log(self.level)

    @property
    def is_smoothed(self) -> bool:
        return self.method == SMOOTHED

    @property
    def spread(self) -> FloatArray:
        """The covariance, with NaN if it is not known."""
        unknown = (self.level.size, self.level.size)
        return np.full(unknown, np.nan) if self.covariance is None else self.covariance
