"""Settling from a whole column how its dates are meant."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Collection, Mapping
from itertools import pairwise

from premia.core.database import literal
from premia.core.errors import InputError

from .cells import quoted
from .date_spellings import COMPACT_TIME, FIRST_YEAR, LAST_YEAR, Parts, parts_of
from .options import ReaderOptions
from .unix_times import unix_dates

_EXCEL_ORIGIN = dt.date(1899, 12, 30)
# Day 30,000 is in 1982 for Excel, but after 2040 for SAS, Stata and R.
_SURELY_EXCEL = 30_000
_ORDER_NAMES = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}


class DateColumn:
    """The meaning of each distinct text of a column, given with its number of rows.

    `dates` omits the texts that are no date. `notes` tells what had to be settled.
    """

    def __init__(self, texts: Mapping[str, int], place: str, options: ReaderOptions) -> None:
        self._place, self._options = place, options
        self.notes: list[str] = []
        parts = _of_one_precision(texts)
        if any(one.shape == "count" for one in parts.values()):
            self.dates = self._from_counts(parts)
            return
        if any(one.shape == "unix" for one in parts.values()):
            self.dates, note = unix_dates({t: one.day for t, one in parts.items()}, place, options)
            self.notes.append(note)
            return
        if either := {text: one for text, one in parts.items() if one.shape == "either"}:
            order = options.date_order or self._order(either)
            self.notes.append(_ORDER_NAMES[order])
            ordered = {text: _ordered(one, order) for text, one in either.items()}
            self._refuse_half_converted(ordered, [parts[text] for text in parts.keys() - either])
            parts |= ordered
        first = self._first_year({text: one.year for text, one in parts.items() if one.year < 100})
        dates = {text: _date(one, first) for text, one in parts.items()}
        self.dates = {text: date for text, date in dates.items() if date}

    def _order(self, either: Mapping[str, Parts]) -> str:
        readings = {
            order: [_date(_ordered(one, order), 1950) for one in either.values()]
            for order in _ORDER_NAMES
            if order != "ymd" or all(one.year < 100 for one in either.values())
        }
        fewest = min(dates.count(None) for dates in readings.values())
        best = {order: dates for order, dates in readings.items() if dates.count(None) == fewest}
        first, *others = best.values()
        if all(dates == first for dates in others):
            return next(iter(best))
        # The first of each month, read the wrong way round, is twelve days of each January.
        filled = {order: _months_filled(dates) for order, dates in best.items()}
        *rest, fullest = sorted(filled, key=lambda order: filled[order])
        if filled[fullest] == 1 and filled[rest[-1]] <= 0.5:
            return fullest
        example = min(
            text for text, *dates in zip(either, *best.values(), strict=True) if len(set(dates)) > 1
        )
        raise InputError(
            f"{self._place}: dates such as {quoted(example)} are ambiguous: they could be "
            f"{' or '.join(_ORDER_NAMES[order] for order in best)}. "
            f"Set {' or '.join(self._options.spell('date_order', order) for order in best)}."
        )

    def _refuse_half_converted(self, ordered: Mapping[str, Parts], plain: list[Parts]) -> None:
        """A spreadsheet of another country swaps the dates that it can and leaves the rest."""
        if (
            len(plain) > 1
            and len(ordered) > 1
            and all(one.day > 12 for one in ordered.values())
            and all(one.day <= 12 for one in plain)
        ):
            raise InputError(
                f"{self._place}: only dates after the 12th are written like "
                f"{quoted(min(ordered))}, so a spreadsheet has probably swapped day and month in "
                "the others. Export the file again from its origin."
            )

    def _first_year(self, short: Mapping[str, int]) -> int:
        """The start of the century that keeps two-digit years closest together."""
        if not short or self._options.first_year:
            return self._options.first_year or 0
        years = sorted(set(short.values()))
        gaps = sorted((b - a, a, b) for a, b in pairwise([*years, years[0] + 100]))
        gap, last, following = gaps[-1]
        if gap == 1 or 30 < last < 50 or (len(gaps) > 1 and gaps[-2][0] == gap):
            raise InputError(
                f"{self._place}: the century of dates such as {quoted(min(short))} is ambiguous. "
                "Write years in full, or give the earliest, as in "
                f"{self._options.spell('first_year', 1900 + following % 100)}."
            )
        end = last + (2000 if last <= 30 else 1900)
        self.notes.append(f"two-digit years as {end - 100 + gap} to {end}")
        return end - 99

    def _from_counts(self, parts: Mapping[str, Parts]) -> dict[str, dt.date]:
        origin = self._options.date_origin
        if origin is None and max(one.day for one in parts.values()) < _SURELY_EXCEL:
            spell = self._options.spell
            raise InputError(
                f"{self._place}: dates such as {quoted(min(parts))} are bare numbers. If they "
                f"count days, set {spell('date_origin', '1899-12-30')} for Excel, or "
                f"{spell('date_origin', '1960-01-01')} for SAS or Stata."
            )
        self.notes.append(f"days counted from {origin or _EXCEL_ORIGIN}")
        # Excel believes in 29 February 1900, and a 0 is more likely a blank than a date.
        least, zero = (0, origin) if origin else (61, _EXCEL_ORIGIN)
        return {
            text: zero + dt.timedelta(one.day)
            for text, one in parts.items()
            if least <= one.day <= (dt.date(LAST_YEAR, 12, 31) - zero).days
        }


def _of_one_precision(texts: Mapping[str, int]) -> dict[str, Parts]:
    """The texts of the column's usual precision: among days, "2020-05" is a day cut short."""

    def precision(one: Parts) -> str:
        if one.shape == "year" and not FIRST_YEAR <= one.year <= LAST_YEAR:
            return "count"
        return "day" if one.shape == "either" else one.shape

    parts = {text: one for text in texts if (one := parts_of(text))}
    rows = Counter[str]()
    for text, one in parts.items():
        rows[precision(one)] += texts[text]
    usual = max(sorted(rows), key=lambda name: rows[name], default="")
    if usual == "unix":
        # Near 1970 the count is short, and anywhere it may chance to spell a day.
        numbers = (re.fullmatch(r"\s*(-?\d+)(?:\.\d+)?\s*", text) for text in texts)
        return {one[0]: Parts("unix", 0, 0, int(one[1])) for one in numbers if one}
    if usual == "count":
        parts |= {t: Parts("count", 0, 0, p.year) for t, p in parts.items() if p.shape == "year"}
    return {text: one for text, one in parts.items() if precision(one) == usual}


