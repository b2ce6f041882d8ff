"""From checked rows to what readers see."""

from collections.abc import Mapping

from prefect import task
from prefect.cache_policies import NO_CACHE

from premia.config.model import Config
from premia.core.progress import log, long_step
from premia.pipeline.context import RunContext
from premia.pipeline.delivery import deliver
from premia.warehouse import store
from premia.warehouse.home import Home
from premia.warehouse.records import Release
from premia.warehouse.versions import Origin


@task(task_run_name="record the release", cache_policy=NO_CACHE)
def record(context: RunContext, release: Release, origins: Mapping[str, Origin]) -> None:
    log.info("Recording release %s", release.release_id)
    with long_step("recording"):
        store.commit(context.ledger, release, origins)


@task(task_run_name="publish and report", cache_policy=NO_CACHE)
def publish(home: Home, config: Config, release: Release, is_behind: bool) -> list[str]:
    return deliver(home, config, release, is_behind=is_behind)
