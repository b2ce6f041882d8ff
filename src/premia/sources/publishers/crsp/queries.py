"""CRSP's tables on WRDS, and the queries that ask for what Premia needs from them."""

import datetime as dt
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Literal

from premia.core.database import identifier

TableName = Literal[
    "msf_v2", "dsf_v2", "indmthseriesdata", "inddlyseriesdata", "msf", "dsf", "msi", "dsi"
]

LEGACY_END = dt.date(2024, 12, 31)


@dataclass(frozen=True)
class WrdsTable:
    """`key` orders the rows and ends with their date. Of `values`, those present are taken."""

    key: tuple[str, ...]
    values: str
    successor: TableName | None = None
    events: str | None = None
    """For a legacy stock table, how its tables of names and delistings begin."""

    @property
    def holds_stocks(self) -> bool:
        return self.key[0] == "permno"


_CLASSES = "sharetype securitytype securitysubtype usincflg issuertype"
LISTING = "primaryexch conditionaltype tradingstatusflg"
_MARKETS = "vwretd vwretx ewretd ewretx"

TABLES: dict[TableName, WrdsTable] = {
    "msf_v2": WrdsTable(("permno", "mthcaldt"), f"mthret mthretx mthprc mthcap shrout {_CLASSES}"),
    "dsf_v2": WrdsTable(("permno", "dlycaldt"), f"dlyret dlyretx dlyprc dlycap {_CLASSES}"),
    "indmthseriesdata": WrdsTable(("indno", "mthcaldt"), "mthtotret mthprcret"),
    "inddlyseriesdata": WrdsTable(("indno", "dlycaldt"), "dlytotret dlyprcret"),
    "msf": WrdsTable(("permno", "date"), "ret retx prc shrout", "msf_v2", "mse"),
    "dsf": WrdsTable(("permno", "date"), "ret retx prc shrout", "dsf_v2", "dse"),
    "msi": WrdsTable(("date",), _MARKETS, "indmthseriesdata"),
    "dsi": WrdsTable(("date",), _MARKETS, "inddlyseriesdata"),
}

DELISTINGS = WrdsTable(("permno", "dlstdt"), "dlret dlretx")


@dataclass(frozen=True)
class Request:
    """The rows wanted: those of these `permno`s or `indno`s (all, if none) between two days."""

    library: str
    numbers: Sequence[int]
    start: dt.date | None
    end: dt.date | None

    def qualified(self, name: str) -> str:
        return f"{identifier(self.library)}.{identifier(name)}"

    def query(
        self, name: str, table: WrdsTable, present: Collection[str], names: str | None = None
    ) -> str:
        """The query of one table; with `names`, each row gets the share code of its day."""
        wanted = [*table.key, *(one for one in table.values.split() if one in present)]
        columns = [f"data.{column}" for column in wanted]
        tables = f"{self.qualified(name)} AS data"
        if names:
            columns.append("names.shrcd")
            tables += (
                f" LEFT JOIN {self.qualified(names)} AS names ON names.permno = data.permno"
                " AND data.date BETWEEN names.namedt AND coalesce(names.nameendt, data.date)"
            )
        first, last = self.start or dt.date.min, self.end or dt.date.max
        where = f"data.{table.key[-1]} BETWEEN '{first}' AND '{last}'"
        if self.numbers and len(table.key) > 1:
            where += f" AND data.{table.key[0]} IN ({', '.join(map(str, self.numbers))})"
        # Ordering by every column leaves no tie for the server to break differently next time.
        listed = ", ".join(columns)
        return f"SELECT {listed} FROM {tables} WHERE {where} ORDER BY {listed}"
