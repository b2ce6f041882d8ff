"""Trying a source's way to its data, without getting the data."""

from collections.abc import Callable, Sequence
from pathlib import Path

from premia.core.errors import UnavailableError
from premia.core.raw import RawFile

from .base import Source
from .download.notices import is_notice
from .fetch import Fetcher, Network

_SECONDS = 8


class _Reached(BaseException):
    """Ends a fetch at its first download, past any `except Exception` of the source's."""


class _Probe(Fetcher):
    _first_bytes = 512

    def download(
        self,
        url: str,
        name: str,
        *,
        also: Sequence[str] = (),
        refusal_reason: Callable[[str], str] | None = None,
    ) -> RawFile:
        file = super().download(url, name, also=also, refusal_reason=refusal_reason)
        if self.mirror:
            return file
        if is_notice(file):
            raise UnavailableError(
                f"{file.origin}: a web page came in place of the file. The publisher may be down, "
                "or your network may want a login. Open the address in a browser to see."
            )
        raise _Reached(file.origin)


def probe(source: Source, folder: Path, network: Network, mirror: Path | None) -> str | None:
    """The address that answered, if the source downloads; or else the error that `fetch` raises."""
    patience = min(network.timeout_seconds, _SECONDS)
    brief = {"attempts": 1, "timeout_seconds": patience, "deadline_seconds": 1.5 * _SECONDS}
    try:
        source.probe(_Probe(folder, network.model_copy(update=brief), mirror))
    except _Reached as reached:
        return reached.args[0]
    return None
