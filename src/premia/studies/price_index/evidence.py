"""The rows of `price_index_evidence`."""

from dataclasses import asdict

import numpy as np
import pandas as pd

from premia.core.catalogue import OK
from premia.estimators.price_index.evidence import weigh_evidence
from premia.estimators.price_index.methods import METHODS

from .cleaning import OUTLIER
from .observations import Observations
from .periods import Calendar
from .settings import IndexSettings

_MOST_PERIODS = 1_000


def evidence_rows(
    observed: Observations,
    methods: list[str],
    headline: str,
    calendar: Calendar,
    settings: IndexSettings,
) -> list[pd.DataFrame]:
    if not (methods := sorted(name for name in methods if name in METHODS)):
        return []
    if calendar.periods.size > _MOST_PERIODS:
        rows = pd.DataFrame({"filters": "configured", "method": methods})
        rows["status"] = "too_many_periods"
    else:
        pairs = observed.pairs
        filters = {
            "configured": observed.kept,
            "outliers_kept": observed.kept | (observed.fates == OUTLIER),
            "all_pairs": np.ones(len(pairs), bool),
        }
        has_weights = pairs.asset_weight is not None
        weighted = [name for name in methods if has_weights and not name.startswith("gmm")]
        plain = [name for name in methods if name not in weighted]
        rows = pd.DataFrame(
            asdict(evidence)
            for own, names in ((pairs, plain), (observed.weighted(pairs), weighted))
            if names
            for evidence in weigh_evidence(
                own,
                filters,
                names,
                size=calendar.periods.size,
                periods_per_year=calendar.periods_per_year,
                pooling=settings.pooling,
            )
        )
        rows["status"] = np.where(rows["n_tested"] > 0, OK, "not_testable")
    is_headline = (rows["method"] == headline) & (rows["filters"] == "configured")
    return [rows.assign(is_headline=is_headline)]
