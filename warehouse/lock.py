"""One writer at a time."""

import os
import shutil
import socket
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress

from filelock import FileLock, Timeout

from premia.core.errors import WarehouseError

from .clock import now
from .home import Home

_NOTE = ".holder"


@contextmanager
def locked(home: Home) -> Iterator[bool]:
    """Take the lock, which needs no free space, and say whether this thread lacked it till now.

    The operating system lets go of the lock when its process dies, so none is ever left behind.
    """
    lock = FileLock(home.root / ".lock", is_singleton=True)
    try:
        lock.acquire(blocking=False)
    except Timeout:
        holder = ""
        with suppress(OSError):
            holder = (home.root / _NOTE).read_text(encoding="utf-8", errors="replace")
        raise WarehouseError(
            f"{home.root} is held by {holder or 'another process'}. "
            "Wait for it to finish, or stop that process."
        ) from None
    try:
        yield lock.lock_counter == 1
    finally:
        lock.release()


@contextmanager
def holding(home: Home, purpose: str) -> Iterator[None]:
    """Hold the home, with an empty `work` folder. A thread that holds it may take it again."""
    home.root.mkdir(parents=True, exist_ok=True)
    with locked(home) as is_outermost, ExitStack() as stack:
        if is_outermost:
            shutil.rmtree(home.work, ignore_errors=True)
            stack.callback(shutil.rmtree, home.work, ignore_errors=True)
            home.work.mkdir(exist_ok=True)
            who = f"`premia {purpose}`, process {os.getpid()} on {socket.gethostname()}"
            # The note is a courtesy, and a full disk must not keep out the command that frees it.
            with suppress(OSError):
                since = f"{now():%Y-%m-%d %H:%M:%S} UTC"
                (home.root / _NOTE).write_text(f"{who}, since {since}", encoding="utf-8")
        yield
