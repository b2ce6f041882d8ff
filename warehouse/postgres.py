"""Sending the published release to PostgreSQL, in one transaction."""

import re
import socket
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from typing import TYPE_CHECKING, Any, Literal

import pyarrow as pa
from pydantic import Field, field_validator, model_validator

from premia.core.catalogue import Table, count, moment, text
from premia.core.database import Connection, records
from premia.core.errors import WarehouseError
from premia.core.postgres import connected
from premia.core.settings import Settings
from premia.sql import script

from . import publish, read_only
from .clock import now
from .digests import digest
from .home import Home
from .meta_tables import RELEASE_ID
from .postgres_tables import Destination, Outgoing, batches, outgoing

if TYPE_CHECKING:
    import psycopg

Row = dict[str, Any]

_PASSWORD_CURE = (
    "Put a line host:port:database:user:password in ~/.pgpass, readable by you alone "
    "(chmod 600), or set PGPASSWORD"
)
_LEDGER = "meta.delivery"
_DELIVERY = Table(
    "delivery",
    "The tables here that Premia keeps, and the release that they hold.",
    ("table_name",),
    (
        text("table_name", "The schema, without any prefix, and the table."),
        count("n_rows", "The rows sent."),
        text("content", "Digest of those rows, so that they are not sent again."),
        RELEASE_ID,
        moment("published_at", "When that release was made."),
        text("file_stamp", "Identifies the state of the published file."),
        text("home", "The machine and folder that the release came from."),
        moment("delivered_at", "When it was sent."),
    ),
)


class Postgres(Settings):
    """The `[postgres]` block. The password comes from `.pgpass` or `PGPASSWORD`."""

    database: str = Field(min_length=1)
    """The database that receives each release. It must exist."""
    host: str | None = Field(default=None, min_length=1)
    """The server's name or address. By default `PGHOST`, or else the local socket."""
    port: int | None = Field(default=None, ge=1, le=65535)
    """By default `PGPORT`, or else 5432."""
    user: str | None = Field(default=None, min_length=1)
    """The role that owns the tables; by default `PGUSER`. Its password goes in `.pgpass` or
    `PGPASSWORD`."""
    sslmode: Literal["disable", "prefer", "require", "verify-ca", "verify-full"] | None = None
    """As in libpq. By default `PGSSLMODE`, or else `prefer`."""
    prefix: str = ""
    """Goes before the schemas' names: "premia_" gives `premia_results`, `premia_bi` and so on."""
    include_data: bool = False
    """Whether to send the cleaned inputs too. Check their licences first."""
    timeout_seconds: int = Field(default=30, ge=1, le=3600)
    """How long to wait for the server to answer a login, and for each lock."""
    replaces: str | None = None
    """Lets this home overwrite one release of another. The refusal gives the code to put here."""

    @model_validator(mode="before")
    @classmethod
    def _holds_no_password(cls, given: Any) -> Any:
        if isinstance(given, dict):
            if "password" in given:
                raise ValueError(f"a password does not belong in this file. {_PASSWORD_CURE}")
            for key in ("host", "database", "user"):
                # These three are shown in messages, so none may be a connection string.
                if re.search(r"://|=|:.*@", str(given.get(key, ""))):
                    raise ValueError(
                        f"{key} is a name, not a connection string. Set host, port, database and "
                        f"user one by one. {_PASSWORD_CURE}"
                    )
        return given

    @field_validator("prefix")
    @classmethod
    def _needs_no_quotes(cls, prefix: str) -> str:
        if not re.fullmatch(r"((?!pg_)[a-z][a-z0-9_]{0,39})?", prefix):
            raise ValueError(
                "use up to 40 small letters, digits and underscores, starting with a letter and "
                'not with pg_, such as "premia_"'
            )
        return prefix


def deliver(home: Home, target: Postgres) -> bool:
    """Bring the target up to the published release, and say whether it had to be."""
    with closing(read_only.connect(home)) as file, _transaction(target) as there:
        releases = records(file, "FROM meta.releases ORDER BY release_id")
        release = releases[-1]
        sending = list(
            outgoing(file, include_data=target.include_data, is_simulated=release["is_simulated"])
        )
        sender = f"{socket.gethostname()}:{home.root}"
        held = _ledger(there, target)
        _require_own_release(held, releases, sender, target)
        for one in sending:
            if one.name in there.present and one.name not in held:
                raise _taken(one.name, target)

        stamp = digest(*map(str, publish.stamp(file)), _code(release))
        changed = there.shape(_LEDGER, _DELIVERY)
        kept: dict[str, Row] = {}
        for one in sending:
            kept[one.name], sent = _send(file, there, one, held.get(one.name), stamp)
            changed |= sent
        # Rows that are no longer renewed must not stay to be taken for current ones.
        for name in sorted(held.keys() & there.present.keys() - kept.keys()):
            kept[name] = {"n_rows": 0, "content": ""}
            if there.count(name):
                there.empty(name)
                changed = True
        if not changed and all(row["file_stamp"] == stamp for row in held.values()):
            return False
        whence = {name: release[name] for name in ("release_id", "published_at")}
        whence |= {"file_stamp": stamp, "home": sender, "delivered_at": now()}
        ledger = [{"table_name": name} | row | whence for name, row in kept.items()]
        there.empty(_LEDGER)
        there.fill(_LEDGER, pa.Table.from_pylist(ledger).to_reader())
    return True


