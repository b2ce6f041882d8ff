"""Dates written as the time since 1970 began in UTC."""

import datetime as dt
from collections.abc import Collection, Mapping
from statistics import median

from premia.core.errors import InputError

from .cells import quoted
from .date_spellings import LAST_YEAR
from .options import ReaderOptions

_ORIGIN = dt.datetime(1970, 1, 1)
_YEAR = 365.25 * 86_400
_UNITS = {"seconds": 1, "milliseconds": 10**3, "microseconds": 10**6, "nanoseconds": 10**9}
_FRIDAY, _SUNDAY = 4, 6


def unix_dates(
    counts: Mapping[str, int], place: str, options: ReaderOptions
) -> tuple[dict[str, dt.date], str]:
    """The day of each text that has one, and a note of how they were read."""
    limit, usual = (LAST_YEAR - 1970) * _YEAR, median(map(abs, counts.values()))
    unit = next((name for name, size in _UNITS.items() if usual < limit * size), "nanoseconds")
    seconds = {text: count // _UNITS[unit] for text, count in counts.items()}
    # Far from other dates, early 1970 is a blank written as 0, or seconds among milliseconds.
    reaches_1970 = any(one < -_YEAR or _YEAR < one < 2 * _YEAR for one in seconds.values())
    times = {
        text: _ORIGIN + dt.timedelta(seconds=one)
        for text, one in seconds.items()
        if abs(one) < limit and (reaches_1970 or abs(one) > _YEAR)
    }
    hours = options.utc_offset
    if hours is None:
        hours = _offset_shown(
            times.values(), f"{place}: times such as {quoted(min(counts))}", options
        )
    dates = {text: (time + dt.timedelta(hours=hours)).date() for text, time in times.items()}
    return dates, f"Unix {unit}, in UTC" + (f"{hours:+g}" if hours else "")


def _offset_shown(times: Collection[dt.datetime], which: str, options: ReaderOptions) -> float:
    """East of Greenwich, a day's midnight falls on the day before in UTC."""
    if not times or any(one.hour < 11 or one.minute % 15 or one.second for one in times):
        return 0
    hours = 24 - min(one.hour + one.minute / 60 for one in times)
    weekdays = {one.weekday() for one in times}
    if _SUNDAY in weekdays and _FRIDAY not in weekdays and len(weekdays) == 5:
        return hours
    if sum((one + dt.timedelta(days=1)).day == 1 for one in times) > max(2, 0.9 * len(times)):
        raise InputError(
            f"{which} are ambiguous: in UTC they fall late on a month's last day, but further "
            f"east they begin the next month. Set {options.spell('utc_offset', 0)} for the last "
            f"day, or {options.spell('utc_offset', hours)} for the first."
        )
    return 0
