"""The periods in which a user vouches for the data, however unlikely it looks."""

import re
from collections.abc import Iterable
from typing import Annotated

import numpy as np
from numpy.typing import NDArray
from pydantic import BeforeValidator

from premia.core.dataset import Dataset
from premia.core.series import Series
from premia.sources.advice import spelled

FACT = "accepted_moves"
"""The fact under which staged data keeps its source's `accept_moves`."""

_DATE = r"\d{4}(?:-\d\d){0,2}"
_MOST_LISTED = 8


def _checked(given: object) -> str:
    text = str(given).strip()
    try:
        first, stop = _bounds(text) if re.fullmatch(rf"{_DATE}(\.\.{_DATE})?", text) else (0, 0)
    except ValueError:
        first = stop = 0
    if first >= stop:
        raise ValueError(f'"{text}" is no period; write 1987-10-19, 1987-10 or 1987..1990')
    return text


Span = Annotated[str, BeforeValidator(_checked)]
"""A day, month or year; or two with `..` between them, and all that lies between."""


def accepted_spans(dataset: Dataset) -> list[str]:
    return dataset.facts.get(FACT, "").split()


def is_accepted(series: Series, spans: Iterable[str]) -> NDArray[np.bool_]:
    """For each period, whether it meets one of the spans."""
    last_days = series.periods
    if series.frequency not in ("daily", "weekly"):
        following = series.ends.astype("datetime64[M]") + np.timedelta64(1, "M")
        last_days = following.astype("datetime64[D]") - np.timedelta64(1, "D")
    found = np.zeros(series.periods.size, bool)
    for first, stop in map(_bounds, spans):
        found |= (series.periods < stop) & (last_days >= first)
    return found


def how_to_accept(doubted: Iterable[str], flag_prefix: str, already: Iterable[str] = ()) -> str:
    """The setting that accepts these periods, as `Series.label` names them, beside any others."""
    periods = sorted(set(doubted))
    spans = periods if len(periods) <= _MOST_LISTED else [f"{periods[0]}..{periods[-1]}"]
    return spelled("accept_moves", [*already, *spans], flag_prefix)


def _bounds(span: str) -> tuple[np.datetime64, np.datetime64]:
    ends = span.split("..")
    first, last = np.datetime64(ends[0]), np.datetime64(ends[-1])
    stop = last + np.timedelta64(1, np.datetime_data(last.dtype))
    return first.astype("datetime64[D]"), stop.astype("datetime64[D]")
