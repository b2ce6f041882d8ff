"""The fate of each pair, and from it that of every sale."""

from collections import Counter
from collections.abc import Mapping

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from premia.core.catalogue import OK
from premia.estimators.arrays import BoolArray
from premia.estimators.price_index import Pairs, outliers
from premia.estimators.price_index.screening import outliers_among

from .census import Area
from .settings import Rules

OUTCOMES = ("kept", "changed_type", "quick_resale", "outlier", "too_few_pairs")
KEPT, CHANGED_TYPE, QUICK_RESALE, OUTLIER, TOO_FEW_PAIRS = range(len(OUTCOMES))

_PAIRS_PER_PERIOD = 3

Fates = NDArray[np.int8]
"""Each pair's position in `OUTCOMES`."""


def fates_of(pairs: Pairs, marked: pa.Table, rules: Rules) -> Fates:
    """Add the rules that need an index to those that SQL has `marked`."""
    fates = np.zeros(len(pairs), np.int8)
    fates[marked["quick_resale"].to_numpy()] = QUICK_RESALE
    fates[marked["changed_type"].to_numpy()] = CHANGED_TYPE
    if np.isfinite(rules.outlier_threshold):
        fates[_outliers(pairs, marked, fates == KEPT, rules.outlier_threshold)] = OUTLIER
    if np.count_nonzero(fates == KEPT) < rules.min_pairs:
        fates[fates == KEPT] = TOO_FEW_PAIRS
    return fates


def _outliers(pairs: Pairs, marked: pa.Table, judged: BoolArray, threshold: float) -> BoolArray:
    """A group that outgrows the rest is no error: one large enough is its own market."""
    far = outliers_among(pairs, judged, threshold)
    if "submarket" in marked.column_names and judged.any():
        rows = np.flatnonzero(judged)
        enough = _PAIRS_PER_PERIOD * pairs.sold.max()
        for own in pd.Series(rows).groupby(marked["submarket"].to_numpy()[rows]).indices.values():
            if len(own) >= max(enough, 50):
                far[rows[own]] = outliers(pairs.take(rows[own]), threshold)
    return far


def accounting_rows(area: Area, fates: Fates, follows: BoolArray) -> pd.DataFrame:
    """A sale between two pairs is kept if either is; otherwise it shares the earlier one's fate."""
    rescued = np.append(follows[1:] & (fates[1:] == KEPT), False)[: fates.size]
    n_sales, n_pairs = Counter(area.dropped) + Counter(area.superseded), {}
    for fate, outcome in enumerate(OUTCOMES):
        own = fates == fate
        closing = own | rescued if fate == KEPT else own & ~rescued
        if own.any() or fate == KEPT:
            n_pairs[outcome] = np.count_nonzero(own)
            n_sales[outcome] = int(np.count_nonzero(closing) + np.count_nonzero(own & ~follows))
    if unpaired := area.n_sales - sum(n_sales.values()):
        n_sales["sold_once"] = unpaired
    return _rows(area, n_sales, n_pairs)


def single_accounting_rows(
    area: Area, repeated: BoolArray, usable: BoolArray, n_used: int | None
) -> pd.DataFrame:
    """The account of an index from all sales, which used so many if it could be made."""
    outcomes = {
        "duplicate": int(repeated.sum()),
        "no_weight": int((~usable & ~repeated).sum()),
        "too_few_sales" if n_used is None else "outlier": int(usable.sum()) - (n_used or 0),
    }
    n_sales = Counter(area.dropped) + Counter(outcomes)
    return _rows(area, {**n_sales, "kept": n_used or 0}, {})


def _rows(area: Area, n_sales: Mapping[str, int], n_pairs: Mapping[str, int]) -> pd.DataFrame:
    rows = pd.DataFrame({"outcome": list(n_sales), "n_sales": list(n_sales.values())})
    return rows.assign(
        share=rows["n_sales"] / area.n_sales, n_pairs=rows["outcome"].map(n_pairs), status=OK
    )
