"""HM Land Registry's Price Paid Data for England and Wales."""

from collections.abc import Sequence
from typing import Annotated, Any, Self
from urllib.parse import urljoin

from pydantic import Field, field_validator, model_validator

from premia.core.data_tables import TRAIT_PREFIX
from premia.core.raw import RawFile
from premia.core.settings import LocalPath
from premia.sources.fetch import Fetcher
from premia.sources.files.sales import SalesFiles
from premia.sources.stage import Stage
from premia.sources.tabular import Glance
from premia.sources.tabular.table import warn
from premia.sql import script

from . import updates
from .export import has_joined_header
from .price_paid import AREAS, Trait, layout_of, price_paid

_MONTHLY_FILE = "pp-monthly-update-new-version.csv"


class LandRegistry(SalesFiles):
    """Price Paid files: complete, yearly, monthly or from the search tool.

    With no `path`, the complete file is downloaded. `columns = { area = "district" }` gives an
    index for each district; "town" and "county" work too.
    """

    kind = "land_registry"
    transport_keys = SalesFiles.transport_keys | {"monthly_update"}

    url: str | None = Field(
        "https://price-paid-data.publicdata.landregistry.gov.uk/pp-complete.csv",
        pattern=r"^https?://\S+$",
    )
    """The address of the complete file. Yearly and monthly files are looked for beside it."""
    years: tuple[Annotated[int, Field(ge=1995, le=2200)], ...] = ()
    """Download these years' files instead of the complete one."""
    more_paths: tuple[LocalPath, ...] = ()
    """Further files or patterns, oldest first: other years or searches, or saved updates."""
    monthly_update: Annotated[bool, Field(strict=True)] | LocalPath = False
    """Apply each month's additions, changes and deletions to the sales already held: true to
    download the monthly file, or the path at which you keep the latest."""
    traits: tuple[Trait, ...] = ()
    """The characteristics to keep, for hedonic and reweighted indexes."""

    @field_validator("columns")
    @classmethod
    def _only_area(cls, columns: dict[str, str]) -> dict[str, str]:
        if any(key != "area" or name.lower() not in AREAS for key, name in columns.items()):
            raise ValueError(f"the layout is fixed, so only area can be set: {', '.join(AREAS)}")
        return columns

    @model_validator(mode="after")
    def _has_one_history(self) -> Self:
        if self.years and self.path is not None:
            raise ValueError('give "path" or "years", not both; further files go in "more_paths"')
        return self

    def terms(self) -> tuple[bool, str]:
        return False, (
            "Contains HM Land Registry data © Crown copyright and database right. "
            "This data is licensed under the Open Government Licence v3.0."
        )

    def accumulates(self) -> bool:
        return self.monthly_update is not False

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        if has_joined_header(glance.text):
            return {}
        table = glance.table()
        return {} if table and layout_of(table) else None

    def fetch(self, fetcher: Fetcher) -> list[RawFile]:
        files = super().fetch(fetcher)
        if self.monthly_update is True:
            files.append(self._published(fetcher, _MONTHLY_FILE))
        elif self.monthly_update is not False:
            files.append(fetcher.local(self.monthly_update))
        return files

    def _download(self, fetcher: Fetcher) -> list[RawFile]:
        yearly = [self._published(fetcher, f"pp-{year}.csv") for year in sorted(set(self.years))]
        return yearly or super()._download(fetcher)

    def _published(self, fetcher: Fetcher, name: str) -> RawFile:
        return fetcher.download(urljoin(self.url or "", name), name)

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        traits = list(dict.fromkeys(self.traits))
        for name in traits:
            stage.connection.execute(f"ALTER TABLE sales ADD {TRAIT_PREFIX}{name} VARCHAR")
        if not self.accumulates():
            self._load_history(files, stage, traits)
        else:
            self._accumulate(files[:-1], files[-1], stage, traits)
        if self.columns and len(files) > 1:
            stage.connection.execute(script("property/rename_areas"))

    def _accumulate(
        self, history: Sequence[RawFile], monthly: RawFile, stage: Stage, traits: list[Trait]
    ) -> None:
        # Keys that only describe the source must not throw away the months applied so far.
        shape = [str(self.version), self.columns.get("area", "").lower(), *traits]
        if self.where or self.where_not:
            shape.append(repr((self.where, self.where_not)))
        if not updates.resume(stage, history, shape):
            self._load_history(history, stage, traits)
        with price_paid(monthly, stage, self, traits):
            updates.apply(stage, monthly.name)

    def _load_history(self, files: Sequence[RawFile], stage: Stage, traits: list[Trait]) -> None:
        for number, file in enumerate(files):
            with price_paid(file, stage, self, traits):
                amends = stage.connection.execute(
                    "SELECT 1 FROM price_paid WHERE status <> 'A' LIMIT 1"
                ).fetchall()
                if amends and number:
                    updates.apply(stage, file.name)
                    continue
                if amends:
                    problem = (
                        "some rows change or delete sales, so this is a monthly update and holds "
                        "little history. Give the complete file as path, and this one as "
                        "monthly_update."
                    )
                    warn(stage, "holds_history", "status", problem)
                if amends or number:
                    stage.connection.execute(script("property/amend"))
                else:
                    stage.connection.execute(
                        "INSERT INTO sales BY NAME SELECT * EXCLUDE (status) FROM price_paid"
                    )
                updates.state_vintage(stage)
