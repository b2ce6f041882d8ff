"""A FRED series from the keyed API, which can also give it as it stood on a past day."""

import os
import threading
from collections.abc import Sequence
from typing import Any, ClassVar

from pydantic import Field

from premia.core.errors import FetchError, InputError
from premia.core.raw import RawFile
from premia.core.settings import End
from premia.sources.download.addresses import with_query
from premia.sources.fetch import Fetcher
from premia.sources.stage import Stage
from premia.sources.tabular import Glance

from .pages import error_message, read_page, read_pages
from .series import FredSeries

KEY_VARIABLE = "FRED_API_KEY"
REQUESTS_PER_MINUTE = 120


class _Pace:
    """Spaces the requests of all sources in this process, so that FRED need not refuse any."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._turns: dict[object, float] = {}

    def wait(self, fetcher: Fetcher) -> None:
        with self._lock:
            now = fetcher.clock()
            turn = max(now, self._turns.get(fetcher.clock, now))
            self._turns[fetcher.clock] = turn + 60 / REQUESTS_PER_MINUTE
        if turn > now:
            fetcher.sleep(turn - now)


_PACE = _Pace()


class FredApi(FredSeries):
    """A series from FRED's API. The key comes from the environment variable FRED_API_KEY."""

    kind: ClassVar[str] = "fred_api"
    serves = ("market", "risk_free", "portfolios", "series")
    transport_keys: ClassVar[frozenset[str]] = FredSeries.transport_keys | {"page_size"}

    vintage: End | None = None
    """Get the series as it stood on this day, before later revisions. By default, as of today."""
    page_size: int = Field(default=100_000, ge=1, le=100_000)
    """How many observations to ask for in one request."""

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        is_reply = glance.text.lstrip().startswith("{") and '"observations"' in glance.text
        return {} if is_reply else None

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        if self.path:
            return [fetcher.local(self.path)]
        stem = f"{self.series}_{self.vintage}" if self.vintage else str(self.series)
        if fetcher.mirror is not None:
            also = [f"api_observations_{stem}.json"]
            return [fetcher.download(fetcher.network.fred_api_url, f"{stem}.json", also=also)]
        key = os.environ.get(KEY_VARIABLE, "").strip()
        if not key:
            raise FetchError(
                f"{self.series}: FRED's API needs a key. Put yours in the environment variable "
                f'{KEY_VARIABLE}, or use kind = "fred", which needs none.'
            )
        query: dict[str, object] = {"series_id": self.series, "api_key": key, "file_type": "json"}
        if self.vintage:
            query |= {"realtime_start": self.vintage, "realtime_end": self.vintage}
        files: list[RawFile] = []
        offset, count = 0, None
        while count is None or offset < count:
            _PACE.wait(fetcher)
            paging = {"limit": self.page_size, "offset": offset}
            address = with_query(fetcher.network.fred_api_url, query | paging)
            name = f"{stem}.{offset}.json" if offset else f"{stem}.json"
            files.append(fetcher.download(address, name, refusal_reason=error_message))
            try:
                page = read_page(files[-1])
            except InputError:
                break  # The bad page is archived with the rest, and `load` says what is wrong.
            if not page.rows or page.offset != offset or count not in (None, page.count):
                break
            offset, count = offset + len(page.rows), page.count
        return files

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        self._stage(read_pages(files), files[0].name, stage)
        if self.vintage:
            stage.state("vintage", self.vintage)
