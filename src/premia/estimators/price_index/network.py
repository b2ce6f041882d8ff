"""Periods as the nodes of a graph whose edges are pairs."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from premia.estimators.arrays import FloatArray, IntArray


@dataclass(frozen=True)
class Network:
    """Edges from `bought` to `sold` among `size` periods. Levels compare only within a part."""

    bought: IntArray
    sold: IntArray
    size: int
    part: IntArray

    @classmethod
    def of(cls, bought: IntArray, sold: IntArray, size: int) -> "Network":
        joined = np.zeros(size * size, bool)
        joined[bought * size + sold] = True
        edges = np.divmod(np.flatnonzero(joined), size)
        graph = coo_array((np.ones(edges[0].size), edges), shape=(size, size))
        return cls(bought, sold, size, connected_components(graph, directed=False)[1])

    @property
    def free(self) -> IntArray:
        """Every period but the first of each part, whose level is fixed to give the others one."""
        return np.delete(np.arange(self.size), np.unique(self.part, return_index=True)[1])

    def net(self, values: FloatArray) -> FloatArray:
        """By period, the sum over edges that end in it less the sum over those that begin."""
        ending = np.bincount(self.sold, values, self.size)
        return (ending - np.bincount(self.bought, values, self.size)).astype(float)

    def touching(self, values: FloatArray) -> FloatArray:
        """By period, the sum over edges that begin or end in it."""
        ending = np.bincount(self.sold, values, self.size)
        return (ending + np.bincount(self.bought, values, self.size)).astype(float)

    def laplacian(self, at_sale: FloatArray, at_purchase: FloatArray | None = None) -> FloatArray:
        """The matrix that takes v to `net(at_sale * v[sold] - at_purchase * v[bought])`."""
        upper = self.table(self.bought, self.sold, at_sale)
        lower = upper if at_purchase is None else self.table(self.bought, self.sold, at_purchase)
        matrix = -(upper + lower.T)
        np.fill_diagonal(matrix, -matrix.sum(axis=0))
        return matrix

    def table(self, row: IntArray, column: IntArray, values: FloatArray) -> FloatArray:
        sums = np.bincount(row * self.size + column, values, self.size**2)
        return sums.astype(float, copy=False).reshape(self.size, self.size)

    def solve(self, matrix: FloatArray, target: FloatArray) -> FloatArray:
        """The solution that is zero in the first period of each part."""
        free, solution = self.free, np.zeros(target.shape)
        solution[free] = np.linalg.solve(matrix[free][:, free], target[free])
        return solution

    def main_part(self, count: FloatArray) -> int:
        """The earliest part, passing over strays with under a tenth of the largest's pairs."""
        pairs = np.bincount(self.part[self.bought], count, self.size)
        return int(self.part[np.argmax(pairs[self.part] >= pairs.max() / 10)])
