"""Sheets of xlsx, xls and other workbooks."""

import datetime as dt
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
        # By path, the library would tell the format from the extension.
        with _guarded(self._name), content.path.open("rb") as stream:
            self._book = CalamineWorkbook.from_filelike(stream)
        self.sheets = [
            one.name
            for one in self._book.sheets_metadata
            if one.typ == SheetTypeEnum.WorkSheet and one.visible == SheetVisibleEnum.Visible
        ]

    def find(self, wanted: str) -> str | None:
        names = {name.strip().casefold(): name for name in self._book.sheet_names}
        return names.get(wanted.strip().casefold())

    def sheet(self, wanted: str) -> Grid:
        name = self.find(wanted)
        if name is None:
            advice = suggestion(wanted, self.sheets)
            raise InputError(f'{self._name}: it has no sheet "{wanted}". {advice}')
        with _guarded(self._name):
            cells = self._book.get_sheet_by_name(name).to_python(skip_empty_area=False)
        return _Sheet(f"{self._name}, sheet {name}", f'sheet "{name}" of a workbook', cells)


class _Sheet(Grid):
    def __init__(self, name: str, description: str, cells: list[list]) -> None:
        self.name, self.description, self._cells = name, description, cells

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
