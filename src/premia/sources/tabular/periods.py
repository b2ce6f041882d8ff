"""From the dates of a table's rows to periods: their frequency, and one row for each."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.series import Frequency
from premia.sources.stage import Stage

from .table import Table, warn

Days = NDArray[np.datetime64]
Positions = NDArray[np.intp]

_STEP_DAYS: dict[Frequency, tuple[int, int]] = {
    "daily": (1, 4),
    "weekly": (6, 8),
    "monthly": (26, 35),
    "quarterly": (85, 97),
    "annual": (358, 372),
}
_MONTHS: dict[Frequency, int] = {"monthly": 1, "quarterly": 3, "annual": 12}
_NOUNS = {"weekly": "week", "monthly": "month", "quarterly": "quarter", "annual": "year"}
_FEWEST_STEPS = 4
_WEEKS_IN_A_ROW = 8


@dataclass(frozen=True)
class DatedRows:
    """A table's rows in the file's order. `place` gives the file and line of one."""

    days: Days
    values: NDArray[np.float64]
    place: Callable[[int], str]

    @property
    def is_blank(self) -> NDArray[np.bool_]:
        return np.asarray(np.isnan(self.values).all(axis=1))


def usual_frequency(days: Days) -> Frequency | None:
    usual = _usual_step(days)
    return next((one for one, (low, high) in _STEP_DAYS.items() if low <= usual <= high), None)


def settle_frequency(rows: DatedRows, given: Frequency | None, table: Table) -> Frequency:
    """Rows with no values, such as those for a dividend's date, have a say only if they must."""
    steps = np.sort(np.diff(np.unique(rows.days)).astype(int))
    if given:
        if steps.size >= _FEWEST_STEPS and steps[0] > _STEP_DAYS[given][1]:
            own = usual_frequency(rows.days)
            cure = f"Set {table.options.spell('frequency', own)}" if own else "Leave frequency out"
            raise InputError(
                f"{table.name}: its dates are at least {steps[0]} days apart, so it is not "
                f"{given}. {cure}; only daily, weekly, monthly, quarterly and annual series can "
                "be read."
            )
        return given
    filled = rows.days[~rows.is_blank]
    by_values = usual_frequency(filled) if filled.size > _FEWEST_STEPS else None
    if frequency := by_values or usual_frequency(rows.days):
        return frequency
    usual = _usual_step(rows.days)
    cause = f"its dates are mostly {usual} days apart" if usual else "it has only one date"
    shortest = steps[0] if steps.size else _STEP_DAYS["monthly"][0]
    fits = [one for one, (low, high) in _STEP_DAYS.items() if low <= shortest <= high]
    cure = f"No {table.options.flag_prefix}frequency fits them; give a row for each period"
    if fits:
        setting = table.options.spell("frequency", fits[0])
        cure = f"If rows are merely missing, add them, or set {setting}"
    raise InputError(
        f"{table.name}: {cause}, so it is not clearly daily, weekly, monthly, quarterly or "
        f"annual, and no other series can be read. {cure}."
    )


def period_starts(days: Days, frequency: Frequency) -> Days:
    if frequency not in _MONTHS:
        return days
    months = days.astype("datetime64[M]").astype(int)
    return (months - months % _MONTHS[frequency]).astype("datetime64[M]").astype("datetime64[D]")


def without_idle_blanks(own: Positions, rows: DatedRows, frequency: Frequency) -> Positions:
    """A row with no values marks a period as missing only if no other row speaks for it."""
    blank, periods = rows.is_blank[own], period_starts(rows.days[own], frequency)
    if not blank.any() or blank.all():
        return own
    filled = periods[~blank]
    following = np.searchsorted(filled, periods).clip(max=filled.size - 1)
    apart = np.minimum(abs(periods - filled[following]), abs(periods - filled[following - 1]))
    reach = np.timedelta64(_STEP_DAYS["weekly"][0] if frequency == "weekly" else 1, "D")
    return own[~(blank & ((apart < reach) | np.append(False, np.diff(periods) < reach)))]


