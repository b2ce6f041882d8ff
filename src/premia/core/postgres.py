"""Reaching a PostgreSQL server. psycopg is optional, so it is imported only when one is reached."""

import re
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, Any

from .errors import PremiaError

if TYPE_CHECKING:
    from psycopg import Connection

Refusal = Callable[[str | None, str], PremiaError]
"""Makes the error for a SQLSTATE, if the server gave one, and a cause in a few words."""


@contextmanager
def connected(refusal: Refusal, no_driver: PremiaError, **login: Any) -> Iterator["Connection"]:
    """A connection whose work is undone unless it is committed.

    libpq takes what `login` leaves as None from the environment and `.pgpass`, and never prompts.
    """
    try:
        import psycopg
    except ImportError:
        raise no_driver from None
    try:
        connection = psycopg.connect(
            **login, keepalives_idle=60, client_encoding="UTF8", application_name="premia"
        )
        with closing(connection):
            yield connection
    except psycopg.Error as error:
        # The later lines can quote rows.
        said = (str(error).strip() or "no reason given").splitlines()[0].rstrip(".")
        cause = re.sub(r"^connection failed: (connection to .*? failed: )?(FATAL:\s+)?", "", said)
        raise refusal(error.sqlstate, cause) from None
