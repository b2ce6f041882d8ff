"""Around a night's work: hold the home, record how it ended, and raise the alarm."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import requests

from premia.config.loading import load_alerts
from premia.core.errors import PremiaError
from premia.core.progress import log
from premia.warehouse import runs
from premia.warehouse.clock import now
from premia.warehouse.freshness import RECENT, in_brief
from premia.warehouse.lock import holding
from premia.warehouse.records import WAITS_FOR, Release
from premia.warehouse.runs import Outcome
from premia.warehouse.store import storage_errors

from .request import Request

_WEBHOOK_SECONDS = 10


class RunLog:
    def __init__(self, request: Request) -> None:
        self._request, self._started_at = request, now()

    def conclude(self, release: Release, is_new: bool, undelivered: list[str]) -> Outcome:
        states = {**release.sources, **release.studies}
        failures = [
            f"{name}: {state.error}"
            for name, state in states.items()
            if state.error and not state.error.startswith(WAITS_FOR)
        ] + undelivered
        doubts = [
            (name, check)
            for name, state in states.items()
            for check in state.checks
            if check.severity == "warning" and not check.passed
        ]
        warnings = in_brief({name: one.detail for name, one in doubts if one.name == RECENT})
        warnings += [f"{name}: {one.detail}" for name, one in doubts if one.name != RECENT]
        if release.restores is not None and not undelivered:
            kind, failures, warnings = "held", [], []
        else:
            kind = "stale" if failures else "published" if is_new else "unchanged"
        outcome = Outcome(
            kind, self._started_at, now(), release.release_id, is_new, failures, warnings
        )
        runs.note(self._request.home, outcome)
        self._alert(outcome)
        return outcome

    def fail(self, error: Exception) -> None:
        cause = str(error) if isinstance(error, PremiaError) else type(error).__name__
        outcome = Outcome("failed", self._started_at, now(), failures=[cause])
        home = self._request.home
        # Another refresh may hold the home, and then the record is that one's to write.
        if home.root.is_dir():
            with suppress(OSError, PremiaError), holding(home, "refresh"):
                runs.note(home, outcome)
        self._alert(outcome)

    def _alert(self, outcome: Outcome) -> None:
        if outcome.kind in ("published", "unchanged"):
            return
        url = os.environ.get("PREMIA_WEBHOOK")
        file = self._request.config_file
        with suppress(PremiaError, OSError):
            if file and (secret := load_alerts(file).webhook):
                url = secret.get_secret_value()
        if not url:
            return
        home = str(self._request.home.root)
        body = {
            "text": "\n".join([f"Premia's refresh of {home}: {outcome.kind}.", *outcome.failures]),
            "outcome": outcome.kind,
            "release_id": outcome.release_id,
            "home": home,
            "failures": outcome.failures,
        }
        try:
            requests.post(url, json=body, timeout=_WEBHOOK_SECONDS).raise_for_status()
        except requests.RequestException as error:
            # The exception's text holds the URL, which is the webhook's secret.
            cause = type(error).__name__ if error.response is None else error.response.status_code
            log.warning("The webhook was not delivered (%s). Check [alerts] webhook.", cause)


@contextmanager
def logged_run(request: Request) -> Iterator[RunLog]:
    with holding(request.home, "refresh"):
        run_log = RunLog(request)
        try:
            with storage_errors(request.home):
                yield run_log
        except Exception as error:
            run_log.fail(error)
            raise
