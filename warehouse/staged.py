"""Staged data: one small DuckDB file per snapshot, written once and then only read.

The files are a cache. Any of them can be loaded again from the archive.
"""

import hashlib
from collections.abc import Collection
from contextlib import suppress
from itertools import compress
from pathlib import Path

from premia.core.database import Connection, literal, records
from premia.core.dataset import Dataset
from premia.core.errors import WarehouseError
from premia.sql import script

from . import durable
from .digests import digest
from .records import NEW_DATA, REVISION, joined


class Staging:
    """The staged files in `folder`, reached through one connection; drafts go in `work`."""

    def __init__(self, connection: Connection, folder: Path, work: Path) -> None:
        self.connection, self._folder, self._work = connection, folder, work

    def path(self, snapshot_id: str) -> Path:
        return self._folder / f"{snapshot_id}.duckdb"

    def open(self, name: str, snapshot_id: str) -> Dataset:
        database = f"staged_{snapshot_id}"
        if not self.path(snapshot_id).exists():
            raise WarehouseError(
                f"The data of {name} is lost from staged/ and from the archive. It returns with "
                "the next refresh that can fetch it."
            )
        path = literal(self.path(snapshot_id))
        self.connection.execute(f"ATTACH IF NOT EXISTS {path} AS {database} (READ_ONLY)")
        return Dataset(name, self.connection, database)

    def begin(self, snapshot_id: str) -> str:
        """Attach an empty draft, and return its database's name."""
        database = f"draft_{snapshot_id}"
        for left in self._work.glob(f"{database}*"):
            left.unlink()
        self.connection.execute(f"ATTACH {literal(self._work / database)} AS {database}")
        return database

    def keep(self, snapshot_id: str) -> None:
        database = f"draft_{snapshot_id}"
        self.connection.execute(f"USE memory; CHECKPOINT {database}; DETACH {database}")
        durable.install(self._work / database, self.path(snapshot_id))


def discard_others(folder: Path, snapshot_ids: Collection[str]) -> None:
    for path in folder.glob("*.duckdb"):
        if path.stem not in snapshot_ids:
            # Windows will not delete a file that something has open; a later night does.
            with suppress(PermissionError):
                path.unlink()


def extent(dataset: Dataset) -> dict[str, object]:
    """The frequency, first and last period and number of rows, as a snapshot records them."""
    names = ("series", "observations", "securities", "sales")
    query = script("releases/extent", **{name: dataset.table(name) for name in names})
    [found] = records(dataset.connection, query)
    return {**found, "frequency": found["frequency"] or dataset.security_frequency}


def content(dataset: Dataset, lineage: str) -> str:
    """A digest of the data. Securities and sales are too many to read again for this, so what
    they were made from, `lineage`, stands for them."""
    values = hashlib.sha256()
    for series in dataset.series:
        values.update(
            series.periods.astype("<i8").tobytes() + series.values.astype("<f8").tobytes()
        )
    described = [
        (one.name, one.measure, one.frequency, one.role, one.is_main, one.caution, len(one.values))
        for one in dataset.series
    ]
    [(is_large,)] = dataset.connection.execute(
        f"SELECT EXISTS (FROM {dataset.table('securities')}) "
        f"OR EXISTS (FROM {dataset.table('sales')})"
    ).fetchall()
    return digest(described, values.hexdigest(), dataset.facts, lineage if is_large else "")


def difference(old: Dataset, new: Dataset) -> str:
    """Whether `new` holds new data, a revision of what `old` held, or both."""
    causes = []
    for table, key, values in (
        ("observations", "series, period", "value"),
        ("securities", "security, period", "total_return, price_return, price, market_cap"),
        ("sales", "asset, date", "price, area, weight, excluded"),
    ):
        [(is_longer, is_revised)] = new.connection.execute(
            script(
                "releases/difference",
                old=old.table(table),
                new=new.table(table),
                key=key,
                values=values,
                known="value IS NOT NULL" if table == "observations" else "true",
            )
        ).fetchall()
        causes += compress((NEW_DATA, REVISION), (is_longer, is_revised))
    return joined(*causes)
