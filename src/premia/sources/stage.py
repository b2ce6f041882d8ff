"""Where a source puts what it has read."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np
import pyarrow as pa

from premia.core.data_tables import DATA_TABLES
from premia.core.database import Connection, identifier
from premia.core.dataset import Dataset
from premia.core.expectations import Expectation
from premia.core.series import Series
from premia.sql import script

from .advice import Advised


class Stage:
    """The empty tables of `core.data_tables`, in a database of the source's own.

    That database is the connection's default, so SQL says `INSERT INTO sales`. Working tables
    should be temporary, and dropped when done with. `previous` is the source's last good data.
    """

    def __init__(
        self,
        name: str,
        connection: Connection,
        database: str,
        *,
        previous: Dataset | None = None,
        inputs: Mapping[str, Dataset] | None = None,
    ) -> None:
        self.name = name
        self.connection = connection
        self.previous = previous
        self.inputs = inputs or {}
        self.expectations: list[Expectation] = []
        self.notes: list[str] = []  # How the files were read, for `premia inspect`; not stored.
        self.units = ""  # How the file writes returns, such as "percent"; not stored either.
        self.headings: dict[str, str] = {}  # The file's own name for each series; nor these.
        self.settings: Advised | None = None  # The source's, for the checks' advice.
        # The loss of a secondary series only warns, unless a study reads it.
        self.is_secondary: Callable[[Series], bool] = lambda series: False
        # The periods on either side of each gap that the publisher is known to have.
        self.known_gaps: Sequence[tuple[str, str]] = ()
        self._database = database
        connection.execute(f"USE {identifier(database)}")
        connection.execute("CREATE TABLE facts (name VARCHAR, value VARCHAR)")
        for table in DATA_TABLES:
            connection.execute(table.create(table.name))

    def add_series(self, series: Sequence[Series]) -> None:
        """Append time series. Periods of a month or more are moved to their first day."""
        if not series:
            return
        described = pa.table(
            {
                field: [getattr(one, field) for one in series]
                for field in ("name", "measure", "frequency", "role", "is_main", "caution")
            }
            | {"ordinal": range(len(series))}
        )
        observed = pa.table(
            {
                "ordinal": np.repeat(np.arange(len(series)), [len(one.values) for one in series]),
                "period": np.concatenate([one.periods.astype("datetime64[D]") for one in series]),
                "value": np.concatenate([one.values for one in series], dtype=float),
            }
        )
        self.connection.register("described", described).register("observed", observed)
        self.connection.execute(script("staging/series"))
        self.connection.unregister("described").unregister("observed")

    def state(self, name: str, value: object) -> None:
        """Record a fact about the data, such as its `vintage` or how many rows were left out."""
        self.connection.execute("DELETE FROM facts WHERE name = ?", [name])
        self.connection.execute("INSERT INTO facts VALUES (?, ?)", [name, str(value)])

    def expect(self, expectation: Expectation) -> None:
        """Add a check to those that every source gets."""
        self.expectations.append(expectation)

    def dataset(self) -> Dataset:
        """What has been staged so far."""
        return Dataset(
            self.name, self.connection, self._database, units=self.units, headings=self.headings
        )
