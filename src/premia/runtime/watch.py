"""What the schedule does between runs: report each, try again, and notice one that crashed."""

import time
from contextlib import suppress
from uuid import UUID

import httpx
from prefect.client.orchestration import get_client
from prefect.client.schemas import filters
from prefect.client.schemas.objects import FlowRun, StateType
from prefect.client.schemas.sorting import FlowRunSort
from prefect.exceptions import ObjectNotFound

from premia.config.operation import Schedule
from premia.core.errors import PremiaError, UsageError
from premia.core.progress import log
from premia.warehouse import runs
from premia.warehouse.clock import now

from .missed import RETRY, SCHEDULED, is_owed, next_time, retry_time
from .request import Request
from .run_log import RunLog

_POLL_SECONDS = 10


class Watch:
    def __init__(self, request: Request, schedule: Schedule, deployment: str) -> None:
        self._request, self._schedule, self._deployment = request, schedule, deployment
        self._last, _ = runs.last_run(request.home)
        is_pending = self._last and not is_owed(request.home, schedule, now())
        self._retry_at = retry_time(schedule, self._last) if self._last and is_pending else None
        self._crashed: set[UUID] | None = None
        self._next_poll = 0.0

    def look(self) -> None:
        """Call it often. What the server does not answer is asked again at the next look."""
        last, _ = runs.last_run(self._request.home)
        if last and last != self._last:
            self._last, self._retry_at = last, retry_time(self._schedule, last)
            self._report(last)
        with suppress(httpx.HTTPError, ObjectNotFound):
            if time.monotonic() >= self._next_poll:
                self._next_poll = time.monotonic() + _POLL_SECONDS
                self._notice_crashes()
            if self._retry_at and now() >= self._retry_at:
                self._retry()

    def _report(self, last: runs.Outcome) -> None:
        release = f", release {last.release_id}" if last.release_id else ""
        log.info("%s UTC: %s%s", f"{last.finished_at:%Y-%m-%d %H:%M}", last.kind, release)
        for failure in last.failures:
            log.warning("%s", failure)
        if self._retry_at:
            log.info(
                "Trying %s again at %s UTC (%s of %s).",
                ", ".join(last.down),
                f"{self._retry_at:%Y-%m-%d %H:%M}",
                last.retry + 1,
                self._schedule.retries,
            )
        else:
            announce_next(self._schedule)

    def _retry(self) -> None:
        with get_client(sync_client=True) as client:
            deployment = client.read_deployment_by_name(f"premia-refresh/{self._deployment}")
            client.create_flow_run_from_deployment(deployment.id, tags=[SCHEDULED, RETRY])
        self._retry_at = None

    def _notice_crashes(self) -> None:
        """A run that was killed, or whose code would not load, could not alert for itself."""
        crashed = {run.id for run in self._newest_crashes()}
        if self._crashed is not None and crashed - self._crashed:
            RunLog(self._request).fail(
                PremiaError(
                    "Its process ended abruptly, as when memory runs out or the installation is "
                    f"broken. See {self._request.home.logs / 'schedule.log'}."
                )
            )
        self._crashed = crashed

    def _newest_crashes(self) -> list[FlowRun]:
        state = filters.FlowRunFilterStateType(any_=[StateType.CRASHED])
        name = filters.DeploymentFilterName(any_=[self._deployment])
        with get_client(sync_client=True) as client:
            return client.read_flow_runs(
                flow_run_filter=filters.FlowRunFilter(state=filters.FlowRunFilterState(type=state)),
                deployment_filter=filters.DeploymentFilter(name=name),
                sort=FlowRunSort.EXPECTED_START_TIME_DESC,
                limit=5,
            )


def announce_next(schedule: Schedule) -> None:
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
