"""Finding the header and the first row of data among titles, units and other remarks."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from premia.core.errors import InputError

from .cells import Kind, is_remark, is_value, kind_of, quoted, simplified
from .date_spellings import FIRST_YEAR, LAST_YEAR, parts_of
from .delimited import repaired
from .grid import Grid, Row
from .options import ReaderOptions

_DATE_WORD = re.compile(r"dat[aeu]|dt$|month|year|period|time|day|quarter|yyyymm$|fecha|monat")
_UNIT = re.compile(r"[(\[].*[)\]]|%|[ymd]+([-/.][ymd]+)+|ticker|units?|[-:=\s]+", re.IGNORECASE)
_MOST_ROWS_UNDER_HEADER = 3
_MOST_TITLES = 100


@dataclass(frozen=True)
class Layout:
    """Where a table lies in its grid.

    `above` and `under` are the remarks on either side of the header, and `sample` the first rows
    of data, which are `width` cells long. `kinds` is what each column mostly holds in them.
    """

    header: list[str] | None
    above: list[Row]
    under: list[Row]
    sample: list[Row]
    width: int
    kinds: list[Kind]
    date_column: int | None

    @property
    def names(self) -> list[str]:
        if self.header is None:
            return [str(at + 1) for at in range(self.width)]
        names = [
            " ".join(unicodedata.normalize("NFC", repaired(cell)).split()) for cell in self.header
        ]
        for _, cells in self.under:
            # pandas writes the name of its index on a line of its own, below the others.
            if cells[0].strip() and not any(cells[1:]) and self.date_column == 0:
                names[0] = repaired(cells[0]).strip()
        return names + [""] * (self.width - len(names))


def find_layout(grid: Grid, options: ReaderOptions) -> Layout:
    head = grid.head
    if grid.names is not None:
        above, header, rest = [], list(grid.names), head
    else:
        at = _header_position(grid, options)
        above, header, rest = (
            ([], None, head) if at is None else (head[:at], head[at][1], head[at + 1 :])
        )
    most = 0 if grid.names else _MOST_ROWS_UNDER_HEADER if header else len(rest)
    first = next((at for at, (_, cells) in enumerate(rest) if not is_remark(cells)), None)
    if first is None:
        start = quoted(repaired(", ".join(head[0][1]))) if head else "nothing"
        raise InputError(
            f"{grid.name}: it has no rows of data, with dates or numbers; it begins with {start}. "
            "Export it again; or, if its separator is an unusual one, name it as in "
            f"{options.spell('separator', '^')}."
        )
    remarks, sample = (rest[:first], rest[first:]) if first <= most else ([], rest)
    width = _usual_width(sample)
    if header is not None:
        named = max((at + 1 for at, cell in enumerate(header) if cell.strip()), default=0)
        spare = (cells[len(header) :] for _, cells in sample if len(cells) == width)
        if width < named or any(cell.strip() for cells in spare for cell in cells):
            width = len(header)
        header = header[:width]
    kinds = _kinds(sample, width)
    above, under = (above, remarks) if header else (remarks, [])
    return Layout(header, above, under, sample, width, kinds, _date_column(sample, kinds))


def _header_position(grid: Grid, options: ReaderOptions) -> int | None:
    head = grid.head
    if options.header_row is not None:
        lines = [line for line, _ in head]
        if options.header_row and options.header_row not in lines:
            raise InputError(
                f"{grid.name}: {grid.row_word} {options.header_row} is blank or past the end, "
                "so it cannot be the header. Correct header_row."
            )
        return lines.index(options.header_row) if options.header_row else None
    data = [row for row in head if not is_remark(row[1])]
    if not data:
        return None
    width = _usual_width(data[len(data) // 2 :])
    body = [row for row in data if len(row[1]) == width]
    kinds = _kinds(body[len(body) // 2 :], width)
    typed = [at for at, kind in enumerate(kinds) if kind in ("date", "number")]
    if not typed:
        return None
    key = _date_column(body[len(body) // 2 :], kinds)
    key = typed[0] if key is None else key
    used = sum(kind != "blank" for kind in kinds)
    merits = {}
    for at, (_, cells) in enumerate(head):
        seen = [kind_of(cells[one]) for one in typed if one < len(cells)]
        if key >= len(cells) or not is_value(cells[key]):
            if merit := _merit(cells, key, typed, used):
                merits.setdefault(tuple(cells), (merit, at))
        elif len(cells) == width and "text" not in seen and len(seen) - seen.count("blank") > 1:
            break  # Nothing below a whole row of data is the header.
        elif at > _MOST_TITLES:
            break
    return max(merits.values())[1] if merits else None


def _merit(cells: Sequence[str], key: int, typed: Sequence[int], used: int) -> tuple[int, ...]:
    """How much a row looks like the header; empty if it cannot be one."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    if len(filled) < min(used, 2) - (not cells[0].strip()) or len(filled) < used / 3:
        return ()
    if all(kind_of(cell) == "blank" for cell in filled):
        return ()
    values = [cells[at].strip() for at in typed if at < len(cells) and is_value(cells[at])]
    names_date = key < len(cells) and bool(_DATE_WORD.search(simplified(cells[key])))
    # Deciles and CRSP's securities are named by numbers.
    numbered = len(set(values)) == len(values) > 1 and all(map(str.isdecimal, values))
    if values and not (names_date or (numbered and len(values) == len(cells) - 1)):
        return ()
    if _UNIT.fullmatch(filled[0]) or all(_UNIT.fullmatch(one) for one in filled[1:] or filled):
        return (0, names_date)
    return (1, names_date, min(len(filled), used), not values)


def _usual_width(rows: Sequence[Row]) -> int:
    widths = Counter(len(cells) for _, cells in rows if not is_remark(cells))
    return widths.most_common(1)[0][0]


def _spread(rows: Sequence[Row], width: int) -> list[list[str]]:
    whole = [cells for _, cells in rows if len(cells) >= width]
    return [cells for cells in whole[:: len(whole) // 40 + 1] if not is_remark(cells)]


def _kinds(rows: Sequence[Row], width: int) -> list[Kind]:
    spread = _spread(rows, width)
    kinds: list[Kind] = []
    for at in range(width):
        seen = Counter[Kind](kind_of(cells[at]) for cells in spread)
        del seen["blank"]
        ranked = sorted(seen, key=lambda kind: (-seen[kind], kind == "text"))
        kinds.append(ranked[0] if ranked else "blank")
    return kinds


def _date_column(rows: Sequence[Row], kinds: Sequence[Kind]) -> int | None:
    """The first column of written dates; or else the first of numbers such as 202401."""
    if "date" in kinds:
        return kinds.index("date")
    spread = _spread(rows, len(kinds))
    for at, kind in enumerate(kinds):
        parts = (parts_of(cells[at]) for cells in spread if kind == "number")
        dated = sum(
            FIRST_YEAR <= one.year <= LAST_YEAR and 1 <= one.month <= 12 and 1 <= one.day <= 31
            for one in parts
            if one
        )
        if dated > 0.8 * len(spread):
            return at
    # Exchanges open their rows with a Unix time, and their bars begin on the minute.
    times = [parts_of(cells[0]) for cells in spread]
    on_the_minute = sum(one.shape == "unix" and not one.day % 60 for one in times if one)
    return 0 if on_the_minute > max(2, 0.8 * len(spread)) else None
