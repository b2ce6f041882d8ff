"""How refreshes ended. The last one is a file of its own, which `status` reads without a lock."""

import datetime as dt
import json
from contextlib import suppress
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, Literal

from . import durable
from .digests import canonical
from .home import Home

Kind = Literal["published", "unchanged", "stale", "held", "failed"]

_UNRECORDED = (
    "Not even its cause could be written down, so the disk was probably full. Free some space."
)


@dataclass(frozen=True)
class Outcome:
    """How a refresh ended.

    `release_id` is the release now published, and `is_new` whether this refresh published it.
    `failures` say what is stale or undelivered, and why; `warnings` are about sound data.
    `undelivered` repeats the failures of delivery, and `down` names the sources whose publisher
    was unavailable. `retry` is 1 for the schedule's first further try of a night, and so on.
    """

    kind: Kind
    started_at: dt.datetime
    finished_at: dt.datetime
    release_id: int | None = None
    is_new: bool = False
    failures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    undelivered: list[str] = field(default_factory=list)
    down: list[str] = field(default_factory=list)
    retry: int = 0

    @property
    def exit_status(self) -> int:
        return {"failed": 1, "stale": 3}.get(self.kind, 0)


def note(home: Home, outcome: Outcome) -> None:
    last_good = outcome.finished_at if outcome.kind in ("published", "unchanged") else None
    record = asdict(outcome) | {"last_good_at": last_good or last_run(home)[1]}
    durable.write_text(home.last_run, canonical(record))
    _outdated(home).unlink(missing_ok=True)
    with suppress(OSError):
        _append(home.logs / "runs.jsonl", canonical(asdict(outcome)))


def note_failure(home: Home, outcome: Outcome) -> None:
    """Record a failed refresh, even on a disk with no free byte.

    There the last record is renamed and touched, which takes no space: its name then says that a
    later refresh failed, and its time says when.
    """
    try:
        note(home, outcome)
    except OSError:
        with suppress(FileNotFoundError):
            home.last_run.replace(_outdated(home))
        _outdated(home).touch()


def last_run(home: Home) -> tuple[Outcome | None, dt.datetime | None]:
    """The last refresh, and when the last one with nothing stale ended."""
    if record := _read(home.last_run):
        known = {one.name: record[one.name] for one in fields(Outcome) if one.name in record}
        return Outcome(**known), record["last_good_at"]
    try:
        touched = _outdated(home).stat().st_mtime
    except FileNotFoundError:
        return None, None
    ended = dt.datetime.fromtimestamp(touched, dt.UTC).replace(tzinfo=None)
    last_good = _read(_outdated(home)).get("last_good_at")
    return Outcome("failed", ended, ended, failures=[_UNRECORDED]), last_good


def _outdated(home: Home) -> Path:
    return home.last_run.with_suffix(".outdated")


def _read(path: Path) -> dict[str, Any]:
    try:
        record = json.loads(durable.patiently(path.read_bytes))
    except (FileNotFoundError, ValueError):
        return {}
    for key in ("started_at", "finished_at", "last_good_at"):
        record[key] = record[key] and dt.datetime.fromisoformat(record[key])
    return record


def _append(journal: Path, line: str) -> None:
    """Add the line whole or not at all."""
    journal.parent.mkdir(exist_ok=True)
    data = f"{line}\n".encode()
    with journal.open("ab", buffering=0) as stream:
        end = stream.tell()
        if stream.write(data) != len(data):
            stream.truncate(end)
