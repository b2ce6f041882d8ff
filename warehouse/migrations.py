"""The home's format version, and the ordered steps that raise it."""

from pathlib import Path

import duckdb

from premia.core.database import Connection, transaction
from premia.core.errors import WarehouseError
from premia.sql import FOLDER

from .clock import now

STEPS = FOLDER / "migrations"


def steps() -> list[Path]:
    """The migrations; the one numbered N makes format N. A released one is never edited."""
    return sorted(STEPS.glob("[0-9][0-9][0-9][0-9]_*.sql"))


def version_of(connection: Connection, path: Path) -> int:
    """The format of the database in use, 0 if it is empty. A newer one is refused."""
    try:
        [(version,)] = connection.execute("SELECT max(version) FROM meta.format").fetchall()
    except duckdb.CatalogException:
        return 0
    if version > len(steps()):
        raise WarehouseError(
            f"{path} has format {version}, and this Premia knows only up to {len(steps())}. "
            "Nothing was changed. Upgrade Premia."
        )
    return version


def migrate(connection: Connection, path: Path) -> None:
    """Apply what is missing, each step whole or not at all."""
    done = version_of(connection, path)
    for version, step in enumerate(steps()[done:], start=done + 1):
        with transaction(connection):
            connection.execute(step.read_text(encoding="utf-8"))
            connection.execute("INSERT INTO meta.format VALUES (?, ?)", [version, now()])
