"""Sheets of xlsx, xls and other workbooks."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from typing import IO

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from premia.core.errors import InputError
from premia.core.wording import suggestion

from . import limits
from .containers import DAMAGE, Content, damaged
from .grid import Grid, Row

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')


class Workbook:
    """`sheets` names the visible sheets of cells."""

    def __init__(self, content: Content) -> None:
        self._name = content.name
        _check_size(content)
        try:
            with _guarded(self._name):
                self._book: _Book = _Book(content)
        except InputError:
            if content.start.startswith(b"PK"):
                raise
            with _guarded(self._name):
                self._book = _IrregularBook(content)
        self.sheets = [name for name, is_shown in self._book.is_shown.items() if is_shown]

    def find(self, wanted: str) -> str | None:
        names = {name.strip().casefold(): name for name in self._book.is_shown}
        return names.get(wanted.strip().casefold())

    def sheet(self, wanted: str) -> Grid:
        name = self.find(wanted)
        if name is None:
            advice = suggestion(wanted, self.sheets)
            raise InputError(f'{self._name}: it has no sheet "{wanted}". {advice}')
        with _guarded(self._name):
            return _Sheet(self._name, name, self._book.cells(name))


class _Book:
    def __init__(self, content: Content) -> None:
        # By path, the library would tell the format from the extension.
        with content.path.open("rb") as stream:
            self._book = CalamineWorkbook.from_filelike(stream)
        self.is_shown = {
            one.name: one.typ == SheetTypeEnum.WorkSheet and one.visible == SheetVisibleEnum.Visible
            for one in self._book.sheets_metadata
        }

    def cells(self, sheet: str) -> list[list]:
        return self._book.get_sheet_by_name(sheet).to_python(skip_empty_area=False)


class _IrregularBook(_Book):
    """An xls file that bends the format as Excel allows, such as those that MSCI serves."""

    def __init__(self, content: Content) -> None:
        import xlrd  # Slower than calamine, and seldom needed.

        self._old = xlrd.open_workbook(
            file_contents=content.path.read_bytes(), logfile=io.StringIO()
        )
        self.is_shown = {one.name: not one.visibility for one in self._old.sheets()}

    def cells(self, sheet: str) -> list[list]:
        import xlrd

        def value(cell: xlrd.sheet.Cell) -> object:
            if cell.ctype == xlrd.XL_CELL_DATE:
                return xlrd.xldate_as_datetime(float(cell.value), self._old.datemode)
            # The value of an error or a truth is a small number, which must not pass for data.
            if cell.ctype == xlrd.XL_CELL_ERROR:
                return xlrd.error_text_from_code[int(cell.value)]
            return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value

        return [list(map(value, row)) for row in self._old.sheet_by_name(sheet).get_rows()]


class _Sheet(Grid):
    def __init__(self, file: str, title: str, cells: list[list]) -> None:
        self.name, self.description = f"{file}, sheet {title}", f'sheet "{title}" of a workbook'
        self.title, self._cells = title, cells

    def rows(self) -> Generator[Row]:
        for line, cells in enumerate(self._cells, 1):
            yield line, [_text(cell) for cell in cells]


def _text(cell: object) -> str:
    if isinstance(cell, float):
        if cell.is_integer() and abs(cell) < 1e18:
            return str(int(cell))
        text = repr(cell)
        # Beside text cells such as "1,5", a true 1.234 must not pass for a thousand and more.
        return text + "0" if text[-4:-3] == "." and "e" not in text else text
    return cell.isoformat()[:10] if isinstance(cell, dt.date) else str(cell)


@contextmanager
def _guarded(name: str) -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # The library's panics are not Exceptions.
        raise InputError(
            f"{name}: the workbook is damaged or locked with a password ({error}). "
            "Open it in a spreadsheet and save it again as xlsx or CSV."
        ) from None


def _check_size(content: Content) -> None:
    unpacked = content.path.stat().st_size
    if content.start.startswith(b"PK"):
        try:
            with zipfile.ZipFile(content.path) as archive:
                packed, unpacked = unpacked, sum(one.file_size for one in archive.infolist())
                limits.check_unpacked(content.name, unpacked, packed)
                for part in archive.namelist() if unpacked <= limits.WORKBOOK_BYTES else ():
                    if re.fullmatch(r"xl/worksheets/[^/]+\.xml", part):
                        with archive.open(part) as sheet:
                            _check_extent(content.name, sheet)
        except (*DAMAGE, RuntimeError, ValueError, OSError):
            raise damaged(content.name) from None
    if unpacked > limits.WORKBOOK_BYTES:
        raise InputError(
            f"{content.name}: it unpacks to more than the limit of "
            f"{limits.size(limits.WORKBOOK_BYTES)} on a workbook. Save the sheet as CSV."
        )


def _check_extent(name: str, sheet: IO[bytes]) -> None:
    """One stray cell in a far corner would make the library ask for all the memory there is."""
    rows, letters, rest = 0, {b"A"}, b""
    while block := sheet.read(1 << 22):
        found = _FILLED_CELL.findall(rest + block)
        letters.update(column for column, _ in found)
        rows = max(rows, max((int(row) for _, row in found), default=0))
        rest = block[-200:]
    last = max(letters, key=lambda column: (len(column), column))
    columns = sum((letter - 64) * 26**place for place, letter in enumerate(reversed(last)))
    if rows * columns > limits.SHEET_CELLS:
        raise InputError(
            f"{name}: a sheet reaches to cell {last.decode()}{rows}, past the limit of "
            f"{limits.SHEET_CELLS:,} cells. Delete stray cells, or save the table as CSV."
        )
