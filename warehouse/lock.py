"""One writer at a time."""

import os
import shutil
import socket
from collections.abc import Iterator
from contextlib import contextmanager

from filelock import FileLock, Timeout

from premia.core.errors import WarehouseError

from .clock import now
from .home import Home


@contextmanager
def holding(home: Home, purpose: str) -> Iterator[None]:
    """Hold the home, with an empty `work` folder. A thread that holds it may take it again.

    The operating system lets go of the lock when its process dies, so none is ever left behind.
    """
    home.root.mkdir(parents=True, exist_ok=True)
    lock, note = FileLock(home.root / ".lock", is_singleton=True), home.root / ".holder"
    try:
        lock.acquire(blocking=False)
    except Timeout:
        holder = note.read_text(encoding="utf-8") if note.exists() else ""
        raise WarehouseError(
            f"{home.root} is held by {holder or 'another process'}. "
            "Wait for it to finish, or stop that process."
        ) from None
    outermost = lock.lock_counter == 1
    try:
        if outermost:
            shutil.rmtree(home.work, ignore_errors=True)
            home.work.mkdir(exist_ok=True)
            who = f"`premia {purpose}`, process {os.getpid()} on {socket.gethostname()}"
            note.write_text(f"{who}, since {now():%Y-%m-%d %H:%M:%S} UTC", encoding="utf-8")
        yield
    finally:
        if outermost:
            shutil.rmtree(home.work, ignore_errors=True)
        lock.release()
