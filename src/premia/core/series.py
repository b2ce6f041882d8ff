"""One time series, and the calendar arithmetic that studies share."""

import datetime as dt
from dataclasses import dataclass, field, replace
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Frequency = Literal["daily", "weekly", "monthly", "quarterly", "annual"]
Measure = Literal["return", "excess_return", "annual_rate", "price", "other"]
Role = Literal["market", "market_ex_dividends", "risk_free", "consumer_prices", "house_prices"]

PERIODS_PER_YEAR: dict[Frequency, int] = {
    "daily": 252,
    "weekly": 52,
    "monthly": 12,
    "quarterly": 4,
    "annual": 1,
}

LONGEST_STEP_DAYS: dict[Frequency, int] = {
    # Four weekdays shut between two weekends, as after 11 September 2001, is still a closure.
    "daily": 7,
    "weekly": 11,
    "monthly": 31,
    "quarterly": 92,
    "annual": 366,
}
"""Two periods further apart than this have a hole between them."""


def periods_per_year(frequency: Frequency, periods: NDArray[np.datetime64]) -> int:
    """For days it is counted, as not every series keeps an exchange's five-day week."""
    usual = PERIODS_PER_YEAR[frequency]
    if frequency != "daily":
        return usual
    steps = np.diff(periods) / np.timedelta64(1, "D")
    steps = steps[steps <= LONGEST_STEP_DAYS[frequency]]
    if steps.size < 30:
        return usual
    counted = 365.25 / steps.mean()
    # Holidays differ between markets and years; horizons should not.
    return next((days for days in (usual, 365) if abs(counted / days - 1) < 0.08), round(counted))


def months_later(periods: NDArray[np.datetime64], months: ArrayLike) -> NDArray[np.datetime64]:
    """The first day of the month that comes so many after each period's own."""
    shift = np.asarray(months).astype("timedelta64[M]")
    return (periods.astype("datetime64[M]") + shift).astype("datetime64[D]")


def last_months(frequency: Frequency, periods: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    """Quarters and years by their last month, so that no row is dated before its data."""
    if frequency not in ("quarterly", "annual"):
        return periods
    return months_later(periods, 12 // PERIODS_PER_YEAR[frequency] - 1)


@dataclass(frozen=True)
class Series:
    """Values in order of period. NaN marks a value that is missing.

    `doubted` lists, in order, the periods whose return is probably a fault in the data.
    `origin` is its source and its name there. Both are known once a study has asked for it.
    """

    name: str
    measure: Measure
    frequency: Frequency
    periods: NDArray[np.datetime64]
    values: NDArray[np.float64]
    role: Role | None = None
    is_main: bool = True
    caution: str | None = None
    doubted: NDArray[np.datetime64] = field(default_factory=lambda: np.array([], "datetime64[D]"))
    origin: tuple[str, str] | None = None

    @property
    def ends(self) -> NDArray[np.datetime64]:
        return last_months(self.frequency, self.periods)

    @property
    def per_year(self) -> int:
        """A weekday with no value is a period that is missing; a blank weekend is no period."""
        periods = self.periods.astype("datetime64[D]")
        real = np.isfinite(self.values) | np.is_busday(periods)
        return periods_per_year(self.frequency, periods[real])

    def label(self, period: np.datetime64) -> str:
        unit = {"daily": "D", "weekly": "D", "annual": "Y"}.get(self.frequency, "M")
        return str(period.astype(f"datetime64[{unit}]"))

    def holds_doubt(
        self, firsts: NDArray[np.datetime64], lasts: NDArray[np.datetime64]
    ) -> NDArray[np.bool_]:
        """For each span, whether a doubted period begins in it."""
        return np.searchsorted(self.doubted, firsts) < np.searchsorted(self.doubted, lasts, "right")

    def take(self, which: NDArray[np.bool_] | slice) -> Self:
        return replace(self, periods=self.periods[which], values=self.values[which])

    def between(self, start: dt.date | None, end: dt.date | None) -> Self:
        first, last = np.datetime64(start or dt.date.min), np.datetime64(end or dt.date.max)
        return self.take((self.periods >= first) & (self.ends <= last))

    def trimmed(self) -> Self:
        """Without the missing values before the first known one and after the last."""
        known = np.flatnonzero(np.isfinite(self.values))
        return self.take(slice(known[0], known[-1] + 1) if known.size else slice(0))

    def at(self, periods: NDArray[np.datetime64]) -> NDArray[np.float64]:
        """The values at these periods, NaN where there is none."""
        if not self.periods.size:
            return np.full(len(periods), np.nan)
        nearest = np.searchsorted(self.periods, periods).clip(max=self.periods.size - 1)
        return np.where(self.periods[nearest] == periods, self.values[nearest], np.nan)

    def as_returns(self) -> Self:
        """Simple one-period returns, with a NaN wherever the series has a hole.

        A day without a price is a holiday. A move across a longer closure is not a one-period
        return, so it is NaN; a hole among given returns gets a NaN row of its own.
        """
        if self.measure == "price":
            prices = self.take(np.isfinite(self.values)) if self.frequency == "daily" else self
            moves = prices.values[1:] / prices.values[:-1] - 1
            moves[prices.holes()] = np.nan
            returns = replace(self, measure="return", periods=prices.periods[1:], values=moves)
            return returns._with_holes_marked()
        if self.measure in ("return", "excess_return"):
            return self._with_holes_marked()
        if self.measure == "annual_rate":
            raise InputError(
                f"{self.name} is an interest rate, so it holds neither returns nor prices. It can "
                "serve as a study's risk-free rate; give this study an asset's returns or prices."
            )
        raise InputError(
            f"{self.name} holds neither returns nor prices, as far as Premia knows. Name another "
            'series; or, on its source, set measure = "price" (--measure price) or '
            'measure = "return" (--measure return).'
        )

    def holes(self) -> NDArray[np.bool_]:
        """For each period but the last, whether the next is further off than it should be."""
        return np.diff(self.periods) > np.timedelta64(LONGEST_STEP_DAYS[self.frequency], "D")

    def _with_holes_marked(self) -> Self:
        if self.frequency in ("daily", "weekly"):
            step = np.timedelta64(1 if self.frequency == "daily" else 7, "D")
            periods = np.union1d(self.periods, self.periods[:-1][self.holes()] + step)
        elif self.periods.size:
            first, last = self.periods[[0, -1]].astype("datetime64[M]").astype(int)
            step = 12 // PERIODS_PER_YEAR[self.frequency]
            periods = months_later(self.periods[:1], np.arange(0, last - first + 1, step))
        else:
            periods = self.periods
        return replace(self, periods=periods, values=self.at(periods)).trimmed()
