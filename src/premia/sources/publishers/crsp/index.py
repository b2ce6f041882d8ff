"""CRSP's market indexes: `msi` and `dsi`, or `indmthseriesdata` and `inddlyseriesdata`."""

from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pydantic

from premia.core.database import identifier
from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.sources.files.base import FileSource
from premia.sources.stage import Stage
from premia.sources.tabular import Date, Field, Glance, Number, Table, open_table
from premia.sql import script

from .conventions import DATE, TERMS, arrays, frequency_of, market_series, returns

VALUE_WEIGHTED, EQUAL_WEIGHTED = 1000200, 1000201

_SERIES = {
    "return": ("vwretd", "mthtotret", "dlytotret"),
    "return_ex_dividends": ("vwretx", "mthprcret", "dlyprcret"),
    "risk_free": ("t30ret", "rf"),
    "equal_weighted": ("ewretd",),
    "equal_weighted_ex_dividends": ("ewretx",),
}
_ONLY_IN_CRSP = ("caldt", "mthcaldt", "dlycaldt", "ewretd", "t30ret", "sprtrn", "totval")


class CrspIndex(FileSource):
    """An export of a CRSP index file, monthly or daily, legacy or CIZ."""

    kind = "crsp_index"
    serves = ("market", "risk_free", "portfolios", "series")

    indno: int = pydantic.Field(default=VALUE_WEIGHTED, gt=0)
    """In a file with an `indno` column, the index to take as the market."""
    units: Literal["decimal", "percent"] = "decimal"
    """How returns without a percent sign are written. CRSP writes decimals."""

    def terms(self) -> tuple[bool, str]:
        return TERMS

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        if table is None or table.has("permno") or not any(map(table.has, _SERIES["return"])):
            return None
        # A file of date, vwretd and vwretx alone is the plain market file, and need not be CRSP's.
        return {} if any(map(table.has, _ONLY_IN_CRSP)) or table.has("indno") else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            fields = self._fields(table)
            signed = table.load(stage, "crsp_index", fields).percent
        name, connection = files[0].name, stage.connection
        values = {
            key: identifier(key) + " / 100" * (self.units == "percent" and key not in signed)
            for key in _SERIES
            if key in fields
        }
        chosen = "true"
        if "indno" in fields:
            values, chosen = self._choose(name, stage, values)
        rows = script(
            "crsp/index",
            values=", ".join(f"{sql} AS {identifier(key)}" for key, sql in values.items()),
            chosen=chosen,
        )
        found = connection.execute(rows).fetchnumpy()
        connection.execute("DROP TABLE crsp_index")
        dates = np.asarray(found.pop("date")).astype("datetime64[D]")
        if (disagrees := np.asarray(found.pop("disagrees"))).any():
            raise InputError(
                f"{name}, {dates[disagrees][0]}: this date has rows with different returns. "
                "Keep the right one."
            )
        frequency = frequency_of(name, dates, np.ones(len(dates), np.int64))
        series = market_series(arrays(found), dates, frequency)
        if not any(one.is_main for one in series):
            raise InputError(f"{name}: the market's return is blank in every row. Export it again.")
        stage.add_series(series)

    def _fields(self, table: Table) -> dict[str, Field]:
        fields: dict[str, Field] = {"date": Date(table.require(*DATE))}
        for name, headings in _SERIES.items():
            if (column := table.find(*headings, name)) is not None:
                fields[name] = returns(column)
        if "return" not in fields:
            raise table.lacks("vwretd")
        if (column := table.find("indno")) is not None:
            fields["indno"] = Number(column, required=True)
        elif self.indno != VALUE_WEIGHTED:
            raise table.lacks("indno")
        return fields

    def _choose(
        self, name: str, stage: Stage, values: dict[str, str]
    ) -> tuple[dict[str, str], str]:
        """The SQL for each series, and for the rows wanted, when indexes are stacked."""
        found = stage.connection.execute("SELECT DISTINCT indno FROM crsp_index ORDER BY 1")
        held = [int(number) for (number,) in found.fetchall()]
        if self.indno not in held:
            listed = ", ".join(map(str, held[:12])) + ", ..." * (len(held) > 12)
            raise InputError(
                f"{name}: it holds index {listed}, but not {self.indno}. Export that index, or "
                f"take another as the market, as in indno = {held[0]} (--set indno={held[0]})."
            )
        stage.state("indno", self.indno)
        picked = {key: f"if(indno = {self.indno}, {sql}, NULL)" for key, sql in values.items()}
        if self.indno != VALUE_WEIGHTED:
            return picked, f"indno = {self.indno}"
        for key in ("return", "return_ex_dividends"):
            if key in values:
                twin = key.replace("return", "equal_weighted")
                picked.setdefault(twin, f"if(indno = {EQUAL_WEIGHTED}, {values[key]}, NULL)")
        return picked, f"indno IN ({VALUE_WEIGHTED}, {EQUAL_WEIGHTED})"
