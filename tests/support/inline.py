"""The refresh flow with its tasks called directly, for tests that are not about Prefect."""

from concurrent.futures import Future
from contextlib import contextmanager
from unittest import mock

from prefect import Task

from premia.flows import refresh as flow_module
from premia.runtime.request import Request
from premia.runtime.run_log import logged_run
from premia.tasks.workers import Workers


class _Done(Future):
    def __init__(self, work):
        super().__init__()
        try:
            self.set_result(work())
        except Exception as error:
            self.set_exception(error)

    def wait(self):
        pass


@contextmanager
def _without_prefect():
    with (
        mock.patch.object(Task, "__call__", lambda task, *given: task.fn(*given)),
        mock.patch.object(Task, "submit", lambda task, *given: _Done(lambda: task.fn(*given))),
        mock.patch.object(Workers, "submit", lambda _, label, job: _Done(job)),
    ):
        yield


def refresh(home, config=None, mirror=None, is_retry=False, **flags):
    request = Request.of(home, config, mirror, **flags)
    with _without_prefect(), logged_run(request, is_retry) as run_log:
        return run_log.conclude(*flow_module.run_night(request))
