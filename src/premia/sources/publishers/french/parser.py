"""Splitting a file of French's library into its tables, with the numbers as printed."""

import csv
import re
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from premia.core.errors import InputError
from premia.core.series import Frequency
from premia.sources.tabular.periods import period_starts, usual_frequency

MISSING_CODES = (-99.99, -999.0)
CURE = "Use the file as French publishes it."

# A row starts with a year, month or day, which a spreadsheet may have put in quotes.
_ROW = re.compile(r'\s*"?\s*([0-9]{8}|[0-9]{6}|[0-9]{4})\s*"?\s*([,;\t|])')
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?")
_PLAIN = re.compile(r"[-0-9., ]*")
_BROKEN_ROW = re.compile(r'"?[0-9][-0-9.,;/|"\s]*$')
_ENDS_IN_VALUE = re.compile(r'([,;\t|][ "]*-?[0-9]+\.|[;\t|][ "]*-?[0-9]+,)[0-9]+[,;|"\s]*$')
_DECIMAL_COMMA = re.compile(r'([;\t|][ "]*|,")-?[0-9]+,[0-9]')
_KEY_NAMES = ("", "date", "month", "year", "yyyymm", "yyyymmdd", "dateff", "unnamed: 0")
_PADDING = ' \t,;|"\xa0\ufeff\x1a'


@dataclass(frozen=True)
class FrenchTable:
    """`values` has a row for each period and NaN for each missing code.

    A table after the first that cannot be read has no rows, and a `fault` that says why.
    """

    title: str
    columns: tuple[str, ...]
    frequency: Frequency
    periods: NDArray[np.datetime64]
    values: NDArray[np.float64]
    fault: str = ""


@dataclass(frozen=True)
class FrenchFile:
    """`vintage` is the CRSP database's month as YYYYMM. `is_closed`: a copyright line ends it."""

    vintage: str | None
    tables: tuple[FrenchTable, ...]
    is_closed: bool


@dataclass
class _Block:
    """The lines of text before a table, and its rows with their line numbers."""

    text: list[tuple[int, str]] = field(default_factory=list)
    rows: list[str] = field(default_factory=list)
    numbers: list[int] = field(default_factory=list)
    fault: InputError | None = None


def parse_french(text: str, place: str) -> FrenchFile:
    """Every table of the file. An `InputError` names a fault in the first, or a truncation."""
    lines = re.sub(r"\r\n?", "\n", text).split("\n")
    blocks = _blocks(lines, place)
    if blocks[-1].fault and not blocks[-1].rows:
        raise blocks[-1].fault
    closing = [] if blocks[-1].rows else blocks.pop().text
    if not blocks:
        raise InputError(f"{place}: there is no table with rows dated like 192607. {CURE}")
    is_closed = any("copyright" in line.lower() for _, line in closing)
    for number, line in closing:
        if not is_closed and re.match(r"\s*,\w|.*(Returns|Factors)", line):
            raise InputError(
                f"{place}, line {number}: this table has no rows; the file is truncated. {CURE}"
            )
    if lines[-1].strip() and not closing and _ends_inside_number(blocks[-1].rows):
        raise InputError(f"{place}, line {len(lines)}: the file is truncated inside a row. {CURE}")
    preamble = " ".join(line for _, line in blocks[0].text)
    vintage = re.search(r"\b([0-9]{4}(?:0[1-9]|1[0-2]))\s+(?:CRSP|Bloomberg)\s+database", preamble)
    # The first table settles the decimal mark, so that 1.234 firms cannot pass for about one.
    mark = "," if any(_DECIMAL_COMMA.search(row) for row in blocks[0].rows[:50]) else "."
    tables = [_table(blocks[0], mark, place, is_first=True)]
    for block in blocks[1:]:
        try:
            tables.append(_table(block, mark, place, is_first=False))
        except InputError as fault:
            if _continues(block, blocks[0]) or (block is blocks[-1] and not is_closed):
                raise
            tables.append(_unread(block, str(fault)))
    return FrenchFile(vintage[1] if vintage else None, tuple(tables), is_closed)


def _key(row: str) -> str:
    return re.findall("[0-9]+", row)[0]


def _continues(block: _Block, first: _Block) -> bool:
    """Whether these are more of the first table's rows, parted from it by a damaged line."""
    last, following = _key(first.rows[-1]), _key(block.rows[0])
    return len(last) == len(following) and last < following


def _unread(block: _Block, fault: str) -> FrenchTable:
    title = " ".join(word for _, line in block.text[:-1] for word in line.strip(_PADDING).split())
    by_key: dict[int, Frequency] = {4: "annual", 6: "monthly"}
    frequency = by_key.get(len(_key(block.rows[0])), "daily")
    return FrenchTable(title, (), frequency, np.empty(0, "datetime64[D]"), np.empty((0, 0)), fault)


def _blocks(lines: list[str], place: str) -> list[_Block]:
    blocks = [_Block()]
    for number, line in enumerate(lines, 1):
        in_preamble = not blocks[0].rows
        if _ROW.match(line) and not (in_preamble and re.search(r"[a-z]{2} [a-z]{2}", line)):
            blocks[-1].rows.append(line)
            blocks[-1].numbers.append(number)
        elif words := line.strip(_PADDING):
            if _BROKEN_ROW.match(line.strip()) or (not in_preamble and _ENDS_IN_VALUE.search(line)):
                blocks[-1].fault = blocks[-1].fault or InputError(
                    f'{place}, line {number}: "{words[:40]}" is not a whole row that starts with '
                    f"a date like 192607; the file is truncated or was edited. {CURE}"
                )
                continue
            if blocks[-1].rows:
                blocks.append(_Block())
            blocks[-1].text.append((number, line))
    return blocks


