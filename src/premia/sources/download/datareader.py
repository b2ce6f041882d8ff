"""Reaching French's library and FRED through pandas-datareader, and keeping the raw bytes.

Its readers say what to ask for, and Premia's session does the asking. Their parsers are left
out: the French one drops short tables and keeps missing codes, and the FRED one would relabel
a wrong series. Import this module only to download, since it is slow to load.
"""

from typing import Any
from urllib.parse import urlsplit, urlunsplit

import requests
from pandas_datareader.famafrench import FamaFrenchReader
from pandas_datareader.fred import FredReader

from premia.core.raw import RawFile
from premia.sources.fetch import Fetcher

from .addresses import with_query


class _Session(requests.Session):
    """Sends a reader's request to the configured address, with the fetcher's limits."""

    file: RawFile

    def __init__(self, fetcher: Fetcher, address: str, name: str) -> None:
        super().__init__()
        self._fetcher, self._address, self._name = fetcher, address, name

    def get(self, url: str | bytes, params: Any = None, **_: Any) -> requests.Response:
        address = urlsplit(self._address)
        if address.path.endswith("/"):
            address = address._replace(path=address.path + str(url).rpartition("/")[2])
        self.file = self._fetcher.download(
            with_query(urlunsplit(address), params or {}), self._name
        )
        reply = requests.Response()
        reply.status_code = 200
        return reply


def french_file(fetcher: Fetcher, dataset: str, name: str) -> RawFile:
    folder = urlsplit(fetcher.network.french_url)
    address = urlunsplit(folder._replace(path=folder.path.rstrip("/") + "/"))
    with _Session(fetcher, address, name) as session:
        reader = FamaFrenchReader(dataset, retry_count=0, session=session)
        reader._get_response(reader.url)
        return session.file


def fred_file(fetcher: Fetcher, series: str, name: str) -> RawFile:
    with _Session(fetcher, fetcher.network.fred_url, name) as session:
        reader = FredReader(series, retry_count=0, session=session)
        reader._get_response(reader.url, params={"id": series})
        return session.file
