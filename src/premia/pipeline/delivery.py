"""Bringing the published files, the report and PostgreSQL up to the warehouse's newest release."""

from premia.config.model import Config
from premia.core.progress import log, long_step
from premia.report import write_report
from premia.warehouse import postgres, publish, staged
from premia.warehouse.home import Home
from premia.warehouse.records import Release

from .context import explain


def deliver(home: Home, config: Config, release: Release, *, is_behind: bool) -> list[str]:
    """Do whatever is not done yet, and return what went wrong with PostgreSQL.

    Neither that nor a failed report costs the release; the next run tries both again.
    """
    if is_behind:
        log.info("Publishing release %s", release.release_id)
        with long_step("publishing"):
            publish.publish(home, config.run.limits)
    in_use = [state.snapshot.snapshot_id for state in release.sources.values() if state.snapshot]
    staged.discard_others(home.staged, in_use)
    if not publish.is_intact(home.report):
        try:
            write_report(home)
        except Exception as error:
            log.warning("The report was not written: %s", _why(error, home))
    try:
        if config.postgres and postgres.deliver(home, config.postgres):
            log.info("Sent release %s to PostgreSQL", release.release_id)
    except Exception as error:
        return [f"PostgreSQL did not get release {release.release_id}: {_why(error, home)}"]
    return []


def _why(error: Exception, home: Home) -> str:
    try:
        return explain(error, home)
    except OSError as full:
        return f"{full}. Free some space."
