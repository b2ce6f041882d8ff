"""Taking one written date apart, without yet deciding what is ambiguous in it."""

import re
import unicodedata
from typing import Literal, NamedTuple

from .months import month_number

Shape = Literal["day", "either", "month", "quarter", "year", "count", "unix"]

TIME_OF_DAY = r"(?:,? +|[T:])\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?(?: ?[AaPp][Mm])?(?: ?[-+A-Z].*)?$"
FIRST_YEAR, LAST_YEAR = 1200, 2200
COMPACT_TIME = (
    r"(?:(?:[01]\d|2[0-3])(?:[0-5]\d){0,2}|[Tt _-]\d{4}(?:\d\d(?:\.?\d+)?)?(?:[Zz]|[-+][\d:]+)?)"
)
"""What follows the day in 202401311600 or 20240131T160000."""

_Y, _YY, _M, _D = r"(?P<y>\d{4})", r"(?P<y>\d{4}|\d\d)", r"(?P<m>\d\d?)", r"(?P<d>\d\d?)"
_NAME, _GAP = r"(?P<m>[^\W\d_]{3,12})\.?", r"(?:[-/., ']*| del? | of )"
_PATTERNS: tuple[tuple[Shape, str], ...] = (
    ("day", rf"{_Y}[-/. 年년] ?{_M}[-/. 月월] ?{_D}[.日일]?"),
    ("day", rf"{_Y}(?P<m>\d\d)(?P<d>\d\d)(?:\.0+)?"),
    ("day", rf"(?=1[89]|20){_Y}(?P<m>0[1-9]|1[0-2])(?P<d>[0-2]\d|3[01]){COMPACT_TIME}"),
    ("unix", r"-?\d{9,19}(?:\.\d+)?"),
    ("month", rf"{_Y}(?P<m>\d\d)(?:\.0+)?"),
    ("year", rf"{_Y}(?:\.0)?"),
    ("count", r"(?P<d>\d{1,5})(?:\.0+)?|(?P<m>\d{5})[.,]\d+"),
    ("either", rf"{_D}(?P<gap>[-/.]) ?{_M}(?P=gap) ?{_YY}"),
    ("month", rf"{_Y}(?:[-/:年]|[- ]?m){_M}月?"),
    ("month", rf"{_Y}[.,](?P<m>[01]\d?)"),
    ("month", rf"{_M}[-/.]{_Y}"),
    ("quarter", rf"{_Y}[-: ]?q(?P<m>[1-4])"),
    ("quarter", rf"q(?P<m>[1-4])[-/ ]?{_Y}"),
    ("day", rf"{_D}(?:st|nd|rd|th)?{_GAP}{_NAME}{_GAP}{_YY}(?: ?[rгр]\.)?"),
    ("day", rf"{_NAME}{_GAP}{_D}(?:st|nd|rd|th)?[-/., ]+{_YY}"),
    ("day", rf"{_Y}{_GAP}{_NAME}{_GAP}{_D}\.?"),
    ("month", rf"{_NAME}{_GAP}{_YY}"),
    ("month", rf"{_Y}{_GAP}{_NAME}"),
)
_SPELLINGS: list[tuple[Shape, re.Pattern[str]]] = [
    (shape, re.compile(pattern, re.ASCII if "\\W" not in pattern else 0))
    for shape, pattern in _PATTERNS
]
_TIME = re.compile(TIME_OF_DAY)
# A spreadsheet takes 202401 for an amount, and may save it as 202,401, or a day as 20,240,131.
_GROUPED = re.compile(
    r"(?:1[89]|20)(?:\d[,. ']\d(?:0[1-9]|1[0-2])|([,. '])\d\d(?:0\1[1-9]|1\1[0-2])[0-3]\d)"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +")


class Parts(NamedTuple):
    """A date's numbers as written.

    In shape `either`, `day` and `month` are just the first and second number. In shape `count`,
    `day` is a count of days, and in shape `unix` the time since 1970 in some unit. A `year` below
    100 was written with two digits.
    """

    shape: Shape
    year: int
    month: int
    day: int


def parts_of(text: str) -> Parts | None:
    if len(text) > 60:
        return None
    text = unicodedata.normalize("NFKC", text).strip()
    text = _WEEKDAY.sub("", _TIME.sub("", text).lower())
    if _GROUPED.fullmatch(text):
        text = re.sub(r"\D", "", text)
    for shape, pattern in _SPELLINGS:
        if not (found := pattern.fullmatch(text)):
            continue
        if shape == "count":
            return Parts(shape, 0, 0, int(found["d"] or found["m"]))
        if shape == "unix":
            return Parts(shape, 0, 0, int(text.partition(".")[0]))
        named = found.groupdict()
        written = named.get("m", "1")
        month = int(written) if written.isdecimal() else month_number(written)
        if month is None or (len(named["y"]) == 4 and int(named["y"]) < 100):
            return None
        if shape == "quarter":
            month = 3 * month - 2
        elif shape == "month" and text[4:] in (".1", ",1"):
            month = 10  # Kept as a number, as Shiller does, 1871.10 loses its last digit.
        return Parts(shape, int(named["y"]), month, int(named.get("d", 1)))
    return None
