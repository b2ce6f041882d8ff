"""The time, as the warehouse stores it."""

import datetime as dt


def now() -> dt.datetime:
    """UTC, without a zone, which every DuckDB driver reads alike."""
    return dt.datetime.now(dt.UTC).replace(tzinfo=None)