def _ordered(one: Parts, order: str) -> Parts:
    if order == "mdy":
        return Parts("day", one.year, one.day, one.month)
    if order == "ymd":
        return Parts("day", one.day, one.month, one.year)
    return one._replace(shape="day")


def _date(one: Parts, first_year: int) -> dt.date | None:
    year = one.year if one.year >= 100 else first_year + (one.year - first_year) % 100
    try:
        return dt.date(year, one.month, one.day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except ValueError:
        return None


def _months_filled(dates: Collection[dt.date | None]) -> float:
    """The share of months, or of quarters, in the dates' span that have one; 0 if within a year."""
    months = sorted({12 * date.year + date.month - 1 for date in dates if date})
    if not months or months[0] // 12 == months[-1] // 12:
        return 0
    step = 3 if len({month % 3 for month in months}) == 1 else 1
    return len(months) / ((months[-1] - months[0]) // step + 1)


def direct_sql(sample: Collection[str], cell: str, options: ReaderOptions) -> str | None:
    """SQL that reads dates spelt as all of the sample's are, if that spelling is beyond doubt."""
    if not sample:
        return None

    def all_like(pattern: str) -> bool:
        return all(re.fullmatch(pattern, text) for text in sample)

    def parsed(layout: str, text: str = cell) -> str:
        return f"try_strptime({text}, {literal(layout)})::DATE"

    if all_like(r"\d{4}[-/]\d\d?[-/]\d\d?([ T].*)?"):
        return f"TRY_CAST({cell} AS DATE)"
    for length, layout in ((8, "%Y%m%d"), (6, "%Y%m")):
        if all_like(rf"\d{{{length}}}"):
            return f"CASE WHEN strlen({cell}) = {length} THEN {parsed(layout)} END"
    if all_like(stamp := rf"(?:1[89]|20)\d\d(?:0[1-9]|1[0-2])[0-3]\d{COMPACT_TIME}"):
        day = parsed("%Y%m%d", f"left({cell}, 8)")
        return f"CASE WHEN regexp_full_match({cell}, {literal(stamp)}) THEN {day} END"
    for gap in ("", "-", " "):
        if all_like(rf"\d\d?{gap}[A-Za-z]{{3}}{gap}\d{{4}}"):
            return parsed(f"%d{gap}%b{gap}%Y")
    for gap in "/.-":
        if all_like(rf"\d\d?[{gap}]\d\d?[{gap}]\d{{4}}"):
            first, second = (max(int(text.split(gap)[at]) for text in sample) for at in (0, 1))
            order = options.date_order or ("dmy" if first > 12 else "mdy" if second > 12 else "")
            layouts = {"dmy": f"%d{gap}%m{gap}%Y", "mdy": f"%m{gap}%d{gap}%Y"}
            return parsed(layouts[order]) if order in layouts else None
    return None
