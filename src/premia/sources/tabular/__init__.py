"""The one reader of users' tables: CSV, TSV, workbooks and Parquet, plain, zipped or gzipped.

    with open_table(file, options) as table:
        fields = {
            "security": Text(table.require("permno"), identifier=True, required=True),
            "period": Date(table.require("date", "mthcaldt")),
            "ret": Number(table.require("ret", "mthret"), missing=("B", "C", -99)),
        }
        table.load(stage, "raw", fields)

leaves a temporary table `raw`, with those three typed columns, on the stage's connection.
"""

from .fields import Date, Field, Number, Text
from .opening import Glance, glance_at, open_table
from .options import ReaderOptions
from .table import Table

__all__ = [
    "Date",
    "Field",
    "Glance",
    "Number",
    "ReaderOptions",
    "Table",
    "Text",
    "glance_at",
    "open_table",
]
