"""The state of the current release: its sources, its studies and how far each can be trusted."""

import datetime as dt
import json
from dataclasses import dataclass
from typing import Literal, NamedTuple, Self

from premia.core.database import Connection, records
from premia.sources.titles import Titles
from premia.sql import script
from premia.studies.report import Record
from premia.warehouse.freshness import staleness


class Mark(NamedTuple):
    """A label that goes wherever a study's figures do."""

    kind: Literal["simulated", "stale", "old", "remark"]
    text: str


@dataclass(frozen=True)
class Release:
    number: int
    published_at: dt.datetime
    code_version: str
    is_simulated: bool
    restores: int | None
    previous: int | None
    """The release before, unless this is the first or that one was pruned."""
    sources: list[Record]
    studies: dict[str, Record]
    titles: Titles

    @classmethod
    def read(cls, connection: Connection) -> Self:
        row, *before = records(connection, "FROM meta.releases ORDER BY release_id DESC LIMIT 2")
        sources = records(connection, script("report/sources", release_id=row["release_id"]))
        for source in sources:
            # Ages are taken on the day of the release, so the page says the same whenever written.
            day = row["published_at"].date()
            is_old = staleness(source["last_period"], source["max_age_days"], day)
            source["state"] = "stale" if source["is_stale"] else "old" if is_old else "current"
        return cls(
            row["release_id"],
            row["published_at"],
            row["code_version"],
            row["is_simulated"],
            row["restores"],
            before[0]["release_id"] if before else None,
            sources,
            {one["study"]: one for one in records(connection, script("report/studies"))},
            Titles(sources),
        )

    def sources_of(self, study: str) -> list[Record]:
        read = self.studies[study]["sources"] or ()
        return [source for source in self.sources if source["source"] in read]

    def settings_of(self, study: str) -> Record:
        return json.loads(self.studies[study]["settings"] or "{}")

    def marks(self, study: str, basis: str = "real") -> list[Mark]:
        marks = [Mark("simulated", "Simulated")] if self.is_simulated else []
        state = self.studies[study]
        if state["is_stale"] and state.get("stale_basis") in (None, basis):
            marks.append(Mark("stale", "Stale"))
        elif any(source["state"] == "old" for source in self.sources_of(study)):
            marks.append(Mark("old", "Old data"))
        return marks
