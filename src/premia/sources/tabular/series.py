"""Time series in a table: one value a period, in order, at a known frequency."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.series import Frequency
from premia.core.wording import counted
from premia.sources.stage import Stage

from . import limits
from .fields import Date, Field, Number, Text
from .table import Table, warn

Floats = NDArray[np.float64]

_DATE_NAMES = ("caldt", "mthcaldt", "dlycaldt", "observation_date", "yyyymmdd", "yyyymm", "dates")
_TIME_NAMES = ("period", "time", "timestamp", "datetime", "unix", "unix_time", "open_time", "epoch")
_STEP_DAYS: dict[Frequency, tuple[int, int]] = {
    "daily": (1, 4),
    "weekly": (6, 8),
    "monthly": (26, 35),
    "quarterly": (85, 97),
    "annual": (358, 372),
}
_MONTHS: dict[Frequency, int] = {"monthly": 1, "quarterly": 3, "annual": 12}
_FEWEST_STEPS = 4
_WEEKS_IN_A_ROW = 8


@dataclass(frozen=True)
class DatedColumn:
    """One series as its file has it. `heading` is its column's name, with any unit below it."""

    name: str
    heading: str
    frequency: Frequency
    periods: NDArray[np.datetime64]
    values: Floats
    had_percent_signs: bool
    place: Callable[[int], str]
    """The file and line of the value at a position."""

    @property
    def known(self) -> Floats:
        return self.values[~np.isnan(self.values)]


def find_date(table: Table) -> Date | None:
    """The column called date or the like; or year and month; or the first that holds dates."""
    column = table.find("date", *_DATE_NAMES)
    year, month, day = (
        table.find("year", "yyyy"),
        table.find("month", "mm"),
        table.find("day", "dd"),
    )
    if year is not None and month is not None and all(map(_is_month, table.sample(month)[:20])):
        given = {key.lower() for key in table.options.columns}
        if column is None or ("year" in given and "date" not in given):
            return Date(year, month=month, day=day)
    others = (column, table.date_column, table.find("date", *_TIME_NAMES), month, year)
    return next((Date(one) for one in others if one is not None), None)


def _is_month(cell: str) -> bool:
    return not re.search(r"\d{3}|\d\D+[1-9]|[^\W\d]\W\d", cell)


def read_series(
    table: Table,
    stage: Stage,
    columns: Mapping[str, int],
    frequency: Frequency | None,
    *,
    missing: Sequence[float] = (),
    by: int | None = None,
) -> list[DatedColumn]:
    """A series for each named column; or, from one column, for each name in the column `by`."""
    date = find_date(table)
    if date is None:
        raise table.lacks("date")
    fields: dict[str, Field] = {"period": date}
    fields |= {f"x{n}": Number(at, missing=tuple(missing)) for n, at in enumerate(columns.values())}
    if by is not None:
        fields["name"] = Text(by, required=True)
    percent = table.load(stage, "reader_series", fields).percent
    rows = stage.connection.execute("FROM reader_series").fetchnumpy()
    stage.connection.execute("DROP TABLE reader_series")

    def place(row: int) -> str:
        """Lines cost speed, so they are only found for an error."""
        table.load(stage, "reader_series", fields, numbered=True)
        query = "SELECT line FROM reader_series ORDER BY line LIMIT 1 OFFSET ?"
        return table.place(stage.connection.execute(query, [int(row)]).fetchall()[0][0])

    days = np.asarray(rows["period"]).astype("datetime64[D]")
    values = np.column_stack([np.ma.filled(rows[f"x{n}"], np.nan) for n in range(len(columns))])
    frequency = _frequency(days, frequency, table)
    _warn_of_fiscal_periods(days, frequency, stage)
    periods = _period_starts(days, frequency)
    found, repeats = [], 0
    for group, own in _groups(rows.get("name"), len(days), table.name):
        kept = _one_row_a_period(own, days, periods, values, place, table)
        _check_pace(days[kept], frequency, table, stage)
        repeats += len(own) - len(kept)
        found += [
            DatedColumn(
                group or name,
                " ".join([table.names[at], *table.captions(at)]),
                frequency,
                periods[kept],
                values[kept, n],
                f"x{n}" in percent,
                lambda position, kept=kept: place(kept[position]),
            )
            for n, (name, at) in enumerate(columns.items())
        ]
    if repeats:
        stage.state("repeated_rows_dropped", repeats)
        problem = f"left out {counted(repeats, 'row')} with the same date and values as another."
        warn(stage, "no_repeated_rows", "repeats", problem)
    return found


