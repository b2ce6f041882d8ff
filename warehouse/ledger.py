"""Reading and writing the ledger. The published file holds a copy, so reading works on both."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict
from typing import Any

from premia import __version__
from premia.core.catalogue import Table
from premia.core.database import Connection, literal, records
from premia.core.expectations import Check

from . import meta_tables as meta
from .clock import now
from .digests import digest
from .read_only import require_release
from .records import ArchivedFile, Computation, Release, Snapshot, SourceState, StudyState

Record = dict[str, Any]


class Ledger:
    """The `meta` tables of the database that `connection` uses."""

    def __init__(self, connection: Connection) -> None:
        self.connection = connection

    def latest(self) -> Release:
        [(last,)] = self.connection.execute("SELECT max(release_id) FROM meta.releases").fetchall()
        return self.release(last) if last else Release()

    def release(self, release_id: int) -> Release:
        require_release(self.connection, release_id)
        [head] = self._find(meta.RELEASES, [release_id])
        sources = self._with_checks(self._find(meta.RELEASE_SOURCES, [release_id]))
        studies = self._with_checks(self._find(meta.RELEASE_STUDIES, [release_id]))
        snapshots = self.snapshots(row["snapshot_id"] for row in sources)
        computations = self.computations(row["fingerprint"] for row in studies)
        for row in sources:
            row["snapshot"] = snapshots.get(row.pop("snapshot_id"))
        for row in studies:
            row["computation"] = computations.get(row.pop("fingerprint"))
        for row in (*sources, *studies):
            del row["release_id"]
        return Release(
            release_id,
            head["is_simulated"],
            head["restores"],
            {row["source"]: SourceState(**row) for row in sources},
            {row["study"]: StudyState(**row) for row in studies},
        )

    def snapshots(self, ids: Iterable[str | None]) -> dict[str, Snapshot]:
        rows = {
            row["snapshot_id"]: row for row in self._with_checks(self._find(meta.SNAPSHOTS, ids))
        }
        files, inputs = self._grouped(meta.FILES, rows), self._inputs(rows)
        return {
            key: Snapshot(
                **row, files=tuple(ArchivedFile(**file) for file in files[key]), inputs=inputs[key]
            )
            for key, row in rows.items()
        }

    def snapshot(self, snapshot_id: str) -> Snapshot:
        return self.snapshots([snapshot_id])[snapshot_id]

    def last_snapshot(self, source: str) -> Snapshot | None:
        """The source's data in the newest release that had any."""
        found = self.connection.execute(
            "SELECT snapshot_id FROM meta.release_sources WHERE snapshot_id IS NOT NULL "
            f"AND source = {literal(source)} ORDER BY release_id DESC LIMIT 1"
        ).fetchone()
        return self.snapshot(found[0]) if found else None

    def computations(self, fingerprints: Iterable[str | None]) -> dict[str, Computation]:
        found = self._with_checks(self._find(meta.COMPUTATIONS, fingerprints))
        rows = {row["fingerprint"]: row for row in found}
        inputs = self._inputs(rows)
        return {key: Computation(**row, inputs=inputs[key]) for key, row in rows.items()}

    def last_holder(self, fingerprint: str) -> tuple[int, str] | None:
        """The newest release, and its study, that holds a computation's rows."""
        return self.connection.execute(
            "SELECT release_id, study FROM meta.release_studies "
            f"WHERE fingerprint = {literal(fingerprint)} ORDER BY release_id DESC, study LIMIT 1"
        ).fetchone()

    def downloads(self, sources: Iterable[str]) -> dict[str, list[ArchivedFile]]:
        found = self._grouped(meta.DOWNLOADS, sources)
        return {name: [ArchivedFile(**row) for row in rows] for name, rows in found.items()}

    def note_downloads(self, files: Mapping[str, Sequence[ArchivedFile]]) -> None:
        """Remember the files that a server could later say are unchanged."""
        known = self.downloads(files)
        for source, fetched in files.items():
            tagged = [file for file in fetched if file.etag or file.last_modified]
            if tagged != known.get(source, []):
                self.connection.execute("DELETE FROM meta.downloads WHERE source = ?", [source])
                self.append(meta.DOWNLOADS, [vars(file) | {"source": source} for file in tagged])

    def record(self, release: Release) -> None:
        """Write a release, and whatever it refers to that the ledger does not have yet."""
        number = {"release_id": release.release_id}
        stamp = {"published_at": now(), "code_version": __version__}
        self.append(meta.RELEASES, [vars(release) | stamp])
        sources, studies = release.sources.values(), release.studies.values()
        snapshots = {one.snapshot.snapshot_id: one.snapshot for one in sources if one.snapshot}
        computations = {one.fingerprint: one.computation for one in studies if one.computation}
        for row in self._find(meta.SNAPSHOTS, snapshots):
            del snapshots[row["snapshot_id"]]
        for row in self._find(meta.COMPUTATIONS, computations):
            del computations[row["fingerprint"]]
        self._append_checked(meta.SNAPSHOTS, map(vars, snapshots.values()))
        self._append_checked(meta.COMPUTATIONS, map(vars, computations.values()))
        self._append_lists(meta.FILES, {key: one.files for key, one in snapshots.items()})
        self.append(
            meta.DEPENDENCIES,
            [
                {"dependent_id": key, "source": source, "snapshot_id": snapshot_id}
                for key, one in (*snapshots.items(), *computations.items())
                for source, snapshot_id in one.inputs.items()
            ],
        )
        self._append_checked(
            meta.RELEASE_SOURCES,
            (
                vars(one) | number | {"snapshot_id": one.snapshot and one.snapshot.snapshot_id}
                for one in sources
            ),
        )
        self._append_checked(
            meta.RELEASE_STUDIES,
            (vars(one) | number | {"fingerprint": one.fingerprint} for one in studies),
        )

    def append(self, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
        if rows:
            names = ", ".join(table.names)
            lists = ", ".join(f"unnest(?::{column.type}[])" for column in table.columns)
            self.connection.execute(
                f"INSERT INTO meta.{table.name} ({names}) SELECT {lists}",
                [[row[name] for row in rows] for name in table.names],
            )

    def _append_checked(self, table: Table, rows: Iterable[Record]) -> None:
        named = [row | {"checks_id": digest(list(map(asdict, row["checks"])))} for row in rows]
        lists = {row["checks_id"]: row["checks"] for row in named}
        for checks_id in self._grouped(meta.CHECK_LISTS, lists):
            del lists[checks_id]
        self._append_lists(meta.CHECK_LISTS, lists)
        self.append(table, named)

    def _append_lists(self, table: Table, lists: Mapping[str, Sequence[object]]) -> None:
        self.append(
            table,
            [
                vars(item) | {table.key[0]: key, "position": position}
                for key, items in lists.items()
                for position, item in enumerate(items)
            ],
        )

    def _find(self, table: Table, keys: Iterable[object]) -> list[Record]:
        """The rows with these values in the key's first column, in the order written."""
        listed = ", ".join(literal(key) for key in keys if key is not None)
        query = f"FROM meta.{table.name} WHERE {table.key[0]}"
        return records(self.connection, f"{query} IN ({listed}) ORDER BY rowid") if listed else []

    def _grouped(self, table: Table, keys: Iterable[str]) -> defaultdict[str, list[Record]]:
        groups = defaultdict(list)
        for row in self._find(table, keys):
            row.pop("position", None)
            groups[row.pop(table.key[0])].append(row)
        return groups

    def _inputs(self, ids: Mapping[str, object]) -> dict[str, dict[str, str]]:
        found = self._grouped(meta.DEPENDENCIES, ids)
        return {key: {row["source"]: row["snapshot_id"] for row in found[key]} for key in ids}

    def _with_checks(self, rows: list[Record]) -> list[Record]:
        lists = self._grouped(meta.CHECK_LISTS, {row["checks_id"] for row in rows})
        for row in rows:
            row["checks"] = tuple(Check(**check) for check in lists[row.pop("checks_id")])
        return rows
