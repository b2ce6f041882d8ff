"""A file exactly as its publisher or owner gave it."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class RawFile:
    """The bytes lie at `path`, whose own name means nothing: the archive names files by hash.

    `name` is the publisher's file name, for messages and for what only a name can tell.
    `origin` is the address or path that it came from, with no secret in it. `etag` and
    `last_modified` let the next download be skipped if the server says nothing changed.
    """

    name: str
    path: Path
    origin: str
    etag: str | None = None
    last_modified: str | None = None
