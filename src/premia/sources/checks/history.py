"""Whether a source still holds what it held on its last good night."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from premia.core.dataset import Dataset
from premia.core.expectations import Expectation
from premia.core.series import Series

from .series import Reading, place

# Publishers withdraw the odd value or sale in a revision; a damaged file loses more.
_REVISED_SHARE = 0.01
_REVISED_DAYS = 31


def history_kept(previous: Dataset, current: Dataset) -> Expectation:
    now = {one.name: one for one in current.series}
    readings = [_lost(old, now.get(old.name)) for old in previous.series]
    readings += _rows_lost(previous, current, "securities", "period")
    readings += _rows_lost(previous, current, "sales", "date")
    name = current.name.replace("{", "{{").replace("}", "}}")
    return Expectation(
        "history_kept",
        pd.Series([lost for _, lost in readings], [at for at, _ in readings], dtype=float),
        "the history shrank: {value:,.0f} of the last good data's values are gone. The file may "
        f"be truncated or old. If the change is meant, run `premia refresh --accept {name}`.",
        high=0,
    )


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
    if blanked.sum() <= _REVISED_SHARE * old.values.size:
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
        yield table, max(outside, fewer if fewer > _REVISED_SHARE * before else 0)
