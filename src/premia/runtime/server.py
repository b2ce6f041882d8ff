"""The Prefect server that a command runs on: the user's, or else one of Premia's own."""

import os
import socket
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from premia.core.errors import PremiaError
from premia.sources.download.addresses import public

from .children import Child

_START_SECONDS = 180

_NO_TELEMETRY = {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "GX_ANALYTICS_ENABLED": "false",
}


def prepare_environment() -> None:
    """Turn off telemetry and Prefect's console log. Call it before Prefect is imported."""
    os.environ.update(_NO_TELEMETRY)
    os.environ.setdefault("PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL", "CRITICAL")


def configured_url() -> str | None:
    """The user's own server, from the environment or their Prefect profile."""
    from prefect.settings import get_current_settings

    return get_current_settings().api.url


class Server(Child):
    """A loopback server, started at once, with its database in `folder`.

    Without a port it is temporary: a free port, no UI and no scheduler.
    """

    def __init__(self, folder: Path, log: Path, port: int | None = None) -> None:
        self._port = _claim(port)
        self.address = f"http://127.0.0.1:{self._port}"
        self.url = f"{self.address}/api"
        folder.mkdir(parents=True, exist_ok=True)
        settings = {
            "PREFECT_HOME": str(folder),
            "PREFECT_API_URL": self.url,
            "PREFECT_SERVER_DATABASE_CONNECTION_URL": f"sqlite+aiosqlite:///{folder}/prefect.db",
            "PREFECT_SERVER_MEMOIZE_BLOCK_AUTO_REGISTRATION": "false",
            "PREFECT_SERVER_UI_ENABLED": str(bool(port)),
            "PREFECT_SERVER_UI_API_URL": "/api",
            "PREFECT_SERVER_UI_STATIC_DIRECTORY": str(folder / "ui"),
            "PREFECT_SERVER_UI_SHOW_PROMOTIONAL_CONTENT": "false",
            "PREFECT_SERVER_REGISTER_BLOCKS_ON_START": "false",
            # By default any web page open in the user's browser could call the API.
            "PREFECT_SERVER_API_CORS_ALLOWED_ORIGINS": self.address,
            "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "WARNING",
        }
        arguments = [str(self._port), "lasting" if port else "temporary"]
        super().__init__("server_process", arguments, _NO_TELEMETRY | settings, log)

    def wait(self) -> None:
        deadline = time.monotonic() + _START_SECONDS
        while self.is_running() and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", self._port)) == 0:
                    return
            time.sleep(0.05)
        raise PremiaError(f"Prefect's server did not start. See {self.log}.")


def _claim(port: int | None) -> int:
    with socket.socket() as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
        try:
            probe.bind(("127.0.0.1", port or 0))
        except OSError:
            raise PremiaError(
                f"Port {port} is in use. Set another as port under [schedule], or set "
                "PREFECT_API_URL if that is your Prefect server."
            ) from None
        return probe.getsockname()[1]


def require_reachable(url: str) -> None:
    from prefect.client.orchestration import get_client

    with get_client(sync_client=True) as client:
        if client.api_healthcheck() is not None:
            raise PremiaError(
                f"The Prefect server at {public(url)} does not answer. Start it, or unset "
                "PREFECT_API_URL to run on a temporary one."
            )


@contextmanager
def using(server: Server) -> Iterator[None]:
    """Point Prefect at the server once it is up."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker
    from prefect.settings import PREFECT_API_URL, temporary_settings

    server.wait()
    with temporary_settings({PREFECT_API_URL: server.url}):
        try:
            yield
        finally:
            # What is still queued would otherwise be sent at exit, to a server that has gone.
            APILogWorker.drain_all(timeout=10)
            EventsWorker.drain_all(timeout=10)
