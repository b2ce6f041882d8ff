"""The weighted mean of the areas' headline indexes."""

import numpy as np
import pandas as pd

from premia.core.catalogue import OK
from premia.estimators.arrays import FloatArray
from premia.estimators.price_index.levels import margin, rebased

from .estimate import Estimate
from .headline import HEADLINE
from .periods import Calendar
from .settings import IndexSettings

PARTS = "parts of the aggregate"
"""The key under which a job hands over what is not itself published."""

_LEAST_COVERAGE = 0.8


def part_rows(
    estimate: Estimate,
    status: np.ndarray,
    market_covariance: FloatArray | None,
    calendar: Calendar,
    settings: IndexSettings,
) -> pd.DataFrame:
    """An area's quotable levels on the base that all share: the study's, or its first year."""
    first_year = np.arange(min(calendar.periods_per_year, calendar.periods.size))
    base = calendar.within(*settings.base_days) if settings.base_days else first_year
    log_level = np.where(np.isin(status, HEADLINE.quotable), estimate.log_level, np.nan)
    if 2 * np.isfinite(log_level[base]).sum() < max(base.size, 1):
        log_level[:] = np.nan
    level, log_se, _, _ = rebased(log_level, estimate.spread, base)
    shared_se = 0.0
    if estimate.is_smoothed and market_covariance is not None:
        shared_se = np.minimum(rebased(log_level, market_covariance, base)[1], log_se)
    rows = {"period": calendar.periods, "level": level, "log_se": log_se, "shared_se": shared_se}
    opening = calendar.periods[base[0]] if base.size else None
    return pd.DataFrame(rows).assign(base_period=opening, frequency=calendar.frequency)


def aggregate_rows(
    parts: pd.DataFrame, values: dict[str, float], settings: IndexSettings
) -> pd.DataFrame:
    """`values` weights the areas unless the study does. An area with no level drops out.

    Areas' errors are independent, but for what smoothed ones borrowed from the same market.
    """
    weights = settings.area_weights or values
    weight = parts["area"].map(weights).fillna(0.0).where(parts["level"].notna(), 0.0)
    worth = (weight * parts["level"]).fillna(0.0)
    terms = {
        "weight": weight,
        "worth": worth,
        "own": worth**2 * (parts["log_se"] ** 2 - parts["shared_se"] ** 2),
        "shared": worth * parts["shared_se"],
        "n_areas": weight > 0,
    }
    sums = pd.DataFrame(terms).groupby(parts["period"]).sum()
    level = sums["worth"] / sums["weight"]
    log_se = np.sqrt(sums["own"] + sums["shared"] ** 2) / sums["worth"]
    factor = margin(np.asarray(log_se), settings.confidence)
    coverage = (sums["weight"] / sum(weights.values())).clip(upper=1)
    rows = {
        "level": level,
        "level_low": level / factor,
        "level_high": level * factor,
        "n_areas": sums["n_areas"],
        "coverage": coverage,
        "status": np.select(
            [level.isna(), coverage < _LEAST_COVERAGE], ["no_areas", "partial"], OK
        ),
    }
    labels = {name: parts[name].iloc[0] for name in ("sales", "base_period", "frequency")}
    return pd.DataFrame(rows).reset_index().assign(**labels)
