"""Refreshing every night until told to stop."""

import json
import signal
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from filelock import FileLock, Timeout

from premia.config.operation import Schedule
from premia.core.errors import PremiaError, UsageError
from premia.core.progress import log
from premia.warehouse import runs
from premia.warehouse.clock import now
from premia.warehouse.digests import digest

from . import server
from .children import Child
from .request import Request

_STOP_SECONDS = 15


def serve(request: Request, schedule: Schedule) -> None:
    """Return on SIGTERM or Ctrl-C, with everything that was started here stopped."""
    server.prepare_environment()
    request.check()
    home = request.home
    from .missed import is_owed

    _announce_next(schedule)
    with _stop_signal() as stopped, ExitStack() as stack:
        home.root.mkdir(parents=True, exist_ok=True)
        try:
            stack.enter_context(FileLock(home.root / ".schedule", blocking=False))
        except Timeout:
            raise PremiaError(
                f"{home.root} already has a `premia schedule`. Stop it first."
            ) from None
        children: list[Child] = []
        if url := server.configured_url():
            server.require_reachable(url)
        else:
            own = server.Server(
                home.root / "prefect", home.logs / "schedule-server.log", schedule.port
            )
            stack.callback(own.stop, _STOP_SECONDS)
            own.wait()
            log.info("Prefect's UI is at %s", own.address)
            children.append(own)
            url = own.url
        description = {
            # Two homes on one server must not take each other's runs.
            "name": f"nightly-{digest(str(home.root))[:8]}",
            "cron": schedule.cron,
            "timezone": schedule.timezone,
            "parameters": request.parameters(),
            "now": is_owed(home, schedule, now()),
        }
        if description["now"]:
            log.info("A refresh is owed, and starts now.")
        settings = {"PREFECT_API_URL": url, "PREFECT_LOGGING_HANDLERS_CONSOLE_LEVEL": "INFO"}
        runner = Child(
            "runner_process", [json.dumps(description)], settings, home.logs / "schedule.log"
        )
        stack.callback(runner.stop, _STOP_SECONDS)
        _watch(request, schedule, [*children, runner], stopped)
        log.info("Stopping")


def _watch(
    request: Request, schedule: Schedule, children: list[Child], stopped: threading.Event
) -> None:
    seen, _ = runs.last_run(request.home)
    while not stopped.wait(1):
        for child in children:
            if not child.is_running():
                raise PremiaError(f"Part of the schedule has ended. See {child.log}, then restart.")
        last, _ = runs.last_run(request.home)
        if last and last != seen:
            seen = last
            release = f", release {last.release_id}" if last.release_id else ""
            log.info("%s UTC: %s%s", f"{last.finished_at:%Y-%m-%d %H:%M}", last.kind, release)
            for failure in last.failures:
                log.warning("%s", failure)
            _announce_next(schedule)


def _announce_next(schedule: Schedule) -> None:
    from .missed import next_time

    try:
        due = next_time(schedule, now())
    except ValueError:
        due = None
    if due is None:
        raise UsageError(
            f'"{schedule.cron}" is not a cron schedule that ever fires. Give minute, hour, day, '
            'month and weekday, as in "30 6 * * *".'
        )
    log.info("The next scheduled refresh is at %s %s.", f"{due:%Y-%m-%d %H:%M}", schedule.timezone)


@contextmanager
def _stop_signal() -> Iterator[threading.Event]:
    stopped = threading.Event()
    usual = {
        number: signal.signal(number, lambda *_: stopped.set())
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield stopped
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
