"""The Federal Housing Finance Agency's house price indexes, for US states and metro areas."""

import re
from collections.abc import Sequence
from typing import Any, Literal

import numpy as np
import pandas as pd

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.core.series import Series
from premia.core.wording import suggestion
from premia.sources.files.base import FileSource
from premia.sources.stage import Stage
from premia.sources.tabular import Field, Glance, Number, Table, Text, open_table

CAUTION = (
    "A repeat-sales index averages over its period and is revised by later sales, which smooths "
    "its returns."
)
_FLAVORS = ("purchase-only", "all-transactions", "expanded-data")
_HEADINGS = {
    "place": ("place_id", "state", "cbsa", "division"),
    "name": ("place_name", "metro_name"),
    "year": ("yr", "year"),
    "step": ("period", "qtr", "quarter"),
    "level": ("index_nsa", "index_po_not_seasonally_adjusted"),
    "adjusted": ("index_sa", "index_po_seasonally_adjusted"),
    "type": ("hpi_type",),
    "flavor": ("hpi_flavor",),
    "frequency": ("frequency",),
}
_NUMBERS = ("year", "step", "level", "adjusted")
# The all-transactions files have no header. That of metro areas ends with a standard error.
_BARE_LAYOUTS = (
    {"place": 0, "year": 1, "step": 2, "level": 3},
    {"name": 0, "place": 1, "year": 2, "step": 3, "level": 4},
)


class Fhfa(FileSource):
    """FHFA's `hpi_master.csv`, or one of its files by state or metro area, as `HPI_AT_state.csv`.

    Each place is one series: a state by its code, as "WA", and a metro area by its name.
    """

    kind = "fhfa"
    serves = ("series",)

    select: tuple[str, ...] = ()
    """The places to read, each by its code or a part of its name. By default all."""
    flavor: Literal["purchase-only", "all-transactions", "expanded-data"] | None = None
    """Which index to take from the master file. By default the first of these that a place has."""
    seasonally_adjusted: bool = False
    """Read the adjusted levels, which only some of the indexes have."""

    def terms(self) -> tuple[bool, str]:
        return False, "Federal Housing Finance Agency, FHFA House Price Index®."

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return {} if table and _layout(table) else None

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        with open_table(files[0], self) as table:
            rows = self._read(table, stage)
        if self.flavor and "flavor" in rows:
            rows = rows[rows["flavor"] == self.flavor]
        rows = rows.dropna(subset="value")
        if rows.empty:
            raise InputError(f"{table.name}: it has no such index. Choose another flavor or file.")
        if self.select:
            rows = rows[rows["place"].isin([_place(one, rows, table.name) for one in self.select])]
        stage.add_series([_series(own, table.name) for _, own in rows.groupby("place", sort=False)])

    def _read(self, table: Table, stage: Stage) -> pd.DataFrame:
        layout, wanted = _layout(table), "adjusted" if self.seasonally_adjusted else "level"
        if layout is None:
            raise InputError(
                f"{table.name}: it has neither the columns of hpi_master.csv nor a place, year, "
                'quarter and index. Download it again, or read it as kind = "prices".'
            )
        if wanted not in layout:
            raise InputError(f"{table.name}: it has no adjusted levels. Use hpi_master.csv.")
        fields: dict[str, Field] = {
            role: Number(at, required=role in ("year", "step")) if role in _NUMBERS else Text(at)
            for role, at in layout.items()
        }
        table.load(stage, "fhfa_read", fields)
        rows = stage.connection.sql("FROM fhfa_read").df()
        stage.connection.execute("DROP TABLE fhfa_read")
        return rows.assign(value=rows[wanted], name=rows.get("name", rows["place"]))


def _layout(table: Table) -> dict[str, int] | None:
    if table.has_header:
        found = {role: next(filter(table.has, names), None) for role, names in _HEADINGS.items()}
        layout = {role: table.named(name) for role, name in found.items() if name}
        return layout if {"place", "year", "step", "level"} <= layout.keys() else None
    patterns = {"place": r"[A-Z_]{2,8}|\d{3,5}", "year": r"(19|20)\d\d", "step": "[1-4]"}
    for layout in _BARE_LAYOUTS:
        if len(table.names) - len(layout) in (0, 1) and all(
            re.fullmatch(pattern, cell)
            for role, pattern in patterns.items()
            for cell in table.sample(layout[role])[:100]
        ):
            return layout
    return None


def _place(wanted: str, rows: pd.DataFrame, file: str) -> str:
    """The code of the one place that has this code or name, or this in its name."""
    names = dict(rows[["place", "name"]].drop_duplicates().itertuples(index=False))
    text = wanted.casefold()
    exact = [code for code, name in names.items() if text in (code.casefold(), name.casefold())]
    found = exact or [code for code, name in names.items() if text in name.casefold()]
    if not found:
        raise InputError(
            f'{file}: it has no place "{wanted}". {suggestion(wanted, names.values())}'
        )
    if len(found) > 1:
        listed = "; ".join(f"{code} for {names[code]}" for code in found[:8])
        raise InputError(f'{file}: "{wanted}" could be several places. Give a code: {listed}.')
    return found[0]


def _series(rows: pd.DataFrame, file: str) -> Series:
    """One place's index. The master file has several, of which the most usual is taken."""
    for column, preferred in (
        ("type", ("traditional",)),
        ("flavor", _FLAVORS),
        ("frequency", ("monthly", "quarterly")),
    ):
        if column in rows:
            held = sorted(rows[column].unique())
            rows = rows[rows[column] == next((one for one in preferred if one in held), held[0])]
    first, rows = rows.iloc[0], rows.sort_values(["year", "step"])
    is_monthly = first.get("frequency") == "monthly"
    steps = 12 if is_monthly else 4
    if not rows["step"].isin(range(1, steps + 1)).all():
        raise InputError(
            f"{file}, {first['name']}: a period is not from 1 to {steps}. Download it again."
        )
    months = (rows["year"] - 1970) * 12 + (rows["step"] - 1) * (12 // steps)
    return Series(
        first["name"] if first["place"].isdigit() else first["place"],
        "price",
        "monthly" if is_monthly else "quarterly",
        months.to_numpy(np.int64).astype("datetime64[M]").astype("datetime64[D]"),
        rows["value"].to_numpy(float),
        "house_prices",
        caution=CAUTION,
    )
