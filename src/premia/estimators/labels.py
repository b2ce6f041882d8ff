"""Honouring the labels of pandas' objects, which NumPy would drop, without importing pandas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from premia.core.errors import InputError


def labels_of(values: object) -> list[Any] | None:
    """A Series' or DataFrame's index; None if there is none, or it only counts from 0."""
    index = getattr(values, "index", None)
    if index is None or callable(index):
        return None
    labels = list(index)
    return None if labels == list(range(len(labels))) else labels


def months_of(values: object) -> list[Any] | None:
    """The same with each date cut to its month, so that first and last days of one agree."""
    labels = labels_of(values)
    return labels and [(one.year, one.month) if hasattr(one, "month") else one for one in labels]


def require_same_labels(**arguments: object) -> None:
    """Refuse arguments that would be paired by position though their labels differ."""
    labelled = [(name, labels) for name, one in arguments.items() if (labels := labels_of(one))]
    for name, labels in labelled[1:]:
        if labels != labelled[0][1]:
            raise differing(labelled[0][0], name)


def differing(one: str, other: str) -> InputError:
    return InputError(
        f"The indexes of {one} and {other} differ. Give them the same labels in the same order, "
        "as their `align` method does."
    )


def require_oldest_first(name: str, values: object) -> None:
    labels = labels_of(values)
    if labels and hasattr(labels[0], "month") and labels != sorted(labels):
        raise InputError(f"{name} is not in order of date. Sort it, as `sort_index()` does.")


def require_in_sequence(name: str, values: object) -> None:
    """For a statistic that reads time alike in either direction."""
    labels = labels_of(values)
    if labels and hasattr(labels[0], "month") and labels != sorted(labels, reverse=True):
        require_oldest_first(name, values)


def by_column(name: str, values: ArrayLike, table: object) -> ArrayLike:
    """One value an asset, put in the order of the table's columns if both name the assets."""
    labels = labels_of(values)
    columns: Sequence[Any] = list(getattr(table, "columns", ()))
    if labels is None or not columns:
        return values
    if len(labels) != len(columns) or set(labels) != set(columns):
        raise InputError(
            f"The index of {name} does not name the returns' columns. Give one value for each of "
            f"{', '.join(map(str, columns[:10]))}."
        )
    return np.asarray(values)[[labels.index(one) for one in columns]]
