"""Where a study's jobs run: in threads here, or on a Dask cluster."""

from contextlib import ExitStack
from contextvars import copy_context
from functools import cached_property
from typing import Any

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.futures import PrefectFuture
from prefect.task_runners import ThreadPoolTaskRunner

from premia.config.operation import Run
from premia.core.errors import PremiaError
from premia.studies.base import Job, Rows


class ClusterError(PremiaError):
    """A cluster that cannot be used. That is no fault of any one study, and ends the night."""


@task(task_run_name="{label}", cache_policy=NO_CACHE, persist_result=False)
def compute(label: str, job: Job) -> Rows:
    """One job. It has its arrays with it, so a worker needs no access to the home."""
    return job()


class Workers:
    """Started on first use, so that a quiet night never calls the cluster; `stack` stops them."""

    def __init__(self, settings: Run, stack: ExitStack) -> None:
        self._settings, self._stack = settings, stack
        self.capacity = 2 * settings.threads
        """How many jobs may be waiting or running at once."""
        # Prefect sends a remote worker the arguments of the task that submits a job, and those
        # hold the home and the configuration. So jobs are submitted in the flow's own context.
        self._context = copy_context()

    def submit(self, label: str, job: Job) -> PrefectFuture[Rows]:
        return self._context.run(self._runner.submit, compute, {"label": label, "job": job})

    @cached_property
    def _runner(self) -> Any:
        address = self._settings.dask_address
        if not address:
            return self._stack.enter_context(ThreadPoolTaskRunner(self._settings.threads))
        try:
            from prefect_dask.task_runners import DaskTaskRunner
        except ImportError:
            raise ClusterError('dask_address needs the extra: pip install ".[dask]".') from None
        try:
            runner = DaskTaskRunner(address=address, client_kwargs={"timeout": 10})
            threads: Any = self._stack.enter_context(runner).client.nthreads()
        except OSError:
            raise ClusterError(
                f"[run] dask_address: no Dask scheduler answers at {address}. "
                "Start it, or remove the key to estimate on this machine."
            ) from None
        if not threads:
            raise ClusterError(f"The Dask cluster at {address} has no workers. Start some.")
        self.capacity = 2 * sum(threads.values())
        return runner
