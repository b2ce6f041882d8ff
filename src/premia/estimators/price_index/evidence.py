"""How well each method does on given pairs under given filters, with no known truth."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from premia.estimators.arrays import BoolArray, FloatArray, IntArray

from .cells import Cells
from .methods import Method, method_named
from .pairs import Pairs, thinned
from .solver import Solution, solve

_FOLDS = 5
_ENOUGH_TESTS, _MOST_TESTS = 5_000, 50_000
_VINTAGES = (0.6, 0.75, 0.9)
"""The shares of the calendar at which early estimates are made."""


@dataclass(frozen=True)
class Evidence:
    """One method under one set of filters. Errors, volatility and revisions are in logs."""

    filters: str
    method: str
    n_pairs: int
    n_tested: int
    median_error: float
    rms_error: float
    bias: float
    volatility_annual: float
    autocorrelation: float
    revision: float


def weigh_evidence(
    pairs: Pairs,
    filters: Mapping[str, BoolArray],
    methods: Sequence[str],
    *,
    size: int,
    periods_per_year: int,
    pooling: int = 1,
) -> Iterator[Evidence]:
    """Try every method on the pairs that each of `filters` keeps.

    All sit the same test: predicting the resale prices of held-out assets, whether or not a
    filter would have kept them. Otherwise a filter could win by choosing easy questions.
    There may be up to eight filters.
    """
    fold = _folds(pairs)
    n_folds = min(_FOLDS, -(-_ENOUGH_TESTS * _FOLDS // len(pairs)))
    tests = [np.flatnonzero(fold == number) for number in range(n_folds)]
    held_out = [pairs.take(rows[thinned(rows.size, _MOST_TESTS)]) for rows in tests]
    # The pairs are summed once, apart by their fold and by the filters that keep them.
    patterns, kind = _kinds(list(filters.values()))
    tags = kind * (n_folds + 1) + np.minimum(fold, n_folds)
    sums: dict[tuple[str, bool], Cells] = {}
    for bit, (label, kept) in enumerate(filters.items()):
        for name in methods:
            method = method_named(name)
            key = (method.form, method.uses_asset_weight)
            cells = sums[key] = sums.get(key) or Cells.summed(pairs, method, tags)
            cells = cells.take((patterns >> bit & 1).astype(bool)[cells.tag // (n_folds + 1)])
            cells = replace(cells, tag=cells.tag % (n_folds + 1))
            try:
                whole = solve(cells, method, size, pooling)
                measures = (
                    *_prediction(cells, method, held_out, size, pooling),
                    *_roughness(whole, size, periods_per_year),
                    _revision(cells, whole, size, periods_per_year, pooling),
                )
            except np.linalg.LinAlgError:
                yield Evidence(label, name, int(kept.sum()), 0, *[np.nan] * 6)
            else:
                yield Evidence(label, name, int(whole.cells.count.sum()) // pooling, *measures)


def _kinds(masks: Sequence[BoolArray]) -> tuple[IntArray, IntArray]:
    """The patterns of masks that occur, a bit for each mask, and each pair's place among them."""
    bits = np.packbits(masks, axis=0, bitorder="little")[0]
    occurs = np.bincount(bits) > 0
    return np.flatnonzero(occurs), (np.cumsum(occurs) - 1)[bits]


def _folds(pairs: Pairs) -> IntArray:
    """Deal whole chains of pairs in turn: a shared sale would leak from fit to test."""
    opens = np.ones(len(pairs), bool) if pairs.follows is None else ~pairs.follows
    return np.cumsum(opens) % _FOLDS


def _prediction(
    cells: Cells, method: Method, held_out: Sequence[Pairs], size: int, pooling: int
) -> tuple[int, float, float, float]:
    errors = np.concatenate(
        [
            solve(cells.take(cells.tag != fold), method, size, pooling).move(test.bought, test.sold)
            - np.log(test.sale_price / test.purchase_price)
            for fold, test in enumerate(held_out)
        ]
    )
    errors = errors[np.isfinite(errors)]
    if not errors.size:
        return 0, np.nan, np.nan, np.nan
    typical, rms = np.median(np.abs(errors)), np.sqrt(np.mean(errors**2))
    return errors.size, float(typical), float(rms), float(np.median(errors))


def _roughness(whole: Solution, size: int, periods_per_year: int) -> tuple[float, float]:
    returns = whole.move(np.arange(size - 1), np.arange(1, size))
    if np.isfinite(returns).sum() < 3:
        return np.nan, np.nan
    centred = returns - np.nanmean(returns)
    products, variance = centred[1:] * centred[:-1], np.nanmean(centred**2)
    measurable = variance > 0 and np.isfinite(products).any()
    autocorrelation = np.nansum(products) / np.nansum(centred**2) if measurable else np.nan
    return float(np.sqrt(variance * periods_per_year)), float(autocorrelation)


def _revision(
    cells: Cells, whole: Solution, size: int, periods_per_year: int, pooling: int
) -> float:
    """How far the last year of an early estimate later moved, against the rest of the index."""
    changes: list[FloatArray] = []
    for end in sorted({int(share * size) for share in _VINTAGES}):
        early = solve(cells.take(cells.sold < end), whole.method, size, pooling)
        if len(early.cells):
            part = early.network.main_part(early.cells.count)
            periods = np.flatnonzero(early.network.part[:end] == part)
            change = whole.log_level[periods] - early.log_level[periods]
            changes.append((change - change.mean())[periods >= end - periods_per_year])
    moved = np.concatenate([np.zeros(0), *changes])
    return float(np.abs(moved).mean()) if moved.size else np.nan
