"""Logging in to WRDS's PostgreSQL server and streaming a query's rows to a file."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from premia.core.errors import FetchError, UnavailableError
from premia.core.postgres import connected
from premia.core.progress import log

if TYPE_CHECKING:
    from psycopg import Connection

_LOGIN_SECONDS = 60
"""Long enough for someone to answer a second-factor request on their phone."""
_ROWS_A_REPORT = 5_000_000
_OUTAGES = ("08", "53", "57P")
"""The SQLSTATEs of a broken connection, a server short of resources, and one shutting down."""


@dataclass(frozen=True)
class Server:
    """Where to log in. libpq finds the password in `.pgpass` or `PGPASSWORD`, and never asks."""

    host: str
    port: int
    database: str
    user: str | None
    sslmode: str
    timeout_minutes: int

    @property
    def address(self) -> str:
        return f"postgresql://{self.host}:{self.port}/{self.database}"

    @contextmanager
    def session(self) -> Iterator["Connection"]:
        """A read-only transaction, so that every query in it sees the same update of the data."""
        with connected(
            self._refusal,
            FetchError('WRDS needs a PostgreSQL driver. Install it: pip install ".[wrds]".'),
            host=self.host,
            port=self.port,
            dbname=self.database,
            user=self._user(),
            password=os.environ.get("WRDS_PASSWORD") or None,
            sslmode=self.sslmode,
            connect_timeout=_LOGIN_SECONDS,
        ) as connection:
            connection.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            # The same data must give the same bytes whatever the account's own settings.
            connection.execute(
                "SELECT set_config('DateStyle', 'ISO', true), "
                "set_config('extra_float_digits', '3', true), "
                "set_config('statement_timeout', %s, true)",
                [f"{self.timeout_minutes}min"],
            )
            yield connection

    def _refusal(self, sqlstate: str | None, cause: str) -> FetchError:
        # A refused login is not tried again, which could lock the account.
        is_down = sqlstate.startswith(_OUTAGES) if sqlstate else not _is_about_login(cause)
        kind = UnavailableError if is_down else FetchError
        return kind(f"{self.address}: {cause}. {_cure(sqlstate, cause)}")

    def _user(self) -> str | None:
        named = self.user or os.environ.get("WRDS_USERNAME") or os.environ.get("PGUSER")
        if named:
            return named
        # libpq would try the operating system's user name, which is seldom the WRDS one.
        for line in _password_lines():
            found = re.match(r"([^:]*):([^:]*):([^:]*):([^:*\\]+):", line)
            if found and found[1] == self.host and found[2] in ("*", str(self.port)):
                return found[4]
        return None


def download(connection: "Connection", query: str, path: Path) -> int:
    """Write the query's rows as CSV with a header, holding one at a time, and count them."""
    statement = f"COPY ({query}) TO STDOUT WITH (FORMAT csv, HEADER)".encode()
    rows = 0
    with connection.cursor().copy(statement) as lines, path.open("wb") as file:
        for rows, line in enumerate(lines):
            file.write(line)
            if rows and not rows % _ROWS_A_REPORT:
                log.info("%s: %s rows so far", path.name, f"{rows:,}")
    return rows


def _password_lines() -> list[str]:
    windows = Path(os.environ.get("APPDATA", ""), "postgresql", "pgpass.conf")
    usual = windows if os.name == "nt" else Path.home() / ".pgpass"
    try:
        return Path(os.environ.get("PGPASSFILE") or usual).read_text(errors="replace").splitlines()
    except OSError:
        return []


def _is_about_login(cause: str) -> bool:
    """libpq gives no SQLSTATE for a failure to connect, so only its words tell."""
    return "password" in cause or "authentication" in cause


def _cure(sqlstate: str | None, cause: str) -> str:
    by_state = {
        "42P01": "Check `table` and `library`.",
        "42501": "Your WRDS subscription does not cover it; ask for it, or set `library`.",
        "57014": "Raise timeout_minutes, or ask for less with start, end or permnos.",
    }
    if sqlstate in by_state:
        return by_state[sqlstate]
    if _is_about_login(cause):
        return (
            "Premia never prompts: put a line host:port:database:user:password in ~/.pgpass, "
            "readable by you alone (chmod 600), or set WRDS_USERNAME and WRDS_PASSWORD. "
            "If WRDS wants a second factor, log in once by hand from this machine."
        )
    return "Check host, port, database and sslmode, and that the network lets this machine out."