def _ends_inside_number(rows: list[str]) -> bool:
    """French prints fixed decimals and widths, so a last value that falls short was cut."""
    cells = [re.split(r"[,;\t|]", row)[-1] for row in rows]
    *widths, width = map(len, cells)
    *decimals, last = (len(cell.strip().partition(".")[2]) for cell in cells)
    if len(set(decimals)) > 1:
        return False
    is_narrow = not last and len(set(widths)) == 1 and width < widths[0]
    return not decimals or last < decimals[0] or is_narrow


def _table(block: _Block, mark: str, place: str, *, is_first: bool) -> FrenchTable:
    if block.fault:
        raise block.fault
    starts = [found for row in block.rows if (found := _ROW.match(row))]
    separator = starts[0][2]
    bodies = [row[found.end() :] for row, found in zip(block.rows, starts, strict=True)]
    above = block.text
    header = _cells(above[-1][1], separator, place) if above else []
    if len(header) > 1 and header[0].lower() in _KEY_NAMES:
        columns, above = _column_names(header[1:], f"{place}, line {above[-1][0]}"), above[:-1]
    else:
        columns = _breakpoint_names(len(_cells(bodies[0], separator, place)))
        if not (columns and is_first):
            raise InputError(
                f"{place}, line {block.numbers[0]}: these rows have no header above them, "
                f"or the line before them is damaged. {CURE}"
            )
    if is_first:
        # The preamble ends at the last blank line before the header.
        top = block.text[-1][0] - len(above) if block.text else 0
        above = [line for offset, line in enumerate(above) if line[0] == top + offset]
    title = " ".join(" ".join(line.strip(_PADDING) for _, line in above).split())
    values = _values(bodies, separator, mark, len(columns), block.numbers, place)
    values[np.isin(values, MISSING_CODES)] = np.nan
    frequency, periods = _periods([found[1] for found in starts], block.numbers, place)
    return FrenchTable(title, columns, frequency, periods, values)


def _cells(line: str, separator: str, place: str) -> list[str]:
    try:
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator), [])]
    except csv.Error as error:
        raise InputError(f"{place}: {error}. {CURE}") from None
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _column_names(cells: list[str], place: str) -> tuple[str, ...]:
    # Some releases have been through Excel, which takes decile "Dec 2" for a date.
    names = tuple(re.sub(r"^0?([1-9])-Dec$", r"Dec \1", cell) for cell in cells)
    if len(set(names)) < len(names) or any(
        re.fullmatch(r"(-?[0-9]+[.,][0-9]+)?", n) for n in names
    ):
        raise InputError(f"{place}: the header has a blank, repeated or numeric name. {CURE}")
    return names


def _breakpoint_names(width: int) -> tuple[str, ...]:
    """Breakpoint files have no header: one or two counts of firms, then every fifth percentile."""
    counts = {21: ("firms",), 22: ("firms_not_positive", "firms_positive")}.get(width)
    return (*counts, *(f"p{rank}" for rank in range(5, 101, 5))) if counts else ()


def _values(
    bodies: list[str], separator: str, mark: str, width: int, numbers: list[int], place: str
) -> NDArray[np.float64]:
    if separator == "," and _PLAIN.fullmatch("".join(bodies)) and all(map(str.strip, bodies)):
        try:
            values = np.loadtxt(bodies, delimiter=",", ndmin=2)
            if values.shape == (len(bodies), width):
                return values
        except ValueError:
            pass  # The slow way below reads padded rows, and names the line at fault.
    values = np.empty((len(bodies), width))
    for row, (body, number) in enumerate(zip(bodies, numbers, strict=True)):
        cells = _cells(body, separator, place)
        if len(cells) != width:
            raise InputError(
                f"{place}, line {number}: {len(cells)} values under {width} headings; "
                f"the file is truncated or was edited. {CURE}"
            )
        for column, cell in enumerate(cells):
            plain = cell.replace(mark, ".")
            if not _NUMBER.fullmatch(plain) or (mark == "," and "." in cell):
                raise InputError(f'{place}, line {number}: "{cell[:40]}" is not a number. {CURE}')
            values[row, column] = float(plain)
    return values


def _periods(
    keys: list[str], numbers: list[int], place: str
) -> tuple[Frequency, NDArray[np.datetime64]]:
    stamps = np.array([int(key + "0101"[len(key) - 4 :]) for key in keys])
    year, month, day = stamps // 10_000, stamps // 100 % 100, stamps % 100
    months = ((year - 1970) * 12 + month - 1).astype("datetime64[M]")
    periods = months.astype("datetime64[D]") + (day - 1).astype("timedelta64[D]")
    sound = (month >= 1) & (month <= 12) & (periods.astype("datetime64[M]") == months)
    sound &= (year >= 1800) & (year < 2200) & np.array([len(key) == len(keys[0]) for key in keys])
    if not sound.all():
        row = int(sound.argmin())
        raise InputError(
            f"{place}, line {numbers[row]}: {keys[row]} is not a date of this table. {CURE}"
        )
    if len(keys[0]) < 8:
        return "annual" if len(keys[0]) == 4 else "monthly", periods
    frequency = usual_frequency(periods) or "daily"
    return frequency, period_starts(periods, frequency)
