"""Whether a source still holds what it held on its last good night."""

import shlex
from collections.abc import Collection, Iterator

import numpy as np
import pandas as pd

from premia.core.dataset import Dataset
from premia.core.expectations import Expectation
from premia.core.series import Series

from .series import Reading, place

# Publishers withdraw the odd value or sale in a revision; a damaged file loses more.
REVISED_SHARE = 0.01
_REVISED_DAYS = 31


HISTORY_KEPT = "history_kept"


def history_kept(
    previous: Dataset, current: Dataset, unread: Collection[str] = ()
) -> Iterator[Expectation]:
    """A loss blocks the data, but only warns if it is in one of the `unread` series."""
    now = {one.name: one for one in current.series}
    lost = {old.name: _lost(old, now.get(old.name)) for old in previous.series}
    readings = [reading for name, reading in lost.items() if name not in unread]
    readings += _rows_lost(previous, current, "securities", "period")
    readings += _rows_lost(previous, current, "sales", "date")
    yield Expectation(
        HISTORY_KEPT,
        _measured(readings),
        "the history shrank: {value:,.0f} of the last good data's values are gone. "
        + how_to_accept(current.name),
        high=0,
    )
    yield Expectation(
        "unread_history_kept",
        _measured([reading for name, reading in lost.items() if name in unread]),
        "{value:,.0f} values are gone from a table that no study reads.",
        high=0,
        severity="warning",
    )


def how_to_accept(source: str) -> str:
    """The end of an expectation's `problem`, in which braces must be doubled."""
    name = shlex.quote(source).replace("{", "{{").replace("}", "}}")
    return (
        "The file may be truncated or old. If the change is meant, run "
        f"`premia refresh --accept {name}`."
    )


def _measured(readings: list[Reading]) -> pd.Series:
    return pd.Series([lost for _, lost in readings], [at for at, _ in readings], dtype=float)


def _lost(old: Series, new: Series | None) -> Reading:
    old = old.take(np.isfinite(old.values))
    if not old.values.size:
        return old.name, 0
    if new is None or not (new := new.trimmed()).values.size:
        return old.name, old.values.size
    values = new.at(old.periods)
    gone = np.isnan(values)
    inside = (old.periods > new.periods[0]) & (old.periods < new.periods[-1])
    blanked = gone & inside & np.isin(old.periods, new.periods)
    if blanked.sum() <= REVISED_SHARE * old.values.size:
        gone &= ~blanked
    if gone.any():
        return place(old, old.periods[gone.argmax()]), int(gone.sum())
    # Prices get rebased, but a return or rate that is a hundred times smaller has changed units.
    comparable = np.isfinite(values) & (old.values != 0)
    if old.measure not in ("price", "other") and comparable.any():
        ratio = np.median(np.abs(values[comparable] / old.values[comparable]))
        if not 0.1 < ratio < 10:
            return f"{old.name}, now {ratio:.3g} times its earlier values", old.values.size
    return old.name, 0


def _rows_lost(previous: Dataset, current: Dataset, table: str, date: str) -> Iterator[Reading]:
    [(rows, first, last)] = current.connection.execute(
        f"SELECT count(*), min({date}), max({date}) FROM {current.table(table)}"
    ).fetchall()
    [(before, outside)] = previous.connection.execute(
        f"SELECT count(*), count(*) FILTER ({date} < $first::DATE - $days::INT "
        f"OR {date} > $last::DATE + $days::INT) FROM {previous.table(table)}",
        {"first": first, "last": last, "days": _REVISED_DAYS if table == "sales" else 0},
    ).fetchall()
    if before:
        fewer = before - rows
        yield table, max(outside, fewer if fewer > REVISED_SHARE * before else 0)
