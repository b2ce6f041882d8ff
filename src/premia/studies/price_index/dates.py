"""What the days of a study's sales show: their true span, how coarse they are, and the market."""

import datetime as dt
from dataclasses import dataclass
from typing import Self

import numpy as np

from premia.core.database import Connection
from premia.estimators.arrays import FloatArray, IntArray
from premia.estimators.price_index.examination import stretches
from premia.sql import script

from .periods import Days, Period, period_start
from .scripts import SQL

GRAIN_DAYS: dict[Period, int] = {"annual": 366, "quarterly": 92, "monthly": 31, "daily": 1}

_MOST_STRAY_DAYS = 3
_SHORTEST_GAP_DAYS, _USUAL_GAPS = 120, 25
_BUSY_PERIOD = 10
_SALES_IN_A_LEVEL = 30


@dataclass(frozen=True)
class SaleDays:
    """Each day with a usable sale, how many it has, how many of those have more than a token
    price, and the sum of these log prices."""

    days: Days
    n_sales: IntArray
    n_priced: IntArray
    log_prices: FloatArray

    @classmethod
    def of(cls, screened: str, is_priced: str, connection: Connection) -> Self:
        query = script(SQL / "days", screened=screened, is_priced=is_priced)
        found = connection.sql(query).fetchnumpy()
        days = np.asarray(found["date"], "datetime64[D]")
        return cls(
            days, *(np.asarray(found[name]) for name in ("n_sales", "n_priced", "log_prices"))
        )

    def between(self, first: dt.date, last: dt.date) -> Self:
        own = (self.days >= np.datetime64(first)) & (self.days <= np.datetime64(last))
        return type(self)(
            self.days[own], self.n_sales[own], self.n_priced[own], self.log_prices[own]
        )

    def grain(self) -> Period:
        """The longest period whose sales nearly all bear one date, as when a file gives years."""
        for period in ("annual", "quarterly", "monthly"):
            _, opening = np.unique(period_start(self.days, period), return_index=True)
            busiest, total = np.maximum.reduceat(self.n_sales, opening), self.n_sales.sum()
            if opening.size > 1 and total >= 5 * opening.size and busiest.sum() >= 0.95 * total:
                return period
        return "daily"

    def sound_span(self, period: Period) -> tuple[dt.date, dt.date]:
        """The first and last day, drawn in past placeholders and mistyped dates.

        Left in, such a day would be the index's base or its newest period.
        """
        days, first, last = self.days, 0, self.days.size - 1
        if days.size > 4 * _MOST_STRAY_DAYS:
            gaps, few = np.diff(days).astype(int), max(_MOST_STRAY_DAYS, self.n_sales.sum() // 500)
            early, late = (np.mean(np.sort(end)[:-1]) for end in (gaps[:50], gaps[-50:]))
            at, before = np.arange(gaps.size), np.cumsum(self.n_sales)[:-1]
            after = self.n_sales.sum() - before
            opens = _is_wide(gaps, min(early, 3 * np.median(gaps[:50])), at, before, few)
            closes = _is_wide(gaps, min(late, 3 * np.median(gaps[-50:])), at[::-1], after, few)
            first, last = at[opens].max(initial=-1) + 1, at[closes].min(initial=gaps.size)
        if period != "trading_days":
            last = first + _last_of_busy(days[first : last + 1], self.n_sales[first:], period)
        return days[first].item(), days[last].item()

    def price_levels(self, days: Days) -> FloatArray:
        """The typical price around each of `days`, as a multiple of that of all sales."""
        own = self.n_priced > 0
        if not own.any():
            return np.ones(days.size)
        priced, counts, log_prices = self.days[own], self.n_priced[own], self.log_prices[own]
        _, month = np.unique(priced.astype("datetime64[M]"), return_inverse=True)
        stretch = stretches(np.bincount(month, counts).astype(int), _SALES_IN_A_LEVEL)[month]
        mean = np.bincount(stretch, log_prices) / np.bincount(stretch, counts)
        level = np.exp(mean - log_prices.sum() / counts.sum())
        return level[stretch[np.searchsorted(priced, days).clip(max=priced.size - 1)]]


def _is_wide(
    gaps: IntArray, usual: float, n_days: IntArray, n_sales: IntArray, few: int
) -> np.ndarray:
    """The gaps that cut off a few sales; or, if years long, a few days with any number of them."""
    is_long = gaps > max(_SHORTEST_GAP_DAYS, _USUAL_GAPS * usual)
    return is_long & ((n_sales <= few) | ((n_days < _MOST_STRAY_DAYS) & (gaps > 730)))


def _last_of_busy(days: Days, n_sales: IntArray, period: Period) -> int:
    """The position of the last day, not counting closing periods with next to no sales."""
    _, opening = np.unique(period_start(days, period), return_index=True)
    counts = np.add.reduceat(n_sales[: days.size], opening)
    tail = np.cumsum(counts[::-1])[::-1] <= max(_MOST_STRAY_DAYS, counts.sum() / 500)
    usual = np.median(counts[~tail][-12:]) if not tail.all() else 0
    if usual < _BUSY_PERIOD:
        return days.size - 1
    last = np.flatnonzero(~tail | (counts > max(2, usual / 100)))[-1]
    return int(np.append(opening, days.size)[last + 1] - 1)
