"""Undoing what a spreadsheet or pandas does to a copy of one of French's files."""

import csv
import io
import re
from collections import Counter

from premia.sources.tabular import ReaderOptions
from premia.sources.tabular.cells import MISSING_WORDS, kind_of
from premia.sources.tabular.date_spellings import parts_of
from premia.sources.tabular.dates import DateColumn

from .parser import MISSING_CODES

_FIRST_CELL = re.compile(r'\s*(?:"([^"]{4,30})"|([^",;\t|]{4,30}))\s*(?=([,;\t|]))')
_ONLY_NUMBERS = re.compile(r"[-0-9. ]*[0-9](?:, *-?[0-9.]+)+")


def as_published(text: str, place: str, options: ReaderOptions) -> str:
    """The text with dates written as 19260701 again, and French's code in each blank cell."""
    return "\n".join(_with_codes(_with_plain_dates(text.split("\n"), place, options)))


def _with_plain_dates(lines: list[str], place: str, options: ReaderOptions) -> list[str]:
    starts = {at: found for at, line in enumerate(lines) if (found := _FIRST_CELL.match(line))}
    keys = {at: (found[1] or found[2]).strip() for at, found in starts.items()}
    respelt = {at: key for at, key in keys.items() if _is_respelt(key)}
    # A few such dates among his own are damage, which the parser will name.
    if len(respelt) <= sum(key.isdecimal() and len(key) in (6, 8) for key in keys.values()):
        return lines
    dates, mended = DateColumn(Counter(respelt.values()), place, options).dates, lines.copy()
    for at, key in respelt.items():
        if key in dates and (parts := parts_of(key)):
            layout = "%Y%m" if parts.shape == "month" else "%Y%m%d"
            mended[at] = dates[key].strftime(layout) + lines[at][starts[at].end() :]
    return mended


def _is_respelt(key: str) -> bool:
    """A written date, Excel's count of days, or his own key after pandas has made a float of it."""
    return bool(re.fullmatch(r"\d{5}|\d{6}(\d\d)?\.0", key)) or kind_of(key) == "date"


def _with_codes(lines: list[str]) -> list[str]:
    """A row that lacks a cell's separator is left short, and so is a last line with no end."""
    mended, width, ends_blank = lines.copy(), 0, False
    for at, line in enumerate(lines):
        if _ONLY_NUMBERS.fullmatch(line) or not (mark := re.search(r"[,;\t|]", line)):
            ends_blank = False
            continue
        try:
            key, *cells = (cell.strip() for cell in next(csv.reader([line], delimiter=mark[0])))
        except csv.Error:
            continue
        if not key.isdecimal():
            width = max((n for n, cell in enumerate(cells, 1) if cell), default=0)
            continue
        blank = [n for n, cell in enumerate(cells[:width]) if cell.lower() in MISSING_WORDS]
        may_be_cut = at == len(lines) - 1 and not ends_blank and not line.endswith('"')
        ends_blank = width - 1 in blank
        if blank and not (may_be_cut and ends_blank):
            row = io.StringIO()
            coded = (f"{MISSING_CODES[1]:.0f}" if n in blank else c for n, c in enumerate(cells))
            csv.writer(row, delimiter=mark[0], lineterminator="").writerow([key, *coded])
            mended[at] = row.getvalue()
    return mended
