"""Each asset's last price, brought up to date by its area's headline index."""

import numpy as np
import pandas as pd

from premia.estimators.arrays import FloatArray, IntArray
from premia.estimators.price_index.levels import margin, move_variance
from premia.estimators.price_index.solver import holding_variance

from .estimate import Estimate
from .levels import worse_of
from .observations import Observations
from .periods import Calendar
from .settings import IndexSettings

_FEWEST_PAIRS = 20


def value_rows(
    observed: Observations,
    estimate: Estimate,
    status: np.ndarray,
    calendar: Calendar,
    settings: IndexSettings,
) -> pd.DataFrame:
    """The interval is for the price of a resale, so it adds a pair's noise to the index's error."""
    sales = observed.rows.sales.select(["name", "date", "price", "period"]).to_pandas()
    last = sales.sort_values(["name", "date", "price"]).drop_duplicates("name", keep="last")
    then = last["period"].to_numpy(np.int64)
    now = np.full(then.size, np.flatnonzero(np.isfinite(estimate.level)).max(initial=0))
    value = last["price"].to_numpy() * estimate.level[now] / estimate.level[then]
    variance = move_variance(estimate, then, now) + _noise(observed, estimate, now - then)
    factor = margin(np.sqrt(variance), settings.confidence)
    rows = {
        "asset": last["name"].to_numpy(),
        "last_sale": last["date"].to_numpy(),
        "last_price": last["price"].to_numpy(),
        "period": calendar.periods[now],
        "value": value,
        "value_low": value / factor,
        "value_high": value * factor,
        "status": worse_of(
            status[now], np.where(np.isnan(value), "no_earlier_level", status[then])
        ),
    }
    return pd.DataFrame(rows).assign(method=estimate.method)


def _noise(observed: Observations, estimate: Estimate, holding: IntArray) -> FloatArray:
    pairs = observed.on_calendar(observed.counted)
    move = estimate.log_level[pairs.sold] - estimate.log_level[pairs.bought]
    squares = (np.log(pairs.sale_price / pairs.purchase_price) - move) ** 2
    if (known := np.isfinite(squares)).sum() < _FEWEST_PAIRS:
        return np.full(holding.size, np.nan)
    held = (pairs.sold - pairs.bought)[known]
    return holding_variance(held, squares[known], np.ones(held.size)).at(holding.clip(min=0))
