"""A FRED series from the CSV address that needs no key."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar

from premia.core.raw import RawFile
from premia.sources.download.addresses import with_query
from premia.sources.fetch import Fetcher
from premia.sources.stage import Stage
from premia.sources.tabular import Glance, ReaderOptions
from premia.sources.tabular.cells import simplified

from .known import known
from .observations import read_csv
from .series import IDENTIFIER, FredSeries


class Fred(ReaderOptions, FredSeries):
    """A series from FRED, with no key."""

    kind: ClassVar[str] = "fred"
    serves = ("market", "risk_free", "portfolios", "series")

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        """By FRED's own word for the date; or, under its older header, by a known identifier."""
        table = glance.table()
        if table is None:
            return None
        held = zip(table.names, table.kinds, strict=True)
        names = [name for name, kind in held if name and kind != "text"]
        others = [name for name in names if simplified(name) not in ("date", "observationdate")]
        if (len(names), len(others)) != (2, 1) or not re.fullmatch(IDENTIFIER, others[0]):
            return None
        is_freds = table.has("observation_date") or known(others[0]).publisher
        return {"series": others[0].upper()} if is_freds else None

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        if self.path:
            return [fetcher.local(self.path)]
        address = with_query(fetcher.network.fred_url, {"id": self.series})
        return [fetcher.download(address, f"{self.series}.csv")]

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        self._stage(read_csv(files[0], self.series, self, stage), files[0].name, stage)
