"""The days that a study's sales truly cover."""

import datetime as dt

import numpy as np

from premia.core.database import Connection, literal
from premia.core.progress import log
from premia.sql import script

from .settings import IndexSettings

_MOST_STRAY_DAYS = 3
_SHORTEST_GAP_DAYS, _USUAL_GAPS = 730, 100


def sound_span(
    settings: IndexSettings, table: str, connection: Connection
) -> tuple[dt.date, dt.date]:
    """The study's start and end, drawn in past placeholders such as 1900-01-01 or 2099-12-31.

    Left in, such a day would be the index's base or its newest period.
    """
    start, end = settings.start or dt.date.min, settings.end or dt.date.max
    if not settings.filters:
        return start, end
    query = script("sales/days", sales=table, start=literal(start), end=literal(end))
    days = np.asarray(connection.sql(query).fetchnumpy()["date"], "datetime64[D]")
    if days.size <= 4 * _MOST_STRAY_DAYS:
        return start, end
    gaps = np.diff(days).astype(int)
    wide = np.flatnonzero(gaps > max(_SHORTEST_GAP_DAYS, _USUAL_GAPS * np.median(gaps)))
    first = wide[wide < _MOST_STRAY_DAYS].max(initial=-1) + 1
    last = wide[wide >= gaps.size - _MOST_STRAY_DAYS].min(initial=gaps.size)
    if strays := [*days[:first], *days[last + 1 :]]:
        log.warning(
            "%s: left out the sales of %s, years from all others, as their date is a placeholder.",
            *(settings.sales, ", ".join(map(str, strays))),
        )
        return days[first].item(), days[last].item()
    return start, end
