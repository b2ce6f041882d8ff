"""How refreshes ended. The last one is a file of its own, which `status` reads without a lock."""

import datetime as dt
import json
from dataclasses import asdict, dataclass, field
from typing import Literal

from . import durable
from .digests import canonical
from .home import Home

Kind = Literal["published", "unchanged", "stale", "held", "failed"]


@dataclass(frozen=True)
class Outcome:
    """How a refresh ended.

    `release_id` is the release now published, and `is_new` whether this refresh published it.
    `failures` say what is stale or undelivered, and why; `warnings` are about sound data.
    """

    kind: Kind
    started_at: dt.datetime
    finished_at: dt.datetime
    release_id: int | None = None
    is_new: bool = False
    failures: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def exit_status(self) -> int:
        return {"failed": 1, "stale": 3}.get(self.kind, 0)


def note(home: Home, outcome: Outcome) -> None:
    last_good = outcome.finished_at if outcome.kind in ("published", "unchanged") else None
    record = asdict(outcome) | {"last_good_at": last_good or last_run(home)[1]}
    home.logs.mkdir(exist_ok=True)
    with (home.logs / "runs.jsonl").open("a", encoding="utf-8") as journal:
        print(canonical(asdict(outcome)), file=journal)
    durable.write_text(home.last_run, canonical(record))


def last_run(home: Home) -> tuple[Outcome | None, dt.datetime | None]:
    """The last refresh, and when the last one with nothing stale ended."""
    try:
        record = json.loads(home.last_run.read_text(encoding="utf-8"))
    except (FileNotFoundError, ValueError):
        return None, None
    for key in ("started_at", "finished_at", "last_good_at"):
        record[key] = record[key] and dt.datetime.fromisoformat(record[key])
    last_good = record.pop("last_good_at")
    return Outcome(**record), last_good
