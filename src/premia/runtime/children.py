"""Processes that end with the one that started them, however it ends."""

import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

_LAST_SECONDS = 15


class Child:
    """A module of this package, run in a process group of its own with its output in `log`."""

    def __init__(
        self, module: str, arguments: Sequence[str], settings: Mapping[str, str], log: Path
    ) -> None:
        self.log = log
        log.parent.mkdir(parents=True, exist_ok=True)
        with log.open("wb") as output:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", f"{__package__}.{module}", *arguments],
                env={**os.environ, **settings},
                stdin=subprocess.PIPE,
                stdout=output,
                stderr=output,
                # Ctrl-C must reach the parent alone, which stops its children in order.
                start_new_session=True,
            )

    def is_running(self) -> bool:
        return self._process.poll() is None

    def stop(self, patience: float = 0) -> None:
        """Ask it to end; after `patience` seconds, kill it and all that it started."""
        self._process.terminate()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(patience)
        _kill_group(self._process.pid)
        self._process.communicate()


def end_with_parent() -> None:
    """For a child to call first. The parent holds its standard input open while it lives."""

    def watch() -> None:
        os.read(0, 1)
        os.kill(os.getpid(), signal.SIGTERM)
        time.sleep(_LAST_SECONDS)
        _kill_group(os.getpid())

    threading.Thread(target=watch, daemon=True).start()


def _kill_group(leader: int) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            os.kill(leader, signal.SIGTERM)
        else:
            os.killpg(leader, signal.SIGKILL)
