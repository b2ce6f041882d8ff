"""From a publisher to staged data: fetch, archive, parse, validate, stage."""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import replace

from prefect import task
from prefect.cache_policies import NO_CACHE

from premia.core.errors import InputError
from premia.core.expectations import Check
from premia.core.progress import log, long_step
from premia.pipeline import snapshots
from premia.pipeline.context import RunContext
from premia.pipeline.validation import validate
from premia.sources.checks import expectations
from premia.sources.fetch import Fetcher
from premia.warehouse import archive, staged
from premia.warehouse.records import CODE, NEW_DATA, SETTINGS, ArchivedFile, Snapshot, joined

_LARGE_BYTES = 50_000_000


class Rejected(InputError):
    """Data or results that failed validation, with the outcome of every check."""

    def __init__(self, message: str, checks: Sequence[Check] = ()) -> None:
        super().__init__(message)
        self.checks = tuple(checks)

    @classmethod
    def unless_sound(cls, checks: Sequence[Check], place: str) -> None:
        if failed := next((check for check in checks if check.blocks), None):
            raise cls(f"{place}, {failed.detail}", checks)


@task(task_run_name="fetch {name}", cache_policy=NO_CACHE)
def fetch(name: str, context: RunContext) -> tuple[ArchivedFile, ...]:
    """Get a source's raw files and archive them."""
    home = context.home
    folder = home.work / "downloads" / uuid.uuid4().hex
    folder.mkdir(parents=True)
    intact = [file for file in context.downloads.get(name, []) if archive.is_intact(home, file)]
    known = {file.origin: archive.as_raw(home, file) for file in intact}
    raws = context.config.sources[name].fetch(
        Fetcher(folder, context.config.network, context.mirror, known)
    )
    if context.is_simulated:
        raws = [replace(raw, origin=f"simulated:{raw.name}") for raw in raws]
    return tuple(archive.store(home, raw) for raw in raws)


@task(task_run_name="validate and stage {name}", cache_policy=NO_CACHE)
def stage(
    name: str, context: RunContext, files: Sequence[ArchivedFile], inputs: Mapping[str, Snapshot]
) -> Snapshot:
    """The snapshot that the files make; the last one, untouched, if nothing in it would change."""
    source, previous = context.config.sources[name], _previous(name, context)
    planned = snapshots.plan(name, source, files, inputs, previous)
    if previous and previous.recipe == planned.recipe:
        return previous
    causes = snapshots.own_causes(source, planned, previous) if previous else NEW_DATA
    # Under other settings the old data is no yardstick; but what has accumulated must be kept.
    base = previous if causes != SETTINGS or planned.is_cumulative else None
    size = sum(file.n_bytes for file in files)
    log.info("Reading %s%s", name, f" ({size / 1e6:,.0f} MB)" if size > _LARGE_BYTES else "")
    with long_step(f"reading {name}"), context.loader.staging() as staging:
        loaded, draft = context.loader.load(staging, source, planned, base and base.snapshot_id)
        is_same = previous is not None and loaded.content == previous.content
        if previous and is_same and not causes:
            return previous
        checks = validate(expectations(draft))
        if name in context.accept:
            checks = tuple(map(_overruled, checks))
        Rejected.unless_sound(checks, files[0].name if files else name)
        if draft.previous and not causes:
            upstream = joined(*(one.causes for one in _renewed(inputs, previous)))
            causes = joined(*(cause for cause in (SETTINGS, CODE) if cause in upstream))
            causes = causes or staged.difference(draft.previous, draft.dataset()) or NEW_DATA
        staging.keep(loaded.snapshot_id)
    # New settings that change nothing are still recorded, or every later night would find them new.
    return replace(loaded, causes="" if is_same else causes, checks=checks)


def _previous(name: str, context: RunContext) -> Snapshot | None:
    """The source's last good data. What has accumulated is found even after nights away."""
    source, state = context.config.sources[name], context.last.sources.get(name)
    if state and state.snapshot:
        return state.snapshot
    old = context.ledger.last_snapshot(name) if source.accumulates() else None
    if (
        not old
        or snapshots.own_causes(source, snapshots.plan(name, source, (), {}, old), old) == SETTINGS
    ):
        return None
    context.loader.restore(old)
    return old


def _renewed(inputs: Mapping[str, Snapshot], previous: Snapshot | None) -> list[Snapshot]:
    used = previous.inputs.values() if previous else ()
    return [snapshot for snapshot in inputs.values() if snapshot.snapshot_id not in used]


def _overruled(check: Check) -> Check:
    if check.name != "history_kept" or check.passed:
        return check
    return replace(check, severity="warning", detail=f"Accepted by the user. {check.detail}")
