"""From a raw file to the table in it."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory

from premia.core.errors import InputError
from premia.core.raw import RawFile

from .containers import Content, unpack
from .delimited import Delimited, opening_text
from .options import ReaderOptions
from .parquet import Parquet
from .table import Table
from .workbook import Workbook


class Glance:
    """The start of a file, unpacked: enough to tell what kind of data it holds.

    `name` is the file's own name. `text` is its first 64 kB, or "" if it is not text.
    """

    def __init__(self, content: Content, options: ReaderOptions) -> None:
        self._content, self._options = content, options
        self._tables: dict[str | None, Table | InputError] = {}
        self.name = content.name
        self.text = opening_text(content, options) if content.format == "text" else ""

    def table(self, sheet: str | None = None) -> Table | None:
        """The file's table, from the sheet of this name if there is one; None if none is found."""
        with suppress(InputError):
            return self.require_table(sheet)
        return None

    def require_table(self, sheet: str | None = None) -> Table:
        """The same, or the error that says why there is none."""
        if self._content.format != "workbook":
            sheet = None
        else:
            sheet = self._options.sheet or (sheet and self._workbook.find(sheet))
        if sheet not in self._tables:
            try:
                self._tables[sheet] = self._open(sheet)
            except InputError as error:
                self._tables[sheet] = error
        if isinstance(found := self._tables[sheet], InputError):
            raise found
        return found

    @cached_property
    def _workbook(self) -> Workbook:
        return Workbook(self._content)

    def _open(self, sheet: str | None) -> Table:
        if self._content.format == "parquet":
            return Table(Parquet(self._content), self._options)
        if self._content.format == "text":
            return Table(Delimited(self._content, self._options), self._options)
        if sheet:
            return Table(self._workbook.sheet(sheet), self._options)
        sheets = self._workbook.sheets
        tables = {name: table for name in sheets if (table := self.table(name))}
        # A cover sheet may hold a date or a version number, but not rows of them.
        dated = {
            name: table
            for name, table in tables.items()
            if table.date_column is not None and len(table.names) > 1 and len(table.sample(0)) > 2
        }
        found = dated or tables
        if len(found) > 1:
            raise InputError(
                f"{self.name}: several sheets hold a table ({', '.join(found)}). "
                f"Choose one, as in {self._options.spell('sheet', next(iter(found)))}."
            )
        if not sheets:
            raise InputError(f"{self.name}: the workbook shows no sheet. Save it again.")
        return self.require_table(next(iter(found), sheets[0]))


@contextmanager
def glance_at(file: RawFile, options: ReaderOptions) -> Iterator[Glance]:
    with TemporaryDirectory(prefix="premia-") as folder:
        yield Glance(unpack(file, options, Path(folder)), options)


@contextmanager
def open_table(
    file: RawFile, options: ReaderOptions, *, sheet: str | None = None
) -> Iterator[Table]:
    """The file's table. `sheet` is the publisher's usual one; the user's choice comes first."""
    with glance_at(file, options) as glance:
        yield glance.require_table(sheet)
