"""Rows of the optimal weights and of the discount factors that they imply."""

import numpy as np
import pandas as pd

from premia.core.catalogue import OK
from premia.estimators.hj import discount_factors
from premia.studies.base import Rows

from .panel import Panel
from .tables import DISCOUNT_FACTORS, WEIGHTS


def optimal_portfolios(panel: Panel, mean_sdf: float, status: str) -> Rows:
    weights = pd.DataFrame({"asset": panel.names})
    factors = pd.DataFrame({"period": panel.calendar.periods})
    if status == OK:
        found = discount_factors(panel.payoffs, costs=panel.costs, mean_sdf=mean_sdf)
        weights["unconstrained"] = found.unconstrained.weights
        weights["constrained_mle"] = found.mle_weights
        factors["unconstrained"] = found.unconstrained.values
        constrained = found.constrained
        weights["constrained_nonparametric"] = constrained.weights if constrained else np.nan
        factors["constrained_nonparametric"] = constrained.values if constrained else np.nan
        status = OK if constrained else "in_sample_arbitrage"
    shared = {
        "assets": panel.label,
        "as_of": panel.calendar.ends[-1],
        "mean_sdf": mean_sdf,
        "status": status,
    }
    return {WEIGHTS.name: weights.assign(**shared), DISCOUNT_FACTORS.name: factors.assign(**shared)}
