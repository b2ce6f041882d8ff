"""Any dataset of French's library, by name or from a file."""

import re
from collections.abc import Sequence
from typing import Any, ClassVar, Literal, Self
from urllib.parse import urlsplit, urlunsplit

from pydantic import Field, field_validator, model_validator

from premia.core.errors import InputError
from premia.core.raw import RawFile
from premia.core.settings import LocalPath, Start
from premia.sources.base import Source
from premia.sources.fetch import Fetcher
from premia.sources.stage import Stage
from premia.sources.tabular import Glance, ReaderOptions, Table
from premia.sources.tabular.whole_text import inner_name, published_text

from .checks import french_expectations, named_as_asked, refuse_other_dataset, sound_tables
from .parser import FrenchFile, parse_french
from .resaved import as_published
from .series import french_series, is_in_later_table

ATTRIBUTION = "Kenneth R. French's data library. Copyright Eugene F. Fama and Kenneth R. French."

_PREAMBLE = re.compile(
    r"[0-9]{6}\s+(CRSP|Bloomberg)\s+database|Missing data are indicated by -99\.99", re.IGNORECASE
)
_FACTORS_OVER_DATES = re.compile(r"Mkt.?RF.*\s+\"?[0-9]{6}([0-9]{2})?\W", re.IGNORECASE)


class French(Source):
    """A dataset of Kenneth French's data library."""

    kind: ClassVar[str] = "french"
    version: ClassVar[int] = 2
    serves = ("market", "risk_free", "portfolios", "series")

    dataset: str | None = Field(default=None, max_length=150)
    """The library's name for it, such as `49_Industry_Portfolios`: its zip's, less `_CSV.zip`."""
    path: LocalPath | None = None
    """A downloaded zip or CSV file to read instead of fetching the dataset."""
    date_origin: Start | None = None
    """Day 0 of dates in a copy that are counts of days: 1899-12-30 in Excel."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """The order of day, month and year, in a copy whose dates were respelt as 01/02/2024."""
    first_year: int | None = Field(default=None, ge=1200, le=2100)
    """The earliest year that a two-digit year can stand for, in such a copy."""

    @field_validator("dataset")
    @classmethod
    def _bare_name(cls, dataset: str | None) -> str | None:
        if dataset is None:
            return None
        if not re.fullmatch(r"\w[\w.+-]*", dataset, re.ASCII):
            raise ValueError("write the name of one dataset, such as 49_Industry_Portfolios")
        return re.sub(r"(_CSV)?(\.zip|\.csv)?$", "", dataset, count=1, flags=re.I)

    @model_validator(mode="after")
    def _is_named(self) -> Self:
        if not (self.dataset or self.path):
            raise ValueError("give the dataset's name as dataset, or a downloaded file as path")
        return self

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        """By French's preamble; or by his factors' header over his dates, if that was cut off."""
        if _PREAMBLE.search(glance.text):
            return {}
        table = glance.table()
        if glance.text:
            is_his = _FACTORS_OVER_DATES.search(glance.text)
        else:
            has_names = table and (table.has("Mkt-RF") or table.has("SMALL LoBM"))
            is_his = table and has_names and table.sample(0)[0].isdecimal()
        return {} if is_his and not (table and _holds_decimals(table)) else None

    def terms(self) -> tuple[bool, str]:
        return False, ATTRIBUTION

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        if self.path:
            return [fetcher.local(self.path)]
        name = f"{self.dataset}_CSV.zip"
        folder = urlsplit(fetcher.network.french_url)
        address = urlunsplit(folder._replace(path=f"{folder.path.rstrip('/')}/{name}"))
        return [fetcher.download(address, name)]

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        place = files[0].name
        text = published_text(files[0])
        file = self._parse_copy(text, place) if self.path else parse_french(text, place)
        if self.dataset:
            member = inner_name(files[0])
            refuse_other_dataset(file, self.dataset, member, place)
            if member:
                stage.expect(named_as_asked(self.dataset, member))
        series, all_sound = sound_tables(list(french_series(file)), place)
        stage.add_series(series)
        stage.units = "percent"
        stage.expect(all_sound)
        stage.is_secondary = is_in_later_table
        if file.vintage:
            stage.state("vintage", file.vintage)
        for expectation in french_expectations(file, series, as_published=not self.path):
            stage.expect(expectation)

    def _parse_copy(self, text: str, place: str) -> FrenchFile:
        keys = self.model_dump(include={"date_order", "first_year", "date_origin"})
        mended = as_published(text, place, ReaderOptions(**keys).flagged(self.flag_prefix))
        try:
            return parse_french(mended, place)
        except InputError as error:
            # One whole table, with columns added or moved, is for the general reader.
            if len(re.findall(r"(?i)mkt.?rf", text)) != 1 or not text.endswith("\n"):
                raise
            plain = self.spell("kind", "portfolios")
            raise InputError(f"{error} Or, to read it as a plain table, set {plain}.") from None


def _holds_decimals(table: Table) -> bool:
    """WRDS and others pass on his factors divided by 100, which makes a plain table of them."""
    cells = table.sample(table.named("Mkt-RF")) if table.has("Mkt-RF") else []
    small = [re.fullmatch(r"-?0?[.,][0-3]\d*|0|-?\d[.,]?\d*e-\d+", one.lower()) for one in cells]
    return len(cells) >= 12 and all(small)
