"""Putting files in place so that a crash leaves the old one or the new one, whole."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

_PAUSES = (0.01, 0.05, 0.2, 0.5)


def patiently(action: Callable[[], T]) -> T:
    """Windows denies access to a file while a reader or a virus scanner has it for a moment."""
    for pause in _PAUSES:
        try:
            return action()
        except PermissionError:
            time.sleep(pause)
    return action()


def flush(path: Path) -> None:
    """Force a file, or a folder's list of names, onto the disk."""
    if os.name == "nt" and path.is_dir():
        return
    handle = os.open(path, os.O_RDONLY if path.is_dir() else os.O_RDWR)
    try:
        os.fsync(handle)
    finally:
        os.close(handle)


def install(finished: Path, target: Path) -> None:
    """Move a finished file onto `target`, which must be on the same disk."""
    target.parent.mkdir(parents=True, exist_ok=True)
    flush(finished)
    patiently(lambda: finished.replace(target))
    flush(target.parent)


def write_text(target: Path, text: str) -> None:
    draft = target.with_name(f".{target.name}.draft")
    draft.write_text(text, encoding="utf-8")
    install(draft, target)


def log_of(database: Path) -> Path:
    """The write-ahead log that DuckDB keeps beside a database."""
    return database.with_name(database.name + ".wal")
