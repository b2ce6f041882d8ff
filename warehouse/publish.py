"""Turning the warehouse's newest release into the published files."""

import shutil
import uuid
from contextlib import closing
from pathlib import Path

from premia.core.data_tables import DATA_TABLES
from premia.core.database import Connection, Limits, identifier, literal
from premia.core.errors import WarehouseError

from . import durable, read_only, schema, store
from .dashboards import DASHBOARDS
from .home import Home
from .ledger import Ledger
from .records import Release
from .staged import Staging
from .versions import OPEN

_EXPORTED_META = ("releases", "sources", "studies", "checks", "changes", "columns")


def stamp(connection: Connection) -> tuple[object, ...]:
    """What tells one state of the ledger from another."""
    [releases] = connection.execute(
        "SELECT max(release_id), count(*) FROM meta.releases"
    ).fetchall()
    [formats] = connection.execute("SELECT max(version) FROM meta.format").fetchall()
    return *releases, *formats, schema.edition(connection)


def is_behind(home: Home, ledger: Ledger) -> bool:
    """Whether the published files are missing, or older than the warehouse, as after a crash."""
    wanted = stamp(ledger.connection)
    try:
        with closing(read_only.connect(home)) as connection:
            return stamp(connection) != wanted or not (home.parquet / "meta").is_dir()
    except WarehouseError:
        return wanted[0] is not None


def publish(home: Home, limits: Limits) -> None:
    """Build the files beside the old ones, then switch. The warehouse must be closed.

    The published file starts as a copy of the warehouse, so that years of history cost one
    pass of the disk and only the current tables are written row by row.
    """
    draft = home.work / "published.duckdb"
    folder = home.work / "parquet"
    with store.storage_errors(home):
        shutil.copyfile(home.warehouse, draft)
        with closing(limits.connect(home.work / "spill")) as connection:
            store.attach(connection, draft)
            release = Ledger(connection).latest()
            _fill_results(connection, release)
            _fill_data(Staging(connection, home.staged, home.work), release)
            _export(connection, folder)
            store.detach(connection)
        if durable.log_of(draft).exists() or durable.log_of(home.warehouse).exists():
            raise WarehouseError(
                f"{draft} was not written out whole. Check the disk and run again."
            )
        home.published.mkdir(exist_ok=True)
        # A missing report is written again; one of the last release would only mislead.
        home.report.unlink(missing_ok=True)
        # The database goes last: while it is old, the next run knows that there is work left.
        _switch_folder(folder, home.parquet, release.release_id)
        durable.log_of(home.database).unlink(missing_ok=True)
        try:
            durable.install(draft, home.database)
        except PermissionError as error:
            raise WarehouseError(
                f"{home.database} cannot be replaced, probably because a program has it open. "
                f"Release {release.release_id} is kept: close that program and refresh again."
            ) from error


def _fill_results(connection: Connection, release: Release) -> None:
    stale = [literal(name) for name, state in release.studies.items() if state.is_stale]
    for table in schema.result_tables(connection):
        name = identifier(table.name)
        connection.execute(
            f"INSERT INTO results.{name} BY NAME SELECT * EXCLUDE (from_release, to_release), "
            f"list_contains([{', '.join(stale)}]::VARCHAR[], study) AS is_stale, "
            f"{release.is_simulated} AS is_simulated "
            f"FROM versions.{name} WHERE to_release = {OPEN} "
            f"ORDER BY study, {', '.join(map(identifier, table.key))}"
        )


def _fill_data(staging: Staging, release: Release) -> None:
    datasets = [
        staging.open(name, state.snapshot.snapshot_id)
        for name, state in release.sources.items()
        if state.snapshot and state.publishes_rows
    ]
    for table in DATA_TABLES if datasets else ():
        columns = ", ".join(map(identifier, table.names))
        parts = [
            f"SELECT {literal(one.name)} AS source, {columns} FROM {one.table(table.name)}"
            for one in datasets
        ]
        staging.connection.execute(
            f"INSERT INTO data.{table.name} BY NAME {' UNION ALL '.join(parts)}"
        )


def _export(connection: Connection, folder: Path) -> None:
    """Result tables lie in the folder itself, and each other schema in a folder of its name."""
    for schema_name, names in (
        ("results", [table.name for table in schema.result_tables(connection)]),
        ("bi", [table.name for table in DASHBOARDS]),
        ("data", [table.name for table in DATA_TABLES]),
        ("meta", _EXPORTED_META),
    ):
        place = folder if schema_name == "results" else folder / schema_name
        place.mkdir(parents=True)
        for name in names:
            file = place / f"{name}.parquet"
            connection.execute(f"COPY (FROM {schema_name}.{identifier(name)}) TO {literal(file)}")
            durable.flush(file)
        durable.flush(place)


def _switch_folder(finished: Path, link: Path, release_id: int) -> None:
    """Point `link` at the finished folder in one step, keeping the last one for its readers."""
    target = link.with_name(f".parquet-{release_id}-{uuid.uuid4().hex[:8]}")
    finished.rename(target)
    last = link.resolve()
    pointer = finished.with_name("parquet-link")
    try:
        pointer.symlink_to(target.name, target_is_directory=True)
    except (PermissionError, NotImplementedError):
        # Where links are not allowed, the folder is absent for an instant, but never mixed.
        pointer = target
    if link.is_dir() and not link.is_symlink():
        last = link.rename(link.with_name(f".parquet-0-{uuid.uuid4().hex[:8]}"))
    pointer.replace(link)
    durable.flush(link.parent)
    for old in link.parent.glob(".parquet-*"):
        if old not in (target, last):
            shutil.rmtree(old, ignore_errors=True)
