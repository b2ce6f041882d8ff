"""Premia's own errors. Each message names the place, the cause and the cure."""

from collections.abc import Iterable

__all__ = ["FetchError", "InputError", "PremiaError", "UsageError", "WarehouseError"]


class PremiaError(Exception):
    """A failure that the user can act on; the command line prints it without a traceback."""

    exit_status = 1


class UsageError(PremiaError):
    """A wrong call or configuration."""

    exit_status = 2


class InputError(PremiaError):
    """Data that cannot be read or estimated as it stands."""


class FetchError(PremiaError):
    """A publisher that could not be reached, or that refused."""


class UnavailableError(FetchError):
    """A publisher that is down for now, so that a later refresh may well succeed."""


class OfflineError(UnavailableError):
    """No network at all, so that trying again at once would not help."""


class NothingLoadedError(InputError):
    """A refresh in which no source has data. `down` names those that were unavailable."""

    def __init__(self, message: str, down: Iterable[str] = ()) -> None:
        super().__init__(message)
        self.down = list(down)


class WarehouseError(PremiaError):
    """A home that cannot be opened, written or published."""


def is_interrupt(error: BaseException) -> bool:
    """Whether this is Ctrl-C. DuckDB catches it within a query, and raises a bare RuntimeError."""
    in_query = type(error) is RuntimeError and error.args == ("Query interrupted",)
    return in_query or isinstance(error, KeyboardInterrupt)
