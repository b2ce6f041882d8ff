"""Saving a query's result as a file."""

import csv
import datetime as dt
import math
from collections.abc import Iterable, Sequence
from decimal import Decimal
from pathlib import Path

from premia.core.database import Connection, streamed
from premia.core.errors import UsageError
from premia.core.output import Row, inert
from premia.core.progress import log

_SHEET_ROWS = 1_048_576


def export(connection: Connection, query: str, target: Path) -> None:
    """Write the file whole, or leave whatever was there."""
    kind = target.suffix.lower()
    if kind not in (".csv", ".parquet", ".xlsx"):
        raise UsageError(f"{target}: --output must end in .csv, .parquet or .xlsx.")
    if not target.parent.is_dir():
        raise UsageError(f"{target.parent}: there is no such folder. Make it, or change --output.")
    draft = target.with_name(f".{target.name}.draft")
    try:
        if kind == ".parquet":
            connection.sql(query).write_parquet(str(draft))
        else:
            write = _write_csv if kind == ".csv" else _write_workbook
            write(draft, *streamed(connection, query))
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
    log.info("Wrote %s", target)


def _write_csv(path: Path, names: Sequence[str], rows: Iterable[Row]) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        writer = csv.writer(stream, lineterminator="\n")
        writer.writerow(map(inert, names))
        writer.writerows(map(inert, row) for row in rows)


def _write_workbook(path: Path, names: Sequence[str], rows: Iterable[Row]) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(path, {"constant_memory": True, "remove_timezone": True}) as book:
        sheet, bold = book.add_worksheet("premia"), book.add_format({"bold": True})
        day = book.add_format({"num_format": "yyyy-mm-dd"})
        moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss"})
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(names):
            sheet.set_column(column, column, max(12, len(name) + 2))
            sheet.write_string(0, column, name, bold)
        for line, row in enumerate(rows, start=1):
            if line >= _SHEET_ROWS:
                raise UsageError("The result has more rows than a sheet. Use .csv or .parquet.")
            for column, value in enumerate(row):
                if isinstance(value, int | float | Decimal) and math.isfinite(value):
                    sheet.write(line, column, value)
                elif isinstance(value, dt.date) and value.year >= 1900:
                    style = moment if isinstance(value, dt.datetime) else day
                    sheet.write(line, column, value, style)
                elif value is not None:
                    # Written as a string, text is never taken for a formula or a link.
                    sheet.write_string(line, column, str(value))
