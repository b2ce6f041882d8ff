"""Time series in a table: one value a period, in order, at a known frequency."""

import datetime as dt
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.series import Frequency, months_later
from premia.core.wording import counted
from premia.sources.stage import Stage

from . import limits, periods
from .fields import Date, Field, Number, Text, columns_of
from .months import month_number
from .periods import DatedRows
from .table import Table, warn

Floats = NDArray[np.float64]

_DATE_NAMES = ("caldt", "mthcaldt", "dlycaldt", "observation_date", "yyyymmdd", "yyyymm", "dates")
_TIME_NAMES = ("period", "time", "timestamp", "datetime", "unix", "unix_time", "open_time", "epoch")
_YEAR_NAMES = ("yyyy", "jahr", "année", "año", "ano", "anno", "jaar", "år", "rok")


@dataclass(frozen=True)
class DatedColumn:
    """One series as its file has it.

    `heading` is the name of its column, which is at `position`, with any unit below it. `group`
    is the name in its rows, if the file has a row for each date and series.
    """

    name: str
    heading: str
    group: str
    position: int
    frequency: Frequency
    periods: NDArray[np.datetime64]
    values: Floats
    had_percent_signs: bool
    place: Callable[[int], str]
    """The file and line of the value at a position."""

    @property
    def label(self) -> str:
        return f"{self.group} {self.heading}".strip()

    @property
    def known(self) -> Floats:
        return self.values[~np.isnan(self.values)]


