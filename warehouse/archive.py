"""Raw bytes, kept under their SHA-256 and never rewritten."""

import shutil
import uuid
from pathlib import Path

from premia.core.errors import WarehouseError
from premia.core.progress import log
from premia.core.raw import RawFile

from . import durable, integrity
from .home import Home
from .records import ArchivedFile


def path_of(home: Home, sha256: str) -> Path:
    return home.archive / sha256[:2] / sha256


def store(home: Home, raw: RawFile) -> ArchivedFile:
    """Archive a file. The user's own is copied; a download in the work folder is moved."""
    sha256 = integrity.sha256(raw.path)
    target = path_of(home, sha256)
    if raw.path.is_relative_to(home.archive) and raw.path != target:
        raise _damaged(raw.name, raw.path)
    if raw.path != target and not (target.exists() and integrity.sha256(target) == sha256):
        if target.exists():
            log.warning("The archived copy of %s was damaged, and has been replaced.", raw.name)
        draft = raw.path
        if not draft.is_relative_to(home.work / "downloads"):
            draft = Path(shutil.copyfile(raw.path, home.work / uuid.uuid4().hex))
            # The owner may be writing to the file; the name must fit the bytes that were copied.
            sha256 = integrity.sha256(draft)
            target = path_of(home, sha256)
        durable.install(draft, target)
    size = target.stat().st_size
    return ArchivedFile(raw.name, sha256, size, raw.origin, raw.etag, raw.last_modified)


def as_raw(home: Home, file: ArchivedFile) -> RawFile:
    return RawFile(
        file.name, path_of(home, file.sha256), file.origin, file.etag, file.last_modified
    )


def is_intact(home: Home, file: ArchivedFile) -> bool:
    path = path_of(home, file.sha256)
    return path.is_file() and integrity.sha256(path) == file.sha256


def retrieve(home: Home, file: ArchivedFile) -> RawFile:
    """The archived file, once its bytes have been checked against its name."""
    if not is_intact(home, file):
        raise _damaged(file.name, path_of(home, file.sha256))
    return as_raw(home, file)


def _damaged(name: str, path: Path) -> WarehouseError:
    state = "corrupted: it does not match its SHA-256" if path.exists() else "missing"
    return WarehouseError(f"{path}: the archived {name} is {state}. Restore it from a backup.")
