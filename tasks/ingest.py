"""From a publisher to staged data: fetch, archive, parse, validate, stage."""

import uuid
from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd
from prefect import task
from prefect.cache_policies import NO_CACHE

from premia.core.errors import InputError
from premia.core.expectations import Check, Expectation
from premia.core.progress import log, long_step
from premia.pipeline import snapshots
from premia.pipeline.context import RunContext
from premia.pipeline.validation import validate
from premia.sources.checks import expectations
from premia.sources.checks.history import HISTORY_KEPT, REVISED_SHARE, how_to_accept
from premia.sources.fetch import Fetcher
from premia.studies.inputs import source_of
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
    # Tonight's download may have mended the archive.
    standing = previous if previous and context.loader.could_restore(previous) else None
    planned = snapshots.plan(name, source, files, inputs, previous)
    if standing and standing.recipe == planned.recipe:
        return standing
    planned = replace(planned, is_cumulative=planned.is_cumulative and bool(standing))
    causes = snapshots.own_causes(source, planned, previous) if previous else NEW_DATA
    size = sum(file.n_bytes for file in files)
    log.info("Reading %s%s", name, f" ({size / 1e6:,.0f} MB)" if size > _LARGE_BYTES else "")
    with long_step(f"reading {name}"), context.loader.staging() as staging:
        base = standing and standing.snapshot_id
        if standing and causes in (SETTINGS, CODE) and not planned.is_cumulative:
            base = _read_again(context, planned, standing)
        loaded, draft = context.loader.load(staging, source, planned, base)
        is_same = previous is not None and loaded.content == previous.content
        if standing and is_same and not causes:
            return standing
        expected = expectations(draft, _series_read(name, context))
        if previous and not standing:
            expected.append(_as_many_rows(loaded, previous, source.accumulates()))
        checks = validate(expected)
        if name in context.accept:
            checks = tuple(map(_overruled, checks))
        Rejected.unless_sound(checks, files[0].name if files else name)
        if not causes:
            upstream = joined(*(one.causes for one in _renewed(inputs, previous)))
            causes = joined(*(cause for cause in (SETTINGS, CODE) if cause in upstream))
        if not causes and draft.previous:
            causes = staged.difference(draft.previous, draft.dataset())
        staging.keep(loaded.snapshot_id)
    # New settings that change nothing are still recorded, or every later night would find them new.
    return replace(loaded, causes="" if is_same else causes or NEW_DATA, checks=checks)


def _read_again(context: RunContext, planned: Snapshot, last: Snapshot) -> str | None:
    """The staged data that tonight's history is held to: the last good files, read as tonight's.

    So new settings, or a new reader, may leave out what they like, but a new file may not.
    """
    if [file.sha256 for file in planned.files] == [file.sha256 for file in last.files]:
        return None
    again = replace(planned, snapshot_id=f"{planned.snapshot_id}_before", files=last.files)
    if not all(archive.is_intact(context.home, file) for file in last.files):
        return last.snapshot_id
    try:
        with context.loader.staging() as staging:
            context.loader.load(staging, context.config.sources[planned.source], again, None)
            staging.keep(again.snapshot_id)
    except InputError:
        return last.snapshot_id
    return again.snapshot_id


def _as_many_rows(new: Snapshot, lost: Snapshot, accumulates: bool) -> Expectation:
    """All that can be checked of a history that is lost from both staged/ and the archive."""
    cure = "The publisher no longer sends them." if accumulates else how_to_accept(new.source)
    return Expectation(
        HISTORY_KEPT,
        pd.Series({"all rows": lost.n_rows - new.n_rows}),
        "there are {value:,.0f} fewer than in the last good data, whose files are lost. " + cure,
        high=0 if accumulates else REVISED_SHARE * lost.n_rows,
        severity="warning" if accumulates else "error",
    )


def _series_read(source: str, context: RunContext) -> list[str]:
    references = [one for study in context.config.studies.values() for one in study.references()]
    return [one.partition("/")[2] for one in references if source_of(one) == source]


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
    return old


def _renewed(inputs: Mapping[str, Snapshot], previous: Snapshot | None) -> list[Snapshot]:
    used = previous.inputs.values() if previous else ()
    return [snapshot for snapshot in inputs.values() if snapshot.snapshot_id not in used]


def _overruled(check: Check) -> Check:
    if check.name != HISTORY_KEPT or check.passed:
        return check
    return replace(check, severity="warning", detail=f"Accepted by the user. {check.detail}")