def find_date(table: Table) -> Date | None:
    """The column called date or the like; or year and month; or the first that holds dates."""
    column = table.find("date", *_DATE_NAMES)
    year, month, day = (
        table.find("year", *_YEAR_NAMES),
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


def month_columns(table: Table) -> list[int]:
    """January's to December's, in a table with a row for each year; else none."""
    names = (re.sub(r"\s*\(?%\)?$", "", name) for name in table.names)
    months = [
        int(found[1]) if (found := re.fullmatch(r"M(\d\d)", name)) else month_number(name)
        for name in (names if len(table.names) > 12 else ())
    ]
    is_grid = sorted(filter(None, months)) == list(range(1, 13))
    return [months.index(month) for month in range(1, 13)] if is_grid else []


def read_series(
    table: Table,
    stage: Stage,
    columns: Mapping[str, int],
    frequency: Frequency | None,
    *,
    missing: Sequence[float] = (),
    by: int | None = None,
    span: tuple[dt.date | None, dt.date | None] = (None, None),
) -> list[DatedColumn]:
    """A series for each named column; or, from one column, for each name in the column `by`.

    The twelve columns of `month_columns` count as one. Rows outside `span` are left out.
    """
    date = find_date(table)
    if date is None:
        if set(map(month_number, table.sample(0))) >= set(range(1, 13)) and len(table.names) > 2:
            raise InputError(
                f"{table.name}: its rows are months with no year. If its columns are years, "
                "transpose it, so that it has a row for each year and a column for each month."
            )
        raise table.lacks("date")
    is_grid = list(columns.values()) == month_columns(table)
    splits = by if is_grid or len(columns) == 1 else None
    rows, names, percent = _load(table, stage, date, list(columns.values()), missing, splits)
    if is_grid:
        rows, names = _by_month(rows, table), names if names is None else names.repeat(12)
        columns, percent = {"value": min(columns.values())}, [any(percent)]
    frequency = periods.settle_frequency(rows, frequency, table)
    periods.warn_of_fiscal_periods(rows.days[~rows.is_blank], frequency, stage)
    starts, wanted = periods.period_starts(rows.days, frequency), _within(rows.days, span, table)
    cure = partial(_cure_for_repeats, table, date, columns, by)
    found, repeats, live = [], 0, None
    newest = rows.days[wanted & ~rows.is_blank].max(initial=rows.days.min())
    for group, own in _groups(names, len(rows.days), table.name):
        own = own[wanted[own]]
        own = own[np.argsort(rows.days[own], kind="stable")]
        own = periods.without_idle_blanks(own, rows, frequency)
        # A series that stops sooner than the file does has ended, as a delisted stock's has.
        is_current = newest in rows.days[own[-1:]]
        if is_current and periods.ends_in_live_quote(rows.days[own], frequency):
            own, live = own[:-1], rows.days[own[-2:]]
        kept = periods.without_repeats(own, rows, frequency, table, cure)
        periods.check_pace(rows.days[kept], frequency, table, stage)
        repeats += len(own) - len(kept)
        found += [
            DatedColumn(
                group or name,
                name if is_grid else " ".join([table.names[at], *table.captions(at)]),
                group,
                at,
                frequency,
                starts[kept],
                rows.values[kept, n],
                percent[n],
                lambda position, kept=kept: rows.place(kept[position]),
            )
            for n, (name, at) in enumerate(columns.items())
        ]
    if live is not None:
        periods.warn_of_live_quote(live[0], live[1], frequency, stage)
    if repeats:
        stage.state("repeated_rows_dropped", repeats)
        problem = f"left out {counted(repeats, 'row')} with the same date and values as another."
        warn(stage, "no_repeated_rows", "repeats", problem)
    return found


def _load(
    table: Table,
    stage: Stage,
    date: Date,
    columns: Sequence[int],
    missing: Sequence[float],
    by: int | None,
) -> tuple[DatedRows, np.ndarray | None, list[bool]]:
    """The rows, each one's name in the column `by`, and which columns had percent signs."""
    numbers = {f"x{n}": Number(at, missing=tuple(missing)) for n, at in enumerate(columns)}
    fields: dict[str, Field] = {"period": date, **numbers}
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
    values = np.column_stack([np.ma.filled(rows[name], np.nan) for name in numbers])
    names = None if by is None else np.asarray(rows["name"])
    return DatedRows(days, values, place), names, [name in percent for name in numbers]


def _by_month(years: DatedRows, table: Table) -> DatedRows:
    if (years.days != years.days.astype("datetime64[Y]")).any():
        raise InputError(
            f"{table.name}: it has a column for each month, but its rows are not years. Write it "
            "with a row for each year, or with a row for each month and one column."
        )
    places = month_columns(table)
    first = places.index(min(places))
    if first and places[first:] + places[:first] == sorted(places):
        raise InputError(
            f"{table.name}: its months begin with {table.names[min(places)]}, so a row may be a "
            "fiscal year, which spans two of the calendar's. Write it with a row for each calendar "
            "year and January first, or with a row for each month."
        )
    days = months_later(years.days[:, None], np.arange(12)).ravel()
    return DatedRows(days, years.values.reshape(-1, 1), lambda row: years.place(row // 12))


def _within(
    days: NDArray[np.datetime64], span: tuple[dt.date | None, dt.date | None], table: Table
) -> NDArray[np.bool_]:
    first, last = np.datetime64(span[0] or dt.date.min), np.datetime64(span[1] or dt.date.max)
    inside = (days >= first) & (days <= last)
    if not inside.any():
        raise InputError(
            f"{table.name}: its rows run from {days.min()} to {days.max()}, and none lies between "
            "first_date and last_date. Widen them."
        )
    return inside


def _groups(names: np.ndarray | None, count: int, place: str) -> list[tuple[str, NDArray[np.intp]]]:
    if names is None:
        return [("", np.arange(count))]
    distinct, which = np.unique(names, return_inverse=True)
    if len(distinct) > limits.COLUMNS:
        raise InputError(
            f"{place}: its {len(distinct):,} series exceed the limit of {limits.COLUMNS:,}. "
            'Split the file, or read it as kind = "crsp_stocks".'
        )
    rows = np.split(np.argsort(which, kind="stable"), np.cumsum(np.bincount(which))[:-1])
    return list(zip(map(str, distinct), rows, strict=True))


def _cure_for_repeats(table: Table, date: Date, columns: Mapping[str, int], by: int | None) -> str:
    """What is still needed to tell apart the rows that share a date, going by the first rows."""
    spell, cure = table.options.spell, "Keep one row for each period"
    dates = list(zip(*map(table.sample, columns_of(date)), strict=False))

    def tells_apart(at: int) -> bool:
        names = table.sample(at)
        is_key = len(set(zip(dates, names, strict=False))) == len(dates) > len(set(dates))
        return is_key and len(set(names)) <= len(names) / 2

    keys = [by] if by is not None else filter(tells_apart, range(len(table.names)))
    key = next((at for at in keys if table.names[at] and table.kinds[at] != "date"), None)
    if key is None or (by is not None and len(columns) == 1):
        return f"{cure}."
    if by is None:
        naming = spell("columns", {"series": table.names[key]})
        return f"{cure}; or, if {table.names[key]} tells series apart, set {naming}."

    def promise(name: str) -> tuple[bool, bool]:
        is_named = re.search(r"(?<![a-z])(tr|ret|returns?|price|close)(?![a-z])", name.lower())
        return bool(is_named), any(cell.startswith("-") for cell in table.sample(columns[name]))

    return (
        f"Its rows are told apart by {table.names[key]}, but that needs one column of values, and "
        f"there are {len(columns)}: {', '.join(list(columns)[:20])}. Choose one, as in "
        f"{spell('select', [max(columns, key=promise)])}."
    )
