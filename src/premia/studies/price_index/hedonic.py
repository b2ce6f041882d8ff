"""Turning traits into the hedonic index's regressors, and its results into rows."""

import numpy as np
import pandas as pd

from premia.core.catalogue import OK
from premia.core.errors import InputError
from premia.estimators.price_index import HedonicIndex, Pairs, hedonic_index
from premia.estimators.price_index.index import Estimation

from .estimate import Estimate
from .levels import estimated_rows, failed_row
from .periods import Calendar
from .settings import GMM_HEDONIC, IndexSettings

_MOST_VALUES = 100_000_000
"""Pairs times regressors; the second stage holds a few such tables in memory."""


def categories(values: pd.Series) -> pd.Series:
    return values.fillna("unknown").astype(str)


def fit_hedonic(estimation: Estimation, traits: pd.DataFrame) -> tuple[HedonicIndex, pd.DataFrame]:
    """The index, and its second stage as rows of `price_index_terms`."""
    design = pd.concat([_regressors(name, traits[name]) for name in traits.columns], axis=1)
    design = design.loc[:, design.min() < design.max()]
    fit = hedonic_index(
        estimation.pairs,
        design.to_numpy(float),
        n_periods=estimation.size,
        base=estimation.base.tolist(),
        pooling=estimation.pooling,
    )
    errors = np.sqrt(np.diag(fit.covariance).clip(min=0))
    terms = {"estimate": fit.effects, "standard_error": errors}
    return fit, pd.DataFrame({"method": GMM_HEDONIC, "term": design.columns, **terms, "status": OK})


def group_rows(
    fit: HedonicIndex,
    pairs: Pairs,
    traits: pd.DataFrame,
    calendar: Calendar,
    settings: IndexSettings,
) -> list[pd.DataFrame]:
    frames = []
    for trait in dict.fromkeys(settings.groups):
        codes, names = pd.factorize(categories(traits[trait]))
        for code, name in enumerate(names):
            members = codes == code
            if members.sum() < settings.rules.min_pairs:
                rows = failed_row("too_few_pairs", calendar)
            else:
                # The status follows the area's pairs, on which the level rests.
                index = Estimate.of(fit.sub_index(members), calendar.periods.size, slice(None))
                ends = np.append(pairs.bought[members], pairs.sold[members])
                rows = estimated_rows(index, calendar, settings)
                rows["n_pairs"] = np.bincount(ends, minlength=len(rows))
            frames.append(rows.assign(trait=trait, group_name=name))
    return frames


def _regressors(name: str, values: pd.Series) -> pd.DataFrame:
    """A number, with a marker for where it is missing; or a marker for each but one category."""
    if pd.api.types.is_numeric_dtype(values):
        known = np.isfinite(values)
        filled = values.where(known, values[known].mean() if known.any() else 0.0)
        return pd.DataFrame({name: filled, f"{name} = unknown": ~known}, dtype=float)
    values = categories(values)
    others = values.value_counts().sort_index().sort_values(kind="stable").index[:-1]
    if len(others) * len(values) > _MOST_VALUES:
        raise InputError(f"{name} has {len(others) + 1:,} values, too many to fit. Group them.")
    markers = {f"{name} = {other}": values == other for other in others}
    return pd.DataFrame(markers, index=values.index, dtype=float)
