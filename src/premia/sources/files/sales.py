"""Any table of what was sold, when and for how much."""

from collections.abc import Sequence
from typing import Any, Self

import pandas as pd
from pydantic import model_validator

from premia.core.data_tables import TRAIT_PREFIX
from premia.core.database import identifier
from premia.core.expectations import Expectation
from premia.core.raw import RawFile
from premia.sources.stage import Stage
from premia.sources.tabular import Date, Field, Glance, Number, Table, Text, open_table
from premia.sources.tabular.cells import quoted, simplified
from premia.sources.tabular.table import warn
from premia.sql import script

from .base import FileSource

_ASSET = (
    "asset",
    "asset_id",
    "property_id",
    "prop_id",
    "parcel_id",
    "parcel",
    "pin",
    "pinx",
    "apn",
)
_DATE = ("date", "sale_date", "date_of_sale", "date_sold", "trans_date")
_PRICE = ("price", "sale_price", "price_paid", "sold_price")
_ON_REQUEST = {
    "area": Text,
    "weight": Number,
    "sale_id": Text,
    "asset_type": Text,
    "excluded": Text,
}
_MOST_SALES_OF_A_PLACEHOLDER = 10
"""An asset may truly be number 0."""
_MOST_IDENTIFIERS_COMPARED = 1_000_000
"""Beyond this many sales, comparing their identifiers would take seconds."""


class Sales(FileSource):
    """A table with a row for each sale, and columns `asset`, `date` and `price`.

    `area`, `weight`, `sale_id`, `asset_type` and `excluded` are read only if `columns` names them,
    since each changes the index and a file may use the word for something else.
    """

    kind = "sales"
    serves = ("sales",)
    is_general = True

    traits: tuple[str, ...] = ()
    """Columns that describe the asset, for hedonic and reweighted indexes."""
    categories: tuple[str, ...] = ()
    """Further traits whose values are labels though they look like numbers, such as zip codes."""

    @model_validator(mode="after")
    def _traits_differ(self) -> Self:
        names = {*self.traits, *self.categories}
        if len({name.lower() for name in names}) < len(names) or not all(map(str.strip, names)):
            raise ValueError("traits need names, which must differ in more than letter case")
        return self

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        if table is None or any(table.find(*names) is None for names in (_ASSET, _DATE, _PRICE)):
            return None
        return {}

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            fields = self._fields(table)
            for name, field in fields.items():
                if name.startswith(TRAIT_PREFIX):
                    kind = "DOUBLE" if isinstance(field, Number) else "VARCHAR"
                    stage.connection.execute(f"ALTER TABLE sales ADD {identifier(name)} {kind}")
            rows = table.load(stage, "sales", fields, exists=True).rows
        if rows <= _MOST_IDENTIFIERS_COMPARED:
            _warn_of_identifiers(stage)
        if "weight" in fields:
            stage.expect(_weights_not_negative(stage))
        for name, field in fields.items():
            if isinstance(field, Text) and name not in ("asset", "sale_id", "excluded"):
                _warn_of_spellings(
                    stage, name, script("property/spellings", column=identifier(name))
                )

    def _fields(self, table: Table) -> dict[str, Field]:
        fields: dict[str, Field] = {
            "asset": Text(table.require(*_ASSET), required=True, identifier=True),
            "date": Date(table.require(*_DATE)),
            "price": Number(table.require(*_PRICE), required=True),
        }
        asked = set(map(simplified, self.columns))
        for role, field in _ON_REQUEST.items():
            # Looking for each role also tells the reader what a mistyped key might have meant.
            if asked and (column := table.find(role)) is not None and simplified(role) in asked:
                fields[role] = field(column)
        for name in (*self.traits, *self.categories):
            column = table.named(name)
            is_number = table.kinds[column] == "number" and name not in self.categories
            fields[TRAIT_PREFIX + name] = Number(column) if is_number else Text(column)
        return fields


def _weights_not_negative(stage: Stage) -> Expectation:
    lightest = stage.connection.execute(
        "SELECT concat('asset ', asset, ', ', date), weight FROM sales "
        "WHERE weight IS NOT NULL ORDER BY weight, asset, date LIMIT 1"
    ).fetchall()
    return Expectation(
        "weights_not_negative",
        pd.Series(dict(lightest), dtype=float),
        "the weight {value:g} is below zero. Correct it, or leave it blank.",
        low=0,
    )


def _warn_of_identifiers(stage: Stage) -> None:
    _warn_of_spellings(stage, "asset", script("property/identifiers"))
    [(name, count)] = stage.connection.execute(
        "SELECT min(asset), count(*) FROM sales WHERE regexp_full_match(asset, ?)",
        ["(?i)0+|unknown|missing|tbd|\\?+"],
    ).fetchall()
    if count > _MOST_SALES_OF_A_PLACEHOLDER:
        problem = (
            f"{count:,} sales have an identifier such as {quoted(name)}, and are paired with "
            "each other. If it stands for none, remove those rows."
        )
        warn(stage, "no_placeholder_assets", "asset", problem)


def _warn_of_spellings(stage: Stage, column: str, query: str) -> None:
    """Two spellings of a label make two groups, but only the user knows whether they are one."""
    for one, other in stage.connection.execute(query).fetchall():
        problem = f"{quoted(one)} and {quoted(other)} count as two. If they are one, fix either."
        warn(stage, f"{column}_spelt_alike", column.removeprefix(TRAIT_PREFIX), problem)
