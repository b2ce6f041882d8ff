"""Parquet files, whose typed cells go through the same checks as text."""

import re
from collections.abc import Generator
from contextlib import closing

import duckdb
import pyarrow as pa

from premia.core.database import connect, literal

from . import limits
from .containers import Content, damaged
from .grid import Grid, Row, exact_path


class Parquet(Grid):
    description = "Parquet"

    def __init__(self, content: Content) -> None:
        from pyarrow.parquet import read_schema  # Slow to import, and seldom needed.

        self.name = content.name
        source = f"read_parquet({exact_path(content.path)}, hive_partitioning = false)"
        try:
            with closing(connect()) as connection:
                described = connection.execute(f"DESCRIBE FROM {source}").fetchall()
            zones = {one.name: getattr(one.type, "tz", None) for one in read_schema(content.path)}
        except (duckdb.Error, pa.ArrowException, OSError, UnicodeError):
            raise damaged(self.name) from None
        limits.check_columns(self.name, len(described))
        self.names = [name for name, *_ in described]
        cells = (
            _text(f"#{at + 1}", kind, zones.get(name) or "UTC") + f" AS c{at}"
            for at, (name, kind, *_) in enumerate(described)
        )
        self._query = f"SELECT {', '.join(cells)} FROM {source}"

    def rows(self) -> Generator[Row]:
        line = 0
        try:
            with closing(connect()) as connection:
                connection.execute(self._query)
                while batch := connection.fetchmany(2048):
                    for cells in batch:
                        line += 1
                        yield line, [cell or "" for cell in cells]
        except (duckdb.Error, UnicodeError):
            raise damaged(self.name) from None

    def scan(self, first_line: int, width: int) -> str | None:
        return self._query


def _text(column: str, kind: str, zone: str) -> str:
    if kind in ("DOUBLE", "FLOAT"):
        # SAS and Stata keep identifiers and dates as floats, and 10001.0 is not 10001.
        return (
            f"CASE WHEN {column} = trunc({column}) AND abs({column}) < 1e18 "
            f"THEN {column}::BIGINT::VARCHAR ELSE {column}::VARCHAR END"
        )
    if kind == "TIMESTAMP WITH TIME ZONE":
        # Instants are kept in UTC, where Berlin's or Tokyo's midnight falls on the day before.
        if re.fullmatch(r"[-+]\d\d:\d\d", zone):
            local = f"make_timestamp(epoch_us({column})) + INTERVAL {literal(zone.lstrip('+'))}"
        else:
            local = f"timezone({literal(zone)}, {column})"
        return f"({local})::DATE::VARCHAR"
    return f"{column}::VARCHAR"
