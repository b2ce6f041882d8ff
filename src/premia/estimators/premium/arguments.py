"""Refusing returns and dividend yields that do not belong together."""

import numpy as np
from numpy.typing import ArrayLike

from premia.core.errors import InputError
from premia.estimators.arrays import FloatArray
from premia.estimators.labels import months_of, require_oldest_first
from premia.estimators.returns import require_net

from .dividends import LARGEST_USUAL_RETURN

_HIGHEST_YIELD = 0.25


def checked_sample(returns: ArrayLike, yields: ArrayLike) -> tuple[FloatArray, FloatArray]:
    require_oldest_first("log_excess_returns", returns)
    returns, yields = np.asarray(returns, float), np.asarray(_aligned(yields, returns), float)
    if returns.ndim != 1 or yields.shape != (len(returns) + 1,) or not len(returns):
        raise InputError(
            f"The returns have shape {returns.shape} and the dividend yields {yields.shape}. Pass "
            "T returns and T + 1 yields, the first from the month before the first return."
        )
    require_net("log_excess_returns", returns, largest_usual=LARGEST_USUAL_RETURN)
    known = yields[np.isfinite(yields)]
    if known.size > 1 and 0 < known.min() < known.max() < _HIGHEST_YIELD:
        raise InputError(
            "log_dividend_yields holds the yields themselves, by their size. Give their logs, such "
            "as -3.5 for 3%."
        )
    return returns, yields


def _aligned(yields: ArrayLike, returns: ArrayLike) -> ArrayLike:
    """The yields of the returns' months and the one before, if both say which those are."""
    own, wanted = months_of(yields), months_of(returns)
    if not (own and wanted):
        return yields
    first = own.index(wanted[0]) if wanted[0] in own else 0
    if not first or own[first : first + len(wanted)] != wanted:
        raise InputError(
            "The indexes of log_excess_returns and log_dividend_yields differ. Pass yields for "
            "each month of the returns, and for the month before the first."
        )
    return np.asarray(yields)[first - 1 : first + len(wanted)]
