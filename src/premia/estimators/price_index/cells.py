"""Sums over the pairs that share their two periods, which are all that an estimator needs."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from premia.core.errors import InputError
from premia.estimators.arrays import BoolArray, FloatArray, IntArray

from .methods import Form, Method
from .pairs import Pairs, blocks


@dataclass(frozen=True)
class Cells:
    """Every form's weighted residual is linear in two numbers of the pair, x and z.

    They are (log(S/B), 1), (S/B, 1) or (S, B), times the pair's weight. A row sums them and
    their products over pairs with the same periods and `tag`; `mass` sums squared weights.
    """

    form: Form
    bought: IntArray
    sold: IntArray
    tag: IntArray
    count: FloatArray
    mass: FloatArray
    x: FloatArray
    z: FloatArray
    xx: FloatArray
    xz: FloatArray
    zz: FloatArray

    @classmethod
    def single(cls, pairs: Pairs, method: Method, tags: IntArray | None = None) -> Self:
        """One row for each pair."""
        terms = _terms(pairs, method, slice(None))
        tags = np.zeros(len(pairs), np.int64) if tags is None else tags
        bought, sold = pairs.bought.astype(np.int64), pairs.sold.astype(np.int64)
        return cls(method.form, bought, sold, tags, **_with_repeats(terms))

    @classmethod
    def summed(cls, pairs: Pairs, method: Method, tags: IntArray | None = None) -> Self:
        """The pairs that have any weight, in as few rows as is worth the summing."""
        size = int(pairs.sold.max(initial=0)) + 1
        shape = (1 if tags is None else int(tags.max(initial=0)) + 1, size, size)
        if len(pairs) < np.prod(shape) / 2:
            cells = cls.single(pairs, method, tags)
            return cells.take(cells.z > 0)
        sums = {name: np.zeros(np.prod(shape)) for name in _terms(pairs, method, slice(0))}
        for block in blocks(len(pairs)):
            key = pairs.bought[block].astype(np.int64) * size + pairs.sold[block]
            if tags is not None:
                key += tags[block] * size**2
            for name, values in _terms(pairs, method, block).items():
                np.add.at(sums[name], key, values)
        filled = np.flatnonzero(sums["count"])
        tag, bought, sold = np.unravel_index(filled, shape)
        terms = {name: values[filled] for name, values in sums.items()}
        return cls(method.form, bought, sold, tag, **_with_repeats(terms))

    def __len__(self) -> int:
        return self.bought.size

    @property
    def holding(self) -> IntArray:
        return self.sold - self.bought

    def take(self, which: BoolArray | IntArray) -> Self:
        if which.dtype == bool and which.all():
            return self
        rows = np.flatnonzero(which) if which.dtype == bool else which
        arrays = {field.name: getattr(self, field.name)[rows] for field in fields(self)[1:]}
        return replace(self, **arrays)

    def pooled(self, periods: int) -> Self:
        """Each row, and copies of it with both sales moved 1, ..., `periods` - 1 periods later."""
        if periods == 1:
            return self
        copies = self.take(np.tile(np.arange(len(self)), periods))
        delay = np.repeat(np.arange(periods), len(self))
        return replace(copies, bought=copies.bought + delay, sold=copies.sold + delay)

    def coefficients(self, log_level: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """At these levels the residual is a·x - c·z, on the scale of k·z. Gives a, c and k."""
        if self.form == "price":
            deflator = np.exp(-log_level)
            at_purchase = deflator[self.bought]
            return deflator[self.sold], at_purchase, at_purchase
        move, one = log_level[self.sold] - log_level[self.bought], np.ones(len(self))
        return (one, move, one) if self.form == "geometric" else (np.exp(-move), one, one)

    def squared_residuals(self, log_level: FloatArray) -> FloatArray:
        a, c, _ = self.coefficients(log_level)
        return np.maximum(a * a * self.xx - 2 * a * c * self.xz + c * c * self.zz, 0)


def _terms(pairs: Pairs, method: Method, block: slice) -> dict[str, FloatArray]:
    """What each pair adds to its cell, leaving out the sums that would repeat another."""
    x, z = pairs.sale_price[block], pairs.purchase_price[block]
    weight = None if pairs.sampling_weight is None else pairs.sampling_weight[block]
    if method.uses_asset_weight:
        if pairs.asset_weight is None:
            raise InputError("This method needs a weight for each asset. Give one.")
        weight = pairs.asset_weight[block] * (1 if weight is None else weight)
    terms = {"count": np.ones(x.size)}
    if method.form != "price":
        x, z = np.log(x / z) if method.form == "geometric" else x / z, terms["count"]
    if weight is not None:
        x, z = x * weight, z * weight
        terms = {"count": (weight > 0).astype(float), "mass": weight * weight}
    if method.form == "price" or weight is not None:
        terms |= {"z": z, "xz": x * z, "zz": z * z}
    return terms | {"x": x, "xx": x * x}


def _with_repeats(terms: dict[str, FloatArray]) -> dict[str, FloatArray]:
    return dict.fromkeys(("mass", "z", "zz"), terms["count"]) | {"xz": terms["x"]} | terms
