"""Getting raw files from publishers, a mirror folder or the user's disk."""

import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import ClassVar

from premia.core.errors import InputError
from premia.core.raw import RawFile

from .download.mirror import find_in_mirror
from .download.network import Network

__all__ = ["Fetcher", "Network"]


@dataclass(frozen=True)
class Fetcher:
    """Fetches for one source. Downloads go into `folder`, which the caller owns.

    With a `mirror`, published files are looked up there by name and the network is never used.
    `known` holds the source's last files by origin; one is returned if it has not changed.
    `clock` and `sleep` are the only ways in which a fetch sees time pass.
    """

    folder: Path
    network: Network = field(default_factory=Network)
    mirror: Path | None = None
    known: Mapping[str, RawFile] = field(default_factory=dict)
    clock: Callable[[], float] = time.monotonic
    sleep: Callable[[float], None] = time.sleep
    _first_bytes: ClassVar[int | None] = None

    def local(self, path: Path) -> RawFile:
        """The user's own file, left where it is."""
        if path.is_dir():
            raise InputError(f"{path}: this is a folder. Name a file in it.")
        if not path.is_file():
            raise InputError(f"{path}: there is no such file. Check the path.")
        try:
            path.open("rb").close()
        except OSError as error:
            raise InputError(
                f"{path}: it cannot be opened ({error.strerror}). Check its permissions."
            ) from None
        return RawFile(path.name, path, str(path.resolve()))

    def download(
        self,
        url: str,
        name: str,
        *,
        also: Sequence[str] = (),
        refusal_reason: Callable[[str], str] | None = None,
    ) -> RawFile:
        """The file at `url`, which its publisher calls `name`; or `FetchError`.

        `also` gives other names under which a mirror may hold it, such as a zip's member.
        `refusal_reason` finds the publisher's own explanation in the body of a refusal.
        """
        if self.mirror is not None:
            return self.local(find_in_mirror(self.mirror, name, also))
        # Imported here so that reading a local file does not pay for `requests`.
        from .download.http import Download

        return Download(
            url,
            name,
            self.folder,
            self.network,
            self.clock,
            self.sleep,
            refusal_reason,
            self._first_bytes,
        ).run(self.known)