def _groups(names: object, count: int, place: str) -> list[tuple[str, NDArray[np.intp]]]:
    if names is None:
        return [("", np.arange(count))]
    distinct, which = np.unique(np.asarray(names), return_inverse=True)
    if len(distinct) > limits.COLUMNS:
        raise InputError(
            f"{place}: its {len(distinct):,} series exceed the limit of {limits.COLUMNS:,}. "
            'Split the file, or read it as kind = "crsp_stocks".'
        )
    rows = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    return list(zip(map(str, distinct), rows, strict=True))


def _frequency(days: NDArray[np.datetime64], given: Frequency | None, table: Table) -> Frequency:
    steps = np.sort(np.diff(np.unique(days)).astype(int))
    if given:
        if steps.size >= _FEWEST_STEPS and steps[0] > _STEP_DAYS[given][1]:
            raise InputError(
                f"{table.name}: its dates are at least {steps[0]} days apart, so it is not "
                f"{given}. Correct or leave out {table.options.spell('frequency', given)}; only "
                "daily, weekly, monthly, quarterly and annual series can be read."
            )
        return given
    usual = int(steps[(steps.size - 1) // 2]) if steps.size else 0
    for frequency, (shortest, longest) in _STEP_DAYS.items():
        if shortest <= usual <= longest:
            return frequency
    cause = f"its dates are mostly {usual} days apart" if usual else "it has only one date"
    raise InputError(
        f"{table.name}: {cause}, so it is not clearly daily, weekly, monthly, quarterly or "
        "annual, and no other series can be read. If rows are merely missing, add them, or set "
        f"{table.options.spell('frequency', 'monthly')} or the like."
    )


def _check_pace(
    days: NDArray[np.datetime64], frequency: Frequency, table: Table, stage: Stage
) -> None:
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


def _warn_of_fiscal_periods(
    days: NDArray[np.datetime64], frequency: Frequency, stage: Stage
) -> None:
    """A calendar period is dated near its start, or in its last month."""
    length = _MONTHS.get(frequency, 1)
    months = days.astype("datetime64[M]")
    into, is_late = months.astype(int) % length, (days - months).astype(int) > 20
    if np.mean(((into > 0) | is_late) & (into < length - 1)) > 0.5:
        problem = (
            f"its dates suggest fiscal periods, but are read as calendar "
            f"{'years' if length == 12 else 'quarters'}. If they are fiscal, a bill or deflator "
            "from another file covers other months."
        )
        warn(stage, "periods_follow_the_calendar", "dates", problem)


def _period_starts(days: NDArray[np.datetime64], frequency: Frequency) -> NDArray[np.datetime64]:
    if frequency not in _MONTHS:
        return days
    months = days.astype("datetime64[M]").astype(int)
    return (months - months % _MONTHS[frequency]).astype("datetime64[M]").astype("datetime64[D]")


def _one_row_a_period(
    rows: NDArray[np.intp],
    days: NDArray[np.datetime64],
    periods: NDArray[np.datetime64],
    values: Floats,
    place: Callable[[int], str],
    table: Table,
) -> NDArray[np.intp]:
    """The rows in order of period, without exact repeats."""
    rows = rows[np.argsort(days[rows], kind="stable")]
    repeated = np.flatnonzero(periods[rows][1:] == periods[rows][:-1])
    first, second = rows[repeated], rows[repeated + 1]
    alike = (values[first] == values[second]) | (np.isnan(values[first]) & np.isnan(values[second]))
    differing = ~alike.all(axis=1) | (days[first] != days[second])
    if differing.any():
        one, other = first[differing][0], second[differing][0]
        earlier = place(one).removeprefix(f"{table.name}, ")
        cause = (
            f"{days[other]} is a duplicate of the date on {earlier}, with different values"
            if days[one] == days[other]
            else f"{days[other]} falls in the same period as {days[one]} on {earlier}"
        )
        raise InputError(
            f"{place(other)}: {cause}. Keep one row for each period; or, if a column tells series "
            f"apart, name it with {table.options.spell('columns', {'series': 'NAME'})}."
        )
    return np.delete(rows, repeated + 1)
