"""Which columns are series, in a file that names none that Premia knows."""

import re

from premia.core.errors import InputError
from premia.sources.stage import Stage

from .cells import kind_of, simplified
from .fields import columns_of
from .series import find_date, month_columns
from .table import Table, warn

SERIES = ("series", "ticker", "symbol", "portfolio")
"""Names of the column that tells series apart, in a file with a row for each date and series."""


_ADJUSTED = re.compile(r"^adj(usted)?(clos|price)|^closeadj|adjusted$")


def adjusted_close(table: Table) -> int | None:
    """The one column of prices adjusted for splits and dividends, under any vendor's name."""
    names = [simplified(name) for name in table.names]
    # Away from quotes, a name such as inflation_adjusted is a series like any other.
    if not any("close" in name or _ADJUSTED.match(name) for name in names):
        return None
    found = [at for at, name in enumerate(names) if _ADJUSTED.search(name)]
    return found[0] if len(found) == 1 and table.kinds[found[0]] == "number" else None


def number_columns(table: Table) -> list[int]:
    """The named columns that hold numbers, or nothing as yet, and are no part of a row's key."""
    return [at for at in _beside_key(table) if table.names[at] and _holds_numbers(table, at)]


def series_columns(table: Table, stage: Stage) -> dict[str, int]:
    """The same by name, with a warning or an error for each other column that might matter."""
    found = number_columns(table)
    if months := month_columns(table):
        return {table.names[at]: at for at in months}
    words = []
    for at in _beside_key(table):
        if table.kinds[at] == "number" and not table.names[at]:
            raise InputError(f"{table.name}: column {at + 1} has numbers but no name. Name it.")
        if table.kinds[at] == "date" and found and found[0] < at < found[-1]:
            raise InputError(
                f"{table.name}: column {at + 1} holds dates too, so the series after it may not "
                "share the first column's. Give the file one column of dates, or choose series "
                f"with {table.options.spell('select', [table.names[found[0]]])}."
            )
        if table.kinds[at] == "text" and at not in found:
            words.append(table.names[at] or f"column {at + 1}")
    if words:
        problem = f"left out for holding text and not numbers: {', '.join(words[:10])}."
        warn(stage, "no_text_columns", "columns", problem)
    return {table.names[at]: table.named(table.names[at]) for at in found}


def _beside_key(table: Table) -> list[int]:
    date = find_date(table)
    keys = {table.find(name) for name in ("year", "month", "day", "quarter", "yyyymm")}
    keys |= {table.find(*SERIES), *(columns_of(date) if date else ())}
    return [at for at in range(len(table.names)) if at not in keys and not _is_counter(table, at)]


def _holds_numbers(table: Table, column: int) -> bool:
    """A series that starts late may open with a long run of codes, such as #DIV/0! or C."""
    if table.kinds[column] != "text":
        return table.kinds[column] != "date"
    cells = set(table.sample(column))
    words = {cell for cell in cells if kind_of(cell) == "text"}
    codes = {code.lower() for code in table.options.missing}
    return all(word.lower() in codes for word in words) or len(cells) > 3 * len(words) + 1


def _is_counter(table: Table, column: int) -> bool:
    """Whether the column only numbers the rows, as pandas and R do when they save a frame."""
    if column:
        return False
    cells = table.sample(column)
    if table.names[column].lower() in ("", "unnamed: 0") and all(map(str.isdecimal, cells)):
        return True
    counts = [str(n) for n in range(len(cells) + 1)]
    return len(cells) > 2 and cells in (counts[:-1], counts[1:])
