"""Rows of text cells, whatever format holds them."""

from abc import ABC, abstractmethod
from collections.abc import Generator, Sequence
from contextlib import closing
from functools import cached_property
from itertools import islice
from pathlib import Path

from premia.core.database import literal

from . import limits

Row = tuple[int, list[str]]
"""A row's line number in its file, and its cells."""

HEAD_ROWS = 1_100
_HEAD_CELLS = 200_000
_FEWEST_HEAD_ROWS = 60


class Grid(ABC):
    """`name` is the file's, with its sheet if it has one. `description` tells the format."""

    name: str
    description: str
    row_word = "row"
    title = ""
    """What the format calls the table, such as a sheet's name."""
    names: Sequence[str] | None = None
    """The column names, in a format that keeps them apart from the rows."""
    favours_point = True
    """Whether the format itself suggests that 1.234 is a little more than one."""

    @abstractmethod
    def rows(self) -> Generator[Row]:
        """Every row, blank ones too."""

    def scan(self, first_line: int, width: int) -> str | None:
        """SQL for the rows from a line on, as text columns c0, c1..., if DuckDB can read them."""
        return None

    def cut_value(self) -> str | None:
        """The last cell, if the file seems to have been cut off inside it."""
        return None

    @cached_property
    def head(self) -> list[Row]:
        """The first rows that are not blank."""
        found: list[Row] = []
        with closing(self.rows()) as rows:
            for line, cells in islice((row for row in rows if any(row[1])), HEAD_ROWS):
                limits.check_columns(self.name, len(cells))
                if any(cell.strip() for cell in cells):
                    found.append((line, cells))
                if len(found) > max(_FEWEST_HEAD_ROWS, _HEAD_CELLS // len(cells)):
                    break
        return found


def exact_path(path: Path) -> str:
    """A path as an SQL literal, in which DuckDB will find no wildcard."""
    return literal("".join(f"[{one}]" if one in "[*?" else one for one in str(path.resolve())))