def probe(target: Postgres) -> None:
    """Log in and see that the role could take a release, changing nothing."""
    with _connected(target) as connection:
        [(may_create,)] = connection.execute(
            script("postgres/may_create").encode(), [f"{target.prefix}results"]
        ).fetchall()
    if not may_create:
        raise WarehouseError(f"{_place(target)}: permission denied. {_cure('42501', '')}")


def _connected(target: Postgres) -> AbstractContextManager["psycopg.Connection"]:
    return connected(
        lambda state, cause: WarehouseError(f"{_place(target)}: {cause}. {_cure(state, cause)}"),
        WarehouseError('[postgres] needs a driver. Install it: pip install ".[postgres]".'),
        host=target.host,
        port=target.port,
        dbname=target.database,
        user=target.user,
        sslmode=target.sslmode,
        connect_timeout=target.timeout_seconds,
    )


@contextmanager
def _transaction(target: Postgres) -> Iterator[Destination]:
    with _connected(target) as connection:
        lock = int(digest("premia", target.prefix)[:15], 16)
        begin = script("postgres/begin", seconds=target.timeout_seconds, lock=lock)
        connection.execute(begin.encode())
        yield Destination(connection, target.prefix)
        connection.commit()


def _ledger(there: Destination, target: Postgres) -> dict[str, Row]:
    if _LEDGER not in there.present:
        return {}
    names = _DELIVERY.names
    if not there.present[_LEDGER].columns.keys() >= set(names):
        raise _taken(_LEDGER, target)
    rows = there.run(f"SELECT {', '.join(names)} FROM {there.quoted(_LEDGER)}")
    return {row[0]: dict(zip(names, row, strict=True)) for row in rows}


def _require_own_release(
    held: dict[str, Row], releases: list[Row], sender: str, target: Postgres
) -> None:
    """A home may follow only a release of its own past.

    So a home that was moved carries on, while a copy that has gone its own way, or a backup older
    than the target, is refused. The folder's name decides only for a release since pruned.
    """
    if not (last := next(iter(held.values()), None)):
        return
    is_pruned = last["release_id"] < releases[0]["release_id"] and last["home"] == sender
    if not is_pruned and _code(last) not in (target.replaces, *map(_code, releases)):
        raise WarehouseError(
            f"{_place(target)} holds release {last['release_id']} of {last['home']}, published "
            f"{last['published_at']:%Y-%m-%d %H:%M} UTC, which is not among this home's releases. "
            f'Under [postgres], set another prefix, or replaces = "{_code(last)}" to overwrite it.'
        )


def _code(release: Row) -> str:
    """Tells releases of the same number apart: their times are to the microsecond."""
    return digest(release["release_id"], release["published_at"].isoformat())[:12]


def _send(
    file: Connection, there: Destination, one: Outgoing, last: Row | None, stamp: str
) -> tuple[Row, bool]:
    """Bring one table up to date. Returns its entry in the ledger, and whether it was touched."""
    reshaped = there.shape(one.name, one.table)
    if last and last["file_stamp"] == stamp and last["content"]:
        n_rows, content = last["n_rows"], last["content"]
    elif not file.execute(f"SELECT 1 FROM {one.name} LIMIT 1").fetchall():
        n_rows, content = 0, "empty"
    else:
        [(n_rows, content)] = file.execute(script("postgres/content", rows=one.rows)).fetchall()
    is_same = not reshaped and last and last["content"] == content
    is_current = is_same and there.count(one.name) == n_rows
    if not is_current:
        there.empty(one.name)
        if n_rows:
            there.fill(one.name, batches(file, one))
    return {"n_rows": n_rows, "content": content}, not is_current


def _place(target: Postgres) -> str:
    return f"database {target.database}" + (f" on {target.host}" if target.host else "")


def _taken(name: str, target: Postgres) -> WarehouseError:
    return WarehouseError(
        f"{_place(target)} has a {target.prefix}{name} that Premia did not make. Rename it, or "
        'set a prefix such as "premia_" under [postgres].'
    )


def _cure(sqlstate: str | None, cause: str) -> str:
    again = "The next refresh tries again."
    if sqlstate == "42501":
        return (
            "The role must own Premia's tables, and have CREATE on the database or on its schemas. "
            + again
        )
    if sqlstate in ("55P03", "40P01"):
        return f"Another session holds a lock: end it, or raise timeout_seconds. {again}"
    if sqlstate and sqlstate.startswith(("22", "23", "P0")):
        return f"Remove the constraint, trigger or change of type that refuses the rows. {again}"
    if "password" in cause or "authentication" in cause:
        return f"{_PASSWORD_CURE}."
    if sqlstate is None:
        return f"Check that the server runs, and the keys under [postgres]. {again}"
    return f"The server's log says more. {again}"
