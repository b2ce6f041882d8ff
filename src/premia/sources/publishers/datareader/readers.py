"""Calling pandas-datareader, with every reply passing through Premia. It is slow to import."""

import datetime as dt
import io
import json
import re
import warnings
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
import requests
from pandas_datareader import DataReader, OECDClient
from pandas_datareader.wb import WorldBankReader
from requests.adapters import BaseAdapter

from premia.core.errors import InputError
from premia.core.raw import RawFile

# The library's own range is the last five years, and would change with the clock.
_EARLIEST, _LATEST = dt.date(1900, 1, 1), dt.date(2099, 12, 31)


class _Transport(BaseAdapter):
    """Answers each of a session's requests with the file that `answer` gives for its address."""

    def __init__(self, answer: Callable[[str], RawFile]) -> None:
        super().__init__()
        self._answer = answer
        self.body = b""

    def send(self, request: requests.PreparedRequest, *_: Any, **__: Any) -> requests.Response:
        file = self._answer(str(request.url))
        self.body = file.path.read_bytes()
        # The library would follow Eurostat's link by itself, past the archive and the proxy.
        if re.search(rb"Footer.*:Text[^>]*>\s*http", self.body[:10_000], re.DOTALL):
            raise InputError(
                f"{file.name}: the publisher queued this request as too large. Set a later start."
            )
        reply = requests.Response()
        reply.status_code, reply.encoding, reply.raw = 200, "utf-8-sig", io.BytesIO(self.body)
        reply.request, reply.url = request, str(request.url)
        return reply

    def close(self) -> None:
        pass


def read(
    publisher: str,
    dataset: str,
    filters: Sequence[str],
    start: dt.date | None,
    answer: Callable[[str], RawFile],
) -> pd.DataFrame:
    """The dataset, with a row for each period and a column for each series."""
    transport, session = _Transport(answer), requests.Session()
    for scheme in ("http://", "https://"):
        session.mount(scheme, transport)
    span: dict[str, Any] = {"start": start or _EARLIEST, "end": _LATEST}
    with warnings.catch_warnings(action="ignore"):
        if publisher == "world_bank":
            rows = WorldBankReader(dataset, countries=list(filters), session=session, **span).read()
            return rows.pivot_table(dataset, "year", "country", "first", dropna=False)
        if publisher == "oecd":
            key = filters[0] if filters else None
            frame = OECDClient(session).read(dataset, start=start, filters=key).data
            return frame.set_axis(_oecd_periods(transport.body))
        frame = DataReader(dataset, publisher.replace("_", ""), session=session, **span)
        return pd.DataFrame(frame)


def _oecd_periods(reply: bytes) -> list[str]:
    """The library sorts the periods, but leaves the values in the order in which they came."""
    [structure] = json.loads(reply)["data"]["structures"]
    [periods] = structure["dimensions"]["observation"]
    return [period["id"] for period in periods["values"]]
