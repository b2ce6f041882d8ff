"""Premia's own errors. Each message names the place, the cause and the cure."""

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


class OfflineError(FetchError):
    """No network at all, so that trying again would not help."""


class WarehouseError(PremiaError):
    """A home that cannot be opened, written or published."""
