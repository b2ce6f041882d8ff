"""A dataset of the Bank of Canada, Eurostat, the OECD or the World Bank."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from itertools import compress
from typing import ClassVar, Literal, Self
from urllib.parse import urlsplit, urlunsplit

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from premia.core.errors import InputError, PremiaError
from premia.core.raw import RawFile
from premia.core.series import Frequency, Measure, Role, Series
from premia.core.settings import Start
from premia.core.wording import suggestion
from premia.sources.base import Source
from premia.sources.download.network import WebAddress
from premia.sources.fetch import Fetcher
from premia.sources.publishers.frequency import frequency_of
from premia.sources.stage import Stage

_TITLES = {
    "bank_of_canada": "the Bank of Canada",
    "eurostat": "Eurostat",
    "oecd": "the OECD",
    "world_bank": "the World Bank",
}


class Datareader(Source):
    """A dataset that pandas-datareader requests and parses. Its raw replies are archived."""

    kind: ClassVar[str] = "datareader"

    publisher: Literal["bank_of_canada", "eurostat", "oecd", "world_bank"]
    """`bank_of_canada`, `eurostat`, `oecd` or `world_bank`."""
    dataset: str = Field(pattern=r"^[\w.,@-]+$", max_length=150)
    """The publisher's code for it, such as `FXUSDCAD`, `prc_hpi_q` or `FP.CPI.TOTL`."""
    countries: tuple[str, ...] = ()
    """For the World Bank, the ISO codes of the countries, such as `["SE", "US"]`."""
    key: str | None = Field(default=None, pattern=r"^[\w.+-]+$")
    """For the OECD, the part of the dataset to ask for, as in its Data Explorer's query."""
    select: tuple[str, ...] = ()
    """Keep only the series that bear all of these labels, such as `["Sweden"]`."""
    start: Start | None = None
    """The first period to ask for. By default, all."""
    measure: Measure = "other"
    """What the values are. As `other` they are kept as published, and estimators refuse them."""
    units: Literal["percent", "decimal"] = "percent"
    """How returns and rates are written. Prices and other values are never rescaled."""
    role: Role | None = None
    """The part that a single series can play in a study, such as `consumer_prices`."""
    frequency: Frequency | None = None
    """By default it is read from the dates."""
    url: WebAddress | None = None
    """Another server to ask, such as `https://gateway.example.com`. Paths stay the publisher's."""

    @model_validator(mode="after")
    def _suits_the_publisher(self) -> Self:
        if bool(self.countries) != (self.publisher == "world_bank"):
            raise ValueError("countries is for the World Bank, which needs it; add or remove it")
        if self.key and self.publisher != "oecd":
            raise ValueError("key is for the OECD; remove it, and use select")
        return self

    def terms(self) -> tuple[bool, str]:
        return False, f"{self.dataset}, retrieved from {_TITLES[self.publisher]}."

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        files: list[RawFile] = []

        def download(url: str) -> RawFile:
            name = f"{self.publisher}_{self.dataset}.{len(files) + 1}"
            files.append(fetcher.download(self._address(url), name))
            return files[-1]

        # A reply that cannot be read is archived with the rest, and `load` says what is wrong.
        with suppress(InputError):
            self._read(download)
        return files

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        replies = iter(files)
        frame = self._read(lambda url: next(replies))
        labelled = self._selected(frame)
        if self.role and len(labelled) > 1:
            raise InputError(
                f"{self.dataset} has {len(labelled)} series, and role suits one. Narrow it with "
                f"select. {suggestion('', labelled)}"
            )
        stage.add_series([self._series(name, values) for name, values in labelled.items()])

    def _address(self, url: str) -> str:
        """The library would ask the Bank of Canada without TLS."""
        address = urlsplit(url)
        server = urlsplit(self.url or f"https://{address.netloc}")
        path = server.path.rstrip("/") + address.path
        return urlunsplit((server.scheme, server.netloc, path, address.query, ""))

    def _read(self, answer: Callable[[str], RawFile]) -> pd.DataFrame:
        from .readers import read

        filters = [self.key] if self.key else self.countries
        try:
            return read(self.publisher, self.dataset, filters, self.start, answer)
        except PremiaError:
            raise
        except Exception as error:
            raise InputError(
                f"{self.dataset}: pandas-datareader cannot read the reply of "
                f"{_TITLES[self.publisher]} ({type(error).__name__}). Check the dataset's code; "
                "if it is right, the publisher may be down."
            ) from None

    def _selected(self, frame: pd.DataFrame) -> dict[str, pd.Series]:
        """Each series that has values, named by the labels that tell it from the others."""
        held = {
            tuple(map(str, labels)) if isinstance(labels, tuple) else (str(labels),): values
            for labels, values in frame.dropna(axis="columns", how="all").items()
        }
        known = list(dict.fromkeys(label for labels in held for label in labels))
        for label in self.select:
            if label not in known:
                raise InputError(
                    f'{self.dataset} has no series labelled "{label}". {suggestion(label, known)}'
                )
        kept = {labels: held[labels] for labels in held if set(self.select) <= set(labels)}
        varies = [len(set(level)) > 1 for level in zip(*kept, strict=True)]
        return {
            ", ".join(compress(labels, varies)) or self.dataset: values
            for labels, values in kept.items()
        }

    def _series(self, name: str, published: pd.Series) -> Series:
        # Series of several frequencies share one frame, so each has blanks at the others' dates.
        published = published.dropna()
        try:
            days = [pd.Period(re.sub(r"(?<=\d)M(?=\d)", "-", str(one))) for one in published.index]
            values = published.to_numpy(float)
        except ValueError as error:
            raise InputError(
                f"{self.dataset}, {name}: {error}. Use select to keep series of numbers that are "
                "daily, monthly, quarterly or annual."
            ) from None
        periods = np.array([day.start_time.date() for day in days], "datetime64[D]")
        frequency = self.frequency or frequency_of(periods, f"{self.dataset}, {name}")
        if frequency is None:
            raise InputError(f"{self.dataset}, {name}: there is only one date. Set frequency.")
        if self.units == "percent" and self.measure not in ("price", "other"):
            values = values / 100
        order = np.argsort(periods, kind="stable")
        return Series(name, self.measure, frequency, periods[order], values[order], self.role)
