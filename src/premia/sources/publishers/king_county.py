"""The King County Assessor's extract of real property sales."""

from collections.abc import Sequence
from typing import Any, Literal

import pydantic

from premia.core.raw import RawFile
from premia.sources.fetch import Fetcher
from premia.sources.files.sales import SalesFiles
from premia.sources.stage import Stage
from premia.sources.tabular import Date, Field, Glance, Number, Text, open_table
from premia.sources.tabular.table import warn
from premia.sql import script

Codes = tuple[pydantic.NonNegativeInt, ...]


class KingCounty(SalesFiles):
    """`EXTR_RPSale.csv`, or the zip that holds it. With no `path`, it is downloaded."""

    kind = "king_county"

    url: str | None = pydantic.Field(
        default="https://aqua.kingcounty.gov/extranet/assessor/Real%20Property%20Sales.zip",
        pattern=r"^https?://\S+$",
    )
    """The address to download the extract from, if there is no `path`."""
    date_order: Literal["dmy", "mdy", "ymd"] | None = "mdy"
    """The order of day, month and year. The county writes the month first."""
    sale_reasons: Codes = (1,)
    """The `SaleReason` codes of market sales; 1 is no special reason. `[]` accepts any."""
    sale_instruments: Codes = (2, 3)
    """The `SaleInstrument` codes of market sales; 2 and 3 are warranty deeds. `[]` accepts any."""
    principal_uses: Codes = (6,)
    """The `PrincipalUse` codes to index; 6 is residential. `[]` accepts any."""
    property_classes: Codes = (8,)
    """The `PropertyClass` codes to index; 8 is residential with a building. `[]` accepts any."""

    def terms(self) -> tuple[bool, str]:
        return False, "King County Department of Assessments, Real Property Sales."

    @classmethod
    def recognise(cls, glance: Glance) -> dict[str, Any] | None:
        table = glance.table()
        return {} if table and table.has("Major", "Minor", "DocumentDate", "SalePrice") else None

    def _download(self, fetcher: Fetcher) -> list[RawFile]:
        name = "Real Property Sales.zip"
        return [fetcher.download(self.url or "", name, also=["EXTR_RPSale.csv"])]

    def load(self, files: Sequence[RawFile], stage: Stage) -> None:
        for file in files:
            self._insert(file, stage)

    def _insert(self, file: RawFile, stage: Stage) -> None:
        accepted = {
            "sale_reason": self.sale_reasons,
            "sale_instrument": self.sale_instruments,
            "principal_use": self.principal_uses,
            "property_class": self.property_classes,
        }
        rules = ["WHEN parcel IS NULL THEN 'no_parcel'"]
        with open_table(file, self) as table:
            fields: dict[str, Field] = {
                "major": Text(table.require("Major"), identifier=True),
                "minor": Text(table.require("Minor"), identifier=True),
                "date": Date(table.require("DocumentDate", "date")),
                "price": Number(table.require("SalePrice", "price"), required=True),
            }
            if (deed := table.find("ExciseTaxNbr", "sale_id")) is not None:
                fields["deed"] = Number(deed)
            if "area" in self.columns:
                fields["area"] = Text(table.require("area"))
            for name, codes in accepted.items():
                column = table.find(name)
                if codes and column is not None:
                    fields[name] = Number(column)
                    listed = ", ".join(map(str, codes))
                    rules.append(f"WHEN ({name} IN ({listed})) IS NOT TRUE THEN '{name}'")
                elif codes:
                    problem = (
                        "there is no such column, so no sale is excluded by it. Export it too."
                    )
                    warn(stage, f"has_{name}", name.title().replace("_", ""), problem)
            selection = self.selection(table.named)
            table.load(stage, "king_county_read", fields | selection.fields)
            selection.warn_of_absent_values(stage, "king_county_read", file.name)
        optional = {name: name if name in fields else "NULL" for name in ("deed", "area")}
        excluded = selection.excluded(f"CASE {' '.join(rules)} END")
        stage.connection.execute(script("property/king_county", excluded=excluded, **optional))
