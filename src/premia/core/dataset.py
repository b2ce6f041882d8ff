"""Reading one source's staged tables."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .database import Connection, identifier
from .series import Frequency, Series


@dataclass(frozen=True)
class Dataset:
    """The tables of `data_tables` for one source, in a database attached to `connection`.

    Data that was read just now also knows its `file`, the `units` of the returns in that, and the
    `headings` that its series had there.
    """

    name: str
    connection: Connection
    database: str
    file: str = ""
    units: str = ""
    headings: Mapping[str, str] = field(default_factory=dict)

    def table(self, name: str) -> str:
        """The name by which SQL on `connection` reaches one of the tables."""
        return f"{identifier(self.database)}.main.{identifier(name)}"

    @cached_property
    def facts(self) -> dict[str, str]:
        """What the source said of itself, such as its `vintage` or its securities' `frequency`."""
        return dict(self.connection.execute(f"FROM {self.table('facts')} ORDER BY 1").fetchall())

    @property
    def security_frequency(self) -> Frequency | None:
        """The frequency of the `securities` table, or None if the source has no securities."""
        known: dict[str, Frequency] = {"daily": "daily", "monthly": "monthly"}
        return known.get(self.facts.get("security_frequency", ""))

    @cached_property
    def series(self) -> list[Series]:
        """Every time series, in the source's order."""
        described = self.connection.execute(
            "SELECT position, series, measure, frequency, role, is_main, caution "
            f"FROM {self.table('series')} ORDER BY position"
        ).fetchall()
        rows = self.connection.execute(
            "SELECT position, period, coalesce(value, 'NaN'::DOUBLE) AS value "
            f"FROM {self.table('observations')} JOIN {self.table('series')} USING (series) "
            "ORDER BY position, period"
        ).fetchnumpy()
        positions, values = np.asarray(rows["position"]), np.asarray(rows["value"])
        periods = np.asarray(rows["period"]).astype("datetime64[D]")
        found = []
        for position, name, measure, frequency, *rest in described:
            own = slice(*np.searchsorted(positions, [position, position + 1]))
            found.append(Series(name, measure, frequency, periods[own], values[own], *rest))
        return found

    @cached_property
    def series_by_name(self) -> dict[str, Series]:
        return {one.name: one for one in self.series}
