"""What the tasks of one refresh share, and how they speak of failure."""

import errno
import traceback
from collections.abc import Collection
from pathlib import Path

import duckdb

from premia.config.model import Config
from premia.core.errors import PremiaError, is_interrupt
from premia.studies.inputs import source_of
from premia.warehouse.home import Home
from premia.warehouse.ledger import Ledger

from .snapshots import Loader

_FULL = (errno.ENOSPC, errno.EFBIG, errno.EDQUOT)
# DuckDB passes on only the system's words, of which the last are Windows's.
_FULL_IN_WORDS = ("No space left", "File too large", "quota exceeded", "not enough space")


class RunContext:
    """`last` is the release that the night starts from. Only the flow's thread uses `ledger`."""

    def __init__(
        self,
        home: Home,
        config: Config,
        ledger: Ledger,
        *,
        mirror: Path | None = None,
        is_simulated: bool = False,
        accept: Collection[str] = (),
    ) -> None:
        self.home, self.config, self.ledger = home, config, ledger
        self.mirror, self.is_simulated = mirror, is_simulated
        # Sources come after those that they are derived from, and shrink with them.
        self.accept = set(accept)
        for name, source in config.sources.items():
            if self.accept.intersection(map(source_of, source.needs())):
                self.accept.add(name)
        self.last = ledger.latest()
        self.downloads = ledger.downloads(config.sources)
        self.loader = Loader(home, ledger, config.run.limits, home.staged, home.work)


def explain(error: Exception, home: Home) -> str:
    """Why one source or study failed. Ctrl-C or a full disk is not theirs, and ends the night."""
    if is_interrupt(error):
        raise KeyboardInterrupt from None
    text = str(error)
    if isinstance(error, PremiaError):
        return text
    if getattr(error, "errno", None) in _FULL or any(words in text for words in _FULL_IN_WORDS):
        raise OSError(text.splitlines()[0]) from error
    if isinstance(error, duckdb.OutOfMemoryException | MemoryError):
        return "It ran out of memory. Raise memory_limit, or lower workers, under [run]."
    home.logs.mkdir(exist_ok=True)
    record = home.logs / "faults.log"
    with record.open("a", encoding="utf-8") as stream:
        # The message is left out, since an unforeseen one might hold a secret.
        print(type(error).__name__, *traceback.format_tb(error.__traceback__), file=stream)
    return f"Premia met an unforeseen {type(error).__name__}. Please report it, with {record}."
