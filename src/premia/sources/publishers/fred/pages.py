"""Reading the replies of FRED's API, with the values as published."""

import datetime as dt
import json
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.sources.tabular.whole_text import DOWNLOAD_AGAIN, published_text

from .observations import Observations

_MISSING = ("", ".")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Page:
    """One reply of the API: rows `offset` onwards of `count`."""

    count: int
    offset: int
    rows: list[tuple[str, str]]


def read_page(file: RawFile) -> Page:
    try:
        reply = json.loads(published_text(file))
        rows = [(str(row["date"]), str(row["value"])) for row in reply["observations"]]
        units = reply.get("units", "lin")
        page = Page(int(reply["count"]), int(reply["offset"]), rows)
    except (ValueError, KeyError, TypeError, OverflowError, RecursionError):
        raise InputError(
            f"{file.name}: this is not a whole reply of FRED's API; "
            f"it is truncated or holds no observations. {DOWNLOAD_AGAIN}"
        ) from None
    if units != "lin":
        raise InputError(
            f'{file.name}: the reply holds transformed values (units "{units}"). '
            "Ask FRED for the series' own levels."
        )
    return page


def error_message(body: str) -> str:
    """Why the API refused. A bad key and an unknown series share a status, and differ only here."""
    found = re.search(r'"error_message"\s*:\s*"((?:[^"\\]|\\.)*)"', body)
    return found[1] if found else ""


def read_pages(files: Sequence[RawFile]) -> Observations:
    pages = [read_page(file) for file in files]
    placed: list[tuple[str, str, str]] = []
    for file, page in zip(files, pages, strict=True):
        if page.offset != len(placed) or page.count != pages[0].count:
            raise InputError(
                f"{file.name}: this page does not follow on from the rows before it; "
                f"FRED may have updated the series meanwhile. {DOWNLOAD_AGAIN}"
            )
        placed += [(f"{file.name}, {date}", date, value) for date, value in page.rows]
    if len(placed) != pages[0].count:
        raise InputError(
            f"{files[-1].name}: {len(placed):,} of {pages[0].count:,} observations came, "
            f"so the reply is truncated. {DOWNLOAD_AGAIN}"
        )
    return _observations(placed)


def _observations(rows: list[tuple[str, str, str]]) -> Observations:
    for place, date, value in rows:
        try:
            dt.date.fromisoformat(date if len(date) == 10 and date[7] == "-" else "")
        except ValueError:
            raise InputError(
                f'{place}: "{date[:40]}" is not a date like 2024-01-31. {DOWNLOAD_AGAIN}'
            ) from None
        if value not in _MISSING and not _NUMBER.fullmatch(value):
            raise InputError(f'{place}: "{value[:40]}" is not a number. {DOWNLOAD_AGAIN}')
    periods = np.array([date for _, date, _ in rows], dtype="datetime64[D]")
    values = np.array([math.nan if value in _MISSING else float(value) for *_, value in rows])
    return Observations(None, periods, values)