def ends_in_live_quote(days: Days, frequency: Frequency) -> bool:
    """Whether the last row is a quote taken part of the way through a period."""
    if frequency == "daily" or days.size <= _FEWEST_STEPS or days[-1] == days[-2]:
        return False
    if frequency == "weekly":
        steps, week = np.diff(days).astype(int), _STEP_DAYS["weekly"][0]
        return bool(steps[-1] < week and np.mean(steps[:-1] >= week) > 0.9)
    starts = period_starts(days, frequency)
    if starts[-1] == starts[-2]:
        return bool(np.unique(starts[:-1]).size == days.size - 1)
    ends = starts.astype("datetime64[M]") + np.timedelta64(_MONTHS[frequency], "M")
    left = (ends.astype("datetime64[D]") - days).astype(int)
    # A weekend and a holiday can bring a period's last trading day forward by four days.
    return bool(left[-1] > max(5, *left[1:-1]) and np.median(left) <= 5)


def warn_of_live_quote(
    before: np.datetime64, last: np.datetime64, frequency: Frequency, stage: Stage
) -> None:
    problem = (
        f"left out {last}, which follows {before} by less than a whole {_NOUNS[frequency]}: it is "
        f"a quote from a {_NOUNS[frequency]} that had not ended."
    )
    warn(stage, "last_period_is_whole", "last row", problem)


def without_repeats(
    own: Positions, rows: DatedRows, frequency: Frequency, table: Table, cure: Callable[[], str]
) -> Positions:
    """`own` is in order of date. Two different rows for one period are an error."""
    days, values = rows.days, rows.values
    periods = period_starts(days[own], frequency)
    repeated = np.flatnonzero(periods[1:] == periods[:-1])
    first, second = own[repeated], own[repeated + 1]
    alike = (values[first] == values[second]) | (np.isnan(values[first]) & np.isnan(values[second]))
    differing = ~alike.all(axis=1) | (days[first] != days[second])
    if differing.any():
        one, other = first[differing][0], second[differing][0]
        earlier = rows.place(one).removeprefix(f"{table.name}, ")
        cause = (
            f"{days[other]} is a duplicate of the date on {earlier}, with different values"
            if days[one] == days[other]
            else f"{days[other]} falls in the same period as {days[one]} on {earlier}"
        )
        raise InputError(f"{rows.place(other)}: {cause}. {cure()}")
    return np.delete(own, repeated + 1)


def _usual_step(days: Days) -> int:
    steps = np.sort(np.diff(np.unique(days)).astype(int))
    return int(steps[(steps.size - 1) // 2]) if steps.size else 0


def check_pace(days: Days, frequency: Frequency, table: Table, stage: Stage) -> None:
    """Days and weeks have no grid to fall on, so only their spacing shows a mix of the two."""
    steps = np.diff(days).astype(int)
    # A holiday, or a download's last day, can shorten the odd week.
    if frequency == "weekly" and (close := steps < 4).sum() > max(2, 0.02 * steps.size):
        raise InputError(
            f"{table.name}: it is read as weekly, but many rows are only days apart, as at "
            f"{days[1:][close][-1]}. Keep one row a week, or only the daily rows."
        )
    if frequency == "daily" and steps.size >= _WEEKS_IN_A_ROW:
        slow = sliding_window_view(steps > _STEP_DAYS["daily"][1], _WEEKS_IN_A_ROW).all(axis=1)
        if slow.any():
            problem = (
                f"it is read as daily, but from {days[slow.argmax()]} many rows are a week or "
                "more apart. If that part is not daily, leave it out."
            )
            warn(stage, "one_frequency", "dates", problem)


def warn_of_fiscal_periods(days: Days, frequency: Frequency, stage: Stage) -> None:
    """A calendar period is dated near its start, or in its last month."""
    length = _MONTHS.get(frequency, 1)
    if not days.size:
        return
    months = days.astype("datetime64[M]")
    into, is_late = months.astype(int) % length, (days - months).astype(int) > 20
    if np.mean(((into > 0) | is_late) & (into < length - 1)) > 0.5:
        problem = (
            f"its dates suggest fiscal periods, but are read as calendar "
            f"{'years' if length == 12 else 'quarters'}. If they are fiscal, a bill or deflator "
            "from another file covers other months."
        )
        warn(stage, "periods_follow_the_calendar", "dates", problem)
