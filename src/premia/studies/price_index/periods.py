"""The calendar of an index, its base, and consumer prices on it."""

import datetime as dt
from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import NDArray

from premia.core.series import PERIODS_PER_YEAR, Series
from premia.estimators.arrays import FloatArray, IntArray

Period = Literal["daily", "trading_days", "weekly", "monthly", "quarterly", "annual"]
Days = NDArray[np.datetime64]


def period_start(days: Days, frequency: Period) -> Days:
    """The first day of the period that holds each day. Weeks begin on Monday."""
    if frequency in ("daily", "trading_days"):
        return days
    if frequency == "weekly":
        # Day 0 of NumPy's calendar is a Thursday.
        return days - (days.astype(np.int64) + 3) % 7
    months = days.astype("datetime64[M]")
    into_period = months.astype(np.int64) % (12 // PERIODS_PER_YEAR[frequency])
    return (months - into_period).astype("datetime64[D]")


def longer_of(one: Period, other: Period) -> Period:
    order = get_args(Period)
    return one if order.index(one) >= order.index(other) else other


def every_day(first: dt.date, last: dt.date) -> Days:
    return np.arange(np.datetime64(first), np.datetime64(last) + np.timedelta64(1, "D"))


@dataclass(frozen=True)
class Calendar:
    """Periods by their first days, with consumer prices in each if a deflator is named."""

    frequency: Period
    periods: Days
    consumer_prices: FloatArray | None = None
    price_bases: FloatArray | None = None
    """Which of its bases the deflator is on in each period, from 1; NaN if on two."""

    @classmethod
    def of(cls, frequency: Period, periods: Days, deflator: Series | None) -> "Calendar":
        if deflator is None:
            return cls(frequency, periods)
        counts = 1.0 + np.searchsorted(deflator.doubted, deflator.periods, "right")
        bases = _averaged(replace(deflator, values=counts), periods, frequency)
        prices = _averaged(deflator, periods, frequency)
        return cls(frequency, periods, prices, np.where(bases % 1, np.nan, bases))

    @property
    def periods_per_year(self) -> int:
        if self.frequency == "daily":
            return 365
        return PERIODS_PER_YEAR["daily" if self.frequency == "trading_days" else self.frequency]

    def part(self, which: slice) -> "Calendar":
        prices = None if self.consumer_prices is None else self.consumer_prices[which]
        bases = None if self.price_bases is None else self.price_bases[which]
        return Calendar(self.frequency, self.periods[which], prices, bases)

    def spanning(self, first: dt.date | None, last: dt.date | None) -> slice:
        """The same as `within`, as a slice; empty for an area that has no usable sale."""
        found = self.within(first, last) if first and last else np.zeros(0, int)
        return slice(int(found[0]), int(found[-1]) + 1) if found.size else slice(0, 0)

    def within(self, first: dt.date, last: dt.date) -> IntArray:
        """The periods that overlap these days."""
        opening = period_start(np.array([first], "datetime64[D]"), self.frequency)
        return np.flatnonzero((self.periods >= opening) & (self.periods <= np.datetime64(last)))


def _averaged(deflator: Series, periods: Days, frequency: Period) -> FloatArray:
    """The mean over a quarter's or year's months, NaN if one is missing; else the month's own."""
    span = 12 // PERIODS_PER_YEAR[frequency] if frequency in ("quarterly", "annual") else 1
    months = (periods.astype("datetime64[M]")[:, None] + np.arange(span)).ravel()
    prices = deflator.at(period_start(months.astype("datetime64[D]"), deflator.frequency))
    return np.where(prices > 0, prices, np.nan).reshape(-1, span).mean(axis=1)
