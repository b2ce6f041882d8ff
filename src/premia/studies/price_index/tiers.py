"""Indexes of an area's cheaper and dearer assets."""

import numpy as np
import pandas as pd

from premia.core.errors import InputError
from premia.estimators.arrays import IntArray
from premia.estimators.price_index import Market, Pairs, repeat_sales_index, state_space_index

from .estimate import Estimate
from .levels import estimated_rows, failed_row, is_thin
from .observations import Observations
from .periods import Calendar
from .settings import IndexSettings


def tier_rows(
    observed: Observations,
    whole: Estimate | str,
    doubt: str | None,
    calendar: Calendar,
    settings: IndexSettings,
) -> list[pd.DataFrame]:
    """Tiers with equal numbers of pairs, by the mean of a pair's two prices in the base's money.

    By the purchase price alone, a bargain would fall into a low tier and then seem to outgrow it.
    """
    count = settings.tiers or 0
    if isinstance(whole, str) or not whole.base.size:
        status = whole if isinstance(whole, str) else "no_base"
        return [failed_row(doubt or status, calendar).assign(tier=at + 1) for at in range(count)]
    pairs = observed.on_calendar(observed.counted)
    deflators = whole.level[pairs.bought] * whole.level[pairs.sold] / 100**2
    worth = np.sqrt(pairs.purchase_price * pairs.sale_price / deflators)
    pairs, worth = pairs.take(np.isfinite(worth)), worth[np.isfinite(worth)]
    bounds = np.quantile(worth, np.linspace(0, 1, count + 1))
    tier, frames = np.searchsorted(bounds[1:-1], worth, "right"), []
    for at in range(count):
        estimate = _estimate(pairs, tier, at, whole, calendar, settings)
        if isinstance(estimate, str):
            rows = failed_row(doubt or estimate, calendar)
        else:
            rows = estimated_rows(estimate, calendar, settings, doubt).assign(
                method=estimate.method
            )
        frames.append(rows.assign(tier=at + 1, price_from=bounds[at], price_to=bounds[at + 1]))
    return frames


def _estimate(
    pairs: Pairs,
    tier: IntArray,
    at: int,
    whole: Estimate,
    calendar: Calendar,
    settings: IndexSettings,
) -> Estimate | str:
    own, size, base = pairs.take(tier == at), calendar.periods.size, whole.base.tolist()
    if len(own) < settings.rules.min_pairs:
        return "too_few_pairs"
    n_pairs = np.bincount(np.append(own.bought, own.sold), minlength=size)[whole.shown]
    try:
        if is_thin(n_pairs, settings, has_market=True):
            market = Market(pairs, tier, n_periods=size, periods_per_year=calendar.periods_per_year)
            index = state_space_index(own, market.prior(at), base=base)
        else:
            index = repeat_sales_index(own, n_periods=size, base=base, pooling=settings.pooling)
    except InputError:
        return "not_solvable"
    return Estimate.of(index, size, whole.shown)
